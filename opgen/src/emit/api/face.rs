//! The public items of a `pub` rule: its function and its parser type.

use super::Entry;
use crate::syntax::File;
use crate::vecs::vec_of;
use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

impl Entry<'_> {
    pub(super) fn face(&self, file: &File) -> TokenStream {
        let Self { layout, parser, rule, .. } = self;
        let written = &file.rules[rule.written.expect("an entry point is a rule of the user's")];
        let visibility = &written.visibility;
        let function = format_ident!("parse_{}", rule.name.to_snake_case());
        let default_doc = format!(" Parses all of the input as `{}`.", rule.name);
        let docs = match &written.docs[..] {
            [] => quote!(#[doc = #default_doc]),
            docs => quote!(#(#docs)*),
        };
        let generics = layout.generics();
        let turbofish = layout.turbofish();
        let names = vec_of(layout.grammar.contexts.iter().map(|context| &context.name));
        let types = layout.grammar.contexts.iter().map(|context| &context.ty);
        let input = format_ident!(
            "{}input",
            if names.iter().any(|name| *name == "input") { "__" } else { "" }
        );
        let input_type = self.input_type();
        let result = self.result(self.ty());
        let parse = quote! {
            #docs
            #[allow(nonstandard_style, private_interfaces, private_bounds, unused_lifetimes, single_use_lifetimes)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            #visibility fn #function<#generics>(#input: #input_type, #(#names: #types),*) -> #result {
                #parser::new().parse #turbofish(#input, #(#names),*)
            }
        };
        let parse = layout.item(layout.function(written.name.span(), parse));

        let doc = format!(
            " A parser of `{}`, with settings and with more ways to parse than `{function}`.",
            rule.name
        );
        let runtime = &layout.runtime;
        let parser = layout.item(quote! {
            #[doc = #doc]
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
            #[allow(nonstandard_style, clippy::pedantic)]
            #visibility struct #parser {
                _options: #runtime::__format3::Options,
            }
        });
        quote!(#parse #parser)
    }
}
