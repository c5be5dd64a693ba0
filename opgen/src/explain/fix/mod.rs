//! Finds a change that removes a cause of conflicts.
//!
//! Candidates are tried on a copy of the grammar, the least drastic first. One works if it leaves
//! only conflicts that have other causes, and no alternative that can no longer be matched.

mod levels;
mod rewrite;
mod rules;

use super::causes::{Cause, involved};
use super::derivation::Tree;
use super::unfinishable;
use crate::analysis::sets::Sets;
use crate::diagnostic::{Diagnostic, Loc, listing};
use crate::grammar::{self, Grammar, Symbol};
use crate::ids::RuleId;
use crate::order::ascending;
use crate::syntax::{self, File, SymbolKind};
use crate::table::{self, Conflict, Table};
use rewrite::Rewrite;
use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The table work that all trials together may cost, and the least that one counts for.
const BUDGET: usize = 300_000;
const LEAST_COST: usize = 3_000;

type Candidate<'a> = (String, Rewrite<'a>);

pub(super) struct Fixer<'a> {
    file: &'a File,
    grammar: &'a Grammar,
    sets: &'a Sets,
    table: &'a Table,
    budget: usize,
}

impl<'a> Fixer<'a> {
    pub fn new(file: &'a File, grammar: &'a Grammar, sets: &'a Sets, table: &'a Table) -> Self {
        Self { file, grammar, sets, table, budget: BUDGET }
    }

    /// Advice, and the replacements that carry it out. `readings` are the trees of an ambiguity.
    pub fn fix(
        &mut self,
        cause: &Cause,
        conflict: &Conflict,
        readings: Option<&[Tree; 2]>,
    ) -> (String, Vec<(Loc, String)>) {
        let mut candidates = Vec::from_iter(self.greedy(cause));
        candidates.extend(self.levels(cause));
        // These follow from how conflicts are settled, and are offered even if trying is too dear.
        let direct = candidates.len();
        candidates.extend(self.needless_option(conflict));
        candidates.extend(readings.and_then(|trees| self.merge(trees)));
        candidates.extend(self.inline(conflict));
        candidates.extend(self.narrow(conflict));
        for (number, (help, rewrite)) in candidates.into_iter().enumerate() {
            let cost = self.table.work.max(LEAST_COST);
            let affordable = self.budget.checked_sub(cost).map(|rest| self.budget = rest).is_some();
            if if affordable { self.works(cause, &rewrite) } else { number < direct } {
                return (help, rewrite.replacements());
            }
        }
        let help = match readings {
            Some(_) => {
                "make the two readings differ by a token, or put both alternatives in levels of one rule"
            }
            None => {
                "merge the alternatives into one rule as far as they are alike, so that the choice comes later"
            }
        };
        (help.into(), Vec::new())
    }

    fn works(&self, cause: &Cause, rewrite: &Rewrite) -> bool {
        let mut diagnostics = Vec::new();
        let (changed, whole) = grammar::lower(&rewrite.apply(), &mut diagnostics);
        if !whole
            || diagnostics.iter().any(Diagnostic::is_error)
            || !grammar::unit_cycles(&changed).is_empty()
        {
            return false;
        }
        let Ok(table) = table::build(&changed, &Sets::new(&changed)) else { return false };
        let before = signatures(self.grammar, self.table).enumerate();
        let others: HashSet<u64> = before
            .filter(|(index, _)| cause.conflicts.binary_search(index).is_err())
            .map(|s| s.1)
            .collect();
        signatures(&changed, &table).all(|signature| others.contains(&signature))
            && unfinishable(&changed, &table).count()
                <= unfinishable(self.grammar, self.table).count()
    }

    fn conflicts(&self, cause: &Cause) -> impl Iterator<Item = &'a Conflict> {
        cause.conflicts.iter().map(|&index| &self.table.conflicts[index])
    }

    /// How often the grammar mentions `rule`. An entry point counts as a mention.
    fn uses(&self, rule: RuleId) -> usize {
        let parts = self.grammar.shapes.iter().flat_map(|shape| &shape.parts);
        parts.filter(|&&part| part == Symbol::Rule(rule)).count()
    }

    fn greedy(&self, cause: &Cause) -> Option<Candidate<'a>> {
        let lists =
            ascending(self.conflicts(cause).flat_map(|conflict| conflict.lists.iter().copied()));
        let (mut rewrite, mut marked) = (Rewrite::new(self.file), Vec::new());
        for &list in &lists {
            let is_it = |symbol: &syntax::Symbol| matches!(&symbol.kind, SymbolKind::List(own) if own.rule_name() == self.grammar.rules[list].name);
            let mark = |symbol: &mut syntax::Symbol| {
                if let SymbolKind::List(list) = &mut symbol.kind {
                    list.greedy = true;
                }
            };
            rewrite.everywhere(&self.grammar.alternatives, is_it, mark);
            for symbol in
                self.grammar.alternatives.iter().flat_map(|alternative| &alternative.syntax.symbols)
            {
                symbol.walk(&mut |symbol| {
                    if is_it(symbol) {
                        let mut symbol = symbol.clone();
                        mark(&mut symbol);
                        marked.push(format!("`{symbol}`"));
                    }
                });
            }
        }
        let marked = listing(&ascending(marked), "and");
        (!lists.is_empty()).then(|| (format!("if an item that can go on should go on, mark the repetition as greedy: {marked}"), rewrite))
    }
}

/// For each conflict, a number that is the same in a changed grammar if the conflict is.
fn signatures<'a>(grammar: &'a Grammar, table: &'a Table) -> impl Iterator<Item = u64> + 'a {
    fn hash(value: impl Hash) -> u64 {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        hasher.finish()
    }
    let mut origins = HashMap::new();
    let terminals = grammar.terminals.map(|terminal| hash(&terminal.name));
    table.conflicts.iter().map(move |conflict| {
        let parts = involved(grammar, table, conflict).map(|(origin, _)| {
            *origins.entry(origin).or_insert_with(|| hash(grammar.origin_rule_text(origin)))
        });
        parts.fold(terminals[conflict.terminal], u64::wrapping_add)
    })
}
