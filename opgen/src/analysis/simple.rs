//! Wirth and Weber's simple precedence, whose relations hold between all symbols.
//!
//! head(A) holds the symbols that can begin something derived from A, and tail(A) those that can
//! end it.
//!
//! - `X ≐ Y`: they are next to each other in an alternative.
//! - `X ⋖ Y`: `X ≐ B`, and Y is in head(B).
//! - `X ⋗ t`: `A ≐ Y`, X is in tail(A), and the terminal `t` is Y or in head(Y).
//!
//! With `E → E "+" T` and `T → T "*" F`, both `"+" ≐ T` and `"+" ⋖ T` hold, which is a conflict.

use super::matrix::Matrix;
use super::relations::Relation;
use super::sets::Side;
use crate::grammar::{Grammar, Origin, Shape, Symbol};
use crate::ids::{Id, IdSet, IdVec, RuleId, ShapeId};
use std::collections::{BTreeMap, BTreeSet};

pub(crate) struct Simple<'a> {
    pub grammar: &'a Grammar,
    pub start: RuleId,
    /// The rules, then the terminals up to the end marker: the rows and columns of the matrix.
    pub symbols: Vec<Symbol>,
    pub head: IdVec<RuleId, BTreeSet<usize>>,
    pub tail: IdVec<RuleId, BTreeSet<usize>>,
    pub matrix: Matrix,
    /// The shapes with each right-hand side.
    pub by_parts: BTreeMap<&'a [Symbol], Vec<ShapeId>>,
}

fn written(grammar: &Grammar) -> impl Iterator<Item = (ShapeId, &Shape)> {
    grammar.shapes.entries().filter(|(_, shape)| !matches!(shape.origin, Origin::Start(_)))
}

fn position(grammar: &Grammar, symbol: Symbol) -> usize {
    match symbol {
        Symbol::Rule(rule) => rule.index(),
        Symbol::Terminal(terminal) => grammar.rules.len() + terminal.index(),
    }
}

fn edge_symbols(grammar: &Grammar, side: Side) -> IdVec<RuleId, BTreeSet<usize>> {
    let mut own = grammar.rules.map(|_| BTreeSet::new());
    written(grammar)
        .for_each(|(_, shape)| own[shape.rule].extend(side.inward(&shape.parts).next()));
    let all = |rule| {
        let rules = |rule: RuleId| own[rule].iter().filter_map(|symbol| symbol.rule());
        let corners = IdSet::reachable(own.len(), [rule], rules);
        corners
            .iter()
            .flat_map(|rule| &own[rule])
            .map(|&symbol| position(grammar, symbol))
            .collect()
    };
    grammar.rules.ids().map(all).collect()
}

impl<'a> Simple<'a> {
    pub fn new(grammar: &'a Grammar, start: RuleId) -> Self {
        let terminals = grammar.terminals.ids().filter(|&id| id != grammar.gap());
        let symbols: Vec<_> =
            grammar.rules.ids().map(Symbol::Rule).chain(terminals.map(Symbol::Terminal)).collect();
        let [head, tail] = [Side::Left, Side::Right].map(|side| edge_symbols(grammar, side));
        let mut by_parts = BTreeMap::<_, Vec<_>>::new();
        written(grammar)
            .for_each(|(id, shape)| by_parts.entry(&shape.parts[..]).or_default().push(id));
        let mut simple =
            Self { grammar, start, symbols, head, tail, matrix: Matrix::new(0), by_parts };
        let mut matrix = Matrix::new(simple.symbols.len());
        simple.each(|row, relation, column, _, _| matrix.insert(row, relation, column));
        simple.matrix = matrix;
        simple
    }

    pub fn position(&self, symbol: Symbol) -> usize {
        position(self.grammar, symbol)
    }

    /// Calls `visit` with each relation, the rule whose head or tail it goes through, and the
    /// alternatives that it comes from.
    pub fn each(
        &self,
        mut visit: impl FnMut(usize, Relation, usize, Option<RuleId>, &BTreeSet<Origin>),
    ) {
        let end = Symbol::Terminal(self.grammar.end());
        let start = Symbol::Rule(self.start);
        let mut contacts = BTreeMap::<_, BTreeSet<_>>::new();
        for (_, shape) in written(self.grammar) {
            for pair in shape.parts.windows(2) {
                contacts.entry((pair[0], pair[1])).or_default().insert(shape.origin);
            }
        }
        let ends = BTreeSet::from([Origin::Start(self.start)]);
        contacts.extend([((end, start), ends.clone()), ((start, end), ends)]);

        for ((left, right), from) in &contacts {
            let row = self.position(*left);
            let column = self.position(*right);
            if *left != end && *right != end {
                visit(row, Relation::Equal, column, None, from);
            }
            let head = right.rule().into_iter().flat_map(|rule| &self.head[rule]).copied();
            head.clone()
                .for_each(|column| visit(row, Relation::Yields, column, right.rule(), from));
            let Some(rule) = left.rule() else { continue };
            for column in head.chain([column]).filter(|&at| self.symbols[at].terminal().is_some()) {
                self.tail[rule]
                    .iter()
                    .for_each(|&row| visit(row, Relation::Takes, column, Some(rule), from));
            }
        }
    }

    /// Like [`floyd_origins`](super::matrix::floyd_origins).
    pub fn origins(&self, wanted: impl Fn(usize, usize) -> bool) -> super::matrix::Origins {
        let mut origins = super::matrix::Origins::new();
        self.each(|row, relation, column, rule, from| {
            if wanted(row, column) {
                let causes = from.iter().map(|&origin| (relation, origin, rule));
                origins.entry((row, column)).or_default().extend(causes);
            }
        });
        origins
    }
}
