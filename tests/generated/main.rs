//! Compiled parsers against `opgen parse` and other oracles. The build script makes them.

mod derivations;
mod large;
mod lexers;
mod linear_lexing;
mod probe;
mod random;
mod recovery;
mod stock;
mod trees;

use opgen_runtime::ParseError;
use serde_json::Value;

/// Asserts that `error` is the one in a result of `opgen parse`.
fn assert_same_error<E>(error: &ParseError<E>, result: &Value, case: &str) {
    let span = error.span();
    let theirs = &result["error"];
    assert_eq!(theirs["span"], Value::from([span.start, span.end]), "{case}");
    let mut expected: Vec<_> = theirs["expected"].as_array().unwrap().iter().collect();
    let mut ours = error.expected().to_vec();
    expected.sort_by_key(|name| name.as_str());
    ours.sort_unstable();
    assert_eq!(expected, ours.iter().collect::<Vec<_>>(), "{case}");
}

/// The name and span of each node of a tree from `opgen parse`, children first.
fn postorder<'a>(node: &'a Value, out: &mut Vec<(&'a str, std::ops::Range<usize>)>) {
    node["children"].as_array().into_iter().flatten().for_each(|child| postorder(child, out));
    let [start, end] = [0, 1].map(|side| node["span"][side].as_u64().unwrap() as usize);
    out.push((node["rule"].as_str().or(node["token"].as_str()).unwrap(), start..end));
}
