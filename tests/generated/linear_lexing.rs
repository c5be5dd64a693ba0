//! The lexer's work is linear on texts that make it back up, counted in steps.

use opgen::__private::{Streams, run};
use opgen_runtime::{__steps_of, __steps_so_far};
use opgen_tests::lexers::{hostile_grammar, hostile_texts};
use std::io;

include!(concat!(env!("OUT_DIR"), "/hostile_lexers.rs"));

/// Scanning the rest of such a text from each of its tokens takes a thousand steps a byte, or more.
const LENGTH: usize = 6_000;
const STEPS_A_BYTE: usize = 250;

#[track_caller]
fn assert_linear(steps: usize, text: &str, grammar: &str) {
    let start = String::from_iter(text.chars().take(12));
    assert!(steps > 0 && steps < STEPS_A_BYTE * text.len(), "{steps} for {start}…\n{grammar}");
}

#[test]
fn in_random_compiled_lexers_with_and_without_recovery() {
    for (seed, parsers) in (0..).zip(HOSTILE) {
        for text in hostile_texts(LENGTH) {
            for parse in parsers {
                assert_linear(__steps_of(|| parse(&text)), &text, &hostile_grammar(seed));
            }
        }
    }
}

/// The steps of the thread that wrote last. The command has a thread of its own.
struct StepsOfWriter(usize);

impl io::Write for StepsOfWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.max(__steps_so_far());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn in_the_command() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.opg").display().to_string();
    for grammar in (0..7).map(hostile_grammar) {
        std::fs::write(&path, &grammar).unwrap();
        for text in hostile_texts(LENGTH) {
            let [mut out, mut err] = [0, 0].map(StepsOfWriter);
            let input = &mut text.as_bytes();
            let streams = Streams { input, out: &mut out, err: &mut err, colour: false };
            run(["opgen", "parse", "--format", "rpn", &path], streams);
            assert_linear(out.0.max(err.0), &text, &grammar);
        }
    }
}

#[test]
fn where_unless_refuses_every_match() {
    opgen_macros::opgen! {
        token NUM = r"[0-9]+" unless r"[0-9a-z]";
        token DIGIT = r"[0-9]";
        pub Items: usize = { items:(NUM | DIGIT | "x")* => items.len() }
    }
    let text = "1".repeat(LENGTH) + "x" + &"1".repeat(LENGTH);
    let steps = __steps_of(|| assert_eq!(parse_items(&text).unwrap(), LENGTH + 2));
    assert_linear(steps, &text, "");
}

#[test]
fn where_recovery_throws_away_what_unless_refuses() {
    opgen_macros::opgen! {
        token NUM = r"[0-9]+" unless r"\w";
        pub Items: Vec<&str> = { Item* }
        Item: &str = { n:NUM ";" => n, @error ";" => "?" }
    }
    let text = "1".repeat(LENGTH) + "x; 12;";
    let parse = || ItemsParser::new().parse_recovering(&text).value.unwrap();
    assert_linear(__steps_of(|| assert_eq!(parse(), ["?", "12"])), &text, "");
}

#[test]
fn where_scan_or_take_cuts_a_long_match_short() {
    opgen_macros::opgen! {
        token DIGIT: usize = r"[0-9]+" take => (1, 1);
        token PAIR: usize = r"(ab)+" unless r"a" scan pair => text.len();
        pub Items: usize = { lengths:Length* => lengths.iter().sum() }
        Length: usize = { DIGIT, PAIR, "é" => 2 }
    }
    for text in ["1".repeat(LENGTH), "ab".repeat(LENGTH / 2), "ab".repeat(LENGTH / 2) + "é"] {
        let steps = __steps_of(|| assert_eq!(parse_items(&text).unwrap(), text.len()));
        assert_linear(steps, &text, "");
    }
}

fn pair(_: &str) -> Option<usize> {
    Some(2)
}

/// After `@error`, recovery looks past the `a` and takes all that is left for a `REST`.
#[test]
fn where_recovery_looks_ahead_at_a_soft_token_that_cannot_stand() {
    opgen_macros::opgen! {
        token NAME = r"[a-z]";
        token REST = r"/[^!]+";
        soft REST;
        pub Items = { Item* }
        Item = { NAME "/" NAME, "=" NAME REST, @error }
    }
    let text = "?a/b ".repeat(LENGTH);
    let errors = || ItemsParser::new().parse_recovering(&text).errors.len();
    assert_linear(__steps_of(|| assert!(errors() > 0)), &text, "");
}
