//! Parses that end at the first error: of a whole input, and of as much as makes a sentence.

use super::input::Input;
use super::language::{Hints, Language};
use super::machine::{Empty, Failure, Frame, Options, Registers, Stack, Standstill, Stop, Token};
use super::machine::{can_stand, take};
use super::tables::{Place, Role, Step, reduced};
use crate::expectation::{Automaton, Expectation, unclosed};
use crate::message::{Found, depth_message};
use crate::{ErrorKind, ParseError};
use alloc::vec::Vec;

/// Parses all of `input`.
#[inline(always)]
pub fn whole<V: Empty, F: Frame, E, I: Input<E>>(
    language: impl Into<Language>,
    options: Options,
    mut input: I,
    mut registers: Registers<V>,
    mut run: impl FnMut(&mut I, &mut Registers<V>, &mut [F]) -> Stop<E>,
) -> Result<V, ParseError<E>> {
    let mut stack = Stack::new(options.max_depth);
    match stack.run(|frames| run(&mut input, &mut registers, frames)) {
        Stop::Done => {
            stack.release();
            Ok(take(&mut registers.operand))
        }
        stop => Err(error(language.into(), &mut input, registers.standstill(), &mut stack, stop)),
    }
}

/// Parses up to the first token that cannot continue, and gives the end of the token before it.
#[inline]
pub fn prefix<V: Empty, F: Frame, E, I: Input<E>>(
    language: impl Into<Language>,
    options: Options,
    mut input: I,
    mut registers: Registers<V>,
    mut run: impl FnMut(&mut I, &mut Registers<V>, &mut [F]) -> Stop<E>,
) -> Result<(V, usize), ParseError<E>> {
    let language = language.into();
    let terminal = language.end();
    let mut stack = Stack::new(options.max_depth);
    // The reductions that a token caused before it was refused must be the ones that the end of
    // the input would cause. Tables where they can differ heed this flag.
    registers.careful = true;
    loop {
        let stop = stack.run(|frames| run(&mut input, &mut registers, frames));
        let end = registers.end;
        // A `take` token whose length turns out to be impossible has used up the operand before it.
        let begun = input.is_text() && registers.ahead.start < end;
        match stop {
            Stop::Done => return Ok((take(&mut registers.operand), end)),
            Stop::Syntax
                if !begun && can_stand(&language, stack.frames(), registers.shifted, terminal) =>
            {
                registers.hold(Token { terminal, start: end, end });
            }
            stop => {
                return Err(error(language, &mut input, registers.standstill(), &mut stack, stop));
            }
        }
    }
}

/// The error for which the loop stopped.
#[cold]
#[inline(never)]
pub(crate) fn error<F: Frame, E>(
    language: Language,
    input: &mut impl Input<E>,
    Standstill { ahead: token, shifted: at }: Standstill,
    stack: &mut Stack<F>,
    stop: Stop<E>,
) -> ParseError<E> {
    match stop {
        Stop::Failed(Failure(error, span)) => ParseError::user(error, span),
        Stop::Full => ParseError::new(
            ErrorKind::TooDeep,
            token.span(),
            Vec::new(),
            depth_message(stack.limit),
        ),
        _ => {
            let frames = &*stack.frames();
            let state = |depth: usize| frames[..at.depth].get(depth).map_or(at.state, F::state);
            let bracket = unclosed(&language, token.terminal, at.depth, &state);
            let bracket = bracket.and_then(|frame| frames[frame].token());
            let settle = &mut |terminal| settled(language, frames, at, terminal);
            syntax_error(language, input, token, bracket, settle)
        }
    }
}

/// Where the parse stands once `terminal` has caused its reductions.
fn settled<F: Frame>(language: Language, frames: &[F], at: Place, terminal: usize) -> Place {
    reduced(at, |state, kind| language.step(state, kind, terminal), |depth| frames[depth].state())
}

/// The names of the terminals that can stand at `at`.
pub(crate) fn expected<F: Frame>(language: Language, frames: &[F], at: Place) -> Vec<&'static str> {
    let settle = &mut |terminal| settled(language, frames, at, terminal);
    names(language, &Expectation::new(&language, settle))
}

fn names(language: Language, expectation: &Expectation) -> Vec<&'static str> {
    expectation.names(|terminal| language.terminals[terminal].name)
}

/// The error for a `token` that cannot stand. `settle` makes the reductions for a terminal, and
/// `bracket` is one that `token` shows to be unclosed.
pub(crate) fn syntax_error<E>(
    language: Language,
    input: &mut impl Input<E>,
    token: Token,
    bracket: Option<Token>,
    settle: &mut dyn FnMut(usize) -> Place,
) -> ParseError<E> {
    if let Some(error) = input.lexer_error() {
        return ParseError::user(error, token.span());
    }
    let terminal = &language.terminals[token.terminal];
    let (kind, found) = match terminal.role {
        Role::End => (ErrorKind::UnexpectedEnd, Some(Found::End)),
        Role::Invalid => (ErrorKind::InvalidToken, input.found(token, true)),
        _ => (ErrorKind::UnexpectedToken, input.found(token, false)),
    };
    let found = found.unwrap_or(Found::Label(terminal.label));
    let expectation = Expectation::new(&language, settle);
    let message = expectation.message(token.terminal, settle(token.terminal), found);
    ParseError::new(kind, token.span(), names(language, &expectation), message)
        .with_unclosed(bracket.map(Token::span))
}

impl Automaton for Language {
    fn terminal_count(&self) -> usize {
        self.terminals.len()
    }

    fn label(&self, terminal: usize) -> &str {
        self.terminals[terminal].label
    }

    fn role_of(&self, terminal: usize) -> Role {
        self.role(terminal)
    }

    fn step_at(&self, at: Place, terminal: usize) -> Step {
        self.step(at.state, at.kind, terminal)
    }

    fn top_terminal(&self, state: usize) -> Option<usize> {
        self.entered_by.get(state).map(|&terminal| terminal.into())
    }

    fn hints(&self) -> &Hints<'_> {
        self.hints
    }
}
