//! The methods that repair their input, and so go on after any error.

use super::Entry;
use super::drivers::Reads;
use crate::emit::machine::skips;
use crate::emit::number;
use crate::emit::tree::Trees;
use proc_macro2::TokenStream;
use quote::quote;

impl Entry<'_> {
    pub(super) fn errors(&self) -> TokenStream {
        let (generics, input) = (self.layout.reading_generics(), self.input_type());
        let (error, state) = (self.layout.error_type(), number(self.state));
        let (prepare, source) = (self.prepare(), self.source(Reads::Yes));
        let call = match self.token_type() {
            Some(_) => quote!(__rt::outside_errors(&__MENDABLE, #state, self._options, #source)),
            None => quote!(__rt::errors(&__MENDABLE, #state, self._options, input)),
        };
        quote! {
            /// All syntax errors of `input`, each with the repair after which the parse went on. The
            /// first is that of `parse`. It runs no action of a rule.
            #[inline]
            pub fn errors<#generics>(&self, input: #input) -> __rt::Vec<__rt::ParseError<#error>> { #prepare #call }
        }
    }

    pub(super) fn expected_at(&self) -> TokenStream {
        let (input, state) = (self.input_type(), number(self.state));
        let (prepare, source, error) =
            (self.prepare(), self.source(Reads::Yes), self.layout.error_type());
        let (generics, call) = match self.token_type() {
            Some(_) => (
                self.layout.reading_generics(),
                quote!(__rt::outside_expected_at::<#error>(&__MENDABLE, #state, #source, offset)),
            ),
            None => (quote!('input), quote!(__rt::expected_at(&__MENDABLE, #state, input, offset))),
        };
        quote! {
            /// The terminals that can come at the byte `offset` of `input`. It is `expected_after` for
            /// what comes before there, with any mistakes in that repaired.
            #[inline]
            pub fn expected_at<#generics>(&self, input: #input, offset: usize) -> __rt::Vec<&'static str> { #prepare #call }
        }
    }

    pub(super) fn tokens(&self) -> TokenStream {
        let (input, state) = (self.input_type(), number(self.state));
        let item = quote!((&'static str, __rt::Range<usize>));
        let method = match self.token_type() {
            Some(_) => {
                let (generics, error) = (self.layout.reading_generics(), self.layout.error_type());
                let (prepare, source) = (self.prepare(), self.source(Reads::Yes));
                quote! {
                    pub fn tokens<#generics>(self, input: #input) -> __rt::IntoIter<#item> {
                        #prepare
                        __rt::outside_tokens::<#error>(&__MENDABLE, #state, #source)
                    }
                }
            }
            None => {
                let tokens = skips::listed(self.layout, self.state);
                quote! {
                    pub fn tokens<'input>(self, input: #input) -> impl __rt::Iterator<Item = #item> + 'input { #tokens }
                }
            }
        };
        quote! {
            /// The name and the span of each token, with soft ones named as the parser would. It goes
            /// on after errors by the repairs of `errors`, and calls text that is no token `@error`.
            #[inline]
            #method
        }
    }

    pub(super) fn parse_tree(&self, trees: &Trees) -> TokenStream {
        let layout = self.layout;
        let (generics, error, state) =
            (layout.reading_generics(), layout.error_type(), number(self.state));
        let root = trees.view(layout.grammar.entries[self.state].rule);
        quote! {
            /// The syntax tree of any `text`, with its errors. It runs no action of a rule.
            #[inline]
            pub fn parse_tree<#generics>(&self, text: &str) -> __rt::Tree<ast::#root, #error> {
                __rt::parse_tree(&__TREE, #state, self._options, text)
            }
        }
    }
}
