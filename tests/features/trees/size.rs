//! Deep trees need no deep stack, and long ones no long time.

use crate::repairs::{blocks, script};
use crate::steps::assert_linear;
use opgen_runtime::__steps_of;

const DEPTH: usize = 200_000;

/// Builds, edits, clones and drops the tree of `before`, `a` and `after`, each of the two repeated.
fn survive(before: &'static str, after: &'static str) {
    let work = move || {
        let text = format!("{}a{};", before.repeat(DEPTH), after.repeat(DEPTH));
        let mut tree = script::FileParser::new().max_depth(usize::MAX).parse_tree(&text);
        let (first, at) = (tree.clone(), before.len() * DEPTH);
        tree.edit(at..at + 1, "bc");
        assert_eq!(usize::from(tree.syntax().text_range().len()), text.len() + 1);
        drop(first);
        let second = tree.clone();
        tree.edit(0..0, "d;");
        assert_eq!((tree.root().stats().count(), tree.errors().len()), (2, 0));
        drop(tree);
        assert_eq!(second.root().stats().count(), 1);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_tree_that_is_deep_on_the_left_needs_little_stack() {
    survive("", "()");
}

#[test]
fn a_tree_that_is_deep_on_the_right_needs_little_stack() {
    survive("-", "");
}

#[test]
fn a_tree_that_is_deep_in_the_middle_needs_little_stack() {
    survive("(", ")");
}

#[test]
fn the_tree_of_garbage_takes_linear_time() {
    for unit in ["(", ")", "-", "a b ", "{ ( } ", "\"", "?a"] {
        assert_linear(unit, 200, |count| script::FileParser::new().parse_tree(&unit.repeat(count)));
    }
}

/// Asserts that each of `edits` takes less than twice the steps in ten times as many `units`.
macro_rules! assert_local {
    ($parser:expr, $unit:expr, $edits:expr) => {
        let trees = [150, 1_500].map(|count| $parser.parse_tree(&$unit.repeat(count)));
        for (offset, new) in $edits {
            for tenths in [0, 3, 7] {
                let [short, long] = trees.clone().map(|mut tree| {
                    let at = tree.syntax().text_range().len();
                    let at = usize::from(at) / 10 * tenths + offset;
                    __steps_of(|| tree.edit(at..at, new))
                });
                assert!(0 < short && long < 2 * short, "{new:?} at {tenths}: {short}, then {long}");
            }
        }
    };
}

#[test]
fn the_steps_of_an_edit_hardly_grow_with_the_text() {
    let edits = [(0, "x"), (0, "x;"), (4, "("), (4, ")"), (4, "\""), (4, "?"), (0, "// ")];
    assert_local!(script::FileParser::new(), "a = f(1, b); { c; }\n", edits);
    let edits = [(3, "x"), (3, "("), (6, " "), (6, "\n"), (3, "'"), (0, "#")];
    assert_local!(blocks::FileParser::new(), "if a:\n  b = (c, d)\n", edits);
}
