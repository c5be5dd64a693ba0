//! Reads all items but rules: tokens, skips, `extern` blocks, and the like.

use super::attributes::{Attributes, Target};
use super::code::code;
use super::input::{Input, Read};
use super::marks::{Role, Sort};
use super::reader::Reader;
use super::symbols::{any_case, atom, literal};
use super::{Apart, Extent, Layout, Lexeme, LexemeName, Matcher, NamedPattern, Regex, Soft, Word};
use crate::diagnostic::Diagnostic;
use crate::vecs::PushAll;
use proc_macro2::{Delimiter, Group, Span, TokenStream};
use syn::ext::IdentExt;
use syn::parse::Parse;
use syn::{Expr, Ident, LitStr, Pat, Path, Token, Type, TypeParam};

/// The words that begin a declaration.
pub(crate) const KEYWORDS: [&str; 12] = [
    "token",
    "skip",
    "context",
    "error",
    "soft",
    "option",
    "pattern",
    "include",
    "generic",
    "apart",
    "indentation",
    "immediate",
];

/// A keyword is contextual: `token = { … }` is a rule.
pub(super) fn keyword(input: Input) -> Option<&'static str> {
    let labelled = input.peek2(Token![as]) && input.peek3(LitStr);
    let typed = input.peek2(Token![:]) && !input.peek2(Token![::]);
    // `error <T as Trait>::Error;` is a declaration.
    let has_parameters = input.peek2(Token![<]) && !input.at_keyword("error");
    let names_a_rule = input.peek2(Token![=]) || labelled || typed || has_parameters;
    KEYWORDS.into_iter().find(|keyword| input.at_keyword(keyword) && !names_a_rule)
}

/// Reads `keyword`, then the rest with `read`, which gets the keyword's span, and then `;`.
pub(super) fn framed(keyword: &str, input: Input, read: impl FnOnce(Span) -> Read<()>) -> Read<()> {
    read(input.name(Role::Keyword)?.span())?;
    if !input.sign::<Token![;]>() {
        let message = format!("expected `;` after this `{keyword}` declaration");
        return Err(Diagnostic::error("syntax", input.cursor().prev_span(), message).into());
    }
    Ok(())
}

impl Reader<'_> {
    pub(super) fn declaration(
        &mut self,
        keyword: &str,
        attributes: Attributes,
        input: Input,
    ) -> Read<()> {
        let file = &mut self.file;
        framed(keyword, input, |start| {
            match keyword {
                "context" => file.contexts.push(input.marked(Role::Type, context)?),
                "error" => file.errors.push(input.ty()?),
                "option" => file.options.push(input.marked(Role::Keyword, |i| i.parse())?),
                "generic" => {
                    file.generics.push_all(input.marked(Role::Type, |i| separated(i, generic))?);
                }
                "pattern" => {
                    let name = Word::of(&input.name(Role::Defines(Sort::Pattern))?);
                    input.parse::<Token![=]>()?;
                    file.patterns.push(NamedPattern { name, regex: pattern(input)? });
                }
                "soft" => {
                    let terminals = separated(input, atom)?;
                    let role =
                        || if input.at_keyword("skip") { Role::Keyword } else { Role::Symbol };
                    let fallback = input.keyword("as").then(|| input.name(role())).transpose()?;
                    file.softs.push(Soft { terminals, fallback, is_immediate: false });
                }
                "immediate" => {
                    let terminals = separated(input, atom)?;
                    file.softs.push(Soft { terminals, fallback: None, is_immediate: true });
                }
                "apart" => file.aparts.push(apart(input)?),
                "indentation" => file.lexemes.push_all(indentation(input)?),
                "skip" if !input.peek2(Token![=]) && input.keyword("none") => {
                    file.skip_none = Some(input.since(start));
                }
                "skip" => file.lexemes.push(Lexeme { lints: attributes.lints, ..skip(input)? }),
                _ => file.lexemes.push(Lexeme { lints: attributes.lints, ..token(input)? }),
            }
            Ok(())
        })
    }

    /// `extern Token<'input> { "+" = Token::Plus, NUM: f64 = Token::Number(n) => n }`
    pub(super) fn extern_block(&mut self, outer: Attributes, input: Input) -> Read<()> {
        input.name(Role::Keyword)?;
        self.file.externs.push(input.ty()?);
        let body = input.group(Delimiter::Brace).ok_or_else(|| input.expected("`{`"))?;
        self.outside_tokens(input, &body, &outer.lints)
    }

    pub(super) fn outside_tokens(
        &mut self,
        input: Input,
        body: &Group,
        lints: &TokenStream,
    ) -> Read<()> {
        let resumes = |input: Input| input.is_for_editor() && input.begins_line();
        let entry = |reader: &mut Self, own: Attributes, input: Input| {
            let lints = lints.clone().into_iter().chain(own.lints).collect();
            let token = Lexeme { lints, ..outside_token(input)? };
            reader.file.lexemes.push_all((!own.disabled).then_some(token));
            Ok((!input.is_empty()).then(|| input.parse::<Token![,]>()).transpose()?)
        };
        self.block(input, (body, Target::Other), resumes, entry).map(drop)
    }
}

/// `names: &mut Names`
fn context(input: Input) -> Read<(Ident, Type)> {
    let name = input.parse()?;
    input.parse::<Token![:]>()?;
    Ok((name, input.ty()?))
}

/// One or more, between commas.
fn separated<T>(input: Input, one: fn(Input) -> Read<T>) -> Read<Vec<T>> {
    let mut all = vec![one(input)?];
    while input.sign::<Token![,]>() {
        all.push(one(input)?);
    }
    Ok(all)
}

/// `a, b, c` or `a, b from c, d`
fn apart(input: Input) -> Read<Apart> {
    let level = |input: Input| input.word(Role::Floor, "the name of a level");
    let levels = separated(input, level)?;
    let from = if input.keyword("from") { separated(input, level)? } else { Vec::new() };
    if levels.len() + from.len() < 2 {
        let help = "name two levels or more; a level that does not mix with itself is `nonassoc`";
        return Err(input.expected("`,` or `from`").help(help).into());
    }
    Ok(Apart { levels, from })
}

/// `NEWLINE as "a line break", INDENT, DEDENT`
fn indentation(input: Input) -> Read<Vec<Lexeme>> {
    let mut tokens = Vec::new();
    for layout in [Layout::Newline, Layout::Indent, Layout::Dedent] {
        if !(tokens.is_empty() || input.sign::<Token![,]>()) || !input.peek(Ident::peek_any) {
            let help = "write `indentation NEWLINE, INDENT, DEDENT;`";
            return Err(input.expected("the names of three tokens").help(help).into());
        }
        let loc = input.span().into();
        let token = Lexeme::new(LexemeName::Token(input.name(Role::Defines(Sort::Token))?), loc);
        tokens.push(Lexeme { label: input.label()?, matcher: Matcher::Layout(layout), ..token });
    }
    Ok(tokens)
}

/// `r"…"`, or `COMMENT = r"…" => action`
fn skip(input: Input) -> Read<Lexeme> {
    let skip = Lexeme::new(LexemeName::Skip, input.span().into());
    let is_named = input.peek(Ident::peek_any) && input.peek2(Token![=]);
    let skip_name = is_named.then(|| input.name(Role::Defines(Sort::Token))).transpose()?;
    if is_named {
        input.parse::<Token![=]>()?;
    }
    let matcher = regex(input, false)?;
    Ok(Lexeme { skip_name, matcher, action: action(input)?, ..skip })
}

/// `T: FromStr + Add<Output = T>`
fn generic(input: Input) -> Read<TypeParam> {
    if !input.peek(Ident) {
        let note = "a lifetime needs no declaration";
        return Err(input.expected("the name of a type parameter").note(note).into());
    }
    let mut parameter = TypeParam::from(input.parse::<Ident>()?);
    parameter.colon_token = input.parse()?;
    while parameter.colon_token.is_some() && parameter.bounds.empty_or_trailing() {
        parameter.bounds.push_value(input.parse()?);
        if let Some(plus) = input.parse()? {
            parameter.bounds.push_punct(plus);
        }
    }
    Ok(parameter)
}

/// `NUM as "a number": f64`
fn head(input: Input) -> Read<Lexeme> {
    let loc = input.span().into();
    let name = if input.peek(LitStr) {
        LexemeName::Literal(literal(input)?)
    } else {
        LexemeName::Token(input.name(Role::Defines(Sort::Token))?)
    };
    let label = input.label()?;
    let ty = input.sign::<Token![:]>().then(|| input.ty()).transpose()?;
    Ok(Lexeme { label, ty, ..Lexeme::new(name, loc) })
}

/// Whether a declaration or an entry of `extern`, or the part before its action, ends here.
fn at_end(input: Input) -> bool {
    input.peek(Token![;]) || input.peek(Token![,]) || input.peek(Token![=>])
}

fn expression(input: Input) -> Read<TokenStream> {
    Ok(code(&input.rust(Role::Code, Expr::parse, at_end)?))
}

pub(super) fn action(input: Input) -> Read<Option<TokenStream>> {
    input.sign::<Token![=>]>().then(|| expression(input)).transpose()
}

fn token(input: Input) -> Read<Lexeme> {
    if input.peek(LitStr) {
        let error = input.expected("the token's name").help("a literal needs no declaration");
        return Err(error.into());
    }
    let mut token = head(input)?;
    if input.sign::<Token![=]>() {
        token.matcher = regex(input, true)?;
        token.action = action(input)?;
    }
    if matches!(token.matcher, Matcher::Regex(Regex { extent: Extent::Take, .. }))
        && token.action.is_none()
    {
        return Err(input.expected("`=>` and an action that gives `(value, length)`").into());
    }
    Ok(token)
}

fn pattern(input: Input) -> Read<LitStr> {
    let pattern = input.string(Role::Regex, "a pattern in quotes, such as `r\"[0-9]+\"`")?;
    any_case(&pattern)?;
    Ok(pattern)
}

pub(super) fn regex(input: Input, may_take: bool) -> Read<Matcher> {
    if input.keyword("nested") {
        let bracket = |what| input.string(Role::Literal, what);
        return Ok(Matcher::Nested([
            bracket("an opener in quotes")?,
            bracket("a closer in quotes")?,
        ]));
    }
    let text = pattern(input)?;
    let unless = input.keyword("unless").then(|| pattern(input)).transpose()?;
    let extent = if input.keyword("scan") {
        Extent::Scan(input.rust(Role::Code, Path::parse, at_end)?)
    } else if may_take && input.keyword("take") {
        Extent::Take
    } else {
        Extent::Pattern
    };
    Ok(Matcher::Regex(Regex { text, unless, extent }))
}

fn outside_token(input: Input) -> Read<Lexeme> {
    let mut token = head(input)?;
    input.parse::<Token![=]>()?;
    let pattern = input.rust(Role::Code, Pat::parse_multi, at_end)?;
    let has_guard = input.marked(Role::Code, Input::sign::<Token![if]>);
    let guard = has_guard.then(|| expression(input)).transpose()?;
    token.matcher = Matcher::Outside(Box::new(pattern), guard);
    token.action = action(input)?;
    if matches!(token.name, LexemeName::Literal(_))
        && (token.ty.is_some() || token.action.is_some())
    {
        let error = Diagnostic::error("syntax", token.loc, "a literal has no type and no action");
        return Err(error.help("give the token a name").into());
    }
    Ok(token)
}
