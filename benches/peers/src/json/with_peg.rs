use json::Value;
use std::borrow::Cow;

peg::parser! {
    grammar parser() for str {
        rule _ = [' ' | '\t' | '\r' | '\n']*
        rule digits() = ['0'..='9']+
        rule escape() = "\\" (['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>)
        rule string() -> Cow<'input, str> = text:$("\"" ([^ '"' | '\\' | '\0'..='\x1f'] / escape())* "\"") { json::string(text) }
        rule number() = "-"? ("0" / digits()) ("." digits())? (['e' | 'E'] ['+' | '-']? digits())?
        rule member() -> (Cow<'input, str>, Value<'input>) = _ key:string() _ ":" value:value() { (key, value) }

        rule bare() -> Value<'input>
            = text:string() { Value::String(text) }
            / text:$(number()) { Value::Number(json::number(text)) }
            / "{" _ members:(member() ** ",") "}" { Value::Object(members) }
            / "[" _ items:(value() ** ",") "]" { Value::Array(items) }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }
            / "null" { Value::Null }

        pub rule value() -> Value<'input> = _ value:bare() _ { value }
    }
}

pub fn parse(text: &str) -> Option<Value<'_>> {
    parser::value(text).ok()
}
