//! The tree of a parse: a node for each alternative that the user wrote, with lists flattened.
//!
//! Nodes lie in one vector, so a tree of any depth is built and dropped without recursion.

use super::tokens::Token;
use crate::grammar::{Grammar, Origin, Segment, Shape, Symbol};
use crate::ids::{AlternativeId, RuleId, ShapeId, TerminalId};
use std::ops::Range;

pub(super) enum NodeKind {
    /// With what stands for its text, if a repair has put it in.
    Token(TerminalId, Option<String>),
    /// With the range of its children in the tree's list of them.
    Alternative(AlternativeId, Range<usize>),
}

pub(super) struct Node {
    pub kind: NodeKind,
    pub span: Range<usize>,
    /// Whether its alternative is a list and nothing else.
    pub is_list: bool,
    pub has_text: bool,
}

/// The root is the last node.
#[derive(Default)]
pub(crate) struct Tree {
    pub(super) nodes: Vec<Node>,
    children: Vec<usize>,
}

/// What stands for one symbol: a node, or the nodes of a list.
pub(super) struct Part {
    nodes: Vec<usize>,
    span: Range<usize>,
    /// For a suffix: the parts of its alternative that it has matched, the last first.
    gathered: Vec<(usize, Part)>,
}

impl Tree {
    pub(super) fn children(&self, node: usize) -> &[usize] {
        match &self.nodes[node].kind {
            NodeKind::Token(..) => &[],
            NodeKind::Alternative(_, children) => &self.children[children.clone()],
        }
    }

    /// The alternative of each node that has one.
    pub fn alternatives(&self) -> impl Iterator<Item = AlternativeId> {
        self.nodes.iter().filter_map(|node| match node.kind {
            NodeKind::Alternative(alternative, _) => Some(alternative),
            NodeKind::Token(..) => None,
        })
    }

    fn node(&mut self, kind: NodeKind, span: Range<usize>, is_list: bool) -> Part {
        let has_text = match &kind {
            NodeKind::Token(_, Some(spelling)) => !spelling.is_empty(),
            NodeKind::Token(..) => !span.is_empty(),
            NodeKind::Alternative(_, children) => {
                self.children[children.clone()].iter().any(|&child| self.nodes[child].has_text)
            }
        };
        self.nodes.push(Node { kind, span: span.clone(), is_list, has_text });
        Part { nodes: vec![self.nodes.len() - 1], span, gathered: Vec::new() }
    }

    pub(super) fn token(&mut self, token: &Token) -> Part {
        self.node(
            NodeKind::Token(token.terminal, token.spelling.clone()),
            token.span.clone(),
            false,
        )
    }

    /// Joins the parts of a shape. One that is `None` is a rule that matches nothing, where the
    /// next part begins or else at `end`.
    pub(super) fn shape(
        &mut self,
        grammar: &Grammar,
        shape: ShapeId,
        mut parts: Vec<Option<Part>>,
        end: usize,
    ) -> Part {
        let shape = &grammar.shapes[shape];
        if let Some(segment) = shape.segment() {
            return self.segment(grammar, shape.rule, segment, parts, end);
        }
        let is_passed_on = matches!(shape.origin, Origin::Restriction(_));
        let passed = parts.pop_if(|part| is_passed_on && part.is_some()).flatten();
        passed.unwrap_or_else(|| self.join(grammar, shape, parts, end))
    }

    fn segment(
        &mut self,
        grammar: &Grammar,
        rule: RuleId,
        segment: &Segment,
        mut parts: Vec<Option<Part>>,
        end: usize,
    ) -> Part {
        let suffix = parts.drain(segment.slots.len()..).flatten().next();
        let mut gathered = suffix.map_or_else(Vec::new, |suffix| suffix.gathered);
        let own = segment.slots.iter().zip(parts).filter_map(|(&slot, part)| Some((slot, part?)));
        gathered.extend(own.rev());
        if grammar.suffix(rule).is_some() {
            return Part { nodes: Vec::new(), span: end..end, gathered };
        }
        let is_present =
            |slot: usize| gathered.binary_search_by(|other| slot.cmp(&other.0)).is_ok();
        let (shape, slots) = grammar.shared[segment.shared].branching.matched(&is_present);
        let parts = slots.iter().map(|&slot| Some(gathered.pop_if(|next| next.0 == slot)?.1));
        self.join(grammar, &shape, parts.collect(), end)
    }

    fn join(
        &mut self,
        grammar: &Grammar,
        shape: &Shape,
        parts: Vec<Option<Part>>,
        end: usize,
    ) -> Part {
        let mut starts = vec![end; parts.len() + 1];
        for (index, part) in parts.iter().enumerate().rev() {
            starts[index] = part.as_ref().map_or(starts[index + 1], |part| part.span.start);
        }
        let mut nodes = Vec::new();
        for (index, part) in parts.into_iter().enumerate() {
            let empty = || Some(self.empty(grammar, shape.parts[index].rule()?, starts[index]));
            let more = part.or_else(empty).map_or_else(Vec::new, |part| part.nodes);
            // A list comes first in its own shapes, and is not copied for each item.
            if nodes.is_empty() { nodes = more } else { nodes.extend(more) }
        }
        let Origin::Alternative(alternative) = shape.origin else {
            return Part { nodes, span: starts[0]..end, gathered: Vec::new() };
        };
        let children = self.children.len()..self.children.len() + nodes.len();
        self.children.extend(nodes);
        let is_list =
            matches!(shape.parts[..], [Symbol::Rule(rule)] if grammar.rules[rule].list.is_some());
        self.node(NodeKind::Alternative(alternative, children), starts[0]..end, is_list)
    }

    fn empty(&mut self, grammar: &Grammar, rule: RuleId, at: usize) -> Part {
        let shape = grammar.rules[rule].empty.expect("only a rule that can be empty is left out");
        self.shape(grammar, shape, grammar.shapes[shape].parts.iter().map(|_| None).collect(), at)
    }
}
