//! `opgen parse`

use crate::stock;
use opgen_tests::command::{on_grammar, opgen};
use opgen_tests::{cases, grammar_path};
use serde_json::json;

#[test]
fn every_case_holds() {
    for [grammar, input, wanted] in cases() {
        let path = grammar_path(grammar);
        let output = opgen(&["parse", &path, "--lines", "--format", "parens", "-e", input], "");
        let status = u8::from(wanted.starts_with("error at"));
        assert_eq!((output.status, output.out.trim_end()), (status, wanted), "{input}");
    }
}

fn parsed(grammar: &str, format: &str, input: &str) -> String {
    on_grammar(&format!("parse --format {format}"), stock(grammar), input).out
}

#[test]
fn rpn_puts_operands_first_and_drops_parentheses() {
    assert_eq!(parsed("calc.opg", "rpn", "1*(2+3)"), "1 2 3 + *\n");
    assert_eq!(parsed("calc.opg", "rpn", "-a ^ 2 ? b! : c"), "a 2 ^ - b ! c ?:\n");
    assert_eq!(parsed("textbook.opg", "rpn", "a+b*c"), "a b c * +\n");
}

#[test]
fn a_tree_has_a_node_for_each_written_alternative() {
    let tree = "Expr\n  NAME \"f\"\n  \"(\"\n  Expr\n    NUM \"1\"\n  \",\"\n  Expr\n    NAME \"x\"\n  \")\"\n";
    assert_eq!(parsed("calc.opg", "tree", "f(1, x)"), tree);
    let node = |rule, child| json!({"rule": rule, "span": [1, 2], "children": [child]});
    let leaf = json!({"token": "id", "text": "a", "span": [1, 2]});
    let output = on_grammar("parse --format json", stock("textbook.opg"), " a ");
    assert_eq!(output.json(), node("E", node("T", node("F", leaf))));
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    let output = on_grammar("parse", stock("calc.opg"), "1 +\n\t* 2");
    let message = "error: <stdin>:2:2: expected NUM, NAME, `-` or `(`, found `*`";
    assert_eq!(output.err, format!("{message}\n2 |     * 2\n  |     ^\n"));
    assert_eq!((output.status, output.out.as_str()), (1, ""));

    let error = &on_grammar("parse --format json", stock("textbook.opg"), "a b").json()["error"];
    assert_eq!(json!([error["span"], error["expected"]]), json!([[2, 3], ["\"+\"", "\"*\"", "$"]]));
}

#[test]
fn lines_gives_one_result_for_each_and_rule_picks_an_entry() {
    let output = on_grammar("parse --lines --format parens", stock("calc.opg"), "1+2\n\n3 4\n5");
    assert_eq!((output.status, output.out.as_str()), (1, "(1 + 2)\nerror at 0\nerror at 2\n5\n"));
    let grammar = r#"pub A = { "a" B } pub B = { "b" }"#;
    assert_eq!(on_grammar("parse --rule B", grammar, "b").status, 0);
    assert_eq!(on_grammar("parse", grammar, "b").status, 1);
}

#[test]
fn a_trace_has_a_row_for_each_step() {
    insta::assert_snapshot!(
        on_grammar("parse --trace --format parens", stock("textbook.opg"), "a + b * c").out
    );
}

#[test]
fn simple_precedence_takes_7_shifts_and_15_reductions() {
    let command = "parse --method simple --trace --format parens";
    let trace = on_grammar(command, stock("simple_precedence.opg"), "2 * ( 1 + 3 )").out;
    assert_eq!((trace.matches("shift").count(), trace.matches("reduce").count()), (7, 15));
    assert!(trace.lines().rfind(|row| row.contains("reduce")).unwrap().ends_with("E → T1"));
    insta::assert_snapshot!(trace);
}

#[test]
fn both_methods_give_the_same_trees_and_errors() {
    let inputs = "1\n1+2*3\n(1+2)*3\n\n1+\n()\n1 2\n(1\n1)\n1 ? 2\n";
    let [floyd, simple] = ["floyd", "simple"].map(|method| {
        let command = format!("parse --lines --format json --method {method}");
        on_grammar(&command, stock("simple_precedence.opg"), inputs)
    });
    assert_eq!((floyd.out.lines().count(), &floyd), (10, &simple));
}

#[test]
fn the_longest_match_wins_then_a_literal_then_the_earlier_token() {
    let grammar =
        r#"token A = r"[a-c]+"; token B = r"[a-z]+"; pub S = { (A | B | "ab" | "IF"i)* }"#;
    let output = on_grammar("parse --lines", grammar, "ab abc abd iF iffy");
    assert_eq!(output.out, "S(\"ab\", A \"abc\", B \"abd\", \"iF\", B \"iffy\")\n");
}
