//! Reading a token: where the parser decides what a soft one counts as.

use super::Parser;
use super::language::{Automaton, Elsewhere};
use super::stack::States;
use crate::token::{Stands, Token};

/// Tokens as a lexer gives them.
pub trait Source {
    /// Why there is no token, or no end to one.
    type Fault;
    /// The token at or after `from`, where those of `soft X;` count that pass `stands`.
    fn next(&mut self, from: usize, stands: Stands<'_>) -> Result<Token, Self::Fault>;
    /// The next token with its true end, which for a `take` token only its action knows.
    fn measured(&mut self, token: Token) -> Result<Token, Self::Fault> {
        Ok(token)
    }
    /// Passes the next token, which the parser has consumed as `token`.
    fn take(&mut self, _token: Token) {}
    /// Passes over the next token, which is a soft one that cannot stand.
    fn skip(&mut self, _token: Token) {}
    /// Makes `token` the next one for good, because the `take` action that decided so has run.
    fn settle(&mut self, _token: Token) {}
    /// Whether the next token can count as `terminal`, which it falls back on.
    fn fits(&mut self, _terminal: usize) -> bool {
        true
    }
}

impl<A: Automaton + Copy, S: States> Parser<A, S> {
    /// The token at or after `from`, as the generated loop would read it here.
    pub fn read<T: Source + ?Sized>(
        &mut self,
        source: &mut T,
        from: usize,
    ) -> Result<Token, T::Fault> {
        let token = read(self.automaton, source, from, &mut |terminal| self.can_stand(terminal))?;
        Ok(self.marked(token))
    }
}

/// The token at or after `from`, where `stands` tells which terminals can stand.
#[inline]
pub(crate) fn read<T: Source + ?Sized>(
    automaton: impl Automaton,
    source: &mut T,
    mut from: usize,
    stands: Stands<'_>,
) -> Result<Token, T::Fault> {
    loop {
        let token = source.next(from, stands)?;
        let traits = automaton.traits(token.terminal);
        match traits.elsewhere {
            Elsewhere::Skipped if !stands(token.terminal) => {
                let token = source.measured(token)?;
                source.skip(token);
                from = token.end;
            }
            Elsewhere::Terminal(fallback)
                if !stands(token.terminal) && source.fits(fallback.into()) =>
            {
                let terminal = fallback.into();
                // It keeps its own length, unless the action of its fallback gives one.
                if !traits.takes || automaton.traits(terminal).takes {
                    return Ok(Token { terminal, ..token });
                }
                let token = Token { terminal, ..source.measured(token)? };
                source.settle(token);
                return Ok(token);
            }
            _ => return Ok(token),
        }
    }
}
