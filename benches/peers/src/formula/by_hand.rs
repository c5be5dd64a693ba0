use loads::ops;
use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy)]
#[logos(skip r"[ \t\r\n]+")]
enum Token {
    #[regex("[0-9]+", |lexer| ops::number(lexer.slice()))]
    #[regex("[A-Za-z_][A-Za-z0-9_]*", |lexer| ops::name(lexer.slice()))]
    Value(i64),
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("==")]
    Same,
    #[token("<")]
    Less,
    #[token("<=")]
    AtMost,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
}

struct Parser<'a> {
    lexer: Lexer<'a, Token>,
    next: Option<Result<Token, ()>>,
}

pub fn pratt(text: &str) -> Option<i64> {
    let mut parser = Parser { lexer: Token::lexer(text), next: None };
    parser.formula(0).filter(|_| parser.next.is_none())
}

impl Parser<'_> {
    /// It begins after `next`, and leaves there the token that ends it.
    fn formula(&mut self, least: u8) -> Option<i64> {
        let mut left = match self.lexer.next()?.ok()? {
            Token::Value(value) => {
                self.next = self.lexer.next();
                value
            }
            Token::Minus => ops::neg(self.formula(3)?),
            Token::Open => {
                let inner =
                    self.formula(0).filter(|_| matches!(self.next, Some(Ok(Token::Close))))?;
                self.next = self.lexer.next();
                inner
            }
            _ => return None,
        };
        loop {
            left = match self.next {
                Some(Ok(Token::Same)) if least == 0 => ops::or(left, self.formula(1)?),
                Some(Ok(Token::Less)) if least == 0 => ops::lt(left, self.formula(1)?),
                Some(Ok(Token::AtMost)) if least == 0 => ops::le(left, self.formula(1)?),
                Some(Ok(Token::Plus)) if least <= 1 => ops::add(left, self.formula(2)?),
                Some(Ok(Token::Minus)) if least <= 1 => ops::sub(left, self.formula(2)?),
                Some(Ok(Token::Star)) if least <= 2 => ops::mul(left, self.formula(3)?),
                Some(Ok(Token::Slash)) if least <= 2 => ops::div(left, self.formula(3)?),
                Some(Ok(Token::Percent)) if least <= 2 => ops::rem(left, self.formula(3)?),
                Some(Ok(Token::Caret)) => ops::xor(left, self.formula(3)?),
                _ => return Some(left),
            };
        }
    }
}
