//! Finds the closer that balances an opener.
//!
//! A lexer goes on behind that closer, or at the end of the input if there is none, so it scans the
//! text once. But recovery may look ahead at a soft token that the parser then does not read. So a
//! scan that begins inside an earlier one remembers where each opener on its way is closed.

use super::overruns::{Closings, Overruns};
use crate::steps;
use alloc::vec;

/// `nested "/*" "*/"`
#[derive(Clone, Copy, Debug)]
pub struct Nested<'a> {
    /// Tells it from the others of its lexer.
    pub pattern: usize,
    /// Not empty.
    pub opener: &'a str,
    /// Not empty, and not the opener.
    pub closer: &'a str,
}

enum Bracket {
    Opener,
    Closer,
}

impl Nested<'_> {
    /// The end of the closer for the opener at `start`, if it has one.
    #[inline]
    pub fn end(self, text: &str, start: usize, overruns: &mut Overruns) -> Option<usize> {
        let end = match overruns.rereads(start) {
            true => self.remembered_end(text.as_bytes(), start, overruns.closings()),
            false => self.counted_end(text.as_bytes(), start),
        };
        overruns.note_match(start, end.unwrap_or(text.len()));
        end
    }

    #[inline]
    fn counted_end(self, bytes: &[u8], start: usize) -> Option<usize> {
        let mut at = start + self.opener.len();
        let mut depth = 1_usize;
        while depth > 0 {
            (depth, at) = match self.next_bracket(bytes, at)? {
                (Bracket::Opener, at) => (depth + 1, at + self.opener.len()),
                (Bracket::Closer, at) => (depth - 1, at + self.closer.len()),
            };
        }
        Some(at)
    }

    /// How many openers in `text` are open at its end, if it begins with one that stays open, and
    /// never more than `most` are.
    pub(crate) fn open_at_end(self, text: &str, most: usize) -> Option<usize> {
        let (mut depth, mut at) = (1, self.opener.len());
        while let Some((bracket, found)) = self.next_bracket(text.as_bytes(), at) {
            (depth, at) = match bracket {
                Bracket::Opener if depth < most => (depth + 1, found + self.opener.len()),
                Bracket::Closer if depth > 1 => (depth - 1, found + self.closer.len()),
                _ => return None,
            };
        }
        Some(depth)
    }

    #[cold]
    fn remembered_end(self, bytes: &[u8], start: usize, known: &mut Closings) -> Option<usize> {
        if let Some(&end) = known.get((start, self.pattern)) {
            return end;
        }
        let mut open = vec![start];
        let mut at = start + self.opener.len();
        while let Some((bracket, found)) = self.next_bracket(bytes, at) {
            match (bracket, known.get((found, self.pattern))) {
                (Bracket::Opener, Some(None)) => break,
                (Bracket::Opener, Some(&Some(end))) => at = end,
                (Bracket::Opener, None) => {
                    open.push(found);
                    at = found + self.opener.len();
                }
                (Bracket::Closer, _) => {
                    at = found + self.closer.len();
                    known.get_or_insert((open.pop()?, self.pattern), Some(at));
                    if open.is_empty() {
                        return Some(at);
                    }
                }
            }
        }
        for opener in open {
            known.get_or_insert((opener, self.pattern), None);
        }
        None
    }

    /// The first opener or closer at or after `from`. Where both begin, it is the longer.
    #[inline]
    fn next_bracket(self, bytes: &[u8], from: usize) -> Option<(Bracket, usize)> {
        let [opener, closer] = [self.opener, self.closer].map(str::as_bytes);
        (from..bytes.len()).find_map(|at| {
            steps::count(1);
            let is_here = |own: &[u8]| own.first() == bytes.get(at) && bytes[at..].starts_with(own);
            match (is_here(opener), is_here(closer)) {
                (false, false) => None,
                (true, closes) if !closes || opener.len() > closer.len() => {
                    Some((Bracket::Opener, at))
                }
                _ => Some((Bracket::Closer, at)),
            }
        })
    }
}
