//! The lexer for what lies between two tokens, which finds the skips with a name or an action.

use super::Scanner;
use crate::emit::number;
use crate::grammar::{Outcome, Pattern};
use crate::lexer::{Dfa, START};
use crate::vecs::{sorted_set, vec_of};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashSet;

/// `__lex_gap`, if the grammar has such skips, or a tree.
pub(super) fn gap_lexer(scanner: &Scanner) -> Option<TokenStream> {
    let Scanner { layout, grammar, .. } = *scanner;
    let noted = vec_of(grammar.noted_skips().map(|(pattern, _)| pattern));
    if noted.is_empty() && grammar.tree.is_none() {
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
    let is_plain = grammar.tree.as_ref().map(|_| space_is_plain(scanner)).into_iter();
    Some(quote! {
        #(
            /// Whether no skip that begins with white space has a name, or goes on with anything else.
            const __SPACE_IS_PLAIN: bool = #is_plain;
        )*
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

/// The states that any of `characters` leads to from one of `states`.
fn after(dfa: &Dfa, states: &[usize], characters: fn(&char) -> bool) -> Vec<usize> {
    let steps = |&state| ('\0'..='~').filter(characters).map(move |c| dfa.step(state, c));
    sorted_set(states.iter().flat_map(steps))
}

/// Whether a pattern that passes `test` can win in one of `states`, or after it.
fn can_win(
    Scanner { grammar, dfa, .. }: &Scanner,
    mut states: Vec<usize>,
    test: fn(&Pattern) -> bool,
) -> bool {
    let mut reached = HashSet::new();
    while let Some(state) = states.pop() {
        if reached.insert(state) {
            states.extend(&dfa.next[state]);
        }
    }
    reached.into_iter().flat_map(|state| dfa.winners(state)).any(|own| test(&grammar.patterns[own]))
}

fn space_has_action(scanner: &Scanner) -> bool {
    let states = after(&scanner.dfa, &[START], char::is_ascii_whitespace);
    can_win(scanner, states, |pattern| pattern.noted.as_ref().is_some_and(|it| it.action.is_some()))
}

fn space_is_plain(scanner: &Scanner) -> bool {
    let dfa = &scanner.dfa;
    let first = after(dfa, &[START], char::is_ascii_whitespace);
    let mut blank = Vec::new();
    loop {
        let more =
            sorted_set([&first[..], &after(dfa, &blank, char::is_ascii_whitespace)].concat());
        if std::mem::replace(&mut blank, more) == blank {
            break;
        }
    }
    !can_win(scanner, first, |pattern| pattern.noted.as_ref().is_some_and(|it| it.name.is_some()))
        && !can_win(scanner, after(dfa, &blank, char::is_ascii_graphic), |_| true)
}
