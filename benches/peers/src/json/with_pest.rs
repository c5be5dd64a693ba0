use json::Value;
use pest::Parser;
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar = "json/json.pest"]
struct Grammar;

fn value(pair: Pair<'_, Rule>) -> Value<'_> {
    match pair.as_rule() {
        Rule::string => Value::String(json::string(pair.as_str())),
        Rule::number => Value::Number(json::number(pair.as_str())),
        Rule::array => Value::Array(pair.into_inner().map(value).collect()),
        Rule::object => {
            let mut parts = pair.into_inner();
            let member = || Some((json::string(parts.next()?.as_str()), value(parts.next()?)));
            Value::Object(std::iter::from_fn(member).collect())
        }
        Rule::yes => Value::Bool(true),
        Rule::no => Value::Bool(false),
        _ => Value::Null,
    }
}

pub fn parse(text: &str) -> Option<Value<'_>> {
    Grammar::parse(Rule::whole, text).ok()?.next().map(value)
}
