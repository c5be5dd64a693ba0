//! The benchmarks' languages, written with other tools, each in the form that its manual teaches.

pub mod expr;
pub mod formula;
pub mod json;
pub mod lua_tokens;

use logos::Logos;

/// The tokens of logos as LALRPOP wants them.
fn located<'a, T: Logos<'a, Source = str, Error = (), Extras = ()>>(
    text: &'a str,
) -> impl Iterator<Item = Result<(usize, T, usize), ()>> {
    T::lexer(text).spanned().map(|(token, span)| token.map(|token| (span.start, token, span.end)))
}

/// A sum that depends on the span of every token.
#[inline]
pub fn mix(sum: usize, span: std::ops::Range<usize>) -> usize {
    sum.wrapping_add(span.start ^ (span.end << 1))
}

/// The [`mix`] of all tokens.
fn token_sum<'a, T: Logos<'a, Source = str, Extras = ()>>(text: &'a str) -> usize {
    T::lexer(text).spanned().fold(0, |sum, (token, span)| {
        std::hint::black_box(token.as_ref().ok().map(std::mem::discriminant));
        mix(sum, span)
    })
}
