//! Reads rules: levels, arms, alternatives and symbols.

use super::reader::{Read, Reader, directive, expected, group, inside, since, word};
use super::{Arm, Entry, LevelKind, List, Literal, Rule, Sequence, Symbol, SymbolKind};
use super::{habits, name_of};
use crate::diagnostic::{Diagnostic, Loc};
use proc_macro2::{Delimiter, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, Expr, Ident, LitChar, LitStr, Pat, Token, Type, token};

impl Reader<'_> {
    pub(super) fn rule(&mut self, docs: Vec<Attribute>, input: ParseStream) -> Read<()> {
        let first = docs.first().map_or(input.span(), |doc| doc.pound_token.span);
        let visibility = input.parse()?;
        if input.peek(Token![<]) {
            return Err(habits::rule_form(input.span().into(), "<name> ::=").into());
        }
        if !input.peek(Ident::peek_any) {
            return Err(expected(input, "a declaration or a rule").into());
        }
        let name = input.call(Ident::parse_any)?;
        let start = input.span();
        let habit = |found| Err(habits::rule_form(start.into(), found).into());
        let ty = if input.peek(Token![::]) {
            return habit("::=");
        } else if input.peek(Token![->]) {
            return habit("->");
        } else if input.parse::<Option<Token![:]>>()?.is_some() {
            if input.peek(Token![=]) {
                return habit(":=");
            }
            let typed = input.peek(Ident::peek_any) || !input.peek(syn::Lit);
            match typed.then(|| input.parse::<Type>()) {
                Some(Ok(ty)) if input.peek(Token![=]) || input.peek(token::Brace) => Some(ty),
                Some(Err(error)) if !input.peek(syn::Lit) => return Err(error.into()),
                _ => return habit(":"),
            }
        } else {
            None
        };
        if input.parse::<Option<Token![=]>>()?.is_none() {
            return Err(expected(input, "`=`").into());
        }
        let Some(body) = group(input, Delimiter::Brace) else {
            return Err(expected(input, "`{`").help("alternatives stand in braces").into());
        };
        let entries = inside(&body, |input| Ok(self.separated(input, Self::entry)))?;
        self.file.rules.push(Rule {
            docs,
            visibility,
            name,
            ty,
            entries,
            loc: since(first, input),
        });
        Ok(())
    }

    /// Reads with `one` to the end, and after a fault goes on at the next comma.
    fn separated<T>(
        &mut self,
        input: ParseStream,
        one: impl Fn(&mut Self, ParseStream) -> Read<T>,
    ) -> Vec<T> {
        let mut all = Vec::new();
        while !input.is_empty() {
            let start = input.cursor();
            match one(self, input) {
                Ok(value) => all.push(value),
                Err(fault) => {
                    self.report(fault);
                    while !(at_level(input) && input.cursor() != start) {
                        match input.parse() {
                            Ok(TokenTree::Punct(comma)) if comma.as_char() == ',' => break,
                            Ok(_) => {}
                            Err(_) => break,
                        }
                    }
                }
            }
        }
        all
    }

    fn entry(&mut self, input: ParseStream) -> Read<Entry> {
        input.call(Attribute::parse_outer)?;
        if !at_level(input) {
            return Ok(Entry { level: None, arms: vec![self.arm(input)?] });
        }
        let keyword = input.call(Ident::parse_any)?;
        let kind = LevelKind::ALL.into_iter().find(|kind| keyword == kind.keyword());
        if kind.is_none() {
            let error = Diagnostic::error("level", keyword.span(), format!("unknown level `{keyword}`"))
                .note("the levels are `left`, `right`, `nonassoc`, `prefix` and `postfix`; an action follows `=>`")
                .suggest(&keyword.to_string(), LevelKind::ALL.map(LevelKind::keyword));
            self.report(error.into());
        }
        let body = group(input, Delimiter::Brace).ok_or_else(|| expected(input, "`{`"))?;
        input.parse::<Option<Token![,]>>()?;
        let Some(kind) = kind else { return Ok(Entry { level: None, arms: Vec::new() }) };
        let arms = inside(&body, |input| Ok(self.separated(input, Self::arm)))?;
        Ok(Entry { level: Some((kind, keyword.span().into())), arms })
    }

    fn arm(&mut self, input: ParseStream) -> Read<Arm> {
        input.call(Attribute::parse_outer)?;
        let start = input.span();
        if input.is_empty() || input.peek(Token![,]) {
            return Err(expected(input, "an alternative").help("an empty one is `()`").into());
        }
        let alternatives = choice(input)?;
        let arrow = input.parse::<Option<Token![=>]>>()?;
        if arrow.is_some() && input.peek(Token![?]) {
            return Err(expected(input, "an action").help("any action can use `?`").into());
        }
        let action = arrow.map(|_| Expr::parse_with_earlier_boundary_rule(input)).transpose()?;
        let ends_itself = matches!(
            action,
            Some(Expr::Block(_) | Expr::If(_) | Expr::Match(_) | Expr::Loop(_) | Expr::Unsafe(_))
                | Some(Expr::ForLoop(_) | Expr::While(_) | Expr::Const(_))
        );
        if input.parse::<Option<Token![,]>>()?.is_none() && !input.is_empty() && !ends_itself {
            return Err(expected(input, "`,` between alternatives").into());
        }
        self.arms += 1;
        Ok(Arm { id: self.arms, alternatives, action, loc: since(start, input) })
    }
}

fn at_level(input: ParseStream) -> bool {
    input.peek(Ident::peek_any) && input.peek2(token::Brace)
}

fn choice(input: ParseStream) -> Read<Vec<Sequence>> {
    let mut sequences = vec![sequence(input)?];
    while input.parse::<Option<Token![|]>>()?.is_some() {
        sequences.push(sequence(input)?);
    }
    Ok(sequences)
}

fn sequence(input: ParseStream) -> Read<Sequence> {
    let (start, mut symbols) = (input.span(), Vec::new());
    let ends = |i: ParseStream| i.peek(Token![,]) || i.peek(Token![|]) || i.peek(Token![=>]);
    while !input.is_empty() && !ends(input) && !input.peek(Token![;]) {
        if LevelKind::ALL.iter().any(|kind| super::reader::peek_word(input, kind.keyword()))
            && at_level(input)
        {
            return Err(expected(input, "`,`").note("a level cannot stand inside another").into());
        }
        let binding = binding(input)?;
        symbols.push(Symbol { binding, ..list(input)? });
    }
    let loc = if symbols.is_empty() { start.into() } else { since(start, input) };
    Ok(Sequence { symbols, loc })
}

fn binding(input: ParseStream) -> Read<Option<Box<Pat>>> {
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
    Ok(Some(Box::new(pattern)))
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
        item =
            Symbol { binding: None, kind: SymbolKind::List(list.into()), loc: since(start, input) };
    }
    Ok(item)
}

fn suffixed(input: ParseStream) -> Read<Symbol> {
    let start = input.span();
    let mut item = atom(input)?;
    while peek_doubled(input).is_none() {
        let may_be_empty = input.peek(Token![*]);
        let kind = if input.parse::<Option<Token![?]>>()?.is_some() {
            SymbolKind::Optional(item.into())
        } else if may_be_empty || input.peek(Token![+]) {
            input.parse::<TokenTree>()?;
            let greedy = input.parse::<Option<Token![!]>>()?.is_some();
            let list = List { item, separator: None, may_be_empty, may_trail: false, greedy };
            SymbolKind::List(list.into())
        } else {
            break;
        };
        item = Symbol { binding: None, kind, loc: since(start, input) };
    }
    Ok(item)
}

pub(super) fn atom(input: ParseStream) -> Read<Symbol> {
    let start = input.span();
    let here = Loc::from(start);
    let kind = if input.peek(LitStr) {
        SymbolKind::Literal(literal(input)?)
    } else if input.peek(Ident::peek_any) {
        SymbolKind::Name(name_of(&input.call(Ident::parse_any)?))
    } else if let Some(body) = group(input, Delimiter::Parenthesis) {
        SymbolKind::Group(inside(&body, |input| {
            let choices = choice(input)?;
            if input.is_empty() { Ok(choices) } else { Err(expected(input, "`|` or `)`").into()) }
        })?)
    } else if input.peek(Token![@]) {
        input.parse::<Token![@]>()?;
        if !word(input, "error") {
            return Err(habits::binding(here).note("the only symbol with `@` is `@error`").into());
        }
        SymbolKind::Recovery
    } else if input.peek(LitChar) {
        let text = input.parse::<LitChar>()?.value().to_string();
        return Err(habits::single_quotes(here, &text).into());
    } else if input.peek(Token![%]) {
        return Err(directive(input)?.into());
    } else if input.peek(Token![<]) || input.peek(Token![$]) || input.peek(Token![:]) {
        return Err(habits::binding(here).into());
    } else if input.peek(token::Bracket) || input.peek(token::Brace) {
        return Err(habits::brackets(here, if input.peek(token::Brace) { '{' } else { '[' }).into());
    } else {
        return Err(expected(input, "a name, a literal in double quotes, or `(`").into());
    };
    Ok(Symbol { binding: None, kind, loc: since(start, input) })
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
