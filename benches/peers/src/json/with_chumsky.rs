use chumsky::prelude::*;
use json::Value;

fn parser<'a>() -> impl Parser<'a, &'a str, Value<'a>> {
    recursive(|value| {
        let digits = text::digits(10);
        let exponent = one_of("eE").then(one_of("+-").or_not()).then(digits);
        let number = just('-')
            .or_not()
            .then(text::int(10))
            .then(just('.').then(digits).or_not())
            .then(exponent.or_not());
        let escape = just('\\').then(
            one_of("\"\\/bfnrt").ignored().or(just('u').ignore_then(text::digits(16).exactly(4))),
        );
        let plain = any().filter(|&c: &char| c != '"' && c != '\\' && c >= ' ');
        let string = plain
            .ignored()
            .or(escape.ignored())
            .repeated()
            .delimited_by(just('"'), just('"'))
            .to_slice()
            .map(json::string);
        let member = string.padded().then_ignore(just(':')).then(value.clone());
        choice((
            string.map(Value::String),
            number.to_slice().map(json::number).map(Value::Number),
            member
                .separated_by(just(','))
                .collect()
                .padded()
                .delimited_by(just('{'), just('}'))
                .map(Value::Object),
            value
                .separated_by(just(','))
                .collect()
                .padded()
                .delimited_by(just('['), just(']'))
                .map(Value::Array),
            just("true").to(Value::Bool(true)),
            just("false").to(Value::Bool(false)),
            just("null").to(Value::Null),
        ))
        .padded()
    })
}

pub fn parse(text: &str) -> Option<Value<'_>> {
    parser().parse(text).into_output()
}
