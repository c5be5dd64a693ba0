//! The arms of the shift-reduce loop. Cells whose code is the same share one.
//!
//! A shift to a state that can only reduce is *fused* with that reduction, so an atom or a closing
//! bracket is never pushed. The variables are those of the loop, in `run`.

use super::Half;
use super::reduce::Reduction;
use super::shift::Shift;
use crate::emit::layout::Layout;
use crate::emit::layout::coding::{Cell, Coding};
use crate::emit::number;
use crate::ids::{Pool, StateId};
use crate::table::Action;
use crate::vecs::{MapBoth, sorted_set, vec_of};
use opgen_terms::Effect;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::{HashMap, HashSet};

pub(in crate::emit) struct Handler {
    pub code: TokenStream,
    pub half: Half,
    pub effect: Effect,
    /// The first action that it carries out, and how many more there are.
    pub action: Action,
    pub others: usize,
}

pub(in crate::emit) struct Handlers {
    /// Those of the first half come first.
    pub all: Vec<Handler>,
    pub coding: Coding,
}

/// What tells the code of one arm from that of another.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Sameness {
    Shift(Shift),
    /// The code, with the kind left to the cell.
    Reduce(String, Effect),
}

/// The arm for one action, before those that are alike are merged.
struct Draft<'a> {
    half: Half,
    action: Action,
    step: Step<'a>,
    /// The same for all whose code differs at most in the kind that it reduces to.
    group: usize,
}

enum Step<'a> {
    Shift(Shift, StateId),
    Reduce(Reduction<'a>),
}

impl<'a> Step<'a> {
    fn new(layout: &'a Layout, action: Action) -> Self {
        match action {
            Action::Reduce(production) => Self::Reduce(Reduction::new(layout, production, false)),
            Action::Shift(target) => match layout.table.states[target].completes(layout.grammar) {
                Some(production) => Self::Reduce(Reduction::new(layout, production, true)),
                None => Self::Shift(Shift::new(layout, target), target),
            },
        }
    }

    fn sameness(&self) -> Sameness {
        match self {
            Self::Shift(shift, _) => Sameness::Shift(*shift),
            Self::Reduce(step) => Sameness::Reduce(step.code().to_string(), step.effect()),
        }
    }

    fn code(&self, layout: &Layout) -> TokenStream {
        match self {
            Self::Shift(shift, _) => shift.code(layout),
            Self::Reduce(reduction) => reduction.code(),
        }
    }

    fn effect(&self) -> Effect {
        match self {
            Self::Shift(shift, _) if shift.is_gap => Effect::Gap,
            Self::Shift(..) => Effect::Shift,
            Self::Reduce(reduction) => reduction.effect(),
        }
    }

    fn target(&self, layout: &Layout) -> usize {
        match self {
            Self::Shift(_, target) => layout.state_number(*target),
            Self::Reduce(reduction) => reduction.target(),
        }
    }
}

/// An arm that serves one rule names its kind. Where rules share an arm, the cell holds the kind.
fn drafts<'a>(layout: &'a Layout) -> Vec<Draft<'a>> {
    let mut groups = Pool::new();
    let mut drafts = vec_of(actions(layout).into_iter().map(|(half, action)| {
        let step = Step::new(layout, action);
        Draft { half, action, group: groups.number((half, step.sameness())), step }
    }));
    let mut kinds = vec![HashSet::new(); groups.values.len()];
    for draft in &drafts {
        kinds[draft.group].insert(draft.step.target(layout));
    }
    for draft in drafts.iter_mut().filter(|draft| kinds[draft.group].len() == 1) {
        if let Step::Reduce(reduction) = &mut draft.step {
            reduction.names_kind = true;
        }
    }
    drafts
}

impl Handlers {
    pub fn new(layout: &Layout) -> Self {
        let mut all = Vec::<Handler>::new();
        let mut cells = HashMap::new();
        let mut arms = Pool::new();
        for Draft { half, action, step, group } in drafts(layout) {
            let effect = step.effect();
            let index = arms.number((group, effect));
            match all.get_mut(index) {
                Some(known) => known.others += 1,
                None => {
                    all.push(Handler { code: step.code(layout), half, effect, action, others: 0 })
                }
            }
            cells.insert(action, Cell { arm: index + 1, target: step.target(layout) });
        }
        Self { coding: Coding::new(cells, all.len()), all }
    }

    /// The number of the handler in `cell`.
    pub fn handler_of(&self, cell: usize) -> usize {
        cell & self.coding.mask()
    }

    /// The functions that take a cell apart.
    pub fn decoders(&self) -> TokenStream {
        let [bits, mask] = [self.coding.bits, self.coding.mask()].map_both(number);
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
pub(in crate::emit) fn actions(layout: &Layout) -> Vec<(Half, Action)> {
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
    sorted_set(
        shifts.chain(
            reductions.map(|(production, _)| (Half::AfterOperand, Action::Reduce(production))),
        ),
    )
}
