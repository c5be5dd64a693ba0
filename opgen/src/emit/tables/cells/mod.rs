//! The parse table as arrays, and the function that looks a cell up.
//!
//! A small table is stored whole. In a larger one, rows that are alike are stored once, and in a
//! large one they are [packed] too. With `option precedence_functions`, rows are not stored but
//! [compared].

mod compared;
mod packed;

use crate::emit::layout::Layout;
use crate::emit::machine::handlers::Handlers;
use crate::emit::number;
use crate::emit::text::commented;
use crate::emit::text::data::{self, Data, Pool};
use crate::ids::{Id, StateId, TerminalId};
use crate::table::functions::Functions;
use crate::table::{Action, Kind};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;

/// A table of up to so many cells saves the look-up of its row.
const WHOLE_CELLS: usize = 2_048;

/// What the parser does in one state, with one kind of operand pending.
struct Row<'a> {
    state: StateId,
    kind: Kind,
    /// Without the errors.
    cells: &'a [(TerminalId, Action)],
}

/// All rows, by state and kind.
fn rows<'a>(layout: &'a Layout) -> impl Iterator<Item = Row<'a>> {
    layout.states.iter().flat_map(move |&state| {
        let rows = &layout.table.states[state].rows;
        [None].into_iter().chain(layout.kinds.iter().copied().map(Some)).map(move |kind| {
            let found = rows.binary_search_by_key(&kind, |row| row.0);
            Row { state, kind, cells: found.map_or(&[][..], |index| &rows[index].1) }
        })
    })
}

fn most_common(cells: impl IntoIterator<Item = usize>) -> usize {
    let mut counts = HashMap::<usize, usize>::new();
    cells.into_iter().for_each(|cell| *counts.entry(cell).or_default() += 1);
    counts.into_iter().max_by_key(|&(cell, count)| (count, cell)).map_or(0, |(cell, _)| cell)
}

/// The cell that reduces most often in a row, or 0 if none does.
fn usual_reduction(cells: &[(TerminalId, Action)], handlers: &Handlers) -> usize {
    let reductions = cells.iter().filter(|cell| matches!(cell.1, Action::Reduce(_)));
    most_common(reductions.map(|cell| handlers.cell(cell.1)))
}

pub(super) fn lookup(
    layout: &Layout,
    handlers: &Handlers,
    functions: Option<&Functions>,
    data: &mut Data,
) -> TokenStream {
    let body = match functions {
        Some(functions) => compared::lookup(layout, handlers, functions, data),
        None if layout.is_large => packed::lookup(layout, handlers, data),
        None => stored(layout, handlers, data),
    };
    let decoders = handlers.decoders();
    quote! {
        /// What to do in a state, with an operand of `kind` pending, on `terminal`.
        #[inline(always)]
        fn __cell(state: usize, kind: usize, terminal: usize) -> u32 { #body }
        #decoders
    }
}

/// The rows are filled up to a power of two, for finding one is then a shift.
fn whole(layout: &Layout, handlers: &Handlers, data: &mut Data) -> TokenStream {
    let width = layout.grammar.terminals.len().next_power_of_two();
    let filled = rows(layout).map(|row| {
        let mut row = dense(layout, handlers, &row);
        row.entries.resize(width, 0);
        row
    });
    let doc = "The parse table: a row for each state and kind, with a cell for each terminal.";
    data.number_rows("__CELLS", doc, filled.collect());
    let [kinds, columns] = [layout.kinds.len() + 1, width].map(number);
    quote!(__CELLS[(state * #kinds + kind) * #columns + terminal] as u32)
}

fn stored(layout: &Layout, handlers: &Handlers, data: &mut Data) -> TokenStream {
    let width = layout.grammar.terminals.len();
    let height = layout.kinds.len() + 1;
    let kinds = number(height);
    if layout.states.len() * height * width <= WHOLE_CELLS {
        return whole(layout, handlers, data);
    }
    let mut pool = Pool::new();
    let mut distinct = Vec::new();
    let starts = Vec::from_iter(rows(layout).map(|row| {
        let number = pool.number(row.cells);
        distinct.extend((number == distinct.len()).then(|| dense(layout, handlers, &row)));
        number * width
    }));
    let by_state = starts.chunks(height).zip(&layout.states).map(|(starts, &state)| data::Row {
        comment: describe(layout, state, None),
        entries: starts.into(),
    });
    data.number_rows(
        "__ROWS",
        "For each state and kind, where its row begins.",
        by_state.collect(),
    );
    data.number_rows("__CELLS", "The distinct rows, with a cell for each terminal.", distinct);
    quote!(__CELLS[__ROWS[state * #kinds + kind] as usize + terminal] as u32)
}

fn dense(layout: &Layout, handlers: &Handlers, row: &Row) -> data::Row<usize> {
    let mut entries = vec![0; layout.grammar.terminals.len()];
    row.cells
        .iter()
        .for_each(|&(terminal, action)| entries[terminal.index()] = handlers.cell(action));
    data::Row { comment: describe(layout, row.state, row.kind), entries }
}

/// `3: "+" in Expr → Expr "+" Expr, then Expr`
fn describe(layout: &Layout, id: StateId, kind: Kind) -> String {
    let grammar = layout.grammar;
    let state = &layout.table.states[id];
    let terminal = &grammar.terminals[state.terminal].name;
    let alternative = grammar.origin_rule_text(grammar.origin(state.occurrences[0].production));
    let then = kind.map_or(String::new(), |kind| format!(", then {}", grammar.rules[kind].name));
    commented(&format!("{}: {terminal} in {alternative}{then}", layout.state_number(id)))
}
