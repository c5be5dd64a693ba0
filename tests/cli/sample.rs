//! `opgen sample`

use opgen_tests::command::{errors, on_grammar, parse_each};
use opgen_tests::earley::recognize;
use opgen_tests::random::{Grammar, Kind, unspell};
use opgen_tests::{example_grammars, seeds};
use serde_json::Value;
use std::collections::BTreeSet;

fn samples(options: &str, grammar: &str) -> Vec<String> {
    let lines = on_grammar(&format!("sample {options}"), grammar, "").json_lines();
    lines.iter().map(|line| line.as_str().unwrap().into()).collect()
}

/// Adds each node of a tree, as its rule and the names of its children.
fn add_nodes(node: &Value, all: &mut BTreeSet<(String, Vec<String>)>) {
    let name = |node: &Value| node["rule"].as_str().or(node["token"].as_str()).unwrap().to_string();
    if let Some(children) = node["children"].as_array() {
        all.insert((name(node), children.iter().map(name).collect()));
        children.iter().for_each(|child| add_nodes(child, all));
    }
}

#[test]
fn samples_are_sentences_and_cover_every_alternative() {
    for seed in seeds(25) {
        let grammar = Grammar::new(seed, Kind::Lalr);
        let samples = samples("--count 60", &grammar.text());
        assert!(samples.iter().all(|text| recognize(&grammar.plain, &unspell(text)).is_ok()));
        let mut nodes = BTreeSet::new();
        parse_each(&grammar.text(), &samples)
            .unwrap()
            .iter()
            .for_each(|tree| add_nodes(tree, &mut nodes));
        assert_eq!(nodes.len(), grammar.written.iter().flatten().count(), "{}", grammar.text());
    }
}

#[test]
fn each_parses_under_levels_greed_and_soft_tokens() {
    let random = seeds(100).map(|seed| Grammar::new(seed, Kind::Levels).text());
    let sound = random.filter(|grammar| errors(grammar).is_empty());
    let examples = example_grammars().into_iter().filter(|example| !is_starlark(example));
    for grammar in examples.map(|example| example.1).chain(sound) {
        let samples = samples("--count 40", &grammar);
        assert_eq!(samples.len(), 40, "{grammar}");
        assert!(samples.iter().all(|text| text.len() < 1_000));
        assert!(parse_each(&grammar, &samples).unwrap().iter().all(|tree| tree["error"].is_null()));
    }
}

/// Its samples have several lines, and `parse_each` takes one input a line.
fn is_starlark((path, _): &(String, String)) -> bool {
    path.ends_with("starlark.opg")
}

#[test]
fn samples_of_starlark_are_indented_and_make_one_module() {
    let (_, grammar) = example_grammars().into_iter().find(is_starlark).unwrap();
    let samples = samples("--count 200", &grammar);
    assert_eq!(samples.len(), 200);
    assert!(samples.iter().any(|text| text.contains(":\n        ")), "no block within a block");
    let output = on_grammar("parse", &grammar, samples.concat());
    assert_eq!(output.status, 0, "{}", output.err);
}

#[test]
fn the_seed_and_the_rule_choose() {
    let grammar = r#"token N = r"[a-f]+"; pub Words = { N+ } pub Pair = { N "=" N }"#;
    assert_eq!(samples("--seed 1", grammar), samples("--seed 1", grammar));
    assert_ne!(samples("--seed 1", grammar), samples("--seed 2", grammar));
    let pairs = BTreeSet::from_iter(samples("--rule Pair --count 50", grammar));
    assert!(pairs.len() > 40 && pairs.iter().all(|pair| pair.contains(" = ")), "{pairs:?}");
}

#[test]
fn a_rule_with_no_sample_is_an_error() {
    let output = on_grammar("sample", r#"token RAW = r"<" scan raw; pub P = { RAW }"#, "");
    assert!(
        output.status == 1 && output.err.contains("found no input that `P` accepts"),
        "{output:?}"
    );
}
