use loads::ops;

peg::parser! {
    grammar parser() for str {
        rule _ = [' ' | '\t' | '\r' | '\n']*

        pub rule whole() -> i64 = _ value:formula() { value }

        rule formula() -> i64 = precedence! {
            a:(@) "==" _ b:@ { ops::or(a, b) }
            a:(@) "<=" _ b:@ { ops::le(a, b) }
            a:(@) "<" _ b:@ { ops::lt(a, b) }
            --
            a:(@) "+" _ b:@ { ops::add(a, b) }
            a:(@) "-" _ b:@ { ops::sub(a, b) }
            --
            a:(@) "*" _ b:@ { ops::mul(a, b) }
            a:(@) "/" _ b:@ { ops::div(a, b) }
            a:(@) "%" _ b:@ { ops::rem(a, b) }
            --
            "-" _ a:(@) { ops::neg(a) }
            a:@ "^" _ b:(@) { ops::xor(a, b) }
            --
            text:$(['0'..='9']+) _ { ops::number(text) }
            text:$(['A'..='Z' | 'a'..='z' | '_'] ['A'..='Z' | 'a'..='z' | '0'..='9' | '_']*) _ { ops::name(text) }
            "(" _ value:formula() ")" _ { value }
        }
    }
}

pub fn evaluate(text: &str) -> Option<i64> {
    parser::whole(text).ok()
}
