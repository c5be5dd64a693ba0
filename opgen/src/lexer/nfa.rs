//! Thompson's construction, over sets of characters.
//!
//! `a+b` becomes: 0 reads `a` and goes to 1; 1 splits to 0 and 2; 2 reads `b`; 3 has matched. The
//! order of a split's branches is their priority, which only lazy repetitions care about.

use crate::ids::Pool;
use crate::limits;
use crate::vecs::IntoVec;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

/// Ranges of code points, both ends included.
pub(crate) type CharSet = Vec<(u32, u32)>;

pub(super) enum Node {
    Read { set: usize, next: usize },
    Split(Vec<usize>),
    Match,
}

/// A top-level branch of a pattern.
pub(super) struct Branch {
    pub pattern: usize,
    pub start: usize,
    /// Whether it has a lazy repetition.
    pub lazy: bool,
}

#[derive(Default)]
pub(super) struct Nfa {
    pub nodes: Vec<Node>,
    /// The branch of each node.
    pub owners: Vec<usize>,
    pub branches: Vec<Branch>,
    pub sets: Pool<CharSet>,
}

/// The characters that `hir` matches, if it matches single characters only.
pub(crate) fn class_of(hir: &Hir) -> Option<CharSet> {
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Some(class.iter().map(|range| (range.start().into(), range.end().into())).into_vec())
        }
        HirKind::Class(Class::Bytes(class)) => {
            Some(class.iter().map(|range| (range.start().into(), range.end().into())).into_vec())
        }
        HirKind::Literal(literal) => {
            let only: char = str::from_utf8(&literal.0).ok()?.parse().ok()?;
            Some(vec![(only.into(), only.into())])
        }
        HirKind::Capture(capture) => class_of(&capture.sub),
        _ => None,
    }
}

impl Nfa {
    /// Adds a branch of `pattern`. Fails if there are too many nodes.
    pub fn add(&mut self, pattern: usize, hir: &Hir) -> Option<()> {
        self.branches.push(Branch { pattern, start: 0, lazy: false });
        let end = self.node(Node::Match)?;
        self.branches.last_mut()?.start = self.compile(hir, end)?;
        Some(())
    }

    pub fn branch(&self, node: usize) -> &Branch {
        &self.branches[self.owners[node]]
    }

    /// Whether the automaton of `hir` comes to its match without reading.
    pub fn matches_empty(hir: &Hir) -> bool {
        let mut nfa = Self::default();
        let Some(()) = nfa.add(0, hir) else { return false };
        let mut seen = vec![false; nfa.nodes.len()];
        let mut work = vec![nfa.branches[0].start];
        while let Some(node) = work.pop() {
            match &nfa.nodes[node] {
                Node::Match => return true,
                Node::Split(next) if !std::mem::replace(&mut seen[node], true) => work.extend(next),
                _ => {}
            }
        }
        false
    }

    fn node(&mut self, node: Node) -> Option<usize> {
        self.nodes.push(node);
        self.owners.push(self.branches.len() - 1);
        (self.nodes.len() <= limits::PATTERN_NODES).then(|| self.nodes.len() - 1)
    }

    fn read(&mut self, set: CharSet, next: usize) -> Option<usize> {
        let set = self.sets.number(set);
        self.node(Node::Read { set, next })
    }

    /// Recurses no deeper than regex-syntax lets a pattern nest.
    fn compile(&mut self, hir: &Hir, next: usize) -> Option<usize> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => self.node(Node::Split(vec![next])),
            HirKind::Literal(literal) => (String::from_utf8_lossy(&literal.0).chars().rev())
                .try_fold(next, |next, c| self.read(vec![(c.into(), c.into())], next)),
            HirKind::Class(_) => self.read(class_of(hir)?, next),
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.compile(part, next))
            }
            HirKind::Alternation(choices) => {
                let branches = choices
                    .iter()
                    .map(|choice| self.compile(choice, next))
                    .collect::<Option<_>>()?;
                self.node(Node::Split(branches))
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    fn repeat(&mut self, repetition: &Repetition, next: usize) -> Option<usize> {
        let Repetition { mut min, max, greedy, ref sub } = *repetition;
        self.branches.last_mut()?.lazy |= !greedy && max != Some(min);
        let split =
            |more: usize| Node::Split(if greedy { vec![more, next] } else { vec![next, more] });
        let mut start = next;
        match max {
            Some(max) => {
                for _ in min..max {
                    let more = self.compile(sub, start)?;
                    start = self.node(split(more))?;
                }
            }
            None => {
                let again = self.node(Node::Match)?;
                start = self.compile(sub, again)?;
                self.nodes[again] = split(start);
                if min == 0 {
                    start = self.node(split(start))?;
                }
                min = min.saturating_sub(1);
            }
        }
        (0..min).try_fold(start, |next, _| self.compile(sub, next))
    }
}
