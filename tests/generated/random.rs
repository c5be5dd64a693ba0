//! Random grammars with typed actions.

use crate::probe::{Blown, Node, Probe};
use crate::{assert_same_error, postorder};
use opgen_runtime::{ErrorKind, ParseError};
use opgen_tests::command::parse_each;
use opgen_tests::random::{Grammar, Kind, TERMINALS, spell};
use std::ops::Range;
use std::panic::catch_unwind;
use std::sync::atomic::Ordering::Relaxed;

type Parsed<T> = Result<T, ParseError<Blown>>;

type Prefix<'a> = (Node<'a>, usize);

type ExpectedAfter = fn(&str) -> Parsed<Vec<&'static str>>;

struct Compiled {
    seed: u64,
    kind: Kind,
    variant: &'static str,
    expected_after: Option<ExpectedAfter>,
    parse: for<'a> fn(&str, &[usize], &'a Probe) -> Parsed<Node<'a>>,
    prefix: for<'a> fn(&str, &[usize], &'a Probe) -> Parsed<Prefix<'a>>,
}

include!(concat!(env!("OUT_DIR"), "/random.rs"));

/// The tokens with the spans that they have in the text.
fn outside(tokens: &[usize]) -> impl Iterator<Item = (usize, Range<usize>)> {
    tokens.iter().scan(0, |at, &token| {
        let span = *at..*at + TERMINALS[token].1.len();
        *at = span.end + 1;
        Some((token, span))
    })
}

fn each_input(mut check: impl FnMut(&Compiled, &str, &[usize], &serde_json::Value, &str)) {
    for compiled in COMPILED {
        let grammar = Grammar::new(compiled.seed, compiled.kind);
        let source = grammar.text();
        let inputs = grammar.inputs(1, 60);
        let texts: Vec<String> = inputs.iter().map(|tokens| spell(tokens)).collect();
        let results = parse_each(&source, &texts).unwrap();
        for ((text, tokens), result) in texts.iter().zip(&inputs).zip(&results) {
            check(
                compiled,
                text,
                tokens,
                result,
                &format!("{}: `{text}`\n{source}", compiled.variant),
            );
        }
    }
}

fn outline(node: &Node) -> Vec<(&'static str, Range<usize>)> {
    node.postorder().iter().map(|node| (node.name, node.span.clone())).collect()
}

#[test]
fn trees_spans_and_errors_are_those_of_opgen_parse() {
    let mut accepted = 0;
    each_input(|compiled, text, tokens, result, case| {
        let probe = Probe::default();
        let node = match (compiled.parse)(text, tokens, &probe) {
            Ok(node) => node,
            Err(error) => return assert_same_error(&error, result, case),
        };
        let mut theirs = Vec::new();
        postorder(result, &mut theirs);
        theirs.retain(|(name, _)| name.starts_with('R') || *name == "NUM");
        let matched: Vec<bool> = theirs.iter().map(|(_, span)| !span.is_empty()).collect();
        if compiled.variant == "plain" {
            theirs.iter_mut().for_each(|node| node.1 = 0..0);
        }
        assert_eq!(outline(&node), theirs, "{case}");
        if compiled.variant != "parallel" {
            let nodes = node.postorder().into_iter().zip(matched);
            assert!(nodes.filter(|pair| pair.1).is_sorted_by_key(|pair| pair.0.number), "{case}");
            assert_eq!(probe.made.load(Relaxed), theirs.len(), "each action runs once: {case}");
        }
        accepted += 1;
    });
    assert!(accepted > 15 * COMPILED.len(), "only {accepted} inputs were sentences");
}

#[test]
fn a_prefix_ends_before_the_first_token_that_cannot_continue() {
    each_input(|compiled, text, tokens, result, case| {
        let probe = Probe::default();
        let stop = result["error"]["span"][0].as_u64().map_or(text.len(), |at| at as usize);
        let before = text[..stop].trim_end();
        let whole = (compiled.parse)(before, &tokens[..before.split_whitespace().count()], &probe);
        match ((compiled.prefix)(text, tokens, &probe), whole) {
            (Ok((node, end)), Ok(whole)) => {
                assert_eq!((outline(&node), end), (outline(&whole), before.len()), "{case}");
            }
            (Err(error), Err(_)) => assert_same_error(&error, result, case),
            _ => panic!("a prefix must parse exactly if the text before the error does: {case}"),
        }
    });
}

#[test]
fn expected_after_gives_what_an_error_there_would_list() {
    let mut compared = 0;
    each_input(|compiled, text, tokens, _, case| {
        let probe = Probe::default();
        let Some(expected_after) = compiled.expected_after else { return };
        let Err(error) = (compiled.parse)(text, tokens, &probe) else {
            return assert!(expected_after(text).unwrap().contains(&"$"), "{case}");
        };
        assert_eq!(
            expected_after(&text[..error.span().start]).unwrap(),
            error.expected(),
            "{case}"
        );
        assert_eq!(expected_after(text).is_ok(), error.span().is_empty(), "{case}");
        compared += 1;
    });
    assert!(compared > 200, "{compared}");
}

#[test]
fn every_value_is_dropped_once_after_an_error_or_a_panic() {
    let mut blown = [0; 2];
    each_input(|compiled, text, tokens, _, case| {
        for (fuse, panics) in (0..8).flat_map(|fuse| [(fuse, false), (fuse, true)]) {
            let panics = panics || compiled.variant == "plain";
            let probe = Probe { fuse: Some(fuse), panics, ..Probe::default() };
            match catch_unwind(|| (compiled.parse)(text, tokens, &probe).err().map(|e| e.kind())) {
                Ok(kind) => blown[0] += usize::from(kind == Some(ErrorKind::User)),
                Err(_) => blown[1] += 1,
            }
            assert_eq!(probe.dropped.load(Relaxed), probe.made.load(Relaxed), "{case}");
        }
    });
    assert!(blown.iter().all(|&count| count > 100), "{blown:?}");
}
