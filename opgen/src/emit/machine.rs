//! The shift-reduce loop.
//!
//! It has two halves, each with the lexer inlined: one where an operand is due, and one where an
//! operand is pending or may just have ended, as after a name that could also begin a call. The top
//! state and the pending operand stay in local variables.

use super::handlers::Handlers;
use super::layout::Layout;
use super::{number, outside};
use crate::grammar::Outcome;
use crate::table::Action;
use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn run(layout: &Layout, handlers: &Handlers) -> TokenStream {
    let grammar = layout.grammar;
    let (lifetimes, error, (_, contexts)) =
        (layout.lifetimes(), layout.error_type(), layout.contexts());
    let [without, with] = [false, true].map(|after_operand| {
        let own = handlers
            .all
            .iter()
            .zip(1..)
            .filter(|(handler, _)| handler.after_operand == after_operand);
        own.map(|(handler, index)| (number(index), &handler.code))
            .map(|(index, code)| quote!(#index => { #code }))
            .collect::<TokenStream>()
    });
    let (generics, input, bounds) = match grammar.outside.map(|token| layout.ty(token)) {
        Some(token) => (
            quote!(__I, __C),
            quote!(&mut __rt::Pull<'_, __I, #token, __C>),
            quote!(where __I: __rt::Iterator<Item: __rt::SpannedToken<#token, #error>>, __C: ::core::ops::Fn(&#token) -> usize),
        ),
        None => (
            grammar.parallel.iter().map(|_| quote!(const PIECE: bool)).collect(),
            quote!(&'input str),
            quote!(),
        ),
    };
    let piece = grammar
        .parallel
        .map(|_| quote!(let (pause_at, guarded) = (registers.pause_at, registers.guarded);));
    let (read_operand, read_operator) = (read(layout, false), read(layout, true));
    quote! {
        /// Shifts and reduces until there is a reason to stop.
        fn __run<#lifetimes, #generics>(
            input: #input,
            registers: &mut __rt::Registers<__Value<#lifetimes>>,
            frames: &mut [__Frame<#lifetimes>],
            #contexts
        ) -> __rt::Stop<#error> #bounds {
            let __rt::Place { mut depth, mut state, mut kind } = registers.place;
            let mut operand = __rt::take(&mut registers.operand);
            let (mut start, mut end) = (registers.start, registers.end);
            let (mut token, mut held) = (registers.ahead, registers.held);
            #piece
            let stop = 'run: loop {
                if kind == 0 {
                    'operand: loop {
                        if !held { #read_operand }
                        held = false;
                        let cell = __cell(state, 0, token.terminal);
                        match __handler(cell) {
                            #without
                            0 => {
                                registers.shifted = __rt::Place { depth, state, kind: 0 };
                                break 'run __rt::Stop::Syntax;
                            }
                            _ => {
                                held = true;
                                break 'operand;
                            }
                        }
                    }
                }
                'operator: loop {
                    if !held {
                        #read_operator
                        registers.shifted = __rt::Place { depth, state, kind };
                    }
                    held = false;
                    loop {
                        let cell = __cell(state, kind, token.terminal);
                        match __handler(cell) {
                            #with
                            _ if kind == 0 => {
                                held = true;
                                continue 'run;
                            }
                            _ => break 'run __rt::Stop::Syntax,
                        }
                    }
                }
            };
            if let __rt::Stop::Failed(_) = stop {
                kind = 0;
            }
            registers.place = __rt::Place { depth, state, kind };
            __rt::put(&mut registers.operand, operand);
            (registers.start, registers.end) = (start, end);
            (registers.ahead, registers.held) = (token, held);
            stop
        }
    }
}

/// Reads the next token into `token`.
fn read(layout: &Layout, after_operand: bool) -> TokenStream {
    let grammar = layout.grammar;
    let error = layout.error_type();
    let lex = |from| match grammar.outside {
        Some(_) => quote!(token = __rt::Input::<#error>::peek(input, 0, #from);),
        None => quote!(token = __lex::<#after_operand>(input, #from, &mut registers.overruns);),
    };
    let pause = grammar.parallel.map(|_| {
        quote!(if PIECE && end >= pause_at {
            break 'run __rt::Stop::Paused;
        })
    });
    let can_stand = quote!(__rt::can_stand(
        &__TABLES,
        frames,
        __rt::Place { depth, state, kind },
        token.terminal
    ));
    let careful = needs_care(layout).then(|| {
        quote! {
            if registers.careful && !#can_stand {
                registers.shifted = __rt::Place { depth, state, kind };
                break 'run __rt::Stop::Syntax;
            }
        }
    });

    let softs: Vec<_> = grammar
        .terminals
        .entries()
        .filter_map(|(id, terminal)| Some((id, terminal.soft?)))
        .collect();
    if softs.is_empty() {
        let lex = lex(quote!(end));
        return quote!(#pause #lex #careful);
    }
    let guessing = grammar.parallel.map(|_| {
        quote!(if PIECE && registers.guessing {
            break 'run __rt::Stop::Blocked;
        })
    });
    let arms = softs.iter().map(|&(soft, outcome)| {
        let otherwise = match outcome {
            Outcome::Skip => {
                let take = grammar.outside.map(|_| quote!(input.take();));
                quote!(#take from = token.end; continue;)
            }
            Outcome::Terminal(fallback) => {
                let (fits, fallback) =
                    (outside::fits(layout, fallback), layout.terminal_number(fallback));
                quote!(if #fits { token.terminal = #fallback; })
            }
        };
        let soft = layout.terminal_number(soft);
        quote!(#soft => { #guessing if !#can_stand { #otherwise } })
    });
    let lex = lex(quote!(from));
    quote! {
        #pause
        let mut from = end;
        loop {
            #lex
            match token.terminal { #(#arms)* _ => {} }
            break;
        }
        #careful
    }
}

/// Whether some row makes one reduction at the end of the input and another on some token. A parse
/// of a prefix must then know that a token can stand before it acts on it.
fn needs_care(layout: &Layout) -> bool {
    let end = layout.grammar.end();
    layout.states.iter().flat_map(|&state| &layout.table.states[state].rows).any(|(_, row)| {
        match row.last() {
            Some(&(last, at_end)) if last == end => {
                row.iter().any(|cell| matches!(cell.1, Action::Reduce(_)) && cell.1 != at_end)
            }
            _ => false,
        }
    })
}
