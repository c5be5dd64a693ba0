//! What outlives a call of the loop, and has a type that only the grammar knows.
//!
//! It is the tuple `kept`: the attempts at each token that may decline, and last the failures of
//! the actions of skips. A grammar with neither has none.

use super::declining;
use crate::emit::layout::Layout;
use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn skips_may_fail(layout: &Layout) -> bool {
    let mut actions = layout.grammar.noted_skips().filter_map(|(_, skip)| skip.action);
    actions.any(|action| layout.grammar.actions[action].fallible)
}

fn is_needed(layout: &Layout) -> bool {
    declining::tokens(layout).next().is_some() || skips_may_fail(layout)
}

/// The loop's parameter.
pub(super) fn parameter(layout: &Layout) -> Option<TokenStream> {
    let error = layout.error_type();
    let values =
        declining::tokens(layout).map(|(id, _)| layout.ty(layout.grammar.terminals[id].ty));
    let failures = skips_may_fail(layout).then(|| quote!(__rt::SkipFailures<#error>,));
    is_needed(layout).then(|| quote!(kept: &mut (#(__rt::Attempts<#values, #error>,)* #failures),))
}

/// The field of the failures.
pub(super) fn failures(layout: &Layout) -> TokenStream {
    let index = syn::Index::from(declining::tokens(layout).count());
    quote!(kept.#index)
}

fn fresh(layout: &Layout, failures: TokenStream) -> TokenStream {
    let attempts = declining::tokens(layout).map(|_| quote!(::core::default::Default::default()));
    let failures = skips_may_fail(layout).then_some(failures).into_iter();
    quote!((#(#attempts,)* #(#failures,)*))
}

/// The loop's argument, within [`around`].
pub(in crate::emit) fn argument(layout: &Layout) -> Option<TokenStream> {
    is_needed(layout).then(|| quote!(&mut kept,))
}

/// The loop's argument in a parallel parse, where an action may run again.
pub(in crate::emit) fn passing_argument(layout: &Layout) -> Option<TokenStream> {
    let fresh = fresh(layout, quote!(__rt::None));
    is_needed(layout).then(|| quote!(&mut #fresh,))
}

/// The call of a `driver` with what it keeps.
pub(in crate::emit) fn around(layout: &Layout, driver: TokenStream, recovers: bool) -> TokenStream {
    if !is_needed(layout) {
        return driver;
    }
    if !(recovers && skips_may_fail(layout)) {
        let fresh = fresh(layout, quote!(__rt::None));
        return quote!(({ let mut kept = #fresh; #driver }));
    }
    let fresh = fresh(layout, quote!(__rt::Some(__rt::Vec::new())));
    let failures = failures(layout);
    quote!({ let mut kept = #fresh; __rt::with_failures(#driver, #failures) })
}
