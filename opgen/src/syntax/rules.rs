//! Reads rules, their levels and their arms.

use super::attributes::{Attributes, Target};
use super::code::code;
use super::habits;
use super::reader::{Read, Reader, expected, group, inside, since, word};
use super::symbols::{at_level, choice};
use super::{Arm, Entry, File, Level, LevelKind, Lexeme, LexemeName, Rule, Symbol, SymbolKind};
use super::{Word, name_of};
use crate::diagnostic::Diagnostic;
use proc_macro2::{Delimiter, Group, Span, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Expr, Ident, LitStr, Token, Type, token};

impl Reader<'_> {
    /// `first` is the span of the rule's first attribute, or else of its first token.
    pub(super) fn rule(
        &mut self,
        first: Span,
        attributes: Attributes,
        input: ParseStream,
    ) -> Read<()> {
        let visibility = input.parse()?;
        if input.peek(Token![<]) {
            return Err(habits::rule_form(input.span().into(), "<name> ::=").into());
        }
        if !input.peek(Ident::peek_any) {
            return Err(expected(input, "a declaration or a rule").into());
        }
        let name = input.call(Ident::parse_any)?;
        let parameters = parameters(input)?;
        let label = if word(input, "as") { Some(input.parse::<LitStr>()?.value()) } else { None };
        let ty = rule_type(input)?;
        if input.parse::<Option<Token![=]>>()?.is_none() {
            return Err(expected(input, "`=`").into());
        }
        let Some(body) = group(input, Delimiter::Brace) else {
            return Err(expected(input, "`{`").help("alternatives stand in braces").into());
        };
        let entries = inside(&body, |input| Ok(self.separated(input, Self::entry)))?;
        self.file.rules.push(Rule {
            docs: attributes.docs,
            lints: attributes.lints,
            inline: attributes.inline,
            visibility,
            name,
            parameters,
            label,
            ty,
            entries,
            open: body.span_open().into(),
            loc: since(first, input),
        });
        Ok(())
    }

    /// Reads with `one` to the end, and after a fault goes on at the next comma.
    fn separated<T>(
        &mut self,
        input: ParseStream,
        one: impl Fn(&mut Self, Attributes, ParseStream) -> Read<Option<T>>,
    ) -> Vec<T> {
        let mut all = Vec::new();
        while !input.is_empty() {
            let start = input.cursor();
            let outcome = self.attributed(input, |reader, written| {
                let attributes = reader.interpret(written, Target::Other)?;
                one(reader, attributes, input)
            });
            match outcome {
                Ok(value) => all.extend(value),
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

    /// `None` if a `cfg` takes it out.
    fn entry(&mut self, attributes: Attributes, input: ParseStream) -> Read<Option<Entry>> {
        if !at_level(input) {
            let arm = self.arm(attributes, input)?;
            return Ok(arm.map(|arm| Entry { level: None, arms: vec![arm] }));
        }
        let keyword = input.call(Ident::parse_any)?;
        let kind = LevelKind::ALL.into_iter().find(|kind| keyword == kind.keyword());
        let name = input.peek(Ident::peek_any).then(|| input.call(Ident::parse_any)).transpose()?;
        let body = group(input, Delimiter::Brace).ok_or_else(|| expected(input, "`{`"))?;
        input.parse::<Option<Token![,]>>()?;
        let Some(kind) = kind else {
            self.file.unread.get_or_insert_default();
            self.unknown_levels.push((keyword, body));
            return Ok(None);
        };
        let arm = |reader: &mut Self, mut own: Attributes, input: ParseStream| {
            own.disabled |= attributes.disabled;
            own.lints = attributes.lints.clone().into_iter().chain(own.lints).collect();
            reader.arm(own, input)
        };
        let arms = inside(&body, |input| Ok(self.separated(input, arm)))?;
        let level = Level {
            kind,
            name: name.as_ref().map(Word::of),
            loc: keyword.span().into(),
            open: body.span_open().into(),
            whole: since(keyword.span(), input),
        };
        Ok((!attributes.disabled).then_some(Entry { level: Some(level), arms }))
    }

    /// `None` if a `cfg` takes it out.
    fn arm(&mut self, attributes: Attributes, input: ParseStream) -> Read<Option<Arm>> {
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
        if attributes.disabled {
            self.file.disabled.extend(alternatives.into_iter().flat_map(|one| one.symbols));
            return Ok(None);
        }
        self.arms += 1;
        Ok(Some(Arm {
            id: self.arms,
            alternatives,
            action: action.as_ref().map(code),
            lints: attributes.lints,
            loc: since(start, input),
        }))
    }
}

/// The error for `word { … }` where an entry begins: a misspelled level, or a symbol before the
/// braces of another notation. Only the whole `file` tells which.
pub(super) fn unknown_level(file: &File, word: &Ident, body: &Group) -> Diagnostic {
    let name = name_of(word);
    let is_token = |lexeme: &Lexeme| matches!(&lexeme.name, LexemeName::Token(own) if own == word);
    let is_in_rule =
        |rule: &Rule| rule.name == *word || rule.parameters.iter().any(|own| own.text == name);
    let recurs = |token| matches!(token, TokenTree::Ident(own) if own == *word);
    if habits::counts(body).is_some()
        || body.stream().into_iter().any(recurs)
        || file.lexemes.iter().any(is_token)
        || file.rules.iter().any(is_in_rule)
    {
        let symbol = Symbol::new(SymbolKind::Name(name), word.span().into());
        return habits::brackets(body, Some(&symbol));
    }
    Diagnostic::error("level", word.span(), format!("unknown level `{word}`"))
        .note("the levels are `left`, `right`, `nonassoc`, `prefix` and `postfix`; an action follows `=>`")
        .suggest(&name, LevelKind::ALL.map(LevelKind::keyword))
}

/// `<X, Y>`
fn parameters(input: ParseStream) -> Read<Vec<Word>> {
    let mut parameters = Vec::new();
    if input.parse::<Option<Token![<]>>()?.is_some() {
        while parameters.is_empty() || input.parse::<Option<Token![>]>>()?.is_none() {
            if !input.peek(Ident::peek_any) {
                return Err(expected(input, "the name of a parameter").into());
            }
            parameters.push(Word::of(&input.call(Ident::parse_any)?));
            if input.parse::<Option<Token![,]>>()?.is_none() && !input.peek(Token![>]) {
                let help =
                    "a parameter stands for a symbol; a type's is declared by `generic T: Trait;`";
                return Err(expected(input, "`,` or `>`").help(help).into());
            }
        }
    }
    Ok(parameters)
}

/// `: Type`, if that is next.
fn rule_type(input: ParseStream) -> Read<Option<Type>> {
    let start = input.span();
    let habit = |found| Err(habits::rule_form(start.into(), found).into());
    if input.peek(Token![::]) {
        return habit("::=");
    }
    if input.peek(Token![->]) {
        return habit("->");
    }
    if input.parse::<Option<Token![:]>>()?.is_none() {
        return Ok(None);
    }
    if input.peek(Token![=]) {
        return habit(":=");
    }
    let typed = input.peek(Ident::peek_any) || !input.peek(syn::Lit);
    match typed.then(|| input.parse::<Type>()) {
        Some(Ok(ty)) if input.peek(Token![=]) || input.peek(token::Brace) => Ok(Some(ty)),
        Some(Err(error)) if !input.peek(syn::Lit) => Err(error.into()),
        _ => habit(":"),
    }
}
