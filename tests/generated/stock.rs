//! The grammars of `grammars/`, with actions that log each alternative.

use crate::{assert_same_error, postorder};
use opgen_runtime::ParseError;
use opgen_tests::command::opgen;
use opgen_tests::{cases, grammar_path};

pub type Log = Vec<(&'static str, std::ops::Range<usize>)>;
type Parser = fn(&str, &mut Log) -> Result<(), ParseError>;

include!(concat!(env!("OUT_DIR"), "/stock.rs"));

/// The tests of the command hold `opgen parse` to the groupings of the same cases.
#[test]
fn every_case_gives_the_tree_or_error_of_opgen_parse() {
    for [grammar, input, wanted] in cases() {
        let result = opgen(&["parse", &grammar_path(grammar), "--format", "json"], input).json();
        let parsers = PARSERS.iter().filter(|parser| parser.0 == grammar);
        let count = if ["no_functions.opg", "ml.opg"].contains(&grammar) { 1 } else { 2 };
        assert_eq!(parsers.clone().count(), count, "{grammar}, by table and by functions");
        for (_, parse) in parsers {
            let mut log = Log::new();
            let mut theirs = Vec::new();
            if let Err(error) = parse(input, &mut log) {
                assert_eq!(format!("error at {}", error.span().start), wanted);
                assert_eq!(result["error"]["message"], error.to_string());
                assert_same_error(&error, &result, input);
                continue;
            }
            postorder(&result, &mut theirs);
            theirs.retain(|(name, _)| log.iter().any(|entry| entry.0 == *name));
            assert_eq!(log, theirs, "{input}");
            assert_eq!(log.last().unwrap().0, result["rule"]);
        }
    }
}
