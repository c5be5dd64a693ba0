//! Patterns to automaton: one DFA that finds the longest match of all terminals and skips.
//!
//! It steps by character, not by byte, over classes of characters that no pattern tells apart. So
//! `\w` with all of Unicode costs one state, where an automaton over UTF-8 has hundreds.

mod branches;
mod classes;
mod contest;
mod dfa;
mod keywords;
mod line_breaks;
mod nfa;
mod patterns;
mod search;
mod spelling;
mod subsets;
mod warnings;

use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{Grammar, Outcome, PatternSource};
use crate::ids::{IdVec, TerminalId};
use crate::syntax::Extent;
use crate::vecs::{PushAll, vec_of};
use patterns::Parsed;
use subsets::{Fates, determinize};

pub(crate) use contest::Contest;
#[cfg(feature = "cli")]
pub(crate) use dfa::FlatDfa;
pub(crate) use dfa::{DEAD, Dfa, START};
pub(crate) use keywords::{Keyword, split_keywords};
pub(crate) use spelling::forms;

pub(crate) struct Lexer {
    /// One for each of the grammar's patterns.
    parsed: Vec<Parsed>,
    pub dfa: Dfa,
}

pub(crate) fn build(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Lexer> {
    let named = &grammar.patterns_by_name();
    // A fault in a named pattern is one in all that are made of it, which need not be said.
    for (name, regex) in &grammar.named_patterns {
        let read = patterns::read(regex, named, &format!("the pattern `{name}`"));
        read.map_err(|fault| diagnostics.push(*fault)).ok()?;
    }
    let parsed = grammar.patterns.iter().map(|pattern| patterns::parse(grammar, named, pattern));
    let parsed = vec_of(parsed.map(|one| one.map_err(|fault| diagnostics.push(*fault)).ok()));
    let parsed = parsed.into_iter().collect::<Option<_>>()?;
    let (lexer, fates) =
        Lexer::new(grammar, parsed).map_err(|fault| diagnostics.push(*fault)).ok()?;
    if let Some(fault) = line_breaks::fault(grammar, &lexer) {
        diagnostics.push(fault);
    } else if grammar.outside.is_none() {
        diagnostics.push_all(warnings::warnings(grammar, &lexer, &fates));
    }
    Some(lexer)
}

impl Lexer {
    fn new(grammar: &Grammar, mut parsed: Vec<Parsed>) -> Fallible<(Self, Fates)> {
        let (mut dfa, mut fates) = determinize(grammar, &parsed, &|_| true)?;
        let is_default =
            |index: &usize| matches!(grammar.patterns[*index].source, PatternSource::DefaultSkip);
        if let Some(default) =
            (0..parsed.len()).find(is_default).filter(|_| grammar.indentation.is_none())
        {
            // The default skip leaves a line break to a token that wants it.
            let within_lines = match dfa.winner("\n") == Some(default) {
                true => dfa.begins_soft('\n').then_some(r"[^\S\n]+|\n"),
                false => Some(r"[^\S\n]+"),
            };
            if let Some(pattern) = within_lines {
                parsed[default] = Parsed::fixed(pattern);
                (dfa, fates) = determinize(grammar, &parsed, &|_| true)?;
            }
        }
        Ok((Self { parsed, dfa }, fates))
    }

    /// A short text for each terminal, and one that can stand between two tokens.
    pub fn samples(&self, grammar: &Grammar) -> (IdVec<TerminalId, String>, String) {
        let mut samples = grammar.terminals.map(|terminal| terminal.name.clone());
        let is_skipped = |text| {
            self.dfa.winner(text).is_some_and(|p| grammar.patterns[p].outcome == Outcome::Skip)
        };
        let mut space = is_skipped(" ").then(|| " ".to_string());
        let mut wins = self.dfa.shortest_wins();
        for (index, pattern) in grammar.patterns.iter().enumerate() {
            let text = match &pattern.extent {
                Extent::Nested { opener, closer } => Some(format!("{opener} {closer}")),
                _ => wins.remove(&index),
            };
            match (pattern.outcome, &pattern.source, text) {
                (Outcome::Terminal(id), PatternSource::Literal(literal), _) => {
                    samples[id] = literal.text.clone()
                }
                (_, PatternSource::LineBreak, _) => {}
                (Outcome::Terminal(id), _, Some(text)) => samples[id] = text,
                (Outcome::Skip, _, Some(text)) if text.trim().is_empty() => {
                    _ = space.get_or_insert(text)
                }
                _ => {}
            }
        }
        (samples, space.unwrap_or_default())
    }
}
