//! The number in each cell of a table: the arm that carries out its action, and its target.

use crate::table::Action;
use crate::vecs::MapBoth;
use std::collections::HashMap;

/// What a cell holds.
#[derive(Clone, Copy)]
pub(in crate::emit) struct Cell {
    /// From 1; 0 is the syntax error.
    pub arm: usize,
    /// The state that is shifted to, or the kind that is reduced to if the arm does not name it.
    pub target: usize,
}

pub(in crate::emit) struct Coding {
    cells: HashMap<Action, Cell>,
    /// How many arms there are.
    pub arms: usize,
    /// How many of a cell's low bits are its arm. The rest are its target.
    pub bits: usize,
}

impl Coding {
    /// A byte is the quickest to take out, so the arm is one unless that widens the cells beyond two.
    pub fn new(cells: HashMap<Action, Cell>, arms: usize) -> Self {
        let most_target = cells.values().map(|cell| cell.target).max().unwrap_or(0);
        let bits = |value: usize| (usize::BITS - value.leading_zeros()) as usize;
        let [needed, target] = [arms, most_target].map_both(bits);
        let bits = if needed + target <= 16 && 8 + target > 16 { needed } else { needed.max(8) };
        Self { cells, arms, bits }
    }

    pub fn cell(&self, action: Action) -> usize {
        let Cell { arm, target } = self.cells[&action];
        target << self.bits | arm
    }

    /// The bits of a cell that are its arm.
    pub fn mask(&self) -> usize {
        (1 << self.bits) - 1
    }
}
