//! What most generated functions take: the lifetimes, the type parameters and the contexts.

use super::Layout;
use crate::emit::joined;
use crate::grammar::Context;
use crate::vecs::vec_of;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

fn context_name(context: &Context) -> Ident {
    format_ident!("__context_{}", context.name, span = Span::call_site())
}

impl Layout<'_> {
    /// `'input, 'arena`
    pub fn lifetimes(&self) -> TokenStream {
        let lifetimes = &self.grammar.types.lifetimes;
        quote!(#(#lifetimes),*)
    }

    /// `'input, T: Copy`
    pub fn generics(&self) -> TokenStream {
        let lifetimes = self.lifetimes();
        let parameters = &self.grammar.generics;
        quote!(#lifetimes #(, #parameters)*)
    }

    /// `'input, T`
    pub fn generic_arguments(&self) -> TokenStream {
        let lifetimes = self.lifetimes();
        let names = self.grammar.generics.iter().map(|parameter| &parameter.ident);
        quote!(#lifetimes #(, #names)*)
    }

    /// `::<T>`, with `more` arguments after those of the grammar.
    pub fn turbofish_with(&self, more: &[TokenStream]) -> TokenStream {
        let names = self.grammar.generics.iter().map(|parameter| &parameter.ident);
        let all = vec_of(names.map(|name| quote!(#name)).chain(more.iter().cloned()));
        if all.is_empty() { quote!() } else { quote!(::<#(#all),*>) }
    }

    pub fn turbofish(&self) -> TokenStream {
        self.turbofish_with(&[])
    }

    /// The generics of a function that reads tokens and makes no values.
    pub fn reading_generics(&self) -> TokenStream {
        if self.grammar.reading_is_generic() { self.generics() } else { self.lifetimes() }
    }

    pub fn reading_turbofish(&self) -> Option<TokenStream> {
        self.grammar.reading_is_generic().then(|| self.turbofish())
    }

    /// `__context_env: &Env,`
    pub fn context_parameters(&self) -> TokenStream {
        let parameter = |context: &Context| {
            let name = context_name(context);
            let ty = &context.ty;
            let mutable = (!context.is_reference).then(|| quote!(mut));
            quote!(#mutable #name: #ty,)
        };
        joined(self.grammar.contexts.iter().map(parameter))
    }

    /// Hands on the context with this index.
    pub fn context_argument(&self, index: usize) -> TokenStream {
        let name = context_name(&self.grammar.contexts[index]);
        match (self.grammar.contexts[index].is_reference, self.grammar.parallel) {
            (true, _) => quote!(#name),
            (false, Some(_)) => quote!(__rt::Lend(&#name).lend()),
            (false, None) => quote!(__rt::Lend(&mut #name).lend()),
        }
    }

    /// `__context_env,`
    pub fn context_arguments(&self) -> TokenStream {
        let arguments = (0..self.grammar.contexts.len()).map(|index| self.context_argument(index));
        quote!(#(#arguments,)*)
    }

    /// Refuses, at its declaration, each context that cannot be handed on.
    pub fn context_checks(&self) -> TokenStream {
        let generics = self.generics();
        let doubtful =
            self.grammar.contexts.iter().enumerate().filter(|(_, context)| !context.is_reference);
        let checks = vec_of(doubtful.map(|(index, Context { name, ty, .. })| {
            let function = format_ident!("__check_context{index}");
            quote!(fn #function<#generics>(#name: #ty) { __rt::check_context(#name); })
        }));
        let traits = (!checks.is_empty()).then(|| {
            quote!(
                use __rt::{LendCopy as _, LendRefused as _};
            )
        });
        quote!(#traits #(#checks)*)
    }
}
