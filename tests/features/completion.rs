//! `expected_after` and `tokens`.

use opgen_runtime::ErrorKind;

opgen_macros::opgen! {
    context runs: &mut usize;
    token NAME = r"[a-z]+";
    token REGEX = r"/[^/]*/";
    token RAW: () = r"<" take => ((), rest.find('>').map_or(0, |at| at + 1));
    soft REGEX;
    soft "in" as NAME;
    pub Expr = {
        left { Expr "in" Expr => *runs += 1 }
        left { Expr "/" Expr => *runs += 1 }
        "(" Expr ")" | NAME | REGEX | RAW
    }
}

fn names(input: &str) -> Vec<&'static str> {
    ExprParser::new().tokens(input).map(|token| token.0).collect()
}

#[test]
fn expected_after_lists_what_can_come_next() {
    let after = |input| ExprParser::new().expected_after(input);
    assert_eq!(after("a /").unwrap(), ["NAME", "REGEX", "RAW", "\"(\""]);
    assert_eq!(after("(<) >").unwrap(), ["\"in\"", "\"/\"", "\")\""]);
    assert_eq!(after("a").unwrap(), ["\"in\"", "\"/\"", "$"]);
    let error = after("a a").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, 2..3));
}

#[test]
fn tokens_are_named_as_the_parser_would() {
    assert_eq!(names("in in /a/ / b"), ["NAME", "\"in\"", "REGEX", "\"/\"", "NAME"]);
    assert_eq!(Vec::from_iter(ExprParser::new().tokens(" <a b> ")), [("RAW", 1..6)]);
}

#[test]
fn tokens_go_on_after_errors() {
    assert_eq!(names("a ) é (/b/"), ["NAME", "\")\"", "@error", "\"(\"", "REGEX"]);
}
