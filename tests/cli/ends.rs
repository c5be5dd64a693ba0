//! `$` as a symbol, in the command.

use crate::codes;
use opgen_tests::command::{errors, on_grammar, opgen, parse_each};
use opgen_tests::earley::recognize;
use opgen_tests::random::{Grammar, Kind, TERMINALS, spell};
use opgen_tests::seeds;
use std::collections::BTreeSet;

const LINES: &str = r#"token N = r"[a-z]+";
token NL = r"\n";
pub File = { Line* }
Line = { N (NL | $), "{" Line* "}" }
"#;

#[test]
fn only_a_grammar_that_could_take_it_for_ever_is_an_error() {
    let endless = [
        r#"pub S = { "a" $* }"#,
        r#"pub S = { ("a"? (";" | $))* }"#,
        r#"pub S = { S $, "a" }"#,
        r#"pub S = { $ S "b", "a" }"#,
        r#"pub S = { "a" T } T = { U V, "b" } U = { T } V = { "c"? $ }"#,
        r#"pub S = { Many<$> } Many<X> = { "a" X+ }"#,
    ];
    for grammar in endless {
        assert_eq!(codes(&errors(grammar)), ["endless-end"], "{grammar}");
    }
    let finite = [
        LINES,
        r#"pub S = { "a" $ $ }"#,
        r#"pub S = { "(" S $, "a" }"#,
        r#"pub S = { S $ "b", "a" }"#,
        r#"pub S = { "a" ++ $ }"#,
        r#"pub S = { "a" } Unused = { $+ }"#,
    ];
    for grammar in finite {
        assert_eq!(codes(&errors(grammar)), [""; 0], "{grammar}");
    }
}

#[test]
fn yaccs_values_keep_their_hint() {
    for symbol in ["$1", "$$", "$name", "$<int>1"] {
        let found = errors(format!(r#"pub S = {{ "a" {symbol} }}"#));
        assert_eq!(codes(&found), ["binding"], "{symbol}");
    }
}

#[test]
fn the_tools_know_it() {
    let messy = "pub S={\"a\"(\";\"|$)$? ,end:$ $=>end}\n";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, messy).unwrap();
    assert_eq!(opgen(&["fmt", file.path().to_str().unwrap()], "").status, 0);
    let formatted = std::fs::read_to_string(&file).unwrap();
    assert!(formatted.contains("\"a\" (\";\" | $) $?,"), "{formatted:?}");
    assert!(formatted.contains("end:$ $ => end"), "{formatted:?}");
    assert!(on_grammar("diagram", LINES, "").out.contains("end of input"));
    let table = on_grammar("table --format json", LINES, "").json();
    let columns = table["functions"]["g"].as_object().unwrap();
    assert!(columns.contains_key("$") && columns.keys().any(|name| name.starts_with("($)")));
    let tree = on_grammar("parse", LINES, "a").out;
    assert_eq!(tree, "File\n  Line\n    N \"a\"\n    $\n");
    let simple = on_grammar("parse --method simple", LINES, "a");
    assert!(simple.status == 2 && simple.err.contains("has `$` in a rule"), "{simple:?}");
}

#[test]
fn samples_end_at_it() {
    let grammar = r#"pub S = { ("a" (";" | $))+ }"#;
    let samples = on_grammar("sample --count 30", grammar, "").out.replace('"', "");
    assert!(samples.lines().any(|line| line.ends_with('a')), "{samples}");
    assert!(samples.lines().any(|line| line.ends_with(';')), "{samples}");
    assert_eq!(on_grammar("parse --lines", grammar, samples).status, 0);
}

#[test]
fn a_conflict_shows_it_in_its_example() {
    let report = on_grammar("check", r#"pub S = { A $, B $ } A = { "a" } B = { "a" }"#, "");
    assert!(report.status == 1 && report.err.contains("a $"), "{report:?}");
}

/// The terminal of the random grammars that `$` takes the place of.
const MARK: usize = 5;
/// More marks than any finite run after the inputs here.
const MANY: usize = 24;

#[test]
fn random_grammars_agree_with_earley() {
    let (mut endless, mut marked) = (0, 0);
    for seed in seeds(120) {
        let grammar = Grammar::new(seed, Kind::Lalr);
        let rules = grammar.rules("", |_, symbols| symbols.join(" "));
        if !rules.contains(TERMINALS[MARK].0) {
            continue;
        }
        let text = grammar.text().replace(&rules, &rules.replace(TERMINALS[MARK].0, "$"));
        let with_marks = |tokens: &[usize], count| {
            recognize(&grammar.plain, &[tokens, &vec![MARK; count]].concat())
        };
        let has_no_end = |tokens: &[usize]| {
            !with_marks(tokens, MANY).is_err_and(|(at, _)| at < tokens.len() + MANY)
        };
        if codes(&errors(&text)) == ["endless-end"] {
            let inputs = grammar.inputs(seed, 300);
            let prefixes = inputs.iter().flat_map(|one| (0..=one.len()).map(|end| &one[..end]));
            let mut prefixes = Vec::from_iter(BTreeSet::from_iter(prefixes));
            prefixes.sort_by_key(|prefix| prefix.len());
            assert!(prefixes.into_iter().any(has_no_end), "{text}");
            endless += 1;
            continue;
        }
        let cut =
            |input: Vec<usize>| input.into_iter().take_while(|&own| own != MARK).take(8).collect();
        let inputs =
            BTreeSet::<Vec<usize>>::from_iter(grammar.inputs(seed, 30).into_iter().map(cut));
        let lines = Vec::from_iter(inputs.iter().map(|tokens| spell(tokens)));
        let results = parse_each(&text, &lines).unwrap_or_else(|| panic!("{text}"));
        for (tokens, result) in inputs.iter().zip(results) {
            assert!(!has_no_end(tokens), "{text}{tokens:?}");
            let marks = |tokens: &[usize]| {
                let outcomes = (0..MANY).map(|count| (count, with_marks(tokens, count)));
                let viable = outcomes.take_while(|(count, outcome)| {
                    !outcome.as_ref().is_err_and(|(at, _)| *at < tokens.len() + count)
                });
                viable.filter(|(_, outcome)| outcome.is_ok()).last().map(|(count, _)| count)
            };
            let taken = result.to_string().matches(r#""token":"$""#).count();
            let is_sentence = result["error"].is_null();
            assert_eq!(is_sentence.then_some(taken), marks(tokens), "{text}{tokens:?}");
            marked += usize::from(taken > 0);
            if let Some(expected) = result["error"]["expected"].as_array() {
                let at = recognize(&grammar.plain, tokens).unwrap_err().0;
                let named = expected.iter().filter(|name| *name == "$").count();
                assert_eq!(named, marks(&tokens[..at]).iter().count(), "{text}{tokens:?}");
            }
        }
    }
    assert!(endless >= 5 && marked >= 20, "{endless} {marked}");
}
