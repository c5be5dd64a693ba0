//! Mistakes that people make often, and that the count of tokens alone would mend in another way.

use super::feed::Lexer;
use super::stock::Likelihood;
use super::trial::{Prober, Trial};
use crate::parser::language::Automaton;
use crate::token::Token;
use alloc::vec::Vec;

/// If so many lines in a row lack a separator, what follows them does not matter.
const ENOUGH_LINES: usize = 3;
/// One letter more, less or other makes too many words of a keyword that is shorter.
const SHORTEST_GUESSED: usize = 4;

/// The keywords that `token` may be meant as.
pub(super) fn meant_keywords<A, L: Lexer>(prober: &Prober<A, L>, token: Token) -> Vec<usize> {
    let mut keywords = Vec::new();
    if let Some((spelling, word)) = prober.feed.lexer.spelling().zip(prober.feed.text_of(token)) {
        for keyword in spelling.keywords.iter().filter(|it| usize::from(it.name) == token.terminal)
        {
            if is_misspelled(word.as_bytes(), keyword.text.as_bytes()) {
                keywords.push(keyword.terminal.into());
            }
        }
    }
    keywords
}

/// Whether `word` is `keyword` but for its case, and for two letters swapped or one that is wrong.
fn is_misspelled(word: &[u8], keyword: &[u8]) -> bool {
    let same = word.iter().zip(keyword).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let (typed, meant) = (&word[same..], &keyword[same..]);
    let goes_on = |past_typed: usize, past_meant: usize| {
        let rests = typed.get(past_typed..).zip(meant.get(past_meant..));
        rests.is_some_and(|(typed, meant)| typed.eq_ignore_ascii_case(meant))
    };
    let is_swapped = || [typed[1], typed[0]].eq_ignore_ascii_case(&meant[..2]);
    goes_on(0, 0)
        || goes_on(2, 2) && is_swapped()
        || keyword.len() >= SHORTEST_GUESSED && (goes_on(1, 1) || goes_on(1, 0) || goes_on(0, 1))
}

/// The separator that the line before `start` lacks, if the short lines after it lack it too.
///
/// No one repair is sound there but to leave these lines out.
pub(super) fn missing_separator<A: Automaton + Copy, L: Lexer>(
    prober: &mut Prober<A, L>,
    start: &Trial,
) -> Option<usize> {
    (0..prober.terminals.len()).find_map(|index| {
        let (terminal, likelihood) = prober.terminals[index];
        let is_separator =
            likelihood == Likelihood::Separator && !prober.stock.spelling(terminal).is_empty();
        (is_separator && ends_lines(prober, start.clone(), terminal)?).then_some(terminal)
    })
}

/// Whether all goes well if `separator` is put in where `trial` fails, each time at the end of a line.
fn ends_lines<A: Automaton + Copy, L: Lexer>(
    prober: &mut Prober<A, L>,
    mut trial: Trial,
    separator: usize,
) -> Option<bool> {
    for _ in 0..ENOUGH_LINES {
        let next = prober.read(&mut trial);
        let gap = prober.feed.text?.get(trial.position.offset..next.start)?;
        if !gap.contains(['\n', '\r']) {
            return Some(false);
        }
        let (seam, before) = (prober.seam(&mut trial), trial.passed);
        trial = prober.put_in(&mut trial, separator, seam)?;
        if prober.is_sound(&mut trial) {
            return Some(true);
        }
        if trial.passed == before {
            return Some(false);
        }
    }
    Some(true)
}
