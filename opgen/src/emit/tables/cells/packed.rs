//! The distinct rows in the least room.
//!
//! Many rows differ only in their *usual* reduction, so that is kept apart, and a mark stands for
//! it in the row's *pattern*. Most patterns differ from some other in a few cells at most, so
//! each is cut into *chunks*, and equal chunks are stored once. What is left of a pattern is
//! where its chunks are. The chunks of errors only are left out, and the distinct patterns make an
//! [`Overlay`].

use super::overlay::{Entry, Overlay};
use super::{Cells, Form, mark, usual_reduction};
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

/// Its code takes the number of a row in `row`.
pub(super) fn form(layout: &Layout, coding: &Coding, rows: &[Cells]) -> Form {
    let mut chunks = Pool::new();
    // Chunk 0 is the one of errors only.
    chunks.number([0; CHUNK]);
    let usual = vec_of(rows.iter().map(|row| usual_reduction(row, coding)));
    let patterns = rows.iter().zip(&usual);
    let patterns = vec_of(patterns.map(|(row, &usual)| pattern(row, coding, usual, &mut chunks)));
    let width = layout.grammar.terminals.len().div_ceil(CHUNK);

    let mut data = Data::default();
    data.numbers("__USUAL", "The usual reduction of each row.", usual);
    let find_slot = overlaid(&patterns, width).declare(&mut data);
    data.number_rows(
        "__CELLS",
        "The distinct chunks.",
        chunks.values.into_iter().map(Row::plain).into_vec(),
    );
    let mark = number(mark(coding));
    let code = quote! {
        let column = terminal / #CHUNK;
        #find_slot
        match __CELLS[__CHUNKS[slot] as usize * #CHUNK + terminal % #CHUNK] as u32 {
            #mark => __USUAL[row] as u32,
            cell => cell,
        }
    };
    Form { data, code }
}

/// Its code finds the `slot` of `__CHUNKS` for a `row` and a `column`.
fn overlaid(patterns: &[Vec<Entry>], width: usize) -> Form {
    let mut distinct = Pool::new();
    let numbers = vec_of(patterns.iter().map(|pattern| distinct.number(pattern.clone())));
    let Overlay { starts, slots } = Overlay::new(&distinct.values, width);
    let mut data = Data::default();
    let starts = numbers.iter().map(|&number| starts[number]);
    data.numbers("__PATTERNS", "Where the pattern of each row begins.", starts);
    let columns = slots.iter().map(|slot| slot.column);
    data.numbers("__COLUMNS", "Which chunk of its pattern each slot is.", columns);
    let chunks = slots.iter().map(|slot| slot.value);
    data.numbers("__CHUNKS", "The number of each slot's chunk.", chunks);
    let code = quote! {
        let slot = __PATTERNS[row] as usize + column;
        if __COLUMNS[slot] as usize != column {
            return 0;
        }
    };
    Form { data, code }
}
