//! A lexer's tokens, with those of `indentation` among them.

use super::read::Source;
use crate::lex::lines::Lines;
use crate::token::{Stands, Token};

/// A source that is read line by line, if the grammar has `indentation`.
pub struct Lined<'a, S> {
    /// The lexer.
    pub source: S,
    /// `None` for any other grammar.
    pub lines: Option<Lines<'a>>,
}

impl<S: Source> Source for Lined<'_, S> {
    type Fault = S::Fault;

    fn next(&mut self, from: usize, stands: Stands<'_>) -> Result<Token, S::Fault> {
        match &mut self.lines {
            Some(lines) => lines.read(from, stands, |from, stands| self.source.next(from, stands)),
            None => self.source.next(from, stands),
        }
    }

    fn take(&mut self, token: Token) {
        self.lines.iter_mut().for_each(|lines| lines.take(token));
    }

    fn measured(&mut self, token: Token) -> Result<Token, S::Fault> {
        self.source.measured(token)
    }

    fn skip(&mut self, token: Token) {
        self.source.skip(token);
    }

    fn settle(&mut self, token: Token) {
        self.source.settle(token);
    }
}
