//! The shift-reduce loop.
//!
//! It has two halves, each with the lexer inlined: one where an operand is due, and one where an
//! operand is pending or may just have ended, as after a name that could also begin a call. The top
//! state and the pending operand stay in local variables. A token that is to be read again is *held*
//! in the registers, so that the variable for it need not outlive a step.

pub(super) mod declining;
pub(super) mod handlers;
pub(super) mod kept;
mod lines;
pub(super) mod read;
mod reduce;
mod shift;
pub(super) mod skips;
pub(super) mod takes;

use super::layout::Layout;
use super::number;
use crate::emit::joined;
use crate::table::Action;
use crate::vecs::MapBoth;
use handlers::{Handler, Handlers};
use proc_macro2::TokenStream;
use quote::quote;

/// The halves of the loop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Half {
    OperandDue,
    AfterOperand,
}

pub(super) fn run(layout: &Layout, handlers: &Handlers) -> TokenStream {
    let signature = signature(layout);
    let [operand_arms, operator_arms] =
        [Half::OperandDue, Half::AfterOperand].map_both(|half| arms(layout, handlers, half));
    let [read_operand, read_operator] =
        [Half::OperandDue, Half::AfterOperand].map_both(|half| read::read(layout, half));
    let answer_recovery = read::answer_recovery(layout);
    let reading = read::variables(layout);
    let put_back = read::put_back(layout);
    // Where the loop is not inlined its guide comes by pointer, and would stay in memory.
    let own_guide = layout.grammar.outside.is_none().then(|| quote!(let mut guide = guide;));
    let piece = layout.grammar.parallel.map(|_| {
        quote! {
            let pause_at = registers.pause_at;
            let is_worker = registers.is_worker();
            let bottom = registers.bottom();
        }
    });
    let stands = stands(layout);
    let [begin_skips, run_skips] = [skips::prologue(layout), skips::function(layout)];
    quote! {
        /// Shifts and reduces until there is a reason to stop.
        #signature {
            #answer_recovery
            #begin_skips
            let __rt::Place { mut depth, mut state, mut kind } = registers.place;
            let mut operand = __rt::take(&mut registers.operand);
            let mut start = registers.start;
            let mut end = registers.end;
            let mut token = registers.ahead;
            #own_guide
            #reading
            #piece
            let stop = 'run: loop {
                if kind == __NO_OPERAND {
                    'operand: loop {
                        #read_operand
                        let (handler, cell) = __operand_step(state, token.terminal);
                        match handler {
                            #operand_arms
                            0 => {
                                registers.shifted = __rt::Place { depth, state, kind: __NO_OPERAND };
                                break 'run __rt::Stop::Syntax;
                            }
                            _ => {
                                registers.hold(token);
                                break 'operand;
                            }
                        }
                    }
                }
                'operator: loop {
                    #read_operator
                    loop {
                        let cell = __cell(state, kind, token.terminal);
                        match __handler(cell) {
                            #operator_arms
                            _ if kind == __NO_OPERAND => {
                                registers.hold(token);
                                continue 'run;
                            }
                            _ => break 'run __rt::Stop::Syntax,
                        }
                    }
                }
            };
            registers.place = __rt::Place { depth, state, kind };
            __rt::put(&mut registers.operand, operand);
            registers.start = start;
            registers.end = end;
            registers.ahead = token;
            #put_back
            stop
        }
        #stands
        #run_skips
    }
}

fn signature(layout: &Layout) -> TokenStream {
    let generics = layout.generics();
    let arguments = layout.generic_arguments();
    let error = layout.error_type();
    let contexts = layout.context_parameters();
    let kept = kept::parameter(layout);
    let rest = quote! {
        registers: &mut __rt::Registers<__Value<#arguments>>,
        frames: &mut [__Frame<#arguments>],
        #kept
        #contexts
    };
    match layout.grammar.outside.map(|token| layout.ty(token)) {
        Some(token) => quote! {
            fn __run<#generics, __I, __C>(input: &mut __rt::Pull<'_, __I, #token, __C>, #rest) -> __rt::Stop<#error>
            where
                __I: __rt::Iterator<Item: __rt::SpannedToken<#token, #error>>,
                __C: ::core::ops::Fn(&#token) -> usize
        },
        None => {
            let piece = layout.grammar.parallel.map(|_| quote!(, const PIECE: bool));
            let lines = lines::parameter(layout);
            quote!(fn __run<#generics #piece>(input: &'input str, #lines guide: impl __rt::Guide, #rest) -> __rt::Stop<#error>)
        }
    }
}

fn arms(layout: &Layout, handlers: &Handlers, half: Half) -> TokenStream {
    let own = handlers.all.iter().zip(1..).filter(|(handler, _)| handler.half == half);
    let arm = |(handler, index): (&Handler, usize)| {
        let comment = layout.comment(|| describe(layout, handler));
        let index = number(index);
        let code = &handler.code;
        quote!(#comment #index => { #code })
    };
    joined(own.map(arm))
}

/// `Reduces Expr → Expr "+" Expr`
fn describe(layout: &Layout, handler: &Handler) -> String {
    let Layout { grammar, table, .. } = *layout;
    let alternative = |production| grammar.origin_rule_text(grammar.origin(production));
    let text = match handler.action {
        Action::Reduce(production) => format!("Reduces {}", alternative(production)),
        Action::Shift(target) => {
            let state = &table.states[target];
            let alternative = alternative(state.occurrences[0].production);
            match state.completes(grammar) {
                Some(_) => format!("Completes {alternative}"),
                None => {
                    format!("Shifts {} in {alternative}", grammar.terminals[state.terminal].name)
                }
            }
        }
    };
    if handler.others == 0 { text } else { format!("{text}, and {} more", handler.others) }
}

fn stands(layout: &Layout) -> Option<TokenStream> {
    layout.has_soft_terminals().then(|| quote! {
        /// Whether a soft terminal can stand at a place.
        #[inline]
        fn __stands(verdicts: &mut __rt::Verdicts, frames: &mut [impl __rt::Frame], at: __rt::Place, terminal: usize) -> bool {
            verdicts.stands(frames, at, terminal, |state, kind| __decode(__cell(state, kind, terminal)))
        }
    })
}
