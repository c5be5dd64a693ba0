//! Calls of the runtime's drivers, and what they are given.

use super::Entry;
use crate::emit::layout::Layout;
use crate::emit::machine::{kept, read, takes};
use crate::emit::number;
use crate::lexer::Contest;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// Whether a driver reads tokens by itself, besides running the loop.
#[derive(Clone, Copy)]
pub(super) enum Reads<'a> {
    Yes,
    No,
    /// No, and the input is read from this offset on.
    Prefix(&'a TokenStream),
}

impl Entry<'_> {
    /// `input` as the runtime's drivers take it.
    pub(super) fn source(&self, reads: Reads) -> TokenStream {
        let layout = self.layout;
        let end = layout.terminal(layout.grammar.end());
        let turbofish = layout.reading_turbofish();
        let source = match (self.token_type(), reads) {
            (Some(_), _) => {
                quote!(__rt::Pull::new(input, __classify #turbofish, #end).with_fallbacks(__fits #turbofish))
            }
            (None, Reads::No | Reads::Prefix(_)) => quote!(__rt::Text::new(input)),
            (None, Reads::Yes) if layout.lexes_in_context() => {
                let immediate = Contest::is_needed(layout.grammar)
                    .then(|| quote!(.with_immediate(__CONTEST.immediate)));
                quote!(__rt::Text::with_soft_lexer(input, __next_token_where) #immediate)
            }
            (None, Reads::Yes) => quote!(__rt::Text::with_lexer(input, __next_token)),
        };
        let prefix = match reads {
            _ if layout.grammar.indentation.is_none() => return source,
            Reads::Prefix(offset) => quote!(__rt::Some(#offset)),
            Reads::Yes | Reads::No => quote!(__rt::None),
        };
        quote!(__rt::Indented::new(#source, __INDENTATION, #prefix))
    }

    /// Calls a driver of the runtime, on `input` from `registers` on.
    pub(super) fn drive(&self, driver: &str, reads: Reads, registers: TokenStream) -> TokenStream {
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
                let kept = kept::argument(layout);
                let lines = layout.grammar.indentation.map(|_| quote!(lines,));
                let source = lines.clone().unwrap_or(quote!(_,));
                quote!(|#source registers, frames| {
                    let mut block = __rt::Block::EMPTY;
                    __run #turbofish(input, #lines __Guide::new(&mut block), registers, frames, #kept #contexts)
                })
            }
        };
        let recovers = driver == "recovering";
        let driver = format_ident!("{driver}");
        let call = quote!(__rt::#driver(__LANGUAGE, self._options, #source, #registers, #run));
        kept::around(layout, call, recovers)
    }

    /// Readies a whole input.
    pub(super) fn prepare(&self) -> Option<TokenStream> {
        self.token_type().map(|_| quote!(let input = &mut __rt::Iterator::peekable(__rt::IntoIterator::into_iter(input));))
    }

    pub(super) fn registers(&self, offset: TokenStream) -> TokenStream {
        let state = number(self.state);
        quote!(__rt::Registers::new(#state, #offset))
    }

    /// The registers at the start of a whole input.
    pub(super) fn beginning(&self) -> TokenStream {
        self.registers(self.token_type().map_or(quote!(__rt::first_offset(input)), |_| quote!(0)))
    }

    /// The content of the `__Value` in `value`.
    pub(super) fn unwrapped(&self) -> TokenStream {
        self.layout.unwrap(self.rule.ty, quote!(value))
    }
}

/// The function that tells `expected_after` and `tokens` where a `take` token ends.
pub(super) fn measure(layout: &Layout) -> TokenStream {
    if takes::take_tokens(layout).next().is_none() {
        return quote!(
            fn __measure<I>(_: &mut I, _: __rt::Token) -> __rt::Option<usize> {
                __rt::None
            }
        );
    }
    let end = read::measure(layout);
    // With `indentation`, it is given the bare text as well as its lines.
    let (source, text) = match layout.grammar.indentation {
        Some(_) => (quote!(impl __rt::Input<__rt::Infallible>), quote!(source.text()?)),
        None => (quote!(__rt::Text<'_>), quote!(source.text)),
    };
    quote! {
        /// The end of a `take` token, unless its action needs a context.
        fn __measure(source: &mut #source, token: __rt::Token) -> __rt::Option<usize> {
            let input = #text;
            #end
        }
    }
}
