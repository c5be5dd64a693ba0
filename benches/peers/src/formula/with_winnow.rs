use loads::ops;
use winnow::ascii::{digit1, multispace0};
use winnow::combinator::Infix::{Left, Right};
use winnow::combinator::{Prefix, alt, delimited, dispatch, empty, expression, fail, peek};
use winnow::combinator::{preceded, terminated};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, take_while};

fn formula(input: &mut &str) -> Result<i64, EmptyError> {
    let atom = dispatch! {peek(any);
        '0'..='9' => digit1.map(ops::number),
        '(' => delimited(('(', multispace0), formula, ')'),
        _ => take_while(1.., |c: char| c.is_ascii_alphanumeric() || c == '_').map(ops::name),
    };
    let infix = dispatch! {any;
        '+' => empty.value(Left(3, |_, a, b| Ok(ops::add(a, b)))),
        '-' => empty.value(Left(3, |_, a, b| Ok(ops::sub(a, b)))),
        '*' => empty.value(Left(5, |_, a, b| Ok(ops::mul(a, b)))),
        '/' => empty.value(Left(5, |_, a, b| Ok(ops::div(a, b)))),
        '%' => empty.value(Left(5, |_, a, b| Ok(ops::rem(a, b)))),
        '^' => empty.value(Right(9, |_, a, b| Ok(ops::xor(a, b)))),
        '=' => '='.value(Left(1, |_, a, b| Ok(ops::or(a, b)))),
        '<' => alt((
            '='.value(Left(1, |_, a, b| Ok(ops::le(a, b)))),
            empty.value(Left(1, |_, a, b| Ok(ops::lt(a, b)))),
        )),
        _ => fail,
    };
    expression(terminated(atom, multispace0))
        .prefix(('-', multispace0).value(Prefix(7, |_, a| Ok(ops::neg(a)))))
        .infix(terminated(infix, multispace0))
        .parse_next(input)
}

pub fn evaluate(text: &str) -> Option<i64> {
    preceded(multispace0, formula).parse(text).ok()
}
