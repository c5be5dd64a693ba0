//! `opgen parse` and `opgen check` on random grammars, against Earley's recognizer.

use opgen_tests::command::{errors, parse_each};
use opgen_tests::earley::recognize;
use opgen_tests::random::{Grammar, TERMINALS, spell};
use opgen_tests::seeds;
use serde_json::Value;
use std::collections::BTreeSet;

fn each_result(levels: bool, mut check: impl FnMut(&Grammar, &[usize], &Value)) -> usize {
    let accepted = seeds(1_000).filter_map(|seed| {
        let grammar = Grammar::new(seed, levels);
        let inputs = grammar.inputs(seed, 24);
        let results =
            parse_each(&grammar.text(), &Vec::from_iter(inputs.iter().map(|i| spell(i))))?;
        assert_eq!(results.len(), inputs.len());
        inputs.iter().zip(&results).for_each(|(tokens, result)| check(&grammar, tokens, result));
        Some(())
    });
    accepted.count()
}

#[test]
fn acceptance_error_position_and_expected_set_agree() {
    let accepted = each_result(false, |grammar, tokens, result| {
        let (text, error) = (spell(tokens), &result["error"]);
        let wanted = recognize(&grammar.plain, tokens).map_err(|(at, expected)| {
            let name = |terminal: Option<usize>| terminal.map_or("$", |t| TERMINALS[t].0);
            (text.len() - spell(&tokens[at..]).len(), expected.into_iter().map(name).collect())
        });
        let found = error["expected"].as_array().map_or(Ok(()), |names| {
            let names: BTreeSet<&str> = names.iter().filter_map(Value::as_str).collect();
            Err((error["span"][0].as_u64().unwrap() as usize, names))
        });
        assert_eq!(found, wanted, "`{text}`\n{}", grammar.text());
    });
    assert!(accepted > 200, "only {accepted} grammars were accepted");
}

#[test]
fn levels_never_let_in_what_the_rules_do_not_derive() {
    let accepted = each_result(true, |grammar, tokens, result| {
        if result["error"].is_null() {
            assert_eq!(recognize(&grammar.plain, tokens), Ok(()), "{}", grammar.text());
        }
    });
    assert!(accepted > 100, "only {accepted} grammars were accepted");
}

#[test]
fn the_example_of_a_conflict_is_a_sentence() {
    let mut examples = 0;
    // The last has two chains of unit rules, and too many readings to search.
    for seed in seeds(500).chain([3959]) {
        let grammar = Grammar::new(seed, seed % 2 == 0);
        for error in errors(grammar.text()).iter().filter(|error| error["code"] == "conflict") {
            let message = error["message"].as_str().unwrap();
            let Some(example) = error["example"].as_str() else {
                assert!(!message.starts_with("conflict between"), "{}", grammar.text());
                continue;
            };
            let terminal = |word: &str| match word.chars().next() {
                Some('0'..='9') => 0,
                Some('A'..='Z') => 1,
                _ => TERMINALS.iter().position(|terminal| terminal.1 == word).unwrap(),
            };
            let tokens: Vec<usize> = example.split_whitespace().map(terminal).collect();
            assert_eq!(recognize(&grammar.plain, &tokens), Ok(()), "{}", grammar.text());
            assert_ne!(error["groupings"][0], error["groupings"][1], "{}", grammar.text());
            examples += 1;
        }
    }
    assert!(examples > 100, "only {examples} examples");
}
