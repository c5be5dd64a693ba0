//! Which row serves each state and kind. The index is a matrix, or an [`Overlay`] if the states have
//! rows for few of the kinds.

use super::overlay::{Entry, Overlay};
use super::{Form, Row, describe, rows};
use crate::emit::layout::Layout;
use crate::emit::number;
use crate::emit::text::data::{self, Data};
use crate::ids::Pool;
use crate::vecs::IntoVec;
use quote::quote;

/// The bytes of source that a matrix may take beyond an overlay.
const ROOM_FOR_MATRIX: usize = 24 * 1024;

/// Its code puts the `value` of a row into `row`. That of a row of errors only must be 0.
pub(super) fn form<'a>(layout: &'a Layout, mut value: impl FnMut(&Row<'a>) -> usize) -> Form {
    let mut by_state = vec![Vec::new(); layout.states.len()];
    for row in rows(layout) {
        let column = row.kind.map_or(0, |kind| layout.kind_number(kind));
        by_state[layout.state_number(row.state)].push(Entry { column, value: value(&row) });
    }
    let overlay = overlay(layout, &by_state);
    let entries = by_state.len() * (layout.kinds.len() + 1);
    overlay.quicker(ROOM_FOR_MATRIX, entries, || matrix(layout, &by_state)).unwrap_or(overlay)
}

fn matrix(layout: &Layout, by_state: &[Vec<Entry>]) -> Form {
    let kinds = layout.kinds.len() + 1;
    let rows = by_state.iter().zip(&layout.states).map(|(present, &state)| {
        let mut entries = vec![0; kinds];
        present.iter().for_each(|entry| entries[entry.column] = entry.value);
        data::Row { comment: describe(layout, state, None), entries }
    });
    let mut data = Data::default();
    data.number_rows("__ROWS", "The row of each state and kind.", rows.into_vec());
    let kinds = number(kinds);
    Form { data, code: quote!(let row = __ROWS[state * #kinds + kind] as usize;) }
}

fn overlay(layout: &Layout, by_state: &[Vec<Entry>]) -> Form {
    let mut distinct = Pool::new();
    let mut bare = Vec::new();
    let mut numbers = Vec::new();
    for present in by_state {
        let (without, pending) = present.split_at(present.partition_point(|at| at.column == 0));
        bare.push(without.first().map_or(0, |entry| entry.value));
        numbers.push(distinct.number(pending.to_vec()));
    }
    let Overlay { starts, slots } = Overlay::new(&distinct.values, layout.kinds.len() + 1);
    let mut data = Data::default();
    data.numbers("__BARE_ROWS", "For each state, its row with no operand.", bare);
    let starts = numbers.iter().map(|&number| starts[number]);
    data.numbers("__KIND_STARTS", "For each state, where its kinds begin.", starts);
    data.numbers("__KINDS", "The kind of each slot.", slots.iter().map(|slot| slot.column));
    data.numbers("__ROWS", "The row of each slot.", slots.iter().map(|slot| slot.value));
    let code = quote! {
        let row = if kind == __NO_OPERAND {
            __BARE_ROWS[state] as usize
        } else {
            let slot = __KIND_STARTS[state] as usize + kind;
            if __KINDS[slot] as usize != kind {
                return 0;
            }
            __ROWS[slot] as usize
        };
    };
    Form { data, code }
}
