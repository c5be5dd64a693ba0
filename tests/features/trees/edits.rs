//! `Tree::edit`

use super::lets::FileParser;
use crate::repairs::{blocks, script};
use fastrand::Rng;
use opgen_runtime::rowan::ast::AstNode;
use opgen_runtime::{ErrorKind, MAX_ERRORS, ParseError, Tree, repaired};
use opgen_tests::rich::Dress;
use opgen_tests::seeds;
use opgen_tests::trees::{assert_fresh, told};
use std::ops::Bound;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Edits a valid text at random, often by typing one of some signs.
macro_rules! assert_exact_under_edits {
    ($parser:expr, $text:expr, $signs:expr) => {
        crate::trees::edits::edit_at_random(
            &|text| $parser.parse_tree(text),
            &|text| $parser.errors(text),
            &$text,
            &$signs,
        )
    };
}
pub(super) use assert_exact_under_edits;

pub(super) fn edit_at_random<R: AstNode>(
    parse_tree: &dyn Fn(&str) -> Tree<R>,
    errors: &dyn Fn(&str) -> Vec<ParseError>,
    first: &str,
    signs: &[&str],
) {
    let valid = parse_tree(first);
    assert_eq!(told(valid.errors()), [""; 0]);
    for seed in seeds(3) {
        let (mut tree, mut text, rng) =
            (valid.clone(), first.to_string(), &mut Rng::with_seed(seed));
        for _ in 0..6 {
            let (span, new) = Dress::edit(&text, rng);
            let new = if rng.bool() { rng.choice(signs).unwrap() } else { new.as_str() };
            let case = format!("seed {seed}: {new:?} for {span:?} in {text:?}");
            tree.edit(span.clone(), new);
            text.replace_range(span, new);
            let found = errors(&text);
            assert_fresh(&tree, &parse_tree(&text), &found, &case);
            let again = errors(&repaired(&text, &found));
            assert_eq!(told(&again), [""; 0], "after {:#?}: {case}", told(&found));
        }
    }
}

#[test]
fn edits_are_exact_under_indentation() {
    let text = "if a:\n  b = (c,\n d)\n  if e:\n\n    # f\n    g = 'h'\n  else:\n   i\nj\n";
    let signs = ["\n", "\n  ", " ", "\t", "(", ")", ":", "'", "#", "if a:\n", "\\\n"];
    assert_exact_under_edits!(blocks::FileParser::new(), text.repeat(14), signs);
    let nested = String::from_iter(text.repeat(14).lines().map(|line| format!(" {line}\n")));
    assert_exact_under_edits!(blocks::FileParser::new(), format!("if a:\n{nested}"), signs);
}

/// `parse_tree` makes nodes as it goes, and takes them back at a mistake. An edit makes them later.
#[test]
fn a_mistake_at_any_token_gives_the_tree_that_an_edit_gives() {
    fn at_each_token<R: AstNode>(
        parse_tree: &dyn Fn(&str) -> Tree<R>,
        errors: &dyn Fn(&str) -> Vec<ParseError>,
        valid: &str,
    ) {
        let gaps = valid.match_indices([' ', '\n']).map(|(at, _)| at);
        for (at, sign) in gaps.zip([" )", " =", " ?", " ("].iter().cycle()) {
            let text = [&valid[..at], sign, &valid[at..]].concat();
            let mut edited = parse_tree("");
            edited.edit(.., &text);
            assert_fresh(&edited, &parse_tree(&text), &errors(&text), &text);
        }
    }
    let (script, blocks) = (script::FileParser::new(), blocks::FileParser::new());
    let text = "{ a = f ( 1 ) ; }\n".repeat(33);
    at_each_token(&|text| script.parse_tree(text), &|text| script.errors(text), &text);
    let text = "if a :\n\tb = ( c ,\nd )\ne\n".repeat(19);
    at_each_token(&|text| blocks.parse_tree(text), &|text| blocks.errors(text), &text);
}

mod headed {
    opgen_macros::opgen! {
        option tree;
        pub File = { Head Head Stat* }
        Head = { Mark Mark }
        Mark = { () }
        Stat = { "a" ";" }
    }
}

/// An edit has longer stretches than a fresh parse, so the root can lie in one and span two.
#[test]
fn empty_nodes_at_the_start_stay_in_their_place_whatever_the_length() {
    let parser = headed::FileParser::new();
    for count in (0..130).step_by(10) {
        let text = format!(" ;{}", "a;".repeat(count));
        let mut edited = parser.parse_tree("");
        edited.edit(.., &text);
        assert_fresh(&edited, &parser.parse_tree(&text), &parser.errors(&text), &text);
        let empty = edited.syntax().descendants().filter(|node| node.text_range().is_empty());
        assert_eq!(Vec::from_iter(empty.map(|node| u32::from(node.text_range().end()))), [1; 6]);
    }
}

#[test]
fn two_dedents_in_one_place_are_not_equal() {
    let text = "if a:\n if b:\n  c\nsixteenbytesormore\n";
    let root = blocks::FileParser::new().parse_tree(text).syntax();
    let empty = root.descendants_with_tokens().filter(|it| it.text_range().is_empty());
    let [.., one, other] = &Vec::from_iter(empty)[..] else { panic!("there are no dedents") };
    assert_eq!((one.kind(), one.text_range()), (other.kind(), other.text_range()));
    assert_ne!(one, other);
}

#[test]
fn an_edit_takes_any_range_and_leaves_a_clone_alone() {
    let mut tree = FileParser::new().parse_tree("");
    tree.edit(.., "let a = b;");
    let clone = tree.clone();
    tree.edit(4..=4, "cd");
    tree.edit((Bound::Excluded(8), Bound::Unbounded), "e");
    assert_eq!((tree.text(), tree.errors().len()), ("let cd = e", 1));
    tree.edit(.., "");
    assert_eq!((tree.text(), tree.root().items().count()), ("", 0));
    assert_eq!((clone.syntax().to_string().as_str(), clone.errors().len()), ("let a = b;", 0));
}

#[test]
fn an_edit_outside_the_text_or_inside_a_character_panics_and_changes_nothing() {
    let text = "let a = b; é".repeat(100);
    let parser = FileParser::new();
    let (mut tree, end) = (parser.parse_tree(&text), text.len());
    for (start, end) in [
        (0, end + 1),
        (end + 1, end + 1),
        (5, 4),
        (12, 13),
        (11, 12),
        (0, end - 1),
        (0, usize::MAX),
    ] {
        assert!(catch_unwind(|| text.clone().replace_range(start..end, "a")).is_err());
        assert!(catch_unwind(AssertUnwindSafe(|| tree.edit(start..end, "a"))).is_err());
    }
    assert!(catch_unwind(AssertUnwindSafe(|| tree.edit(..=usize::MAX, "a"))).is_err());
    assert_fresh(&tree, &parser.parse_tree(&text), &parser.errors(&text), "");
}

#[test]
fn an_error_points_at_a_bracket_far_before_it() {
    let parser = script::FileParser::new();
    let mut text = format!("{{{}", "a = f(1);\n".repeat(200));
    let mut tree = parser.parse_tree(&text);
    text.insert_str(0, "b; ");
    tree.edit(0..0, "b; ");
    assert_eq!(tree.errors()[0].unclosed(), Some(3..4));
    assert_fresh(&tree, &parser.parse_tree(&text), &parser.errors(&text), "");
}

#[test]
fn the_limits_hold_for_a_tree_as_it_is_edited() {
    let parser = script::FileParser::new().max_depth(100);
    let mut tree = parser.parse_tree("a;");
    tree.edit(0..1, &format!("{}a{}", "(".repeat(200), ")".repeat(200)));
    assert_eq!(Vec::from_iter(tree.errors().iter().map(ParseError::kind)), [ErrorKind::TooDeep]);
    tree.edit(..401, &"a;?".repeat(MAX_ERRORS + 9));
    assert_eq!((tree.errors().len(), tree.root().stats().count()), (MAX_ERRORS, MAX_ERRORS + 9));
    tree.edit(6.., "");
    assert_eq!(told(tree.errors()), told(&parser.errors("a;?a;?")));
}
