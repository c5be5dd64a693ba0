//! `opgen check`

use crate::{codes, faulty, stock};
use opgen_tests::command::{diagnostics, errors, on_grammar, opgen};
use opgen_tests::grammar_path;
use serde_json::{Value, json};

fn fixture(name: &str) -> String {
    faulty().into_iter().find(|file| file.0 == name).unwrap().1
}

#[test]
fn reports() {
    for (name, grammar) in faulty() {
        let output = on_grammar("check", grammar, "");
        assert_eq!(output.status, u8::from(name != "warnings"), "{name}");
        insta::assert_snapshot!(name, output.err);
    }
}

#[test]
fn a_sound_grammar_gets_one_line() {
    let output = on_grammar("check", stock("textbook.opg"), "");
    let summary =
        "5 terminals, 3 rules, 7 states; a plain Floyd grammar; precedence functions exist";
    assert_eq!(
        (output.status, output.out, output.err),
        (0, format!("g.opg: ok: {summary}\n"), "".into())
    );
}

#[test]
fn a_cycle_of_functions_is_a_note() {
    let output = on_grammar("check --format json", stock("no_functions.opg"), "");
    let note = &output.json()["diagnostics"][0];
    assert_eq!((output.status, &note["severity"]), (0, &json!("note")));
    assert!(
        note["message"]
            .as_str()
            .unwrap()
            .ends_with(r#"f("b") > g("d") = f("a") > g("c") = f("b")"#)
    );
}

#[test]
fn one_cause_gives_one_report() {
    for name in ["forgotten_operator", "no_levels", "dangling_else", "split_rules", "repetition"] {
        assert_eq!(codes(&errors(fixture(name))), ["conflict"], "{name}");
    }
    assert_eq!(codes(&errors(fixture("forgotten_prefix"))), ["conflict"; 2]);
}

#[test]
fn json_has_the_place_and_an_example_in_token_text() {
    let output = on_grammar("check --format json", fixture("forgotten_operator"), "");
    let error = &output.json()["diagnostics"][0];
    assert_eq!((output.status, output.err.as_str()), (1, ""));
    assert_eq!(
        json!([error["line"], error["column"], error["example"]]),
        json!([16, 5, "1 || 1 % 1"])
    );
    assert_eq!(error["groupings"], json!(["((1 || 1) % 1)", "(1 || (1 % 1))"]));
}

#[test]
fn a_need_for_lookahead_is_not_called_ambiguity() {
    let output = on_grammar("check", fixture("more_lookahead"), "");
    assert!(output.err.contains("lookahead") && !output.err.contains("ambiguous"), "{output:?}");
}

#[test]
fn strict_holds_a_grammar_to_the_textbook() {
    let strict = |grammar: &str| on_grammar("check --strict --format json", grammar, "");
    assert_eq!(strict(&stock("textbook.opg")).status, 0);
    for (grammar, code) in [
        (r#"pub S = { A B } A = { "a" } B = { "b" }"#, "adjacent-nonterminals"),
        (r#"pub S = { "(" A ")" } A = { "a" | () }"#, "empty-alternative"),
        (r#"pub E = { left { E "+" E } "1" }"#, "relation-conflict"),
    ] {
        assert!(diagnostics(grammar).is_empty(), "{grammar}");
        assert_eq!(codes(strict(grammar).json()["diagnostics"].as_array().unwrap()), [code]);
    }
}

#[test]
fn simple_precedence_refuses_the_textbook_grammar() {
    assert_eq!(on_grammar("check --method simple", stock("simple_precedence.opg"), "").status, 0);
    let output = on_grammar("check --method simple", stock("textbook.opg"), "");
    assert_eq!(output.status, 1);
    insta::assert_snapshot!(output.err);
    let equal = on_grammar(
        "check --method simple",
        stock("no_functions.opg").replace("\"b\" }", "\"a\" }"),
        "",
    );
    assert!(equal.err.contains("error[equal-right-sides]"), "{equal:?}");
}

#[test]
fn each_mistake_has_its_code() {
    for (grammar, code) in [
        (r#"pub A = { '+' }"#, "habit"),
        (r#"pub A = { 'if' }"#, "habit"),
        (r#"pub A = { lift { A "+" A } "1" }"#, "level"),
        (r#"option paralel; pub A = { "1" }"#, "option"),
        (r#"option parallel; context c: &mut u8; pub A = { "1" }"#, "option"),
        (r#"token T = r"\bif"; pub A = { T }"#, "bad-pattern"),
        (r#"pub A = { ("1"?)+ }"#, "empty-item"),
        (r#"extern u8 { "1" = 1 } pub A = { "1" "2" }"#, "extern"),
        (r#"token N = r"x"; soft "if" as N; pub A = { N }"#, "soft"),
        (r#"pub A = { ("1" | @error)+ }"#, "recovery"),
        (r#"pub Ab = { "1" } pub ab = { "2" }"#, "duplicate"),
        (r#"pub A = { "1" "#, "syntax"),
        ("", "no-pub-rule"),
    ] {
        assert_eq!(codes(&errors(grammar)).first(), Some(&code), "{grammar}");
    }
}

#[test]
fn the_words_of_declarations_can_name_rules() {
    let words =
        ["token", "skip", "context", "error", "soft", "option", "left", "scan", "take", "none"];
    let rules: String = words.iter().map(|word| format!("{word} = {{ \"{word}\" }}\n")).collect();
    let found = diagnostics(format!("pub A = {{ {} }}\n{rules}", words.join(" | ")));
    assert_eq!(found, [] as [Value; 0]);
}

#[test]
fn wrong_usage_and_unreadable_files_exit_with_2() {
    let sound = grammar_path("calc.opg");
    for arguments in [
        &["check"][..],
        &["check", &sound, "--format", "html"],
        &["check", &sound, "missing.opg"],
        &["parse", &sound, "missing.txt"],
        &["parse", &sound, "--rule", "Missing"],
        &["table", opgen_tests::ROOT],
    ] {
        let output = opgen(arguments, "");
        assert!(output.status == 2 && output.err.starts_with("error: "), "{output:?}");
    }
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    for command in [
        &["--help"][..],
        &["check", "--help"],
        &["table", "-h"],
        &["parse", "-h"],
        &["generate", "-h"],
    ] {
        assert!(opgen(command, "").out.contains("\n  opgen "), "{command:?}");
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(opgen(&["completions", shell], "").out.contains("strict"), "{shell}");
    }
}

#[test]
fn the_headline_is_in_words_and_the_relations_are_kept() {
    let error = &errors(r#"token a; pub E = { left { E "&" E } E "|" E, a }"#)[0];
    assert_eq!(error["message"], "`a & a | a` can be grouped in two ways");
    assert_eq!(error["relations"], json!([r#""&" ⋗ "|""#, r#""&" ⋖ "|""#]));
    let clash = r#"conflict between "&" and "|": both "&" ⋗ "|" and "&" ⋖ "|" hold"#;
    assert_eq!(error["notes"][0], clash);
    assert!(!error["help"].as_str().unwrap().contains("apart"));
}

#[test]
fn the_headline_is_one_line() {
    let error = &errors(r#"pub E = { E "\r\n" E, "x" }"#)[0];
    assert_eq!(error["message"], r"`x \r\n x \r\n x` can be grouped in two ways");
}

#[test]
fn levels_with_no_order_are_offered_apart() {
    let grammar = |bit: &str, sum: &str| {
        format!(
            r#"token a; pub E = {{ Bit | Sum | a }}
               Bit = {{ left {bit} {{ E "&" E }} }} Sum = {{ left {sum} {{ E "+" E }} }}"#
        )
    };
    let help = |text: String| errors(text)[0]["help"].as_str().unwrap().to_string();
    assert!(help(grammar("bit", "sum")).ends_with("write `apart bit, sum;`"));
    assert!(help(grammar("bit", "")).contains("give both levels a name"));
    assert!(diagnostics(grammar("bit", "sum") + "apart bit, sum;").is_empty());
}
