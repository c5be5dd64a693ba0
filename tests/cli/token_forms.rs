//! Named skips, `nested`, `immediate` and `decline!()` in the command's tools.

use opgen_tests::command::{errors, groupings, on_grammar};
use opgen_tests::lsp::Client;
use serde_json::Value;

const LENGTHS: &str = r#"skip r"\s+";
skip NOTE = nested "/*" "*/" => println!("{text}");
token CODE = nested "<" ">";
token UNIT = r"x";
immediate UNIT;
pub Length = { CODE UNIT CODE }
"#;

#[test]
fn samples_nest_and_have_no_space_before_an_immediate_token() {
    let lines = on_grammar("sample --count 20", LENGTHS, "").json_lines();
    let samples = Vec::from_iter(lines.iter().map(|line| line.as_str().unwrap()));
    assert_eq!(samples.len(), 20);
    assert!(samples.iter().all(|sample| sample.contains(">x <")), "{samples:?}");
    assert!(samples.iter().any(|sample| sample.contains("< <")), "{samples:?}");
}

#[test]
fn the_example_of_a_conflict_is_an_input() {
    let grammar = LENGTHS.replace("CODE UNIT CODE", r#"Length UNIT, "-" Length, CODE"#);
    assert_eq!(errors(grammar)[0]["message"], "`- < >x` can be grouped in two ways");
    assert_eq!(groupings(LENGTHS, &["< >x/*/**/*/<<>>"]), ["(< > x <<>>)"]);
}

#[test]
fn the_editor_lays_them_out_and_offers_no_skip_to_a_rule() {
    let mut client = Client::new(&[]);
    client.open("g.opg", LENGTHS);
    assert!(client.diagnostics("g.opg").is_empty());
    let mut ask = |method, at| client.ask(method, "g.opg", at, Value::Null);
    assert_eq!(ask("formatting", [0, 0]), Value::Array(Vec::new()));
    let offered = ask("completion", [5, 15]).to_string();
    assert!(offered.contains("\"CODE\"") && !offered.contains("\"NOTE\""), "{offered}");
    let hover = ask("hover", [5, 5]).to_string();
    assert!(hover.contains("< >x < >"), "{hover}");
}

#[test]
fn a_grammar_without_them_has_none_of_their_code() {
    let names = ["__lex_gap", "__run_skips", "__CONTEST", "__rt::Attempts", "__rt::Nested {"];
    let has = |grammar: &str| {
        let code = on_grammar("generate", grammar, "").out;
        assert!(code.contains("fn parse_length"), "{code}");
        names.map(|name| code.contains(name))
    };
    let declining = LENGTHS.replace(r#"UNIT = r"x""#, r#"UNIT: () = r"x" take => decline!()"#);
    assert_eq!(has(&declining), [true; 5]);
    assert_eq!(has(r#"token X = r"x"; soft X; pub Length = { X }"#), [false; 5]);
}
