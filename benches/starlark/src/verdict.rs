//! What the two parsers say of one text.

use std::ops::Range;

pub enum Verdict<'a> {
    Taken,
    Refused,
    Different(Difference<'a>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Example,
    Peer,
}

/// The first error of the only parser that refuses a text.
pub struct Difference<'a> {
    pub source: &'a str,
    pub refuser: Side,
    pub span: Range<usize>,
    pub message: String,
}

pub fn of(source: &str) -> Verdict<'_> {
    let example = starlark::check(source).into_iter().next();
    let peer = starlark_verdicts::by_peer(source).err();
    let (refuser, span, message) = match (example, peer) {
        (None, None) => return Verdict::Taken,
        (Some(_), Some(_)) => return Verdict::Refused,
        (Some(mistake), None) => (Side::Example, mistake.span, mistake.message),
        (None, Some(error)) => {
            let span = error.span().map(|place| place.span).unwrap_or_default();
            let bytes = span.begin().get() as usize..span.end().get() as usize;
            (Side::Peer, bytes, error.without_diagnostic().to_string())
        }
    };
    Verdict::Different(Difference { source, refuser, span, message })
}
