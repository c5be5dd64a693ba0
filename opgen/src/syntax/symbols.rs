//! Reads alternatives and their symbols.

use super::input::{Input, Read};
use super::marks::Role;
use super::{LevelKind, List, Literal, Sequence, Symbol, SymbolKind, Word};
use super::{habits, name_of};
use crate::diagnostic::{Diagnostic, Loc};
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::buffer::Cursor;
use syn::ext::IdentExt;
use syn::{Ident, LitChar, LitStr, Pat, Token, token};

const SYMBOL: &str = "a name, a literal in double quotes, or `(`";

/// Whether `left {` or `left sum {` is next, or another word before a brace.
pub(super) fn at_level(input: Input) -> bool {
    let named = input.peek2(Ident::peek_any) && input.peek3(token::Brace);
    input.peek(Ident::peek_any) && input.peek2(token::Brace)
        || named && level_kind(input.cursor()).is_some()
        || at_strict(input)
}

/// Whether `strict left {` or `strict left sum {` is next.
pub(super) fn at_strict(input: Input) -> bool {
    let Some((_, rest)) = input.cursor().ident().filter(|(word, _)| word == "strict") else {
        return false;
    };
    let Some((kind, rest)) = rest.ident() else { return false };
    let after_name = rest.ident().map_or(rest, |(_, rest)| rest);
    LevelKind::named(&kind.to_string()).is_some() && after_name.group(Delimiter::Brace).is_some()
}

/// The kind of level whose keyword is at `cursor`.
pub(super) fn level_kind(cursor: Cursor) -> Option<LevelKind> {
    LevelKind::named(&cursor.ident()?.0.to_string())
}

pub(super) fn choice(input: Input) -> Read<Vec<Sequence>> {
    let mut sequences = vec![sequence(input)?];
    while input.sign::<Token![|]>() {
        sequences.push(sequence(input)?);
    }
    Ok(sequences)
}

fn sequence(input: Input) -> Read<Sequence> {
    let start = input.span();
    let mut symbols = Vec::new();
    let ends = |i: Input| i.peek(Token![,]) || i.peek(Token![|]) || i.peek(Token![=>]);
    while !input.is_empty() && !ends(input) && !input.peek(Token![;]) {
        if level_kind(input.cursor()).is_some() && at_level(input) || at_strict(input) {
            return Err(input.expected("`,`").note("a level cannot stand inside another").into());
        }
        if at_guard(input) {
            return Err(habits::guard(input.span().into()).into());
        }
        if let Some(group) = foreign_group(input) {
            return Err(brackets(input, &group, symbols.last()).into());
        }
        let binding = binding(input)?;
        symbols.push(Symbol { binding, ..list(input)? });
    }
    let loc = if symbols.is_empty() { start.into() } else { input.since(start) };
    Ok(Sequence { symbols, loc })
}

/// Whether LALRPOP's `if In == "yes"` is next. Without a comparison, `if` may name a rule.
fn at_guard(input: Input) -> bool {
    let after_name = input.cursor().ident().and_then(|(_, rest)| rest.ident());
    let sign = after_name.and_then(|(_, rest)| rest.punct());
    let compares = sign.is_some_and(|(sign, _)| "=!~>.&".contains(sign.as_char()));
    input.at_keyword("if") && compares && !input.peek3(Token![=>])
}

/// Consumes braces or square brackets, which no symbol has, if they are next.
fn foreign_group(input: Input) -> Option<Group> {
    input.group(Delimiter::Brace).or_else(|| input.group(Delimiter::Bracket))
}

/// The error for a [`foreign_group`], after the symbol `before` if there is one.
fn brackets(input: Input, group: &Group, before: Option<&Symbol>) -> Diagnostic {
    habits::brackets(group, input.inside(group, choices).ok(), before)
}

/// All that stands in brackets. For an editor, also what follows a fault.
pub(super) fn choices(input: Input) -> Read<Vec<Sequence>> {
    let outcome = choice(input).and_then(|choices| match input.is_empty() {
        true => Ok(choices),
        false => Err(input.expected("`|` or `)`").into()),
    });
    while input.is_for_editor() && !input.is_empty() {
        let start = input.cursor();
        _ = choice(input);
        if input.cursor() == start {
            input.skip();
        }
    }
    outcome
}

fn binding(input: Input) -> Read<Option<TokenStream>> {
    let named = input.peek(Ident::peek_any) || input.peek(Token![_]);
    let colon = input.peek2(Token![:]) && !input.peek2(Token![::]);
    if named && input.peek2(Token![=]) && !input.peek2(Token![=>]) || input.peek(Token![ref]) {
        return Err(habits::binding(input.span().into()).into());
    }
    if !(input.peek(Token![mut]) || colon && (named || input.peek(token::Paren))) {
        return Ok(None);
    }
    if input.peek(Ident::peek_any) && !input.peek(Ident) && !input.peek(Token![mut]) {
        let name = input.name(Role::Binding)?;
        let message = format!("`{name}` is a Rust keyword, and cannot name a binding");
        return Err(Diagnostic::error("binding", name.span(), message).into());
    }
    let pattern = input.marked(Role::Binding, |input| Pat::parse_single(&input))?;
    input.parse::<Token![:]>()?;
    Ok(Some(pattern.into_token_stream()))
}

/// `**` or `++`, if one is next: whether it allows an empty list. The signs need not touch, for
/// `macro_rules!` does not keep that.
fn peek_doubled(input: Input) -> Option<bool> {
    let (first, rest) = input.cursor().punct()?;
    let doubled = rest.punct()?.0.as_char() == first.as_char();
    (doubled && matches!(first.as_char(), '*' | '+')).then(|| first.as_char() == '*')
}

fn list(input: Input) -> Read<Symbol> {
    let start = input.span();
    let mut item = suffixed(input)?;
    while let Some(may_be_empty) = peek_doubled(input) {
        input.skip();
        input.skip();
        let may_trail = input.sign::<Token![?]>();
        let greedy = input.sign::<Token![!]>();
        let list =
            List { item, separator: Some(suffixed(input)?), may_be_empty, may_trail, greedy };
        item = Symbol::new(SymbolKind::List(list.into()), input.since(start));
    }
    Ok(item)
}

fn suffixed(input: Input) -> Read<Symbol> {
    let start = input.span();
    let mut item = atom(input)?;
    if matches!(item.kind, SymbolKind::Name(_) | SymbolKind::Applied(..)) && at_floor(input) {
        input.parse::<Token![@]>()?;
        let level = Word::of(&input.name(Role::Floor)?);
        item = Symbol::new(SymbolKind::Floor(item.into(), level), input.since(start));
    }
    while peek_doubled(input).is_none() {
        let may_be_empty = input.peek(Token![*]);
        let kind = if input.sign::<Token![?]>() {
            let greedy = input.sign::<Token![!]>();
            SymbolKind::Optional { inner: item.into(), greedy }
        } else if may_be_empty || input.peek(Token![+]) {
            input.skip();
            let greedy = input.sign::<Token![!]>();
            let list = List { item, separator: None, may_be_empty, may_trail: false, greedy };
            SymbolKind::List(list.into())
        } else {
            break;
        };
        item = Symbol::new(kind, input.since(start));
    }
    Ok(item)
}

/// Whether `@level` is next. `@error` is a symbol of its own.
fn at_floor(input: Input) -> bool {
    let name = input.cursor().punct().and_then(|(_, rest)| rest.ident());
    input.peek(Token![@]) && name.is_some_and(|(name, _)| name != "error")
}

/// Whether the arguments of a rule are next, and not LALRPOP's `<name:Symbol>` or `<mut name:…>`.
fn at_arguments(input: Input) -> bool {
    input.peek(Token![<]) && !input.peek2(Token![mut]) && !input.peek3(Token![:])
}

fn arguments(input: Input) -> Read<Vec<Symbol>> {
    input.parse::<Token![<]>()?;
    input.angled(0, "an argument is one symbol: put several in parentheses", list)
}

/// Whether `$` is next, and not yacc's `$$`, `$1`, `$name` or `$<type>1`.
fn at_end_mark(input: Input) -> bool {
    let Some((sign, rest)) = input.cursor().punct().filter(|(sign, _)| sign.as_char() == '$')
    else {
        return false;
    };
    let span = sign.span();
    // The tokens of a file that a macro includes all have one span, which is wider.
    let touches = |next: Span| span.end() == next.start() && span.start() != next.start();
    match rest.token_tree().map(|(next, _)| next) {
        Some(TokenTree::Punct(next)) => {
            sign.spacing() == Spacing::Alone || !matches!(next.as_char(), '$' | '<')
        }
        Some(TokenTree::Literal(next)) => !next.to_string().starts_with(|c: char| c.is_numeric()),
        Some(TokenTree::Ident(next)) => !touches(next.span()),
        _ => true,
    }
}

pub(super) fn atom(input: Input) -> Read<Symbol> {
    let start = input.span();
    let here = Loc::from(start);
    let kind = if input.peek(LitStr) {
        SymbolKind::Literal(literal(input)?)
    } else if input.peek(Ident::peek_any) {
        let name = input.name(Role::Symbol)?;
        match at_arguments(input) {
            true => SymbolKind::Applied(Word::of(&name), arguments(input)?),
            false => SymbolKind::Name(name_of(&name)),
        }
    } else if let Some(body) = input.group(Delimiter::Parenthesis) {
        SymbolKind::Group(input.inside(&body, choices)?)
    } else if input.peek(Token![@]) {
        input.parse::<Token![@]>()?;
        if input.at_keyword("L") || input.at_keyword("R") {
            return Err(habits::position(Loc::Tokens(start, input.span())).into());
        }
        if !input.keyword("error") {
            _ = input.name(Role::Floor);
            let note = "`@` stands in `@error`, and between a rule and a level, as in `Expr@sum`";
            return Err(habits::binding(here).note(note).into());
        }
        SymbolKind::Recovery
    } else if at_end_mark(input) {
        input.marked(Role::Keyword, |input| input.parse::<Token![$]>())?;
        SymbolKind::End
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
        return Err(brackets(input, &group, None).into());
    } else if input.peek(Token![!]) || input.peek(Token![&]) {
        return Err(predicate(input)?.into());
    } else {
        return Err(input.expected(SYMBOL).into());
    };
    Ok(Symbol::new(kind, input.since(start)))
}

/// Reads a PEG's `!X` or `&X`, or LALRPOP's `!`, and says what to write.
fn predicate(input: Input) -> Read<Diagnostic> {
    let start = input.span();
    let sign = if input.peek(Token![!]) { '!' } else { '&' };
    let unexpected = input.expected(SYMBOL);
    input.skip();
    if input.peek(LitStr) || input.peek(Ident::peek_any) || input.peek(token::Paren) {
        let symbol = atom(input)?;
        return Ok(habits::predicate(input.since(start), sign, &symbol));
    }
    Ok(if sign == '!' { habits::recovery(start.into()) } else { unexpected })
}

/// Reads LALRPOP's `<a:Expr>`, and says what to write.
fn angled_binding(input: Input) -> Read<Diagnostic> {
    let start = input.parse::<Token![<]>()?.span;
    let name = input.marked(Role::Binding, |input| input.parse::<TokenTree>())?;
    input.parse::<Token![:]>()?;
    let symbol = list(input)?;
    input.sign::<Token![>]>();
    let help = format!("write `{name}:{symbol}`: a binding needs no `<` and `>`");
    Ok(habits::binding(input.since(start)).help(help))
}

pub(super) fn literal(input: Input) -> Read<Literal> {
    let string = input.string(Role::Literal, "a literal")?;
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

/// Reads `%name` or `%%`.
pub(super) fn directive(input: Input) -> Read<Diagnostic> {
    let start = input.parse::<Token![%]>()?.span;
    let name = match input.cursor().ident() {
        Some(_) => input.call(Ident::parse_any)?.to_string(),
        None => input.parse::<Option<Token![%]>>()?.map_or("", |_| "%").into(),
    };
    Ok(habits::directive(input.since(start), &name))
}
