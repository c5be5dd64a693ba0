use super::Token;
use loads::ops;
use logos::{Lexer, Logos};

struct Parser<'a> {
    lexer: Lexer<'a, Token<'a>>,
    next: Option<Result<Token<'a>, ()>>,
}

fn whole<'a>(text: &'a str, parse: impl Fn(&mut Parser<'a>) -> Option<i64>) -> Option<i64> {
    let mut lexer = Token::lexer(text);
    let mut parser = Parser { next: lexer.next(), lexer };
    parse(&mut parser).filter(|_| parser.next.is_none())
}

pub fn pratt(text: &str) -> Option<i64> {
    whole(text, |parser| parser.pratt(0))
}

pub fn descent(text: &str) -> Option<i64> {
    whole(text, Parser::level0)
}

macro_rules! levels {
    ($($name:ident -> $tighter:ident { $($token:ident => $operation:ident),* })*) => {$(
        fn $name(&mut self) -> Option<i64> {
            let mut left = self.$tighter()?;
            loop {
                left = match self.next {
                    $(Some(Ok(Token::$token)) => {
                        self.advance();
                        ops::$operation(left, self.$tighter()?)
                    })*
                    _ => return Some(left),
                };
            }
        }
    )*};
}

impl Parser<'_> {
    #[inline]
    fn advance(&mut self) {
        self.next = self.lexer.next();
    }

    #[inline]
    fn atom(&mut self, inner: impl Fn(&mut Self) -> Option<i64>) -> Option<i64> {
        let value = match self.next?.ok()? {
            Token::Number(text) => ops::number(text),
            Token::Name(text) => ops::name(text),
            Token::Open => {
                self.advance();
                inner(self).filter(|_| matches!(self.next, Some(Ok(Token::Close))))?
            }
            _ => return None,
        };
        self.advance();
        Some(value)
    }

    fn pratt(&mut self, least: u8) -> Option<i64> {
        let mut left = self.atom(|parser| parser.pratt(0))?;
        loop {
            let (level, operation): (u8, fn(i64, i64) -> i64) = match self.next {
                Some(Ok(Token::Or)) => (0, ops::or),
                Some(Ok(Token::Xor)) => (1, ops::xor),
                Some(Ok(Token::And)) => (2, ops::and),
                Some(Ok(Token::Eq)) => (3, ops::eq),
                Some(Ok(Token::Ne)) => (3, ops::ne),
                Some(Ok(Token::Lt)) => (4, ops::lt),
                Some(Ok(Token::Gt)) => (4, ops::gt),
                Some(Ok(Token::Shl)) => (5, ops::shl),
                Some(Ok(Token::Shr)) => (5, ops::shr),
                Some(Ok(Token::Add)) => (6, ops::add),
                Some(Ok(Token::Sub)) => (6, ops::sub),
                Some(Ok(Token::Mul)) => (7, ops::mul),
                Some(Ok(Token::Div)) => (7, ops::div),
                _ => return Some(left),
            };
            if level < least {
                return Some(left);
            }
            self.advance();
            left = operation(left, self.pratt(level + 1)?);
        }
    }

    levels! {
        level0 -> level1 { Or => or }
        level1 -> level2 { Xor => xor }
        level2 -> level3 { And => and }
        level3 -> level4 { Eq => eq, Ne => ne }
        level4 -> level5 { Lt => lt, Gt => gt }
        level5 -> level6 { Shl => shl, Shr => shr }
        level6 -> level7 { Add => add, Sub => sub }
        level7 -> level8 { Mul => mul, Div => div }
    }

    fn level8(&mut self) -> Option<i64> {
        self.atom(Self::level0)
    }
}
