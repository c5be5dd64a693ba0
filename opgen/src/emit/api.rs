//! What the user calls: for each `pub` rule a function, and a parser type with the other ways in.

use super::layout::Layout;
use super::{number, read};
use crate::grammar::Rule;
use crate::syntax::File;
use crate::table::given_operand;
use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// The public items.
pub(super) fn faces(layout: &Layout, file: &File) -> TokenStream {
    entries(layout).map(|entry| entry.face(file)).collect()
}

/// The methods, which go beside the private items.
pub(super) fn methods(layout: &Layout) -> TokenStream {
    entries(layout).map(|entry| entry.methods()).chain([measure(layout)]).collect()
}

fn entries<'a>(layout: &'a Layout) -> impl Iterator<Item = Entry<'a>> {
    layout.grammar.entries.iter().enumerate().map(move |(state, entry)| {
        let rule = &layout.grammar.rules[entry.rule];
        let name = rule.name.to_upper_camel_case();
        let parser = format_ident!("{}Parser", name.trim_start_matches(char::is_numeric));
        Entry { layout, rule, parser, state }
    })
}

/// The function that tells `expected_after` and `tokens` where a `take` token ends.
fn measure(layout: &Layout) -> TokenStream {
    if read::take_tokens(layout).next().is_none() {
        return quote!(
            fn __measure<I>(_: &mut I, _: __rt::Token) -> __rt::Option<usize> {
                __rt::None
            }
        );
    }
    let end = read::measure(layout, |action| layout.stands_alone(&layout.grammar.actions[action]));
    quote! {
        /// The end of a `take` token, unless its action needs a context.
        fn __measure(source: &mut __rt::Text<'_>, token: __rt::Token) -> __rt::Option<usize> {
            let input = source.text;
            #end
        }
    }
}

struct Entry<'a> {
    layout: &'a Layout<'a>,
    rule: &'a Rule,
    parser: Ident,
    /// The number of its start state.
    state: usize,
}

/// Whether a driver reads tokens by itself, besides running the loop.
#[derive(Clone, Copy)]
enum Reads {
    Yes,
    No,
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

    fn face(&self, file: &File) -> TokenStream {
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
        let names = Vec::from_iter(layout.grammar.contexts.iter().map(|context| &context.name));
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
                _options: #runtime::__format2::Options,
            }
        });
        quote!(#parse #parser)
    }

    fn methods(&self) -> TokenStream {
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
            self.tokens(),
        ];
        methods.extend(self.layout.recovers.then(|| self.recovering()));
        methods.extend(self.layout.grammar.parallel.iter().flat_map(|_| self.parallel()));
        methods
            .extend((self.state == 0 && self.token_type().is_none()).then(|| self.lexer_alone()));
        let methods = methods.into_iter().map(|method| self.layout.item(method));
        quote! {
            impl ::core::default::Default for #parser {
                fn default() -> Self { Self::new() }
            }
            impl #parser { #(#methods)* }
        }
    }

    /// `input` as the runtime's drivers take it.
    fn source(&self, reads: Reads) -> TokenStream {
        let layout = self.layout;
        let end = layout.terminal(layout.grammar.end());
        let turbofish = layout.reading_turbofish();
        match (self.token_type(), reads) {
            (Some(_), _) => {
                quote!(__rt::Pull::new(input, __classify #turbofish, #end).with_fallbacks(__fits #turbofish))
            }
            (None, Reads::No) => quote!(__rt::Text::new(input)),
            (None, Reads::Yes) if layout.lexes_in_context() => {
                quote!(__rt::Text::with_soft_lexer(input, __next_token_where))
            }
            (None, Reads::Yes) => quote!(__rt::Text::with_lexer(input, __next_token)),
        }
    }

    /// Calls a driver of the runtime, on `input` from `registers` on.
    fn drive(&self, driver: TokenStream, reads: Reads, registers: TokenStream) -> TokenStream {
        let layout = self.layout;
        let source = self.source(reads);
        let contexts = layout.context_arguments();
        let run = match (self.token_type(), layout.grammar.parallel) {
            (Some(_), _) => {
                let turbofish = layout.turbofish_with(&[quote!(_), quote!(_)]);
                quote!(|source, registers, frames| __run #turbofish(source, registers, frames, #contexts))
            }
            (None, parallel) => {
                let turbofish = layout.turbofish_with(parallel.map(|_| quote!(false)).as_slice());
                quote!(|_, registers, frames| {
                    let mut block = __rt::Block::EMPTY;
                    __run #turbofish(input, __Guide::new(&mut block), registers, frames, #contexts)
                })
            }
        };
        quote!(__rt::#driver(__LANGUAGE, self._options, #source, #registers, #run))
    }

    /// Readies a whole input.
    fn prepare(&self) -> Option<TokenStream> {
        self.token_type().map(|_| quote!(let input = &mut __rt::Iterator::peekable(__rt::IntoIterator::into_iter(input));))
    }

    fn registers(&self, offset: TokenStream) -> TokenStream {
        let state = number(self.state);
        quote!(__rt::Registers::new(#state, #offset))
    }

    /// The registers at the start of a whole input.
    fn beginning(&self) -> TokenStream {
        self.registers(self.token_type().map_or(quote!(__rt::first_offset(input)), |_| quote!(0)))
    }

    /// The content of the `__Value` in `value`.
    fn unwrapped(&self) -> TokenStream {
        self.layout.unwrap(self.rule.ty, quote!(value))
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
        let drive = self.drive(quote!(whole), Reads::No, self.beginning());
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
        registers: TokenStream,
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
        let drive = self.drive(quote!(prefix), Reads::No, registers);
        let value = self.unwrapped();
        quote!(#[inline] #signature { #drive.map(|(value, end)| (#value, end)) })
    }

    fn prefix(&self) -> TokenStream {
        let (at, offset) = match self.token_type() {
            Some(_) => (quote!(), quote!(0)),
            None => (quote!(, at: usize), quote!(__rt::checked_offset(input, at))),
        };
        let method = self.partial(quote!(parse_prefix), [quote!(), at], self.registers(offset));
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
        let registers = self.registers(offset);
        let kind = number(self.layout.kind_number(given_operand(
            grammar,
            sets,
            grammar.entries[self.state].rule,
        )));
        let operand = self.layout.wrap(self.rule.ty, quote!(operand));
        let ty = self.ty();
        let parameters = [quote!(operand: #ty, span: __rt::Range<usize>,), quote!()];
        let method = self.partial(
            quote!(parse_after),
            parameters,
            quote!(#registers.with_operand(#kind, #operand, span.start)),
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

    fn tokens(&self) -> TokenStream {
        let input = self.input_type();
        let prepare = self.prepare();
        let source = self.source(Reads::Yes);
        let registers = self.beginning();
        let item = quote!((&'static str, __rt::Range<usize>));
        let method = match self.token_type() {
            Some(_) => {
                let generics = self.layout.reading_generics();
                let error = self.layout.error_type();
                quote! {
                    pub fn tokens<#generics>(self, input: #input) -> __rt::IntoIter<#item> {
                        #prepare
                        let tokens = __rt::tokens::<#error, _>(__LANGUAGE, #source, #registers, __measure);
                        __rt::IntoIterator::into_iter(__rt::Iterator::collect::<__rt::Vec<_>>(tokens))
                    }
                }
            }
            None => quote! {
                pub fn tokens<'input>(self, input: #input) -> impl __rt::Iterator<Item = #item> + 'input {
                    __rt::tokens::<__rt::Infallible, _>(__LANGUAGE, #source, #registers, __measure)
                }
            },
        };
        quote! {
            /// The name and the span of each token, with soft ones named as the parser would. It goes
            /// on after errors, and calls text that is no token `@error`.
            #[inline]
            #method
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
        let drive = self.drive(quote!(recovering), Reads::Yes, self.beginning());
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
                        return __run #turbofish(input, __stepwise(), registers, frames, #contexts);
                    }
                    let mut block = registers.block;
                    let stop = __run #turbofish(input, __Guide::new(&mut block), registers, frames, #contexts);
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
