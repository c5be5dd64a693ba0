//! Floyd's matrix: the relations projected on terminals, each with the alternatives it came from.
//!
//! It is for people to read. A parser is made from the relations of occurrences, in `table`.

use super::relations::{Relation, Relations};
use crate::analysis::sets::{Sets, Side};
use crate::grammar::{Grammar, Origin, Symbol};
use crate::ids::{Id, ProductionId, RuleId, TerminalId};
use std::collections::{BTreeMap, BTreeSet};

/// A square of cells, indexed by numbers that its maker defines.
pub(crate) struct Matrix {
    size: usize,
    cells: Vec<Relations>,
}

impl Matrix {
    pub fn new(size: usize) -> Self {
        Self { size, cells: vec![Relations::default(); size * size] }
    }

    pub fn get(&self, row: usize, column: usize) -> Relations {
        self.cells[row * self.size + column]
    }

    pub fn insert(&mut self, row: usize, relation: Relation, column: usize) {
        self.cells[row * self.size + column].insert(relation);
    }

    /// The cells with more than one relation.
    pub fn clashes(&self) -> impl Iterator<Item = (usize, usize)> {
        let clashing = (0..self.cells.len()).filter(|&cell| self.cells[cell].count() > 1);
        clashing.map(|cell| (cell / self.size, cell % self.size))
    }
}

/// Two neighbours in a production, each a terminal or a rule.
type Contact = (Symbol, Symbol);

/// Every contact, and the productions that have it. The first `pub` rule is the start symbol.
fn contacts(grammar: &Grammar) -> BTreeMap<Contact, Vec<ProductionId>> {
    let mut contacts = BTreeMap::<_, Vec<_>>::new();
    let rules = grammar.rules.iter().map(|rule| &rule.productions);
    for &production in rules.chain([&grammar.entries[0].productions]).flatten() {
        let symbols = grammar.written_symbols(production);
        for (index, pair) in symbols.windows(2).enumerate() {
            let across = match (pair[0], &symbols[index + 1..]) {
                (Symbol::Terminal(_), &[Symbol::Rule(_), next, ..]) => Some((pair[0], next)),
                _ => None,
            };
            for contact in [(pair[0], pair[1])].into_iter().chain(across) {
                if contact.0 != contact.1 || !grammar.is_start(production) {
                    contacts.entry(contact).or_default().push(production);
                }
            }
        }
    }
    contacts
}

/// Calls `visit` with each relation, the rule that it goes through, and where it comes from.
fn each(
    grammar: &Grammar,
    sets: &Sets,
    mut visit: impl FnMut(TerminalId, Relation, TerminalId, Option<RuleId>, &[ProductionId]),
) {
    let [ltcd, rtcd] = [Side::Left, Side::Right].map(|side| sets.edge_terminals(grammar, side));
    for (contact, from) in contacts(grammar) {
        match contact {
            (Symbol::Terminal(a), Symbol::Terminal(b)) => visit(a, Relation::Equal, b, None, &from),
            (Symbol::Terminal(a), Symbol::Rule(rule)) => {
                ltcd[rule].iter().for_each(|b| visit(a, Relation::Yields, b, Some(rule), &from));
            }
            (Symbol::Rule(rule), Symbol::Terminal(b)) => {
                rtcd[rule].iter().for_each(|a| visit(a, Relation::Takes, b, Some(rule), &from));
            }
            (Symbol::Rule(_), Symbol::Rule(_)) => unreachable!("a gap stands between rules"),
        }
    }
}

/// The matrix over terminals, before anything is settled.
pub(crate) fn floyd(grammar: &Grammar, sets: &Sets) -> Matrix {
    let mut matrix = Matrix::new(grammar.terminals.len());
    each(grammar, sets, |a, relation, b, _, _| matrix.insert(a.index(), relation, b.index()));
    matrix
}

/// A relation, the alternative that causes it, and the rule whose set it goes through.
pub(crate) type Cause = (Relation, Origin, Option<RuleId>);
pub(crate) type Origins = BTreeMap<(usize, usize), BTreeSet<Cause>>;

/// The causes of each cell that is `wanted`.
pub(crate) fn floyd_origins(
    grammar: &Grammar,
    sets: &Sets,
    wanted: impl Fn(usize, usize) -> bool,
) -> Origins {
    let mut origins = Origins::new();
    each(grammar, sets, |a, relation, b, rule, from| {
        if wanted(a.index(), b.index()) {
            let causes =
                from.iter().map(|&production| (relation, grammar.origin(production), rule));
            origins.entry((a.index(), b.index())).or_default().extend(causes);
        }
    });
    origins
}

/// Why a relation holds between `a` and `b`. `sets` names the sets of the left and the right end.
pub(crate) fn reason(
    grammar: &Grammar,
    &(relation, _, rule): &Cause,
    [a, b]: [&str; 2],
    sets: [&str; 2],
) -> String {
    match (relation, rule.map(|rule| &grammar.rules[rule].name)) {
        (Relation::Yields, Some(rule)) => {
            format!("{a} is followed by {rule}, and {}({rule}) has {b}", sets[0])
        }
        (Relation::Takes, Some(rule)) => {
            format!("{b} comes after {rule}, and {}({rule}) has {a}", sets[1])
        }
        _ => format!("{b} comes after {a}"),
    }
}
