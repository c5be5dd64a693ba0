//! Thompson's construction, over sets of characters.
//!
//! `a+b` becomes: 0 reads `a` and goes to 1; 1 splits to 0 and 2; 2 reads `b`; 3 has matched. The
//! order of a split's branches is their priority, which only lazy repetitions care about.

use crate::limits;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};
use std::collections::HashMap;

/// Ranges of code points, both ends included.
pub(super) type CharSet = Vec<(u32, u32)>;

pub(super) enum Node {
    Read { set: usize, next: usize },
    Split(Vec<usize>),
    Match,
}

#[derive(Default)]
pub(super) struct Nfa {
    pub nodes: Vec<Node>,
    /// The pattern of each node.
    pub owners: Vec<usize>,
    pub sets: Vec<CharSet>,
    pub starts: Vec<usize>,
    /// The patterns that have a lazy repetition.
    pub lazy: Vec<usize>,
    set_numbers: HashMap<CharSet, usize>,
    pattern: usize,
}

impl Nfa {
    /// Fails if there are too many nodes.
    pub fn add(&mut self, pattern: usize, hir: &Hir) -> Option<()> {
        self.pattern = pattern;
        let end = self.node(Node::Match)?;
        let start = self.compile(hir, end)?;
        self.starts.push(start);
        Some(())
    }

    fn node(&mut self, node: Node) -> Option<usize> {
        self.nodes.push(node);
        self.owners.push(self.pattern);
        (self.nodes.len() <= limits::PATTERN_NODES).then(|| self.nodes.len() - 1)
    }

    fn read(&mut self, set: CharSet, next: usize) -> Option<usize> {
        let set = *self.set_numbers.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        });
        self.node(Node::Read { set, next })
    }

    /// Recurses no deeper than regex-syntax lets a pattern nest.
    fn compile(&mut self, hir: &Hir, next: usize) -> Option<usize> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => self.node(Node::Split(vec![next])),
            HirKind::Literal(literal) => (String::from_utf8_lossy(&literal.0).chars().rev())
                .try_fold(next, |next, c| self.read(vec![(c.into(), c.into())], next)),
            HirKind::Class(Class::Unicode(class)) => {
                self.read(class.iter().map(|r| (r.start().into(), r.end().into())).collect(), next)
            }
            HirKind::Class(Class::Bytes(class)) => {
                self.read(class.iter().map(|r| (r.start().into(), r.end().into())).collect(), next)
            }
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
        if !greedy && max != Some(min) && !self.lazy.contains(&self.pattern) {
            self.lazy.push(self.pattern);
        }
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
