//! What the user calls: for each `pub` rule a function, and a parser type with the other ways in.

use super::layout::Layout;
use super::number;
use crate::ids::Id;
use crate::syntax::{self, File};
use crate::table::host_operand;
use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// The public items, and the methods, which go beside the private ones.
pub(super) fn entry_points(layout: &Layout, file: &File) -> (TokenStream, TokenStream) {
    let each = layout.grammar.entries.iter().enumerate().map(|(state, entry)| {
        let (rule, syntax) = (&layout.grammar.rules[entry.rule], &file.rules[entry.rule.index()]);
        let parser = format_ident!(
            "{}Parser",
            rule.name.to_upper_camel_case().trim_start_matches(char::is_numeric)
        );
        let entry =
            Entry { layout, syntax, name: &rule.name, parser, state, ty: layout.ty(rule.ty) };
        (entry.face(), entry.methods())
    });
    each.unzip()
}

struct Entry<'a> {
    layout: &'a Layout<'a>,
    syntax: &'a syntax::Rule,
    name: &'a str,
    parser: Ident,
    state: usize,
    ty: &'a TokenStream,
}

impl Entry<'_> {
    /// The type of a whole input.
    fn input_type(&self) -> TokenStream {
        let error = self.layout.error_type();
        match self.layout.grammar.outside.map(|token| self.layout.ty(token)) {
            Some(token) => {
                quote!(impl ::core::iter::IntoIterator<Item = impl ::opgen_runtime::SpannedToken<#token, #error>>)
            }
            None => quote!(&'input str),
        }
    }

    fn result(&self, value: &TokenStream) -> TokenStream {
        let error = self.layout.error_type();
        quote!(::core::result::Result<#value, ::opgen_runtime::ParseError<#error>>)
    }

    fn face(&self) -> TokenStream {
        let Self { layout, parser, name, .. } = self;
        let (visibility, lifetimes) = (&self.syntax.visibility, layout.lifetimes());
        let function = format_ident!("parse_{}", name.to_snake_case());
        let docs = self.syntax.docs.iter().filter(|attribute| attribute.path().is_ident("doc"));
        let default_doc = format!(" Parses all of the input as `{name}`.");
        let docs = if docs.clone().next().is_some() {
            quote!(#(#docs)*)
        } else {
            quote!(#[doc = #default_doc])
        };
        let parser_doc = format!(
            " A parser of `{name}`, with settings and with more ways to parse than `{function}`."
        );
        let (names, types): (Vec<_>, Vec<_>) =
            layout.grammar.contexts.iter().map(|(name, ty)| (name, ty)).unzip();
        let input = format_ident!(
            "{}input",
            if names.iter().any(|name| *name == "input") { "__" } else { "" }
        );
        let (input_type, result) = (self.input_type(), self.result(self.ty));
        quote! {
            #docs
            #[allow(dead_code, nonstandard_style, private_interfaces, private_bounds, unreachable_pub, unused_lifetimes, single_use_lifetimes)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            #visibility fn #function<#lifetimes>(#input: #input_type, #(#names: #types),*) -> #result {
                #parser::new().parse(#input, #(#names),*)
            }

            #[doc = #parser_doc]
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
            #[allow(dead_code, nonstandard_style, unreachable_pub, clippy::pedantic)]
            #visibility struct #parser {
                options: ::opgen_runtime::__format1::Options,
            }
        }
    }

    fn methods(&self) -> TokenStream {
        let (parser, end) = (&self.parser, self.layout.terminal_number(self.layout.grammar.end()));
        let lexer = (self.state == 0 && self.layout.grammar.outside.is_none()).then(|| quote! {
            /// For measuring the lexer alone: calls `visit` with each token's terminal and span.
            #[doc(hidden)]
            pub fn __tokens(input: &str, mut visit: impl ::core::ops::FnMut(usize, __rt::Range<usize>)) {
                let (mut at, mut overruns) = (0, __rt::Overruns::new());
                loop {
                    let token = __lex::<true>(input, at, &mut overruns);
                    if token.terminal == #end { break; }
                    visit(token.terminal, token.start..token.end);
                    at = token.end;
                }
            }
        });
        let (whole, parts, recovering, parallel) =
            (self.whole(), self.parts(), self.recovering(), self.parallel());
        quote! {
            impl ::core::default::Default for #parser {
                fn default() -> Self { Self::new() }
            }
            impl #parser {
                /// A parser with the default settings.
                pub const fn new() -> Self { Self { options: __rt::Options::DEFAULT } }
                /// Sets the most stack entries that an input may need, 10,000 by default.
                /// `usize::MAX` lifts the limit.
                #[must_use]
                pub const fn max_depth(mut self, entries: usize) -> Self {
                    self.options.max_depth = entries;
                    self
                }
                #whole #parts #recovering #parallel #lexer
            }
        }
    }

    /// Calls a driver of the runtime, on `input` from `registers` on.
    fn drive(&self, driver: &str, registers: TokenStream) -> TokenStream {
        let (grammar, (contexts, _)) = (self.layout.grammar, self.layout.contexts());
        let end = self.layout.terminal_number(grammar.end());
        let (source, input) = match grammar.outside {
            Some(_) => (quote!(__rt::Pull::new(input, __classify, #end)), quote!(source)),
            None if driver == "recovering" => {
                (quote!(__rt::Text::with_lexer(input, __lex::<true>)), quote!(input))
            }
            None => (quote!(__rt::Text::new(input)), quote!(input)),
        };
        let (driver, piece) =
            (format_ident!("{driver}"), grammar.parallel.map(|_| quote!(::<false>)));
        quote! {
            __rt::#driver(&__TABLES, self.options, #source, #registers, |source, registers, frames| {
                __run #piece(#input, registers, frames, #contexts)
            })
        }
    }

    /// Readies a whole input, and gives the registers at its start.
    fn beginning(&self) -> (TokenStream, TokenStream) {
        let state = number(self.state);
        match self.layout.grammar.outside {
            Some(_) => (
                quote!(let input = &mut __rt::Iterator::peekable(__rt::IntoIterator::into_iter(input));),
                quote!(__rt::Registers::new(#state, 0)),
            ),
            None => (quote!(), quote!(__rt::Registers::new(#state, __rt::first_offset(input)))),
        }
    }

    fn unwrapped(&self) -> TokenStream {
        let rule = self.layout.grammar.entries[self.state].rule;
        self.layout.unwrap(self.layout.grammar.rules[rule].ty, quote!(value))
    }

    fn whole(&self) -> TokenStream {
        let (lifetimes, (_, contexts), input) =
            (self.layout.lifetimes(), self.layout.contexts(), self.input_type());
        let ((prepare, registers), result, value) =
            (self.beginning(), self.result(self.ty), self.unwrapped());
        let drive = self.drive("whole", registers);
        quote! {
            /// Parses all of `input`.
            pub fn parse<#lifetimes>(&self, input: #input, #contexts) -> #result {
                #prepare
                #drive.map(|value| #value)
            }
        }
    }

    fn parts(&self) -> TokenStream {
        let Layout { grammar, sets, .. } = *self.layout;
        let (lifetimes, (_, contexts), error) =
            (self.layout.lifetimes(), self.layout.contexts(), self.layout.error_type());
        let (ty, value, state, rule) =
            (self.ty, self.unwrapped(), number(self.state), grammar.entries[self.state].rule);
        let (input, at, start, offset) = match grammar.outside.map(|token| self.layout.ty(token)) {
            Some(token) => (
                quote!(&mut __rt::Peekable<impl __rt::Iterator<Item = impl __rt::SpannedToken<#token, #error>>>),
                quote!(),
                quote!(0),
                quote!(span.end),
            ),
            None => (
                quote!(&'input str),
                quote!(at: usize,),
                quote!(__rt::checked_offset(input, at)),
                quote!(__rt::checked_offset(input, span.end)),
            ),
        };
        let (kind, operand) = (
            number(self.layout.kind_number(host_operand(grammar, sets, rule))),
            self.layout.wrap(grammar.rules[rule].ty, quote!(operand)),
        );
        let prefix = self.drive("prefix", quote!(__rt::Registers::new(#state, #start)));
        let after = self.drive(
            "prefix",
            quote!(__rt::Registers::new(#state, #offset).with_operand(#kind, #operand, span.start)),
        );
        let result = self.result(&quote!((#ty, usize)));
        quote! {
            /// Parses up to the first token that cannot continue, and leaves that token to the
            /// caller. Gives the value, and the offset where its last token ends.
            #[inline]
            pub fn parse_prefix<#lifetimes>(&self, input: #input, #at #contexts) -> #result {
                #prefix.map(|(value, end)| (#value, end))
            }
            /// Like `parse_prefix`, where the caller has already parsed the first operand, at `span`.
            #[inline]
            pub fn parse_after<#lifetimes>(&self, operand: #ty, span: __rt::Range<usize>, input: #input, #contexts) -> #result {
                #after.map(|(value, end)| (#value, end))
            }
        }
    }

    fn recovering(&self) -> Option<TokenStream> {
        let (lifetimes, (_, contexts), input) =
            (self.layout.lifetimes(), self.layout.contexts(), self.input_type());
        let ((prepare, registers), ty, error, value) =
            (self.beginning(), self.ty, self.layout.error_type(), self.unwrapped());
        let drive = self.drive("recovering", registers);
        self.layout.recovers.then(|| quote! {
            /// Parses all of `input`, and goes on after an error wherever the grammar has `@error`.
            pub fn parse_recovering<#lifetimes>(&self, input: #input, #contexts) -> __rt::Recovered<#ty, #error> {
                #prepare
                __rt::map_recovered(#drive, |value| #value)
            }
        })
    }

    fn parallel(&self) -> Option<TokenStream> {
        let (lifetimes, (arguments, contexts)) = (self.layout.lifetimes(), self.layout.contexts());
        let ((_, registers), result, value) =
            (self.beginning(), self.result(self.ty), self.unwrapped());
        let sequential = self.drive("whole", registers.clone());
        self.layout.grammar.parallel.map(|_| quote! {
            /// Cuts the input of `parse_parallel` every so many bytes, and parses all pieces but
            /// the first on a guess. This is for tests: by default a good size is chosen.
            #[must_use]
            pub const fn piece_size(mut self, bytes: usize) -> Self {
                self.options.piece_size = bytes;
                self
            }
            /// Like `parse`, on the threads of rayon's current pool.
            pub fn parse_parallel<#lifetimes>(&self, input: &'input str, #contexts) -> #result {
                let piece = |registers: &mut _, frames: &mut _| __run::<true>(input, registers, frames, #arguments);
                __rt::parallel(&__TABLES, self.options, (input, __lex::<true>), #registers, piece, || #sequential)
                    .map(|value| #value)
            }
        })
    }
}
