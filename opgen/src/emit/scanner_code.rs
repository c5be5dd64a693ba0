//! The automaton as nested blocks and loops, with no state variable.
//!
//! Rust has no `goto`, so the states are laid out along their dominator tree (N. Ramsey, "Beyond
//! Relooper", 2022). A state that is entered from one place is written there. One that is entered
//! from several follows a labelled block, which they `break`; an edge back is a `continue`.
//!
//! ```text
//! [0-9]+(\.[0-9]+)?      digits; match { '.' => match { digit => { digits; return } } }; return
//! ```

use super::scanner::Scanner;
use super::{number, scanner_runs};
use crate::grammar::Outcome;
use crate::lexer::{DEAD, START};
use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use std::collections::BTreeMap;
use syn::Lifetime;

/// Code that nests deeper is slow to compile.
const DEEPEST: usize = 40;

/// What a state does with the characters beyond ASCII.
enum Wide {
    /// They all lead to one state.
    All(usize),
    /// The classes that lead to each state.
    ByClass(BTreeMap<usize, Vec<usize>>),
}

struct Edges {
    /// The state after each ASCII byte.
    ascii: Vec<usize>,
    wide: Wide,
}

impl Edges {
    /// The target of each place in the state's code that goes somewhere. A run is no such place.
    fn jumps(&self, state: usize) -> Vec<usize> {
        let mut jumps: Vec<usize> =
            self.ascii.iter().copied().filter(|&target| target != state).collect();
        jumps.sort_unstable();
        jumps.dedup();
        match &self.wide {
            Wide::All(target) => jumps.extend((*target != state).then_some(target)),
            Wide::ByClass(targets) => jumps.extend(targets.keys()),
        }
        jumps.retain(|&target| target != DEAD);
        jumps
    }
}

struct Writer<'a> {
    scanner: &'a Scanner<'a>,
    edges: Vec<Edges>,
    /// The position of each state in reverse postorder.
    order: Vec<usize>,
    /// The states that several places lead to, by their immediate dominator.
    joins: Vec<Vec<usize>>,
    is_join: Vec<bool>,
    is_loop: Vec<bool>,
    /// Whether a token may have matched before the state.
    after_match: Vec<bool>,
    data: TokenStream,
}

/// The fast path of `__lex`, and its tables. `None` if the automaton cannot be nested.
pub(super) fn body(scanner: &Scanner) -> Option<(TokenStream, TokenStream)> {
    let mut writer = Writer::new(scanner)?;
    let (code, short) = (writer.state(START, 0)?, writer.short_tokens());
    let code = quote! {
        let bytes = text.as_bytes();
        'token: loop {
            let start = at;
            #short
            'by_table: { #code }
            at = start;
            break;
        }
    };
    Some((code, writer.data))
}

fn label(kind: &str, state: usize) -> Lifetime {
    Lifetime::new(&format!("'{kind}{state}"), Span::call_site())
}

impl<'a> Writer<'a> {
    fn new(scanner: &'a Scanner) -> Option<Self> {
        let dfa = &scanner.dfa;
        let mut wide: Vec<usize> = dfa
            .classes
            .wide_runs()
            .iter()
            .filter(|run| char::from_u32(run.0).is_some())
            .map(|run| run.1)
            .collect();
        wide.sort_unstable();
        wide.dedup();
        let ascii: Vec<usize> = ('\0'..='\x7f').map(|c| dfa.classes.of(c)).collect();
        let edges = dfa.next.iter().map(|next| {
            let mut targets = BTreeMap::<usize, Vec<usize>>::new();
            wide.iter().for_each(|&class| targets.entry(next[class]).or_default().push(class));
            let wide =
                if targets.len() == 1 { Wide::All(next[wide[0]]) } else { Wide::ByClass(targets) };
            Edges { ascii: ascii.iter().map(|&class| next[class]).collect(), wide }
        });
        let edges: Vec<Edges> = edges.collect();

        let (count, start) = (edges.len(), NodeIndex::new(START));
        let mut graph = DiGraph::<(), ()>::default();
        (0..count).for_each(|_| _ = graph.add_node(()));
        let jumps: Vec<(usize, usize)> = (START..count)
            .flat_map(|from| edges[from].jumps(from).into_iter().map(move |to| (from, to)))
            .collect();
        jumps.iter().for_each(|&(from, to)| {
            _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ())
        });
        let (dominators, mut search) =
            (dominators::simple_fast(&graph, start), DfsPostOrder::new(&graph, start));
        let postorder: Vec<usize> =
            std::iter::from_fn(|| search.next(&graph)).map(NodeIndex::index).collect();
        let mut order = vec![0; count];
        postorder.iter().rev().enumerate().for_each(|(position, &state)| order[state] = position);

        let (mut entries, mut is_loop) = (vec![0; count], vec![false; count]);
        for &(from, to) in &jumps {
            if order[to] > order[from] {
                entries[to] += 1;
            } else {
                // A loop with two ways in has no nested form.
                dominators.dominators(NodeIndex::new(from))?.find(|node| node.index() == to)?;
                is_loop[to] = true;
            }
        }
        let mut joins = vec![Vec::new(); count];
        for &state in postorder.iter().rev().filter(|&&state| entries[state] > 1) {
            joins[dominators.immediate_dominator(NodeIndex::new(state))?.index()].push(state);
        }

        // Recovery and guesses go on after text that is no token, so for them any scan can overrun.
        let retries = scanner.grammar.recovery().is_some() || scanner.grammar.parallel.is_some();
        let mut after_match = vec![retries; count];
        let mut work: Vec<usize> =
            (0..count).filter(|&state| dfa.accepts[state].is_some()).collect();
        while let Some(state) = work.pop() {
            work.extend(
                edges[state]
                    .jumps(state)
                    .into_iter()
                    .filter(|&next| !std::mem::replace(&mut after_match[next], true)),
            );
        }
        let is_join = entries.iter().map(|&entries| entries > 1).collect();
        Some(Self {
            scanner,
            edges,
            order,
            joins,
            is_join,
            is_loop,
            after_match,
            data: TokenStream::new(),
        })
    }

    /// The code of a state and of all that it dominates. It never falls through.
    fn state(&mut self, state: usize, depth: usize) -> Option<TokenStream> {
        let joins = self.joins[state].clone();
        let depth = Some(depth + 1 + joins.len() / 2).filter(|&depth| depth <= DEEPEST)?;
        let mut code = self.own_code(state, depth)?;
        for join in joins {
            let (label, after) = (label("state", join), self.state(join, depth)?);
            code = quote!(#label: { #code } #after);
        }
        let label = label("again", state);
        Some(if self.is_loop[state] { quote!(#label: loop { #code }) } else { code })
    }

    fn jump(&mut self, from: usize, to: usize, depth: usize) -> Option<TokenStream> {
        let (back, forward) = (label("again", to), label("state", to));
        match (self.order[to] <= self.order[from], self.is_join[to]) {
            (true, _) => Some(quote!(continue #back;)),
            (_, true) => Some(quote!(break #forward;)),
            _ => self.state(to, depth),
        }
    }

    fn own_code(&mut self, state: usize, depth: usize) -> Option<TokenStream> {
        let (scanner, ascii) = (self.scanner, self.edges[state].ascii.clone());
        let accept = scanner.dfa.accepts[state];
        let stays: Vec<bool> = ascii.iter().map(|&target| target == state).collect();
        let wide_stays = matches!(self.edges[state].wide, Wide::All(target) if target == state);
        let is_space = accept
            .is_some_and(|pattern| scanner.grammar.patterns[pattern].outcome == Outcome::Skip);
        let runs = wide_stays || stays.contains(&true);
        let run =
            runs.then(|| scanner_runs::run(state, &stays, wide_stays, is_space, &mut self.data));
        let guard = (accept.is_none() && self.after_match[state] && (runs || self.is_loop[state]))
            .then(|| {
                quote!(if overruns.covers(at) {
                    break 'by_table;
                })
            });

        let mut targets: Vec<usize> =
            ascii.iter().copied().filter(|&to| to != state && to != DEAD).collect();
        targets.sort_unstable();
        targets.dedup();
        let mut arms = Vec::new();
        for target in targets {
            let bytes =
                scanner_runs::pattern(&Vec::from_iter(ascii.iter().map(|&to| to == target)));
            let jump = self.jump(state, target, depth)?;
            arms.push(quote!(__rt::Some(#bytes) => { at += 1; #jump }));
        }
        arms.extend(self.wide_arm(state, depth)?);
        if state == START {
            let end = number(crate::ids::Id::index(scanner.grammar.end()));
            arms.push(quote!(__rt::None if at == start => return __rt::Token { terminal: #end, start, end: start },));
        }
        let choice = (!arms.is_empty()).then(|| quote!(match bytes.get(at) { #(#arms)* _ => {} }));
        let otherwise = accept.map_or(quote!(break 'by_table;), |pattern| scanner.matched(pattern));
        Some(quote!(#guard #run #choice #otherwise))
    }

    fn wide_arm(&mut self, state: usize, depth: usize) -> Option<Option<TokenStream>> {
        let code = match &self.edges[state].wide {
            &Wide::All(target) if target == state || target == DEAD => return Some(None),
            &Wide::All(target) => {
                let jump = self.jump(state, target, depth)?;
                quote!(at = __rt::character_end(text, at); #jump)
            }
            Wide::ByClass(targets) => {
                let mut arms = Vec::new();
                for (target, classes) in
                    targets.clone().into_iter().filter(|(target, _)| *target != DEAD)
                {
                    let (classes, jump) =
                        (classes.into_iter().map(number), self.jump(state, target, depth)?);
                    arms.push(quote!(__rt::Some((#(#classes)|*, after)) => { at = after; #jump }));
                }
                quote!(__rt::rarely(); match __DFA.class_at(text, at) { #(#arms)* _ => {} })
            }
        };
        Some(Some(quote!(__rt::Some(128..) => { #code })))
    }

    fn short_tokens(&mut self) -> TokenStream {
        quote!()
    }
}
