//! What the user calls: for each `pub` rule a function, and a parser type with the other ways in.

mod drivers;
mod face;
pub(super) mod imports;
mod mended;
mod methods;

use super::layout::Layout;
use super::tree::Trees;
use crate::emit::joined;
use crate::grammar::Rule;
use crate::syntax::File;
use heck::ToUpperCamelCase;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// The public items.
pub(super) fn faces(layout: &Layout, file: &File) -> TokenStream {
    joined(entries(layout).map(|entry| entry.face(file)))
}

/// The methods, which go beside the private items.
pub(super) fn methods(layout: &Layout, trees: Option<&Trees>) -> TokenStream {
    joined(entries(layout).map(|entry| entry.methods(trees)).chain([drivers::measure(layout)]))
}

fn entries<'a>(layout: &'a Layout) -> impl Iterator<Item = Entry<'a>> {
    layout.grammar.entries.iter().enumerate().map(move |(state, entry)| {
        let rule = &layout.grammar.rules[entry.rule];
        let name = rule.name.to_upper_camel_case();
        let parser = format_ident!("{}Parser", name.trim_start_matches(char::is_numeric));
        Entry { layout, rule, parser, state }
    })
}

/// A `pub` rule.
struct Entry<'a> {
    layout: &'a Layout<'a>,
    rule: &'a Rule,
    parser: Ident,
    /// The number of its start state.
    state: usize,
}

impl Entry<'_> {
    fn ty(&self) -> &TokenStream {
        self.layout.ty(self.rule.ty)
    }

    fn token_type(&self) -> Option<&TokenStream> {
        self.layout.grammar.outside.map(|token| self.layout.ty(token))
    }

    /// The type of a whole input.
    fn input_type(&self) -> TokenStream {
        let runtime = &self.layout.runtime;
        let error = self.layout.error_type();
        match self.token_type() {
            Some(token) => {
                quote!(impl ::core::iter::IntoIterator<Item = impl #runtime::SpannedToken<#token, #error>>)
            }
            None => quote!(&'input str),
        }
    }

    fn result(&self, value: &TokenStream) -> TokenStream {
        let runtime = &self.layout.runtime;
        let error = self.layout.error_type();
        quote!(::core::result::Result<#value, #runtime::ParseError<#error>>)
    }
}
