//! The automaton as nested blocks and loops, with no state variable.
//!
//! Rust has no `goto`, so the nodes are laid out along their dominator tree (N. Ramsey, "Beyond
//! Relooper", 2022). A node that is entered from one place is written there. One that is entered
//! from several follows a labelled block, which they `break`; an edge back is a `continue`.
//!
//! ```text
//! [0-9]+(\.[0-9]+)?      digits; match { '.' => match { digit => { digits; return } } }; return
//! ```

use super::flow::{BY_TABLE, Flow};
use super::{Scanner, runs, short};
use crate::emit::number;
use crate::grammar::Outcome;
use crate::ids::Id;
use crate::lexer::START;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Lifetime;

/// Code that nests deeper is slow to compile, so the table takes over there.
const DEEPEST: usize = 40;

struct Writer<'a> {
    scanner: &'a Scanner<'a>,
    flow: &'a Flow,
    /// Whether a scan that is in each node may turn out to have run on in vain.
    may_overrun: Vec<bool>,
    data: TokenStream,
}

/// The fast path of `__lex`, and its tables.
pub(super) fn body(scanner: &Scanner) -> (TokenStream, TokenStream) {
    let flow = &Flow::new(&scanner.dfa);
    // Recovery and guesses go on after text that is no token, so for them any scan can overrun.
    let retries = scanner.grammar.recovery().is_some() || scanner.grammar.parallel.is_some();
    let may_overrun = flow.after_match().into_iter().map(|after| after || retries).collect();
    let mut writer = Writer { scanner, flow, may_overrun, data: TokenStream::new() };
    let (code, mut data) = (writer.node(START, 0), writer.data);
    let (space, operators) =
        (short::space(scanner, &mut data), short::operators(scanner, flow, &mut data));
    let code = quote! {
        let bytes = text.as_bytes();
        'token: loop {
            #space
            let start = at;
            #operators
            'by_table: { #code }
            at = start;
            break;
        }
    };
    (code, data)
}

fn label(kind: &str, node: usize) -> Lifetime {
    Lifetime::new(&format!("'{kind}{node}"), Span::call_site())
}

impl Writer<'_> {
    /// The code of a node and of all that it dominates. It never falls through.
    fn node(&mut self, node: usize, depth: usize) -> TokenStream {
        let joins = &self.flow.joins[node];
        let depth = depth + 1 + joins.len() / 4;
        if depth > DEEPEST {
            return quote!(break 'by_table;);
        }
        let mut code = self.own_code(node, depth);
        for &join in joins {
            let (label, after) = (label("state", join), self.node(join, depth));
            code = quote!(#label: { #code } #after);
        }
        let label = label("again", node);
        if self.flow.is_loop[node] { quote!(#label: loop { #code }) } else { code }
    }

    fn jump(&mut self, from: usize, to: usize, depth: usize) -> TokenStream {
        let (back, forward) = (label("again", to), label("state", to));
        if to == BY_TABLE {
            quote!(break 'by_table;)
        } else if self.flow.order[to] <= self.flow.order[from] {
            quote!(continue #back;)
        } else if self.flow.joins.iter().flatten().any(|&join| join == to) {
            quote!(break #forward;)
        } else {
            self.node(to, depth)
        }
    }

    fn own_code(&mut self, own: usize, depth: usize) -> TokenStream {
        let (scanner, node) = (self.scanner, &self.flow.nodes[own]);
        let bytes_to = |target: usize| Vec::from_iter(node.ascii.iter().map(|&to| to == target));
        let wide_stays = node.all_wide() == Some(own);
        let is_space = node
            .accept
            .is_some_and(|pattern| scanner.grammar.patterns[pattern].outcome == Outcome::Skip);
        let has_run = wide_stays || node.ascii.contains(&own);
        let run =
            has_run.then(|| runs::run(own, &bytes_to(own), wide_stays, is_space, &mut self.data));
        let guard =
            (node.accept.is_none() && self.may_overrun[own] && (has_run || self.flow.is_loop[own]))
                .then(|| {
                    quote!(if overruns.covers(at) {
                        break 'by_table;
                    })
                });

        let ([ascii, wide], mut arms) = (node.jumps(own), Vec::new());
        for target in ascii {
            let (bytes, jump) = (runs::pattern(&bytes_to(target)), self.jump(own, target, depth));
            arms.push(quote!(__rt::Some(#bytes) => { at += 1; #jump }));
        }
        let wide_arms = wide.iter().map(|&target| {
            let classes =
                node.wide.iter().filter(|edge| edge.1 == target).map(|edge| number(edge.0));
            let jump = self.jump(own, target, depth);
            quote!(__rt::Some((#(#classes)|*, after)) => { at = after; #jump })
        });
        let wide_arms: TokenStream = wide_arms.collect();
        if !wide.is_empty() {
            arms.push(quote!(__rt::Some(128..) => { __rt::rarely(); match __DFA.class_at(text, at) { #wide_arms _ => {} } }));
        }
        if own == START {
            let end = number(scanner.grammar.end().index());
            arms.push(quote!(__rt::None if at == start => return __rt::Token { terminal: #end, start, end: start },));
        }
        let choice = (!arms.is_empty()).then(|| quote!(match bytes.get(at) { #(#arms)* _ => {} }));
        let otherwise =
            node.accept.map_or(quote!(break 'by_table;), |pattern| scanner.matched(pattern));
        quote!(#guard #run #choice #otherwise)
    }
}
