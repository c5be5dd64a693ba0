//! Reads all items but rules: tokens, skips, `extern` blocks, and the like.

use super::reader::{Read, Reader, expected, group, inside, since, word};
use super::rules::{atom, literal};
use super::{Extent, Lexeme, LexemeName, Matcher, Soft};
use crate::diagnostic::Diagnostic;
use proc_macro2::Delimiter;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, Expr, Ident, LitStr, Pat, Token, Type};

impl Reader<'_> {
    pub(super) fn declaration(&mut self, keyword: &str, input: ParseStream) -> Read<()> {
        let start = input.call(Ident::parse_any)?.span();
        match keyword {
            "context" => {
                let name = input.parse()?;
                input.parse::<Token![:]>()?;
                self.file.contexts.push((name, input.parse()?));
            }
            "error" => self.file.errors.push(input.parse()?),
            "option" => self.file.options.push(input.parse()?),
            "soft" => {
                let mut terminals = vec![atom(input)?];
                while input.parse::<Option<Token![,]>>()?.is_some() {
                    terminals.push(atom(input)?);
                }
                if !word(input, "as") {
                    return Err(expected(input, "`as` and a token, or `as skip`").into());
                }
                self.file.softs.push(Soft { terminals, fallback: input.call(Ident::parse_any)? });
            }
            "skip" if word(input, "none") => self.file.skip_none = Some(since(start, input)),
            "skip" => {
                let (loc, matcher) = (input.span().into(), regex(input, false)?);
                let name = LexemeName::Skip;
                let skip = Lexeme { name, label: None, ty: None, matcher, action: None, loc };
                self.file.lexemes.push(skip);
            }
            _ => self.file.lexemes.push(token(input)?),
        }
        if input.parse::<Option<Token![;]>>()?.is_none() {
            let message = format!("expected `;` after this `{keyword}` declaration");
            return Err(Diagnostic::error("syntax", input.cursor().prev_span(), message).into());
        }
        Ok(())
    }

    /// `extern Token<'input> { "+" = Token::Plus, NUM: f64 = Token::Number(n) => n }`
    pub(super) fn extern_block(&mut self, input: ParseStream) -> Read<()> {
        input.parse::<Token![extern]>()?;
        self.file.externs.push(input.parse()?);
        let body = group(input, Delimiter::Brace).ok_or_else(|| expected(input, "`{`"))?;
        inside(&body, |input| {
            while !input.is_empty() {
                input.call(Attribute::parse_outer)?;
                self.file.lexemes.push(outside_token(input)?);
                if !input.is_empty() {
                    input.parse::<Token![,]>()?;
                }
            }
            Ok(())
        })
    }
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
    Ok(Lexeme { name, label, ty, matcher: Matcher::None, action: None, loc })
}

fn action(input: ParseStream) -> Read<Option<Expr>> {
    Ok(input.parse::<Option<Token![=>]>>()?.map(|_| input.parse()).transpose()?)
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
    if matches!(token.matcher, Matcher::Regex(_, Extent::Take)) && token.action.is_none() {
        return Err(expected(input, "`=>` and an action that gives `(value, length)`").into());
    }
    Ok(token)
}

fn regex(input: ParseStream, may_take: bool) -> Read<Matcher> {
    if !input.peek(LitStr) {
        return Err(expected(input, "a pattern in quotes, such as `r\"[0-9]+\"`").into());
    }
    let pattern: LitStr = input.parse()?;
    super::rules::any_case(&pattern)?;
    let extent = if word(input, "scan") {
        Extent::Scan(input.parse()?)
    } else if may_take && word(input, "take") {
        Extent::Take
    } else {
        Extent::Pattern
    };
    Ok(Matcher::Regex(pattern, extent))
}

fn outside_token(input: ParseStream) -> Read<Lexeme> {
    let mut token = head(input)?;
    input.parse::<Token![=]>()?;
    let pattern = Pat::parse_multi(input)?;
    let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()?;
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
