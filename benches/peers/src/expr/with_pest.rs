use loads::ops;
use pest::Parser;
use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

#[derive(pest_derive::Parser)]
#[grammar = "expr/expr.pest"]
struct Grammar;

fn value(pratt: &PrattParser<Rule>, pair: Pair<Rule>) -> i64 {
    match pair.as_rule() {
        Rule::number => ops::number(pair.as_str()),
        Rule::name => ops::name(pair.as_str()),
        _ => pratt
            .map_primary(|atom| value(pratt, atom))
            .map_infix(|a, operator, b| match operator.as_rule() {
                Rule::or => ops::or(a, b),
                Rule::xor => ops::xor(a, b),
                Rule::and => ops::and(a, b),
                Rule::eq => ops::eq(a, b),
                Rule::ne => ops::ne(a, b),
                Rule::lt => ops::lt(a, b),
                Rule::gt => ops::gt(a, b),
                Rule::shl => ops::shl(a, b),
                Rule::shr => ops::shr(a, b),
                Rule::add => ops::add(a, b),
                Rule::sub => ops::sub(a, b),
                Rule::mul => ops::mul(a, b),
                _ => ops::div(a, b),
            })
            .parse(pair.into_inner()),
    }
}

pub fn evaluate(inputs: &[String]) -> Vec<Option<i64>> {
    let left = |rule| Op::infix(rule, Assoc::Left);
    let pratt = PrattParser::new()
        .op(left(Rule::or))
        .op(left(Rule::xor))
        .op(left(Rule::and))
        .op(left(Rule::eq) | left(Rule::ne))
        .op(left(Rule::lt) | left(Rule::gt))
        .op(left(Rule::shl) | left(Rule::shr))
        .op(left(Rule::add) | left(Rule::sub))
        .op(left(Rule::mul) | left(Rule::div));
    inputs
        .iter()
        .map(|text| Some(value(&pratt, Grammar::parse(Rule::whole, text).ok()?.next()?)))
        .collect()
}
