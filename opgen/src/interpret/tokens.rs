//! The lexer, stepping through the automaton with the runtime's own scanner.

use super::Fault;
use crate::grammar::{Grammar, Outcome};
use crate::ids::{Id, TerminalId};
use crate::lexer::{FlatDfa, Lexer};
use crate::syntax::Extent;
use opgen_runtime::__format3::{self as runtime, Dfa, Lexicon, Overruns, Stands, character_end};
use opgen_runtime::__parser::{Found, Source};
use std::ops::Range;

/// Text that is no token has the gap for its terminal, which no row allows.
#[derive(Clone)]
pub(super) struct Token {
    pub terminal: TerminalId,
    pub span: Range<usize>,
}

impl From<runtime::Token> for Token {
    fn from(token: runtime::Token) -> Self {
        Self { terminal: TerminalId::new(token.terminal), span: token.span() }
    }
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
    pub(super) lexer: &'a Lexer,
    flat: FlatDfa,
    classes: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer) -> Self {
        Self { grammar, lexer, flat: lexer.dfa.flatten(), classes: lexer.dfa.classes.count }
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

/// The tokens of one text.
pub(super) struct Scan<'a> {
    pub tokens: &'a Tokens<'a>,
    pub text: &'a str,
    pub overruns: Overruns,
}

impl Source for Scan<'_> {
    type Fault = Fault;

    fn next(&mut self, from: usize, stands: Stands) -> Result<runtime::Token, Fault> {
        let Token { terminal, span } =
            self.tokens.next(self.text, from, &mut self.overruns, stands)?;
        Ok(runtime::Token { terminal: terminal.index(), start: span.start, end: span.end })
    }
}
