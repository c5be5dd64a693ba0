//! Questions about an input that need no values: what could come next, and which tokens it has.

use super::drive::{error, expected};
use super::input::Input;
use super::language::Language;
use super::machine::{Empty, Frame, Options, Registers, Stack, Stop, Token};
use super::parse::Parse;
use super::tables::{Place, Role, Step};
use crate::{ErrorKind, ParseError};
use alloc::{format, vec::Vec};
use core::ops::Range;

/// After an error, so many frames are searched for a place where the token can stand.
const RESTART_REACH: usize = 32;

/// Where a `take` token ends, if its action gives an end and needs no context for it.
pub type Measure<I> = fn(&mut I, Token) -> Option<usize>;

impl Empty for () {
    const EMPTY: Self = ();
}

struct BareFrame {
    state: usize,
    token: Token,
    visited: bool,
}

impl Empty for BareFrame {
    const EMPTY: Self = Self { state: 0, token: Token::NONE, visited: false };
}

impl Frame for BareFrame {
    fn state(&self) -> usize {
        self.state
    }

    fn set_state(&mut self, state: usize) {
        self.state = state;
    }

    fn token(&self) -> Option<Token> {
        Some(self.token)
    }

    fn set_spans(&mut self, _: usize, token: Token) {
        self.token = token;
    }

    fn visit(&mut self) -> bool {
        core::mem::replace(&mut self.visited, true)
    }
}

trait Run<I, E>: FnMut(&mut I, &mut Registers<()>, &mut [BareFrame]) -> Stop<E> {}
impl<I, E, R: FnMut(&mut I, &mut Registers<()>, &mut [BareFrame]) -> Stop<E>> Run<I, E> for R {}

fn dry<E, I>(
    language: Language,
    max_depth: usize,
    input: I,
    registers: Registers<()>,
    measure: Measure<I>,
) -> Parse<(), BareFrame, I, impl Run<I, E>> {
    let run = move |input: &mut I, request: &mut Registers<()>, _: &mut [BareFrame]| {
        let Some(end) = measure(input, request.ahead) else { return Stop::Syntax };
        request.ahead.end = end;
        Stop::Done
    };
    Parse { language, input, registers, stack: Stack::new(max_depth), run }
}

impl<E, I, R> Parse<(), BareFrame, I, R>
where
    I: Input<E>,
    R: FnMut(&mut I, &mut Registers<()>, &mut [BareFrame]) -> Stop<E>,
{
    /// Makes the steps up to and with `token`.
    fn consume(&mut self, token: Token) -> Result<(), Stop<E>> {
        loop {
            match self.step(token) {
                None => return Err(Stop::Full),
                Some(Step::Error) => return Err(Stop::Syntax),
                Some(step) if step.consumes() => {
                    self.input.discard();
                    return Ok(());
                }
                Some(_) => {}
            }
        }
    }

    /// Goes to the innermost place where `terminal` can stand, or stays if there is none near.
    fn make_room_for(&mut self, terminal: usize) -> bool {
        let here = self.registers.place;
        for depth in (here.depth.saturating_sub(RESTART_REACH)..=here.depth).rev() {
            let frame = self.stack.frames()[..here.depth].get(depth);
            let state = frame.map_or(here.state, Frame::state);
            self.registers.place = Place { depth, state, kind: 0 };
            if self.can_stand(terminal) {
                return true;
            }
        }
        self.registers.place = here;
        false
    }
}

/// The terminals that can come after all of `input`.
pub fn expected_after<E, I: Input<E>>(
    language: Language,
    options: Options,
    input: I,
    registers: Registers<()>,
    measure: Measure<I>,
) -> Result<Vec<&'static str>, ParseError<E>> {
    let mut parse = dry(language, options.max_depth, input, registers, measure);
    loop {
        let token = parse.try_read().map_err(|token| unmeasured(language, token))?;
        if token.terminal == language.end() {
            return Ok(expected(language, parse.stack.frames(), parse.registers.place));
        }
        parse.registers.ahead = token;
        let outcome = if parse.can_stand(token.terminal) {
            let token = parse.measured(token).ok_or_else(|| unmeasured(language, token))?;
            parse.consume(token)
        } else {
            Err(Stop::Syntax)
        };
        if let Err(stop) = outcome {
            let Parse { input, registers, stack, .. } = &mut parse;
            return Err(error(language, input, registers.standstill(), stack, stop));
        }
    }
}

fn unmeasured<E>(language: Language, token: Token) -> ParseError<E> {
    let message = format!("cannot tell where {} ends", language.terminals[token.terminal].label);
    ParseError::new(ErrorKind::InvalidToken, token.span(), Vec::new(), message)
}

/// The name and span of each token of `input`. Text that is no token is named `@error`.
pub fn tokens<E, I: Input<E>>(
    language: Language,
    input: I,
    registers: Registers<()>,
    measure: Measure<I>,
) -> impl Iterator<Item = (&'static str, Range<usize>)> {
    let mut parse = dry::<E, I>(language, usize::MAX, input, registers, measure);
    core::iter::from_fn(move || {
        let token = parse.read();
        let measured = parse.measured(token);
        let name = match (language.role(token.terminal), measured) {
            (Role::End, _) => return None,
            (Role::Invalid, _) | (_, None) => "@error",
            _ => language.terminals[token.terminal].name,
        };
        let token = measured.unwrap_or(token);
        let fits = parse.can_stand(token.terminal) || parse.make_room_for(token.terminal);
        if !fits || parse.consume(token).is_err() {
            parse.input.discard();
            parse.registers.end = token.end;
        }
        Some((name, token.span()))
    })
}
