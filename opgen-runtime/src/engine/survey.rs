//! Questions about an input that need no values: what could come next, and which tokens it has.

use super::drive::too_deep;
use super::input::Input;
use super::registers::{Options, Registers};
use super::report::{Reporter, unmeasured};
use super::source::{End, Question, Tokens, Unmeasured};
use super::values::Empty;
use crate::error::ParseError;
use crate::parser::inquest::Origin;
use crate::parser::language::{Automaton, Elsewhere, Language};
use crate::parser::read::Source;
use crate::parser::stack::States;
use crate::parser::tables::{Place, Role};
use crate::parser::{Parser, Refusal};
use crate::token::Token;
use alloc::vec::Vec;
use core::ops::Range;

/// After an error, so many frames are searched for a place where the token can stand.
const RESTART_REACH: usize = 32;

/// Where a `take` token ends, if its action gives an end and needs no context for it. One that
/// declines ends where it starts.
pub type Measure<I> = fn(&mut I, Token) -> Option<usize>;

impl Empty for () {
    const EMPTY: Self = ();
}

fn source<E, I>(
    language: Language,
    input: &mut I,
    mut measure: impl FnMut(&mut I, Token) -> Option<usize>,
) -> Tokens<'_, I, impl FnMut(&mut I, Token, Question) -> End<E>> {
    let measure = move |input: &mut I, token: Token, question| {
        let is_answer = |&end: &usize| end > token.start || question == Question::Declines;
        measure(input, token).filter(is_answer).ok_or(None)
    };
    Tokens { language, input, measure }
}

/// The terminals that can come after all of `input`.
pub fn expected_after<E, I: Input<E>>(
    language: impl Into<Language>,
    options: Options,
    mut input: I,
    Registers { place, mut end, .. }: Registers<()>,
    measure: Measure<I>,
) -> Result<Vec<&'static str>, ParseError<E>> {
    let language = language.into();
    let mut parser = Parser::new(language, place, options.max_depth);
    let source = &mut source(language, &mut input, measure);
    let origin = Some(Origin { place, offset: end, horizon: usize::MAX });
    let unmeasured = |Unmeasured { token, .. }| unmeasured(language, token);
    loop {
        let token = parser.read(source, end).map_err(unmeasured)?;
        let found = source.input.lines().map_or(token, |lines| lines.as_found(token));
        if language.role(found.terminal) == Role::End {
            return Ok(expected_here(&mut parser, end >= token.start));
        }
        let stands = parser.can_stand(token.terminal);
        let whole = if stands { source.measured(token).map_err(unmeasured)? } else { token };
        let shifted = parser.place;
        match parser.consume(whole, |_, _| {}) {
            Ok(_) => source.input.discard(),
            Err(Refusal::Full) => return Err(too_deep(options.max_depth, token)),
            Err(Refusal::Syntax) => {
                parser.place = shifted;
                let bracket = parser.unclosed(token.terminal);
                let mut reporter = Reporter::default();
                return Err(reporter.syntax_error(
                    &mut parser,
                    source.input,
                    (end, token),
                    bracket,
                    origin,
                ));
            }
        }
        end = whole.end;
    }
}

/// The terminals that can come next. `is_adjacent` tells that nothing is skipped before that.
pub(super) fn expected_here(
    parser: &mut Parser<Language, impl States>,
    is_adjacent: bool,
) -> Vec<&'static str> {
    let language = parser.automaton;
    let name = |terminal: usize| language.terminals[terminal].name;
    let mut names = parser.expectation().names(name);
    for terminal in
        (0..language.end()).filter(|&own| !is_adjacent && language.traits(own).immediate)
    {
        names.retain(|&other| other != name(terminal));
    }
    names
}

/// The name and span of each token of `input`. Text that is no token is named `@error`.
pub fn tokens<E, I: Input<E>>(
    language: impl Into<Language>,
    input: I,
    registers: Registers<()>,
    measure: Measure<I>,
) -> impl Iterator<Item = (&'static str, Range<usize>)> {
    let mut next = lister::<E, I>(language.into(), input, registers, measure);
    core::iter::from_fn(move || next(&mut |_| {}))
}

/// Is told of each `take` token that may be passed over, with the end that its action gives.
type Observer<'a> = &'a mut dyn FnMut(Token);

/// Gives the next of the [`tokens`] at each call.
pub(super) fn lister<E, I: Input<E>>(
    language: Language,
    mut input: I,
    Registers { place, mut end, .. }: Registers<()>,
    measure: Measure<I>,
) -> impl FnMut(Observer<'_>) -> Option<(&'static str, Range<usize>)> {
    let mut parser = Parser::new(language, place, usize::MAX);
    move |observer| {
        let measure = |input: &mut I, token: Token| {
            let end = measure(input, token)?;
            if language.traits(token.terminal).elsewhere == Elsewhere::Skipped {
                observer(Token { end, ..token });
            }
            Some(end)
        };
        let source = &mut source::<E, I>(language, &mut input, measure);
        let token = parser.read(source, end).unwrap_or_else(|Unmeasured { token, .. }| Token {
            terminal: language.invalid(),
            ..token
        });
        let measured = source.measured(token).ok();
        let name = match (language.role(token.terminal), measured) {
            (Role::End, _) => return None,
            (Role::Invalid, _) | (_, None) => "@error",
            _ => language.terminals[token.terminal].name,
        };
        let token = measured.unwrap_or(token);
        if parser.can_stand(token.terminal) || make_room_for(&mut parser, token.terminal) {
            // The token is listed whether or not the parse takes it.
            _ = parser.consume(token, |_, _| {});
        }
        source.input.discard();
        end = token.end;
        Some((name, token.span()))
    }
}

/// Goes to the innermost place where `terminal` can stand, or stays if there is none near.
fn make_room_for(parser: &mut Parser<Language>, terminal: usize) -> bool {
    let here = parser.place;
    for depth in (here.depth.saturating_sub(RESTART_REACH)..=here.depth).rev() {
        parser.place = Place { depth, state: parser.state(depth), kind: 0 };
        if parser.can_stand(terminal) {
            return true;
        }
    }
    parser.place = here;
    false
}
