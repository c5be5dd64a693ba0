//! The reader's frame: which item comes next, and how to go on after one that is broken.

use super::{File, habits, name_of, nesting};
use crate::diagnostic::{Diagnostic, Loc};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, Token, token};

const KEYWORDS: [&str; 6] = ["token", "skip", "context", "error", "soft", "option"];

/// Why a construct could not be read.
pub(super) struct Fault(Box<Diagnostic>);
pub(super) type Read<T> = Result<T, Fault>;

impl<T: Into<Diagnostic>> From<T> for Fault {
    fn from(fault: T) -> Self {
        Self(Box::new(fault.into()))
    }
}

pub(super) struct Reader<'a> {
    pub file: File,
    pub arms: usize,
    diagnostics: &'a mut Vec<Diagnostic>,
}

pub(crate) fn read(tokens: TokenStream, diagnostics: &mut Vec<Diagnostic>) -> File {
    let mut reader = Reader { file: File::default(), arms: 0, diagnostics };
    let outcome = nesting::check(&tokens).map_err(Fault).and_then(|()| {
        all_of(tokens, None, |input| {
            while !input.is_empty() {
                reader.item_or_skip(input);
            }
            Ok(())
        })
    });
    if let Err(fault) = outcome {
        reader.report(fault);
    }
    reader.file
}

/// Reads the content of `group` on its own, so that a fault in it leaves the outer stream sound.
pub(super) fn inside<T>(group: &Group, read: impl FnOnce(ParseStream) -> Read<T>) -> Read<T> {
    all_of(group.stream(), Some(group.span_close()), read)
}

fn all_of<T>(
    tokens: TokenStream,
    close: Option<Span>,
    read: impl FnOnce(ParseStream) -> Read<T>,
) -> Read<T> {
    // syn places "unexpected end of input" at the closing bracket of a group that it opened.
    let close = close.or_else(|| tokens.clone().into_iter().last().map(|last| last.span()));
    let mut group = Group::new(Delimiter::Parenthesis, tokens);
    group.set_span(close.unwrap_or_else(Span::call_site));
    let mut outcome = None;
    let parser = |outer: ParseStream| {
        let input;
        syn::parenthesized!(input in outer);
        outcome = Some(read(&input));
        input.parse::<TokenStream>().map(drop)
    };
    match (parser.parse2(TokenTree::from(group).into()), outcome) {
        (_, Some(Err(fault))) => Err(fault),
        (Err(error), _) => Err(error.into()),
        (Ok(()), outcome) => outcome.expect("the parser has run"),
    }
}

/// Consumes a group with this delimiter, if one is next.
pub(super) fn group(input: ParseStream, delimiter: Delimiter) -> Option<Group> {
    input.cursor().group(delimiter)?;
    match input.parse() {
        Ok(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
        // What another macro hands on is wrapped in invisible brackets.
        Ok(TokenTree::Group(wrapper)) => inside(&wrapper, |i| Ok(group(i, delimiter))).ok()?,
        _ => None,
    }
}

pub(super) fn peek_word(input: ParseStream, word: &str) -> bool {
    input.cursor().ident().is_some_and(|(ident, _)| ident == word)
}

/// Consumes `word`, if it is next.
pub(super) fn word(input: ParseStream, word: &str) -> bool {
    peek_word(input, word) && input.call(Ident::parse_any).is_ok()
}

/// From `start` to the last token consumed.
pub(super) fn since(start: Span, input: ParseStream) -> Loc {
    Loc::Tokens(start, input.cursor().prev_span())
}

pub(super) fn expected(input: ParseStream, what: &str) -> Diagnostic {
    let found = match input.cursor().token_tree() {
        Some((TokenTree::Group(group), _)) => {
            let open = group.to_string().chars().next().unwrap_or('(');
            return Diagnostic::error(
                "syntax",
                group.span_open(),
                format!("expected {what}, found `{open}`"),
            );
        }
        Some((token, _)) => {
            format!(", found `{}`", token.to_string().chars().take(40).collect::<String>())
        }
        None => String::new(),
    };
    Diagnostic::error("syntax", input.span(), format!("expected {what}{found}"))
}

/// Reads `%name` or `%%`.
pub(super) fn directive(input: ParseStream) -> Read<Diagnostic> {
    let start = input.parse::<Token![%]>()?.span;
    let name = match input.cursor().ident() {
        Some(_) => input.call(Ident::parse_any)?.to_string(),
        None => input.parse::<Option<Token![%]>>()?.map_or("", |_| "%").into(),
    };
    Ok(habits::directive(since(start, input), &name))
}

/// A keyword is contextual: `token = { … }` is a rule.
fn keyword(input: ParseStream) -> Option<&'static str> {
    let names_a_rule = input.peek2(Token![=]) || input.peek2(Token![:]) && !input.peek2(Token![::]);
    KEYWORDS.into_iter().find(|keyword| peek_word(input, keyword) && !names_a_rule)
}

fn at_item(input: ParseStream) -> bool {
    let defines = input.peek2(Token![=]) && input.peek3(token::Brace)
        || input.peek2(Token![::]) && input.fork().parse::<syn::Path>().is_err()
        || input.peek2(Token![->]);
    input.peek(Token![pub])
        || input.peek(Token![use])
        || input.peek(Token![%])
        || keyword(input).is_some()
        || input.peek(Ident::peek_any) && defines
}

impl Reader<'_> {
    pub(super) fn report(&mut self, fault: Fault) {
        self.file.unread.get_or_insert_default();
        self.diagnostics.push(*fault.0);
    }

    fn item_or_skip(&mut self, input: ParseStream) {
        let mut cursor = input.cursor();
        let directive_line = input.peek(Token![%]).then(|| input.span().start().line);
        let Err(fault) = self.item(input) else { return };
        self.report(fault);
        if input.cursor() == cursor {
            let _ = input.parse::<TokenTree>();
        }
        while !at_item(input) && directive_line.is_none_or(|line| line == input.span().start().line)
        {
            match input.parse() {
                Ok(TokenTree::Punct(punct)) if punct.as_char() == ';' => break,
                Ok(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => break,
                Ok(_) => {}
                Err(_) => break,
            }
        }
        while let Some((token, next)) = cursor.token_tree().filter(|_| cursor < input.cursor()) {
            if let TokenTree::Ident(name) = token {
                self.file.unread.get_or_insert_default().push(name_of(&name));
            }
            cursor = next;
        }
    }

    fn item(&mut self, input: ParseStream) -> Read<()> {
        let docs = input.call(Attribute::parse_outer)?;
        if input.is_empty() || input.parse::<Option<Token![;]>>()?.is_some() {
            return Ok(());
        }
        if input.peek(Token![%]) {
            return Err(directive(input)?.into());
        }
        let after_visibility = input.fork();
        after_visibility.parse::<syn::Visibility>()?;
        if after_visibility.peek(Token![use]) {
            self.file.uses.push(syn::ItemUse { attrs: docs, ..input.parse()? });
            return Ok(());
        }
        if input.peek(Token![extern]) {
            return self.extern_block(input);
        }
        match keyword(input) {
            Some(keyword) => self.declaration(keyword, input),
            None if input.peek(Ident) && input.peek2(Ident) => {
                let found: Ident = input.parse()?;
                let message = format!("expected a declaration or a rule, found `{found}`");
                let error = Diagnostic::error("syntax", found.span(), message);
                Err(error.suggest(&found.to_string(), KEYWORDS.into_iter().chain(["pub"])).into())
            }
            None => self.rule(docs, input),
        }
    }
}
