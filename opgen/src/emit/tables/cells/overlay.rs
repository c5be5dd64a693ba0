//! Sparse rows, laid over each other so that the entries of one fall into the holes of others. Each
//! slot says whose column it is (R. Tarjan and A. Yao, "Storing a sparse table", 1979).

use crate::vecs::sorted_by_key;
use std::cmp::Reverse;

/// So many words of 64 places are tried for a row, and after that it goes to the end.
const MOST_TRIES: usize = 4_096;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    pub column: usize,
    pub value: usize,
}

/// Sparse rows, laid over each other.
pub(super) struct Overlay {
    /// Where each row begins. No two begin in one place, so a slot's column tells its row too.
    pub starts: Vec<usize>,
    /// A slot that no row has is of the column `width`.
    pub slots: Vec<Entry>,
}

/// A set of places.
#[derive(Default)]
struct Places(Vec<u64>);

impl Places {
    fn insert(&mut self, place: usize) {
        self.0.resize(self.0.len().max(place / 64 + 1), 0);
        self.0[place / 64] |= 1 << (place % 64);
    }

    /// The 64 places from `first` on.
    fn window(&self, first: usize) -> u64 {
        let word = |index: usize| if index < self.0.len() { u128::from(self.0[index]) } else { 0 };
        ((word(first / 64 + 1) << 64 | word(first / 64)) >> (first % 64)) as u64
    }
}

impl Overlay {
    pub fn new(rows: &[Vec<Entry>], width: usize) -> Self {
        let mut overlay = Self { starts: vec![0; rows.len()], slots: Vec::new() };
        let mut filled = Places::default();
        let mut begun = Places::default();
        // The fullest rows are the hardest to fit.
        for (index, row) in sorted_by_key(rows.iter().enumerate(), |(_, row)| Reverse(row.len())) {
            let fitting = |word: usize| {
                let free = row.iter().try_fold(!begun.window(64 * word), |free, entry| {
                    Some(free & !filled.window(64 * word + entry.column)).filter(|&free| free != 0)
                });
                free.filter(|&free| free != 0)
                    .map(|free| 64 * word + free.trailing_zeros() as usize)
            };
            let first = filled.0.len().saturating_sub(MOST_TRIES);
            let start = (first..).find_map(fitting).expect("there is room at the end");
            begun.insert(start);
            overlay.starts[index] = start;
            overlay
                .slots
                .resize(overlay.slots.len().max(start + width), Entry { column: width, value: 0 });
            for &entry in row {
                filled.insert(start + entry.column);
                overlay.slots[start + entry.column] = entry;
            }
        }
        overlay
    }
}
