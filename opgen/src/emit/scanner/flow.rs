//! The automaton as a flow graph that can be written with blocks and loops.
//!
//! That needs every loop to have one way in. Where an edge leads into a loop from behind, its
//! target is copied: with `A ⇄ B` entered at both, `B` gets an `A` of its own. If copying does not
//! end, the edges that are left hand the token to the table.

use crate::lexer::{DEAD, Dfa, START};
use crate::vecs::{IntoVec, sorted_set, vec_of};
use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, DfsPostOrder, Reversed, Walker};

const MOST_COPIES: usize = 48;
/// The target of an edge that hands the token to the table.
pub(super) const BY_TABLE: usize = usize::MAX;

#[derive(Clone)]
pub(super) struct Node {
    pub accept: Option<usize>,
    /// If `unless` bears on what has matched: the ASCII bytes before which it does.
    pub vetoed: Option<Vec<bool>>,
    /// The target after each ASCII byte.
    pub ascii: Vec<usize>,
    /// The target after each class of other characters.
    pub wide: Vec<(usize, usize)>,
}

impl Node {
    /// For each ASCII byte, whether it leads to `target`.
    pub fn bytes_to(&self, target: usize) -> Vec<bool> {
        self.ascii.iter().map(|&to| to == target).into_vec()
    }

    /// The target of all characters beyond ASCII, if they have the same.
    pub fn all_wide(&self) -> Option<usize> {
        self.wide
            .first()
            .map(|edge| edge.1)
            .filter(|&first| self.wide.iter().all(|edge| edge.1 == first))
    }

    /// The targets of the ASCII bytes and of the others, for the node `own`. A run is no jump.
    pub fn jumps(&self, own: usize) -> [Vec<usize>; 2] {
        let ascii = self.ascii.iter().copied().filter(|&target| target != own);
        let wide = self.wide.iter().map(|edge| edge.1).filter(|_| self.all_wide() != Some(own));
        [
            sorted_set(ascii.filter(|&target| target != DEAD)),
            sorted_set(wide.filter(|&target| target != DEAD)),
        ]
    }

    fn redirect(&mut self, from: usize, to: usize) {
        let targets = self.ascii.iter_mut().chain(self.wide.iter_mut().map(|edge| &mut edge.1));
        targets.filter(|target| **target == from).for_each(|target| *target = to);
    }
}

pub(super) struct Flow {
    pub nodes: Vec<Node>,
    /// The position of each node in reverse postorder.
    pub order: Vec<usize>,
    /// The nodes that several jumps lead forward to, by their immediate dominator.
    pub joins: Vec<Vec<usize>>,
    pub is_loop: Vec<bool>,
}

impl Flow {
    pub fn new(dfa: &Dfa) -> Self {
        let runs = dfa.classes.wide_runs().iter().filter(|run| char::from_u32(run.0).is_some());
        let wide = sorted_set(runs.map(|run| run.1));
        let ascii: Vec<usize> = ('\0'..='\x7f').map(|c| dfa.classes.of(c)).into_vec();
        let node = |state: usize| {
            let vetoes = &dfa.vetoes[state];
            let is_vetoed = |&class: &usize| vetoes.iter().any(|veto| veto.class == class);
            Node {
                accept: dfa.accepts[state],
                vetoed: (!vetoes.is_empty()).then(|| ascii.iter().map(is_vetoed).into_vec()),
                ascii: ascii.iter().map(|&class| dfa.next[state][class]).into_vec(),
                wide: wide.iter().map(|&class| (class, dfa.next[state][class])).into_vec(),
            }
        };
        let mut nodes = vec_of((0..dfa.next.len()).map(node));
        let mut jumps: Vec<Vec<usize>> =
            (0..nodes.len()).map(|own| targets(&nodes, own)).into_vec();
        loop {
            let edges = match Self::arrange(&jumps) {
                Ok(flow) => return Self { nodes, ..flow },
                Err(edges) => edges,
            };
            let copy = nodes.len();
            let may_copy = copy < dfa.next.len() + MOST_COPIES;
            let target = edges[0].1;
            if may_copy {
                nodes.push(nodes[target].clone());
                nodes[copy].redirect(target, copy);
                jumps.push(targets(&nodes, copy));
            }
            for &(from, to) in edges.iter().filter(|edge| !may_copy || edge.1 == target) {
                nodes[from].redirect(to, if may_copy { copy } else { BY_TABLE });
                jumps[from] = targets(&nodes, from);
            }
        }
    }

    /// Whether some edge leads to the start, as in `(ab)*c` with no other pattern.
    pub fn comes_back_to_start(&self) -> bool {
        let leads_there = |node: &Node| {
            node.ascii.contains(&START) || node.wide.iter().any(|edge| edge.1 == START)
        };
        self.nodes.iter().any(leads_there)
    }

    /// By node: whether it leads to the match of a pattern that is `wanted`, or is one.
    pub fn leading_to(&self, wanted: impl Fn(usize) -> bool) -> Vec<bool> {
        let count = self.nodes.len();
        let graph = graph(&vec_of((0..count).map(|own| targets(&self.nodes, own))));
        let ends = (0..count).filter(|&node| self.nodes[node].accept.is_some_and(&wanted));
        let search = Dfs { stack: ends.map(NodeIndex::new).into_vec(), ..Dfs::empty(&graph) };
        let mut leading = vec![false; count];
        search.iter(Reversed(&graph)).for_each(|node| leading[node.index()] = true);
        leading
    }

    /// Fails with the edges that lead into a loop from behind.
    fn arrange(jumps: &[Vec<usize>]) -> Result<Self, Vec<(usize, usize)>> {
        let count = jumps.len();
        let graph = graph(jumps);
        let start = NodeIndex::new(START);
        let dominators = dominators::simple_fast(&graph, start);
        let dominates = |one: usize, other: usize| {
            let all = dominators.dominators(NodeIndex::new(other));
            all.into_iter().flatten().any(|node| node.index() == one)
        };
        let postorder = DfsPostOrder::new(&graph, start).iter(&graph);
        let mut sorted = vec_of(postorder.map(NodeIndex::index));
        sorted.reverse();
        let mut order = vec![0; count];
        sorted.iter().enumerate().for_each(|(position, &node)| order[node] = position);

        let mut entries = vec![0; count];
        let mut is_loop = vec![false; count];
        let mut from_behind = Vec::new();
        for (from, to) in
            sorted.iter().flat_map(|&from| jumps[from].iter().map(move |&to| (from, to)))
        {
            if order[to] > order[from] {
                entries[to] += 1;
            } else if dominates(to, from) {
                is_loop[to] = true;
            } else {
                from_behind.push((from, to));
            }
        }
        let mut joins = vec![Vec::new(); count];
        for &node in sorted.iter().filter(|&&node| entries[node] > 1) {
            let nearest = dominators.immediate_dominator(NodeIndex::new(node));
            joins[nearest.map_or(START, NodeIndex::index)].push(node);
        }
        if from_behind.is_empty() {
            Ok(Self { nodes: Vec::new(), order, joins, is_loop })
        } else {
            Err(from_behind)
        }
    }
}

fn graph(jumps: &[Vec<usize>]) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    let nodes = vec_of(jumps.iter().map(|_| graph.add_node(())));
    for (from, targets) in jumps.iter().enumerate() {
        targets.iter().for_each(|&to| _ = graph.add_edge(nodes[from], nodes[to], ()));
    }
    graph
}

fn targets(nodes: &[Node], own: usize) -> Vec<usize> {
    nodes[own].jumps(own).into_iter().flatten().filter(|&target| target != BY_TABLE).into_vec()
}
