//! Reads all items but rules: tokens, skips, `extern` blocks, and the like.

use super::attributes::{Attributes, Target};
use super::code::code;
use super::reader::{Read, Reader, expected, group, inside, since, word};
use super::symbols::{any_case, atom, literal};
use super::{Extent, Lexeme, LexemeName, Matcher, NamedPattern, Regex, Soft, Word};
use crate::diagnostic::Diagnostic;
use proc_macro2::{Delimiter, TokenStream};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Expr, Ident, LitStr, Pat, Token, Type, TypeParam};

impl Reader<'_> {
    pub(super) fn declaration(
        &mut self,
        keyword: &str,
        attributes: Attributes,
        input: ParseStream,
    ) -> Read<()> {
        let start = input.call(Ident::parse_any)?.span();
        match keyword {
            "context" => {
                let name = input.parse()?;
                input.parse::<Token![:]>()?;
                self.file.contexts.push((name, input.parse()?));
            }
            "error" => self.file.errors.push(input.parse()?),
            "option" => self.file.options.push(input.parse()?),
            "generic" => self.file.generics.extend(separated(input, generic)?),
            "include" => {
                let path = string(input, "a path in quotes, such as `\"common.opg\"`")?;
                self.include(&path, attributes.disabled);
            }
            "pattern" => {
                let name = Word::of(&input.call(Ident::parse_any)?);
                input.parse::<Token![=]>()?;
                self.file.patterns.push(NamedPattern { name, regex: pattern(input)? });
            }
            "soft" => {
                let terminals = separated(input, atom)?;
                let fallback =
                    word(input, "as").then(|| input.call(Ident::parse_any)).transpose()?;
                self.file.softs.push(Soft { terminals, fallback });
            }
            "skip" if word(input, "none") => self.file.skip_none = Some(since(start, input)),
            "skip" => {
                let skip = Lexeme::new(LexemeName::Skip, input.span().into());
                self.file.lexemes.push(Lexeme { matcher: regex(input, false)?, ..skip });
            }
            _ => self.file.lexemes.push(Lexeme { lints: attributes.lints, ..token(input)? }),
        }
        if input.parse::<Option<Token![;]>>()?.is_none() {
            let message = format!("expected `;` after this `{keyword}` declaration");
            return Err(Diagnostic::error("syntax", input.cursor().prev_span(), message).into());
        }
        Ok(())
    }

    /// `extern Token<'input> { "+" = Token::Plus, NUM: f64 = Token::Number(n) => n }`
    pub(super) fn extern_block(&mut self, outer: Attributes, input: ParseStream) -> Read<()> {
        input.parse::<Token![extern]>()?;
        self.file.externs.push(input.parse()?);
        let body = group(input, Delimiter::Brace).ok_or_else(|| expected(input, "`{`"))?;
        inside(&body, |input| {
            while !input.is_empty() {
                self.attributed(input, |reader, written| {
                    let attributes = reader.interpret(written, Target::Other)?;
                    let lints = outer.lints.clone().into_iter().chain(attributes.lints).collect();
                    let token = Lexeme { lints, ..outside_token(input)? };
                    reader.file.lexemes.extend((!attributes.disabled).then_some(token));
                    Ok(())
                })?;
                if !input.is_empty() {
                    input.parse::<Token![,]>()?;
                }
            }
            Ok(())
        })
    }
}

/// One or more, between commas.
fn separated<T>(input: ParseStream, one: fn(ParseStream) -> Read<T>) -> Read<Vec<T>> {
    let mut all = vec![one(input)?];
    while input.parse::<Option<Token![,]>>()?.is_some() {
        all.push(one(input)?);
    }
    Ok(all)
}

/// `T: FromStr + Add<Output = T>`
fn generic(input: ParseStream) -> Read<TypeParam> {
    if !input.peek(Ident) {
        let note = "a lifetime needs no declaration";
        return Err(expected(input, "the name of a type parameter").note(note).into());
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
fn head(input: ParseStream) -> Read<Lexeme> {
    let loc = input.span().into();
    let name = if input.peek(LitStr) {
        LexemeName::Literal(literal(input)?)
    } else {
        LexemeName::Token(input.call(Ident::parse_any)?)
    };
    let label = if word(input, "as") { Some(input.parse::<LitStr>()?.value()) } else { None };
    let ty = input.parse::<Option<Token![:]>>()?.map(|_| input.parse::<Type>()).transpose()?;
    Ok(Lexeme { label, ty, ..Lexeme::new(name, loc) })
}

fn action(input: ParseStream) -> Read<Option<TokenStream>> {
    let action = input.parse::<Option<Token![=>]>>()?.map(|_| input.parse::<Expr>()).transpose()?;
    Ok(action.as_ref().map(code))
}

fn token(input: ParseStream) -> Read<Lexeme> {
    if input.peek(LitStr) {
        let error = expected(input, "the token's name").help("a literal needs no declaration");
        return Err(error.into());
    }
    let mut token = head(input)?;
    if input.parse::<Option<Token![=]>>()?.is_some() {
        token.matcher = regex(input, true)?;
        token.action = action(input)?;
    }
    if matches!(token.matcher, Matcher::Regex(Regex { extent: Extent::Take, .. }))
        && token.action.is_none()
    {
        return Err(expected(input, "`=>` and an action that gives `(value, length)`").into());
    }
    Ok(token)
}

fn string(input: ParseStream, what: &str) -> Read<LitStr> {
    if input.peek(LitStr) { Ok(input.parse()?) } else { Err(expected(input, what).into()) }
}

fn pattern(input: ParseStream) -> Read<LitStr> {
    let pattern = string(input, "a pattern in quotes, such as `r\"[0-9]+\"`")?;
    any_case(&pattern)?;
    Ok(pattern)
}

fn regex(input: ParseStream, may_take: bool) -> Read<Matcher> {
    let text = pattern(input)?;
    let unless = word(input, "unless").then(|| pattern(input)).transpose()?;
    let extent = if word(input, "scan") {
        Extent::Scan(input.parse()?)
    } else if may_take && word(input, "take") {
        Extent::Take
    } else {
        Extent::Pattern
    };
    Ok(Matcher::Regex(Regex { text, unless, extent }))
}

fn outside_token(input: ParseStream) -> Read<Lexeme> {
    let mut token = head(input)?;
    input.parse::<Token![=]>()?;
    let pattern = Pat::parse_multi(input)?;
    let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse::<Expr>()).transpose()?;
    token.matcher = Matcher::Outside(Box::new(pattern), guard.as_ref().map(code));
    token.action = action(input)?;
    if matches!(token.name, LexemeName::Literal(_))
        && (token.ty.is_some() || token.action.is_some())
    {
        let error = Diagnostic::error("syntax", token.loc, "a literal has no type and no action");
        return Err(error.help("give the token a name").into());
    }
    Ok(token)
}
