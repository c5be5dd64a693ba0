//! Repairs, trees and edits on rich random grammars.

mod plain;

use fastrand::Rng;
use opgen_runtime::rowan::ast::AstNode;
use opgen_runtime::{ParseError, Tree, repaired};
use opgen_tests::command::{mend_each, on_grammar};
use opgen_tests::rich::{Dress, Grammar, Style};
use opgen_tests::seeds;
use opgen_tests::trees::{assert_fresh, repaired_by, told};
use plain::{Children, Element, Views};
use serde_json::Value;
use std::ops::Range;

type Edit = (Range<usize>, String);

struct Compiled {
    seed: u64,
    style: Style,
    dress: Dress,
    parse: fn(&str) -> Result<(), ParseError>,
    errors: fn(&str) -> Vec<ParseError>,
    expected_after: fn(&str) -> Result<Vec<&'static str>, ParseError>,
    expected_at: fn(&str, usize) -> Vec<&'static str>,
    tree: fn(&str) -> Element,
    /// Edits the tree of a text, and holds it against a fresh one after each edit.
    edit: fn(&str, &[Edit], &str),
}

macro_rules! compiled {
    ($module:ident, $seed:expr, $style:expr, $dress:expr) => {{
        use $module::{FileParser, SyntaxKind, bound};
        Compiled {
            seed: $seed,
            style: $style,
            dress: $dress,
            parse: |text| FileParser::new().parse(text).map(drop),
            errors: |text| FileParser::new().errors(text),
            expected_after: |text| FileParser::new().expected_after(text),
            expected_at: |text, offset| FileParser::new().expected_at(text, offset),
            tree: |text| {
                let root = FileParser::new().parse_tree(text).root().syntax().clone();
                assert_eq!(root.to_string(), text);
                let describe = |kind: SyntaxKind| (kind.name(), kind.is_skip());
                Views { describe, bound }.plain(root.into())
            },
            edit: |text, edits, case| {
                let errors = |text: &str| FileParser::new().errors(text);
                edit(|text| FileParser::new().parse_tree(text), errors, text, edits, case)
            },
        }
    }};
}

include!(concat!(env!("OUT_DIR"), "/trees.rs"));

fn edit<R: AstNode>(
    parse_tree: fn(&str) -> Tree<R>,
    errors: fn(&str) -> Vec<ParseError>,
    first: &str,
    edits: &[Edit],
    case: &str,
) {
    let (mut tree, mut text) = (parse_tree(first), first.to_string());
    for (count, (span, new)) in edits.iter().enumerate() {
        let case = format!("{case}, edit {count}: {new:?} for {span:?} in {text:?}");
        tree.edit(span.clone(), new);
        text.replace_range(span.clone(), new);
        assert_fresh(&tree, &parse_tree(&text), &errors(&text), &case);
    }
}

impl Compiled {
    fn grammar(&self) -> Grammar {
        Grammar::new(self.seed, self.style)
    }

    fn name(&self) -> String {
        format!("{:?} {:?} grammar {}", self.dress, self.style, self.seed)
    }

    fn document(&self, statements: usize, rng: &mut Rng) -> String {
        self.grammar().document(self.dress, statements, rng, |one| (self.parse)(one).is_ok())
    }

    /// A short document after a few edits.
    fn damaged(&self, seed: u64) -> String {
        let rng = &mut Rng::with_seed(seed);
        let mut text = self.document(rng.usize(1..5), rng);
        for _ in 0..rng.usize(1..4) {
            let (span, new) = Dress::edit(&text, rng);
            text.replace_range(span, &new);
        }
        text
    }
}

/// Calls `check` with each parser and so many damaged texts.
fn each_damaged(count: u64, mut check: impl FnMut(&Compiled, &str, &str)) {
    for compiled in COMPILED {
        for text in seeds(count).map(|seed| compiled.damaged(seed)) {
            check(compiled, &text, &format!("{}: {text:?}", compiled.name()));
        }
    }
}

#[test]
fn nodes_and_accessors_are_those_of_the_derivation() {
    for compiled in COMPILED.iter().filter(|compiled| compiled.style == Style::Exact) {
        let grammar = compiled.grammar();
        for sentence in seeds(100).map(|seed| grammar.sentence(&mut Rng::with_seed(seed))) {
            let text = Grammar::statement(&sentence.text, compiled.dress);
            let root = (compiled.tree)(&text);
            let body = root.parts().flat_map(Element::parts).find(|part| part.bindings == [1]);
            let case = format!("{text}\n{}", grammar.with_tree(compiled.dress));
            assert_eq!(body.map(Element::outline), Some(grammar.outline(&sentence)), "{case}");
            assert!(!root.has_loose_edge() && (compiled.errors)(&text).is_empty(), "{case}");
        }
    }
}

fn assert_as_the_command(compiled: &Compiled, text: &str, result: &Value) {
    let case = format!("{}: {text:?}", compiled.name());
    let errors = (compiled.errors)(text);
    let ours = errors.iter().map(|error| {
        let help = error.repair().map(ToString::to_string);
        Value::from([error.to_string().into(), error.span().start.into(), Value::from(help)])
    });
    let theirs = result["errors"].as_array().unwrap().iter().map(|error| {
        Value::from(
            [&error["message"], &error["span"][0], &error["repair"]["message"]].map(Value::clone),
        )
    });
    assert_eq!(Vec::from_iter(ours), Vec::from_iter(theirs), "{case}");
    if let Some(theirs) = repaired_by(text, result) {
        assert_eq!(repaired(text, &errors), theirs, "{case}");
        assert_eq!((compiled.tree)(text).structure(), plain::structure(&result["tree"]), "{case}");
    }
}

#[test]
fn trees_errors_and_repairs_are_those_of_opgen_parse() {
    for compiled in COMPILED {
        let (grammar, rng) = (compiled.grammar(), &mut Rng::with_seed(0));
        let source = grammar.with_tree(compiled.dress);
        let texts = Vec::from_iter(seeds(40).map(|seed| {
            let sentence = grammar.sentence(rng);
            let text = if seed % 2 == 0 { grammar.damaged(&sentence, rng) } else { sentence.text };
            Grammar::statement(&text, compiled.dress)
        }));
        for (text, result) in texts.iter().zip(mend_each(&source, &texts).unwrap()) {
            assert_as_the_command(compiled, text, &result);
        }
        // Only a long text has nodes that begin in one stretch and end in another.
        let damaged: String = (0..8).map(|seed| compiled.damaged(seed) + "\n").collect();
        let text = compiled.document(40, rng) + "\n" + &damaged;
        let output = on_grammar("parse --all-errors --format json", &source, &text);
        assert_as_the_command(compiled, &text, &output.json());
    }
}

#[test]
fn any_text_has_a_whole_tree_and_its_repairs_make_it_valid() {
    each_damaged(30, |compiled, text, case| {
        let (root, errors) = ((compiled.tree)(text), (compiled.errors)(text));
        assert!(!root.has_loose_edge(), "{case}");
        if errors.iter().all(|error| error.repair().is_some()) {
            let valid = repaired(text, &errors);
            let case = format!("{case} became {valid:?} by {:#?}", told(&errors));
            assert_eq!(told(&(compiled.errors)(&valid)), [""; 0], "{case}");
            assert_eq!(root.outline(), (compiled.tree)(&valid).outline(), "{case}");
        } else {
            assert_eq!(compiled.style, Style::Loose, "no exact grammar has a dead end: {case}");
        }
    });
}

#[test]
fn the_first_error_is_that_of_parse() {
    let mut faulty = 0;
    each_damaged(60, |compiled, text, case| {
        let describe = |error: &ParseError| {
            format!(
                "{error} {:?}",
                (error.span(), error.expected(), error.unclosed(), error.is_incomplete())
            )
        };
        let (all, first) = ((compiled.errors)(text), (compiled.parse)(text).err());
        assert_eq!(all.first().map(describe), first.as_ref().map(describe), "{case}");
        assert!(all.is_sorted_by_key(|error| error.span().start), "{case}");
        faulty += usize::from(first.is_some());
    });
    assert!(faulty >= 30 * COMPILED.len(), "only {faulty} texts had an error");
}

#[test]
fn expected_at_is_expected_after_where_that_has_an_answer() {
    each_damaged(3, |compiled, text, case| {
        for (offset, _) in text.char_indices().take(120) {
            let found = (compiled.expected_at)(text, offset);
            if let Ok(wanted) = (compiled.expected_after)(&text[..offset]) {
                assert_eq!(found, wanted, "at {offset} in {case}");
            }
        }
    });
}

#[test]
fn after_any_edits_tree_and_errors_are_those_of_a_fresh_parse() {
    for (compiled, seed) in COMPILED.iter().flat_map(|one| seeds(1).map(move |seed| (one, seed))) {
        let rng = &mut Rng::with_seed(seed ^ compiled.seed << 16);
        let first = compiled.document(70, rng);
        assert_eq!((compiled.parse)(&first).map_err(|error| error.to_string()), Ok(()), "{first}");
        let (mut text, mut edits, mut undoings) = (first.clone(), Vec::new(), Vec::new());
        for _ in 0..10 {
            let undoing = undoings.pop_if(|_| rng.u8(..3) == 0);
            let is_new = undoing.is_none();
            let (span, new): Edit = undoing.unwrap_or_else(|| Dress::edit(&text, rng));
            undoings.extend(
                is_new.then(|| (span.start..span.start + new.len(), text[span.clone()].into())),
            );
            text.replace_range(span.clone(), &new);
            edits.push((span, new));
        }
        (compiled.edit)(&first, &edits, &format!("{}, seed {seed}", compiled.name()));
    }
}
