//! The lexer, stepping through the automaton with the runtime's own scanner.

use super::Fault;
use crate::grammar::{Grammar, Outcome};
use crate::ids::TerminalId;
use crate::lexer::{FlatDfa, Lexer};
use crate::syntax::Extent;
use opgen_runtime::__format2::{Dfa, Found, Lexicon, Overruns, Stands, character_end};
use std::ops::Range;

/// Text that is no token has the gap for its terminal, which no row allows.
#[derive(Clone)]
pub(super) struct Token {
    pub terminal: TerminalId,
    pub span: Range<usize>,
}

impl Token {
    pub fn found<'a>(&self, grammar: &Grammar, text: &'a str) -> Found<'a> {
        match &text[self.span.clone()] {
            _ if self.terminal == grammar.end() => Found::End,
            text if self.terminal == grammar.gap() => Found::Invalid(text),
            text => Found::Text(text),
        }
    }
}

pub(crate) struct Tokens<'a> {
    grammar: &'a Grammar,
    flat: FlatDfa,
    classes: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &Lexer) -> Self {
        Self { grammar, flat: lexer.dfa.flatten(), classes: lexer.dfa.classes.count }
    }

    /// The token at or after `start`, where those of `soft X;` count that pass `stands`.
    pub(super) fn next(
        &self,
        text: &str,
        mut start: usize,
        overruns: &mut Overruns,
        stands: Stands,
    ) -> Result<Token, Fault> {
        let FlatDfa { ascii, run_starts, run_classes, next, accepts, vetoes, softs } = &self.flat;
        let dfa = &Dfa { ascii, run_starts, run_classes, classes: self.classes, next, accepts };
        loop {
            let (number, end) =
                Lexicon { dfa, vetoes, softs }.longest(text, start, overruns, stands);
            let Some(pattern) = number.checked_sub(1).map(|index| &self.grammar.patterns[index])
            else {
                let terminal =
                    if start == text.len() { self.grammar.end() } else { self.grammar.gap() };
                return Ok(Token { terminal, span: start..character_end(text, start) });
            };
            match (pattern.outcome, &pattern.extent) {
                (Outcome::Skip, Extent::Pattern) => start = end,
                (Outcome::Terminal(terminal), Extent::Pattern) => {
                    return Ok(Token { terminal, span: start..end });
                }
                _ => {
                    let message =
                        "a Rust function scans this text, and `opgen parse` cannot run it";
                    return Err(Fault::plain(message.into(), start..end));
                }
            }
        }
    }
}
