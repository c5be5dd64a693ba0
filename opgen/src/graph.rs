//! A directed graph, and the few walks of it that the generator needs. None of them recurses.
//!
//! petgraph has all of this, but with its dependencies it would add a tenth to each user's build.

use crate::ids::{Id, IdVec, NodeId};
use std::ops::Index;

pub(crate) struct Edge<E> {
    pub from: NodeId,
    pub to: NodeId,
    pub weight: E,
}

/// For each node, some others.
type Links = IdVec<NodeId, Vec<NodeId>>;

pub(crate) struct Graph<N, E> {
    pub nodes: IdVec<NodeId, N>,
    pub edges: Vec<Edge<E>>,
    /// The positions of the edges from each node.
    leaving: IdVec<NodeId, Vec<usize>>,
}

impl<N, E> Default for Graph<N, E> {
    fn default() -> Self {
        Self { nodes: IdVec::default(), edges: Vec::new(), leaving: IdVec::default() }
    }
}

impl<N, E> Index<NodeId> for Graph<N, E> {
    type Output = N;

    fn index(&self, node: NodeId) -> &N {
        &self.nodes[node]
    }
}

impl<N, E> Graph<N, E> {
    pub fn add_node(&mut self, value: N) -> NodeId {
        self.leaving.push(Vec::new());
        self.nodes.push(value)
    }

    pub fn add_edge(&mut self, from: NodeId, to: NodeId, weight: E) {
        self.leaving[from].push(self.edges.len());
        self.edges.push(Edge { from, to, weight });
    }

    /// The edges from a node, the newest first.
    pub fn edges_from(&self, node: NodeId) -> impl Iterator<Item = &Edge<E>> {
        self.leaving[node].iter().rev().map(|&position| &self.edges[position])
    }

    pub fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.edges_from(node).map(|edge| edge.to)
    }

    /// The successors and the predecessors of each node.
    fn links(&self) -> [Links; 2] {
        let mut links = [(); 2].map(|()| self.nodes.map(|_| Vec::new()));
        for &Edge { from, to, .. } in &self.edges {
            links[0][from].push(to);
            links[1][to].push(from);
        }
        links
    }

    /// The strongly connected components, each after all that it leads to (Kosaraju).
    pub fn components(&self) -> Vec<Vec<NodeId>> {
        let [forward, backward] = &self.links();
        let mut seen = vec![false; self.nodes.len()];
        let mut finished = Vec::new();
        for node in self.nodes.ids() {
            finished.append(&mut postorder(backward, node, &mut seen));
        }
        seen.fill(false);
        let mut components = Vec::new();
        for node in finished.into_iter().rev() {
            if !seen[node.index()] {
                components.push(postorder(forward, node, &mut seen));
            }
        }
        components
    }

    pub fn dominators(&self, start: NodeId) -> Dominators {
        let [forward, backward] = &self.links();
        Dominators::new(postorder(forward, start, &mut vec![false; self.nodes.len()]), backward)
    }
}

/// The nodes that `start` leads to and that are not `seen` yet, each after those beyond it.
fn postorder(links: &Links, start: NodeId, seen: &mut [bool]) -> Vec<NodeId> {
    let mut finished = Vec::new();
    let mut path = Vec::new();
    let mut next = Some(start);
    loop {
        if let Some(node) = next
            && !std::mem::replace(&mut seen[node.index()], true)
        {
            path.push((node, links[node].iter()));
        }
        let Some((node, rest)) = path.last_mut() else { return finished };
        next = rest.next().copied();
        if next.is_none() {
            finished.push(*node);
            path.pop();
        }
    }
}

/// A node *dominates* another if every way from the start to that one passes it.
pub(crate) struct Dominators {
    /// The nodes that the start leads to, in reverse postorder.
    pub sorted: Vec<NodeId>,
    /// Where each of them is in that.
    pub positions: IdVec<NodeId, usize>,
    /// The nearest other node that dominates each.
    pub nearest: IdVec<NodeId, Option<NodeId>>,
}

impl Dominators {
    /// After K. Cooper, T. Harvey and K. Kennedy, "A simple, fast dominance algorithm", 2001.
    fn new(mut sorted: Vec<NodeId>, predecessors: &Links) -> Self {
        sorted.reverse();
        let mut positions = predecessors.map(|_| 0);
        sorted.iter().enumerate().for_each(|(position, &node)| positions[node] = position);
        let mut all = Self { sorted, positions, nearest: predecessors.map(|_| None) };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for position in 1..all.sorted.len() {
                let node = all.sorted[position];
                let is_known =
                    |other: &NodeId| *other == all.sorted[0] || all.nearest[*other].is_some();
                let known = predecessors[node].iter().copied().filter(is_known);
                let nearest = known.reduce(|one, other| all.common(one, other));
                changed |= std::mem::replace(&mut all.nearest[node], nearest) != nearest;
            }
        }
        all
    }

    /// The nearest node that dominates both, or is one and dominates the other.
    pub fn common(&self, mut one: NodeId, mut other: NodeId) -> NodeId {
        while one != other {
            let later =
                if self.positions[one] > self.positions[other] { &mut one } else { &mut other };
            *later = self.nearest[*later].unwrap_or(self.sorted[0]);
        }
        one
    }
}
