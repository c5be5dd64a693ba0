//! The fixes that `opgen check` suggests, applied.

use opgen_tests::command::{apply, errors, mend, on_grammar, parse_each};
use opgen_tests::earley::recognize;
use opgen_tests::random::{Grammar, Kind, spell, unspell};
use opgen_tests::seeds;
use serde_json::Value;

#[test]
fn each_conflict_has_a_fix_that_mends_the_grammar_and_keeps_its_example() {
    let mut mended = 0;
    for (name, grammar) in crate::faulty() {
        let Some(error) = errors(&grammar).into_iter().find(|e| e["code"] == "conflict") else {
            continue;
        };
        if name == "repetition" {
            assert_eq!((&error["fix"], &error["loses"]), (&Value::Null, &"x = x ( x ) ( )".into()));
            continue;
        }
        let fixed = apply(&grammar, error["fix"].as_array().expect(&name));
        let output = on_grammar("parse", &fixed, error["example"].as_str().unwrap());
        assert_eq!(output.status, 0, "{fixed}\n{output:?}");
        assert_eq!(errors(&fixed), [] as [Value; 0]);
        mended += 1;
    }
    assert!(mended >= 12, "{mended}");
}

#[test]
fn the_fix_for_the_only_conflict_of_a_random_grammar_leaves_no_error() {
    let mut mended = 0;
    for seed in seeds(900) {
        let grammar = Grammar::new(seed, [Kind::Levels, Kind::Free][seed as usize % 2]).text();
        if let [error] = &errors(&grammar)[..]
            && let Some(fix) = error["fix"].as_array()
        {
            let fixed = apply(&grammar, fix);
            assert_eq!(errors(&fixed), [] as [Value; 0], "{grammar}\n{fixed}");
            mended += 1;
        }
    }
    assert!(mended > 20, "{mended}");
}

fn random_grammars() -> impl Iterator<Item = Grammar> {
    seeds(400).map(|seed| Grammar::new(seed, [Kind::Free, Kind::Operators][seed as usize % 2]))
}

#[test]
fn fixes_keep_every_sentence_and_a_lost_input_was_one() {
    let mut mended = 0;
    let mut losses = 0;
    for grammar in random_grammars() {
        let text = grammar.text();
        let found = errors(&text);
        for error in &found {
            let Some(lost) = error["loses"].as_str() else { continue };
            assert!(error["fix"].is_null(), "{text}");
            assert_eq!(recognize(&grammar.plain, &unspell(lost)), Ok(()), "{text}");
            losses += 1;
        }
        let Some(fixed) = mend(&text).filter(|_| !found.is_empty()) else { continue };
        let mut inputs =
            Vec::from_iter(grammar.sentences(1, 80).iter().map(|tokens| spell(tokens)));
        inputs.extend(found.iter().filter_map(|error| error["example"].as_str()).map(String::from));
        for (input, result) in inputs.iter().zip(parse_each(&fixed, &inputs).unwrap()) {
            assert!(result["error"].is_null(), "`{input}` is lost from\n{text}\nin\n{fixed}");
        }
        mended += 1;
    }
    assert!(mended > 10 && losses > 5, "{mended} were mended, and {losses} lose input");
}

#[test]
fn operators_that_begin_alike_are_not_told_to_take_the_levels_that_they_have() {
    for (looser, tighter) in [(r#"">""#, r#"">" ">""#), (r#""not" "in""#, r#""not" "like""#)] {
        let grammar =
            format!(r#"pub E = {{ left {{ E {looser} E }} left {{ E {tighter} E }} "x" }}"#);
        let report = on_grammar("check", &grammar, "").err;
        assert!(report.contains("begin with"), "{report}");
        assert!(!report.contains("ambiguous") && !report.contains("write a level"), "{report}");
    }
}

#[test]
fn a_prefix_operator_in_an_inner_rule_is_one_short_report() {
    let grammar = r#"
        token N = r"[a-z]+";
        pub Expr = {
            right { Expr "|" Expr } left { Expr "," Expr } left { Expr ("+" | "-") Expr }
            Postfix
        }
        Postfix = { Term }
        Term = { N, "try" Expr, Term "[" Expr "]", Term "." N, "(" Expr ")" }
    "#;
    let report = on_grammar("check", grammar, "").err;
    assert_eq!(report.matches("error[").count(), 1, "{report}");
    assert!(report.contains("g.opg:8:21"), "{report}");
    assert!(report.lines().all(|line| line.chars().count() <= 100), "{report}");
    assert!(mend(grammar).is_some(), "{report}");
}
