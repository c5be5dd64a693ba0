//! The user's actions as functions, and calls of them.

use crate::emit::joined;
use crate::emit::layout::Layout;
use crate::emit::text::commented;
use crate::grammar::{Action, Context, variables};
use crate::ids::ActionId;
use crate::vecs::{IntoVec, PushAll, vec_of};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

/// How the code around a call hands on an action's failure.
#[derive(Clone, Copy)]
pub(in crate::emit) enum Exit {
    /// From the loop, which was making the pending operand what a step wants.
    BeforeStep,
    /// From the loop, within a step.
    InStep,
    /// From the loop, which was asking where a `take` token ends.
    InTake,
    /// From before the loop, where recovery asks the same.
    Measuring,
    /// From a helper function.
    Return,
}

impl Exit {
    /// The value in `result`. `failure` makes a `Failure` of its `error`.
    pub fn unless(self, layout: &Layout, result: TokenStream, failure: TokenStream) -> TokenStream {
        let stop = |failing| match layout.recovers {
            true => {
                quote!({ registers.failing = __rt::Failing::#failing; break 'run __rt::Stop::Failed(#failure); })
            }
            false => quote!(break 'run __rt::Stop::Failed(#failure)),
        };
        let exit = match self {
            Self::BeforeStep => stop(quote!(Operand)),
            Self::InStep => stop(quote!(Step)),
            Self::InTake => stop(quote!(Taking)),
            Self::Measuring => quote!(return __rt::Stop::Failed(#failure)),
            Self::Return => quote!(return __rt::Err(#failure)),
        };
        quote!(match #result { __rt::Ok(value) => value, __rt::Err(error) => #exit })
    }
}

fn name(id: ActionId, action: &Action) -> Ident {
    format_ident!("__{}_{}", action.name, id.0)
}

/// The positions of the contexts that an action gets: those that no binding hides.
fn visible_contexts(layout: &Layout, action: &Action) -> Vec<usize> {
    if layout.grammar.contexts.is_empty() || layout.grammar.stands_alone(action) {
        return Vec::new();
    }
    let bound = vec_of(action.parameters.iter().flat_map(|(pattern, _)| variables(pattern)));
    let is_hidden = |name: &Ident| bound.contains(name) || action.span.as_ref() == Some(name);
    let contexts = &layout.grammar.contexts;
    (0..contexts.len()).filter(|&index| !is_hidden(&contexts[index].name)).into_vec()
}

/// `lints` hold for all of them.
pub(in crate::emit) fn functions(layout: &Layout, lints: &TokenStream) -> TokenStream {
    joined(layout.grammar.actions.entries().map(|(id, action)| function(layout, id, action, lints)))
}

/// rustc judges the user's code in it. The attributes only excuse what is around that.
fn function(
    layout: &Layout,
    id: ActionId,
    action: &Action,
    file_lints: &TokenStream,
) -> TokenStream {
    let Action { prelude, body, lints, .. } = action;
    let name = name(id, action);
    let doc = format!(" `{}`", commented(&action.doc));
    let generics =
        if layout.grammar.stands_alone(action) { layout.lifetimes() } else { layout.generics() };
    let parameters = parameters(layout, action);
    let ty = layout.ty(action.result);
    let ty = if action.takes { quote!((#ty, usize)) } else { quote!(#ty) };
    let error = layout.error_type();
    let fail_at = action.fail_at.as_ref().map(|fail_at| {
        quote! {
            #[allow(unused_macros)]
            macro_rules! #fail_at {
                ($span:expr, $error:expr $(,)?) => {{
                    *__fault = __rt::Some($span);
                    return __rt::Err(__rt::From::from($error));
                }};
            }
        }
    });
    let decline = action.decline.as_ref().map(|decline| {
        quote! {
            #[allow(unused_macros)]
            macro_rules! #decline { () => { return __rt::Ok(__rt::None) }; }
        }
    });
    let (result, value) = match action.fallible {
        _ if decline.is_some() => (
            quote!(__rt::Result<__rt::Option<#ty>, #error>),
            quote!(__rt::Ok(__rt::Some(__result))),
        ),
        true => (quote!(__rt::Result<#ty, #error>), quote!(__rt::Ok(__result))),
        false => (ty.clone(), quote!(__result)),
    };
    let place = body.clone().into_iter().next().map_or_else(Span::call_site, |first| first.span());
    let body = layout.code(body);
    let function = quote! {
        #[doc = #doc]
        #[inline]
        #file_lints #lints
        fn #name<#generics>(#(#parameters),*) -> #result {
            #fail_at
            #decline
            #prelude
            let __result: #ty = #body;
            #[allow(unreachable_code)]
            #value
        }
    };
    layout.function(place, function)
}

fn parameters(layout: &Layout, action: &Action) -> Vec<TokenStream> {
    let mut all = Vec::new();
    for (pattern, ty) in &action.parameters {
        let ty = layout.ty(*ty);
        all.push(quote!(#pattern: #ty));
    }
    all.push_all(
        action.span.iter().map(|span| quote!(#[allow(unused_variables)] #span: __rt::Range<usize>)),
    );
    all.push_all(
        action.fail_at.iter().map(|_| quote!(__fault: &mut __rt::Option<__rt::Range<usize>>)),
    );
    for index in visible_contexts(layout, action) {
        let Context { name, ty, .. } = &layout.grammar.contexts[index];
        all.push(quote!(#[allow(unused_variables)] #name: #ty));
    }
    all
}

/// What an action that matched `span` gives: its value, or if it is fallible a `Result` with a
/// `Failure`.
pub(in crate::emit) fn attempt(
    layout: &Layout,
    id: ActionId,
    mut arguments: Vec<TokenStream>,
    span: &TokenStream,
) -> TokenStream {
    let action = &layout.grammar.actions[id];
    arguments.push_all(action.span.iter().map(|_| span.clone()));
    arguments.push_all(action.fail_at.iter().map(|_| quote!(&mut fault)));
    arguments.push_all(
        visible_contexts(layout, action).into_iter().map(|index| layout.context_argument(index)),
    );
    let name = name(id, action);
    let turbofish = (!layout.grammar.stands_alone(action)).then(|| layout.turbofish());
    let call = quote!(#name #turbofish(#(#arguments),*));
    match (action.fallible, &action.fail_at) {
        (false, _) => call,
        (true, None) => quote!(#call.map_err(|error| __rt::Failure(error, #span))),
        (true, Some(_)) => quote!({
            let mut fault = __rt::None;
            #call.map_err(|error| __rt::Failure(error, fault.unwrap_or(#span)))
        }),
    }
}

/// The value in what [`attempt`] gives.
pub(in crate::emit) fn value(
    layout: &Layout,
    id: ActionId,
    attempt: TokenStream,
    exit: Exit,
) -> TokenStream {
    match layout.grammar.actions[id].fallible {
        true => exit.unless(layout, attempt, quote!(error)),
        false => attempt,
    }
}

/// The value of an action that matched `span`.
pub(in crate::emit) fn call(
    layout: &Layout,
    id: ActionId,
    arguments: Vec<TokenStream>,
    span: &TokenStream,
    exit: Exit,
) -> TokenStream {
    value(layout, id, attempt(layout, id, arguments, span), exit)
}
