//! A parse in progress, with the two ways to take it further: by the generated loop, or *dry*.
//!
//! In a dry step the parser on the tables works on the loop's own frames, so that the loop can go
//! on from there.

use crate::engine::frames::{Frame, Stack};
use crate::engine::input::Input;
use crate::engine::registers::{Registers, Stop};
use crate::engine::source::{End, Question, Tokens, Unmeasured};
use crate::engine::values::{Empty, take};
use crate::engine::verdicts::Measured;
use crate::parser::Refusal;
use crate::parser::language::{Automaton, Language};
use crate::parser::read::Source;
use crate::parser::tables::{Place, Role, Step};
use crate::steps;
use crate::token::{Stands, Token};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// The generated loop, with the types that it works on.
pub(super) trait Loop {
    type Value: Empty;
    type Frame: Frame;
    type Error;
    type Input: Input<Self::Error>;

    fn call(
        &mut self,
        input: &mut Self::Input,
        registers: &mut Registers<Self::Value>,
        frames: &mut [Self::Frame],
    ) -> Stop<Self::Error>;

    /// Where a `take` token ends. Only the loop has the contexts for its action.
    fn measure(
        &mut self,
        input: &mut Self::Input,
        token: Token,
        question: Question,
    ) -> End<Self::Error> {
        let mut request = Registers::new(0, token.start);
        request.ahead = token;
        request.measuring = true;
        request.careful = question == Question::Declines;
        match self.call(input, &mut request, &mut []) {
            Stop::Done => Ok(request.ahead.end),
            Stop::Failed(failure) => Err(Some(failure)),
            _ => Err(None),
        }
    }
}

/// The loop as generated code passes it.
pub(super) struct Closure<R, Types>(pub R, pub PhantomData<Types>);

impl<V: Empty, F: Frame, E, I: Input<E>, R> Loop for Closure<R, (V, F, E, I)>
where
    R: FnMut(&mut I, &mut Registers<V>, &mut [F]) -> Stop<E>,
{
    type Value = V;
    type Frame = F;
    type Error = E;
    type Input = I;

    fn call(&mut self, input: &mut I, registers: &mut Registers<V>, frames: &mut [F]) -> Stop<E> {
        self.0(input, registers, frames)
    }
}

pub(super) struct Parse<L: Loop> {
    pub language: Language,
    pub input: L::Input,
    pub registers: Registers<L::Value>,
    pub stack: Stack<L::Frame>,
    pub run: L,
}

impl<L: Loop> Parse<L> {
    pub fn run(&mut self) -> Stop<L::Error> {
        let Registers { held, ahead, end, .. } = self.registers;
        let stop =
            self.stack.run(|frames| self.run.call(&mut self.input, &mut self.registers, frames));
        let read_from = if held { ahead.end } else { end };
        steps::count(1 + self.registers.ahead.end.saturating_sub(read_from));
        let Measured { passed, softened } = self.registers.verdicts.take_measured();
        if let Some(token) = passed {
            self.input.skip(token);
        }
        if let Some(token) = softened {
            self.input.settle(token);
        }
        stop
    }

    /// The next token, as the loop would read it.
    pub fn read(&mut self) -> Result<Token, Unmeasured<L::Error>> {
        let Self { language, input, registers, stack, run } = self;
        registers.shifted = registers.place;
        let has_skips = registers.verdicts.has_skips();
        let mut taken = Vec::new();
        let measure = |input: &mut L::Input, token, question| {
            let end = run.measure(input, token, question)?;
            taken
                .extend((has_skips && question == Question::End).then_some(Token { end, ..token }));
            Ok(end)
        };
        let mut tokens = Tokens { language: *language, input, measure };
        let mut parser = stack.parser(*language, registers.place, &mut registers.verdicts);
        let token = parser.read(&mut tokens, registers.end);
        taken.into_iter().for_each(|token| registers.verdicts.cover(token));
        token
    }

    /// Like [`Input::peek_where`], without the tokens that decline. One whose action must wait for
    /// its turn is guessed not to.
    pub fn peek_where(&mut self, count: usize, after: usize, stands: Stands<'_>) -> Token {
        let mut token = self.input.peek_where(count, after, stands);
        loop {
            let traits = self.language.traits(token.terminal);
            let can_ask = traits.declines && (count == 0 || !traits.waits);
            let end = can_ask.then(|| self.run.measure(&mut self.input, token, Question::Declines));
            if end.and_then(Result::ok) != Some(token.start) {
                return token;
            }
            token = self.input.peek_instead(token, after, stands);
        }
    }

    /// Runs the actions of the skips that have been read past, when the parse is given up.
    pub fn finish_skips(&mut self) {
        if self.registers.verdicts.has_skips() {
            self.registers.ahead = self.input.peek(0, self.registers.end);
            self.registers.finishing = true;
            self.run.call(&mut self.input, &mut self.registers, &mut []);
        }
    }

    /// `token` with its true end, which for a `take` token only its action knows.
    pub fn measured(&mut self, token: Token) -> Result<Token, Unmeasured<L::Error>> {
        let Self { language, input, run, .. } = self;
        let measure = |input: &mut L::Input, token, question| run.measure(input, token, question);
        Tokens { language: *language, input, measure }.measured(token)
    }

    /// Like [`measured`](Self::measured), for a token whose turn has not come. Where its action
    /// cannot tell or must wait, the match of its pattern serves as a guess.
    pub fn foreseen(&mut self, token: Token) -> Token {
        if self.language.traits(token.terminal).waits {
            return token;
        }
        self.measured(token).unwrap_or(token)
    }

    /// Makes one dry step on `token`, and tells which. The caller takes a consumed token out of the
    /// input.
    pub fn step(&mut self, token: Token) -> Result<Step, Refusal> {
        let before = self.registers.place;
        let mut parser = self.stack.parser(self.language, before, &mut self.registers.verdicts);
        let step = parser.step(token)?;
        self.registers.place = parser.place;
        if step != Step::Accept {
            self.keep_spans(before, token);
        }
        if step.consumes() {
            self.registers.end = token.end;
            self.registers.last = token;
            if self.language.role(token.terminal) != Role::Recovery {
                self.registers.verdicts.cover(token);
            }
        }
        Ok(step)
    }

    /// Leaves the spans as the loop would after its step from `before`, and drops the values.
    fn keep_spans(&mut self, before: Place, token: Token) {
        let Registers { place, start, operand, .. } = &mut self.registers;
        *operand = Empty::EMPTY;
        let first = if before.kind == 0 { token.start } else { *start };
        if place.depth > before.depth {
            return self.stack.frames()[before.depth].set_spans(first, token);
        }
        *start = first;
        for frame in self.stack.frames()[place.depth..before.depth].iter_mut().rev() {
            let old = take(frame);
            frame.set_state(old.state());
            frame.set_spans(old.start(), old.token().unwrap_or_default());
            *start = old.start();
        }
    }
}
