//! Finds a change that removes a cause of conflicts.
//!
//! Candidates are tried on a copy of the grammar, the least drastic first. One *works* if it leaves
//! only conflicts that have other causes, and no alternative that can no longer be matched. It is a
//! `fix` if it also [keeps](super::loss) the language. If none does, the first that works is advised, with
//! an input that it loses.

mod floors;
mod greed;
mod levels;
mod rewrite;
mod rules;

use super::causes::{Cause, involved, namesakes};
use super::grouping::Flat;
use super::loss::Comparison;
use super::sentence::Sentences;
use super::unfinishable::unfinishable;
use super::variations;
use super::witness::Witness;
use crate::analysis::sets::Sets;
use crate::diagnostic::{Diagnostic, Example, Loc};
use crate::grammar::{self, Grammar, Origin, Symbol};
use crate::ids::{AlternativeId, IdSet, ProductionId, RuleId, TerminalId, hash_of};
use crate::syntax::{self, File, SymbolKind};
use crate::table::{self, Conflict, Table, Tabulated};
use crate::vecs::{IntoVec, PushAll, sorted_set, vec_of};
use rewrite::Rewrite;
use std::collections::HashSet;

/// The table work that all trials together may cost, and the least that one counts for.
const BUDGET: usize = 12_000_000;
const LEAST_COST: usize = 60_000;

struct Candidate<'a> {
    help: String,
    rewrite: Rewrite<'a>,
}

/// A changed grammar.
struct Trial {
    grammar: Grammar,
    sets: Sets,
    table: Table,
}

#[derive(Default)]
pub(super) struct Advice<'a> {
    pub help: String,
    pub fix: Vec<(Loc, String)>,
    pub loses: Option<Vec<TerminalId>>,
    /// If it has been tried: the change, and the signatures of the conflicts that it leaves.
    outcome: Option<(Rewrite<'a>, HashSet<u64>)>,
}

pub(super) struct Fixer<'a> {
    file: &'a File,
    grammar: &'a Grammar,
    sets: &'a Sets,
    table: &'a Table,
    sentences: &'a Sentences<'a>,
    /// That of each conflict.
    signatures: Vec<u64>,
    unfinishable: Option<usize>,
    spent: usize,
}

impl<'a> Fixer<'a> {
    pub fn new(file: &'a File, sentences: &'a Sentences<'a>) -> Self {
        let Sentences { grammar, sets, table, .. } = *sentences;
        let signatures = signatures(grammar, table);
        Self { file, grammar, sets, table, sentences, signatures, unfinishable: None, spent: 0 }
    }

    fn candidates(&self, cause: &Cause, witness: &Witness) -> Vec<Candidate<'a>> {
        let conflict = witness.conflict;
        if let Some(namesakes) = namesakes(self.grammar, self.table, conflict) {
            return self.one_level(namesakes, conflict.terminal);
        }
        let mut all = Vec::new();
        all.push_all(self.floors(conflict, false));
        all.push_all(self.needless_option(conflict));
        all.push_all(self.greedy_optionals(conflict));
        all.push_all(self.greedy_lists(cause));
        all.push_all(self.levels(cause));
        all.push_all(self.floors(conflict, true));
        all.push_all(
            witness
                .trees
                .as_ref()
                .filter(|_| witness.ambiguous)
                .and_then(|trees| self.merge(trees)),
        );
        if !witness.ambiguous {
            all.push_all(self.inline(conflict));
            all.push_all(self.right_recursion(conflict));
        }
        all.push_all(self.narrow(conflict));
        all
    }

    pub fn advise(
        &mut self,
        cause: &Cause,
        witness: &Witness,
        example: Option<&Example>,
    ) -> Advice<'a> {
        let mut lossy = None;
        let mut variations = None;
        for Candidate { mut help, rewrite } in self.candidates(cause, witness) {
            if self.spent > BUDGET {
                let help = format!("{help} (not tried, for the grammar is large)");
                return lossy.unwrap_or(Advice { help, ..Advice::default() });
            }
            self.spent += self.table.work.max(LEAST_COST);
            let Some((trial, left)) = self.attempt(cause, &rewrite) else { continue };
            let variations = variations
                .get_or_insert_with(|| variations::around(self.sentences, cause, witness));
            let comparison =
                Comparison::new((self.grammar, self.table), (&trial.grammar, &trial.table));
            help.extend(self.reading(&trial, &comparison, witness, example));
            let loses = comparison.lost_sentence(variations).map(|lost| lost.tokens);
            let fix = if loses.is_none() { rewrite.replacements() } else { Vec::new() };
            let advice = Advice { help, fix, loses, outcome: Some((rewrite, left)) };
            if advice.loses.is_none() {
                return advice;
            }
            lossy.get_or_insert(advice);
        }
        lossy.unwrap_or_else(|| Advice {
            help: self.last_resort(witness).into(),
            ..Advice::default()
        })
    }

    /// Whether `advice`, which is for another cause, removes `cause` without a change to its culprit.
    pub fn mends_too(&self, advice: &Advice, cause: &Cause) -> bool {
        advice.outcome.as_ref().is_some_and(|(rewrite, left)| {
            let is_changed = matches!(cause.culprit, Origin::Alternative(id) if rewrite.touches(self.grammar.alternatives[id].arm));
            !is_changed && cause.conflicts.iter().all(|&index| !left.contains(&self.signatures[index]))
        })
    }

    fn last_resort(&self, witness: &Witness) -> &'static str {
        match witness.ambiguous {
            true => "make the two readings differ by a token, or take one of them out",
            false => {
                "let both readings share their rules up to the token that tells them apart, and tell them apart in the action"
            }
        }
    }

    /// The changed grammar and the signatures of its conflicts, if the change works.
    fn attempt(&mut self, cause: &Cause, rewrite: &Rewrite) -> Option<(Trial, HashSet<u64>)> {
        let mut diagnostics = Vec::new();
        let (mut grammar, whole) =
            grammar::lower(&rewrite.apply(), self.grammar.lowering, &mut diagnostics);
        let sets = (whole && !diagnostics.iter().any(Diagnostic::is_error))
            .then(|| Sets::new(&grammar))?;
        if sets.has_unit_cycle() {
            return None;
        }
        let table = table::build(&mut grammar, &sets).ok()?;
        let left = HashSet::from_iter(signatures(&grammar, &table));
        if !left.is_empty() {
            let others = (0..self.signatures.len())
                .filter(|index| cause.conflicts.binary_search(index).is_err());
            left.is_subset(&others.map(|index| self.signatures[index]).collect()).then_some(())?;
        }
        let dead = unfinishable(&grammar, &table).len();
        let is_alive = dead == 0
            || dead
                <= *self
                    .unfinishable
                    .get_or_insert_with(|| unfinishable(self.grammar, self.table).len());
        is_alive.then_some((Trial { grammar, sets, table }, left))
    }

    /// Which of the two readings of an ambiguous example the changed grammar gives.
    fn reading(
        &self,
        trial: &Trial,
        comparison: &Comparison,
        witness: &Witness,
        example: Option<&Example>,
    ) -> Option<String> {
        let example = example.filter(|example| example.ambiguous)?;
        let [first, second] = witness.flats(self.sentences)?;
        let Trial { grammar, sets, table } = trial;
        let entry = witness.trees.as_ref()?[0].entry(self.grammar)?;
        let tree = Tabulated { grammar, sets, table }
            .first_reading(entry, &comparison.translated(&first.tokens)?)?;
        let new = Flat::new(grammar, &tree);
        let grouping = match first.distance(&new).cmp(&second.distance(&new)) {
            std::cmp::Ordering::Less => example.groupings[0].clone(),
            std::cmp::Ordering::Greater => example.groupings[1].clone(),
            std::cmp::Ordering::Equal => return None,
        };
        Some(format!(". The example then reads as `{grouping}`"))
    }

    fn conflicts(&self, cause: &Cause) -> impl Iterator<Item = &'a Conflict> {
        cause.conflicts.iter().map(|&index| &self.table.conflicts[index])
    }

    /// The alternatives in which the productions, or their lists, are written.
    fn alternatives(
        &self,
        productions: impl IntoIterator<Item = ProductionId>,
    ) -> Vec<AlternativeId> {
        let grammar = self.grammar;
        let mut all = IdSet::new(grammar.alternatives.len());
        let mut lists = IdSet::new(grammar.rules.len());
        let mut work = sorted_set(productions.into_iter().map(|id| grammar.origin(id)));
        while let Some(origin) = work.pop() {
            match origin {
                Origin::Alternative(id) => _ = all.insert(id),
                Origin::List(list) if lists.insert(list) => {
                    let users = grammar
                        .shapes
                        .iter()
                        .filter(|shape| shape.parts.contains(&Symbol::Rule(list)));
                    work.push_all(users.map(|shape| shape.origin));
                }
                _ => {}
            }
        }
        let mut all = vec_of(all.iter());
        // The instances of a rule with parameters are written once.
        let mut seen = HashSet::new();
        all.retain(|&id| seen.insert(grammar.alternatives[id].arm));
        all
    }

    /// The productions of a conflict, and the unit ones that its operand would go through.
    fn around(&self, conflict: &Conflict) -> Vec<ProductionId> {
        let wanted = conflict
            .choices
            .iter()
            .filter_map(|choice| choice.wants(self.grammar, &self.table.states));
        let chains = wanted
            .flat_map(|wanted| conflict.kind.map(|kind| self.sets.unit_chain(wanted, kind, false)));
        involved(self.table, conflict).chain(chains.flatten()).into_vec()
    }

    fn rule_named(&self, name: &str) -> Option<RuleId> {
        self.grammar.rules.ids().find(|&id| self.grammar.rules[id].name == name)
    }

    /// Whether a written symbol can begin with `terminal`, as far as its own text tells.
    fn can_begin(&self, symbol: &syntax::Symbol, terminal: TerminalId) -> bool {
        let name = &self.grammar.terminals[terminal].name;
        match &symbol.kind {
            SymbolKind::Literal(literal) => literal.spelling().eq_ignore_ascii_case(name),
            SymbolKind::Name(own) => {
                own == name
                    || self
                        .rule_named(own)
                        .is_some_and(|rule| self.sets.first[rule].contains(terminal))
            }
            SymbolKind::Group(choices) => {
                choices.iter().any(|choice| self.can_begin_run(&choice.symbols, terminal))
            }
            _ => symbol.children().first().is_some_and(|inner| self.can_begin(inner, terminal)),
        }
    }

    fn can_begin_run(&self, symbols: &[syntax::Symbol], terminal: TerminalId) -> bool {
        let leading = self.grammar.emptiness.run(symbols);
        symbols.iter().take(leading + 1).any(|symbol| self.can_begin(symbol, terminal))
    }
}

/// For each conflict, a number that is the same in a changed grammar if the conflict is.
fn signatures(grammar: &Grammar, table: &Table) -> Vec<u64> {
    let terminals = grammar.terminals.map(|terminal| hash_of(&terminal.name));
    let origins = grammar.shapes.map(|shape| match shape.origin {
        Origin::Alternative(id) => hash_of(grammar.alternatives[id].arm),
        _ => match grammar.list(shape.rule) {
            Some(list) => hash_of(&list.plain_name),
            None => hash_of(&grammar.rules[grammar.base(shape.rule)].name),
        },
    });
    let signature = |conflict: &Conflict| {
        let choices = conflict.choices.iter().map(|choice| {
            choice
                .productions(&table.states)
                .map(|id| origins[grammar.productions[id].shape])
                .min()
                .unwrap_or(0)
        });
        choices.fold(terminals[conflict.terminal], u64::wrapping_add)
    };
    table.conflicts.iter().map(signature).into_vec()
}
