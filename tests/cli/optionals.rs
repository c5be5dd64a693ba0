//! A parser grows with its grammar, not with the combinations of its optionals.

use opgen_tests::command::{diagnostics, errors, groupings, mend, on_grammar};

/// A `SELECT` with an action and so many optional clauses, which `clause` spells by its number.
fn select(count: usize, clause: fn(usize) -> String) -> String {
    let clauses: String = (0..count).map(|n| format!("c{n}:{} ", clause(n))).collect();
    let counted: String = (0..count).map(|n| format!(" + c{n}.unwrap_or(0)")).collect();
    let rules = (0..count).map(|n| {
        format!("Clause{n}: Option<u32> = {{ \"k{n}\" e:Expr => Some(e), () => None }}\n")
    });
    format!(
        "token NUM: u32 = r\"[0-9]+\";
        pub Select: u32 = {{ \"select\" first:Expr {clauses}=> first{counted} }}
        Expr: u32 = {{ left {{ a:Expr \"+\" b:Expr => a + b }} NUM, \"(\" Select \")\" }}
        {}",
        rules.filter(|_| clause(0) == empty_rule(0)).collect::<String>()
    )
}

fn optional(n: usize) -> String {
    format!("(\"k{n}\" Expr)?")
}

fn empty_rule(n: usize) -> String {
    format!("Clause{n}")
}

fn states(grammar: &str) -> u64 {
    let report = on_grammar("check --format json", grammar, "").json();
    report["summaries"][0]["states"].as_u64().unwrap_or_else(|| panic!("{report}"))
}

#[test]
fn states_and_code_are_linear_in_the_optional_clauses() {
    for clause in [optional, empty_rule] {
        let grammars = [12, 48].map(|count| select(count, clause));
        let [few, many] = grammars.each_ref().map(|grammar| states(grammar));
        assert!(few < 60 && many <= 4 * few, "{few} and {many} states");
        let [small, large] =
            grammars.each_ref().map(|one| on_grammar("generate", one, "").out.len());
        assert!(
            10_000 < small && small < 200_000 && large < 5 * small,
            "{small} and {large} bytes"
        );
        let inputs = ["select 1 k0 2 k47 3 + 4", "select 1 k9 2 k8 3"];
        let found = groupings(&grammars[1], &inputs);
        assert!(found[0].contains("k47 (3 + 4))") && found[1] == "error at 14", "{found:?}");
    }
}

#[test]
fn a_hundred_empty_rules_are_within_the_limits() {
    assert!(states(&select(100, empty_rule)) < 400);
}

#[test]
fn a_conflict_among_many_optionals_has_an_example_and_a_fix() {
    let optionals: String = (0..20).map(|n| format!("\"k{n}\"? ")).collect();
    let grammar = format!("pub S = {{ \"if\" {optionals} S (\"else\" S)?, \"x\" }}");
    let found = errors(&grammar);
    assert_eq!(found.len(), 1, "{found:?}");
    assert_eq!(found[0]["example"], "if if x else x");
    let mended = mend(&grammar).unwrap();
    assert_eq!(groupings(&mended, &["if k3 if k19 x else x"]), ["(if k3 (if k19 x else x))"]);

    let twice = format!("pub S = {{ \"a\" {optionals} (\"b\"? | \"c\"?) }}");
    assert!(errors(twice)[0]["message"].as_str().unwrap().contains("empty in two ways"));
}

#[test]
fn the_textbook_sees_every_combination() {
    let grammar = r#"pub S = { "a" "b"? "c"? "d"? "e"? "f"? "z" }"#;
    assert_eq!(diagnostics(grammar), [] as [serde_json::Value; 0]);
    let table = on_grammar("table --format json", grammar, "").json();
    assert_eq!(table["relations"]["\"b\""]["\"f\""], table["relations"]["\"a\""]["\"b\""]);
    assert_eq!(on_grammar("check --strict", grammar, "").status, 0);
    assert_eq!(
        on_grammar("parse --method simple --format parens", grammar, "a c z").out,
        "(a c z)\n"
    );
}

#[test]
fn a_bracket_around_many_optionals_is_closed_by_its_closer() {
    let rules = r#"pub S = { E ";" }
        E = { "x", "(" "1"? "2"? "3"? "4"? "5"? E ")", "[" E "]" }"#;
    for option in ["", "option precedence_functions;"] {
        let grammar = format!("{option} {rules}");
        let unclosed = |input| {
            let report = on_grammar("parse --format json", &grammar, input).json();
            report["error"]["unclosed"].to_string()
        };
        let found = ["(1 x)", "(1 x)]", "[(1 x)", "[(1 x"].map(unclosed);
        assert_eq!(found, ["null", "null", "[0,1]", "[1,2]"], "{option}");
    }
}
