//! Parses a text, or what an edit has changed of it, and keeps the other stretches.
//!
//! The text of a tree is not in one piece, so a parse after an edit reads a *window*: a copy of some
//! of the text. If it comes to depend on the window's end, it begins its last stretch again in a
//! larger one.

use super::Entry;
use super::cutter::{Reparse, Window};
use super::edit::Edit;
use super::stretch::Stretch;
use alloc::{string::String, sync::Arc};
use core::ops::Range;

/// The bytes that the first window has beyond the stretch that it begins with.
const FIRST_WINDOW: usize = 2_048;

/// The stretches of `text`.
#[inline]
pub(super) fn fresh(entry: Entry, text: &str) -> Arc<Stretch> {
    let mut reparse = Reparse::new(entry, text.len());
    reparse.parse(Window { text, start: 0, is_last: true }, None);
    reparse.row.finish()
}

/// The stretches of the text of `whole`, with `text` in the place of `span`.
#[inline]
pub(super) fn edited(
    entry: Entry,
    whole: &Arc<Stretch>,
    span: Range<usize>,
    text: &str,
) -> Arc<Stretch> {
    let mut reparse = Reparse::new(entry, FIRST_WINDOW / 2 + text.len());
    reparse.walk(&Edit { whole, span, text }, whole, 0).expect("a text has a first stretch")
}

impl Reparse {
    /// What takes the place of the `old` stretch at `start`, unless the one before it has done so.
    #[inline]
    fn walk(&mut self, edit: &Edit, old: &Arc<Stretch>, start: usize) -> Option<Arc<Stretch>> {
        let former = if self.done == 0 { 0 } else { edit.former(self.done) };
        if self.has_ended || start < former && start + old.length <= former {
            return None;
        }
        let (passage, frames) = (&old.passage, &self.stack.frames()[..self.depth]);
        if edit.moved(start) == Some(self.done)
            && (start == 0) == (self.done == 0)
            && edit.spares(old, start)
            && passage.fits(&self.joint, |count| frames.get(self.depth.checked_sub(count)?..))
        {
            self.stack.replace(self.depth - passage.pops, passage.pushes_from(self.done));
            (self.joint, self.depth) = (passage.exit.clone(), self.stack.frames().len());
            self.done += old.length;
            return Some(old.clone());
        }
        let Some([left, right]) = old.halves() else {
            self.parse_windows(edit, old.length + edit.text.len() + FIRST_WINDOW);
            return Some(self.row.finish());
        };
        match (self.walk(edit, left, start), self.walk(edit, right, start + left.length)) {
            (Some(left), Some(right)) => Some(Stretch::joined(left, right)),
            (left, right) => left.or(right),
        }
    }

    /// Parses on until an old stretch fits, or to the end. The first window has so many `bytes`.
    #[inline]
    fn parse_windows(&mut self, edit: &Edit, mut bytes: usize) {
        let length = edit.whole.length - edit.span.len() + edit.text.len();
        loop {
            let margin = self.joint.lines.as_deref().map_or("", |lines| lines.margin());
            let end = length.min(self.done.saturating_add(bytes));
            let mut text = String::with_capacity(margin.len() + end - self.done) + margin;
            let start = text.len();
            edit.copy(self.done..end, &mut text);
            if self.parse(Window { text: &text, start, is_last: end == length }, Some(edit)) {
                return;
            }
            bytes = bytes.saturating_mul(4);
        }
    }
}
