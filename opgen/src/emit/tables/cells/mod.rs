//! The parse table as arrays, and the code that looks a cell up.
//!
//! A small table is stored whole. In a larger one, rows that are alike are stored once, and an
//! [index] leads to them. If that saves much room they are [merged] too, or else [packed], which is
//! slower still. With `option precedence_functions`, rows are not stored but [compared].

mod compared;
mod index;
mod merged;
mod overlay;
mod packed;

use crate::emit::layout::Layout;
use crate::emit::layout::coding::Coding;
use crate::emit::number;
use crate::emit::text::commented;
use crate::emit::text::data::{self, Data};
use crate::ids::{Id, Pool, StateId, TerminalId};
use crate::table::functions::Functions;
use crate::table::{Action, Kind};
use crate::vecs::{IntoVec, MapBoth, PushAll};
use index::{Contents, Index};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;

/// A table of up to so many cells saves the look-up of its row.
const WHOLE_CELLS: usize = 2_048;
/// The bytes of source that plain or merged rows may take beyond packed ones.
const ROOM_FOR_SPEED: usize = 32 * 1024;
/// So many more for each arm of the loop, which keeps the room a small part of the parser.
const ROOM_PER_ARM: usize = 352;

/// Those of a row that are no error.
type Cells<'a> = &'a [(TerminalId, Action)];

/// What the parser does in one state, with one kind of operand pending.
struct Row<'a> {
    state: StateId,
    kind: Kind,
    cells: Cells<'a>,
}

/// The rows that the table has. All others are of errors only.
fn rows<'a>(layout: &'a Layout) -> impl Iterator<Item = Row<'a>> {
    layout.states.iter().flat_map(move |&state| {
        let rows = layout.table.states[state].rows.iter();
        rows.map(move |(kind, cells)| Row { state, kind: *kind, cells })
    })
}

/// One way to store a part of the table: its arrays, and the code that reads them.
struct Form {
    data: Data,
    code: TokenStream,
}

impl Form {
    /// The form that `make` gives, if its source is at most `room` bytes longer than this one's. It
    /// has at least so many `entries`, which can rule it out before it is made.
    fn quicker(&self, room: usize, entries: usize, make: impl FnOnce() -> Self) -> Option<Self> {
        let most = self.data.text.len() + room;
        (entries * " 0,".len() <= most).then(make).filter(|form| form.data.text.len() <= most)
    }

    /// Its arrays and code, and then those of `next`.
    fn then(mut self, next: Self) -> Self {
        self.code.extend(next.declare(&mut self.data));
        self
    }

    /// Adds its arrays to `data`, and gives its code.
    fn declare(self, data: &mut Data) -> TokenStream {
        data.text += &self.data.text;
        self.code
    }
}

/// How `__cell` finds a cell.
pub(in crate::emit) struct Lookup {
    pub body: TokenStream,
    /// Whether its rows are merged or packed.
    pub is_long: bool,
}

fn most_common(cells: impl IntoIterator<Item = usize>) -> usize {
    let mut counts = HashMap::<usize, usize>::new();
    cells.into_iter().for_each(|cell| *counts.entry(cell).or_default() += 1);
    counts.into_iter().max_by_key(|&(cell, count)| (count, cell)).map_or(0, |(cell, _)| cell)
}

/// The cell that reduces most often in a row, or 0 if none does.
fn usual_reduction(cells: Cells, coding: &Coding) -> usize {
    let reductions = cells.iter().filter(|cell| matches!(cell.1, Action::Reduce(_)));
    most_common(reductions.map(|cell| coding.cell(cell.1)))
}

/// What stands for the usual reduction: a target with no arm, which no cell is.
fn mark(coding: &Coding) -> usize {
    1 << coding.bits
}

pub(in crate::emit) fn lookup(
    layout: &Layout,
    coding: &Coding,
    functions: Option<&Functions>,
    data: &mut Data,
) -> Lookup {
    let cells = layout.states.len() * (layout.kinds.len() + 1) * layout.grammar.terminals.len();
    let body = match functions {
        Some(functions) => compared::lookup(layout, coding, functions, data),
        None if cells <= WHOLE_CELLS => whole(layout, coding, data),
        None => return indexed(layout, coding, data),
    };
    Lookup { body, is_long: false }
}

/// The rows are filled up to a power of two, for finding one is then a shift.
fn whole(layout: &Layout, coding: &Coding, data: &mut Data) -> TokenStream {
    let width = layout.grammar.terminals.len().next_power_of_two();
    let kinds = [None].into_iter().chain(layout.kinds.iter().copied().map(Some));
    let places =
        layout.states.iter().flat_map(|&state| kinds.clone().map(move |kind| (state, kind)));
    let filled = places.map(|(state, kind)| {
        let cells = layout.table.states[state].row(kind);
        let mut row = dense(layout, coding, &Row { state, kind, cells });
        row.entries.resize(width, 0);
        row
    });
    let doc = "The parse table: a row for each state and kind, with a cell for each terminal.";
    data.number_rows("__CELLS", doc, filled.into_vec());
    let [kinds, columns] = [layout.kinds.len() + 1, width].map_both(number);
    quote!(__CELLS[(state * #kinds + kind) * #columns + terminal] as u32)
}

fn indexed(layout: &Layout, coding: &Coding, data: &mut Data) -> Lookup {
    // Row 0 is the one of errors only.
    let mut distinct = Pool::<Cells>::new();
    distinct.number(&[]);
    let mut firsts = Vec::new();
    for row in rows(layout) {
        firsts.push_all((distinct.number(row.cells) > firsts.len()).then_some(row));
    }
    let width = layout.grammar.terminals.len();
    let index = Index::new(layout, |row| distinct.number(row.cells));
    let packed =
        index.form(Contents::Multiple(1)).then(packed::form(layout, coding, &distinct.values));
    let room = ROOM_FOR_SPEED + ROOM_PER_ARM * coding.arms;
    let plain = packed.quicker(room, firsts.len() * width, || {
        index.form(Contents::Multiple(width)).then(plain(layout, coding, &firsts))
    });
    let merged = || {
        packed.quicker(room, 3 * index.least_entries(), || {
            let (records, find_cell) = merged::form(layout, coding, &distinct.values);
            index.form(Contents::Record(&records)).then(find_cell)
        })
    };
    let is_long = plain.is_none();
    Lookup { is_long, body: plain.or_else(merged).unwrap_or(packed).declare(data) }
}

/// A row of errors and then `rows`, one after another. Its code takes where one begins in `row`.
fn plain(layout: &Layout, coding: &Coding, rows: &[Row]) -> Form {
    let errors = data::Row::plain(vec![0; layout.grammar.terminals.len()]);
    let rows = [errors].into_iter().chain(rows.iter().map(|row| dense(layout, coding, row)));
    let mut data = Data::default();
    data.number_rows(
        "__CELLS",
        "The distinct rows, with a cell for each terminal.",
        rows.into_vec(),
    );
    Form { data, code: quote!(__CELLS[row + terminal] as u32) }
}

fn dense(layout: &Layout, coding: &Coding, row: &Row) -> data::Row<usize> {
    let mut entries = vec![0; layout.grammar.terminals.len()];
    row.cells
        .iter()
        .for_each(|&(terminal, action)| entries[terminal.index()] = coding.cell(action));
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
