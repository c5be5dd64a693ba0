//! What the generator says of `option tree;` and `#[node(…)]`.

use crate::codes;
use opgen_tests::command::{diagnostics, mend, on_grammar};

/// The only diagnostic of `grammar`, as the terminal shows it.
#[track_caller]
fn only(grammar: &str, severity: &str) -> String {
    let found = diagnostics(grammar);
    assert_eq!(Vec::from_iter(found.iter().map(|one| &one["severity"])), [severity], "{found:#?}");
    let output = on_grammar("check", grammar, "");
    output.err + &output.out
}

#[test]
fn what_a_tree_cannot_have_is_an_error() {
    for (grammar, wanted) in [
        (r#"extern u8 { "a" = 0 } pub S = { "a" }"#, "these come from outside"),
        (r#"use crate::ast; pub S = { "a" }"#, "`ast as …`"),
        (r#"use crate::{b, ast::{self, C}}; pub S = { "a" }"#, "`ast as …`"),
        (r#"use crate::Kind as SyntaxKind; pub S = { "a" }"#, "declares `SyntaxKind`"),
        (
            r#"context n: &usize; token T: () = r"a" take => ((), *n); pub S = { T }"#,
            "find its end with a `scan` function",
        ),
        (r#"pub S = { "a" Rest } Rest = { @error ";" }"#, "cannot do without it"),
    ] {
        let shown = only(&format!("option tree;\n{grammar}"), "error");
        assert!(shown.contains(wanted), "{shown}");
    }
}

#[test]
fn what_only_looks_like_that_is_fine() {
    for grammar in [
        r#"use crate::ast::Expr; use crate::ast as own; pub S = { "a" }"#,
        r#"context n: &usize; token T: () = r"a" take => ((), rest.len()); pub S = { T }"#,
        r#"pub S = { "a" Rest? } Rest = { @error ";" }"#,
        r#"pub S = { idle:"a" rest:S? }"#,
    ] {
        assert_eq!(codes(&diagnostics(format!("option tree;\n{grammar}"))), [""; 0], "{grammar}");
    }
}

#[test]
fn a_node_that_names_nothing_is_reported() {
    for (grammar, severity, wanted) in [
        (r#"pub S = { #[node(A)] "a" }"#, "warning", "add `option tree;`"),
        (
            r#"option tree; pub S = { I "b" } #[inline] I = { #[node(A)] "a" }"#,
            "warning",
            "take `#[inline]` off",
        ),
        (r#"option tree; #[node(A)] pub S = { "a" }"#, "warning", "alternative"),
        (r#"option tree; #[node(A)] token T = r"a"; pub S = { T }"#, "warning", "alternative"),
        (r#"option tree; pub S = { #[node(A)] left { S "+" S } "a" }"#, "warning", "alternative"),
        (r#"option tree; pub S = { #[node] "a" }"#, "warning", "once, before"),
        (r#"option tree; pub S = { #[node("A")] "a" }"#, "warning", "once, before"),
        (r#"option tree; pub S = { #[node(A)] #[node(B)] "a" }"#, "warning", "once, before"),
    ] {
        let shown = only(grammar, severity);
        assert!(shown.contains(wanted), "{shown}");
    }
}

#[test]
fn a_fix_keeps_nodes_and_bindings() {
    for rules in [
        r#"pub E = { #[node(Sum)] a:E "+" b:E, #[node(Product)] a:E "*" b:E, #[node(One)] "1" }"#,
        "pub E = {\n    left { #[node(Sum)] a:E \"+\" b:E }\n    #[node(Minus)]\n    \"-\" a:E,\n    \"1\",\n}",
        r#"pub S = { #[node(If)] "if" a:S, #[node(If)] "if" a:S "else" b:S, #[node(One)] "1" }"#,
        r#"pub S = { #[node(If)] "if" a:S, #[node(Else)] "if" a:S "else" b:S, "1" }"#,
        r#"pub E = { Sum, "1" } Sum = { #[node(Plus)] a:E "+" b:E }"#,
    ] {
        let grammar = format!("option tree;\n{rules}");
        let mended = mend(&grammar).unwrap_or_else(|| panic!("no fix for {grammar}"));
        assert_ne!(mended, grammar);
        for word in
            rules.split_whitespace().filter(|word| word.contains("#[node") || word.contains(':'))
        {
            assert!(mended.contains(word.trim_end_matches(',')), "`{word}` is lost in {mended}");
        }
    }
}
