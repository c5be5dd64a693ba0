use json::Value;
use std::borrow::Cow;
use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{
    alt, delimited, dispatch, fail, opt, peek, repeat, separated, separated_pair,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_till, take_while};

fn string<'a>(input: &mut &'a str) -> Result<Cow<'a, str>, EmptyError> {
    let plain = || take_till(0.., |c: char| c == '"' || c == '\\' || c < ' ');
    let unicode = ('u', take_while(4, |c: char| c.is_ascii_hexdigit())).void();
    let escape = ('\\', alt((one_of(['"', '\\', '/', 'b', 'f', 'n', 'r', 't']).void(), unicode)));
    let escapes = repeat::<_, _, (), _, _>(0.., (escape, plain()));
    ('"', plain(), escapes, '"').take().map(json::string).parse_next(input)
}

fn number(input: &mut &str) -> Result<f64, EmptyError> {
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    (opt('-'), alt(("0", digit1)), opt(('.', digit1)), opt(exponent))
        .take()
        .map(json::number)
        .parse_next(input)
}

fn value<'a>(input: &mut &'a str) -> Result<Value<'a>, EmptyError> {
    let member = || separated_pair(delimited(multispace0, string, multispace0), ':', value);
    let bare = dispatch! {peek(any);
        '"' => string.map(Value::String),
        '-' | '0'..='9' => number.map(Value::Number),
        '{' => delimited(('{', multispace0), separated(0.., member(), ','), '}').map(Value::Object),
        '[' => delimited(('[', multispace0), separated(0.., value, ','), ']').map(Value::Array),
        't' => "true".map(|_| Value::Bool(true)),
        'f' => "false".map(|_| Value::Bool(false)),
        'n' => "null".map(|_| Value::Null),
        _ => fail,
    };
    delimited(multispace0, bare, multispace0).parse_next(input)
}

pub fn parse(text: &str) -> Option<Value<'_>> {
    value.parse(text).ok()
}
