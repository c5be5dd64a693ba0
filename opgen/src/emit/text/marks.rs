//! What the generator puts among its tokens for the printer: marks and comments.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// What the tokens in the braces after a mark are.
#[derive(Clone, Copy)]
pub(in crate::emit) enum Mark {
    /// An item that is to go into the runtime's `__item!`.
    Item,
    /// A function that stands for the place of the mark, which its types then cite.
    Function,
    /// An expression from the grammar.
    Code,
    /// The index of the tables that go here.
    Data,
}

impl Mark {
    pub const ALL: [Self; 4] = [Self::Item, Self::Function, Self::Code, Self::Data];

    pub fn word(self) -> &'static str {
        match self {
            Self::Item => "__opgen_item",
            Self::Function => "__opgen_function",
            Self::Code => "__opgen_code",
            Self::Data => "__opgen_data",
        }
    }

    pub fn on(self, place: Span, tokens: &TokenStream) -> TokenStream {
        let word = Ident::new(self.word(), place);
        quote!(#word { #tokens })
    }
}

/// An attribute that prettyplease prints as a comment.
pub(in crate::emit) fn comment(text: &str) -> TokenStream {
    let text = format!(" {text}");
    quote!(#[comment = #text])
}

/// `text` as it can stand in a comment of one line.
pub(in crate::emit) fn commented(text: &str) -> String {
    let shown = |c: char| match crate::syntax::is_unprintable(c) {
        true if c.is_whitespace() => " ".into(),
        true => c.escape_unicode().to_string(),
        false => c.to_string(),
    };
    let mut comment = String::from_iter(text.chars().take(200).map(shown));
    comment.extend(text.chars().nth(200).map(|_| '…'));
    comment
}
