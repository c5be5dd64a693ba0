//! The lexer for what lies between two tokens, which finds the skips with a name or an action.

use super::Scanner;
use crate::emit::number;
use crate::grammar::Outcome;
use crate::lexer::START;
use crate::vecs::vec_of;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashSet;

/// `__lex_gap`, if the grammar has such skips.
pub(super) fn gap_lexer(scanner: &Scanner) -> Option<TokenStream> {
    let Scanner { layout, grammar, .. } = *scanner;
    let noted = vec_of(grammar.noted_skips().map(|(pattern, _)| pattern));
    if noted.is_empty() {
        return None;
    }
    let invalid = layout.terminal(grammar.gap());
    let arms = grammar.patterns.iter().enumerate().filter_map(|(index, pattern)| {
        let own = match (noted.binary_search(&index), pattern.outcome) {
            (Ok(position), _) => grammar.terminals.len() + position,
            _ if !scanner.is_measured(index) => return None,
            (_, Outcome::Terminal(terminal)) => crate::ids::Id::index(terminal),
            (_, Outcome::Skip) => crate::ids::Id::index(grammar.gap()),
        };
        let (own, pattern, scan) = (number(own), number(index + 1), scanner.scan(index));
        Some(quote!(#pattern => { #scan #own }))
    });
    let has_action = grammar.noted_skips().any(|(_, skip)| skip.action.is_some());
    let space = has_action.then(|| space_has_action(scanner)).into_iter();
    Some(quote! {
        #(
            /// Whether a skip with an action can begin with white space.
            const __SPACE_HAS_ACTION: bool = #space;
        )*
        /// The match at `start`, between two tokens. Skips are numbered on from the terminals.
        fn __lex_gap(text: &str, start: usize, overruns: &mut __rt::Overruns) -> __rt::Token {
            let (pattern, mut at) = __LEXICON.longest(text, start, overruns, &mut |_| false);
            let terminal = match pattern {
                #(#arms)*
                0 => { at = __rt::character_end(text, start); #invalid }
                _ => #invalid,
            };
            __rt::Token { terminal, start, end: at }
        }
    })
}

fn space_has_action(Scanner { grammar, dfa, .. }: &Scanner) -> bool {
    let spaces = ('\0'..=' ').filter(char::is_ascii_whitespace);
    let mut work = vec_of(spaces.map(|c| dfa.step(START, c)));
    let mut reached = HashSet::new();
    while let Some(state) = work.pop() {
        if reached.insert(state) {
            work.extend(&dfa.next[state]);
        }
    }
    let mut winners = reached.into_iter().flat_map(|state| dfa.winners(state));
    winners.any(|own| grammar.patterns[own].noted.as_ref().is_some_and(|it| it.action.is_some()))
}
