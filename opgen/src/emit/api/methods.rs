//! The methods of a parser type.

use super::Entry;
use super::drivers::Reads;
use crate::emit::layout::Layout;
use crate::emit::machine::kept;
use crate::emit::tree::Trees;
use crate::table::given_operand;
use crate::vecs::PushAll;
use proc_macro2::TokenStream;
use quote::quote;

impl Entry<'_> {
    pub(super) fn methods(&self, trees: Option<&Trees>) -> TokenStream {
        let parser = &self.parser;
        let mut methods = vec![
            quote! {
                /// A parser with the default settings.
                pub const fn new() -> Self { Self { _options: __rt::Options::DEFAULT } }
            },
            quote! {
                /// Sets the most stack entries that an input may need, 10,000 by default.
                /// `usize::MAX` lifts the limit.
                #[must_use]
                pub const fn max_depth(mut self, entries: usize) -> Self {
                    self._options.max_depth = entries;
                    self
                }
            },
            self.whole(),
            self.prefix(),
            self.after(),
            self.expected_after(),
            self.expected_at(),
            self.errors(),
            self.tokens(),
        ];
        methods.push_all(trees.map(|trees| self.parse_tree(trees)));
        methods.push_all(self.layout.recovers.then(|| self.recovering()));
        methods.push_all(self.layout.grammar.parallel.iter().flat_map(|_| self.parallel()));
        methods
            .push_all((self.state == 0 && self.token_type().is_none()).then(|| self.lexer_alone()));
        let methods = methods.into_iter().map(|method| self.layout.item(method));
        quote! {
            impl ::core::default::Default for #parser {
                fn default() -> Self { Self::new() }
            }
            impl #parser { #(#methods)* }
        }
    }

    /// `pub fn name(&self, parameters, contexts) -> result`
    fn signature(
        &self,
        name: TokenStream,
        parameters: TokenStream,
        result: TokenStream,
    ) -> TokenStream {
        let generics = self.layout.generics();
        let contexts = self.layout.context_parameters();
        quote!(pub fn #name<#generics>(&self, #parameters, #contexts) -> #result)
    }

    fn whole(&self) -> TokenStream {
        let input = self.input_type();
        let signature =
            self.signature(quote!(parse), quote!(input: #input), self.result(self.ty()));
        let prepare = self.prepare();
        let drive = self.drive("whole", Reads::No, self.beginning());
        let value = self.unwrapped();
        quote! {
            /// Parses all of `input`.
            #signature { #prepare #drive.map(|value| #value) }
        }
    }

    /// A method that parses a prefix of `input`, whose other parameters stand `before` and `after` it.
    fn partial(
        &self,
        name: TokenStream,
        [before, after]: [TokenStream; 2],
        offset: TokenStream,
        operand: TokenStream,
    ) -> TokenStream {
        let error = self.layout.error_type();
        let input = self.token_type().map_or(quote!(&'input str), |token| {
            quote!(&mut __rt::Peekable<impl __rt::Iterator<Item = impl __rt::SpannedToken<#token, #error>>>)
        });
        let ty = self.ty();
        let signature = self.signature(
            name,
            quote!(#before input: #input #after),
            self.result(&quote!((#ty, usize))),
        );
        let registers = self.registers(offset.clone());
        let drive = self.drive("prefix", Reads::Prefix(&offset), quote!(#registers #operand));
        let value = self.unwrapped();
        quote!(#[inline] #signature { #drive.map(|(value, end)| (#value, end)) })
    }

    fn prefix(&self) -> TokenStream {
        let (at, offset) = match self.token_type() {
            Some(_) => (quote!(), quote!(0)),
            None => (quote!(, at: usize), quote!(__rt::checked_offset(input, at))),
        };
        let method = self.partial(quote!(parse_prefix), [quote!(), at], offset, quote!());
        quote! {
            /// Parses up to the first token that cannot continue, and leaves that token to the
            /// caller. Gives the value, and the offset where its last token ends.
            #method
        }
    }

    fn after(&self) -> TokenStream {
        let Layout { grammar, sets, .. } = *self.layout;
        let offset = self
            .token_type()
            .map_or(quote!(__rt::checked_offset(input, span.end)), |_| quote!(span.end));
        let kind = self.layout.kind(given_operand(grammar, sets, grammar.entries[self.state].rule));
        let operand = self.layout.wrap(self.rule.ty, quote!(operand));
        let ty = self.ty();
        let parameters = [quote!(operand: #ty, span: __rt::Range<usize>,), quote!()];
        let method = self.partial(
            quote!(parse_after),
            parameters,
            offset,
            quote!(.with_operand(#kind, #operand, span.start)),
        );
        quote! {
            /// Like `parse_prefix`, where the caller has already parsed the first operand, at `span`.
            #method
        }
    }

    fn expected_after(&self) -> TokenStream {
        let generics = self.layout.reading_generics();
        let input = self.input_type();
        let result = self.result(&quote!(__rt::Vec<&'static str>));
        let prepare = self.prepare();
        let source = self.source(Reads::Yes);
        let registers = self.beginning();
        quote! {
            /// The terminals that can come after `input`, spelled as in `ParseError::expected`. It
            /// fails if no sentence begins with `input`, and runs no action of a rule.
            #[inline]
            pub fn expected_after<#generics>(&self, input: #input) -> #result {
                #prepare
                __rt::expected_after(__LANGUAGE, self._options, #source, #registers, __measure)
            }
        }
    }

    fn recovering(&self) -> TokenStream {
        let input = self.input_type();
        let ty = self.ty();
        let error = self.layout.error_type();
        let signature = self.signature(
            quote!(parse_recovering),
            quote!(input: #input),
            quote!(__rt::Recovered<#ty, #error>),
        );
        let prepare = self.prepare();
        let drive = self.drive("recovering", Reads::Yes, self.beginning());
        let value = self.unwrapped();
        quote! {
            /// Parses all of `input`, and goes on after an error wherever the grammar has `@error`.
            #signature { #prepare __rt::map_recovered(#drive, |value| #value) }
        }
    }

    fn parallel(&self) -> [TokenStream; 2] {
        let mut signature = self.signature(
            quote!(parse_parallel),
            quote!(input: &'input str),
            self.result(self.ty()),
        );
        // Only this method asks that values can go from one thread to another.
        let parameters = self.layout.grammar.generics.iter().map(|parameter| &parameter.ident);
        if !self.layout.grammar.generics.is_empty() {
            signature.extend(
                quote!(where #(#parameters: ::core::marker::Send + ::core::marker::Sync),*),
            );
        }
        let turbofish = self.layout.turbofish_with(&[quote!(true)]);
        let contexts = self.layout.context_arguments();
        let registers = self.beginning();
        let kept = kept::passing_argument(self.layout);
        // A loop with one caller is inlined there, which makes it quicker.
        let own_turbofish = self.layout.turbofish();
        let wrapped = self.layout.wrap(self.rule.ty, quote!(value));
        let sequential = quote!(self.parse #own_turbofish(input, #contexts).map(|value| #wrapped));
        let value = self.unwrapped();
        let piece_size = quote! {
            /// Cuts the input of `parse_parallel` every so many bytes, and parses all pieces but
            /// the first on a guess. This is for tests: by default a good size is chosen.
            #[must_use]
            pub const fn piece_size(mut self, bytes: usize) -> Self {
                self._options.piece_size = bytes;
                self
            }
        };
        let parse = quote! {
            /// Like `parse`, on the threads of rayon's current pool.
            #signature {
                let piece = |registers: &mut __rt::Registers<_>, frames: &mut _| {
                    if registers.pauses_soon() {
                        return __run #turbofish(input, __stepwise(), registers, frames, #kept #contexts);
                    }
                    let mut block = registers.block;
                    let stop = __run #turbofish(input, __Guide::new(&mut block), registers, frames, #kept #contexts);
                    registers.block = block;
                    stop
                };
                let sequential = || #sequential;
                __rt::parallel(__LANGUAGE, self._options, (input, __next_token), #registers, piece, sequential).map(|value| #value)
            }
        };
        [piece_size, parse]
    }

    fn lexer_alone(&self) -> TokenStream {
        let end = self.layout.terminal(self.layout.grammar.end());
        let stands = self.layout.lexes_in_context().then(|| quote!(|_| false));
        quote! {
            /// For measuring the lexer alone: calls `visit` with each token's terminal and span.
            #[doc(hidden)]
            pub fn __tokens(input: &str, mut visit: impl ::core::ops::FnMut(usize, __rt::Range<usize>)) {
                let mut token = __rt::Token::NONE;
                let mut block = __rt::Block::EMPTY; let mut guide = __Guide::new(&mut block);
                guide.go_to(input.as_bytes(), 0);
                let mut overruns = __rt::Overruns::new();
                loop {
                    token = __lex::<true>(input, token.end, &mut guide, &mut overruns, #stands);
                    if token.terminal == #end { break; }
                    visit(token.terminal, token.span());
                }
            }
        }
    }
}
