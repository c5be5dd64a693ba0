//! Grammars that do not mean what they seem to, and spellings from other notations.

use crate::{codes, grammars_in};
use opgen_tests::command::{diagnostics, errors, groupings, on_files, on_grammar};
use opgen_tests::example_grammars;
use serde_json::Value;

fn with_code(grammar: &str, code: &str) -> Vec<Value> {
    let found = diagnostics(grammar);
    assert!(found.iter().all(|one| one["severity"] != "error"), "{grammar}: {found:?}");
    found.into_iter().filter(|one| one["code"] == code).collect()
}

#[test]
fn a_tail_that_loses_an_input_is_shown_with_one() {
    let deep = r#"pub S = { "a" "b" "c" "d" "e" "f" "g" "h" "i" "j" "k" "l" "m" "n" E ";" }"#;
    for (grammar, tail) in [
        (r#"pub E = { left { E "-" E "!"?, E "!" E } "x" }"#, r#" "!"?"#),
        (r#"pub E = { left { E "!" E } left { E "-" E "!"? } "x" }"#, r#" "!"?"#),
        (r#"pub E = { left { E "!" E "!"? } "x" }"#, r#" "!"?"#),
        (r#"pub E = { left { E "-" E ("!" "y")? } "(" E "!" ")", "x" }"#, r#" ("!" "y")?"#),
        (
            r#"pub S = { E<"x"> ";" E<"y"> } E<X> = { left { E<X> "-" E<X> "!"?, E<X> "!" E<X> } X }"#,
            r#" "!"?"#,
        ),
        (&format!(r#"{deep} E = {{ left {{ E "-" E "!"?, E "!" E }} "x" }}"#), r#" "!"?"#),
    ] {
        let found = with_code(grammar, "tail-takes-operator");
        assert_eq!(found.len(), 1, "{grammar}");
        let input = found[0]["example"].as_str().unwrap();
        assert_eq!(on_grammar("parse", grammar, input).status, 1, "{grammar}: {input}");
        assert_eq!(on_grammar("parse", grammar.replace(tail, ""), input).status, 0, "{input}");
    }
}

#[test]
fn a_tail_that_loses_nothing_has_no_warning() {
    for grammar in [
        r#"pub E = { left { E "like" E ("escape" E)? } "x" }"#,
        r#"pub E = { left { "if" E "then" E ("else" E)? } "x" }"#,
        r#"pub E = { nonassoc { E ("<" E)+ } left { E "+" E } "x" }"#,
        r#"pub E = { left { E "-" E "!"?, E "!" } "x" }"#,
        r#"pub E = { nonassoc { E "-" E "!"?, E "!" E } "x" }"#,
        r#"soft "x" as skip; pub E = { left { E "-" E "!"?, E "!" "x" } "y" }"#,
    ] {
        let found = with_code(grammar, "tail-takes-operator");
        assert!(found.is_empty(), "{grammar}: {found:?}");
    }
}

/// The trees are those of the first release, for the grammars with their tails.
#[test]
fn without_its_tail_an_alternative_has_the_reading_of_the_first_release() {
    for (written, restored, input, first_release) in [
        (r#"E "-" E "!"?, E "!" E"#, r#"E "-" E, E "!" E"#, "x - x ! x", "((x - x) ! x)"),
        (r#"E "-" E "!"?, E "!""#, r#"E "-" E, E "!""#, "x - x !", "((x - x) !)"),
        (r#"E ("<" E)+"#, r#"E "<" E"#, "x < x < x", "((x < x) < x)"),
    ] {
        let read = |arms| groupings(&format!(r#"pub E = {{ left {{ {arms} }} "x" }}"#), &[input]);
        assert_ne!(read(written), [first_release]);
        assert_eq!(read(restored), [first_release]);
    }
}

#[test]
fn a_floor_that_inverts_two_levels_is_shown_with_its_reading() {
    for (first, reading) in [
        (r#"left { E "&" E@unary }"#, Some("(x & x) + x")),
        (r#"prefix { "not" E@unary }"#, Some("(not x) + x")),
        (r#"nonassoc { E "in" E@sum "and" E@unary }"#, Some("(x in x and x) + x")),
        (r#"left { E "&" E@sum }"#, None),
        (r#"left { E "?" E@unary ":" E }"#, None),
    ] {
        let rest = r#"left sum { E "+" E } prefix unary { "-" E } right { E "^" E@unary } "x""#;
        let found = with_code(&format!("pub E = {{ {first} {rest} }}"), "inverted-level");
        let readings = Vec::from_iter(found.iter().map(|one| &one["groupings"][0]));
        assert_eq!(readings, Vec::from_iter(reading), "{first}");
    }
}

#[test]
fn a_comma_is_missing_only_where_a_line_begins_under_the_alternative() {
    for (body, count) in [
        ("\"a\" \"b\"\n  \"c\"", 1),
        ("\"a\"\n  c:\"c\" => ()", 1),
        ("\"a\"\n  | \"b\"\n  \"c\"", 1),
        ("\"a\",\n  \"c\"", 0),
        ("\"a\"\n      \"c\"", 0),
        ("(\n  \"a\"\n  \"b\"\n  ) \"c\"", 0),
    ] {
        let found = with_code(&format!("pub P = {{\n  {body}\n}}"), "missing-comma");
        assert_eq!(found.len(), count, "{body}");
    }
}

#[test]
fn the_examples_and_stock_grammars_have_none_of_these_warnings() {
    for (name, grammar) in example_grammars().into_iter().chain(grammars_in("grammars")) {
        let found = diagnostics(grammar);
        for code in ["tail-takes-operator", "inverted-level", "missing-comma"] {
            assert!(!codes(&found).contains(&code), "{name}: {code}");
        }
    }
}

#[test]
fn a_habit_says_what_to_write() {
    for (alternative, advice) in [
        ("N{2,4}", "`N N (N N?)?`"),
        (r#""(" N{3} ")""#, "`N N N`"),
        (r#""a"{2,}"#, r#"`"a" "a"+`"#),
        (r#""a"{0}"#, r#"leave `"a"` out"#),
        ("N{0,0}", "leave `N` out"),
        ("{}", "leave them out"),
        ("N {}", "leave them out"),
        ("N [()]", "leave them out"),
        ("N{,2}", "`(N N?)?`"),
        ("N{1,900}", "`N+`, and check its length"),
        (r#"N {"," N}"#, r#"`N ++ ","`"#),
        (r#""(" N {"," N} ")""#, r#"`N ++ ","`"#),
        (r#"N {"a" | "b"}"#, r#"`("a" | "b")*`"#),
        ("{N}", "`N*`"),
        ("N [N]", "`N?`"),
        (r#"["-" N] "a""#, r#"`("-" N)?`"#),
        ("[a-z]", "token T ="),
        ("N { $$ = $1; }", "`=>`"),
        (r#"N !"<""#, "leave it out"),
        (r#"&("a" | "b") N"#, "leave it out"),
        ("! => ()", "`@error`"),
        (r#"N if In == "yes""#, "a rule for each case"),
        (r#"N if In != "yes" => ()"#, "a rule for each case"),
    ] {
        let found = errors(format!(r#"pub P = {{ {alternative}, "z" }} token N = r"[0-9]";"#));
        assert_eq!(codes(&found), ["habit"], "{alternative}");
        assert!(found[0]["help"].as_str().unwrap().contains(advice), "{found:?}");
    }
    assert_eq!(codes(&errors(r#"pub E = { infix { E "+" E } "x" }"#)), ["level"]);
    assert!(errors(r#"pub P = { "a" if Q => () } if = { "if" } Q = { "q" }"#).is_empty());
}

#[test]
fn a_rule_declared_again_after_an_include_says_what_to_do() {
    let files = [
        ("main.opg", r#"include "base.opg"; pub P = { Atom } Atom = { "b" }"#),
        ("base.opg", r#"Atom = { "a" }"#),
    ];
    let found = &on_files("check --format json", &files, "").json()["diagnostics"];
    assert_eq!(codes(found.as_array().unwrap()), ["duplicate"]);
    assert!(found[0]["file"].as_str().unwrap().ends_with("main.opg"));
    assert!(found[0]["help"].as_str().unwrap().contains("take `Atom` out of the included file"));
}

#[test]
fn a_space_that_the_default_skip_would_have_taken_says_so() {
    let report = |skip: &str, input| {
        on_grammar("parse", format!(r#"{skip} pub P = {{ "a" "b" }}"#), input).err
    };
    assert!(report(r#"skip "~";"#, "a b").contains(r#"add `skip r"\s+";`"#));
    assert!(report(r#"skip " ";"#, "a b\n").contains(r#"add `skip r"\s+";`"#));
    let lines = r#"skip "~"; pub Line = { P "\n" }"#;
    assert!(report(lines, "a b").contains(r#"add `skip r"[^\S\n]+";`"#));
    for (skip, input) in [("skip none;", "a b"), (r#"skip "~";"#, "a?b")] {
        assert!(report(skip, input).contains("which begins no valid token\n"), "{skip}");
    }
}

#[test]
fn a_broken_entry_of_extern_hides_neither_the_others_nor_the_next_item() {
    let found = errors(r#"extern T { X T::X, A = T::A, Y: = T::Y } Q: () = { A } pub P = { Q }"#);
    assert_eq!(codes(&found), ["syntax", "syntax"]);
}
