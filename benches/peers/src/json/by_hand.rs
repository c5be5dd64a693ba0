use super::Token;
use json::Value;
use logos::{Lexer, Logos};

type Tokens<'a> = Lexer<'a, Token<'a>>;

#[inline]
fn list<'a, T>(
    tokens: &mut Tokens<'a>,
    close: Token<'a>,
    item: impl Fn(&mut Tokens<'a>, Token<'a>) -> Option<T>,
) -> Option<Vec<T>> {
    let mut items = Vec::new();
    let mut token = tokens.next()?.ok()?;
    if token == close {
        return Some(items);
    }
    loop {
        items.push(item(tokens, token)?);
        match tokens.next()?.ok()? {
            Token::Comma => token = tokens.next()?.ok()?,
            last => return (last == close).then_some(items),
        }
    }
}

fn value<'a>(tokens: &mut Tokens<'a>, first: Token<'a>) -> Option<Value<'a>> {
    Some(match first {
        Token::String(text) => Value::String(json::string(text)),
        Token::Number(text) => Value::Number(json::number(text)),
        Token::True => Value::Bool(true),
        Token::False => Value::Bool(false),
        Token::Null => Value::Null,
        Token::OpenBracket => Value::Array(list(tokens, Token::CloseBracket, value)?),
        Token::OpenBrace => Value::Object(list(tokens, Token::CloseBrace, |tokens, key| {
            let (Token::String(key), Ok(Token::Colon)) = (key, tokens.next()?) else { return None };
            let first = tokens.next()?.ok()?;
            Some((json::string(key), value(tokens, first)?))
        })?),
        _ => return None,
    })
}

pub fn parse(text: &str) -> Option<Value<'_>> {
    let mut tokens = Token::lexer(text);
    let first = tokens.next()?.ok()?;
    value(&mut tokens, first).filter(|_| tokens.next().is_none())
}
