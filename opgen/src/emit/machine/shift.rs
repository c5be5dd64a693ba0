//! The arm of the loop that pushes a frame.

use super::read::consume;
use crate::emit::frames::clear_marks;
use crate::emit::layout::Layout;
use crate::emit::values::actions::Exit;
use crate::emit::values::operand_as;
use crate::grammar::Types;
use crate::ids::{RuleId, StateId, TerminalId};
use crate::table::functions::after_operand;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// All that the code of a shift depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Shift {
    /// The rule that the pending operand becomes, or one that is handled in the same way.
    operand: Option<RuleId>,
    /// The terminal, if it is consumed in a way of its own.
    terminal: Option<TerminalId>,
    pub is_gap: bool,
    keeps_token: bool,
    keeps_operand_end: bool,
    /// Whether an operand may have ended with the terminal.
    may_end_operand: bool,
}

impl Shift {
    pub fn new(layout: &Layout, target: StateId) -> Self {
        let grammar = layout.grammar;
        let state = &layout.table.states[target];
        let is_special = grammar.terminals[state.terminal].action.is_some()
            || Some(state.terminal) == grammar.recovery()
            || Some(state.terminal) == grammar.end_mark();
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
    pub fn code(self, layout: &Layout) -> TokenStream {
        let take_operand = self.operand.map(|wanted| {
            operand_as(
                layout,
                format_ident!("left"),
                wanted,
                quote!(&mut operand),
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
            (Some(_), false) => quote!(kind = __NO_OPERAND; continue 'run;),
            (Some(_), true) => quote!(kind = __NO_OPERAND; continue 'operator;),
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
