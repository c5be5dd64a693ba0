//! What `opgen table` shows, gathered once for all its formats and both methods.

mod dot;
mod html;
mod json;
mod markdown;
mod text;

use crate::analysis::matrix::{self, Matrix, Origins};
use crate::analysis::relations::{Relation, Relations};
use crate::analysis::sets::{Sets, Side};
use crate::analysis::simple::Simple;
use crate::grammar::{Grammar, Symbol};
use crate::ids::{Id, IdVec, RuleId};
use crate::table::functions::{self, Functions, Node};
use crate::table::{Action, Table};
use petgraph::graph::DiGraph;
use std::collections::{BTreeSet, HashMap};

pub(crate) use {dot::dot, html::html, json::json, markdown::markdown, text::text};

/// The marks on cells, and what they mean.
const MARKS: [(char, &str); 9] = [
    ('l', "settled by level"),
    ('a', "settled by associativity"),
    ('n', "a syntax error, by nonassoc"),
    ('p', "a syntax error, for the levels are apart"),
    ('s', "a syntax error, by strict"),
    ('g', "settled by a greedy repetition"),
    ('w', "settled for a written operator, against a gap"),
    ('c', "settled by context: the terminal's role, or the operand"),
    ('!', "a conflict"),
];

/// `$` in a rule, whose relations are not those of the end itself.
const END_MARK: &str = "($)";

fn name(grammar: &Grammar, symbol: Symbol) -> &str {
    let is_mark = grammar.end_mark().map(Symbol::Terminal) == Some(symbol);
    if is_mark { END_MARK } else { grammar.name(symbol) }
}

pub(crate) struct View<'a> {
    grammar: &'a Grammar,
    /// The rows and columns of the matrix.
    symbols: Vec<&'a str>,
    set_names: [&'static str; 2],
    /// For each rule that the user wrote: its name, and its left and right set.
    sets: Vec<(&'a str, [Vec<&'a str>; 2])>,
    matrix: &'a Matrix,
    /// The relations that are left in a cell once it is settled, and its marks.
    settled: HashMap<(usize, usize), (Relations, String)>,
    functions: Functions,
    origins: Box<dyn Fn() -> Origins + 'a>,
}

fn written_rules<'a>(
    grammar: &'a Grammar,
    sets: impl Fn(RuleId) -> [Vec<&'a str>; 2],
) -> Vec<(&'a str, [Vec<&'a str>; 2])> {
    let written = grammar.rules.entries().filter(|(_, rule)| rule.written.is_some());
    written.map(|(id, rule)| (rule.name.as_str(), sets(id))).collect()
}

impl<'a> View<'a> {
    pub fn floyd(grammar: &'a Grammar, sets: &'a Sets, table: &Table, matrix: &'a Matrix) -> Self {
        let symbols: Vec<&str> =
            grammar.terminals.ids().map(|id| name(grammar, Symbol::Terminal(id))).collect();
        let mut functions = functions::linearize(grammar, table);
        for node in functions.graph.node_weights_mut() {
            if Some(node.terminal) == grammar.end_mark() {
                node.name = node.name.replacen('$', END_MARK, 1);
            }
        }
        let edges = [Side::Left, Side::Right].map(|side| sets.edge_terminals(grammar, side));
        let rules = written_rules(grammar, |rule| {
            edges.each_ref().map(|set| set[rule].iter().map(|t| symbols[t.index()]).collect())
        });
        Self {
            grammar,
            symbols,
            set_names: ["LTCD", "RTCD"],
            sets: rules,
            matrix,
            settled: settled(grammar, table, matrix),
            functions,
            origins: Box::new(|| matrix::floyd_origins(grammar, sets, |_, _| true)),
        }
    }

    pub fn simple(simple: &'a Simple) -> Self {
        let Simple { grammar, matrix, .. } = simple;
        let symbols: Vec<&str> =
            simple.symbols.iter().map(|&symbol| name(grammar, symbol)).collect();
        let names = |set: &IdVec<RuleId, BTreeSet<usize>>, rule| {
            set[rule].iter().map(|&at| symbols[at]).collect()
        };
        let sets =
            written_rules(grammar, |rule| [names(&simple.head, rule), names(&simple.tail, rule)]);
        let mut graph = DiGraph::new();
        let [f, g] = [true, false].map(|is_f| {
            let node = |name: &&str| {
                graph.add_node(Node { is_f, terminal: grammar.end(), name: name.to_string() })
            };
            symbols.iter().map(node).collect::<Vec<_>>()
        });
        for (row, column) in
            (0..f.len()).flat_map(|row| (0..g.len()).map(move |column| (row, column)))
        {
            let edges = matrix
                .get(row, column)
                .iter()
                .flat_map(|relation| relation.edges(f[row], g[column]));
            edges.for_each(|(from, to, strict)| _ = graph.add_edge(from, to, strict));
        }
        Self {
            grammar,
            symbols,
            set_names: ["head", "tail"],
            sets,
            matrix,
            settled: matrix
                .clashes()
                .map(|cell| (cell, (matrix.get(cell.0, cell.1), "!".into())))
                .collect(),
            functions: Functions::of_graph(graph),
            origins: Box::new(|| simple.origins(|_, _| true)),
        }
    }

    /// The symbols that have some relation, the end marker last.
    fn shown(&self) -> Vec<usize> {
        let all = 0..self.symbols.len();
        let related = |&a: &usize| {
            all.clone().any(|b| self.matrix.get(a, b).count() + self.matrix.get(b, a).count() > 0)
        };
        let mut shown: Vec<usize> = all.clone().filter(related).collect();
        shown.sort_by_key(|&symbol| self.symbols[symbol] == "$");
        shown
    }

    /// The matrix under its header, with the names of the symbols as `spell` gives them.
    fn relation_rows(&self, spell: fn(&str) -> String) -> Vec<Vec<String>> {
        let shown = self.shown();
        let names = shown.iter().map(|&column| spell(self.symbols[column]));
        let mut rows = vec![Vec::from_iter([String::new()].into_iter().chain(names))];
        for &row in &shown {
            let cells = shown.iter().map(|&column| self.cell(row, column));
            rows.push([spell(self.symbols[row])].into_iter().chain(cells).collect());
        }
        rows
    }

    /// `⋗a`
    fn cell(&self, row: usize, column: usize) -> String {
        let signs = |relations: Relations| relations.iter().map(Relation::sign).collect::<String>();
        match self.settled.get(&(row, column)) {
            Some((relations, marks)) if relations.count() == 0 => format!("×{marks}"),
            Some((relations, marks)) => signs(*relations) + marks,
            None => signs(self.matrix.get(row, column)),
        }
    }

    /// The marks that occur.
    fn legend(&self) -> Vec<(char, &'static str)> {
        MARKS
            .into_iter()
            .filter(|(mark, _)| self.settled.values().any(|cell| cell.1.contains(*mark)))
            .collect()
    }

    /// Rows of a name, f and g, or the sentence that says why there are none.
    fn function_rows(&self) -> Result<Vec<[String; 3]>, String> {
        if let Some(cycle) = self.functions.cycle_text() {
            return Err(cycle);
        }
        let mut nodes: Vec<_> =
            self.functions.graph.node_weights().zip(&self.functions.values).collect();
        nodes.sort_by_key(|(node, _)| (node.name == "$", node.terminal));
        let mut rows = Vec::new();
        let mut positions = HashMap::new();
        for (node, value) in nodes {
            let position = *positions.entry(&node.name).or_insert_with(|| {
                rows.push([node.name.clone(), String::new(), String::new()]);
                rows.len() - 1
            });
            rows[position][if node.is_f { 1 } else { 2 }] = value.to_string();
        }
        Ok(rows)
    }
}

fn settled(
    grammar: &Grammar,
    table: &Table,
    matrix: &Matrix,
) -> HashMap<(usize, usize), (Relations, String)> {
    let mut left = Matrix::new(grammar.terminals.len());
    let mut conflicts = BTreeSet::new();
    let mut add = |top: usize, next: usize, action: Action| {
        for relation in action.relations(grammar, &table.states).iter() {
            left.insert(top, relation, next);
            let over_gap = match action {
                Action::Shift(target) => table.states[target]
                    .occurrences
                    .iter()
                    .any(|&at| grammar.is_gap_before_rule(at)),
                Action::Reduce(_) => !matrix.get(top, next).contains(Relation::Takes),
            };
            if over_gap {
                left.insert(top, relation, grammar.gap().index());
            }
        }
    };
    for state in table.reachable.iter().map(|state| &table.states[state]) {
        state
            .deciding_rows(grammar)
            .flat_map(|row| &row.1)
            .for_each(|&(next, action)| add(state.terminal.index(), next.index(), action));
    }
    for conflict in &table.conflicts {
        let cell = (table.states[conflict.state].terminal.index(), conflict.terminal.index());
        conflict.choices.iter().for_each(|&action| add(cell.0, cell.1, action));
        conflicts.insert(cell);
    }

    let mut cells = HashMap::new();
    for (top, marks) in table.settled.entries() {
        for next in grammar.terminals.ids() {
            let cell = (top.index(), next.index());
            let how = marks.get(next.index()).copied().unwrap_or_default();
            let written = matrix.get(cell.0, cell.1);
            let left = left.get(cell.0, cell.1);
            let conflict = conflicts.contains(&cell);
            let by_rule = [
                how.by_level,
                how.by_associativity,
                how.by_nonassoc,
                how.by_apart,
                how.by_strict,
                how.by_greed,
                how.against_gap,
            ];
            let by_context =
                !conflict && (left.count() > 1 || !by_rule.contains(&true)) && written.count() > 1;
            let flags = by_rule.into_iter().chain([by_context, conflict]);
            let marks: String =
                MARKS.iter().zip(flags).filter_map(|(mark, set)| set.then_some(mark.0)).collect();
            if !marks.is_empty() && (written.count() > 0 || conflict) {
                cells.insert(
                    cell,
                    (
                        if left.count() == 0 && !(how.by_nonassoc || how.by_apart || how.by_strict)
                        {
                            written
                        } else {
                            left
                        },
                        marks,
                    ),
                );
            }
        }
    }
    cells
}
