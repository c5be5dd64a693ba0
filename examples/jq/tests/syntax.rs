//! The parser and the printer.

use jq::tree::Term;
use opgen::__private::{Streams, run};
use serde_json::Value;

/// Standard output of the command, on the grammar of this example.
fn opgen(command: &str, input: &str) -> String {
    let grammar = concat!(env!("CARGO_MANIFEST_DIR"), "/src/jq.opg");
    let mut out = Vec::new();
    let streams = Streams {
        input: &mut input.as_bytes(),
        out: &mut out,
        err: &mut Vec::new(),
        colour: false,
    };
    run(["opgen"].into_iter().chain(command.split(' ')).chain([grammar]), streams);
    String::from_utf8(out).unwrap()
}

fn assert_prints_back(source: &str) {
    let syntax = jq::parse(source).unwrap_or_else(|error| panic!("{}", error.snippet(source)));
    let printed = syntax.to_string();
    assert!(jq::parse(&printed).is_ok_and(|again| again == syntax), "{source}\n{printed}");
}

/// The text of each term that has parts, inner ones first.
fn parts(source: &str) -> Vec<&str> {
    let syntax = jq::parse(source).unwrap();
    let spans = syntax.tree.terms().iter().map(|term| term.span.clone());
    spans.filter(|span| span.len() > 1).map(|span| &source[span]).collect()
}

#[test]
fn groups_as_jq_does() {
    assert_eq!(parts("a,b|c//d=e"), ["a,b", "d=e", "c//d=e", "a,b|c//d=e"]);
    assert_eq!(parts("try -a.b+c"), ["a.b", "-a.b", "try -a.b", "try -a.b+c"]);
    assert_eq!(parts("a,b as $x|c|d"), ["c|d", "b as $x|c|d", "a,b as $x|c|d"]);
    assert_eq!(parts("{a:b|c,d}"), ["b|c", "{a:b|c,d}"]);
}

#[test]
fn an_operator_has_its_span() {
    let syntax = jq::parse(".a  //= 1").unwrap();
    let Term::Binary(_, operator, _) = &syntax.tree.terms()[2].value else { panic!("{syntax:?}") };
    assert_eq!(operator.span, 4..7);
}

#[test]
fn errors_are_short() {
    let message = |source| jq::parse(source).unwrap_err().to_string();
    assert_eq!(message("1 +"), "expected an expression, found end of input");
    assert_eq!(message("1 < 2 < 3"), "`<` does not chain");
    assert_eq!(message("[1, 2"), "expected `]`, `,` or an operator, found end of input");
}

#[test]
fn interpolation_nests_to_any_depth() {
    assert_prints_back(
        &(r#""\ud83d\ude00\((1) + "#.repeat(50_000) + "1" + &r#")\n""#.repeat(50_000)),
    );
}

#[test]
fn random_programs_print_back() {
    let samples = opgen("sample --count 500", "");
    assert_eq!(samples.lines().count(), 500);
    for line in samples.lines() {
        assert_prints_back(&serde_json::from_str::<String>(line).unwrap());
    }
}

#[test]
#[ignore = "needs the test programs of jq, in the file that JQ_PROGRAMS names"]
fn each_test_program_of_jq_gets_the_right_verdict() {
    let programs = std::fs::read_to_string(std::env::var("JQ_PROGRAMS").unwrap()).unwrap();
    assert_eq!(programs.lines().count(), 765);
    for line in programs.lines() {
        let program: Value = serde_json::from_str(line).unwrap();
        let source = program["text"].as_str().unwrap();
        assert_eq!(program["ok"], jq::parse(source).is_ok(), "{source}");
        let by_command: Value =
            serde_json::from_str(&opgen("parse --format json", source)).unwrap();
        assert_eq!(program["ok"], by_command["error"].is_null(), "{source}");
        if program["ok"] == true {
            assert_prints_back(source);
        }
    }
}
