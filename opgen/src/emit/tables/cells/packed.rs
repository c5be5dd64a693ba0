//! A large table in little room.
//!
//! Many rows differ only in their *usual* reduction, so that is kept apart, and a mark stands for
//! it in the row's *pattern*. Equal patterns are stored once. Most others differ in a few cells, so
//! each is cut into *chunks*, and equal chunks are stored once too. What is left of a pattern is
//! where its chunks are, without those of errors only. These sparse rows are laid over each other
//! so that the entries of one fall into the holes of others, and each slot says whose column it is
//! (R. Tarjan and A. Yao, "Storing a sparse table", 1979). The same is done for the rows that each
//! state has, by kind.

use super::usual_reduction;
use crate::emit::layout::Layout;
use crate::emit::machine::handlers::Handlers;
use crate::emit::number;
use crate::emit::text::data::{Data, Pool, Row};
use crate::ids::{Id, TerminalId};
use crate::table::Action;
use itertools::Itertools;
use proc_macro2::TokenStream;
use quote::quote;
use std::cmp::Reverse;

/// The terminals in a chunk.
const CHUNK: usize = 8;
/// So many words of 64 places are tried for a row, and after that it goes to the end.
const MOST_TRIES: usize = 4_096;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Entry {
    column: usize,
    value: usize,
}

/// Sparse rows, laid over each other.
struct Overlay {
    /// Where each row begins. No two begin in one place, so a slot's column tells its row too.
    starts: Vec<usize>,
    /// A slot that no row has is of the column `width`.
    slots: Vec<Entry>,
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
    fn new(rows: &[Vec<Entry>], width: usize) -> Self {
        let mut overlay = Self { starts: vec![0; rows.len()], slots: Vec::new() };
        let mut filled = Places::default();
        let mut begun = Places::default();
        // The fullest rows are the hardest to fit.
        for (index, row) in rows.iter().enumerate().sorted_by_key(|(_, row)| Reverse(row.len())) {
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

/// The number of each chunk of `row` that has more than errors, with the [`mark`] for the cell
/// `usual`.
fn pattern(
    row: &[(TerminalId, Action)],
    handlers: &Handlers,
    usual: usize,
    chunks: &mut Pool<[usize; CHUNK]>,
) -> Vec<Entry> {
    let column = |cell: &(TerminalId, Action)| cell.0.index() / CHUNK;
    let entry = |cells: &[(TerminalId, Action)]| {
        let mut chunk = [0; CHUNK];
        for &(terminal, action) in cells {
            let cell = handlers.cell(action);
            chunk[terminal.index() % CHUNK] = if cell == usual { mark(handlers) } else { cell };
        }
        Entry { column: column(&cells[0]), value: chunks.number(chunk) }
    };
    row.chunk_by(|a, b| column(a) == column(b)).map(entry).collect()
}

/// A target with no handler, which no cell is.
fn mark(handlers: &Handlers) -> usize {
    1 << handlers.bits
}

pub(super) fn lookup(layout: &Layout, handlers: &Handlers, data: &mut Data) -> TokenStream {
    // Row 0 is the one of errors only.
    let mut rows = Pool::new();
    rows.number(&[][..]);
    let mut by_kind = Pool::new();
    let mut bare_rows = Vec::new();
    let mut kind_rows = Vec::new();
    for state in layout.pushed_states() {
        let bare = state.rows.first().filter(|row| row.0.is_none());
        bare_rows.push(bare.map_or(0, |row| rows.number(&row.1[..])));
        let pending = state.rows.iter().filter_map(|(kind, row)| {
            Some(Entry { column: layout.kind_number((*kind)?), value: rows.number(&row[..]) })
        });
        kind_rows.push(by_kind.number(Vec::from_iter(pending)));
    }
    let mut chunks = Pool::new();
    let mut patterns = Pool::new();
    let usual = Vec::from_iter(rows.values.iter().map(|row| usual_reduction(row, handlers)));
    let number_pattern = |(row, &usual): (&&[_], &usize)| {
        patterns.number(pattern(row, handlers, usual, &mut chunks))
    };
    let row_patterns = Vec::from_iter(rows.values.iter().zip(&usual).map(number_pattern));
    let cells = Overlay::new(&patterns.values, layout.grammar.terminals.len().div_ceil(CHUNK));
    let kinds = Overlay::new(&by_kind.values, layout.kinds.len() + 1);

    data.numbers("__BARE_ROWS", "For each state, its row with no operand.", bare_rows);
    let kind_starts = kind_rows.iter().map(|&row| kinds.starts[row]);
    data.numbers("__KIND_STARTS", "For each state, where its kinds begin.", kind_starts);
    data.numbers("__KINDS", "The kind of each slot.", kinds.slots.iter().map(|slot| slot.column));
    data.numbers("__ROWS", "The row of each slot.", kinds.slots.iter().map(|slot| slot.value));
    data.numbers("__USUAL", "The usual reduction of each row.", usual);
    let pattern_starts = row_patterns.iter().map(|&pattern| cells.starts[pattern]);
    data.numbers("__PATTERNS", "Where the pattern of each row begins.", pattern_starts);
    data.numbers(
        "__COLUMNS",
        "Which chunk of its pattern each slot is.",
        cells.slots.iter().map(|slot| slot.column),
    );
    data.numbers(
        "__CHUNKS",
        "The number of each slot's chunk.",
        cells.slots.iter().map(|slot| slot.value),
    );
    data.number_rows(
        "__CELLS",
        "The distinct chunks.",
        chunks.values.into_iter().map(Row::plain).collect(),
    );
    let mark = number(mark(handlers));
    quote! {
        let row = if kind == 0 {
            __BARE_ROWS[state] as usize
        } else {
            let slot = __KIND_STARTS[state] as usize + kind;
            if __KINDS[slot] as usize != kind {
                return 0;
            }
            __ROWS[slot] as usize
        };
        let column = terminal / #CHUNK;
        let slot = __PATTERNS[row] as usize + column;
        if __COLUMNS[slot] as usize != column {
            return 0;
        }
        match __CELLS[__CHUNKS[slot] as usize * #CHUNK + terminal % #CHUNK] as u32 {
            #mark => __USUAL[row] as u32,
            cell => cell,
        }
    }
}
