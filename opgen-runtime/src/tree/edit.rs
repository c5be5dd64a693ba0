//! An edit, and how offsets and stretches before it relate to those after it.

use super::stretch::Stretch;
use crate::snippet::boundary;
use alloc::string::String;
use core::ops::Range;

/// An edit of the text of `whole`.
pub(super) struct Edit<'a> {
    pub whole: &'a Stretch,
    pub span: Range<usize>,
    pub text: &'a str,
}

impl Edit<'_> {
    /// Where the old text's `offset` is in the new one, unless it is replaced.
    #[inline]
    pub fn moved(&self, offset: usize) -> Option<usize> {
        match offset >= self.span.end {
            true => Some(offset - self.span.len() + self.text.len()),
            false => (offset <= self.span.start).then_some(offset),
        }
    }

    /// The first offset in the old text that is not before `offset` in the new one.
    #[inline]
    pub fn former(&self, offset: usize) -> usize {
        match offset.checked_sub(self.span.start + self.text.len()) {
            Some(beyond) => self.span.end + beyond,
            None if offset <= self.span.start => offset,
            None => self.span.end,
        }
    }

    /// Whether the parse of the old `stretch` at `start` depends on nothing that is changed.
    #[inline]
    pub fn spares(&self, stretch: &Stretch, start: usize) -> bool {
        start >= self.span.end || start + stretch.reach <= self.span.start
    }

    /// The first old leaf that is spared and begins at `offset` in the new text or later, with that
    /// beginning. It looks only at the next leaf, so it may give a place where there is none.
    #[inline]
    pub fn next_leaf(&self, offset: usize) -> (usize, Option<&Stretch>) {
        let former = self.former(offset);
        let (mut start, mut leaf) = self.whole.leaf_at(former);
        if start < former {
            let end = start + leaf.length;
            (start, leaf) = self.whole.leaf_at(end);
            if start < end {
                return (usize::MAX, None);
            }
        }
        match self.moved(start) {
            Some(moved) => (moved, self.spares(leaf, start).then_some(leaf)),
            None => (self.span.start + self.text.len(), None),
        }
    }

    /// Adds the new text in `span` to `out`, without a character that its end is inside.
    #[inline]
    pub fn copy(&self, span: Range<usize>, out: &mut String) {
        let Range { start, end } = self.span;
        self.whole.copy(span.start..span.end.min(start), out);
        let own = |offset: usize| boundary(self.text, offset.saturating_sub(start));
        *out += &self.text[own(span.start)..own(span.end)];
        self.whole.copy(self.former(span.start).max(end)..self.former(span.end), out);
    }
}
