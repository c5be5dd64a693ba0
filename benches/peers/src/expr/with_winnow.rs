use loads::ops;
use winnow::ascii::{digit1, multispace0};
use winnow::combinator::Infix::Left;
use winnow::combinator::{alt, delimited, dispatch, empty, expression, fail, peek};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, take_while};

fn expr(input: &mut &str) -> Result<i64, EmptyError> {
    let atom = dispatch! {peek(any);
        '0'..='9' => digit1.map(ops::number),
        '(' => delimited('(', expr, ')'),
        _ => take_while(1.., |c: char| c.is_ascii_alphanumeric() || c == '_').map(ops::name),
    };
    let infix = dispatch! {any;
        '|' => empty.value(Left(1, |_, a, b| Ok(ops::or(a, b)))),
        '^' => empty.value(Left(3, |_, a, b| Ok(ops::xor(a, b)))),
        '&' => empty.value(Left(5, |_, a, b| Ok(ops::and(a, b)))),
        '+' => empty.value(Left(13, |_, a, b| Ok(ops::add(a, b)))),
        '-' => empty.value(Left(13, |_, a, b| Ok(ops::sub(a, b)))),
        '*' => empty.value(Left(15, |_, a, b| Ok(ops::mul(a, b)))),
        '/' => empty.value(Left(15, |_, a, b| Ok(ops::div(a, b)))),
        '=' => '='.value(Left(7, |_, a, b| Ok(ops::eq(a, b)))),
        '!' => '='.value(Left(7, |_, a, b| Ok(ops::ne(a, b)))),
        '<' => alt((
            '<'.value(Left(11, |_, a, b| Ok(ops::shl(a, b)))),
            empty.value(Left(9, |_, a, b| Ok(ops::lt(a, b)))),
        )),
        '>' => alt((
            '>'.value(Left(11, |_, a, b| Ok(ops::shr(a, b)))),
            empty.value(Left(9, |_, a, b| Ok(ops::gt(a, b)))),
        )),
        _ => fail,
    };
    expression(delimited(multispace0, atom, multispace0)).infix(infix).parse_next(input)
}

pub fn evaluate(text: &str) -> Option<i64> {
    expr.parse(text).ok()
}
