//! The code that runs the actions of skips.
//!
//! They run when the token after them is consumed. So each runs once, in the order of the text, and
//! none beyond the end of a prefix.

use super::{declining, kept};
use crate::emit::layout::Layout;
use crate::emit::number;
use crate::emit::values::actions;
use crate::ids::ActionId;
use proc_macro2::TokenStream;
use quote::quote;

/// Each action, with the number that `__lex_gap` gives its skip.
fn all<'a>(layout: &'a Layout) -> impl Iterator<Item = (usize, ActionId)> + 'a {
    let numbered = (layout.grammar.terminals.len()..).zip(layout.grammar.noted_skips());
    numbered.filter_map(|(number, (_, skip))| Some((number, skip.action?)))
}

fn have_actions(layout: &Layout) -> bool {
    all(layout).next().is_some()
}

/// Runs the actions of the skips before `limit`. `exit` hands on a `failure`.
fn run_before(layout: &Layout, limit: TokenStream, exit: TokenStream) -> TokenStream {
    let turbofish = layout.turbofish();
    let contexts = layout.context_arguments();
    let failures = kept::skips_may_fail(layout).then(|| kept::failures(layout)).into_iter();
    let call = quote!(__run_skips #turbofish(input, registers.verdicts.skips(), #limit, #(&mut #failures,)* #contexts));
    match kept::skips_may_fail(layout) {
        true => quote!(if let __rt::Err(failure) = #call { #exit __rt::Stop::Failed(failure); }),
        false => quote!(#call;),
    }
}

/// What the loop begins with. Recovery that gives up has it run the actions that are left.
pub(super) fn prologue(layout: &Layout) -> Option<TokenStream> {
    let answer = layout.recovers.then(|| {
        let run = run_before(layout, quote!(registers.ahead.start), quote!(return));
        quote!(if registers.finishing { #run return __rt::Stop::Done; })
    });
    have_actions(layout).then(|| quote!(#answer registers.verdicts.begin_skips(registers.end);))
}

/// `consumption`, which consumes `token`, after the actions of the skips before that.
pub(super) fn around(layout: &Layout, consumption: TokenStream) -> TokenStream {
    if !have_actions(layout) {
        return consumption;
    }
    // `@error` comes after the skips in the text that it stands for.
    let limit = match layout.recovers {
        true => quote!(if registers.supplied { token.end } else { token.start }),
        false => quote!(token.start),
    };
    let run = run_before(layout, limit, quote!(break 'run));
    quote!(#run #consumption registers.verdicts.skips().go_to(end);)
}

/// Runs the actions of the skips at the end of the input.
pub(super) fn at_end(layout: &Layout) -> Option<TokenStream> {
    let run = run_before(layout, quote!(token.start), quote!(break 'run));
    have_actions(layout).then(|| quote!(if !registers.careful { #run }))
}

/// Notes the extent of a `take` token that is passed over, which the lexer alone cannot tell.
pub(super) fn cover(layout: &Layout) -> Option<TokenStream> {
    have_actions(layout).then(|| quote!(registers.verdicts.skips().cover(token);))
}

/// `__run_skips`
pub(super) fn function(layout: &Layout) -> Option<TokenStream> {
    let arms = all(layout).map(|(own, action)| {
        let text = quote!(__rt::text(input, skip.start, skip.end));
        let mut call = actions::attempt(layout, action, vec![text], &quote!(skip.span()));
        if layout.grammar.actions[action].fallible {
            call = quote! {
                if let __rt::Err(failure) = #call {
                    let __rt::Some(failures) = failures else { return __rt::Err(failure) };
                    failures.push(failure);
                }
            };
        }
        let own = number(own);
        quote!(#own => { #call })
    });
    let generics = layout.generics();
    let contexts = layout.context_parameters();
    let error = layout.error_type();
    let [failures, result, done] = match kept::skips_may_fail(layout) {
        true => [
            quote!(failures: &mut __rt::SkipFailures<#error>,),
            quote!(-> __rt::Result<(), __rt::Failure<#error>>),
            quote!(__rt::Ok(())),
        ],
        false => Default::default(),
    };
    have_actions(layout).then(|| quote! {
        /// Runs the actions of the skips before `limit` that have not run.
        #[inline]
        fn __run_skips<#generics>(input: &'input str, skips: &mut __rt::Skips, limit: usize, #failures #contexts) #result {
            if __SPACE_HAS_ACTION || !skips.is_blank(input, limit) {
                while let __rt::Some(skip) = skips.next_before(input, limit, __lex_gap) {
                    match skip.terminal { #(#arms)* _ => {} }
                }
            }
            #done
        }
    })
}

/// An iterator over the tokens of `input` from the start `state` on, with the skips that have a name.
pub(in crate::emit) fn listed(layout: &Layout, state: usize) -> TokenStream {
    let (grammar, state) = (layout.grammar, number(state));
    let measure = declining::measure_or_guess(layout);
    if grammar.noted_skips().all(|(_, skip)| skip.name.is_none()) {
        return quote!(__rt::mended_tokens(&__MENDABLE, #state, input, #measure));
    }
    let names = grammar.noted_skips().map(|(_, skip)| match &skip.name {
        Some(name) => quote!(__rt::Some(#name)),
        None => quote!(__rt::None),
    });
    let first = number(grammar.terminals.len());
    quote!(__rt::mended_tokens_and_skips(&__MENDABLE, #state, input, #measure, (#first, &[#(#names),*]), __lex_gap))
}
