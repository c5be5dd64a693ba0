//! Lossless trees on rowan, for any text, and edits of them.
//!
//! A text is cut into *stretches* of about a hundred tokens. What the parser does in one depends only
//! on its text, on a little after it, and on the top few frames of the stack. So an edit parses the
//! stretches that it touches, and keeps each other one whose frames are as they were.
//!
//! | File | Holds |
//! |---|---|
//! | `stretch.rs` | Stretches, joined into a balanced tree, and what each does to the stack |
//! | `reparse.rs` | Which stretches an edit keeps, and what text it parses again |
//! | `edit.rs` | Offsets and stretches before an edit, and after it |
//! | `cutter.rs` | The parse of that text, which cuts stretches |
//! | `grow.rs` | The nodes of one stretch, from the steps of its parse |
//! | `pile.rs` | Nodes that begin in one stretch and end in another |
//! | `tokens.rs` | rowan's tokens, for those of the parser and for skipped text |
//! | `views.rs` | Which children a binding names |
//!
//! Each function here is generic or `#[inline]`, so only a crate that asks for a tree compiles it.
//! lld would keep its unwinding tables, and rowan's, in a program that never calls it.

mod cutter;
mod edit;
mod grow;
mod pile;
mod reparse;
mod stretch;
pub mod tables;
mod tokens;
pub mod views;

use crate::engine::mended::errors;
use crate::engine::registers::Options;
use crate::error::{BoxedError, ParseError};
use alloc::{string::String, sync::Arc, vec::Vec};
use core::fmt;
use core::marker::PhantomData;
use core::ops::{Bound, Range, RangeBounds};
use rowan::ast::AstNode;
use rowan::{GreenNode, SyntaxNode};
use std::sync::OnceLock;
use stretch::Stretch;
use tables::TreeGrammar;

/// A text with its syntax tree and its errors, from `parse_tree`.
///
/// `R` is the view of its root, and `E` the grammar's `error` type. A clone takes constant time, and
/// shares all that no later edit changes.
pub struct Tree<R, E = BoxedError> {
    // The root comes first, for the stretches keep its drop from recursing.
    root: OnceLock<GreenNode>,
    whole: Arc<Stretch>,
    text: OnceLock<String>,
    errors: OnceLock<Vec<ParseError<E>>>,
    entry: Entry,
    view: PhantomData<fn() -> R>,
}

/// The parser that a tree is from.
#[derive(Clone, Copy)]
struct Entry {
    grammar: &'static TreeGrammar,
    state: usize,
    options: Options,
}

/// The tree of `text`, for the entry point of `state`.
pub fn parse_tree<R, E>(
    grammar: &'static TreeGrammar,
    state: usize,
    options: Options,
    text: &str,
) -> Tree<R, E> {
    check_length(text.len());
    let entry = Entry { grammar, state, options };
    let tree = Tree::of(reparse::fresh(entry, text), entry);
    tree.green();
    tree
}

#[track_caller]
#[inline]
fn check_length(length: usize) {
    assert!(u32::try_from(length).is_ok(), "a tree cannot hold 4 GiB of text or more");
}

impl<R, E> Tree<R, E> {
    fn of(whole: Arc<Stretch>, entry: Entry) -> Self {
        let (root, text, errors) = Default::default();
        Self { root, whole, text, errors, entry, view: PhantomData }
    }

    fn green(&self) -> &GreenNode {
        self.root.get_or_init(|| self.whole.pile().root())
    }

    /// The text. The first call after an edit copies it together.
    pub fn text(&self) -> &str {
        self.text.get_or_init(|| {
            let mut text = String::with_capacity(self.whole.length);
            self.whole.copy(0..self.whole.length, &mut text);
            text
        })
    }

    /// The syntax errors of the text with their repairs, as the parser's `errors` gives them.
    pub fn errors(&self) -> &[ParseError<E>] {
        let Entry { grammar, state, options } = self.entry;
        self.errors.get_or_init(|| match self.whole.errors(options.max_depth) {
            Some(known) => known.iter().map(ParseError::widened).collect(),
            None => errors(&grammar.parser, state, options, self.text()),
        })
    }

    /// Puts `replacement` in the place of the bytes in `range`, and parses again around them.
    ///
    /// # Panics
    ///
    /// If `range` is not within the text, or has an end inside a character, as
    /// [`String::replace_range`] does. The tree is then as it was.
    #[track_caller]
    pub fn edit(&mut self, range: impl RangeBounds<usize>, replacement: &str) {
        let range = self.checked(range);
        check_length(self.whole.length - range.len() + replacement.len());
        *self = Self::of(reparse::edited(self.entry, &self.whole, range, replacement), self.entry);
    }

    #[track_caller]
    fn checked(&self, range: impl RangeBounds<usize>) -> Range<usize> {
        let length = self.whole.length;
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => length,
        };
        assert!(start <= end, "the edit begins at byte {start}, after its end at {end}");
        assert!(end <= length, "the edit ends at byte {end}, but the text has {length} bytes");
        for at in [start, end] {
            assert!(self.whole.is_char_boundary(at), "byte {at} of the text is inside a character");
        }
        start..end
    }
}

impl<R: AstNode, E> Tree<R, E> {
    /// The root as rowan's untyped node. Its `to_string()` is the text.
    ///
    /// The first call after an edit makes the nodes anew that span it.
    pub fn syntax(&self) -> SyntaxNode<R::Language> {
        SyntaxNode::new_root(self.green().clone())
    }

    /// The root as its typed view.
    pub fn root(&self) -> R {
        R::cast(self.syntax()).expect("the rule of a tree has a sentence")
    }
}

impl<R, E> Clone for Tree<R, E> {
    fn clone(&self) -> Self {
        Self { root: self.root.clone(), ..Self::of(self.whole.clone(), self.entry) }
    }
}

impl<R, E> fmt::Debug for Tree<R, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree").field("text", &self.text()).finish_non_exhaustive()
    }
}
