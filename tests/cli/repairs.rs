//! `opgen parse --all-errors`

use fastrand::Rng;
use opgen_tests::command::{mend_each, on_grammar, parse_each};
use opgen_tests::random::{self, Kind, spell};
use opgen_tests::rich::{Grammar, Input, Style};
use opgen_tests::seeds;
use opgen_tests::trees::repaired_by;
use serde_json::{Value, json};

const LINES: &str = r#"token NUM = r"[0-9]+"; pub Lines = { (Sum ";")* }
    Sum = { left { Sum "+" Sum } "(" Sum ")", NUM }"#;

#[test]
fn it_prints_the_repaired_tree_and_every_error() {
    let output = on_grammar("parse --all-errors --format parens", LINES, "(1 + 2;\n3 + + 4;\n5");
    assert_eq!((output.status, output.out.as_str()), (1, "((1 + 2) ; (3 + 4) ; 5 ;)\n"));
    let helps = Vec::from_iter(output.err.lines().filter_map(|line| line.split("help: ").nth(1)));
    assert_eq!(helps, ["insert `)`", "remove `+`", "insert `;`"]);

    let output = on_grammar("parse --all-errors --format json", LINES, "1;");
    assert_eq!((output.status, &output.json()["errors"]), (0, &json!([])));
    assert_eq!(on_grammar("parse --all-errors --method simple", LINES, "1;").status, 2);
}

#[test]
fn json_has_each_repair_in_the_offsets_of_the_file() {
    let result = on_grammar("parse --all-errors --format json", LINES, "1;\r\n2;\r\n3").json();
    let edits = json!([{"span": [9, 9], "text": ";"}]);
    let repair =
        json!({"message": "insert `;`", "span": [9, 9], "inserted": ["\";\""], "edits": edits});
    assert_eq!(result["errors"][0]["repair"], repair);
    let last = json!({"token": "\";\"", "text": "", "span": [9, 9], "inserted": true});
    assert_eq!(result["tree"]["children"][5], last);
}

/// The names in a tree.
fn shape(node: &Value) -> String {
    let children = node["children"].as_array().into_iter().flatten().map(shape);
    format!("{}({})", node.get("rule").unwrap_or(&node["token"]), String::from_iter(children))
}

/// Holds `--all-errors` against plain `opgen parse`, and tells of each faulty input whether it is repaired.
fn check(grammar: &str, inputs: Vec<String>) -> Vec<bool> {
    let Some(results) = mend_each(grammar, &inputs) else { return Vec::new() };
    let repaired = inputs.iter().zip(&results).map(|(text, result)| repaired_by(text, result));
    let repaired = Vec::from_iter(repaired);
    let again = repaired.iter().map(|text| text.clone().unwrap_or_default());
    let plain = parse_each(grammar, &Vec::from_iter(inputs.iter().cloned().chain(again))).unwrap();
    let mut outcomes = Vec::new();
    for (index, (text, result)) in inputs.iter().zip(&results).enumerate() {
        let case = format!("{grammar}\n{text:?} became {:?}", repaired[index]);
        let mut first = result["errors"][0].clone();
        first.as_object_mut().map(|error| error.remove("repair"));
        assert_eq!(first, plain[index]["error"], "{case}");
        if first.is_null() {
            assert_eq!(result["tree"], plain[index], "{case}");
        } else if repaired[index].is_some() {
            let again = &plain[inputs.len() + index];
            assert_eq!(again["error"], Value::Null, "{case}");
            assert_eq!(shape(&result["tree"]), shape(again), "{case}");
        }
        outcomes.extend((!first.is_null()).then_some(repaired[index].is_some()));
    }
    outcomes
}

#[test]
fn repairs_make_sentences_of_rich_grammars() {
    let outcomes = seeds(8).flat_map(|seed| {
        let style = if seed % 2 == 0 { Style::Exact } else { Style::Loose };
        let (grammar, rng) = (Grammar::new(seed, style), &mut Rng::with_seed(seed));
        let inputs = (0..12).map(|index| {
            let mut sentence = grammar.sentence(rng);
            for _ in 0..1 + index % 4 {
                sentence.text = grammar.damaged(&sentence, rng);
            }
            sentence.text
        });
        let outcomes = check(&grammar.text(Input::Text), inputs.collect());
        assert!(style == Style::Loose || !outcomes.contains(&false), "seed {seed} has no dead end");
        outcomes
    });
    assert!(outcomes.filter(|&is_repaired| is_repaired).count() > 40);
}

#[test]
fn repairs_make_sentences_of_small_grammars_with_no_spaces() {
    let outcomes = seeds(18).flat_map(|seed| {
        let kind = [Kind::Lalr, Kind::Levels, Kind::Free][seed as usize % 3];
        let grammar = random::Grammar::new(seed, kind);
        let mut inputs = grammar.inputs(seed, 8);
        // serde_json reads no deep tree.
        inputs.iter_mut().for_each(|tokens| tokens.truncate(12));
        let inputs = inputs
            .chunks(2)
            .flat_map(|two| [spell(&two[0]).replace(' ', ""), spell(&two.concat())]);
        check(&grammar.text(), inputs.collect())
    });
    // Levels can leave dead ends, and the search for a way out of a stack is bounded.
    let (repaired, given_up): (Vec<bool>, Vec<bool>) =
        outcomes.partition(|&is_repaired| is_repaired);
    assert!(repaired.len() > 20 + 10 * given_up.len(), "{} and {}", repaired.len(), given_up.len());
}
