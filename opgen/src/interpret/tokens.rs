//! The lexer, stepping through the automaton with the runtime's own scanner.

use super::Fault;
use crate::grammar::{Grammar, Outcome};
use crate::ids::{Id, TerminalId};
use crate::lexer::{Contest, FlatDfa, Lexer};
use crate::syntax::Extent;
use opgen_runtime::__format3::{self as runtime, Nested, Overruns, Stands, character_end};
use opgen_runtime::__parser::{Found, Source};
use std::ops::Range;

/// Text that is no token has the gap for its terminal, which no row allows.
#[derive(Clone)]
pub(super) struct Token {
    pub terminal: TerminalId,
    pub span: Range<usize>,
    /// What stands for its text, if a repair has put it in.
    pub spelling: Option<String>,
}

impl From<runtime::Token> for Token {
    fn from(token: runtime::Token) -> Self {
        Self::new(TerminalId::new(token.terminal), token.span())
    }
}

impl Token {
    pub fn new(terminal: TerminalId, span: Range<usize>) -> Self {
        Self { terminal, span, spelling: None }
    }

    pub fn found<'a>(&self, grammar: &'a Grammar, text: &'a str) -> Found<'a> {
        match &text[self.span.clone()] {
            _ if self.terminal == grammar.end() => Found::End,
            _ if grammar.is_layout(self.terminal) => {
                Found::Label(&grammar.terminals[self.terminal].label)
            }
            text if self.terminal == grammar.gap() => Found::Invalid(text),
            text => Found::Text(text),
        }
    }
}

pub(crate) struct Tokens<'a> {
    grammar: &'a Grammar,
    pub(super) lexer: &'a Lexer,
    flat: FlatDfa,
    contest: Contest,
}

impl<'a> Tokens<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer) -> Self {
        Self { grammar, lexer, flat: lexer.dfa.flatten(), contest: Contest::new(grammar) }
    }

    /// The token at or after `start`, where those of `soft X;` count that pass `stands`.
    pub(super) fn next(
        &self,
        text: &str,
        mut start: usize,
        overruns: &mut Overruns,
        stands: Stands,
    ) -> Result<Token, Fault> {
        let Contest { immediate, hard, skips } = &self.contest;
        let first = start;
        loop {
            let (number, mut end) = self.flat.with_lexicon(|lexicon| {
                let contest = runtime::Contest { lexicon, immediate, hard, skips };
                contest.winner(text, start, start == first, overruns, stands)
            });
            let Some(pattern) = number.checked_sub(1).map(|index| &self.grammar.patterns[index])
            else {
                let terminal =
                    if start == text.len() { self.grammar.end() } else { self.grammar.gap() };
                return Ok(Token::new(terminal, start..character_end(text, start)));
            };
            if let Extent::Nested { opener, closer } = &pattern.extent {
                match (Nested { pattern: number, opener, closer }).end(text, start, overruns) {
                    Some(closed) => end = closed,
                    None => {
                        return Ok(Token::new(self.grammar.gap(), start..text.len()));
                    }
                }
            }
            match (pattern.outcome, &pattern.extent) {
                (Outcome::Skip, Extent::Pattern | Extent::Nested { .. }) => start = end,
                (Outcome::Terminal(terminal), Extent::Pattern | Extent::Nested { .. }) => {
                    return Ok(Token::new(terminal, start..end));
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
    /// The end of the last soft token that was passed over.
    pub skipped_to: Option<usize>,
}

impl Source for Scan<'_> {
    type Fault = Fault;

    fn next(&mut self, from: usize, stands: Stands) -> Result<runtime::Token, Fault> {
        let is_adjacent = self.skipped_to != Some(from);
        let immediate = &self.tokens.contest.immediate;
        let stands = &mut |own| (is_adjacent || !immediate.contains(&(own as u16))) && stands(own);
        let Token { terminal, span, .. } =
            self.tokens.next(self.text, from, &mut self.overruns, stands)?;
        Ok(runtime::Token { terminal: terminal.index(), start: span.start, end: span.end })
    }

    fn skip(&mut self, token: runtime::Token) {
        self.skipped_to = Some(token.end);
    }
}
