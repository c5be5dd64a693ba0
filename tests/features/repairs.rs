//! `errors`, and the repair of each.

mod indented;
mod outside;

use crate::steps::assert_linear;
pub use indented::blocks;
use opgen_runtime::{ErrorKind, MAX_ERRORS, ParseError, repaired};

pub mod script {
    opgen_macros::opgen! {
        option tree;
        skip r"\s+";
        skip r"//[^\n]*";
        skip r"/\*([^*]|\*+[^*/])*\*+/";
        token NAME as "a name" = r"[a-z]+";
        token NUM as "a number" = r"[0-9]+";
        token TEXT as "a string" = r#""([^"\\\n]|\\[n"])*""#;
        pub File = { stats:Stat* }
        Stat = { (NAME "=")? Expr ";", "{" Stat* "}", "while" Expr "do" Stat, @error ";" }
        Expr = {
            left { Expr "+" Expr }
            prefix { "-" Expr }
            postfix { Expr "(" Expr ** "," ")" }
            "(" Expr ")" | NAME | NUM | TEXT,
        }
    }
}

fn errors(text: &str) -> Vec<ParseError> {
    script::FileParser::new().errors(text)
}

/// The repairs in words.
fn helps<E>(errors: &[ParseError<E>]) -> String {
    Vec::from_iter(errors.iter().map(|error| error.repair().unwrap().to_string())).join("; ")
}

#[track_caller]
fn assert_repairs(errors: fn(&str) -> Vec<ParseError>, cases: &[[&str; 3]]) {
    let wrong = cases.iter().filter_map(|&[text, help, valid]| {
        let found = errors(text);
        let found = [helps(&found), repaired(text, &found)];
        (found != [help, valid] || !errors(valid).is_empty())
            .then(|| format!("{text:?}: {found:?}"))
    });
    assert_eq!(Vec::from_iter(wrong), [""; 0]);
}

#[test]
fn one_slip_is_one_error() {
    assert_repairs(
        errors,
        &[
            ["a = 1\nb = 2;", "insert `;`", "a = 1;\nb = 2;"],
            ["a = f(1, 2;", "insert `)`", "a = f(1, 2);"],
            ["a = f(1 2);", "insert `,`", "a = f(1, 2);"],
            ["a = = 1;", "remove `=`", "a = 1;"],
            ["a = f(1};", "replace `}` with `)`", "a = f(1);"],
            ["a = ;", "insert a name", "a = x ;"],
            ["while a b; c;", "insert `do`", "while a do b; c;"],
            ["{ a; // b", "insert `}`", "{ a;} // b"],
            ["a = 1 ?¿? + 2;", "remove `?¿?`", "a = 1 + 2;"],
            [
                "a = 1\nb = (2;\n{ c = 3 }",
                "insert `;`; insert `)`; insert `;`",
                "a = 1;\nb = (2);\n{ c = 3; }",
            ],
            ["{{ f(((1", "insert `)`, `)`, `)`, `;`, `}` and `}`", "{{ f(((1)));}}"],
        ],
    );
}

#[test]
fn an_open_or_flawed_string_stays_a_string() {
    assert_repairs(
        errors,
        &[
            ["a = \"b c;\nd;", "insert `\"`", "a = \"b c\";\nd;"],
            ["f(\"b c);\nd;", "insert `\"`", "f(\"b c\");\nd;"],
            ["a = \"b\\q c\"; d;", "remove `\\`", "a = \"bq c\"; d;"],
            ["a; /* b ) c", "insert `*/`", "a; /* b ) c*/"],
        ],
    );
    let tokens = script::FileParser::new().tokens("\"b\\q c\";");
    assert_eq!(Vec::from_iter(tokens), [("@error", 0..7), ("\";\"", 7..8)]);
}

#[test]
fn a_repair_tells_its_place_its_tokens_and_its_edits() {
    let found = errors("a = f(1};");
    let repair = found[0].repair().unwrap();
    assert_eq!((repair.span(), repair.inserted()), (7..8, &["\")\""][..]));
    assert_eq!(Vec::from_iter(repair.edits()), [(7..8, ")")]);
    assert!(script::parse_file("a = f(1};").unwrap_err().repair().is_none());
    assert_eq!(repaired("é", &found), "é", "an edit that does not fit is left out");
}

#[test]
fn the_snippet_shows_the_repair() {
    let text = "a = 1\nb = 2;\nc = = 3;\nd = (4;";
    let shown = Vec::from_iter(errors(text).iter().map(|error| error.snippet(text).to_string()));
    insta::assert_snapshot!(shown.join("\n"), @r"
    2:1: expected `;`, `+` or `(`, found `b`
    2 | b = 2;
      | ^
    help: insert `;`
    1 | a = 1;
      |      +
    3:5: expected a name, a number, a string, `-` or `(`, found `=`
    3 | c = = 3;
      |     ^
    help: remove `=`
    3 | c = = 3;
      |     -
    4:7: expected `+`, `(` or `)`, found `;`
    4 | d = (4;
      |       ^
    help: insert `)`
    4 | d = (4);
      |       +
    ");
}

#[test]
fn tokens_and_completion_go_on_after_a_mistake() {
    let parser = script::FileParser::new();
    let names = parser.tokens("a ) ? while 1").map(|token| token.0);
    assert_eq!(Vec::from_iter(names), ["NAME", "\")\"", "@error", "\"while\"", "NUM"]);
    let wanted = parser.expected_after("while a ").unwrap();
    assert_eq!(parser.expected_at("a = = 1; while a do b;", 17), wanted);
    assert_eq!(parser.expected_at("a = (1; while a ", 99), wanted);
    assert_eq!(parser.expected_at("while a é", 9), wanted);
}

#[test]
fn a_take_token_with_no_length_gets_the_error_of_parse() {
    opgen_macros::opgen! {
        token WORD = r"[a-z]+";
        token RAW: () = r"%" take => ((), rest[1..].find('%').map_or(0, |at| at + 2));
        token NOTE: () = r"#" take => ((), rest.find('!').map_or(0, |at| at + 1));
        soft NOTE as WORD;
        pub Line = { NOTE? WORD RAW* }
    }
    for text in ["a % b", "% b", "# a", "a # b"] {
        let (first, own) = (&LineParser::new().errors(text)[0], parse_line(text).unwrap_err());
        assert_eq!((first.span(), first.to_string()), (own.span(), own.to_string()), "{text}");
    }
}

#[test]
fn errors_end_at_the_cap() {
    let text = "a;?".repeat(MAX_ERRORS + 50);
    let found = errors(&text);
    assert_eq!((found.len(), found[MAX_ERRORS - 1].span().end), (MAX_ERRORS, 3 * MAX_ERRORS));
    assert!(found.iter().all(|error| error.repair().is_some()));
}

#[test]
fn the_depth_limit_is_one_error_and_the_parse_goes_on() {
    let parser = script::FileParser::new().max_depth(10);
    let text = format!("{0}a{1}; {0}a{1}", "(".repeat(20), ")".repeat(20));
    let found = parser.errors(&text);
    assert_eq!(
        (found[0].kind(), found[0].span()),
        (ErrorKind::TooDeep, parser.parse(&text).unwrap_err().span())
    );
    assert_eq!((found[0].repair(), helps(&found[1..]).as_str()), (None, "insert `;`"));
}

#[test]
fn what_cannot_end_without_recovery_is_given_up() {
    opgen_macros::opgen! {
        option tree;
        pub List = { items:Item* }
        Item = { "a" ";", "(" "b" "c" "d" "e" @error ")" }
    }
    let parser = ListParser::new();
    let text = "a; ( b c d e a; a; a a;";
    let tree = parser.parse_tree(text);
    assert_eq!((tree.syntax().to_string().as_str(), tree.root().items().count()), (text, 5));
    assert_eq!(tree.errors()[0].span(), parser.parse(text).unwrap_err().span());
    assert_eq!(
        (tree.errors()[0].repair(), helps(&tree.errors()[1..]).as_str()),
        (None, "insert `;`")
    );
}

#[test]
fn garbage_takes_linear_time() {
    for unit in ["(", ")", "a ", "( } ", "\" \\", "/* ", "while ", "?", "((a;"] {
        assert_linear(unit, 200, |count| errors(&unit.repeat(count)));
    }
    assert_linear("closers", 400, |count| errors(&("{(".repeat(count) + &"=".repeat(count))));
}
