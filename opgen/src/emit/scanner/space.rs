//! White space, which is passed over before the automaton begins.

use super::{Scanner, runs};
use crate::emit::text::data::Data;
use crate::grammar::Outcome;
use crate::lexer::{DEAD, START};
use crate::syntax::Extent;
use crate::vecs::vec_of;
use proc_macro2::TokenStream;
use quote::quote;

/// The bytes of white space, if that is a skip of the form `[…]+` whose characters begin nothing else.
pub(super) fn bytes(scanner: &Scanner) -> Option<Vec<bool>> {
    let dfa = &scanner.dfa;
    let state = dfa.step(START, ' ');
    let pattern = &scanner.grammar.patterns[dfa.accepts[state]?];
    let mut edges = dfa.next[START].iter().zip(&dfa.next[state]);
    let is_run = edges.all(|(&first, &later)| later == if first == state { state } else { DEAD });
    let set = vec_of(('\0'..='\x7f').map(|c| dfa.step(START, c) == state));
    let is_contested = ('\0'..='\x7f').any(|c| set[c as usize] && dfa.begins_soft(c))
        || !dfa.vetoes[state].is_empty();
    let is_skip = pattern.outcome == Outcome::Skip && matches!(pattern.extent, Extent::Pattern);
    (is_run && is_skip && !is_contested).then_some(set)
}

/// Passes over white space.
pub(super) fn skip(scanner: &Scanner, data: &mut Data) -> Option<TokenStream> {
    let set = bytes(scanner)?;
    let pattern = runs::pattern(&set);
    let run = runs::run(DEAD, &set, false, true, data);
    // One comparison then tells nearly every token from any number of white bytes.
    let is_low = !set[usize::from(b'!')..].contains(&true);
    let visible = is_low.then(|| {
        quote!(if let __rt::Some(b'!'..) = bytes.get(at) {
            return at;
        })
    });
    Some(quote!(#visible if let __rt::Some(#pattern) = bytes.get(at) { at += 1; #run }))
}
