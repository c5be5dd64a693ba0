//! `#[allow(opgen::…)]` and its like.

use crate::codes;
use opgen_tests::command::{diagnostics, on_files, on_grammar};

/// Each has one warning. An attribute at any `§` is over it, and one at any `¶` is not.
const PLACES: [(&str, &str); 10] = [
    ("unused_rule", r#"¶ pub P = { "a" } § Q = { ¶ "b" }"#),
    ("unused_token", r#"§ token T = r"t"; ¶ pub P = { "a" }"#),
    ("unused_token", r#"§ pattern D = r"d"; ¶ pub P = { "a" }"#),
    ("unused_token", r#"§ extern T { ¶ "a" = T::A, § B = T::B } pub P = { "a" }"#),
    ("never_wins", r#"¶ token A = r"a+"; § token B = r"a"; ¶ pub P = { A B }"#),
    ("skipped_newline", r#"§ skip r"\s+"; pub P = { "a" "\n" }"#),
    ("idle_level", r#"§ pub P = { § left { ¶ "(" P ")" } ¶ "a" }"#),
    ("idle_binding", r#"§ pub P = { § left { § a:P "+" P, ¶ P "-" P } ¶ "a" }"#),
    ("idle_binding", r#"pub P = { L<"a"> L<"b"> } § L<X> = { § x:X "!", ¶ X "?" }"#),
    ("unknown_attribute", r#"§ #[cold] § pub P = { ¶ "a" }"#),
];

/// `grammar` without its marks, but for `attribute` at the one at `offset`.
fn marked(grammar: &str, offset: usize, attribute: &str) -> String {
    format!("{}{attribute}{}", &grammar[..offset], &grammar[offset..]).replace(['§', '¶'], "")
}

#[test]
fn allow_silences_just_what_is_beneath_it() {
    for (name, grammar) in PLACES {
        let code = name.replace('_', "-");
        let found = |offset, attribute: &str| diagnostics(marked(grammar, offset, attribute));
        assert_eq!(codes(&found(0, "#![allow(opgen::dead_branch)]")), [&code], "{grammar}");
        assert!(found(0, &format!("#![allow(opgen::{name})]")).is_empty(), "{grammar}");
        for (offset, mark) in grammar.match_indices(['§', '¶']) {
            let left = found(offset, &format!("#[allow(unused, opgen::{name})]"));
            assert_eq!(left.len(), usize::from(mark == "¶"), "{grammar} at {offset}");
        }
    }
}

#[test]
fn the_innermost_level_holds_unless_one_forbids() {
    for (outer, inner, wanted) in [
        ("allow", "warn", Some("warning")),
        ("allow", "deny", Some("error")),
        ("deny", "allow", None),
        ("deny", "expect", None),
        ("forbid", "allow", Some("error")),
    ] {
        let grammar = format!(
            r#"#![{outer}(opgen::unused_rule)] pub P = {{ "a" }}
            #[{inner}(opgen::unused_rule)] Q = {{ "b" }}"#
        );
        let found = diagnostics(&grammar);
        assert_eq!(found.first().and_then(|one| one["severity"].as_str()), wanted, "{grammar}");
        assert_eq!(on_grammar("generate", grammar, "").status != 0, wanted == Some("error"));
    }
}

#[test]
fn an_attribute_reaches_into_included_files_and_no_further() {
    let count = |at_include: &str, at_rule: &str| {
        let main = format!(r#"{at_include} include "a.opg"; pub P = {{ p:Q }}"#);
        let inner = format!(r#"{at_rule} Q = {{ q:"q" }}"#);
        let files = [("m.opg", &*main), ("a.opg", r#"include "b.opg";"#), ("b.opg", &*inner)];
        on_files("check --format json", &files, "").json()["diagnostics"].as_array().unwrap().len()
    };
    let allow = "#[allow(opgen::idle_binding)]";
    assert_eq!([count("", ""), count(allow, ""), count("", allow)], [2, 1, 1]);
}

#[test]
fn an_unknown_code_is_a_warning_with_a_suggestion() {
    for (name, help) in [
        ("opgen::unused_rules", "`opgen::unused_rule`?"),
        ("opgen::missing-comma", "`opgen::missing_comma`?"),
        ("idle_level", "`opgen::idle_level`?"),
        ("opgen::conflict", "`dead_branch`"),
    ] {
        let found = diagnostics(format!(r#"#[allow({name})] pub P = {{ "a" }}"#));
        assert_eq!(codes(&found), ["unknown-attribute"]);
        assert!(found[0]["help"].to_string().contains(help), "{found:?}");
    }
}

#[test]
fn rustc_gets_the_rest_of_a_mixed_list() {
    let grammar = r#"
        #![allow(opgen::idle_level, reason = "kept for later")]
        #[allow(opgen::unused_rule, unused_imports)] use std::fmt;
        #[expect(opgen::nothing, unused_parens)] pub P: u8 = { "a" => (1) }
    "#;
    let code = on_grammar("generate", grammar, "").out;
    assert!(code.contains("#[allow(unused_imports)]") && code.contains("#[allow(unused_parens)]"));
    assert!(!code.contains("opgen::") && !code.contains("kept for later"), "{code}");
}

#[test]
fn each_of_many_items_has_its_own_setting() {
    let rule = |n| {
        let level = if n == 1234 { "deny" } else { "allow" };
        format!("#[{level}(opgen::unused_rule)] R{n} = {{ \"a\" }}\n")
    };
    let found = diagnostics(String::from_iter((0..2000).map(rule)) + r#"pub P = { "a" }"#);
    assert_eq!(codes(&found), ["unused-rule"]);
    assert!(found[0]["message"].as_str().unwrap().contains("R1234"));
}
