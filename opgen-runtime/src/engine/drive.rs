//! Parses that end at the first error: of a whole input, and of as much as makes a sentence.

use super::frames::{Frame, Stack, can_stand};
use super::input::Input;
use super::registers::{Failure, Options, Registers, Standstill, Stop};
use super::report::Reporter;
use super::snapshot;
use super::values::{Empty, take};
use super::verdicts::Verdicts;
use crate::error::{ErrorKind, ParseError};
use crate::message::depth_message;
use crate::parser::language::Language;
use crate::token::Token;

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
    let origin = registers.origin();
    match stack.run(|frames| run(&mut input, &mut registers, frames)) {
        Stop::Done => {
            stack.release();
            Ok(take(&mut registers.operand))
        }
        stop => {
            Err(error(language.into(), &mut input, registers.standstill(origin), &mut stack, stop))
        }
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
    let origin = registers.origin();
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
                return Err(error(
                    language,
                    &mut input,
                    registers.standstill(origin),
                    &mut stack,
                    stop,
                ));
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
    standstill: Standstill,
    stack: &mut Stack<F>,
    stop: Stop<E>,
) -> ParseError<E> {
    let Standstill { ahead: token, end, shifted: at, origin } = standstill;
    match stop {
        Stop::Failed(Failure(error, span)) => ParseError::user(error, span),
        Stop::Full => too_deep(stack.limit, token),
        _ => {
            let verdicts = &mut Verdicts::new();
            let parser = &mut stack.parser(language, at, verdicts);
            let bracket = parser.unclosed(token.terminal);
            if input.lines().is_some() {
                return Reporter::default().syntax_error(
                    parser,
                    input,
                    (end, token),
                    bracket,
                    Some(origin),
                );
            }
            if let Some(error) = input.lexer_error() {
                return ParseError::user(error, token.span());
            }
            let states = stack.frames()[..at.depth].iter().map(F::state).collect();
            snapshot::error(language, standstill, states, input.text())
                .with_unclosed(bracket.map(Token::span))
        }
    }
}

pub(crate) fn too_deep<E>(limit: usize, token: Token) -> ParseError<E> {
    ParseError::new(ErrorKind::TooDeep, token.span(), depth_message(limit))
}
