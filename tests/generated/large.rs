//! Grammars so large that the rows of their tables are merged, or packed.

use crate::assert_same_error;
use opgen_runtime::ParseError;
use opgen_tests::command::{on_grammar, parse_each};

include!(concat!(env!("OUT_DIR"), "/large.rs"));

mod ladder {
    include!(concat!(env!("OUT_DIR"), "/ladder.rs"));
}

#[test]
fn merged_rows_give_the_verdicts_and_errors_of_opgen_parse() {
    let grammar = include_str!("../../benches/src/large.opg");
    assert_as_opgen_parse(grammar, "__VALID", &|text| parse_unit(text).err());
}

#[test]
fn packed_rows_give_the_verdicts_and_errors_of_opgen_parse() {
    let grammar = include_str!(concat!(env!("OUT_DIR"), "/ladder.opg"));
    assert_as_opgen_parse(grammar, "__CHUNKS", &|text| ladder::parse_e(text).err());
}

#[test]
fn packed_rows_group_each_pair_of_operators_by_their_levels() {
    for (first, second) in (0..130).flat_map(|first| (0..130).map(move |second| (first, second))) {
        let text = format!("(x o0_ x) o{first}_ x o{second}_ x");
        assert_eq!(ladder::parse_e(&text).unwrap(), 2 + usize::from(first >= second), "{text}");
    }
}

/// `array` is one that only the wanted form of the table has.
fn assert_as_opgen_parse(grammar: &str, array: &str, error: &dyn Fn(&str) -> Option<ParseError>) {
    assert!(on_grammar("generate", grammar, "").out.contains(array));
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut spoiled = Vec::new();
    for sample in on_grammar("sample --count 300", grammar, "").json_lines() {
        let text = sample.as_str().unwrap();
        assert!(error(text).is_none(), "{text}");
        let mut words = Vec::from_iter(text.split(' '));
        words.remove(rng.usize(..words.len()));
        spoiled.push(words.join(" "));
    }
    let mut refused = 0;
    for (text, result) in spoiled.iter().zip(parse_each(grammar, &spoiled).unwrap()) {
        let error = error(text);
        assert_eq!(error.is_none(), result["error"].is_null(), "{text}");
        error.iter().for_each(|error| assert_same_error(error, &result, text));
        refused += usize::from(error.is_some());
    }
    assert!(refused > 150, "{refused}");
}
