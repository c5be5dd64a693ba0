//! Precedence functions: numbers f and g with `f(a) < g(b)` where `a ⋖ b`, and likewise for `≐`
//! and `⋗`.
//!
//! Each f(a) and g(b) is a node, with an edge from the greater to the lesser, and edges both ways
//! for `≐`. The least functions are the lengths of the longest paths. `"+" ⋗ $` and `"+" ⋖ "*"`
//! give `g("*") → f("+") → g($)`, so 2, 1 and 0. A cycle through a strict edge means that there
//! are none.
//!
//! Where the settled relations give two terminals more than one relation, one entry each cannot
//! serve. The terminals on a cycle then get an entry for each role, such as prefix and infix.

use super::{Action, Kind, State, Table};
use crate::analysis::relations::{Relation, Relations};
use crate::grammar::Grammar;
use crate::ids::{Id, IdVec, StateId, TerminalId, shortest_path};
use crate::vecs::{IntoVec, MapBoth, PushAll};
use fixedbitset::FixedBitSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use std::collections::HashMap;

/// Roles that turn out needless are merged again, until so many relations have been looked at.
const MERGING_BUDGET: usize = 300_000;

pub(crate) struct Functions {
    /// An edge's weight tells whether it is strict.
    pub graph: DiGraph<Node, bool>,
    /// The node of each reachable state.
    f: IdVec<StateId, Option<NodeIndex>>,
    /// The nodes of each terminal: where an operand is due, and after one.
    g: IdVec<TerminalId, [NodeIndex; 2]>,
    /// The strongly connected component of each node, numbered from the least values up.
    components: Vec<usize>,
    /// By node. Empty if there is a cycle.
    pub values: Vec<u32>,
    /// Each node has an edge to the next, and the last to the first.
    pub cycle: Vec<NodeIndex>,
}

pub(crate) struct Node {
    pub is_f: bool,
    pub terminal: TerminalId,
    /// The terminal, with its role if it has several.
    pub name: String,
}

impl std::fmt::Display for Node {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}({})", if self.is_f { 'f' } else { 'g' }, self.name)
    }
}

/// How finely each terminal is split, for g and for f: not at all, by role, or (f) by state.
type Splits = IdVec<TerminalId, [u8; 2]>;
type Facts = Vec<(StateId, TerminalId, bool, Relation)>;

/// Whether the next token comes after an operand, reduced or not.
pub(crate) fn after_operand(grammar: &Grammar, state: &State, kind: Kind) -> bool {
    kind.is_some() || state.occurrences.iter().any(|&at| grammar.after(at).is_empty())
}

pub(crate) fn linearize(grammar: &Grammar, table: &Table) -> Functions {
    let facts = facts(grammar, table);
    let solve = |splits: &Splits| Functions::solve(grammar, table, &facts, splits);
    let mut splits = grammar.terminals.map(|_| [0; 2]);
    let mut functions = solve(&splits);
    if functions.cycle.is_empty() || !has_clash(grammar, table, &facts) {
        return functions;
    }
    while !functions.cycle.is_empty() {
        let before = splits.clone();
        for node in functions.nodes_on_cycles() {
            let side = usize::from(node.is_f);
            splits[node.terminal][side] = (before[node.terminal][side] + 1).min(1 + side as u8);
        }
        if *splits == *before {
            return functions;
        }
        functions = solve(&splits);
    }
    let mut attempts = MERGING_BUDGET / facts.len().max(1);
    for (terminal, side) in
        grammar.terminals.ids().rev().flat_map(|terminal| [(terminal, 0), (terminal, 1)])
    {
        let entries = |f: &Functions| {
            f.graph
                .node_weights()
                .filter(|n| n.terminal == terminal && usize::from(n.is_f) == side)
                .count()
        };
        while attempts > 0 && entries(&functions) > 1 {
            attempts -= 1;
            splits[terminal][side] -= 1;
            let merged = solve(&splits);
            if !merged.cycle.is_empty() {
                splits[terminal][side] += 1;
                break;
            }
            functions = merged;
        }
    }
    functions
}

/// The settled relations of each state. Accepting the input is none.
fn facts(grammar: &Grammar, table: &Table) -> Facts {
    let mut facts = Vec::new();
    let shifts: IdVec<StateId, _> =
        table.states.ids().map(|id| Action::Shift(id).relations(grammar, &table.states)).collect();
    let mut conflicts = table.conflicts.iter().peekable();
    for (id, state) in table.states.entries().filter(|(id, _)| table.reachable.contains(*id)) {
        let mut cells = grammar.terminals.map(|_| [Relations::default(); 2]);
        let mut add = |after_operand: bool, terminal: TerminalId, action: Action| {
            let cell = &mut cells[terminal][usize::from(after_operand)];
            match action {
                Action::Shift(_) if terminal == grammar.end() => {}
                Action::Shift(target) => cell.merge(shifts[target]),
                Action::Reduce(_) => cell.insert(Relation::Takes),
            }
        };
        for (kind, row) in state.deciding_rows(grammar) {
            let role = after_operand(grammar, state, *kind);
            row.iter().for_each(|&(terminal, action)| add(role, terminal, action));
        }
        while let Some(conflict) = conflicts.next_if(|conflict| conflict.state == id) {
            let role = after_operand(grammar, state, conflict.kind);
            conflict.choices.iter().for_each(|&action| add(role, conflict.terminal, action));
        }
        for (terminal, role) in
            cells.ids().flat_map(|terminal| [(terminal, false), (terminal, true)])
        {
            // One shift can be both `⋖` and `≐`, for two occurrences. It only needs f ≤ g.
            let cell = cells[terminal][usize::from(role)];
            let needed =
                cell.iter().filter(|&r| r != Relation::Equal || !cell.contains(Relation::Yields));
            facts.push_all(needed.map(|relation| (id, terminal, role, relation)));
        }
    }
    facts
}

fn has_clash(grammar: &Grammar, table: &Table, facts: &Facts) -> bool {
    let size = grammar.terminals.len();
    let mut cells = vec![Relations::default(); size * size];
    facts.iter().any(|&(state, terminal, _, relation)| {
        let cell = &mut cells[table.states[state].terminal.index() * size + terminal.index()];
        cell.insert(relation);
        cell.count() > 1
    })
}

fn role(grammar: &Grammar, state: &State) -> &'static str {
    let at = state.occurrences[0];
    match (grammar.opens(at), at.index > 0, grammar.after(at).is_empty()) {
        (true, false, false) => "prefix",
        (true, false, true) => "operand",
        (true, true, false) => "infix",
        (true, true, true) => "postfix",
        (false, _, false) => "inner",
        (false, _, true) => "closing",
    }
}

impl Functions {
    fn solve(grammar: &Grammar, table: &Table, facts: &Facts, splits: &Splits) -> Self {
        let mut graph = DiGraph::new();
        let mut add = |is_f, terminal: TerminalId, role: Option<String>| {
            let name = &grammar.terminals[terminal].name;
            let name = role.map_or_else(|| name.clone(), |role| format!("{name} ({role})"));
            graph.add_node(Node { is_f, terminal, name })
        };

        let mut classes = grammar.terminals.map(|_| Vec::<(&str, Vec<StateId>)>::new());
        for id in table.reachable.iter() {
            let state = &table.states[id];
            let split = splits[table.states[id].terminal][1];
            let classes = &mut classes[state.terminal];
            let role = role(grammar, state);
            match classes.iter_mut().find(|class| split == 0 || split == 1 && class.0 == role) {
                Some(class) => class.1.push(id),
                None => classes.push((role, vec![id])),
            }
        }
        let mut f = table.states.map(|_| None);
        for (terminal, classes) in classes.entries() {
            let mut seen = HashMap::new();
            for (role, states) in classes {
                let role = match *seen.entry(role).and_modify(|count| *count += 1).or_insert(1) {
                    1 => role.to_string(),
                    count => format!("{role} {count}"),
                };
                let node = add(true, terminal, (classes.len() > 1).then_some(role));
                states.iter().for_each(|&state| f[state] = Some(node));
            }
        }
        let mut roles = grammar.terminals.map(|_| [false; 2]);
        facts.iter().for_each(|&(_, terminal, role, _)| roles[terminal][usize::from(role)] = true);
        let g: IdVec<_, _> = (grammar
            .terminals
            .ids()
            .filter(|&terminal| terminal != grammar.gap()))
        .map(|terminal| match splits[terminal][0] > 0 && roles[terminal] == [true; 2] {
            true => ["prefix", "infix"].map_both(|role| add(false, terminal, Some(role.into()))),
            false => [add(false, terminal, None); 2],
        })
        .collect();

        let mut edges = Vec::new();
        let mut seen = vec![FixedBitSet::new(); graph.node_count()];
        for &(state, terminal, role, relation) in facts {
            let f = f[state].expect("facts are of reachable states");
            let g = g[terminal][usize::from(role)];
            let seen = &mut seen[f.index()];
            let bit = 3 * (graph.node_count() - g.index()) + relation as usize;
            if !seen.contains(bit) {
                seen.grow_and_insert(bit);
                edges.push_all(relation.edges(f, g));
            }
        }
        edges.into_iter().for_each(|(from, to, strict)| _ = graph.add_edge(from, to, strict));

        Self { f, g, ..Self::of_graph(graph) }
    }

    /// The longest paths in any graph of relations.
    pub fn of_graph(graph: DiGraph<Node, bool>) -> Self {
        let (f, g) = Default::default();
        let mut functions =
            Self { graph, f, g, components: Vec::new(), values: Vec::new(), cycle: Vec::new() };
        functions.longest_paths();
        functions
    }

    fn longest_paths(&mut self) {
        let components = kosaraju_scc(&self.graph);
        self.components = vec![0; self.graph.node_count()];
        for (number, nodes) in components.iter().enumerate() {
            nodes.iter().for_each(|node| self.components[node.index()] = number);
        }
        let first = self.strict_edges_on_cycles().next();
        if let Some((from, to)) = first {
            let edges = |node| self.graph.neighbors(node).map(|next| (next, next)).into_vec();
            self.cycle = shortest_path(to, from, edges).expect("the edge is on a cycle");
            self.cycle.insert(0, to);
            self.cycle.rotate_right(1);
            return;
        }
        self.values = vec![0; self.graph.node_count()];
        for nodes in &components {
            let edges =
                nodes.iter().flat_map(|&node| self.graph.edges(node)).filter(|edge| *edge.weight());
            let value = edges.map(|edge| self.values[edge.target().index()] + 1).max().unwrap_or(0);
            nodes.iter().for_each(|node| self.values[node.index()] = value);
        }
    }

    fn strict_edges_on_cycles(&self) -> impl Iterator<Item = (NodeIndex, NodeIndex)> {
        let strict = self.graph.raw_edges().iter().filter(|edge| edge.weight);
        let ends = strict.map(|edge| (edge.source(), edge.target()));
        ends.filter(|(from, to)| self.components[from.index()] == self.components[to.index()])
    }

    fn nodes_on_cycles(&self) -> impl Iterator<Item = &Node> {
        let mut cyclic = vec![false; self.components.len()];
        self.strict_edges_on_cycles()
            .for_each(|(from, _)| cyclic[self.components[from.index()]] = true);
        let nodes = self.graph.node_weights().zip(&self.components);
        nodes.filter_map(move |(node, &component)| cyclic[component].then_some(node))
    }

    /// `f("a") > g("c") = f("b") > g("d") = f("a")`, if there is a cycle.
    pub fn cycle_text(&self) -> Option<String> {
        let mut text = self.graph[*self.cycle.first()?].to_string();
        for (&from, &to) in self.cycle.iter().zip(self.cycle.iter().cycle().skip(1)) {
            let strict = self.graph.edges_connecting(from, to).any(|edge| *edge.weight());
            text += &format!(" {} {}", if strict { '>' } else { '=' }, self.graph[to]);
        }
        Some(text)
    }

    pub fn f(&self, state: StateId) -> u32 {
        self.f[state].map_or(0, |node| self.values[node.index()])
    }

    pub fn g(&self, terminal: TerminalId, after_operand: bool) -> u32 {
        self.values[self.g[terminal][usize::from(after_operand)].index()]
    }
}
