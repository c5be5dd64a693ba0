//! The code for `take` tokens whose action may `decline!()`.
//!
//! Such an action runs as soon as its token is read. What it gives is [kept](super::kept) until the
//! token is consumed, or else the lexer is told to do without the token there.

use super::takes::{run_take, take_tokens};
use crate::emit::joined;
use crate::emit::layout::Layout;
use crate::ids::{ActionId, TerminalId};
use crate::vecs::vec_of;
use proc_macro2::TokenStream;
use quote::quote;

pub(in crate::emit) fn tokens<'a>(
    layout: &'a Layout,
) -> impl Iterator<Item = (TerminalId, ActionId)> + 'a {
    vec_of(take_tokens(layout).filter(|&(id, _)| layout.grammar.declines(id))).into_iter()
}

/// The attempts at the token of `action`, if that may decline.
fn attempts(layout: &Layout, action: ActionId) -> Option<TokenStream> {
    let index = syn::Index::from(tokens(layout).position(|token| token.1 == action)?);
    Some(quote!(kept.#index))
}

/// Follows the lexing of `token` from `from` on, in a loop that lexes again if it declines.
pub(super) fn decide(layout: &Layout) -> Option<TokenStream> {
    let invalid = layout.terminal(layout.grammar.gap());
    let arms = vec_of(tokens(layout).map(|(id, action)| {
        let (terminal, attempts) = (layout.terminal(id), attempts(layout, action));
        let run = run_take(layout, action);
        quote! {
            #terminal => {
                #attempts.forget_before(end);
                if #attempts.declines(token.start, || #run) {
                    overruns.decline(token);
                    from = token.start;
                    guide.go_to(input.as_bytes(), from);
                    continue;
                }
                let length = #attempts.length();
                if registers.careful && length.is_some() && __rt::measured(input, token.start, length).is_none() {
                    token.terminal = #invalid;
                }
            }
        }
    }));
    (!arms.is_empty()).then(|| quote!(match token.terminal { #(#arms)* _ => {} }))
}

/// What `action` has given for `token`, if it is one that may decline. Where it has to run again
/// and then declines, the token is invalid.
pub(super) fn taken(layout: &Layout, action: ActionId) -> Option<TokenStream> {
    let attempts = attempts(layout, action)?;
    let run = run_take(layout, action);
    let invalid = layout.terminal(layout.grammar.gap());
    Some(quote! {
        match #attempts.take(token.start, || #run) {
            __rt::Some(taken) => taken,
            __rt::None => {
                token.terminal = #invalid;
                kind = __NO_OPERAND;
                break 'run __rt::Stop::Syntax;
            }
        }
    })
}

/// The length of `token` for recovery, if `action` may decline. The value stays for the loop.
pub(super) fn answer_recovery(layout: &Layout, action: ActionId) -> Option<TokenStream> {
    let attempts = attempts(layout, action)?;
    let run = run_take(layout, action);
    Some(quote! {
        let declines = #attempts.declines(token.start, || #run);
        if registers.careful {
            if declines { registers.ahead.end = token.start; }
            return __rt::Stop::Done;
        }
        match #attempts.length() {
            _ if declines => __rt::None,
            __rt::None => match #attempts.take(token.start, || __rt::Ok(__rt::None)) {
                __rt::Some(__rt::Err(failure)) => return __rt::Stop::Failed(failure),
                _ => __rt::None,
            },
            length => length,
        }
    })
}

/// The arms of `__measure`. A token that declines ends where it starts.
pub(super) fn measure(layout: &Layout) -> TokenStream {
    let alone = tokens(layout)
        .filter(|token| layout.grammar.stands_alone(&layout.grammar.actions[token.1]));
    let arm = |(id, action)| {
        let (terminal, run) = (layout.terminal(id), run_take(layout, action));
        quote! {
            #terminal => match #run.ok()? {
                __rt::Some((_, length)) => __rt::measured(input, token.start, __rt::Some(length)),
                __rt::None => __rt::Some(token.start),
            },
        }
    };
    joined(alone.map(arm))
}

/// `__measure` for `tokens`, which takes a token to decline if its action cannot run.
pub(in crate::emit) fn measure_or_guess(layout: &Layout) -> TokenStream {
    let waiting = tokens(layout)
        .filter(|token| !layout.grammar.stands_alone(&layout.grammar.actions[token.1]));
    let waiting = vec_of(waiting.map(|token| layout.terminal(token.0)));
    if waiting.is_empty() {
        return quote!(__OWN_LEXER.measure);
    }
    quote! {
        |text, token| match token.terminal {
            #(#waiting)|* => __rt::Some(token.start),
            _ => (__OWN_LEXER.measure)(text, token),
        }
    }
}
