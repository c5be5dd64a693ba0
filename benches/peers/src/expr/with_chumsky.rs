use chumsky::pratt::{infix, left};
use chumsky::prelude::*;
use loads::ops;

fn parser<'a>() -> impl Parser<'a, &'a str, i64> {
    recursive(|expr| {
        let number = text::digits(10).to_slice().map(ops::number);
        let atom = choice((
            number,
            text::ascii::ident().map(ops::name),
            expr.delimited_by(just('('), just(')')),
        ));
        atom.padded().pratt((
            infix(left(3), just("=="), |a, _, b, _| ops::eq(a, b)),
            infix(left(3), just("!="), |a, _, b, _| ops::ne(a, b)),
            infix(left(5), just("<<"), |a, _, b, _| ops::shl(a, b)),
            infix(left(5), just(">>"), |a, _, b, _| ops::shr(a, b)),
            infix(left(0), just('|'), |a, _, b, _| ops::or(a, b)),
            infix(left(1), just('^'), |a, _, b, _| ops::xor(a, b)),
            infix(left(2), just('&'), |a, _, b, _| ops::and(a, b)),
            infix(left(4), just('<'), |a, _, b, _| ops::lt(a, b)),
            infix(left(4), just('>'), |a, _, b, _| ops::gt(a, b)),
            infix(left(6), just('+'), |a, _, b, _| ops::add(a, b)),
            infix(left(6), just('-'), |a, _, b, _| ops::sub(a, b)),
            infix(left(7), just('*'), |a, _, b, _| ops::mul(a, b)),
            infix(left(7), just('/'), |a, _, b, _| ops::div(a, b)),
        ))
    })
}

pub fn evaluate(inputs: &[String]) -> Vec<Option<i64>> {
    let parser = parser();
    inputs.iter().map(|text| parser.parse(text).into_output()).collect()
}
