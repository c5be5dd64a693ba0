//! The tree of any grammar as plain data, with what the accessors of each node give.

use opgen_runtime::rowan::ast::AstNode;
use opgen_runtime::rowan::{Language, NodeOrToken, SyntaxElement, SyntaxNode, SyntaxToken};
use serde_json::Value;
use std::ops::Range;

/// A node or a token.
pub struct Element {
    pub name: &'static str,
    pub span: Range<usize>,
    pub is_skip: bool,
    /// The numbers of the accessors of its parent that give it.
    pub bindings: Vec<usize>,
    /// A token has none.
    pub children: Option<Vec<Element>>,
}

/// What a generated parser tells of its kinds and nodes.
pub struct Views<L: Language> {
    pub describe: fn(L::Kind) -> (&'static str, bool),
    /// For each accessor, the indices of the children that it gives.
    pub bound: fn(SyntaxNode<L>) -> Vec<Vec<usize>>,
}

impl<L: Language> Views<L> {
    pub fn plain(&self, element: SyntaxElement<L>) -> Element {
        let ((name, is_skip), span) =
            ((self.describe)(element.kind()), element.text_range().into());
        let children = element.into_node().map(|node| {
            let mut children = Vec::new();
            for child in node.children_with_tokens() {
                children.push(self.plain(child));
            }
            bind(&mut children, (self.bound)(node));
            children
        });
        Element { name, span, is_skip, bindings: Vec::new(), children }
    }
}

fn bind(children: &mut [Element], bound: Vec<Vec<usize>>) {
    for (binding, indices) in bound.into_iter().enumerate() {
        assert!(indices.is_sorted());
        indices.into_iter().for_each(|index| children[index].bindings.push(binding));
    }
}

impl Element {
    /// Its children, without skipped text and error nodes.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().flatten().filter(|child| !child.is_skip && child.name != "ERROR")
    }

    /// As `Grammar::outline` has it.
    pub fn outline(&self) -> String {
        let parts = self.parts().map(|part| {
            let bindings = part.bindings.iter().map(|binding| format!("s{binding}:"));
            String::from_iter(bindings) + &part.outline()
        });
        match self.children {
            Some(_) => format!("{}({})", self.name, Vec::from_iter(parts).join(" ")),
            None => self.name.into(),
        }
    }

    /// As [`structure`] has it.
    pub fn structure(&self) -> String {
        let parts = Vec::from_iter(self.parts().map(Self::structure));
        match self.children {
            Some(_) => rule(self.name.split('N').next().unwrap(), &parts),
            None => token(self.name, self.span.clone()),
        }
    }

    /// Whether a node beneath it begins or ends with skipped text.
    pub fn has_loose_edge(&self) -> bool {
        self.children.iter().flatten().any(|node| {
            let mut solid = node.children.iter().flatten().filter(|child| !child.span.is_empty());
            let edges = [solid.next(), solid.next_back()];
            edges.into_iter().flatten().any(|edge| edge.is_skip) || node.has_loose_edge()
        })
    }
}

/// The rules and tokens of a tree from `opgen parse`.
pub fn structure(node: &Value) -> String {
    let [start, end] = [0, 1].map(|side| node["span"][side].as_u64().unwrap() as usize);
    match node["children"].as_array() {
        Some(children) => {
            let name = node["rule"].as_str().unwrap().split('<').next().unwrap();
            rule(name, &Vec::from_iter(children.iter().map(structure)))
        }
        None => token(node["token"].as_str().unwrap(), start..end),
    }
}

/// A rule that has only one rule in it does not count, for it may have no node.
fn rule(name: &str, parts: &[String]) -> String {
    match parts {
        [only] if only.ends_with(')') => only.clone(),
        _ => format!("{name}({})", parts.join(" ")),
    }
}

/// A token of no width stands before skipped text in one tree, and after it in the other.
fn token(name: &str, span: Range<usize>) -> String {
    if span.is_empty() { name.into() } else { format!("{name}@{span:?}") }
}

/// Whatever an accessor gives. `How` only keeps the implementations apart.
pub trait Children<How> {
    /// Their indices in their parent.
    fn indices(self) -> Vec<usize>;
}

pub struct Untyped;
pub struct Typed;

impl<L: Language> Children<Untyped> for SyntaxToken<L> {
    fn indices(self) -> Vec<usize> {
        vec![self.index()]
    }
}

impl<L: Language> Children<Untyped> for SyntaxNode<L> {
    fn indices(self) -> Vec<usize> {
        vec![self.index()]
    }
}

impl<L: Language> Children<Untyped> for NodeOrToken<SyntaxNode<L>, SyntaxToken<L>> {
    fn indices(self) -> Vec<usize> {
        vec![self.index()]
    }
}

impl<N: AstNode> Children<Typed> for N {
    fn indices(self) -> Vec<usize> {
        vec![self.syntax().index()]
    }
}

impl<How, I: IntoIterator<Item: Children<How>>> Children<[How; 1]> for I {
    fn indices(self) -> Vec<usize> {
        let mut all = Vec::new();
        for child in self {
            all.extend(child.indices());
        }
        all
    }
}
