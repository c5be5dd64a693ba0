//! tree-sitter, used as an editor would use it.

use crate::keystrokes::Edit;
use std::cell::RefCell;
use std::iter;
use std::ops::ControlFlow;
use std::time::Instant;
use tree_sitter::{InputEdit, Language, Node, ParseOptions, ParseState, Parser, Point, Tree};

/// One parser, which is used again for every text.
pub struct Peer(RefCell<Parser>);

impl Peer {
    pub fn new(language: &Language) -> Self {
        let mut parser = Parser::new();
        parser.set_language(language).expect("the grammar suits this version of tree-sitter");
        Self(RefCell::new(parser))
    }

    pub fn parse(&self, text: &str) -> Tree {
        self.0.borrow_mut().parse(text, None).expect("the parser has a language")
    }

    /// Tells `tree` of an edit, and parses again with its help. Gives up at the `deadline`.
    ///
    /// The new text is read in `pieces`, as from a rope. To move megabytes for each edit would empty
    /// the processor's caches just before the parse.
    pub fn edit(
        &self,
        tree: &mut Tree,
        edit: &InputEdit,
        pieces: &[&str],
        deadline: Option<Instant>,
    ) -> Option<Tree> {
        let mut read = |mut at: usize, _| {
            for piece in pieces {
                if at < piece.len() {
                    return &piece.as_bytes()[at..];
                }
                at -= piece.len();
            }
            &[]
        };
        let mut progress = |_: &ParseState| match deadline {
            Some(deadline) if Instant::now() > deadline => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
        let options = ParseOptions::new().progress_callback(&mut progress);
        let mut parser = self.0.borrow_mut();
        tree.edit(edit);
        let new = parser.parse_with_options(&mut read, Some(tree), Some(options));
        if new.is_none() {
            parser.reset();
        }
        new
    }
}

/// The outermost `ERROR` and `MISSING` nodes. A missing token of a hidden rule has no node, and shows
/// only in its parent.
pub fn errors(node: Node) -> usize {
    if node.is_error() || node.is_missing() {
        1
    } else if node.has_error() {
        node.children(&mut node.walk()).map(errors).sum::<usize>().max(1)
    } else {
        0
    }
}

/// The kind, the bytes and the points of each node, in preorder.
pub fn nodes(tree: &Tree) -> impl Iterator<Item = (u16, tree_sitter::Range)> {
    let mut cursor = tree.walk();
    iter::from_fn(move || {
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                cursor.goto_parent().then_some(())?;
            }
        }
        Some((cursor.node().kind_id(), cursor.node().range()))
    })
}

/// Where the lines of a text begin.
pub struct Lines(Vec<usize>);

impl Lines {
    pub fn of(text: &str) -> Self {
        Self(iter::once(0).chain(text.match_indices('\n').map(|found| found.0 + 1)).collect())
    }

    /// An edit of that text in tree-sitter's terms.
    pub fn input_edit(&self, edit: &Edit) -> InputEdit {
        let row = self.0.partition_point(|&start| start <= edit.at) - 1;
        let start = Point::new(row, edit.at - self.0[row]);
        let end = |text: &str| {
            text.bytes().fold(start, |Point { row, column }, byte| match byte {
                b'\n' => Point::new(row + 1, 0),
                _ => Point::new(row, column + 1),
            })
        };
        InputEdit {
            start_byte: edit.at,
            old_end_byte: edit.at + edit.old.len(),
            new_end_byte: edit.at + edit.new.len(),
            start_position: start,
            old_end_position: end(&edit.old),
            new_end_position: end(&edit.new),
        }
    }
}
