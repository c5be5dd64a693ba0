//! What must hold of all errors and repairs, and of every tree.

use opgen_runtime::ParseError;
use opgen_runtime::rowan::ast::AstNode;
use serde_json::Value;
use std::fmt::Display;

/// All that an error tells. `==` leaves its repair out.
pub fn told(errors: &[ParseError<impl Display>]) -> Vec<String> {
    let each = errors.iter().map(|error| {
        let place = (error.kind(), error.span(), error.unclosed(), error.is_incomplete());
        let inserted = error.repair().map(|repair| repair.inserted());
        format!("{error} {place:?} {:?} {:?} {inserted:?}", error.expected(), error.repair())
    });
    each.collect()
}

/// Asserts that an edited `tree` is the `fresh` one of the same text, and has these `errors`.
/// Also that no two of its elements are equal.
#[track_caller]
pub fn assert_fresh<R: AstNode, E: Display>(
    tree: &opgen_runtime::Tree<R, E>,
    fresh: &opgen_runtime::Tree<R, E>,
    errors: &[ParseError<E>],
    case: &str,
) {
    assert_eq!(tree.text(), fresh.text(), "{case}");
    assert_eq!(tree.syntax().to_string(), fresh.text(), "{case}");
    assert!(*tree.syntax().green() == *fresh.syntax().green(), "the trees differ: {case}");
    let mut seen = std::collections::HashSet::new();
    for element in fresh.syntax().descendants_with_tokens() {
        let is_new = !element.text_range().is_empty() || seen.insert(element.clone());
        assert!(is_new, "{element:?} equals another element: {case}");
    }
    let wanted = told(errors);
    for (which, found) in [("fresh", told(fresh.errors())), ("edited", told(tree.errors()))] {
        let at = found.iter().zip(&wanted).take_while(|(one, other)| one == other).count();
        assert_eq!(found.get(at), wanted.get(at), "error {at} of the {which} tree: {case}");
    }
}

/// `text` with the repairs in a result of `opgen parse --all-errors`, if each error has one.
pub fn repaired_by(text: &str, result: &Value) -> Option<String> {
    let mut edits = Vec::new();
    for error in result["errors"].as_array().unwrap() {
        edits.extend(error["repair"]["edits"].as_array()?.iter().map(|edit| {
            let [start, end] = [0, 1].map(|side| edit["span"][side].as_u64().unwrap() as usize);
            (start, end, edit["text"].as_str().unwrap())
        }));
    }
    edits.sort_by_key(|edit| (edit.0, edit.1));
    let mut text = text.to_string();
    edits.into_iter().rev().for_each(|(start, end, new)| text.replace_range(start..end, new));
    Some(text)
}
