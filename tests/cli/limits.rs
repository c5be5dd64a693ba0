//! Each limit is a clear refusal, and large input below the limits works. Work that grew with the
//! square of these sizes would not finish.

use crate::stock;
use opgen_tests::command::{errors, on_grammar};

fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[test]
fn each_limit_on_a_grammar_is_named() {
    let rule = |body: String| format!("pub A: u8 = {{ {body} }}");
    let token = |pattern: &str| format!("token T = r\"{pattern}\"; pub A = {{ T }}");
    for (grammar, message) in [
        (
            rule("(".repeat(100_000) + "\"a\"" + &")".repeat(100_000)),
            "nested brackets: the limit is 64",
        ),
        (rule("(".repeat(100_000)), "has no matching opening bracket"),
        (rule(format!("\"a\" => {}1", "-".repeat(100_000))), "operators in one expression"),
        (rule(format!("\"a\"{}", "?".repeat(100_000))), "operators in one expression"),
        (format!("pub A: {} = {{}}", "Vec<".repeat(100_000)), "operators in one expression"),
        (
            repeated(40, |n| format!("#[inline] B{n} = {{ B{0} B{0} }}", n + 1))
                + "pub A = { B0 } #[inline] B40 = { \"b\" }",
            "symbols once",
        ),
        (
            format!(
                "pub E = {{ left {{ E {} }} \"x\" }}",
                repeated(900, |n| format!("\"a{n}\"? "))
            ),
            "symbols once",
        ),
        (repeated(5_000, |n| format!("pub A{n} = {{ \"a\" }}")), "rules and lists"),
        (format!("pub A = {{ {} }}", repeated(5_000, |n| format!("\"a{n}\","))), "terminals"),
        (format!("pub A = {{ {} }}", "\"a\" ".repeat(30_000)), "parser states"),
        (token("(a|b)*a(a|b){30}"), "states in the lexer's DFA"),
        (token("((a{100}){100}){100}"), "characters and operators in patterns"),
        (token(&"a".repeat(30_000)), "bytes in one pattern"),
        (token(&format!("{}a{}", "(".repeat(5_000), ")".repeat(5_000))), "nested"),
        (" ".repeat(5 << 20), "bytes"),
    ] {
        let first = errors(&grammar)[0]["message"].to_string();
        assert!(first.contains(message), "{first}: not about {message}");
        assert!(on_grammar("check", &grammar, "").err.len() < 2_000, "{message}");
    }
}

#[test]
fn output_too_large_to_use_is_refused() {
    let grammar = repeated(1_100, |n| format!("left {{ E \"a{n}\" E }}"));
    let grammar = format!("pub E = {{ {grammar} \"b\" }}");
    let cells = "cells in the generated";
    for (command, message) in
        [("generate", cells), ("check", cells), ("table --format html", "HTML page")]
    {
        let output = on_grammar(command, &grammar, "");
        assert!(output.status == 1 && output.err.contains(message), "{command}");
    }
}

#[test]
fn the_nesting_of_an_input_has_a_limit_that_can_be_lifted() {
    let input = "(".repeat(100_000) + "1" + &")".repeat(100_000);
    let run = |options: &str| on_grammar(&format!("parse {options}"), stock("calc.opg"), &input);
    let refusal = run("--format parens");
    assert!(refusal.err.contains("1:10001: the input nests too deeply: the limit is 10000"));
    assert!(refusal.status == 1 && refusal.err.len() < 500, "a long line shows a window");
    assert_eq!(run("--format parens --max-depth 0").out, "1\n");
}

#[test]
fn a_flat_chain_of_500_000_operators_goes_through_every_format() {
    let input = "1".to_string() + &"+1".repeat(500_000);
    for format in ["tree", "parens", "rpn", "json"] {
        let output = on_grammar(&format!("parse --format {format}"), stock("calc.opg"), &input);
        let tokens = output.out.matches('+').count() / if format == "json" { 2 } else { 1 };
        assert_eq!((output.status, tokens), (0, 500_000), "{format}");
    }
}

#[test]
fn lexing_that_backs_up_stays_linear() {
    let grammar = r#"skip r" "; skip r"/\*([^*]|\*+[^*/])*\*+/"; pub A = { ("/" | "*")* }"#;
    let output = on_grammar("parse --format parens", grammar, "/* ".repeat(100_000));
    assert_eq!((output.status, output.out.matches('/').count()), (0, 100_000));
}
