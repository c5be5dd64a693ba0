//! Parses that end at the first error: of a whole input, and of as much as makes a sentence.

use super::input::Input;
use super::machine::{Empty, Failure, Frame, Options, Registers, Stack, Stop, Token};
use super::machine::{can_stand, take};
use super::tables::{Role, Tables};
use crate::message::{Found, depth_message, syntax_message};
use crate::{ErrorKind, ParseError};
use alloc::vec::Vec;

/// Parses all of `input`.
#[inline(always)]
pub fn whole<V: Empty, F: Frame, E, I: Input<E>>(
    tables: &'static Tables,
    options: Options,
    mut input: I,
    mut registers: Registers<V>,
    mut run: impl FnMut(&mut I, &mut Registers<V>, &mut [F]) -> Stop<E>,
) -> Result<V, ParseError<E>> {
    let mut stack = Stack::new(options.max_depth);
    match stack.run(|frames| run(&mut input, &mut registers, frames)) {
        Stop::Done => Ok(take(&mut registers.operand)),
        stop => Err(error(tables, &mut input, &registers, &mut stack, stop)),
    }
}

/// Parses up to the first token that cannot continue, and gives the end of the token before it.
#[inline]
pub fn prefix<V: Empty, F: Frame, E, I: Input<E>>(
    tables: &'static Tables,
    options: Options,
    mut input: I,
    mut registers: Registers<V>,
    mut run: impl FnMut(&mut I, &mut Registers<V>, &mut [F]) -> Stop<E>,
) -> Result<(V, usize), ParseError<E>> {
    let mut stack = Stack::new(options.max_depth);
    // The reductions that a token caused before it was refused must be the ones that the end of
    // the input would cause. Tables where they can differ heed this flag.
    registers.careful = true;
    loop {
        let (terminal, stop) =
            (tables.end(), stack.run(|frames| run(&mut input, &mut registers, frames)));
        let end = registers.end;
        match stop {
            Stop::Done => return Ok((take(&mut registers.operand), end)),
            Stop::Syntax if can_stand(tables, stack.frames(), registers.shifted, terminal) => {
                registers.hold(Token { terminal, start: end, end });
            }
            stop => return Err(error(tables, &mut input, &registers, &mut stack, stop)),
        }
    }
}

/// The error for which the loop stopped.
#[cold]
#[inline(never)]
pub(crate) fn error<V, F: Frame, E>(
    tables: &Tables,
    input: &mut impl Input<E>,
    registers: &Registers<V>,
    stack: &mut Stack<F>,
    stop: Stop<E>,
) -> ParseError<E> {
    let token = registers.ahead;
    match stop {
        Stop::Failed(Failure(error, span)) => ParseError::user(error, span),
        Stop::Full => {
            let message = depth_message(stack.limit);
            ParseError::new(ErrorKind::TooDeep, token.start..token.end, Vec::new(), message)
        }
        _ => {
            let frames = stack.frames();
            syntax_error(tables, input, token, &mut |terminal| {
                can_stand(tables, frames, registers.shifted, terminal)
            })
        }
    }
}

/// The error for a `token` that stands where only those that pass `could_stand` may.
pub(crate) fn syntax_error<E>(
    tables: &Tables,
    input: &mut impl Input<E>,
    token: Token,
    could_stand: &mut dyn FnMut(usize) -> bool,
) -> ParseError<E> {
    let span = token.start..token.end;
    if let Some(error) = input.lexer_error() {
        return ParseError::user(error, span);
    }
    let (mut names, mut labels) = (Vec::new(), Vec::new());
    for (index, terminal) in tables.terminals.iter().enumerate() {
        if terminal.role != Role::Recovery && could_stand(index) {
            names.push(terminal.name);
            labels.push(terminal.label);
        }
    }
    let terminal = &tables.terminals[token.terminal];
    let label = Found::Label(terminal.label);
    let (kind, found) = match terminal.role {
        Role::End => (ErrorKind::UnexpectedEnd, Some(Found::End)),
        Role::Invalid => (ErrorKind::InvalidToken, input.found(token, true)),
        _ => (ErrorKind::UnexpectedToken, input.found(token, false)),
    };
    ParseError::new(kind, span, names, syntax_message(&labels, found.unwrap_or(label)))
}
