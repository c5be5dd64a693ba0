//! Reads rules, their levels and their arms.

use super::attributes::{Attributes, Target, unknown};
use super::code::code;
use super::habits;
use super::input::{Input, Read, all_of};
use super::marks::{Role, Sort};
use super::reader::Reader;
use super::symbols::{at_level, at_strict, choice, choices, level_kind};
use super::{Arm, Entry, File, Level, LevelKind, Lexeme, LexemeName, Rule, Symbol, SymbolKind};
use super::{Word, name_of};
use crate::diagnostic::Diagnostic;
use crate::vecs::PushAll;
use proc_macro2::{Delimiter, Group, Span, TokenTree};
use syn::ext::IdentExt;
use syn::{Expr, Ident, Token, Type, token};

impl Reader<'_> {
    /// `first` is the span of the rule's first attribute, or else of its first token.
    pub(super) fn rule(&mut self, first: Span, attributes: Attributes, input: Input) -> Read<()> {
        let visibility = input.marked(Role::Keyword, |input| input.parse())?;
        if input.peek(Token![<]) {
            return Err(habits::rule_form(input.span().into(), "<name> ::=").into());
        }
        if !input.peek(Ident::peek_any) {
            return Err(input.expected("a declaration or a rule").into());
        }
        let name = input.name(Role::Defines(Sort::Rule))?;
        let parameters = parameters(input)?;
        let label = input.label()?;
        let ty = rule_type(input)?;
        if !input.sign::<Token![=]>() {
            return Err(input.expected("`=`").into());
        }
        let Some(body) = input.group(Delimiter::Brace) else {
            return Err(input.expected("`{`").help("alternatives stand in braces").into());
        };
        let entries = self.entries(input, &body)?;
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
            loc: input.since(first),
        });
        Ok(())
    }

    pub(super) fn entries(&mut self, input: Input, body: &Group) -> Read<Vec<Entry>> {
        self.block(
            input,
            (body, Target::Entry),
            |input| input.is_for_editor() || at_level(input),
            Self::entry,
        )
    }

    /// `None` if a `cfg` takes it out.
    fn entry(&mut self, attributes: Attributes, input: Input) -> Read<Option<Entry>> {
        if !at_level(input) {
            let arm = self.arm(attributes, input)?;
            return Ok(arm.map(|arm| Entry { level: None, arms: vec![arm] }));
        }
        self.diagnostics.extend(attributes.from_node.first().map(|node| unknown("node", node)));
        let start = input.span();
        let is_strict = at_strict(input) && input.keyword("strict");
        let kind = level_kind(input.cursor());
        let keyword = input.name(if kind.is_some() { Role::Keyword } else { Role::Symbol })?;
        let name = input.name(Role::Defines(Sort::Level)).ok();
        let body = input.group(Delimiter::Brace).ok_or_else(|| input.expected("`{`"))?;
        input.sign::<Token![,]>();
        // A level that has lost its `}` holds those after it.
        if input.is_for_editor() {
            return self.entries(input, &body).map(|_| None);
        }
        let Some(kind) = kind else {
            self.file.unread.get_or_insert_default();
            self.unknown_levels.push((keyword, body));
            return Ok(None);
        };
        let arm = |reader: &mut Self, mut own: Attributes, input: Input| {
            own.disabled |= attributes.disabled;
            own.lints = attributes.lints.clone().into_iter().chain(own.lints).collect();
            reader.arm(own, input)
        };
        let arms = self.block(input, (&body, Target::Entry), at_level, arm)?;
        let level = Level {
            kind,
            is_strict,
            name: name.as_ref().map(Word::of),
            loc: keyword.span().into(),
            open: body.span_open().into(),
            whole: input.since(start),
        };
        Ok((!attributes.disabled).then_some(Entry { level: Some(level), arms }))
    }

    /// `None` if a `cfg` takes it out.
    fn arm(&mut self, attributes: Attributes, input: Input) -> Read<Option<Arm>> {
        let start = input.span();
        if input.is_empty() || input.peek(Token![,]) {
            return Err(input.expected("an alternative").help("an empty one is `()`").into());
        }
        let alternatives = choice(input)?;
        let action = input.sign::<Token![=>]>().then(|| action(input)).transpose()?;
        let ends_itself = matches!(
            action,
            Some(Expr::Block(_) | Expr::If(_) | Expr::Match(_) | Expr::Loop(_) | Expr::Unsafe(_))
                | Some(Expr::ForLoop(_) | Expr::While(_) | Expr::Const(_))
        );
        if !input.sign::<Token![,]>() && !input.is_empty() && !ends_itself {
            let error = input.expected("`,` between alternatives");
            // For an editor, the rest of an action's line is more of that action.
            let in_code = action.is_some() && input.is_for_editor();
            input.marked(Role::Code, |input| {
                while in_code && !input.peek(Token![,]) && !input.begins_line() && input.skip() {}
            });
            return Err(error.into());
        }
        if attributes.disabled {
            self.file.disabled.push_all(alternatives.into_iter().flat_map(|one| one.symbols));
            return Ok(None);
        }
        self.arms += 1;
        Ok(Some(Arm {
            id: self.arms,
            alternatives,
            action: action.as_ref().map(code),
            loc: input.since(attributes.from_node.first().map_or(start, |it| it.pound_token.span)),
            docs: attributes.docs,
            lints: attributes.lints,
            node: attributes.node,
            from_node: attributes.from_node,
        }))
    }
}

/// What follows the `=>` of an arm.
fn action(input: Input) -> Read<Expr> {
    if input.peek(Token![?]) {
        return Err(input.expected("an action").help("any action can use `?`").into());
    }
    // One that is broken needs no comma after its braces either.
    let ends = |input: Input| {
        let goes_on = input.cursor().punct().is_some() || input.peek(Token![else]);
        let last = input.cursor().prev_span().source_text().unwrap_or_default();
        input.peek(Token![,]) || last.ends_with('}') && !goes_on
    };
    input.rust(Role::Code, Expr::parse_with_earlier_boundary_rule, ends)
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
        return habits::brackets(
            body,
            all_of(body.stream(), None, None, choices).ok(),
            Some(&symbol),
        );
    }
    Diagnostic::error("level", word.span(), format!("unknown level `{word}`"))
        .note("the levels are `left`, `right`, `nonassoc`, `prefix` and `postfix`; an action follows `=>`")
        .suggest(&name, LevelKind::ALL.map(LevelKind::keyword))
}

/// `<X, Y>`
fn parameters(input: Input) -> Read<Vec<Word>> {
    let name = |input: Input| input.word(Role::Defines(Sort::Parameter), "the name of a parameter");
    let help = "a parameter stands for a symbol; a type's is declared by `generic T: Trait;`";
    if input.sign::<Token![<]>() { input.angled(1, help, name) } else { Ok(Vec::new()) }
}

/// `: Type`, if that is next.
fn rule_type(input: Input) -> Read<Option<Type>> {
    let start = input.span();
    let habit = |found| Err(habits::rule_form(start.into(), found).into());
    if input.peek(Token![::]) {
        return habit("::=");
    }
    if input.peek(Token![->]) {
        return habit("->");
    }
    if !input.sign::<Token![:]>() {
        return Ok(None);
    }
    if input.peek(Token![=]) {
        return habit(":=");
    }
    let typed = input.peek(Ident::peek_any) || !input.peek(syn::Lit);
    match typed.then(|| input.ty()) {
        Some(Ok(ty)) if input.peek(Token![=]) || input.peek(token::Brace) => Ok(Some(ty)),
        Some(Err(error)) if !input.peek(syn::Lit) => Err(error),
        _ => habit(":"),
    }
}
