//! The user's actions as functions, and calls of them.

use super::layout::Layout;
use crate::grammar::{Action, variables};
use crate::ids::ActionId;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// How the code around a call hands on an action's failure.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    /// From the shift-reduce loop.
    Stop,
    /// From a helper function.
    Return,
}

impl Exit {
    /// The value in `result`. `failure` makes a `Failure` of its `error`.
    pub fn unless(self, result: TokenStream, failure: TokenStream) -> TokenStream {
        let exit = match self {
            Self::Stop => quote!(break 'run __rt::Stop::Failed(#failure)),
            Self::Return => quote!(return __rt::Err(#failure)),
        };
        quote!(match #result { __rt::Ok(value) => value, __rt::Err(error) => #exit })
    }
}

fn name(id: ActionId, action: &Action) -> Ident {
    format_ident!("__{}_{}", action.name, id.0)
}

/// The positions of the contexts that no binding hides.
fn visible_contexts(layout: &Layout, action: &Action) -> Vec<usize> {
    let bound: Vec<Ident> =
        action.parameters.iter().flat_map(|(pattern, _)| variables(pattern)).collect();
    let hidden = |name: &Ident| bound.contains(name) || action.span.as_ref() == Some(name);
    (0..layout.grammar.contexts.len())
        .filter(|&index| !hidden(&layout.grammar.contexts[index].0))
        .collect()
}

pub(super) fn functions(layout: &Layout) -> TokenStream {
    let (lifetimes, error) = (layout.lifetimes(), layout.error_type());
    let function = |(id, action): (ActionId, &Action)| {
        let (name, doc, body) = (name(id, action), format!(" `{}`", action.doc), &action.body);
        let bindings = action
            .parameters
            .iter()
            .map(|(pattern, ty)| (pattern, layout.ty(*ty)))
            .map(|(pattern, ty)| quote!(#pattern: #ty));
        let span = action.span.iter().map(|span| quote!(#span: __rt::Range<usize>));
        let contexts = visible_contexts(layout, action)
            .into_iter()
            .map(|index| &layout.grammar.contexts[index]);
        let parameters = bindings.chain(span).chain(contexts.map(|(name, ty)| quote!(#name: #ty)));
        let ty = layout.ty(action.result);
        let ty = if action.takes { quote!((#ty, usize)) } else { quote!(#ty) };
        let (result, body) = match action.fallible {
            true => (
                quote!(__rt::Result<#ty, #error>),
                quote!(let __value: #ty = #body; __rt::Ok(__value)),
            ),
            false => (ty, quote!(#body)),
        };
        quote! {
            #[doc = #doc]
            #[inline]
            fn #name<#lifetimes>(#(#parameters),*) -> #result { #body }
        }
    };
    layout.grammar.actions.entries().map(function).collect()
}

/// The value of an action that matched `span`.
pub(super) fn call(
    layout: &Layout,
    id: ActionId,
    arguments: Vec<TokenStream>,
    span: &TokenStream,
    exit: Exit,
) -> TokenStream {
    let action = &layout.grammar.actions[id];
    let contexts =
        visible_contexts(layout, action).into_iter().map(|index| format_ident!("__context{index}"));
    let arguments = arguments
        .into_iter()
        .chain(action.span.iter().map(|_| span.clone()))
        .chain(contexts.map(|name| quote!(#name)));
    let name = name(id, action);
    let call = quote!(#name(#(#arguments),*));
    if action.fallible { exit.unless(call, quote!(__rt::Failure(error, #span))) } else { call }
}
