//! What an error says of a token that is cut off or goes wrong, and whether it is incomplete.

use crate::steps::assert_linear;
use opgen_runtime::ErrorKind;
use opgen_tests::command::on_grammar;

/// Declares a parser, and its grammar as text.
macro_rules! with_text {
    ($($grammar:tt)*) => {
        opgen_macros::opgen! { $($grammar)* }
        const GRAMMAR: &str = stringify!($($grammar)*);
    };
}

with_text! {
    skip r"\s+";
    skip r"(?s)/\*.*?\*/";
    token NAME as "a name" = r"[a-z]+";
    #[allow(opgen::unless_backs_up)]
    token NUM as "a number" = r"[0-9]+(e[+-]?[0-9]+)?" unless r"_";
    token TEXT as "a string" = r#""([^"\\\n]|\\[nt"\\]|\\u\{[0-9a-f]+\})*""#;
    token TAG = r"<[^>]*>";
    pub File = { Setting* }
    Setting = { "let" NAME ":=" Value ";", @error ";" }
    Value as "a value" = { left { Value "/" Value } prefix { "*" Value } NAME, NUM, TEXT }
    pub Tag = { TAG }
}

#[test]
fn both_parsers_say_what_is_wrong_and_whether_more_text_could_help() {
    let long_comment = format!("let a := b /* c ; ; {}", "d ".repeat(40));
    let cases = [
        ("let a := \"xy", "expected a value, found `\"xy`, which is not closed", true),
        ("let a := \"x\\", "found `\"x\\`, which is not closed", true),
        ("let a := \"xy\n;", "found `\"xy`, which is not closed", false),
        ("let \"xy", "expected a name, found `\"xy`, which is not closed", false),
        ("let a := \"x\\qy\";", "found `\"x\\q`, which goes wrong at `\\q`", false),
        ("let a := \"\\n\\u{1g}\";", "which goes wrong at `\\u{1g`", false),
        ("let a := 1_;", "found `1_`, which goes wrong at `_`", false),
        ("let let := 1;", "expected a name, found `let`, which is a keyword", false),
        ("let let", "which is a keyword", true),
        ("let a let", "expected `:=`, found `let`", false),
        ("le", "found `le`", true),
        ("lo", "found `lo`", false),
        ("let a :", "found `:`, which begins no valid token", true),
        ("let a : ", "found `:`, which begins no valid token", false),
        ("let a := 1e", "found `e`", true),
        ("let a := 1e+", "found `e`", true),
        ("let a := 1 e", "found `e`", false),
        ("let a :=", "found end of input", true),
        ("let /* a", "found `/`; `/* a` is not closed", true),
        ("let a := b /* c d", "found `d`; `/* c d` is not closed", true),
        (&long_comment, "…` is not closed", true),
    ];
    for (input, words, is_incomplete) in cases {
        let error = parse_file(input).unwrap_err();
        let message = error.to_string();
        assert!(message.ends_with(words), "{input}: {message}");
        assert_eq!(error.is_incomplete(), is_incomplete, "{input}");
        let first = &FileParser::new().parse_recovering(input).errors[0];
        assert_eq!((first.to_string(), first.is_incomplete()), (message.clone(), is_incomplete));
        let report = &on_grammar("parse --format json", GRAMMAR, input).json()["error"];
        assert_eq!(report["message"], message, "{input}");
        assert_eq!(report["incomplete"] == true, is_incomplete, "{input}");
    }
}

#[test]
fn each_proper_prefix_of_a_sentence_parses_or_is_incomplete() {
    let sentence = r#"let lets := 12e-3 /* ; " */ / *"a\n\u{1f}é" ; let b:=c/*let*/;"#;
    for (end, _) in sentence.char_indices() {
        let prefix = &sentence[..end];
        assert!(parse_file(prefix).err().is_none_or(|error| error.is_incomplete()), "{prefix}");
        let expected = FileParser::new().expected_after(prefix);
        assert!(expected.err().is_none_or(|error| error.is_incomplete()), "{prefix}");
    }
}

#[test]
fn kind_and_span_are_those_of_the_first_character() {
    for input in ["let a := \"xy", "let a := \"x\\q\";"] {
        let error = parse_file(input).unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 9..10));
    }
    assert!(parse_tag("<a\nb").unwrap_err().is_incomplete());
}

#[test]
fn a_scan_that_finds_no_end_is_not_closed() {
    fn raw(rest: &str) -> Option<usize> {
        rest.find("]]").map(|at| at + 2)
    }
    opgen_macros::opgen! {
        token RAW = r"\[\[" scan raw;
        token BYTE: u8 = r"[0-9]+(e[0-9])?";
        pub Pair = { RAW BYTE }
    }
    let error = parse_pair("[[a").unwrap_err();
    assert_eq!(error.to_string(), "expected RAW, found `[[a`, which is not closed");
    assert_eq!((error.span(), error.is_incomplete()), (0..3, true));
    let verdicts = ["[", "[[a]] 1e", "[[a]] [[b", "[[a]] 300"];
    let verdicts = verdicts.map(|input| parse_pair(input).unwrap_err().is_incomplete());
    assert_eq!(verdicts, [true, true, false, false]);
}

#[test]
fn many_errors_take_linear_time() {
    for piece in ["< ;", "let /* ;", "let a := b /* c d ;", "let let ;", "\"\\q ;"] {
        assert_linear(piece, 300, |count| {
            let input = piece.repeat(count);
            assert_eq!(FileParser::new().parse_recovering(&input).errors.len(), count)
        });
    }
}

#[test]
fn a_nested_comment_is_not_closed_until_it_balances() {
    with_text! {
        skip r"\s+";
        skip nested "/*" "*/";
        pub Letters = { "a" "b" }
    }
    let input = "a /* x /* y */";
    let error = parse_letters(input).unwrap_err();
    assert_eq!(error.to_string(), "expected `b`, found `/* x /* y */`, which is not closed");
    assert!(error.is_incomplete() && parse_letters("a /").unwrap_err().is_incomplete());
    let report = on_grammar("parse --format json", GRAMMAR, input).json();
    assert_eq!(report["error"]["message"], error.to_string());
}
