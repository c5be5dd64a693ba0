//! The distinct rows in little room.
//!
//! Many rows differ only in their *usual* reduction, so that is kept apart, and a mark stands for
//! it in the row's *pattern*. Equal patterns are stored once. Most others differ in a few cells, so
//! each is cut into *chunks*, and equal chunks are stored once too. What is left of a pattern is
//! where its chunks are, without those of errors only. These sparse rows make an [`Overlay`].

use super::overlay::{Entry, Overlay};
use super::{Cells, Form, usual_reduction};
use crate::emit::layout::Layout;
use crate::emit::layout::coding::Coding;
use crate::emit::number;
use crate::emit::text::data::{Data, Row};
use crate::ids::{Id, Pool, TerminalId};
use crate::table::Action;
use crate::vecs::{IntoVec, vec_of};
use quote::quote;

/// The terminals in a chunk.
const CHUNK: usize = 8;

/// The number of each chunk of `row` that has more than errors, with the [`mark`] for the cell
/// `usual`.
fn pattern(
    row: Cells,
    coding: &Coding,
    usual: usize,
    chunks: &mut Pool<[usize; CHUNK]>,
) -> Vec<Entry> {
    let column = |cell: &(TerminalId, Action)| cell.0.index() / CHUNK;
    let entry = |cells: Cells| {
        let mut chunk = [0; CHUNK];
        for &(terminal, action) in cells {
            let cell = coding.cell(action);
            chunk[terminal.index() % CHUNK] = if cell == usual { mark(coding) } else { cell };
        }
        Entry { column: column(&cells[0]), value: chunks.number(chunk) }
    };
    row.chunk_by(|a, b| column(a) == column(b)).map(entry).into_vec()
}

/// A target with no arm, which no cell is.
fn mark(coding: &Coding) -> usize {
    1 << coding.bits
}

/// Its code takes the number of a row in `row`.
pub(super) fn form(layout: &Layout, coding: &Coding, rows: &[Cells]) -> Form {
    let mut chunks = Pool::new();
    let mut patterns = Pool::new();
    let usual = vec_of(rows.iter().map(|row| usual_reduction(row, coding)));
    let number_pattern =
        |(row, &usual): (&&[_], &usize)| patterns.number(pattern(row, coding, usual, &mut chunks));
    let row_patterns = vec_of(rows.iter().zip(&usual).map(number_pattern));
    let cells = Overlay::new(&patterns.values, layout.grammar.terminals.len().div_ceil(CHUNK));

    let mut data = Data::default();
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
        chunks.values.into_iter().map(Row::plain).into_vec(),
    );
    let mark = number(mark(coding));
    let code = quote! {
        let column = terminal / #CHUNK;
        let slot = __PATTERNS[row] as usize + column;
        if __COLUMNS[slot] as usize != column {
            return 0;
        }
        match __CELLS[__CHUNKS[slot] as usize * #CHUNK + terminal % #CHUNK] as u32 {
            #mark => __USUAL[row] as u32,
            cell => cell,
        }
    };
    Form { data, code }
}
