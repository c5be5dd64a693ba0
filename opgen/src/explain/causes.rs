//! Groups conflicts by their cause.
//!
//! An operator outside twelve levels conflicts with each of them, on either side. All these
//! conflicts involve one alternative that has no level, so that is their cause. In general the
//! suspects of a conflict are the list that could be greedy, or else the alternatives without a
//! level, or else all that it involves; and it goes to the suspect with the most conflicts.
//! Operators that compete for a rule with no levels at all have one cause between them.

use crate::grammar::{Grammar, Origin};
use crate::ids::{Id, RuleId};
use crate::order::ascending;
use crate::table::{Action, Conflict, Table};
use std::cmp::Reverse;

pub(super) struct Cause {
    pub culprit: Origin,
    /// Indices into the table's conflicts, ascending.
    pub conflicts: Vec<usize>,
}

/// The alternatives and lists that a conflict is about.
pub(super) fn involved(
    grammar: &Grammar,
    table: &Table,
    conflict: &Conflict,
) -> impl Iterator<Item = (Origin, bool)> {
    let productions = conflict.choices.iter().flat_map(|choice| choice.productions(&table.states));
    productions
        .map(|production| (grammar.origin(production), grammar.shape(production).level.is_some()))
}

fn suspects(grammar: &Grammar, table: &Table, conflict: &Conflict) -> Vec<Origin> {
    let mut suspects = Vec::from_iter(conflict.lists.iter().map(|&list| Origin::List(list)));
    if let ([_], Some(kind)) = (&conflict.choices[..], conflict.kind) {
        // Two chains of unit rules: the operand is at fault, wherever it is used.
        suspects.push(grammar.origin(grammar.rules[kind].productions[0]));
    }
    for with_levels in [false, true] {
        if suspects.is_empty() {
            let all = involved(grammar, table, conflict)
                .filter(|&(_, levelled)| with_levels || !levelled);
            suspects.extend(
                all.map(|(origin, _)| origin).filter(|origin| !matches!(origin, Origin::Start(_))),
            );
        }
    }
    ascending(suspects)
}

/// The rule of the operand that a shift and a reduction compete for, if it has no levels.
fn rule_without_levels(grammar: &Grammar, table: &Table, conflict: &Conflict) -> Option<RuleId> {
    let [shift @ Action::Shift(_), reduce @ Action::Reduce(_)] = conflict.choices[..] else {
        return None;
    };
    let [rule, other] = [shift, reduce].map(|choice| choice.wants(grammar, &table.states));
    let has_levels = |rule: &RuleId| grammar.levels.iter().any(|level| level.rule == *rule);
    rule.filter(|rule| Some(*rule) == other && conflict.lists.is_empty() && !has_levels(rule))
}

pub(super) fn causes(grammar: &Grammar, table: &Table) -> Vec<Cause> {
    // An origin by its position among alternatives and rules, which is quicker than hashing it.
    let position = |origin: Origin| match origin {
        Origin::Alternative(alternative) => alternative.index(),
        Origin::List(rule) | Origin::Start(rule) => grammar.alternatives.len() + rule.index(),
    };
    let found =
        Vec::from_iter(table.conflicts.iter().map(|conflict| suspects(grammar, table, conflict)));
    let mut counts = vec![0; grammar.alternatives.len() + grammar.rules.len()];
    found.iter().flatten().for_each(|&suspect| counts[position(suspect)] += 1);
    let (mut groups, mut by_rule) =
        (Vec::from_iter(counts.iter().map(|_| None)), grammar.rules.map(|_| None));
    for (index, conflict) in table.conflicts.iter().enumerate() {
        let culprit = found[index]
            .iter()
            .max_by_key(|&&suspect| (counts[position(suspect)], Reverse(suspect)));
        let mut culprit = culprit.copied().unwrap_or(Origin::Start(grammar.entries[0].rule));
        if let Some(rule) = rule_without_levels(grammar, table, conflict) {
            culprit = *by_rule[rule].get_or_insert(culprit);
        }
        groups[position(culprit)]
            .get_or_insert(Cause { culprit, conflicts: Vec::new() })
            .conflicts
            .push(index);
    }
    groups.into_iter().flatten().collect()
}
