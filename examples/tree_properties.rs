//! What holds of the trees of any grammar. The tests of Starlark, Lua and jq share this file.

use fastrand::Rng;
use opgen::__private::{Streams, run};
use opgen_runtime::rowan::ast::AstNode;
use opgen_runtime::rowan::{Language, NodeOrToken, SyntaxElement, SyntaxNode};
use opgen_runtime::{Repair, Tree, repaired};
use serde_json::Value;
use std::fmt::Display;
use std::ops::Range;

type Kind<R> = <<R as AstNode>::Language as Language>::Kind;

/// The parser of an example.
pub struct Example<R: AstNode, E> {
    /// The path of its grammar.
    pub grammar: &'static str,
    pub parse_tree: fn(&str) -> Tree<R, E>,
    pub is_skip: fn(Kind<R>) -> bool,
    /// Calls the methods of the view of a node.
    pub touch: fn(SyntaxNode<R::Language>),
}

impl<R: AstNode, E: Display> Example<R, E> {
    /// Checks all on a few texts, which `join` makes of samples of the grammar.
    pub fn check(&self, join: fn(&[String]) -> String) {
        let samples = self.opgen("sample --count 40", "");
        let samples = Vec::from_iter(samples.lines().map(|it| serde_json::from_str(it).unwrap()));
        assert_eq!(samples.len(), 40);
        for (seed, samples) in samples.chunks(20).enumerate() {
            let text = join(samples);
            self.has_the_structure_of_the_command(&text);
            self.survives_edits(&text, &mut Rng::with_seed(seed as u64));
        }
    }

    fn has_the_structure_of_the_command(&self, text: &str) {
        let tree = (self.parse_tree)(text);
        assert_eq!(errors(&tree), [], "{text}");
        let expected = serde_json::from_str(&self.opgen("parse --format json", text)).unwrap();
        assert_eq!(self.groups(tree.syntax().into()), groups_of_json(&expected), "{text}");
    }

    fn survives_edits(&self, valid: &str, rng: &mut Rng) {
        let (mut tree, mut text) = ((self.parse_tree)(valid), valid.to_owned());
        for _ in 0..10 {
            let range = some_bytes(&text, rng);
            let stray = ["", "\n", "\n  ", "\"", "(", "}", "é", "\\"][rng.usize(..8)];
            let new = if rng.bool() { stray } else { &valid[some_bytes(valid, rng)] };
            tree.edit(range.clone(), new);
            text.replace_range(range, new);

            let fresh = (self.parse_tree)(&text);
            assert_eq!(tree.text(), text);
            assert_eq!(tree.syntax().to_string(), text);
            assert!(tree.syntax().green() == fresh.syntax().green(), "{text:?}");
            assert_eq!(errors(&tree), errors(&fresh), "{text:?}");
            tree.root().syntax().descendants().for_each(self.touch);
            let mended = repaired(&text, tree.errors());
            assert_eq!(errors(&(self.parse_tree)(&mended)), [], "{text:?} became {mended:?}");
        }
    }

    fn groups(&self, element: SyntaxElement<R::Language>) -> String {
        match element {
            NodeOrToken::Node(node) => {
                group(node.children_with_tokens().map(|child| self.groups(child)))
            }
            NodeOrToken::Token(token) if (self.is_skip)(token.kind()) => String::new(),
            NodeOrToken::Token(token) => token.text().trim().into(),
        }
    }

    /// Standard output of the command.
    fn opgen(&self, command: &str, input: &str) -> String {
        let (mut out, err) = (Vec::new(), &mut Vec::new());
        let streams = Streams { input: &mut input.as_bytes(), out: &mut out, err, colour: false };
        run(["opgen"].into_iter().chain(command.split(' ')).chain([self.grammar]), streams);
        String::from_utf8(out).unwrap()
    }
}

fn errors<R, E: Display>(tree: &Tree<R, E>) -> Vec<(Range<usize>, String, Option<Repair>)> {
    let errors = tree.errors().iter();
    errors.map(|error| (error.span(), error.to_string(), error.repair().cloned())).collect()
}

fn groups_of_json(node: &Value) -> String {
    match node["children"].as_array() {
        Some(children) => group(children.iter().map(groups_of_json)),
        None => node["text"].as_str().unwrap().trim().into(),
    }
}

/// The parts that have text, in brackets if there are several.
fn group(parts: impl Iterator<Item = String>) -> String {
    let parts = Vec::from_iter(parts.filter(|part| !part.is_empty()));
    if parts.len() > 1 { format!("⟨{}⟩", parts.join(" ")) } else { parts.concat() }
}

/// Up to five characters of `text`.
fn some_bytes(text: &str, rng: &mut Rng) -> Range<usize> {
    let places = Vec::from_iter((0..=text.len()).filter(|&at| text.is_char_boundary(at)));
    let first = rng.usize(..places.len());
    places[first]..places[(first + rng.usize(..6)).min(places.len() - 1)]
}

/// Makes an [`Example::touch`] of views and their methods: `touch!(Def: name body, If: body)`.
macro_rules! touch {
    ($($view:ident: $($method:ident)+),+ $(,)?) => {
        |node| {
            $(if let Some(view) = <ast::$view as ast::AstNode>::cast(node.clone()) {
                $(_ = view.$method();)+
            })+
        }
    };
}
pub(crate) use touch;
