//! The distinct rows in little room, with only one load between a token and its cell.
//!
//! A set of bits, which many rows share, tells the cells that are no error. So what stands in the
//! place of an error does not matter, and rows that agree in all other cells are merged (P. Dencker,
//! K. Dürre and J. Heuft, "Optimization of parser tables for portable compilers", 1984). More of them
//! agree with a mark in the place of their usual reduction. The merged rows make an [`Overlay`].
//!
//! The processor predicts that a cell is no error, so it does not wait for the bit.

use super::overlay::{Entry, Overlay};
use super::{Cells, Form, mark, usual_reduction};
use crate::emit::layout::Layout;
use crate::emit::layout::coding::Coding;
use crate::emit::number;
use crate::emit::text::data::{Data, Row};
use crate::ids::{Id, Pool};
use crate::vecs::{IntoVec, MapBoth, sorted_by_key, vec_of};
use fixedbitset::FixedBitSet;
use quote::quote;
use std::cmp::Reverse;
use std::collections::HashMap;

/// The bits in a word of a set.
const BITS: usize = 32;

/// Where the cells of a row begin, its usual reduction, and where its set begins.
pub(super) type Record = [usize; 3];

/// The record of each of `rows`, and the form whose code takes one in `row`.
pub(super) fn form(layout: &Layout, coding: &Coding, rows: &[Cells]) -> (Vec<Record>, Form) {
    let width = layout.grammar.terminals.len();
    let words = width.div_ceil(BITS);
    let (mut sets, mut patterns) = (Pool::new(), Pool::new());
    let mut records = vec_of(rows.iter().map(|row| {
        let usual = usual_reduction(row, coding);
        let mut set = vec![0_u32; words];
        let pattern = vec_of(row.iter().map(|&(terminal, action)| {
            let (column, cell) = (terminal.index(), coding.cell(action));
            set[column / BITS] |= 1 << (column % BITS);
            Entry { column, value: if cell == usual { mark(coding) } else { cell } }
        }));
        [patterns.number(pattern), usual, sets.number(set) * words]
    }));
    let (numbers, merged) = merged(&patterns.values, width);
    let Overlay { starts, slots } = Overlay::new(&merged, width);
    records.iter_mut().for_each(|record| record[0] = starts[numbers[record[0]]]);

    let mut data = Data::default();
    let sets = sets.values.into_iter().map(Row::plain).into_vec();
    data.rows("__VALID", "The distinct sets of terminals that are no error.", "u32", sets);
    data.numbers("__CELLS", "The merged rows.", slots.iter().map(|slot| slot.value));
    let [bits, mark] = [BITS, mark(coding)].map_both(number);
    let code = quote! {
        let [cells, usual, valid] = row;
        let cell = __CELLS[cells as usize + terminal] as u32;
        if (__VALID[valid as usize + terminal / #bits] >> (terminal % #bits)) & 1 == 0 {
            __rt::rarely();
            return 0;
        }
        __rt::select_unpredictable(cell == #mark, usual as u32, cell)
    };
    (records, Form { data, code })
}

/// For each of `rows`, the number of a merged row that has all its entries; and the merged rows.
fn merged(rows: &[Vec<Entry>], width: usize) -> (Vec<usize>, Vec<Vec<Entry>>) {
    let (mut numbers, mut merged) = (vec![0; rows.len()], Vec::<Vec<Entry>>::new());
    // The merged rows that have any entry in each column, and those that have each entry.
    let mut filled = vec![FixedBitSet::new(); width];
    let mut having = HashMap::<Entry, FixedBitSet>::new();
    for (index, row) in sorted_by_key(rows.iter().enumerate(), |(_, row)| Reverse(row.len())) {
        let mut clashing = FixedBitSet::new();
        for entry in row {
            let mut differing = filled[entry.column].clone();
            differing.difference_with(having.entry(*entry).or_default());
            clashing.union_with(&differing);
        }
        let number = clashing.zeroes().next().unwrap_or(clashing.len());
        merged.resize(merged.len().max(number + 1), Vec::new());
        for &entry in row {
            if !filled[entry.column].contains(number) {
                filled[entry.column].grow_and_insert(number);
                having.entry(entry).or_default().grow_and_insert(number);
                merged[number].push(entry);
            }
        }
        numbers[index] = number;
    }
    (numbers, merged)
}
