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
fn a_rename_reaches_the_other_grammars_that_share_the_name() {
    let other = "include \"tokens.opg\"; include \"more.opg\"; pub Expr = { NUM Pair }";
    let mut client = on_sums();
    // These are written after the server has looked, and are never opened.
    client.diagnostics("sums.opg");
    for (name, text) in [
        ("other.opg", other),
        ("more.opg", "Pair = { NUM NUM }"),
        ("third.opg", "include \"more.opg\"; token NUM = r\"1\"; pub Third = { Pair }"),
        ("apart.opg", "token NUM = r\"1\"; pub Apart = { NUM }"),
    ] {
        std::fs::write(client.folder.path().join(name), text).unwrap();
    }
    let mut rename = |at, name| client.ask("rename", "sums.opg", at, json!({ "newName": name }));
    let files = |answer: Value| {
        let uris = answer["changes"].as_object().unwrap().keys();
        Vec::from_iter(uris.map(|uri| uri.rsplit('/').next().unwrap())).join(" ")
    };
    assert_eq!(files(rename([7, 5], "INT")), "more.opg other.opg sums.opg third.opg tokens.opg");
    assert_eq!(rename([7, 5], "Third")["message"], "`Third` is taken");
    // Each has an `Expr` of its own.
    assert_eq!(files(rename([2, 5], "Pair")), "sums.opg");
}

#[test]
fn a_rename_refuses_a_name_that_would_change_the_meaning() {
    let grammar = r#"token NAME = r"[a-z]+";
Many<Item>: Box<dyn Iterator<Item = Item>> = { Item }
pub TopRule = { Many<NAME> Undefined "if" }
pub Other = { NAME }
soft "if" as NAME;"#;
    let mut client = Client::new(&[]);
    client.open("g.opg", grammar);
    let mut rename = |at, name| client.ask("rename", "g.opg", at, json!({ "newName": name }));
    let [token, rule, parameter, entry] = [[0, 7], [1, 1], [1, 6], [3, 5]];
    for (at, name, reason) in [
        (rule, "Spanned", "is taken"),
        (parameter, "Spanned", "is taken"),
        (token, "Undefined", "is taken"),
        (parameter, "Box", "is taken"),
        (entry, "top_rule", "is taken"),
        (token, "skip", "would be read as a keyword"),
        (rule, "error", "would be read as a keyword"),
        (parameter, "fn", "cannot be a name"),
        (token, "x²", "cannot be a name"),
    ] {
        assert_eq!(rename(at, name)["message"], format!("`{name}` {reason}"));
    }
    assert!(rename(token, "left")["changes"].is_object());
    let changes = rename(parameter, "X")["changes"].take();
    let edits = changes[client.uri("g.opg")].as_array().unwrap();
    assert_eq!(Vec::from_iter(edits.iter().map(|edit| start(&edit["range"])[1])), [5, 36, 47]);
}

#[test]
fn a_client_gets_only_what_it_has_declared() {
    let mut client = Client::with_capabilities(&[("tokens.opg", TOKENS)], &json!({}));
    assert_eq!(client.offered["renameProvider"], true);
    assert_eq!(client.offered["codeActionProvider"], false);
    client.open("sums.opg", SUMS);
    let mut ask = |method, at| client.ask(method, "sums.opg", at, Value::Null);
    let hover = ask("hover", [3, 18])["contents"].take();
    assert_eq!(hover["kind"], "plaintext");
    let text = hover["value"].as_str().unwrap();
    assert!(text.starts_with("pub Expr: i64\n") && !text.contains('`'), "{text}");
    let symbols = ask("documentSymbol", [0, 0]);
    assert_eq!(labels(&symbols, "name"), ["Expr", "sum"]);
    assert_eq!(symbols[1]["containerName"], "Expr");
    assert!(symbols[0]["location"].is_object() && symbols[0]["children"].is_null());
    for items in [symbols, ask("completion", [7, 4]), ask("completion", [4, 18])] {
        let kinds = items.as_array().unwrap().iter().map(|item| item["kind"].as_u64().unwrap());
        assert!(kinds.max().unwrap() <= 18, "{items}");
    }

    client.open("g.opg", "pub E = { left { E \"+\" E }\nE \"*\" E, \"1\" }");
    let conflict = &client.diagnostics("g.opg")[0];
    assert!(conflict["relatedInformation"].is_null());
    assert!(conflict["message"].as_str().unwrap().contains("\ng.opg:1: "), "{conflict}");
    assert_eq!(client.ask("codeAction", "g.opg", [1, 0], Value::Null), json!([]));
    assert!(client.notifications.iter().all(|one| one["params"]["version"].is_null()));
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
fn a_broken_construct_hides_no_name_after_it() {
    let mut client = Client::new(&[]);
    client.open("g.opg", "");
    let too_deep = format!("A = {{ {}{} }}\nB = {{ ¶ }}", "(".repeat(9000), ")".repeat(9000));
    // `¶` is a use of `Last`.
    for broken in [
        "token\nB: u8 = { ¶ }",
        "token T = r\"t\" =>\nB = { ¶ }",
        "pub A\nB = { ¶ }",
        "A: Vec< = { ¶ }",
        "A { ¶ }",
        "#[cfg(]\nA = { ¶ }",
        "#![cfg(any())] #[cfg(any())] A = { ¶ }",
        "A = { \"\" ? % \\ 0x ' ¶ }",
        "A = { (x: | @ 1 ¶) }",
        "A = { A => f(1 +), ¶ }",
        "A = { A => { 1 + } ¶ }",
        "A = { left { A =>\n  , right { ¶ } }",
        "A = { lfet { ¶ => 1 } }",
        "A = { \"open\n  ¶ ] }",
        "extern T { X = , Y: = T::Y }\nsoft ¶",
        &too_deep,
    ] {
        let before = &broken[..broken.find('¶').unwrap()];
        let at = [before.matches('\n').count(), before.rsplit('\n').next().unwrap().len()];
        client.change("g.opg", &Value::Null, &(broken.replace('¶', "Last") + "\nLast = { () }"));
        let found = client.ask("definition", "g.opg", at.map(|n| n as _), Value::Null);
        assert_eq!(places(&found), [format!("g.opg:{}:0", broken.lines().count())], "{broken}");
    }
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

const TREE: &str = r#"option tree;
token N = r"[a-z]+";
pub E = {
    left { #[node(Binary)] a:E "+" b:E }
    left { #[node(Binary)] a:E op:"*" b:E }
    #[node(Call)] "!" N,
    Call,
}
Call = { N "(" ")" }
"#;

fn on_tree() -> Client {
    let mut client = Client::new(&[("tree.opg", TREE)]);
    client.open("tree.opg", TREE);
    client
}

#[test]
fn options_attributes_and_nodes_are_completed() {
    let mut client = on_tree();
    let lints = ["allow", "cfg", "deny", "expect", "forbid"];
    // `¶` is the cursor.
    for (line, offered) in [
        ("option ¶", &["parallel", "precedence_functions", "tree"][..]),
        ("option tr¶;", &["parallel", "precedence_functions", "tree"]),
        ("#[¶", &[&lints[..], &["inline", "warn"]].concat()),
        ("A = { #[no¶] N }", &[&lints[..], &["node", "warn"]].concat()),
        ("A = { left { #[¶", &[&lints[..], &["node", "warn"]].concat()),
        ("A = { #[node(B¶)] N }", &["Binary", "Call"]),
        ("A = { #[node(¶", &["Binary", "Call"]),
        ("A = { #[cfg(¶)] N }", &[]),
        ("// option ¶", &[]),
    ] {
        client.change("tree.opg", &Value::Null, &(TREE.to_owned() + &line.replace('¶', "")));
        let at = [9, line.find('¶').unwrap() as _];
        let items = client.ask("completion", "tree.opg", at, Value::Null);
        assert_eq!(labels(&items, "label"), offered, "{line}");
    }
}

#[test]
fn a_node_has_a_hover_and_a_colour() {
    let mut client = on_tree();
    assert!(client.diagnostics("tree.opg").is_empty());
    let mut ask = |method, at| client.ask(method, "tree.opg", at, Value::Null);
    let mut hover = |at| ask("hover", at)["contents"]["value"].as_str().unwrap().to_owned();
    assert!(hover([0, 8]).starts_with("Adds parse_tree"));
    assert!(hover([3, 14]).starts_with("Names the node"));
    let binary = "```opg\n#[node(Binary)]\n```\n\nA node of `E`\n\nMethods: `a() b() op()`";
    assert_eq!(hover([4, 19]), binary);
    let data = ask("semanticTokens/full", [0, 0])["data"].clone();
    // `Binary` is a type, and has six letters.
    let is_binary = |token: &&[Value]| token[2] == 6 && token[3] == 9;
    assert_eq!(data.as_array().unwrap().chunks(5).filter(is_binary).count(), 2);
}

#[test]
fn a_node_is_renamed_with_all_that_share_its_name() {
    let mut client = on_tree();
    let uri = client.uri("tree.opg");
    let mut rename = |at, new| client.ask("rename", "tree.opg", at, json!({ "newName": new }));
    let starts = |answer: Value| {
        let edits = answer["changes"][&uri].as_array().unwrap().iter();
        Vec::from_iter(edits.map(|edit| start(&edit["range"])))
    };
    assert_eq!(starts(rename([3, 19], "Infix")), [[3, 18], [4, 18]]);
    for at in [[5, 12], [8, 0]] {
        assert_eq!(starts(rename(at, "Use")), [[5, 11], [6, 4], [8, 0]]);
    }
    for (at, new) in [([3, 19], "Call"), ([3, 19], "E"), ([2, 4], "Binary")] {
        assert_eq!(rename(at, new)["message"], format!("`{new}` is taken"));
    }
}
