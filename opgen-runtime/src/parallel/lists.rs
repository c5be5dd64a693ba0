//! Lists whose first items lie in another piece.
//!
//! After the `,` of a list, the stack holds the items so far, which a worker does not have. It puts
//! an empty list in their place and parses on, item after item. The join appends what it gathered
//! to the real list, in one step for the whole piece.

use crate::engine::frames::Frame;
use crate::parser::tables::{Step, Tables};

/// A frame of a parser with `option parallel;`, whose values are `V`.
pub trait ListFrame<V>: Frame {
    /// If `state` only ever follows the separator of one list: that list's kind, the separator,
    /// and a list with no items.
    fn list(state: usize) -> Option<(usize, usize, V)>;
    /// The operand before the frame's terminal.
    fn operand(&mut self) -> &mut V;
    /// Moves the items of `more` to the end of `list`.
    fn append(list: &mut V, more: V);
}

/// A list that a worker has entered in the middle.
#[derive(Clone, Copy)]
pub(super) struct OpenList {
    pub kind: usize,
    pub separator: usize,
    /// The state after the separator.
    pub state: usize,
}

impl OpenList {
    /// Whether the separator does nothing but continue the list, with `beneath` under it.
    pub(super) fn goes_on_over(self, tables: &Tables, beneath: usize) -> bool {
        tables.step(beneath, self.kind, self.separator) == Step::Shift(self.state)
    }

    /// The list that `state` is in, and a frame to stand in for its first items.
    pub(super) fn enter<V, F: ListFrame<V>>(tables: &Tables, state: usize) -> Option<(Self, F)> {
        let (kind, separator, no_items) = F::list(state)?;
        let list = Self { kind, separator, state };
        let mut frame = F::EMPTY;
        frame.set_state((0..tables.states).find(|&beneath| list.goes_on_over(tables, beneath))?);
        *frame.operand() = no_items;
        Some((list, frame))
    }
}
