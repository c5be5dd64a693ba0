//! Which row serves each state and kind. The index is a matrix, or an [`Overlay`] if the states have
//! rows for few of the kinds.

use super::merged::Record;
use super::overlay::{Entry, Overlay};
use super::{Form, Row, describe, rows};
use crate::emit::layout::Layout;
use crate::emit::number;
use crate::emit::text::data::{self, Data};
use crate::ids::Pool;
use crate::vecs::{IntoVec, vec_of};
use proc_macro2::TokenStream;
use quote::quote;

/// The bytes of source that a matrix may take beyond an overlay.
const ROOM_FOR_MATRIX: usize = 24 * 1024;

/// The number of the row for each state and kind. That of a row of errors only is 0.
pub(super) struct Index<'a> {
    layout: &'a Layout<'a>,
    by_state: Vec<Vec<Entry>>,
    /// For each state, its row with no operand, and where its other rows begin among the slots.
    bare: Vec<usize>,
    starts: Vec<usize>,
    slots: Vec<Entry>,
}

/// What the index holds for the number of a row.
#[derive(Clone, Copy)]
pub(super) enum Contents<'a> {
    /// That number, multiplied by this.
    Multiple(usize),
    /// Its record among these.
    Record(&'a [Record]),
}

impl Contents<'_> {
    /// Adds an array with the contents for the numbers in `rows`.
    fn declare(self, data: &mut Data, name: &str, doc: &str, mut rows: Vec<data::Row<usize>>) {
        match self {
            Self::Multiple(factor) => {
                rows.iter_mut().flat_map(|row| &mut row.entries).for_each(|entry| *entry *= factor);
                data.number_rows(name, doc, rows);
            }
            Self::Record(records) => {
                let most = records.as_flattened().iter().copied().max();
                let ty = format!("[{}; 3]", data::integer(most.unwrap_or(0)));
                let texts = vec_of(records.iter().map(|record| format!("{record:?}")));
                let rows = rows.into_iter().map(|data::Row { comment, entries }| data::Row {
                    comment,
                    entries: vec_of(entries.into_iter().map(|number| &texts[number])),
                });
                data.rows(name, doc, &ty, rows.into_vec());
            }
        }
    }

    /// What makes an entry of such an array a `row`.
    fn cast(self) -> Option<TokenStream> {
        matches!(self, Self::Multiple(_)).then(|| quote!(as usize))
    }
}

impl<'a> Index<'a> {
    pub fn new(layout: &'a Layout, mut number: impl FnMut(&Row<'a>) -> usize) -> Self {
        let mut by_state = vec![Vec::new(); layout.states.len()];
        for row in rows(layout) {
            let column = row.kind.map_or(0, |kind| layout.kind_number(kind));
            by_state[layout.state_number(row.state)].push(Entry { column, value: number(&row) });
        }
        let (mut distinct, mut bare, mut numbers) = (Pool::new(), Vec::new(), Vec::new());
        for present in &by_state {
            let (without, pending) = present.split_at(present.partition_point(|at| at.column == 0));
            bare.push(without.first().map_or(0, |entry| entry.value));
            numbers.push(distinct.number(pending.to_vec()));
        }
        let Overlay { starts, slots } = Overlay::new(&distinct.values, layout.kinds.len() + 1);
        let starts = vec_of(numbers.iter().map(|&number| starts[number]));
        Self { layout, by_state, bare, starts, slots }
    }

    /// How often its smaller form names a row.
    pub fn least_entries(&self) -> usize {
        self.matrix_entries().min(self.bare.len() + self.slots.len())
    }

    fn matrix_entries(&self) -> usize {
        self.by_state.len() * (self.layout.kinds.len() + 1)
    }

    /// Its code puts the `contents` for a state and a kind into `row`.
    pub fn form(&self, contents: Contents) -> Form {
        let overlay = self.overlay(contents);
        overlay
            .quicker(ROOM_FOR_MATRIX, self.matrix_entries(), || self.matrix(contents))
            .unwrap_or(overlay)
    }

    fn matrix(&self, contents: Contents) -> Form {
        let layout = self.layout;
        let kinds = layout.kinds.len() + 1;
        let rows = self.by_state.iter().zip(&layout.states).map(|(present, &state)| {
            let mut entries = vec![0; kinds];
            present.iter().for_each(|entry| entries[entry.column] = entry.value);
            data::Row { comment: describe(layout, state, None), entries }
        });
        let mut data = Data::default();
        contents.declare(&mut data, "__ROWS", "The row of each state and kind.", rows.into_vec());
        let (kinds, cast) = (number(kinds), contents.cast());
        Form { data, code: quote!(let row = __ROWS[state * #kinds + kind] #cast;) }
    }

    fn overlay(&self, contents: Contents) -> Form {
        let Self { bare, starts, slots, .. } = self;
        let mut data = Data::default();
        let bare = vec![data::Row::plain(bare.clone())];
        contents.declare(
            &mut data,
            "__BARE_ROWS",
            "For each state, its row with no operand.",
            bare,
        );
        data.numbers("__KIND_STARTS", "For each state, where its kinds begin.", starts.clone());
        data.numbers("__KINDS", "The kind of each slot.", slots.iter().map(|slot| slot.column));
        let rows = vec![data::Row::plain(slots.iter().map(|slot| slot.value))];
        contents.declare(&mut data, "__ROWS", "The row of each slot.", rows);
        let cast = contents.cast();
        let code = quote! {
            let row = if kind == __NO_OPERAND {
                __BARE_ROWS[state] #cast
            } else {
                let slot = __KIND_STARTS[state] as usize + kind;
                if __KINDS[slot] as usize != kind {
                    return 0;
                }
                __ROWS[slot] #cast
            };
        };
        Form { data, code }
    }
}
