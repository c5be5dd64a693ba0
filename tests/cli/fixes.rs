//! The fixes that `opgen check` suggests, applied.

use opgen_tests::command::{errors, on_grammar};
use opgen_tests::random::Grammar;
use opgen_tests::seeds;
use serde_json::Value;

fn apply(grammar: &str, fix: &[Value]) -> String {
    let offset = |edit: &Value, line: &str, column: &str| {
        let [line, column] = [line, column].map(|key| edit[key].as_u64().unwrap() as usize - 1);
        let start: usize = grammar.split_inclusive('\n').take(line).map(str::len).sum();
        start + grammar[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let mut edits: Vec<_> = fix
        .iter()
        .map(|edit| (offset(edit, "line", "column")..offset(edit, "end_line", "end_column"), edit))
        .collect();
    edits.sort_by_key(|edit| edit.0.start);
    edits.into_iter().rev().fold(grammar.into(), |mut text, (range, edit)| {
        text.replace_range(range, edit["text"].as_str().unwrap());
        text
    })
}

#[test]
fn each_conflict_has_a_fix_that_mends_the_grammar_and_keeps_its_example() {
    let mut mended = 0;
    for (name, grammar) in crate::faulty() {
        let Some(error) = errors(&grammar).into_iter().find(|e| e["code"] == "conflict") else {
            continue;
        };
        let fixed = apply(&grammar, error["fix"].as_array().expect(&name));
        let output = on_grammar("parse", &fixed, error["example"].as_str().unwrap());
        // A greedy repetition gives up the sentences that need an item to end early.
        assert_eq!(output.status, u8::from(name == "repetition"), "{fixed}\n{output:?}");
        assert_eq!(errors(&fixed), [] as [Value; 0]);
        mended += 1;
    }
    assert!(mended >= 12, "{mended}");
}

#[test]
fn the_fix_for_the_only_conflict_of_a_random_grammar_leaves_no_error() {
    let mut mended = 0;
    for seed in seeds(600) {
        let grammar = Grammar::new(seed, seed % 2 == 0).text();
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
