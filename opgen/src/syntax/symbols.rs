//! Reads alternatives and their symbols.

use super::reader::{Read, directive, expected, group, inside, peek_word, since, word};
use super::{LevelKind, List, Literal, Sequence, Symbol, SymbolKind, Word};
use super::{habits, name_of};
use crate::diagnostic::{Diagnostic, Loc};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Ident, LitChar, LitStr, Pat, Token, token};

const SYMBOL: &str = "a name, a literal in double quotes, or `(`";

/// Whether `left {` or `left sum {` is next, or another word before a brace.
pub(super) fn at_level(input: ParseStream) -> bool {
    let named = input.peek2(Ident::peek_any) && input.peek3(token::Brace);
    input.peek(Ident::peek_any) && input.peek2(token::Brace) || named && at_level_keyword(input)
}

fn at_level_keyword(input: ParseStream) -> bool {
    LevelKind::ALL.iter().any(|kind| peek_word(input, kind.keyword()))
}

pub(super) fn choice(input: ParseStream) -> Read<Vec<Sequence>> {
    let mut sequences = vec![sequence(input)?];
    while input.parse::<Option<Token![|]>>()?.is_some() {
        sequences.push(sequence(input)?);
    }
    Ok(sequences)
}

fn sequence(input: ParseStream) -> Read<Sequence> {
    let start = input.span();
    let mut symbols = Vec::new();
    let ends = |i: ParseStream| i.peek(Token![,]) || i.peek(Token![|]) || i.peek(Token![=>]);
    while !input.is_empty() && !ends(input) && !input.peek(Token![;]) {
        if at_level_keyword(input) && at_level(input) {
            return Err(expected(input, "`,`").note("a level cannot stand inside another").into());
        }
        if at_guard(input) {
            return Err(habits::guard(input.span().into()).into());
        }
        if let Some(group) = foreign_group(input) {
            return Err(habits::brackets(&group, symbols.last()).into());
        }
        let binding = binding(input)?;
        symbols.push(Symbol { binding, ..list(input)? });
    }
    let loc = if symbols.is_empty() { start.into() } else { since(start, input) };
    Ok(Sequence { symbols, loc })
}

/// Whether LALRPOP's `if In == "yes"` is next. Without a comparison, `if` may name a rule.
fn at_guard(input: ParseStream) -> bool {
    let after_name = input.cursor().ident().and_then(|(_, rest)| rest.ident());
    let sign = after_name.and_then(|(_, rest)| rest.punct());
    let compares = sign.is_some_and(|(sign, _)| "=!~>.&".contains(sign.as_char()));
    peek_word(input, "if") && compares && !input.peek3(Token![=>])
}

/// Consumes braces or square brackets, which no symbol has, if they are next.
fn foreign_group(input: ParseStream) -> Option<Group> {
    group(input, Delimiter::Brace).or_else(|| group(input, Delimiter::Bracket))
}

fn binding(input: ParseStream) -> Read<Option<TokenStream>> {
    let named = input.peek(Ident::peek_any) || input.peek(Token![_]);
    let colon = input.peek2(Token![:]) && !input.peek2(Token![::]);
    if named && input.peek2(Token![=]) && !input.peek2(Token![=>]) || input.peek(Token![ref]) {
        return Err(habits::binding(input.span().into()).into());
    }
    if !(input.peek(Token![mut]) || colon && (named || input.peek(token::Paren))) {
        return Ok(None);
    }
    if input.peek(Ident::peek_any) && !input.peek(Ident) && !input.peek(Token![mut]) {
        let name = input.call(Ident::parse_any)?;
        let message = format!("`{name}` is a Rust keyword, and cannot name a binding");
        return Err(Diagnostic::error("binding", name.span(), message).into());
    }
    let pattern = Pat::parse_single(input)?;
    input.parse::<Token![:]>()?;
    Ok(Some(pattern.into_token_stream()))
}

/// `**` or `++`, if one is next: whether it allows an empty list. The signs need not touch, for
/// `macro_rules!` does not keep that.
fn peek_doubled(input: ParseStream) -> Option<bool> {
    let (first, rest) = input.cursor().punct()?;
    let doubled = rest.punct()?.0.as_char() == first.as_char();
    (doubled && matches!(first.as_char(), '*' | '+')).then(|| first.as_char() == '*')
}

fn list(input: ParseStream) -> Read<Symbol> {
    let start = input.span();
    let mut item = suffixed(input)?;
    while let Some(may_be_empty) = peek_doubled(input) {
        input.parse::<TokenTree>()?;
        input.parse::<TokenTree>()?;
        let may_trail = input.parse::<Option<Token![?]>>()?.is_some();
        let greedy = input.parse::<Option<Token![!]>>()?.is_some();
        let list =
            List { item, separator: Some(suffixed(input)?), may_be_empty, may_trail, greedy };
        item = Symbol::new(SymbolKind::List(list.into()), since(start, input));
    }
    Ok(item)
}

fn suffixed(input: ParseStream) -> Read<Symbol> {
    let start = input.span();
    let mut item = atom(input)?;
    if matches!(item.kind, SymbolKind::Name(_) | SymbolKind::Applied(..)) && at_floor(input) {
        input.parse::<Token![@]>()?;
        let level = Word::of(&input.call(Ident::parse_any)?);
        item = Symbol::new(SymbolKind::Floor(item.into(), level), since(start, input));
    }
    while peek_doubled(input).is_none() {
        let may_be_empty = input.peek(Token![*]);
        let kind = if input.parse::<Option<Token![?]>>()?.is_some() {
            let greedy = input.parse::<Option<Token![!]>>()?.is_some();
            SymbolKind::Optional { inner: item.into(), greedy }
        } else if may_be_empty || input.peek(Token![+]) {
            input.parse::<TokenTree>()?;
            let greedy = input.parse::<Option<Token![!]>>()?.is_some();
            let list = List { item, separator: None, may_be_empty, may_trail: false, greedy };
            SymbolKind::List(list.into())
        } else {
            break;
        };
        item = Symbol::new(kind, since(start, input));
    }
    Ok(item)
}

/// Whether `@level` is next. `@error` is a symbol of its own.
fn at_floor(input: ParseStream) -> bool {
    let name = input.cursor().punct().and_then(|(_, rest)| rest.ident());
    input.peek(Token![@]) && name.is_some_and(|(name, _)| name != "error")
}

/// Whether the arguments of a rule are next, and not LALRPOP's `<name:Symbol>` or `<mut name:…>`.
fn at_arguments(input: ParseStream) -> bool {
    input.peek(Token![<]) && !input.peek2(Token![mut]) && !input.peek3(Token![:])
}

fn arguments(input: ParseStream) -> Read<Vec<Symbol>> {
    input.parse::<Token![<]>()?;
    let mut arguments = Vec::new();
    while input.parse::<Option<Token![>]>>()?.is_none() {
        arguments.push(list(input)?);
        if input.parse::<Option<Token![,]>>()?.is_none() && !input.peek(Token![>]) {
            let help = "an argument is one symbol: put several in parentheses";
            return Err(expected(input, "`,` or `>`").help(help).into());
        }
    }
    Ok(arguments)
}

pub(super) fn atom(input: ParseStream) -> Read<Symbol> {
    let start = input.span();
    let here = Loc::from(start);
    let kind = if input.peek(LitStr) {
        SymbolKind::Literal(literal(input)?)
    } else if input.peek(Ident::peek_any) {
        let name = input.call(Ident::parse_any)?;
        match at_arguments(input) {
            true => SymbolKind::Applied(Word::of(&name), arguments(input)?),
            false => SymbolKind::Name(name_of(&name)),
        }
    } else if let Some(body) = group(input, Delimiter::Parenthesis) {
        SymbolKind::Group(inside(&body, |input| {
            let choices = choice(input)?;
            if input.is_empty() { Ok(choices) } else { Err(expected(input, "`|` or `)`").into()) }
        })?)
    } else if input.peek(Token![@]) {
        input.parse::<Token![@]>()?;
        if peek_word(input, "L") || peek_word(input, "R") {
            return Err(habits::position(Loc::Tokens(start, input.span())).into());
        }
        if !word(input, "error") {
            let note = "`@` stands in `@error`, and between a rule and a level, as in `Expr@sum`";
            return Err(habits::binding(here).note(note).into());
        }
        SymbolKind::Recovery
    } else if input.peek(LitChar) {
        let text = input.parse::<LitChar>()?.value().to_string();
        return Err(habits::single_quotes(here, &text).into());
    } else if input.peek(Token![%]) {
        return Err(directive(input)?.into());
    } else if input.peek(Token![<]) && input.peek3(Token![:]) {
        return Err(angled_binding(input)?.into());
    } else if input.peek(Token![<]) || input.peek(Token![$]) || input.peek(Token![:]) {
        return Err(habits::binding(here).into());
    } else if let Some(group) = foreign_group(input) {
        return Err(habits::brackets(&group, None).into());
    } else if input.peek(Token![!]) || input.peek(Token![&]) {
        return Err(predicate(input)?.into());
    } else {
        return Err(expected(input, SYMBOL).into());
    };
    Ok(Symbol::new(kind, since(start, input)))
}

/// Reads a PEG's `!X` or `&X`, or LALRPOP's `!`, and says what to write.
fn predicate(input: ParseStream) -> Read<Diagnostic> {
    let start = input.span();
    let sign = if input.peek(Token![!]) { '!' } else { '&' };
    let unexpected = expected(input, SYMBOL);
    input.parse::<TokenTree>()?;
    if input.peek(LitStr) || input.peek(Ident::peek_any) || input.peek(token::Paren) {
        let symbol = atom(input)?;
        return Ok(habits::predicate(since(start, input), sign, &symbol));
    }
    Ok(if sign == '!' { habits::recovery(start.into()) } else { unexpected })
}

/// Reads LALRPOP's `<a:Expr>`, and says what to write.
fn angled_binding(input: ParseStream) -> Read<Diagnostic> {
    let start = input.parse::<Token![<]>()?.span;
    let name = input.parse::<TokenTree>()?;
    input.parse::<Token![:]>()?;
    let symbol = list(input)?;
    input.parse::<Option<Token![>]>>()?;
    let help = format!("write `{name}:{symbol}`: a binding needs no `<` and `>`");
    Ok(habits::binding(since(start, input)).help(help))
}

pub(super) fn literal(input: ParseStream) -> Read<Literal> {
    let string: LitStr = input.parse()?;
    if string.value().is_empty() {
        let error = Diagnostic::error("empty-pattern", string.span(), "a literal cannot be empty");
        return Err(error.help("an empty alternative is `()`").into());
    }
    Ok(Literal { text: string.value(), any_case: any_case(&string)? })
}

pub(super) fn any_case(string: &LitStr) -> Read<bool> {
    match string.suffix() {
        "" => Ok(false),
        "i" => Ok(true),
        suffix => {
            let message = format!("unknown suffix `{suffix}` on a literal");
            let error = Diagnostic::error("syntax", string.span(), message);
            Err(error.help("`i` means any letter case; put a space before a name").into())
        }
    }
}
