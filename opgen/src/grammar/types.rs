//! The Rust types of values. Two types are the same if they are spelled the same.

use crate::ids::{IdVec, TypeId};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::Lifetime;

pub(crate) struct Types {
    pub tokens: IdVec<TypeId, TokenStream>,
    /// Every lifetime that the types name; `'input` is the first.
    pub lifetimes: Vec<Lifetime>,
    by_spelling: HashMap<String, TypeId>,
}

impl Types {
    pub const UNIT: TypeId = TypeId(0);
    /// `&'input str`
    pub const TEXT: TypeId = TypeId(1);

    pub(super) fn new() -> Self {
        let mut types =
            Self { tokens: IdVec::default(), lifetimes: Vec::new(), by_spelling: HashMap::new() };
        types.intern(quote!(()));
        types.written(&quote!(&str));
        types
    }

    pub(super) fn intern(&mut self, tokens: TokenStream) -> TypeId {
        let spelling = tokens.to_string().replace(char::is_whitespace, "");
        *self.by_spelling.entry(spelling).or_insert_with(|| self.tokens.push(tokens))
    }

    /// The type of a rule or token. A lifetime that is left out is `'input`.
    pub(super) fn written(&mut self, ty: &impl ToTokens) -> TypeId {
        let tokens = borrow_input(ty.to_token_stream());
        self.note_lifetimes(tokens.clone(), &mut Vec::new());
        self.intern(tokens)
    }

    /// Adds the lifetimes in `tokens`, but for those that a `for<…>` binds.
    pub(super) fn note_lifetimes(&mut self, tokens: TokenStream, bound: &mut Vec<syn::Ident>) {
        let (mut binding, mut tick) = (false, false);
        for token in tokens {
            match &token {
                TokenTree::Group(group) => self.note_lifetimes(group.stream(), bound),
                TokenTree::Ident(name) if tick && binding => bound.push(name.clone()),
                TokenTree::Ident(name) if tick => {
                    let known = self.lifetimes.iter().any(|lifetime| lifetime.ident == *name);
                    if !known && name != "static" && name != "_" && !bound.contains(name) {
                        let (apostrophe, ident) = (name.span(), name.clone());
                        self.lifetimes.push(Lifetime { apostrophe, ident });
                    }
                }
                TokenTree::Ident(word) if word == "for" => binding = true,
                TokenTree::Punct(punct) if punct.as_char() == '>' => binding = false,
                _ => {}
            }
            tick = is_punct(Some(&token), '\'');
        }
    }
}

fn is_punct(token: Option<&TokenTree>, c: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == c)
}

fn borrow_input(tokens: TokenStream) -> TokenStream {
    let input = Lifetime::new("'input", Span::call_site());
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut out = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        let previous = index.checked_sub(1).map(|index| &tokens[index]);
        match token {
            // The parameters of `fn(&T)` and `Fn(&T)` have lifetimes of their own.
            TokenTree::Group(group)
                if group.delimiter() == Delimiter::Parenthesis
                    && matches!(previous, Some(TokenTree::Ident(word)) if word != "mut")
                    && !is_punct(index.checked_sub(2).map(|index| &tokens[index]), '\'') =>
            {
                token.to_tokens(&mut out);
            }
            TokenTree::Group(group) => {
                let mut rewritten = Group::new(group.delimiter(), borrow_input(group.stream()));
                rewritten.set_span(group.span());
                rewritten.to_tokens(&mut out);
            }
            TokenTree::Ident(name) if name == "_" && is_punct(previous, '\'') => {
                input.ident.to_tokens(&mut out);
            }
            _ => token.to_tokens(&mut out),
        }
        if is_punct(Some(token), '&') && !is_punct(tokens.get(index + 1), '\'') {
            input.to_tokens(&mut out);
        }
    }
    out
}
