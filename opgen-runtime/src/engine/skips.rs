//! Finds the skips that have a name or an action.
//!
//! The lexer drops them like any skip, for it may read a text twice or on a guess. They are found
//! by lexing what lies between two tokens again, once both are certain.

use crate::lex::dfa::Overruns;
use crate::token::Token;
use alloc::collections::VecDeque;
use core::ops::Range;

/// The one match at an offset between two tokens: a skip, or a soft token that was passed over.
/// The skips with a name or an action are numbered on from the terminals.
pub type GapLexer = fn(&str, usize, &mut Overruns) -> Token;

/// How far a parse has dealt with the skips of its text.
#[derive(Debug, Default)]
pub struct Skips {
    /// None before this offset is left.
    done: usize,
    /// The tokens after it that the loop does not consume, ascending.
    covered: VecDeque<Range<usize>>,
    overruns: Overruns,
}

impl Skips {
    /// Goes on to `end`, the end of a token that is consumed.
    #[inline]
    pub fn go_to(&mut self, end: usize) {
        self.done = self.done.max(end);
    }

    /// Goes on from `end`, where the action of the match `found` has it end, unless that declines.
    pub(super) fn end_at(&mut self, end: usize, found: Token) {
        self.done = if end > found.start { end } else { self.done };
    }

    /// Notes that there is no skip in `token`, which is passed over or thrown away.
    pub fn cover(&mut self, token: Token) {
        if self.covered.back().is_none_or(|last| last.end <= token.start) && token.start < token.end
        {
            self.covered.push_back(token.span());
        }
    }

    /// Whether nothing but white space is left before `limit`.
    #[inline]
    pub fn is_blank(&self, text: &str, limit: usize) -> bool {
        let gap = text.as_bytes().get(self.done..limit).unwrap_or_default();
        gap.iter().all(u8::is_ascii_whitespace)
    }

    /// The next match that begins before `limit`, and is not covered.
    pub fn next_before(&mut self, text: &str, limit: usize, lexer: GapLexer) -> Option<Token> {
        while let Some(first) = self.covered.front().filter(|first| first.start <= self.done) {
            self.go_to(first.end);
            self.covered.pop_front();
        }
        let limit = self.covered.front().map_or(limit, |first| limit.min(first.start));
        (self.done < limit).then(|| {
            let found = lexer(text, self.done, &mut self.overruns);
            self.done = found.end.min(limit);
            found
        })
    }
}
