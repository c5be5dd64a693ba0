//! A table by precedence functions.
//!
//! f and g decide between shift and reduce, and a set of bits tells whether the terminal can stand
//! at all, which keeps errors exact. A row is then a *profile*: that set, its usual reduction, and
//! the few cells that are neither that nor their terminal's usual shift.

use super::index::{Contents, Index};
use super::{Row, most_common, rows, usual_reduction};
use crate::emit::layout::Layout;
use crate::emit::layout::coding::Coding;
use crate::emit::text::data::{Data, integer};
use crate::ids::{Id, Pool, TerminalId};
use crate::table::Action;
use crate::table::functions::{Functions, after_operand};
use crate::vecs::{IntoVec, MapBoth, PushAll};
use proc_macro2::TokenStream;
use quote::quote;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Profile {
    /// The number of its set of terminals.
    allowed: usize,
    after_operand: bool,
    reduction: usize,
    /// The number of its list of unusual cells.
    unusual: usize,
}

struct Profiler<'a> {
    layout: &'a Layout<'a>,
    coding: &'a Coding,
    functions: &'a Functions,
    /// The usual shift of each terminal, by [`shift_index`].
    shifts: Vec<usize>,
    sets: Pool<Vec<usize>>,
    lists: Pool<Vec<(TerminalId, usize)>>,
}

/// Each terminal has two entries: without an operand, and with one.
fn shift_index(terminal: TerminalId, row: &Row) -> usize {
    2 * terminal.index() + usize::from(row.kind.is_some())
}

fn usual_shifts(layout: &Layout, coding: &Coding) -> Vec<usize> {
    let mut shifts = vec![Vec::new(); 2 * layout.grammar.terminals.len()];
    for row in rows(layout) {
        for &(terminal, action) in
            row.cells.iter().filter(|cell| matches!(cell.1, Action::Shift(_)))
        {
            shifts[shift_index(terminal, &row)].push(coding.cell(action));
        }
    }
    shifts.into_iter().map(most_common).into_vec()
}

impl Profiler<'_> {
    fn profile(&mut self, row: &Row) -> Profile {
        let Self { layout, coding, functions, .. } = *self;
        let state = &layout.table.states[row.state];
        let after_operand = !row.cells.is_empty() && after_operand(layout.grammar, state, row.kind);
        let reduction = usual_reduction(row.cells, coding);
        let mut allowed = vec![0; layout.grammar.terminals.len().div_ceil(8)];
        let mut unusual = Vec::new();
        let is_finishing = row.kind.is_some_and(|kind| layout.grammar.suffix(kind).is_some());
        for &(terminal, action) in row.cells {
            allowed[terminal.index() / 8] |= 1 << (terminal.index() % 8);
            let reduces =
                is_finishing || functions.f(row.state) > functions.g(terminal, after_operand);
            assert_eq!(reduces, matches!(action, Action::Reduce(_)), "f and g hold every relation");
            let usual = if reduces { reduction } else { self.shifts[shift_index(terminal, row)] };
            unusual
                .push_all((coding.cell(action) != usual).then(|| (terminal, coding.cell(action))));
        }
        Profile {
            allowed: self.sets.number(allowed),
            after_operand,
            reduction,
            unusual: self.lists.number(unusual),
        }
    }

    /// Declares the type `__Profile`, and `profiles` as values of it.
    fn declare(&self, profiles: &[Profile], data: &mut Data) {
        let set_bytes = self.layout.grammar.terminals.len().div_ceil(8);
        let mut list_starts = vec![0];
        for list in &self.lists.values {
            list_starts.push(list_starts[list_starts.len() - 1] + list.len());
        }
        let types = [self.sets.values.len() * set_bytes, list_starts[list_starts.len() - 1]];
        let [allowed, unusual] = types.map(integer);
        let reduction =
            integer(profiles.iter().map(|profile| profile.reduction).max().unwrap_or(0));
        data.line(format_args!(
            "struct __Profile {{ allowed: {allowed}, after_operand: bool, reduction: {reduction}, unusual: [{unusual}; 2] }}"
        ));
        let values = profiles.iter().map(|Profile { allowed, after_operand, reduction, unusual }| {
            let allowed = allowed * set_bytes;
            let unusual = &list_starts[*unusual..][..2];
            format!("__Profile {{ allowed: {allowed}, after_operand: {after_operand}, reduction: {reduction}, unusual: {unusual:?} }}")
        });
        data.array("__PROFILES", "The distinct rows.", "__Profile", values);
    }
}

pub(super) fn lookup(
    layout: &Layout,
    coding: &Coding,
    functions: &Functions,
    data: &mut Data,
) -> TokenStream {
    let grammar = layout.grammar;
    let shifts = usual_shifts(layout, coding);
    let mut profiler =
        Profiler { layout, coding, functions, shifts, sets: Pool::new(), lists: Pool::new() };
    let mut profiles = Pool::new();
    // Profile 0 is the one of errors only.
    profiles.number(profiler.profile(&Row { state: layout.states[0], kind: None, cells: &[] }));
    let index = Index::new(layout, |row| profiles.number(profiler.profile(row)));
    let find_row = index.form(Contents::Multiple(1)).declare(data);
    profiler.declare(&profiles.values, data);

    let real = grammar.terminals.ids().filter(|&terminal| terminal != grammar.gap());
    let g = real
        .flat_map(|terminal| [false, true].map_both(|role| functions.g(terminal, role) as usize));
    let unusual = || profiler.lists.values.iter().flatten();
    data.numbers(
        "__F",
        "f, by state.",
        layout.states.iter().map(|&state| functions.f(state) as usize),
    );
    data.numbers("__G", "g, by terminal: where an operand is due, and after one.", g);
    data.numbers(
        "__UNUSUAL_TERMINALS",
        "The terminals of unusual cells.",
        unusual().map(|cell| cell.0.index()),
    );
    data.numbers("__UNUSUAL_CELLS", "The unusual cells.", unusual().map(|cell| cell.1));
    data.numbers(
        "__SHIFTS",
        "The usual shift of each terminal: without an operand, and with one.",
        profiler.shifts,
    );
    data.numbers(
        "__ALLOWED",
        "Sets of terminals, a bit for each.",
        profiler.sets.values.into_iter().flatten(),
    );
    let is_suffix = |&kind: &_| grammar.suffix(kind).is_some();
    let is_finishing = layout.kinds.iter().any(is_suffix).then(|| {
        let flags = [false].into_iter().chain(layout.kinds.iter().map(is_suffix));
        let doc = "By kind: whether it is the rest of an alternative, which can only be reduced.";
        data.numbers("__IS_SUFFIX", doc, flags.map(usize::from));
        quote!(__IS_SUFFIX[kind] != 0 ||)
    });
    quote! {
        #find_row
        let profile = &__PROFILES[row];
        if __ALLOWED[profile.allowed as usize + terminal / 8] >> (terminal % 8) & 1 == 0 {
            return 0;
        }
        for index in profile.unusual[0] as usize..profile.unusual[1] as usize {
            if __UNUSUAL_TERMINALS[index] as usize == terminal {
                return __UNUSUAL_CELLS[index] as u32;
            }
        }
        if #is_finishing __F[state] as u32 > __G[2 * terminal + profile.after_operand as usize] as u32 {
            profile.reduction as u32
        } else {
            __SHIFTS[2 * terminal + (kind != __NO_OPERAND) as usize] as u32
        }
    }
}
