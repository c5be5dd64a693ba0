//! `opgen lsp`

use crate::codes;
use opgen_tests::example_grammars;
use opgen_tests::lsp::Client;
use serde_json::{Value, json};
use std::io::Write;

const SUMS: &str = r#"include "tokens.opg";
/// Adds up.
pub Expr: i64 = {
    left sum { a:Expr "+" b:Expr => a + b }
    "[" List<Expr@sum> "]" => 0,
    #[cfg(any())]
    "-" NUM,
    NUM,
}
"#;
const TOKENS: &str = r#"pattern DIGIT = r"[0-9]";
token NUM: i64 = r"(?&DIGIT)+";
List<X>: Vec<X> = { X ++ "," }
"#;

fn on_sums() -> Client {
    let mut client = Client::new(&[("tokens.opg", TOKENS), ("sums.opg", SUMS)]);
    client.open("sums.opg", SUMS);
    client
}

fn start(range: &Value) -> [u64; 2] {
    ["line", "character"].map(|key| range["start"][key].as_u64().unwrap())
}

/// `tokens.opg:1:6` for each location.
fn places(locations: &Value) -> Vec<String> {
    let place = |one: &Value| {
        let [line, character] = start(&one["range"]);
        format!("{}:{line}:{character}", one["uri"].as_str().unwrap().rsplit('/').next().unwrap())
    };
    locations.as_array().unwrap().iter().map(place).collect()
}

fn labels<'a>(items: &'a Value, key: &str) -> Vec<&'a str> {
    items.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}

#[test]
fn a_conflict_shows_its_example_and_goes_with_its_quick_fix() {
    let mut client = Client::new(&[]);
    client.open(
        "g.opg",
        "pub E = {\r\n    left { E \"😀\" E }\r\n    /* 😀 */ E \"*\" E,\r\n    \"1\",\r\n}\r\n",
    );
    let found = client.diagnostics("g.opg");
    assert_eq!((codes(&found), start(&found[0]["range"])), (vec!["conflict"], [2, 13]));
    assert!(found[0]["message"].as_str().unwrap().contains("`1 😀 1 * 1`"), "{found:?}");
    assert_eq!(found[0]["relatedInformation"].as_array().unwrap().len(), 2);

    let actions = client.ask("codeAction", "g.opg", [2, 14], Value::Null);
    let mut edits = actions[0]["edit"]["changes"][client.uri("g.opg")].as_array().unwrap().clone();
    edits.sort_by_key(|edit| start(&edit["range"]));
    for edit in edits.iter().rev() {
        let text = edit["newText"].as_str().unwrap();
        assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
        client.change("g.opg", &edit["range"], text);
    }
    assert_eq!(client.diagnostics("g.opg"), [] as [Value; 0]);
    assert_eq!(client.end(), 0);
}

#[test]
fn names_are_followed_across_files() {
    let mut client = on_sums();
    let mut ask = |method, name, at| places(&client.ask(method, name, at, Value::Null));
    assert_eq!(ask("definition", "sums.opg", [7, 5]), ["tokens.opg:1:6"]);
    assert_eq!(ask("definition", "sums.opg", [4, 19]), ["sums.opg:3:9"]);
    assert_eq!(ask("definition", "sums.opg", [0, 12]), ["tokens.opg:0:0"]);
    assert_eq!(ask("definition", "tokens.opg", [1, 24]), ["tokens.opg:0:8"]);
    assert_eq!(
        ask("references", "tokens.opg", [1, 6]),
        ["tokens.opg:1:6", "sums.opg:6:8", "sums.opg:7:4"]
    );
    assert_eq!(
        ask("references", "tokens.opg", [2, 5]),
        ["tokens.opg:2:5", "tokens.opg:2:13", "tokens.opg:2:20"]
    );
}

#[test]
fn a_rename_reaches_every_file_and_refuses_a_name_that_is_taken() {
    let mut client = on_sums();
    let mut rename = |name| client.ask("rename", "sums.opg", [7, 5], json!({ "newName": name }));
    let changes = rename("INT")["changes"].clone();
    assert_eq!(rename("Expr")["message"], "`Expr` is taken");
    assert_eq!(rename("a b")["message"], "`a b` cannot be a name");
    let count = |name| changes[client.uri(name)].as_array().unwrap().len();
    assert_eq!([count("sums.opg"), count("tokens.opg")], [2, 1]);
}

#[test]
fn an_included_file_is_checked_as_a_part_and_as_the_editor_has_it() {
    let mut client = Client::new(&[("tokens.opg", TOKENS), ("sums.opg", SUMS)]);
    client.open("tokens.opg", TOKENS);
    assert_eq!(client.diagnostics("tokens.opg"), [] as [Value; 0]);
    client.change("tokens.opg", &Value::Null, &TOKENS.replace("NUM", "INT"));
    assert_eq!(start(&client.diagnostics("sums.opg")[0]["range"]), [7, 4]);
    client.change("tokens.opg", &Value::Null, TOKENS);
    assert_eq!(client.diagnostics("sums.opg"), [] as [Value; 0]);
}

#[test]
fn a_hover_tells_of_a_rule_and_of_an_operator() {
    let mut client = on_sums();
    let mut hover =
        |at| client.ask("hover", "sums.opg", at, Value::Null)["contents"]["value"].clone();
    assert_eq!(
        hover([3, 18]),
        "```opg\npub Expr: i64\n```\n\nAdds up.\n\nLTCD: `NUM \"+\" \"[\"`\n\nRTCD: `NUM \"+\" \"]\"`\n\nExample: `1 + 1`"
    );
    assert_eq!(
        hover([3, 23]),
        "In `Expr`: level 1 of 1, from the loosest: `left sum`, groups to the left"
    );
}

#[test]
fn a_half_written_file_still_has_its_names_and_colours() {
    let mut client = on_sums();
    client.change(
        "sums.opg",
        &Value::Null,
        &(SUMS.replace("    NUM,\n}", "    \"( Expr\n    Expr@") + "Last = { Expr }\n"),
    );
    assert_eq!(codes(&client.diagnostics("sums.opg")), ["syntax"]);
    let mut ask = |method, at| client.ask(method, "sums.opg", at, Value::Null);
    assert_eq!(labels(&ask("documentSymbol", [0, 0]), "name"), ["Expr", "Last"]);
    assert_eq!(labels(&ask("completion", [8, 9]), "label"), ["error", "sum"]);
    assert!(
        labels(&ask("completion", [9, 9]), "label").starts_with(&["Expr", "Last", "List", "NUM"])
    );
    assert_eq!(ask("completion", [3, 37]), json!([]));
    assert_eq!(places(&ask("definition", [9, 10])), ["sums.opg:2:4"]);
    assert_eq!(ask("formatting", [0, 0]), json!([]));
    let data = ask("semanticTokens/full", [0, 0])["data"].clone();
    assert_eq!(data.as_array().unwrap()[..15], [0, 0, 7, 1, 0, 0, 8, 12, 6, 0, 1, 0, 12, 0, 0]);
}

#[test]
fn formatting_keeps_the_line_ends() {
    let mut client = Client::new(&[]);
    client.open("g.opg", "pub A={\"a\"}\r\npub B={\"😀\"}");
    let edit = &client.ask("formatting", "g.opg", [0, 0], Value::Null)[0];
    assert_eq!(edit["newText"], "pub A = { \"a\" }\r\npub B = { \"😀\" }\r\n");
    assert_eq!(edit["range"]["end"], json!({ "line": 1, "character": 12 }));
}

#[test]
fn a_malformed_message_does_not_end_the_server() {
    let mut client = on_sums();
    client.input.write_all(b"\xff junk\nContent-Length: 99999999999999999999\r\n\r\n").unwrap();
    for body in ["{", "[]", r#"{"id": 7}"#, r#"{"method": "textDocument/didChange", "params": 1}"#]
    {
        client.send(body);
    }
    assert_eq!(client.request("textDocument/hover", json!({ "textDocument": 1 }))["code"], -32602);
    assert_eq!(client.request("unknown", Value::Null)["code"], -32601);
    assert_eq!(client.ask("hover", "sums.opg", [900, 900], Value::Null), Value::Null);
    assert_eq!(client.notifications.iter().filter(|one| one["error"].is_object()).count(), 3);
    assert_eq!(client.end(), 0);
}

#[test]
fn every_request_is_answered_on_any_piece_of_a_grammar() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut client = on_sums();
    let grammars = example_grammars();
    for _ in opgen_tests::seeds(150) {
        let mut text = Vec::from_iter(rng.choice(&grammars).unwrap().1.chars().take(1_500));
        for _ in 0..rng.usize(..4) {
            let at = rng.usize(..=text.len());
            text.splice(
                at..text.len().min(at + rng.usize(..30)),
                rng.choice("{}()\"'#<😀/;,@".chars().collect::<Vec<_>>()),
            );
        }
        client.change("sums.opg", &Value::Null, &String::from_iter(text));
        for method in [
            "completion",
            "documentSymbol",
            "references",
            "semanticTokens/full",
            "formatting",
            "hover",
        ] {
            let answer =
                client.ask(method, "sums.opg", [rng.usize(..30), rng.usize(..40)], Value::Null);
            assert!(answer["code"].is_null(), "{method}: {answer}");
        }
    }
    assert_eq!(client.end(), 0);
}
