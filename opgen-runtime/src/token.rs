//! Tokens, as lexers and parsers pass them.

use core::ops::Range;

/// A terminal and the bytes that it covers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Token {
    /// Its column in the table.
    pub terminal: usize,
    /// Its first byte.
    pub start: usize,
    /// The byte after its last.
    pub end: usize,
}

impl Token {
    /// What stands in a place that has seen no token yet.
    pub const NONE: Self = Self { terminal: usize::MAX, start: 0, end: 0 };

    /// The bytes that it covers.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Tells whether a terminal can stand where a token is being read.
pub type Stands<'a> = &'a mut dyn FnMut(usize) -> bool;
