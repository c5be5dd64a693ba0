use loads::ops;

peg::parser! {
    grammar parser() for str {
        rule _ = [' ' | '\t' | '\r' | '\n']*

        pub rule whole() -> i64 = _ value:expr() { value }

        rule expr() -> i64 = precedence! {
            a:(@) "|" _ b:@ { ops::or(a, b) }
            --
            a:(@) "^" _ b:@ { ops::xor(a, b) }
            --
            a:(@) "&" _ b:@ { ops::and(a, b) }
            --
            a:(@) "==" _ b:@ { ops::eq(a, b) }
            a:(@) "!=" _ b:@ { ops::ne(a, b) }
            --
            a:(@) "<" !"<" _ b:@ { ops::lt(a, b) }
            a:(@) ">" !">" _ b:@ { ops::gt(a, b) }
            --
            a:(@) "<<" _ b:@ { ops::shl(a, b) }
            a:(@) ">>" _ b:@ { ops::shr(a, b) }
            --
            a:(@) "+" _ b:@ { ops::add(a, b) }
            a:(@) "-" _ b:@ { ops::sub(a, b) }
            --
            a:(@) "*" _ b:@ { ops::mul(a, b) }
            a:(@) "/" _ b:@ { ops::div(a, b) }
            --
            text:$(['0'..='9']+) _ { ops::number(text) }
            text:$(['A'..='Z' | 'a'..='z' | '_'] ['A'..='Z' | 'a'..='z' | '0'..='9' | '_']*) _ { ops::name(text) }
            "(" _ value:expr() ")" _ { value }
        }
    }
}

pub fn evaluate(text: &str) -> Option<i64> {
    parser::whole(text).ok()
}
