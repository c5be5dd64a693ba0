//! The arms of the shift-reduce loop. Cells whose code is the same share one.
//!
//! A shift to a state that can only reduce is *fused* with that reduction, so an atom or a closing
//! bracket is never pushed. The variables are those of the loop, in `machine`.

use super::actions::Exit;
use super::frames::clear_marks;
use super::layout::Layout;
use super::read::consume;
use super::reduce::Reduction;
use super::values::operand_as;
use crate::grammar::Types;
use crate::ids::{RuleId, StateId, TerminalId};
use crate::table::Action;
use crate::table::functions::after_operand;
use itertools::{Itertools, sorted};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::collections::HashMap;

/// The runtime's `Effect`. A kind of 0 is in the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Effect {
    Shift,
    Gap,
    Reduce(usize, usize),
    Complete(usize, usize),
    Accept,
}

/// The halves of the loop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Half {
    OperandDue,
    AfterOperand,
}

pub(super) struct Handler {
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

pub(super) struct Handlers {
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
        let [bits, mask] = [self.bits, (1 << self.bits) - 1].map(super::number);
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

/// All that the code of a shift depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shift {
    /// The rule that the pending operand becomes, or one that is handled in the same way.
    operand: Option<RuleId>,
    /// The terminal, if it is consumed in a way of its own.
    terminal: Option<TerminalId>,
    is_gap: bool,
    keeps_token: bool,
    keeps_operand_end: bool,
    /// Whether an operand may have ended with the terminal.
    may_end_operand: bool,
}

impl Shift {
    fn new(layout: &Layout, target: StateId) -> Self {
        let grammar = layout.grammar;
        let state = &layout.table.states[target];
        let is_special = grammar.terminals[state.terminal].action.is_some()
            || Some(state.terminal) == grammar.recovery();
        let alike = |wanted: RuleId| {
            let is_alike = |&other: &RuleId| {
                !layout.converting.contains(other)
                    && grammar.rules[other].ty == grammar.rules[wanted].ty
            };
            layout
                .used
                .iter()
                .find(is_alike)
                .filter(|_| !layout.converting.contains(wanted))
                .unwrap_or(wanted)
        };
        Self {
            operand: state.operand(grammar).map(alike),
            terminal: is_special.then_some(state.terminal),
            is_gap: state.terminal == grammar.gap(),
            keeps_token: layout.keeps_token(state),
            keeps_operand_end: layout.spans.needs_operand_end(state),
            may_end_operand: after_operand(grammar, state, None),
        }
    }

    /// Nothing is stored until all that can fail is done, so a failure leaves no value above the top.
    fn code(self, layout: &Layout) -> TokenStream {
        let take_operand = self.operand.map(|wanted| {
            operand_as(
                layout,
                format_ident!("left"),
                wanted,
                quote!(__take(&mut operand)),
                Exit::BeforeStep,
            )
        });
        let note_operand_end = self.keeps_operand_end.then(|| quote!(frame.operand_end = end;));
        let take_token = if self.is_gap {
            quote!(registers.hold(token);)
        } else {
            consume(layout, self.terminal)
        };
        let fill_frame = self.fill_frame(layout);
        let go_on = match (self.operand, self.may_end_operand) {
            (None, false) => quote!(continue 'operand;),
            (None, true) => quote!(break 'operand;),
            (Some(_), false) => quote!(kind = 0; continue 'run;),
            (Some(_), true) => quote!(kind = 0; continue 'operator;),
        };
        quote! {
            let __rt::Some(frame) = frames.get_mut(depth) else {
                registers.hold(token);
                break 'run __rt::Stop::Full;
            };
            #take_operand
            #note_operand_end
            #take_token
            #fill_frame
            depth += 1;
            state = __target(cell);
            #go_on
        }
    }

    fn fill_frame(self, layout: &Layout) -> TokenStream {
        let grammar = layout.grammar;
        let mut code = quote!(frame.state = state as u32;);
        if let Some(ty) =
            self.operand.map(|wanted| grammar.rules[wanted].ty).filter(|&ty| ty != Types::UNIT)
        {
            let value = layout.wrap(ty, quote!(left));
            code.extend(quote!(__rt::put(&mut frame.operand, #value);));
        }
        if let Some(terminal) = self.terminal.filter(|&terminal| layout.has_payload(terminal)) {
            let value = layout.wrap(grammar.terminals[terminal].ty, quote!(payload));
            code.extend(quote!(__rt::put(&mut frame.payload, #value);));
        }
        code.extend(self.keeps_token.then(|| quote!(frame.token = (token.start, token.end);)));
        code.extend(layout.spans.starts.then(|| match self.operand {
            Some(_) => quote!(frame.start = start;),
            None => quote!(frame.start = token.start;),
        }));
        code.extend(clear_marks(layout, quote!(frame)));
        code
    }
}
