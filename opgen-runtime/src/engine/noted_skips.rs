//! Puts skips among the tokens of a text, and the failures of their actions among its errors.

use super::input::Input;
use super::registers::{Failure, Registers};
use super::skips::{GapLexer, Skips};
use super::survey::{Measure, lister};
use crate::error::{ParseError, Recovered};
use crate::parser::language::Language;
use crate::token::Token;
use alloc::vec::Vec;
use core::{convert::Infallible, ops::Range};

/// The [tokens](super::survey::tokens) of `text`, which `input` reads, with the skips between them.
/// `names` has one for each skip from the number `first` on.
pub fn with_skips<I: Input<Infallible>>(
    language: Language,
    (text, input): (&str, I),
    registers: Registers<()>,
    measure: Measure<I>,
    (first, names): (usize, &'static [Option<&'static str>]),
    lexer: GapLexer,
) -> impl Iterator<Item = (&'static str, Range<usize>)> {
    let offset = registers.end;
    let mut next = lister(language, input, registers, measure);
    let next = move |skips: &mut Skips| next(&mut |token| skips.cover(token));
    among(text, offset, next, |_| None, (first, names), lexer)
}

/// What `next` gives, with the skips of `text` from `offset` on between them. `end_of` tells where a
/// `take` token ends that was passed over at a match, unless `next` has covered it.
pub(super) fn among(
    text: &str,
    offset: usize,
    mut next: impl FnMut(&mut Skips) -> Option<(&'static str, Range<usize>)>,
    mut end_of: impl FnMut(Token) -> Option<usize>,
    (first, names): (usize, &'static [Option<&'static str>]),
    lexer: GapLexer,
) -> impl Iterator<Item = (&'static str, Range<usize>)> {
    let mut skips = Skips::default();
    skips.go_to(offset);
    let mut ahead = None;
    core::iter::from_fn(move || {
        let token = ahead.get_or_insert_with(|| next(&mut skips));
        let limit = token.as_ref().map_or(text.len(), |token| token.1.start);
        while let Some(found) = skips.next_before(text, limit, lexer) {
            if let Some(end) = end_of(found) {
                skips.end_at(end.min(limit), found);
            } else if let Some(name) = found.terminal.checked_sub(first).and_then(|at| names[at]) {
                return Some((name, found.span()));
            }
        }
        ahead.take()?.inspect(|token| skips.go_to(token.1.end))
    })
}

/// The failures of the actions of skips, in a parse that goes on after them.
pub type SkipFailures<E> = Option<Vec<Failure<E>>>;

/// `recovered` with `failures` among its errors, in the order of the text.
pub fn with_failures<V, E>(
    recovered: Recovered<V, E>,
    failures: SkipFailures<E>,
) -> Recovered<V, E> {
    let mut others = recovered.errors.into_iter().peekable();
    let mut errors = Vec::new();
    for Failure(error, span) in failures.into_iter().flatten() {
        errors.extend(core::iter::from_fn(|| {
            others.next_if(|other| other.span().start <= span.start)
        }));
        errors.push(ParseError::user(error, span));
    }
    errors.extend(others);
    Recovered { value: recovered.value, errors }
}
