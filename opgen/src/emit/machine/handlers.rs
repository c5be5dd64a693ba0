//! The arms of the shift-reduce loop. Cells whose code is the same share one.
//!
//! A shift to a state that can only reduce is *fused* with that reduction, so an atom or a closing
//! bracket is never pushed. The variables are those of the loop, in `run`.

use super::reduce::Reduction;
use super::shift::Shift;
use super::{Effect, Half};
use crate::emit::layout::Layout;
use crate::emit::number;
use crate::ids::StateId;
use crate::table::Action;
use itertools::{Itertools, sorted};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;

pub(in crate::emit) struct Handler {
    pub code: TokenStream,
    pub half: Half,
    pub effect: Effect,
    /// The first action that it carries out, and how many more there are.
    pub action: Action,
    pub others: usize,
}

/// What a cell holds.
#[derive(Clone, Copy)]
struct Cell {
    /// From 1; 0 is the syntax error.
    handler: usize,
    /// The state that is shifted to, or in a large parser the kind that is reduced to.
    target: usize,
}

pub(in crate::emit) struct Handlers {
    /// Those of the first half come first.
    pub all: Vec<Handler>,
    cells: HashMap<Action, Cell>,
    /// How many of a cell's low bits are its handler. The rest are its target.
    pub bits: usize,
}

/// What tells the code of one arm from that of another.
#[derive(PartialEq, Eq, Hash)]
enum Sameness {
    Shift(Shift),
    Reduce(String, Effect),
}

/// The arm for one action, before those that are alike are merged.
struct Draft {
    sameness: Sameness,
    code: Box<dyn FnOnce(&Layout) -> TokenStream>,
    effect: Effect,
    target: usize,
}

impl Draft {
    fn new(layout: &Layout, action: Action) -> Self {
        let reduction = match action {
            Action::Reduce(production) => Reduction::new(layout, production, false),
            Action::Shift(target) => match layout.table.states[target].completes(layout.grammar) {
                Some(production) => Reduction::new(layout, production, true),
                None => return Self::shift(layout, target),
            },
        };
        let code = reduction.code();
        Self {
            sameness: Sameness::Reduce(code.to_string(), reduction.effect()),
            code: Box::new(|_| code),
            effect: reduction.effect(),
            target: reduction.target(),
        }
    }

    fn shift(layout: &Layout, target: StateId) -> Self {
        let shift = Shift::new(layout, target);
        Self {
            sameness: Sameness::Shift(shift),
            code: Box::new(move |layout| shift.code(layout)),
            effect: if shift.is_gap { Effect::Gap } else { Effect::Shift },
            target: layout.state_number(target),
        }
    }
}

impl Handlers {
    pub fn new(layout: &Layout) -> Self {
        let mut all = Vec::<Handler>::new();
        let mut cells = HashMap::new();
        let mut numbers = HashMap::new();
        for (half, action) in actions(layout) {
            let Draft { sameness, code, effect, target } = Draft::new(layout, action);
            let handler = *numbers.entry((half, sameness)).or_insert(all.len() + 1);
            match all.get_mut(handler - 1) {
                Some(known) => known.others += 1,
                None => all.push(Handler { code: code(layout), half, effect, action, others: 0 }),
            }
            cells.insert(action, Cell { handler, target });
        }
        let needed = (usize::BITS - all.len().leading_zeros()) as usize;
        // A byte is the quickest to take out of a cell.
        let bits = if layout.is_large { needed } else { needed.max(8) };
        Self { all, cells, bits }
    }

    pub fn cell(&self, action: Action) -> usize {
        let Cell { handler, target } = self.cells[&action];
        target << self.bits | handler
    }

    /// The number of the handler in `cell`.
    pub fn handler_of(&self, cell: usize) -> usize {
        cell & ((1 << self.bits) - 1)
    }

    /// The functions that take a cell apart.
    pub fn decoders(&self) -> TokenStream {
        let [bits, mask] = [self.bits, (1 << self.bits) - 1].map(number);
        quote! {
            /// The arm of the loop that a cell calls for.
            #[inline(always)]
            fn __handler(cell: u32) -> u32 { cell & #mask }
            /// The state that a cell shifts to, or else what it adds to the kind that it reduces to.
            #[inline(always)]
            fn __target(cell: u32) -> usize { (cell >> #bits) as usize }
            #[inline]
            fn __decode(cell: u32) -> __rt::Step { __EFFECTS[__handler(cell) as usize].step(__target(cell)) }
        }
    }
}

/// All the actions in the table, each with its half.
fn actions(layout: &Layout) -> Vec<(Half, Action)> {
    let mut shifts = layout.table.states.map(|_| None);
    let mut reductions = layout.grammar.productions.map(|_| false);
    for (kind, row) in layout.pushed_states().flat_map(|state| &state.rows) {
        let half = if kind.is_some() { Half::AfterOperand } else { Half::OperandDue };
        for &(_, action) in row {
            match action {
                Action::Shift(target) => shifts[target] = Some(half),
                Action::Reduce(production) => reductions[production] = true,
            }
        }
    }
    let shifts =
        shifts.entries().filter_map(|(target, half)| Some(((*half)?, Action::Shift(target))));
    let reductions = reductions.entries().filter(|(_, used)| **used);
    sorted(
        shifts.chain(
            reductions.map(|(production, _)| (Half::AfterOperand, Action::Reduce(production))),
        ),
    )
    .dedup()
    .collect_vec()
}
