//! A parse in progress, with the two ways to take it further: by the generated loop, or *dry*.
//!
//! A dry parse follows the table on the states alone. It runs no action and makes no value, but
//! reads soft terminals just as the loop does.

use super::input::Input;
use super::language::{Elsewhere, Language};
use super::machine::{Empty, Frame, Registers, Stack, Stop, Token, take};
use super::tables::{Place, Step};
use crate::steps;

pub(super) struct Parse<V, F, I, R> {
    pub language: Language,
    pub input: I,
    pub registers: Registers<V>,
    pub stack: Stack<F>,
    /// The generated loop.
    pub run: R,
}

impl<V, F, E, I, R> Parse<V, F, I, R>
where
    V: Empty,
    F: Frame,
    I: Input<E>,
    R: FnMut(&mut I, &mut Registers<V>, &mut [F]) -> Stop<E>,
{
    pub fn run(&mut self) -> Stop<E> {
        let Registers { held, ahead, end, .. } = self.registers;
        let stop =
            self.stack.run(|frames| (self.run)(&mut self.input, &mut self.registers, frames));
        let read_from = if held { ahead.end } else { end };
        steps::count(1 + self.registers.ahead.end.saturating_sub(read_from));
        if let Some(token) = self.registers.passed.take() {
            self.input.skip(token);
        }
        if let Some(token) = self.registers.softened.take() {
            self.input.settle(token);
        }
        stop
    }

    pub fn can_stand(&mut self, terminal: usize) -> bool {
        let Registers { verdicts, place, .. } = &mut self.registers;
        let column = |state, kind| self.language.step(state, kind, terminal);
        verdicts.stands(self.stack.frames(), *place, terminal, column)
    }

    /// The next token, as the loop would read it.
    pub fn read(&mut self) -> Token {
        self.try_read().unwrap_or_else(|unmeasured| {
            let token = Token { terminal: self.language.invalid(), ..unmeasured };
            self.input.settle(token);
            token
        })
    }

    /// Like [`read`](Self::read). The error is a soft `take` token that cannot stand, and whose
    /// action gives no end.
    pub fn try_read(&mut self) -> Result<Token, Token> {
        let mut from = self.registers.end;
        self.registers.shifted = self.registers.place;
        loop {
            let Registers { verdicts, place, .. } = &mut self.registers;
            let token = self.input.peek_where(0, from, &mut |terminal| {
                let column = |state, kind| self.language.step(state, kind, terminal);
                verdicts.stands(self.stack.frames(), *place, terminal, column)
            });
            match self.language.traits(token.terminal).elsewhere {
                Elsewhere::Skipped if !self.can_stand(token.terminal) => {
                    let token = self.measured(token).ok_or(token)?;
                    self.input.skip(token);
                    from = token.end;
                }
                Elsewhere::Terminal(fallback)
                    if !self.can_stand(token.terminal) && self.input.fits(fallback.into()) =>
                {
                    return self.softened(token, fallback.into()).ok_or(token);
                }
                _ => return Ok(token),
            }
        }
    }

    /// `token` as `terminal`. It keeps its own length, unless the action of `terminal` gives one.
    fn softened(&mut self, token: Token, terminal: usize) -> Option<Token> {
        if !self.language.traits(token.terminal).takes || self.language.traits(terminal).takes {
            return Some(Token { terminal, ..token });
        }
        let token = Token { terminal, ..self.measured(token)? };
        self.input.settle(token);
        Some(token)
    }

    /// `token` with its true end, which for a `take` token only its action knows. `None` if the
    /// action gives none.
    pub fn measured(&mut self, token: Token) -> Option<Token> {
        if !self.language.traits(token.terminal).takes {
            return Some(token);
        }
        let mut request = Registers::new(0, token.start);
        request.ahead = token;
        request.measuring = true;
        matches!((self.run)(&mut self.input, &mut request, &mut []), Stop::Done)
            .then_some(request.ahead)
    }

    /// Like [`measured`](Self::measured), for a token whose turn has not come. Where its action
    /// cannot tell or must wait, the match of its pattern serves as a guess.
    pub fn foreseen(&mut self, token: Token) -> Token {
        if self.language.traits(token.terminal).waits {
            return token;
        }
        self.measured(token).unwrap_or(token)
    }

    /// Makes one dry step on `token`, and tells which. `None` if there is no room for its frame.
    /// The caller takes a consumed token out of the input.
    pub fn step(&mut self, token: Token) -> Option<Step> {
        let Place { state, kind, .. } = self.registers.place;
        let step = self.language.step(state, kind, token.terminal);
        steps::count(1);
        match step {
            Step::Error | Step::Accept => return Some(step),
            Step::Shift(target) | Step::Gap(target) => self.push(token, target)?,
            Step::Reduce(pops, kind) | Step::Complete(pops, kind) => self.pop(token, pops, kind),
        }
        self.registers.operand = V::EMPTY;
        if step.consumes() {
            self.registers.end = token.end;
            self.registers.last = token;
        }
        Some(step)
    }

    fn push(&mut self, token: Token, target: usize) -> Option<()> {
        let Place { depth, state, kind } = self.registers.place;
        if depth == self.stack.frames().len() && !self.stack.grow() {
            return None;
        }
        let frame = &mut self.stack.frames()[depth];
        *frame = F::EMPTY;
        frame.set_state(state);
        frame.set_spans(if kind == 0 { token.start } else { self.registers.start }, token);
        self.registers.place = Place { depth: depth + 1, state: target, kind: 0 };
        Some(())
    }

    fn pop(&mut self, token: Token, pops: usize, kind: usize) {
        let Registers { place, start, .. } = &mut self.registers;
        if place.kind == 0 {
            *start = token.start;
        }
        let handle = place.depth - pops..place.depth;
        for frame in self.stack.frames()[handle].iter_mut().rev() {
            // As after a reduction by the loop, the frame keeps all but its values.
            let old = take(frame);
            frame.set_state(old.state());
            frame.set_spans(old.start(), old.token().unwrap_or_default());
            *start = old.start();
            place.state = old.state();
        }
        place.depth -= pops;
        place.kind = kind;
    }
}
