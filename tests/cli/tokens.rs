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
