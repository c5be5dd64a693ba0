//! The tokens that are left to read, and the steps that every form is read by.
//!
//! For an editor, each step marks the role of what it takes. There a fault also costs less: the
//! build drops the construct, so that one mistake gives one error, while an editor reads on in it.

use super::Word;
use super::marks::{Marks, Role};
use crate::diagnostic::{Diagnostic, Loc};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use std::cell::RefCell;
use syn::buffer::Cursor;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseBuffer, ParseStream, Parser};
use syn::{Ident, LitStr, Token, Type, token};

/// Why a construct could not be read.
pub(super) struct Fault(pub Box<Diagnostic>);
pub(super) type Read<T> = Result<T, Fault>;

impl<T: Into<Diagnostic>> From<T> for Fault {
    fn from(fault: T) -> Self {
        Self(Box::new(fault.into()))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    stream: ParseStream<'a>,
    marks: Option<&'a RefCell<Marks>>,
}

impl<'a> std::ops::Deref for Input<'a> {
    type Target = ParseBuffer<'a>;

    fn deref(&self) -> &ParseBuffer<'a> {
        self.stream
    }
}

/// Reads `tokens` on their own. `close` is the place of their end.
pub(super) fn all_of<T>(
    tokens: TokenStream,
    close: Option<Span>,
    marks: Option<&RefCell<Marks>>,
    read: impl FnOnce(Input) -> Read<T>,
) -> Read<T> {
    // syn places "unexpected end of input" at the closing bracket of a group that it opened.
    let close = close.or_else(|| tokens.clone().into_iter().last().map(|last| last.span()));
    let mut group = Group::new(Delimiter::Parenthesis, tokens);
    group.set_span(close.unwrap_or_else(Span::call_site));
    let mut outcome = None;
    let parser = |outer: ParseStream| {
        let stream;
        syn::parenthesized!(stream in outer);
        outcome = Some(read(Input { stream: &stream, marks }));
        stream.parse::<TokenStream>().map(drop)
    };
    match (parser.parse2(TokenTree::from(group).into()), outcome) {
        (_, Some(Err(fault))) => Err(fault),
        (Err(error), _) => Err(error.into()),
        (Ok(()), outcome) => outcome.expect("the parser has run"),
    }
}

impl<'a> Input<'a> {
    pub fn is_for_editor(self) -> bool {
        self.marks.is_some()
    }

    pub fn mark(self, mark: impl FnOnce(&mut Marks)) {
        if let Some(marks) = self.marks {
            mark(&mut marks.borrow_mut());
        }
    }

    /// Gives `role` to all that `read` takes, even if it fails.
    pub fn marked<T>(self, role: Role, read: impl FnOnce(Self) -> T) -> T {
        let (start, first) = (self.cursor(), self.span());
        let outcome = read(self);
        if self.cursor() != start {
            self.mark(|marks| marks.assign(self.since(first), role));
        }
        outcome
    }

    /// Makes a node of what has been read since `start`, without a comma at its end.
    pub fn node(self, start: Cursor<'a>) {
        self.mark(|marks| {
            let last = self.taken(start).filter(|token| !is_sign(token, ',')).last();
            if let Some(last) = last.filter(|_| start.punct().is_none_or(|p| p.0.as_char() != ';'))
            {
                marks.node(Loc::Tokens(start.span(), last.span()));
            }
        });
    }

    /// Reads the content of `group` on its own, so that a fault in it leaves this input sound.
    pub fn inside<T>(self, group: &Group, read: impl FnOnce(Input) -> Read<T>) -> Read<T> {
        all_of(group.stream(), Some(group.span_close()), self.marks, read)
    }

    /// Takes a group with this delimiter, if one is next.
    pub fn group(self, delimiter: Delimiter) -> Option<Group> {
        self.cursor().group(delimiter)?;
        match self.parse() {
            Ok(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
            // What another macro hands on is wrapped in invisible brackets.
            Ok(TokenTree::Group(outer)) => self.inside(&outer, |i| Ok(i.group(delimiter))).ok()?,
            _ => None,
        }
    }

    /// Takes a sign, if it is next.
    pub fn sign<T: token::Token + Parse>(self) -> bool {
        matches!(self.parse::<Option<T>>(), Ok(Some(_)))
    }

    pub fn at_keyword(self, keyword: &str) -> bool {
        self.cursor().ident().is_some_and(|(ident, _)| ident == keyword)
    }

    /// Takes `keyword`, if it is next.
    pub fn keyword(self, keyword: &str) -> bool {
        self.at_keyword(keyword) && self.name(Role::Keyword).is_ok()
    }

    /// Any identifier, even one of Rust's keywords.
    pub fn name(self, role: Role) -> Read<Ident> {
        Ok(self.marked(role, |input| input.call(Ident::parse_any))?)
    }

    /// A name, which a fault calls `what`.
    pub fn word(self, role: Role, what: &str) -> Read<Word> {
        match self.peek(Ident::peek_any) {
            true => Ok(Word::of(&self.name(role)?)),
            false => Err(self.expected(what).into()),
        }
    }

    pub fn string(self, role: Role, what: &str) -> Read<LitStr> {
        match self.peek(LitStr) {
            true => Ok(self.marked(role, |input| input.parse())?),
            false => Err(self.expected(what).into()),
        }
    }

    /// `as "a number"`, if that is next.
    pub fn label(self) -> Read<Option<String>> {
        Ok(self.keyword("as").then(|| self.parse::<LitStr>()).transpose()?.map(|s| s.value()))
    }

    /// Rust, which `parse` reads. For an editor, what is broken goes on up to where it `ends`.
    pub fn rust<T>(
        self,
        role: Role,
        parse: fn(ParseStream) -> syn::Result<T>,
        ends: impl Fn(Self) -> bool,
    ) -> Read<T> {
        self.marked(role, |input| {
            let outcome = parse(&input);
            while outcome.is_err() && input.is_for_editor() && !ends(input) && input.skip() {}
            Ok(outcome?)
        })
    }

    pub fn ty(self) -> Read<Type> {
        let ends = |i: Self| i.peek(Token![=]) || i.peek(Token![;]) || i.peek(token::Brace);
        self.rust(Role::Type, Type::parse, ends)
    }

    /// Takes any token, unless there is none.
    pub fn skip(self) -> bool {
        self.parse::<TokenTree>().is_ok()
    }

    /// What follows a `<`: at `least` so many between commas, and `>`.
    pub fn angled<T>(self, least: usize, help: &str, one: fn(Input) -> Read<T>) -> Read<Vec<T>> {
        let mut all = Vec::new();
        while all.len() < least || !self.sign::<Token![>]>() {
            all.push(one(self)?);
            if !self.sign::<Token![,]>() && !self.peek(Token![>]) {
                return Err(self.expected("`,` or `>`").help(help).into());
            }
        }
        Ok(all)
    }

    /// The tokens that have been read since `start`.
    pub fn taken(self, mut start: Cursor<'a>) -> impl Iterator<Item = TokenTree> {
        let end = self.cursor();
        std::iter::from_fn(move || {
            let (token, next) = start.token_tree().filter(|_| start < end)?;
            start = next;
            Some(token)
        })
    }

    /// From `start` to the last token read.
    pub fn since(self, start: Span) -> Loc {
        Loc::Tokens(start, self.cursor().prev_span())
    }

    /// Whether the next token is the first of its line.
    pub fn begins_line(self) -> bool {
        self.cursor().prev_span().end().line < self.span().start().line
    }

    pub fn expected(self, what: &str) -> Diagnostic {
        let (span, found) = match self.cursor().token_tree() {
            Some((TokenTree::Group(group), _)) => {
                (group.span_open(), group.to_string().chars().next().unwrap_or('(').into())
            }
            Some((token, _)) => {
                (self.span(), String::from_iter(token.to_string().chars().take(40)))
            }
            None => return Diagnostic::error("syntax", self.span(), format!("expected {what}")),
        };
        Diagnostic::error("syntax", span, format!("expected {what}, found `{found}`"))
    }
}

pub(crate) fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}
