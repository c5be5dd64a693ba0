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
use super::scout::Classes;
use super::signs::Signs;
use super::{Scanner, guides, runs, space};
use crate::emit::text::data::Data;
use crate::emit::{joined, number};
use crate::grammar::{Outcome, Soft};
use crate::lexer::{DEAD, START};
use crate::vecs::{MapBoth, PushAll, vec_of};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Lifetime;

/// Code that nests deeper is slow to compile, so the table takes over there.
const DEEPEST: usize = 40;

struct Writer<'a> {
    scanner: &'a Scanner<'a>,
    flow: &'a Flow,
    /// Whether a scout has looked the sign up, so that it costs nothing.
    scouts: bool,
    signs: &'a Signs,
    /// By node: whether it leads to a match that `scan` or `take` may cut short.
    may_be_cut: Vec<bool>,
    data: &'a mut Data,
}

/// The fast path of the lexer.
pub(super) struct Code {
    pub body: TokenStream,
    /// The types `__Alphabet` and `__Guide`.
    pub guides: TokenStream,
}

impl Code {
    pub fn new(scanner: &Scanner, data: &mut Data) -> Self {
        let flow = &Flow::new(&scanner.dfa);
        let classes = Classes::new(scanner, flow);
        let signs = &Signs::new(scanner, flow, classes.as_ref());
        let scouts = classes.is_some();
        let may_be_cut = flow.leading_to(|pattern| scanner.is_measured(pattern));
        let automaton = Writer { scanner, flow, scouts, signs, may_be_cut, data }.node(START, 0);
        let softs = softs(scanner);
        let body = quote! {
            let bytes = text.as_bytes();
            'token: loop {
                __rt::count_steps(1);
                let candidate = guide.next(bytes, at);
                let start = candidate.start;
                at = start;
                #softs
                if let (true, __rt::Some(token)) = (AFTER_OPERAND, candidate.literal()) {
                    guide.pass_literal(bytes);
                    return token;
                }
                let mut candidate_end = guide.pass_candidate(bytes);
                'by_table: { #automaton }
                at = start;
                break;
            }
        };
        let space = space::skip(scanner, data);
        let sign = signs.look_up(data);
        Self { body, guides: guides::types(space, sign, classes) }
    }

    /// What a lexer has that goes by its table alone.
    pub fn none() -> Self {
        Self { body: quote!(), guides: guides::types(None, quote!(0), None) }
    }
}

/// Leaves the token to the table if one of `soft X;` can stand, and may begin here. One that
/// may decline is left to it wherever it may begin.
fn softs(scanner: &Scanner) -> TokenStream {
    let dfa = &scanner.dfa;
    let check = |(start, terminal)| {
        let ascii = vec_of(('\0'..='\x7f').map(|c| dfa.step(start, c) != DEAD));
        let mut wide = dfa.classes.wide_runs().iter().map(|run| dfa.next[start][run.1]);
        let mut patterns = vec_of(ascii.contains(&true).then(|| runs::pattern(&ascii)));
        patterns.push_all(wide.any(|next| next != DEAD).then(|| quote!(128..)));
        let own = &scanner.grammar.terminals[terminal];
        let terminal = scanner.layout.terminal(terminal);
        let leave = match (own.is_immediate, own.soft) {
            (true, _) => quote!(if at == first && stands(#terminal) { break; }),
            (_, Some(Soft::Unread)) => quote!(if stands(#terminal) { break; }),
            _ => quote!(break;),
        };
        (!patterns.is_empty()).then(|| {
            quote! {
                if let __rt::Some(#(#patterns)|*) = bytes.get(at) { #leave }
            }
        })
    };
    joined(dfa.soft_starts().filter_map(check))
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
            let label = label("state", join);
            let after = self.node(join, depth);
            code = quote!(#label: { #code } #after);
        }
        let label = label("again", node);
        match self.flow.is_loop[node] {
            true => quote!(#label: loop { __rt::count_steps(1); #code }),
            false => code,
        }
    }

    fn jump(&mut self, from: usize, to: usize, depth: usize) -> TokenStream {
        let [back, forward] = ["again", "state"].map_both(|kind| label(kind, to));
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
        let run = self.run(own);
        let choice = self.choice(own, depth);
        let node = &self.flow.nodes[own];
        // A scan that loops here may turn out to have run on in vain, and must not do so twice.
        let loops = run.is_some() || self.flow.is_loop[own];
        let is_sure = node.accept.is_some() && node.vetoed.is_none() && !self.may_be_cut[own];
        let guard = (loops && !is_sure).then(|| {
            quote!(if overruns.covers(at) {
                break 'by_table;
            })
        });
        let Some(pattern) = node.accept else {
            return quote!(#guard #run #choice break 'by_table;);
        };
        let veto = node.vetoed.as_ref().map(|ascii| {
            let ascii = ascii.contains(&true).then(|| runs::pattern(ascii)).into_iter();
            quote!(if let __rt::Some(#(#ascii |)* 128..) = bytes.get(at) { break 'by_table; })
        });
        let matched = self.scanner.matched(pattern, quote!(guide.go_to(bytes, at);));
        let note = self.scanner.is_measured(pattern).then(|| quote!(overruns.note(start, at);));
        quote!(#guard #run #choice #veto #note #matched)
    }

    /// Passes over the characters that lead from a node to itself.
    fn run(&mut self, own: usize) -> Option<TokenStream> {
        let node = &self.flow.nodes[own];
        let wide_stays = node.all_wide() == Some(own);
        let patterns = &self.scanner.grammar.patterns;
        let is_space =
            node.accept.is_some_and(|pattern| patterns[pattern].outcome == Outcome::Skip);
        let has_run = wide_stays || node.ascii.contains(&own);
        let run = has_run
            .then(|| runs::run(own, &node.bytes_to(own), wide_stays, is_space, self.data))?;
        let is_word = self.signs.words().any(|(_, node)| node == own);
        Some(match is_word {
            true => {
                quote!(match candidate_end.take() { __rt::Some(end) => at = end, __rt::None => { #run } })
            }
            false => run,
        })
    }

    /// Goes on to another node by the next character, if there is one to go to.
    fn choice(&mut self, own: usize, depth: usize) -> Option<TokenStream> {
        let node = &self.flow.nodes[own];
        let [mut ascii, wide] = node.jumps(own);
        let by_sign = (own == START && self.scouts).then(|| {
            let is_unknown = |target| {
                (0..128).any(|first| node.ascii[first] == target && !self.signs.knows(first))
            };
            ascii.retain(|&target| is_unknown(target));
            self.by_sign(depth)
        });
        let mut arms = Vec::new();
        for target in ascii {
            let bytes = runs::pattern(&node.bytes_to(target));
            let jump = self.jump(own, target, depth);
            arms.push(quote!(__rt::Some(#bytes) => { at += 1; #jump }));
        }
        let mut wide_arms = Vec::new();
        for &target in &wide {
            let classes =
                node.wide.iter().filter(|edge| edge.1 == target).map(|edge| number(edge.0));
            let jump = self.jump(own, target, depth);
            wide_arms.push(quote!(__rt::Some((#(#classes)|*, after)) => { at = after; #jump }));
        }
        if !wide.is_empty() {
            arms.push(quote!(__rt::Some(128..) => { __rt::rarely(); match __DFA.class_at(text, at) { #(#wide_arms)* _ => {} } }));
        }
        if own == START {
            let end = self.scanner.layout.terminal(self.scanner.grammar.end());
            arms.push(quote!(__rt::None if at == start => return __rt::Token { terminal: #end, start, end: start },));
        }
        (!arms.is_empty()).then(|| quote!(#by_sign match bytes.get(at) { #(#arms)* _ => {} }))
    }

    /// The first step, as far as `sign` tells it. A scout has looked that up long ago, so a wrong
    /// guess of the processor's is put right at once.
    fn by_sign(&mut self, depth: usize) -> TokenStream {
        let mut code = TokenStream::new();
        for (entry, node) in self.signs.words() {
            let jump = self.jump(START, node, depth);
            let first =
                self.flow.nodes[START].ascii.iter().position(|&to| to == node).unwrap_or_default();
            code.extend(
                self.scanner
                    .layout
                    .comment(|| format!("A word that begins like {:?}", char::from(first as u8))),
            );
            code.extend(quote!(if candidate.sign == #entry { at += 1; #jump }));
        }
        code.extend(quote! {
            if let __rt::Some(token) = candidate.literal() { return token; }
            candidate_end = __rt::None;
        });
        code
    }
}
