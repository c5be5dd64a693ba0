//! Patterns to automaton: one DFA that finds the longest match of all terminals and skips.
//!
//! It steps by character, not by byte, over classes of characters that no pattern tells apart. So
//! `\w` with all of Unicode costs one state, where an automaton over UTF-8 has hundreds.

mod classes;
mod dfa;
mod keywords;
mod nfa;
mod patterns;

use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{Grammar, Outcome, PatternSource};
use crate::ids::{IdVec, TerminalId};
use regex_syntax::hir::Hir;

#[cfg(feature = "cli")]
pub(crate) use dfa::FlatDfa;
pub(crate) use dfa::{DEAD, Dfa, START};
pub(crate) use keywords::{Keyword, split_keywords};

pub(crate) struct Lexer {
    /// One for each of the grammar's patterns.
    hirs: Vec<Hir>,
    pub dfa: Dfa,
}

pub(crate) fn build(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Lexer> {
    let parsed = grammar.patterns.iter().map(|pattern| patterns::parse(grammar, pattern));
    let parsed: Vec<_> =
        parsed.map(|hir| hir.map_err(|fault| diagnostics.push(*fault)).ok()).collect();
    let hirs = parsed.into_iter().collect::<Option<_>>()?;
    let lexer = Lexer::new(grammar, hirs).map_err(|fault| diagnostics.push(*fault)).ok()?;
    if grammar.outside.is_none() {
        diagnostics.extend(lexer.losers(grammar));
        diagnostics.extend(lexer.swallowed_line_breaks(grammar));
    }
    Some(lexer)
}

impl Lexer {
    fn new(grammar: &Grammar, mut hirs: Vec<Hir>) -> Fallible<Self> {
        let mut dfa = Dfa::new(grammar, &hirs, |_| true)?;
        let default =
            grammar.patterns.iter().position(|p| matches!(p.source, PatternSource::DefaultSkip));
        if let Some(default) = default.filter(|&default| dfa.winner("\n") != Some(default)) {
            hirs[default] = patterns::space_within_a_line();
            dfa = Dfa::new(grammar, &hirs, |_| true)?;
        }
        Ok(Self { hirs, dfa })
    }

    /// Warnings for patterns that an earlier one always beats.
    fn losers(&self, grammar: &Grammar) -> Vec<Diagnostic> {
        let mut wins = vec![false; grammar.patterns.len()];
        self.dfa.accepts.iter().flatten().for_each(|&winner| wins[winner] = true);
        let losers = grammar.patterns.iter().enumerate().filter(|&(index, pattern)| {
            !wins[index]
                && !matches!(pattern.source, PatternSource::DefaultSkip | PatternSource::Name(_))
        });
        let describe = |outcome| match outcome {
            Outcome::Terminal(terminal) => format!("`{}`", grammar.terminals[terminal].name),
            Outcome::Skip => "this skip".into(),
        };
        let warnings = losers.map(|(index, pattern)| {
            let message = format!("{} can never win", describe(pattern.outcome));
            let warning = Diagnostic::warning("never-wins", pattern.loc, message);
            let Some(winner) = self.dfa.beaten_by[index].map(|winner| &grammar.patterns[winner]) else {
                return warning.here("it matches nothing");
            };
            warning
                .here("all that it matches is taken by others")
                .label(winner.loc, format!("such as {}", describe(winner.outcome)))
                .note("between matches of one length, a literal wins, and then the earlier declaration")
        });
        warnings.collect()
    }

    fn swallowed_line_breaks(&self, grammar: &Grammar) -> Option<Diagnostic> {
        let winner = |text| self.dfa.winner(text).map(|index| &grammar.patterns[index]);
        let token = winner("\n").filter(|pattern| pattern.outcome != Outcome::Skip)?;
        let skip = winner(" \n").filter(|pattern| pattern.outcome == Outcome::Skip)?;
        let warning = Diagnostic::warning(
            "skipped-newline",
            skip.loc,
            "this skip swallows a line break after a space",
        );
        Some(
            warning
                .label(token.loc, "though a line break is a token")
                .help(r#"write `skip r"[^\S\n]+";`"#),
        )
    }

    /// A short text for each terminal, and one that can stand between two tokens.
    pub fn samples(&self, grammar: &Grammar) -> (IdVec<TerminalId, String>, String) {
        let mut samples = grammar.terminals.map(|terminal| terminal.name.clone());
        let is_skipped = |text| {
            self.dfa.winner(text).is_some_and(|p| grammar.patterns[p].outcome == Outcome::Skip)
        };
        let mut space = is_skipped(" ").then(|| " ".to_string());
        for (pattern, text) in
            grammar.patterns.iter().zip(self.dfa.shortest_wins(grammar.patterns.len()))
        {
            match (pattern.outcome, &pattern.source, text) {
                (Outcome::Terminal(id), PatternSource::Literal(literal), _) => {
                    samples[id] = literal.text.clone()
                }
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
