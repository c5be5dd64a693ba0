//! Takes keywords out of the automaton.
//!
//! If a token's pattern matches all of a literal, the literal changes no longest match: it only
//! wins the tie. So the lexer can scan `while` as a name, in one tight loop, and compare after.

use super::subsets::determinize;
use super::{Dfa, Lexer, START};
use crate::diagnostic::Fallible;
use crate::grammar::{Grammar, Pattern};
use crate::ids::TerminalId;
use crate::syntax::{Extent, Literal};
use crate::vecs::{IntoVec, MapBoth, sorted_set, vec_of};
use std::collections::HashMap;

pub(crate) struct Keyword {
    pub literal: Literal,
    pub terminal: TerminalId,
    /// The index of a pattern.
    pub scanned_as: usize,
    /// Whether the automaton must keep it after all. Only messages then know it as a keyword.
    pub stays: bool,
}

/// The automaton without the keywords that can go, and all keywords.
pub(crate) fn split_keywords(grammar: &Grammar, lexer: &Lexer) -> Fallible<(Dfa, Vec<Keyword>)> {
    let patterns = &grammar.patterns;
    let is_name = |index: usize| {
        patterns[index].literal().is_none() || grammar.is_contextual(&patterns[index])
    };
    let (names, _) = determinize(grammar, &lexer.parsed, &is_name)?;
    let folded = |literal: &Literal| literal.text.to_uppercase().to_lowercase();
    let mut spellings = HashMap::<String, usize>::new();
    patterns
        .iter()
        .filter_map(Pattern::literal)
        .for_each(|literal| *spellings.entry(folded(literal)).or_default() += 1);

    let keyword = |pattern: &Pattern| {
        let (literal, terminal) = pattern.literal().zip(pattern.terminal())?;
        let always = scanned_as(&names, literal).filter(|_| spellings[&folded(literal)] == 1);
        let scanned_as = always.or(names.winner(&literal.text))?;
        let name = &patterns[scanned_as];
        let stays = always.is_none() || !matches!(name.extent, Extent::Pattern);
        name.terminal().map(|_| Keyword { literal: literal.clone(), terminal, scanned_as, stays })
    };
    let keywords: Vec<Option<Keyword>> = patterns.iter().map(keyword).into_vec();
    let stays = |index: usize| keywords[index].as_ref().is_none_or(|keyword| keyword.stays);
    let (dfa, _) = determinize(grammar, &lexer.parsed, &stays)?;
    let declared = declared_as_tokens(grammar, lexer)?;
    Ok((dfa, keywords.into_iter().flatten().chain(declared).into_vec()))
}

/// The keywords of tokens that are lists of words, as `r"true|false"` is. They all stay.
fn declared_as_tokens(grammar: &Grammar, lexer: &Lexer) -> Fallible<Vec<Keyword>> {
    let patterns = &grammar.patterns;
    let is_token = |index: usize| patterns[index].terminal().is_some();
    let tokens = (0..patterns.len()).filter(|&at| is_token(at) && patterns[at].literal().is_none());
    let lists = vec_of(tokens.filter_map(|at| Some((at, lexer.parsed[at].words()?))));
    if lists.is_empty() {
        return Ok(Vec::new());
    }
    let is_name = |index: usize| {
        patterns[index].literal().is_none()
            && lists.binary_search_by_key(&index, |list| list.0).is_err()
    };
    let (names, _) = determinize(grammar, &lexer.parsed, &is_name)?;
    let keyword = |index: usize, word: &str| {
        let terminal = patterns[index].terminal()?;
        let scanned_as = names.winner(word).filter(|&name| is_token(name))?;
        let literal = Literal { text: word.into(), any_case: false };
        let wins = lexer.dfa.winner(word) == Some(index);
        wins.then_some(Keyword { literal, terminal, scanned_as, stays: true })
    };
    let words = lists.iter().flat_map(|(at, words)| words.iter().map(|&word| (*at, word)));
    Ok(words.filter_map(|(index, word)| keyword(index, word)).into_vec())
}

/// The pattern that wins on every spelling of `literal`.
fn scanned_as(dfa: &Dfa, literal: &Literal) -> Option<usize> {
    if literal.any_case && !literal.text.is_ascii() {
        return None;
    }
    // Against a token of `soft X;`, the literal must win its tie as a pattern of its own.
    let first = literal.text.chars().next()?;
    if dfa.begins_soft(first.to_ascii_lowercase()) || dfa.begins_soft(first.to_ascii_uppercase()) {
        return None;
    }
    let mut states = vec![START];
    for c in literal.text.chars() {
        let cases = if literal.any_case {
            [c.to_ascii_lowercase(), c.to_ascii_uppercase()]
        } else {
            [c, c]
        };
        states =
            sorted_set(states.iter().flat_map(|&state| cases.map_both(|c| dfa.step(state, c))));
    }
    let winner = dfa.accepts[*states.first()?]?;
    let wins = |&state: &usize| dfa.accepts[state] == Some(winner) && dfa.vetoes[state].is_empty();
    states.iter().all(wins).then_some(winner)
}
