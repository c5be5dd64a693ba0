//! `opgen table`

use crate::stock;
use opgen_tests::command::on_grammar;
use serde_json::{Value, json};

const AWKWARD: &str =
    r#"pub E = { left { E ("<" | "|" | "\"" | "</script>" | "`" | "\\" | "&lt;") E } "1" }"#;

fn table(grammar: &str, options: &str) -> String {
    let output = on_grammar(&format!("table {options}"), grammar, "");
    assert_eq!((output.status, output.err.as_str()), (0, ""));
    output.out
}

fn as_json(grammar: &str, method: &str) -> Value {
    table(grammar, &format!("--format json --method {method}")).parse().unwrap()
}

#[test]
fn the_textbook_grammar_has_the_textbook_tables() {
    let tables = as_json(&stock("textbook.opg"), "floyd");
    let f = json!({"\"+\"": 2, "\"*\"": 4, "\"(\"": 0, "\")\"": 4, "id": 4, "$": 0});
    let g = json!({"\"+\"": 1, "\"*\"": 3, "\"(\"": 5, "\")\"": 0, "id": 5, "$": 0});
    assert_eq!(tables["functions"], json!({"f": f, "g": g}));
    assert_eq!(tables["ltcd"]["E"], json!(["id", "\"+\"", "\"*\"", "\"(\""]));
    assert_eq!(tables["rtcd"]["T"], json!(["id", "\"*\"", "\")\""]));
    let after_bracket = json!({"id": "<", "\"+\"": "<", "\"*\"": "<", "\"(\"": "<", "\")\"": "="});
    assert_eq!(tables["relations"]["\"(\""], after_bracket);
    assert_eq!(tables["relations"]["$"].get("$"), None);
}

#[test]
fn conflicts_and_cycles_are_shown() {
    assert_eq!(as_json(&stock("no_functions.opg"), "floyd").get("functions"), Some(&Value::Null));
    let tables = as_json(r#"pub E = { E "+" E | "1" }"#, "floyd");
    assert_eq!(tables["relations"]["\"+\""]["\"+\""], "<>");
    assert_eq!(as_json(r#"pub A = { B | "a" } B = { A }"#, "floyd")["ltcd"]["B"], json!(["\"a\""]));
    assert_eq!(table(&stock("no_functions.opg"), "--format dot").matches("color=red,").count(), 16);
}

#[test]
fn simple_precedence_relates_all_symbols() {
    let tables = as_json(&stock("textbook.opg"), "simple");
    assert_eq!(
        json!([tables["relations"]["\"+\""]["T"], tables["relations"]["\"(\""]["E"]]),
        json!(["<=", "<="])
    );
    assert_eq!(tables["head"]["T"], json!(["T", "F", "id", "\"(\""]));
    assert_eq!(tables["tail"]["F"], json!(["id", "\")\""]));
}

#[test]
fn formats() {
    insta::assert_snapshot!("calc", table(&stock("calc.opg"), "--format text"));
    insta::assert_snapshot!("simple", table(&stock("simple_precedence.opg"), "--method simple"));
    for format in ["markdown", "dot"] {
        insta::assert_snapshot!(format, table(AWKWARD, &format!("--format {format}")));
    }
}

#[test]
fn grammar_text_cannot_break_out_of_the_page() {
    let page = table(AWKWARD, "--format html");
    assert_eq!(page.matches("</script>").count(), page.matches("<script").count());
    assert!(page.contains("&quot;&lt;/script&gt;&quot;") && page.contains("&amp;lt;"));
    assert!(!page.contains("src=") && !page.contains("href="));
}

#[test]
fn fifty_terminals_fit_a_terminal() {
    let levels: String = (0..49).map(|level| format!("left {{ E \"op{level}\" E }}")).collect();
    let text = table(&format!("pub E = {{ {levels} \"1\" }}"), "--format text");
    let width = std::env::var("COLUMNS").map_or(100, |columns| columns.parse().unwrap());
    assert!(text.lines().all(|line| line.chars().count() <= width));
    assert_eq!(text.matches("⋗a").count(), 49);
}
