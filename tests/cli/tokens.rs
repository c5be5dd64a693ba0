//! Patterns and contextual tokens, through the command.

use crate::codes;
use opgen_tests::command::{diagnostics, errors, groupings, on_grammar};

#[test]
fn a_branch_that_can_never_match_gets_a_warning() {
    let grammar = r#"token T = r"x|[a&&b]c"; pub P = { T }"#;
    assert_eq!(codes(&diagnostics(grammar)), ["dead-branch"]);
}

#[test]
fn named_patterns_nest_and_keep_their_grouping() {
    let grammar = r#"
        pattern SIGN = r"\+|-";
        pattern INT = r"(?&SIGN)?[0-9]+";
        token NUM = r"(?&INT)(e(?&INT))?";
        pub P = { NUM+ }
    "#;
    assert_eq!(groupings(grammar, &["+1e-2 3", "+"]), ["(+1e-2 3)", "error at 0"]);
}

#[test]
fn a_pattern_that_is_unknown_or_names_itself_is_an_error() {
    for head in ["", r#"pattern A = r"a(?&B)"; pattern B = r"(?&A)";"#] {
        let found = errors(format!(r#"{head} token T = r"(?&A)"; pub P = {{ T }}"#));
        assert!(found[0]["message"].to_string().contains("`A`"), "{found:?}");
    }
}

/// Which of the `inputs` the token `T` matches.
fn matched<'a>(declarations: &str, inputs: &[&'a str]) -> Vec<&'a str> {
    let results = groupings(&format!("skip none; {declarations} pub P = {{ T }}"), inputs);
    let pairs = inputs.iter().zip(results);
    pairs.filter(|(_, result)| !result.starts_with("error")).map(|pair| *pair.0).collect()
}

#[test]
fn flags_reach_into_a_named_pattern_but_for_white_space() {
    let inputs = ["a b", "A B", "ab", "a bc", "A Bc", "A BC", "a bC"];
    for (part, whole, wanted) in [
        (r#"r"a b""#, r#"r"(?x) (?&A) c""#, &["a bc"][..]),
        (r#"r"a b""#, r#"r"(?i)(?&A)""#, &["a b", "A B"]),
        (r#"r"a b""#, r#"r"(?&A)"i"#, &["a b", "A B"]),
        (r#"r"a b"i"#, r#"r"(?&A)c""#, &["a bc", "A Bc"]),
        (r#"r"(?i)a b""#, r#"r"(?&A)c""#, &["a bc", "A Bc"]),
        (r#"r"(?x)a # (""#, r#"r"(?&A) b""#, &["a b"]),
        (r#"r"(?<name>[ab])""#, r#"r"(?&A)(?&A)""#, &["ab"]),
    ] {
        let declarations = format!("pattern A = {part}; token T = {whole};");
        assert_eq!(matched(&declarations, &inputs), wanted, "{declarations}");
    }
}

#[test]
fn a_name_in_a_class_or_a_comment_is_no_reference() {
    assert_eq!(matched(r#"token T = r"[(?&X)]";"#, &["?", "X", "_"]), ["?", "X"]);
    assert_eq!(matched(r#"token T = r"\(?&X\)";"#, &["&X)", "(_&X)"]), ["&X)"]);
    assert_eq!(matched(r#"token T = r"(?x) a # or (?&X)";"#, &["a", "X"]), ["a"]);
}

#[test]
fn a_fault_beside_a_named_pattern_has_its_place_in_the_written_text() {
    for (whole, place) in [
        (r"(?&A)[", "at character 6 "),
        (r"(?&A)\p{Nothing}", "at character 6 "),
        (r"(?-u)(?&A)", "in a named pattern"),
    ] {
        let found =
            errors(format!(r#"pattern A = r"ééé."; token T = r"{whole}"; pub P = {{ T }}"#));
        assert_eq!(codes(&found), ["bad-pattern"]);
        assert!(found[0]["labels"].to_string().contains(place), "{found:?}");
    }
}

#[test]
fn named_patterns_count_towards_the_limits_of_a_pattern() {
    let doubled = |level| format!(r#"pattern P{} = r"(?&P{level})(?&P{level})";"#, level + 1);
    let nested = |level| {
        format!(r#"pattern P{} = r"{}(?&P{level}){}";"#, level + 1, "(".repeat(9), ")".repeat(9))
    };
    for (steps, code) in [
        (String::from_iter((0..40).map(doubled)), "limit"),
        (String::from_iter((0..40).map(nested)), "bad-pattern"),
    ] {
        let grammar =
            format!(r#"pattern P0 = r"a"; {steps} token T = r"(?&P40)"; pub S = {{ T }}"#);
        assert_eq!(codes(&errors(grammar)), [code]);
    }
}

#[test]
fn look_around_says_what_to_write() {
    for (pattern, advice) in [
        (r"a(?!\w)", r#"`unless r"\w"`"#),
        (r"a(?=[bc])", r#"`unless r"[^[bc]]"`"#),
        (r"a(?=b|cd)e", r#"`unless r"[…]"`"#),
        (r"(?<=a)b", "`soft X;`"),
        (r"(?<!a)b", "`soft X;`"),
    ] {
        let found = errors(format!(r#"token T = r"{pattern}"; pub P = {{ T }}"#));
        assert_eq!(codes(&found), ["bad-pattern"]);
        assert!(found[0]["help"].as_str().unwrap().contains(advice), "{found:?}");
    }
}

/// Asserts that `grammar` gets one warning, which says all of `texts`, or none if there are none.
#[track_caller]
fn assert_warns(grammar: &str, code: &str, texts: &[&str]) {
    let wanted = Vec::from_iter(texts.first().map(|_| code));
    assert_eq!(codes(&diagnostics(grammar)), wanted, "{grammar}");
    let report = on_grammar("check", grammar, "").err;
    texts.iter().for_each(|text| assert!(report.contains(text), "{report}"));
}

#[test]
fn unless_gets_a_warning_where_it_leaves_a_shorter_match() {
    for (tokens, texts) in [
        (r#"token T = r"[0-9]+" unless r"[a-z]";"#, &["in `11x`, this matches `1`"][..]),
        (r#"token T = r"[0-9]+" unless r"[a-z]"; soft T;"#, &["in `11x`"]),
        (r#"token T = r"1(\.1)?" unless r"[1x]";"#, &["in `1.1x`", "such as `.`"]),
        (r#"token T = r"[0-9]+" unless r"[0-9a-z]";"#, &[]),
        (r#"token T = r"[0-9]+\." unless r"\.";"#, &[]),
        (r#"token T = r"[0-9]+" unless r"[a-z]"; skip r"[0-9]+[a-z]";"#, &[]),
        (r#"token T = r"[0-9]+" unless r"[a-z]"; soft T; skip r"[0-9]+[a-z]";"#, &[]),
    ] {
        assert_warns(&format!("{tokens} pub P = {{ T }}"), "unless-backs-up", texts);
    }
}

#[test]
fn a_soft_token_gets_a_warning_where_a_tie_loses_input() {
    let [key, value] = [r#"token KEY = r"[A-Z]+";"#, r#"token VALUE = r"[^\n]+"; soft VALUE;"#];
    let [first, last] = [format!("{value} {key}"), format!("{key} {value}")];
    let name = format!(r#"{value} token NAME = r"[a-z]+"; soft "on" as NAME;"#);
    for (tokens, rules, texts) in [
        (&last, r#"{ KEY ":" VALUE }"#, &["after `X :`", "declare `VALUE` before `KEY`"][..]),
        (&last, r#"{ Mark KEY, "=" Mark VALUE } Mark = { ":" }"#, &["after `= :`"]),
        (&last, r#"{ Mark Rest KEY } Mark = { ":" } Rest = { VALUE }"#, &["after `:`"]),
        (&last, r#"{ VALUE ":" KEY }"#, &["at the start"]),
        (&last, r#"{ KEY ":" (KEY | VALUE) }"#, &[]),
        (&last, r#"{ Keys VALUE } Keys = { KEY+ }"#, &[]),
        (&last, r#"{ KEY ":" VALUE } soft KEY;"#, &[]),
        (&first, r#"{ KEY ":" VALUE }"#, &[]),
        (&first, r#"{ "set" KEY ":" VALUE }"#, &["the text `set`", r#"`soft "set";`"#]),
        (&first, r#"{ "set" KEY ":" VALUE } soft "set";"#, &[]),
        (&first, r#"{ KEY ":" (VALUE | "none") }"#, &[]),
        (&name, r#"{ "on" NAME ":" (VALUE | NAME) }"#, &[]),
        (&name, r#"{ "on" NAME ":" VALUE }"#, &[r#"`(VALUE | "on")`"#]),
    ] {
        assert_warns(&format!("{tokens} pub Line = {rules}"), "soft-loses-tie", texts);
    }
}

#[test]
fn a_literal_of_two_words_gets_a_warning_where_spaces_are_skipped() {
    for (grammar, texts) in [
        (r#"pub P = { "is not"i }"#, &[r#"write `"is"i "not"i`"#, "`is  not`"][..]),
        (r#"skip none; pub P = { "is not" }"#, &[]),
        (r#"pub P = { "- " ": a" "b c"? }"#, &[r#"write `"b" "c"`"#]),
        (r#"extern u8 { "is not" = 0 } pub P = { "is not" }"#, &[]),
    ] {
        assert_warns(grammar, "spaced-literal", texts);
    }
}

#[test]
fn a_soft_token_that_cannot_stand_is_not_scanned_again_and_again() {
    let grammar = r#"token REST = r"/[^!]*"; soft REST; pub E = { left { E "/" E } "1", REST }"#;
    let output = on_grammar("parse --format rpn", grammar, "1/".repeat(200_000) + "1");
    assert_eq!(output.status, 0, "{}", output.err);
}

#[test]
fn a_counted_repetition_costs_no_more_than_backing_up() {
    let grammar = r#"token A = r"[a-z]"; token B = r"[a-z]{1,1000}@"; pub P = { (A | B)* }"#;
    assert_eq!(on_grammar("parse --format rpn", grammar, "a".repeat(5_000)).status, 0);
}
