//! What a stretch leaves of its tree: finished nodes and tokens, what it does to the marks of the
//! stretches before it, and marks of its own.
//!
//! In one stretch the items of a pile are rowan's elements. Where piles are joined, they are *runs* of
//! these, so that a long list is copied only into its node.

use super::tables::ERROR;
use crate::steps;
use alloc::{sync::Arc, vec, vec::Vec};
use core::ops::Range;
use rowan::{GreenNode, GreenToken, NodeOrToken, SyntaxKind};

/// So many nodes of a pile can be dropped by recursion. Any more are kept apart.
const MOST_RECURSION: usize = 100;

pub(super) type Element = NodeOrToken<GreenNode, GreenToken>;

/// What is done at the last mark.
#[derive(Clone)]
enum Deed {
    Close(u16),
    Insert(GreenNode),
}

/// A deed at a mark from before the pile.
struct Outer {
    /// How many such marks are dropped before it.
    pops: usize,
    /// How many items come before it.
    at: usize,
    deed: Deed,
}

/// Holds on to nodes, and lets go of the outermost first. So each drop ends at the next of them.
#[derive(Default)]
struct Pins {
    made: usize,
    nodes: Vec<GreenNode>,
}

impl Drop for Pins {
    #[inline]
    fn drop(&mut self) {
        while self.nodes.pop().is_some() {}
    }
}

pub(super) struct Pile<T> {
    pub items: Vec<T>,
    /// Indices of items.
    marks: Vec<usize>,
    outer: Vec<Outer>,
    /// How many marks from before are dropped after the last of those.
    pops: usize,
    /// The raw kind of a root that is to take all of the text.
    root: Option<u16>,
    /// The raw kinds below this are aside.
    asides: u16,
    // This is dropped last.
    pins: Pins,
}

#[derive(Clone)]
pub(super) struct Run(Arc<[Element]>, Range<usize>);

impl Run {
    #[inline]
    fn of(elements: Vec<Element>) -> Self {
        let length = elements.len();
        Self(elements.into(), 0..length)
    }
}

#[inline]
fn elements(runs: &[Run]) -> Vec<Element> {
    let mut all = Vec::with_capacity(runs.iter().map(|run| run.1.len()).sum());
    runs.iter().for_each(|run| all.extend_from_slice(&run.0[run.1.clone()]));
    steps::count(all.len());
    all
}

/// Makes the elements from `start` on one node, and gives that. What is aside and comes before all
/// of its text stays outside, so that it does not begin with skipped text.
#[inline(always)]
pub(super) fn close(
    elements: &mut Vec<Element>,
    mut start: usize,
    kind: u16,
    asides: u16,
) -> &GreenNode {
    let is_solid = |first: &Element| first.kind().0 >= asides && first.text_len() > 0.into();
    if !elements.get(start).is_some_and(is_solid) {
        start += put_asides_first(&mut elements[start..], asides);
    }
    let node = GreenNode::new(SyntaxKind(kind), elements.drain(start..));
    elements.push(node.into());
    elements[start].as_node().expect("the node has just been pushed")
}

/// Moves what is aside before the first text of `elements` to their front, and gives its number.
#[cold]
#[inline]
fn put_asides_first(elements: &mut [Element], asides: u16) -> usize {
    let mut count = 0;
    for at in 0..elements.len() {
        if elements[at].kind().0 < asides {
            elements[count..=at].rotate_right(1);
            count += 1;
        } else if elements[at].text_len() > 0.into() {
            break;
        }
    }
    count
}

impl Pins {
    #[inline]
    fn note(&mut self, node: &GreenNode) {
        self.made += 1;
        if self.made > MOST_RECURSION {
            self.nodes.push(node.clone());
        }
    }
}

impl<T> Pile<T> {
    pub fn new(asides: u16, capacity: usize) -> Self {
        let (marks, outer, pins) =
            (Vec::with_capacity(capacity.min(16)), Vec::new(), Pins::default());
        Self {
            items: Vec::with_capacity(capacity),
            marks,
            outer,
            pops: 0,
            root: None,
            asides,
            pins,
        }
    }

    /// Sets a mark after all items.
    #[inline]
    pub fn mark(&mut self) {
        self.marks.push(self.items.len());
    }

    #[inline]
    pub fn pop(&mut self, count: usize) {
        let own = count.min(self.marks.len());
        self.marks.truncate(self.marks.len() - own);
        self.pops += count - own;
    }

    /// The last mark, if that is its own. If not, `deed` is left to the piles before it.
    #[inline]
    fn own_mark(&mut self, deed: impl FnOnce() -> Deed) -> Option<usize> {
        if self.marks.is_empty() {
            let pops = core::mem::take(&mut self.pops);
            self.outer.push(Outer { pops, at: self.items.len(), deed: deed() });
        }
        self.marks.last().copied()
    }
}

impl Pile<Element> {
    /// Makes all from the last mark on a node of this raw `kind`.
    #[inline]
    pub fn close(&mut self, kind: u16) {
        if let Some(mark) = self.own_mark(|| Deed::Close(kind)) {
            self.pins.note(close(&mut self.items, mark, kind, self.asides));
        }
    }

    /// Puts `node` in at the last mark.
    #[inline]
    pub fn insert(&mut self, node: GreenNode) {
        if let Some(mark) = self.own_mark(|| Deed::Insert(node.clone())) {
            self.items.insert(mark, node.into());
        }
    }

    /// Notes that the node which was closed last is the root. It is then made only once, with the
    /// skipped text around it.
    #[inline]
    pub fn end(&mut self) {
        let is_last = |outer: &mut Outer| outer.at == self.items.len();
        if let Some(&Outer { deed: Deed::Close(kind), .. }) = self.outer.last()
            && self.outer.pop_if(is_last).is_some()
        {
            self.root = Some(kind);
        }
    }

    /// The pile with its elements in runs, which end wherever something can begin or end.
    #[inline]
    pub fn into_runs(self) -> Pile<Run> {
        let Self { items, mut marks, mut outer, pops, root, asides, pins } = self;
        let all: Arc<[Element]> = items.into();
        let mut items = Vec::with_capacity(marks.len() + outer.len() + 1);
        let (mut start, mut end) = (0, all.len());
        for at in outer.iter_mut().map(|outer| &mut outer.at).chain(&mut marks).chain([&mut end]) {
            items.extend((start < *at).then(|| Run(all.clone(), start..*at)));
            start = core::mem::replace(at, items.len());
        }
        Pile { items, marks, outer, pops, root, asides, pins }
    }
}

impl Pile<Run> {
    /// The pile of two stretches in a row.
    #[inline]
    pub fn joined(left: &Self, right: &Self) -> Self {
        let mut pile = Self::new(left.asides, left.items.len() + right.items.len());
        pile.append(left);
        pile.append(right);
        pile
    }

    #[inline]
    fn append(&mut self, other: &Self) {
        steps::count(other.items.len());
        let mut done = 0;
        let mut take_to = |pile: &mut Self, at: usize| {
            pile.items.extend_from_slice(&other.items[core::mem::replace(&mut done, at)..at]);
        };
        for Outer { pops, at, deed } in &other.outer {
            take_to(self, *at);
            self.pop(*pops);
            match (self.own_mark(|| deed.clone()), deed) {
                (Some(mark), &Deed::Close(kind)) => {
                    let mut children = elements(&self.items[mark..]);
                    self.pins.note(close(&mut children, 0, kind, self.asides));
                    self.items.truncate(mark);
                    self.items.push(Run::of(children));
                }
                (Some(mark), Deed::Insert(node)) => {
                    self.items.insert(mark, Run::of(vec![node.clone().into()]));
                }
                (None, _) => {}
            }
        }
        self.pop(other.pops);
        for &mark in &other.marks {
            take_to(self, mark);
            self.mark();
        }
        take_to(self, other.items.len());
        self.root = other.root;
    }

    /// The root, if this is the pile of a whole text.
    #[inline]
    pub fn root(&self) -> GreenNode {
        let mut all = elements(&self.items);
        if let Some(kind) = self.root {
            // As if it had been closed like any node.
            put_asides_first(&mut all, self.asides);
            return GreenNode::new(SyntaxKind(kind), all);
        }
        let mut kind = ERROR;
        let is_own = |element: &Element| element.kind().0 >= self.asides;
        if let Some(at) = all.iter().position(is_own)
            && let NodeOrToken::Node(node) = all[at].clone()
        {
            if all.len() == 1 {
                return node;
            }
            kind = node.kind().0;
            all.splice(at..=at, node.children().map(|child| child.to_owned()));
        }
        GreenNode::new(SyntaxKind(kind), all)
    }
}
