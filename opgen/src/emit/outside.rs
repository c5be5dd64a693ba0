//! Tokens from outside: which terminal a value of the user's token type is.

use super::layout::Layout;
use crate::ids::TerminalId;
use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn classifier(layout: &Layout) -> TokenStream {
    let grammar = layout.grammar;
    let arms = grammar.terminals.entries().filter_map(|(id, terminal)| {
        let ((pattern, guard), id) = (terminal.outside.as_ref()?, layout.terminal_number(id));
        Some(quote!(#pattern #guard => #id,))
    });
    let (lifetimes, ty) = (layout.lifetimes(), grammar.outside.map(|ty| layout.ty(ty)));
    let invalid = layout.terminal_number(grammar.gap());
    quote! {
        /// The terminal of a token.
        #[inline]
        fn __classify<#lifetimes>(__token: &#ty) -> usize {
            match __token { #(#arms)* _ => #invalid }
        }
    }
}

/// Whether the token in hand can count as `terminal`. One from outside must match its pattern too.
pub(super) fn fits(layout: &Layout, terminal: TerminalId) -> TokenStream {
    let Some((pattern, guard)) = &layout.grammar.terminals[terminal].outside else {
        return quote!(true);
    };
    let error = layout.error_type();
    quote!(input.is::<#error>(|__token| ::core::matches!(__token, #pattern #guard)))
}
