//! `opgen parse` and `opgen check` on random grammars, against Earley's recognizer.

use opgen_tests::command::{errors, parse_each};
use opgen_tests::earley::recognize;
use opgen_tests::random::{Grammar, Kind, TERMINALS, spell, unspell};
use opgen_tests::seeds;
use serde_json::Value;
use std::collections::BTreeSet;

/// Calls `check` on some inputs of each grammar that opgen accepts, and counts those grammars.
fn each_result(kind: Kind, count: u64, mut check: impl FnMut(&Grammar, &[usize], &Value)) -> usize {
    let accepted = seeds(count).filter_map(|seed| {
        let grammar = Grammar::new(seed, kind);
        let inputs = grammar.inputs(seed, 24);
        let texts = Vec::from_iter(inputs.iter().map(|tokens| spell(tokens)));
        let results = parse_each(&grammar.text(), &texts);
        assert!(results.is_some() || kind != Kind::Lalr, "it is LALR(1):\n{}", grammar.text());
        let results = results?;
        assert_eq!(results.len(), inputs.len());
        inputs.iter().zip(&results).for_each(|(tokens, result)| check(&grammar, tokens, result));
        Some(())
    });
    accepted.count()
}

fn agrees_with_earley(grammar: &Grammar, tokens: &[usize], result: &Value) {
    let text = spell(tokens);
    let error = &result["error"];
    let wanted = recognize(&grammar.plain, tokens).map_err(|(at, expected)| {
        let name = |terminal: Option<usize>| terminal.map_or("$", |t| TERMINALS[t].0);
        (text.len() - spell(&tokens[at..]).len(), expected.into_iter().map(name).collect())
    });
    let found = error["expected"].as_array().map_or(Ok(()), |names| {
        let names: BTreeSet<&str> = names.iter().filter_map(Value::as_str).collect();
        Err((error["span"][0].as_u64().unwrap() as usize, names))
    });
    assert_eq!(found, wanted, "`{text}`\n{}", grammar.text());
}

#[test]
fn acceptance_error_position_and_expected_set_agree() {
    let accepted = each_result(Kind::Free, 1_000, agrees_with_earley);
    assert!(accepted > 200, "only {accepted} grammars were accepted");
}

#[test]
fn every_lalr_grammar_is_accepted_as_it_is_written() {
    let mut large = 0;
    each_result(Kind::Lalr, 150, |grammar, tokens, result| {
        large += usize::from(grammar.plain.len() > 7);
        agrees_with_earley(grammar, tokens, result);
    });
    assert!(large > 1_000, "only {large} inputs were for large grammars");
}

#[test]
fn levels_never_let_in_what_the_rules_do_not_derive() {
    let accepted = each_result(Kind::Levels, 1_200, |grammar, tokens, result| {
        if result["error"].is_null() {
            assert_eq!(recognize(&grammar.plain, tokens), Ok(()), "{}", grammar.text());
        }
    });
    assert!(accepted > 100, "only {accepted} grammars were accepted");
}

#[test]
fn the_example_of_a_conflict_is_a_sentence() {
    let mut examples = 0;
    for seed in seeds(500) {
        let grammar = Grammar::new(seed, if seed % 2 == 0 { Kind::Levels } else { Kind::Free });
        for error in errors(grammar.text()).iter().filter(|error| error["code"] == "conflict") {
            let message = error["message"].as_str().unwrap();
            assert!(!message.contains(['⋖', '⋗', '≐']), "{message}");
            let Some(example) = error["example"].as_str() else {
                assert!(!message.starts_with("after "), "{}", grammar.text());
                continue;
            };
            let tokens = unspell(example);
            assert_eq!(recognize(&grammar.plain, &tokens), Ok(()), "{}", grammar.text());
            assert_ne!(error["groupings"][0], error["groupings"][1], "{}", grammar.text());
            examples += 1;
        }
    }
    assert!(examples > 100, "only {examples} examples");
}

#[test]
fn a_conflict_with_too_many_readings_to_search_still_has_its_example() {
    let grammar = r#"
token NUM = r"[0-9]+";
token WORD = r"[A-Z]+";
pub R0 = {
R1,
"b",
((R3 R3))? R1,
}
R1 = {
"d",
"é" "++",
"," R1 ("++" | ")") R0,
"a",
}
R2 = {
")",
(),
}
R3 = {
R0,
"+" WORD R2,
(),
("++" | ")"),
}
pub Literals = { "a" "b" "c" "d" "(" ")" "+" "++" "," "é" }
"#;
    let mut conflicts = errors(grammar);
    conflicts.retain(|error| error["code"] == "conflict");
    assert!(!conflicts.is_empty());
    for error in conflicts {
        match error["example"].as_str() {
            Some(_) => assert_ne!(error["groupings"][0], error["groupings"][1]),
            None => assert!(!error["message"].as_str().unwrap().starts_with("after ")),
        }
    }
}
