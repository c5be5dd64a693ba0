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

impl Default for Types {
    fn default() -> Self {
        let mut types =
            Self { tokens: IdVec::default(), lifetimes: Vec::new(), by_spelling: HashMap::new() };
        types.intern(quote!(()));
        types.written(&quote!(&str));
        types
    }
}

impl Types {
    pub const UNIT: TypeId = TypeId(0);
    /// `&'input str`
    pub const TEXT: TypeId = TypeId(1);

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

    /// `ty` with the type of an argument for each name of a parameter.
    pub(super) fn substituted(&self, ty: TokenStream, arguments: &[(&str, TypeId)]) -> TokenStream {
        let tokens: Vec<TokenTree> = ty.into_iter().collect();
        let substitute = |(index, token): (usize, &TokenTree)| {
            let before = |distance| index.checked_sub(distance).map(|index| &tokens[index]);
            let in_path = is_punct(before(1), ':') && is_punct(before(2), ':');
            match token {
                TokenTree::Group(group) => {
                    regrouped(group, self.substituted(group.stream(), arguments))
                }
                TokenTree::Ident(name) if !in_path && !is_punct(before(1), '\'') => {
                    let argument = arguments.iter().find(|argument| name == argument.0);
                    match argument.map(|argument| &self.tokens[argument.1]) {
                        Some(ty) if is_punct(tokens.get(index + 1), ':') => quote!(<#ty>),
                        Some(ty) => ty.clone(),
                        None => token.to_token_stream(),
                    }
                }
                _ => token.to_token_stream(),
            }
        };
        tokens.iter().enumerate().map(substitute).collect()
    }

    /// Adds the lifetimes in `tokens`, but for those that a `for<…>` binds.
    pub(super) fn note_lifetimes(&mut self, tokens: TokenStream, bound: &mut Vec<syn::Ident>) {
        let mut binding = false;
        let mut tick = false;
        for token in tokens {
            match &token {
                TokenTree::Group(group) => self.note_lifetimes(group.stream(), bound),
                TokenTree::Ident(name) if tick && binding => bound.push(name.clone()),
                TokenTree::Ident(name) if tick => {
                    let known = self.lifetimes.iter().any(|lifetime| lifetime.ident == *name);
                    if !known && name != "static" && name != "_" && !bound.contains(name) {
                        self.lifetimes
                            .push(Lifetime { apostrophe: name.span(), ident: name.clone() });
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

fn regrouped(group: &Group, content: TokenStream) -> TokenStream {
    let mut copy = Group::new(group.delimiter(), content);
    copy.set_span(group.span());
    copy.into_token_stream()
}

/// Writes `'input` wherever a lifetime is left out.
fn borrow_input(tokens: TokenStream) -> TokenStream {
    let input = Lifetime::new("'input", Span::call_site());
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut out = TokenStream::new();
    let mut index = 0;
    while let Some(token) = tokens.get(index) {
        let previous = index.checked_sub(1).map(|index| &tokens[index]);
        let kept = signature_length(&tokens, index);
        match token {
            _ if kept > 0 => out.extend(tokens[index..index + kept].iter().cloned()),
            TokenTree::Group(group) => out.extend(regrouped(group, borrow_input(group.stream()))),
            TokenTree::Ident(name) if name == "_" && is_punct(previous, '\'') => {
                input.ident.to_tokens(&mut out);
            }
            _ => token.to_tokens(&mut out),
        }
        if !is_punct(tokens.get(index + 1), '\'') {
            // `Cow` is the one type of the standard library whose lifetime people leave out.
            let is_cow = matches!(previous, Some(TokenTree::Ident(name)) if name == "Cow");
            if is_punct(Some(token), '&') {
                input.to_tokens(&mut out);
            } else if is_cow && is_punct(Some(token), '<') {
                out.extend(quote!(#input,));
            }
        }
        index += kept.max(1);
    }
    out
}

/// If the parameters of `fn(&T) -> &U` or `Fn(&T) -> &U` are at `index`: how many tokens from
/// there on have lifetimes of their own. The result borrows from the parameters, if they borrow.
fn signature_length(tokens: &[TokenTree], index: usize) -> usize {
    let before = |distance| index.checked_sub(distance).map(|index| &tokens[index]);
    let TokenTree::Group(parameters) = &tokens[index] else { return 0 };
    let follows_name =
        matches!(before(1), Some(TokenTree::Ident(word)) if word != "mut" && word != "const");
    if parameters.delimiter() != Delimiter::Parenthesis
        || !follows_name
        || is_punct(before(2), '\'')
    {
        return 0;
    }
    let borrows = parameters.to_string().contains(['&', '\'']);
    if !borrows || !is_punct(tokens.get(index + 1), '-') {
        return 1;
    }
    let mut open = 0_usize;
    let ends_result = |&at: &usize| match &tokens[at] {
        TokenTree::Punct(punct) => match punct.as_char() {
            '>' if is_punct(tokens.get(at - 1), '-') => false,
            '>' | ',' | '+' | ';' if open == 0 => true,
            sign => {
                open = open + usize::from(sign == '<') - usize::from(sign == '>');
                false
            }
        },
        _ => false,
    };
    (index + 1..tokens.len()).find(ends_result).unwrap_or(tokens.len()) - index
}
