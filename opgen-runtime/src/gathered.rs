//! The parts of an alternative with many optionals, on their way to its action.
//!
//! Such an alternative is reduced in several steps, from its end. Each step puts its parts here,
//! and the last makes the value.

use alloc::boxed::Box;
use core::ops::Range;

/// A place for each part that the alternative can have.
#[derive(Debug)]
pub struct Gathered<V>(Box<[Option<Part<V>>]>);

#[derive(Debug)]
struct Part<V> {
    value: Option<V>,
    span: Range<usize>,
}

impl<V> Gathered<V> {
    /// None of so many parts.
    pub fn new(parts: usize) -> Self {
        Self((0..parts).map(|_| None).collect())
    }

    /// With one more part.
    #[inline]
    pub fn with(mut self, part: usize, value: Option<V>, span: Range<usize>) -> Self {
        self.0[part] = Some(Part { value, span });
        self
    }

    /// Whether one of these parts is there.
    #[inline]
    pub fn has(&self, parts: Range<usize>) -> bool {
        self.0[parts].iter().any(Option::is_some)
    }

    /// Moves the value of a part out.
    #[inline]
    pub fn take(&mut self, part: usize) -> Option<V> {
        self.0[part].as_mut()?.value.take()
    }

    /// Where these parts begin. If none is there, that is where the next does, or else `end`.
    pub fn start(&self, parts: Range<usize>, end: usize) -> usize {
        self.0[parts.start..].iter().flatten().next().map_or(end, |first| first.span.start)
    }

    /// Where these parts end. If none is there, that is where they [begin](Self::start).
    pub fn end(&self, parts: Range<usize>, end: usize) -> usize {
        let last = self.0[parts.clone()].iter().flatten().next_back();
        last.map_or_else(|| self.start(parts, end), |last| last.span.end)
    }
}

/// A value that is made whenever the branch which takes it is matched.
#[inline]
pub fn made<T>(value: Option<T>) -> T {
    value.expect("the generated parser's parts do not match its alternative")
}
