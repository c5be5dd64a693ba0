//! The input of a generated parser, as the parser on the tables reads it.

use super::input::Input;
use super::registers::Failure;
use crate::parser::language::{Automaton, Language};
use crate::parser::read::Source;
use crate::token::{Stands, Token};

/// The end of a `take` token, or else the failure of its action if that is known.
pub(super) type End<E> = Result<usize, Option<Failure<E>>>;

/// What the action of a `take` token is run for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    End,
    /// Whether the token declines. If so it ends where it starts, and no other end counts.
    Declines,
}

/// A `take` token whose action gives no end.
pub(super) struct Unmeasured<E> {
    pub token: Token,
    pub failure: Option<Failure<E>>,
}

/// An input, and a way to run the actions of its `take` tokens.
pub(super) struct Tokens<'a, I, M> {
    pub language: Language,
    pub input: &'a mut I,
    pub measure: M,
}

impl<E, I: Input<E>, M: FnMut(&mut I, Token, Question) -> End<E>> Source for Tokens<'_, I, M> {
    type Fault = Unmeasured<E>;

    fn next(&mut self, from: usize, stands: Stands<'_>) -> Result<Token, Self::Fault> {
        let mut token = self.input.peek_where(0, from, stands);
        loop {
            let traits = self.language.traits(token.terminal);
            let declines = traits.declines
                && match (self.measure)(self.input, token, Question::Declines) {
                    Ok(end) => end == token.start,
                    Err(_) => traits.must_decline(|| stands(token.terminal)),
                };
            if !declines {
                return Ok(token);
            }
            token = self.input.peek_instead(token, from, stands);
        }
    }

    fn measured(&mut self, token: Token) -> Result<Token, Self::Fault> {
        if !self.language.traits(token.terminal).takes {
            return Ok(token);
        }
        match (self.measure)(self.input, token, Question::End) {
            Ok(end) => Ok(Token { end, ..token }),
            Err(failure) => Err(Unmeasured { token, failure }),
        }
    }

    fn skip(&mut self, token: Token) {
        self.input.skip(token);
    }

    fn settle(&mut self, token: Token) {
        self.input.settle(token);
    }

    fn fits(&mut self, terminal: usize) -> bool {
        self.input.fits(terminal)
    }
}
