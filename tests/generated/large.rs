//! A grammar so large that its table is packed.

use crate::assert_same_error;
use opgen_tests::command::{on_grammar, parse_each};

include!(concat!(env!("OUT_DIR"), "/large.rs"));

#[test]
fn a_packed_table_gives_the_verdicts_and_errors_of_opgen_parse() {
    let grammar = include_str!("../../benches/src/large.opg");
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut spoiled = Vec::new();
    for sample in on_grammar("sample --count 300", grammar, "").json_lines() {
        let text = sample.as_str().unwrap();
        assert!(parse_unit(text).is_ok(), "{text}");
        let mut words = Vec::from_iter(text.split(' '));
        words.remove(rng.usize(..words.len()));
        spoiled.push(words.join(" "));
    }
    let mut refused = 0;
    for (text, result) in spoiled.iter().zip(parse_each(grammar, &spoiled).unwrap()) {
        let error = parse_unit(text).err();
        assert_eq!(error.is_none(), result["error"].is_null(), "{text}");
        error.iter().for_each(|error| assert_same_error(error, &result, text));
        refused += usize::from(error.is_some());
    }
    assert!(refused > 150, "{refused}");
}
