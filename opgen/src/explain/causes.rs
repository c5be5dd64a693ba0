//! Groups conflicts by their cause.
//!
//! An operator outside twelve levels conflicts with each of them, on either side. All these
//! conflicts involve one alternative that has no level, so that is their cause. In general a
//! conflict has *suspects*, and goes to the one with the most conflicts. They are the first of these
//! that there is:
//!
//! 1. an operator that begins as one on another level does;
//! 2. the list that could be greedy;
//! 3. an alternative whose last operand is wider than its own rule, as in `Term = { "try" Expr }`,
//!    which makes all that can follow a `Term` follow an `Expr` too;
//! 4. the alternatives without a level;
//! 5. all that the conflict involves.
//!
//! Operators that compete for a rule with no levels at all have one cause between them.

use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Occurrence, Origin};
use crate::ids::{Id, IdSet, IdVec, ProductionId, RuleId, TerminalId};
use crate::table::{Action, Conflict, Table};
use crate::vecs::{IntoVec, MapBoth, PushAll, sorted_by_key, sorted_set, vec_of};
use std::cmp::{Ordering, Reverse};

pub(super) struct Cause {
    pub culprit: Origin,
    /// Indices into the table's conflicts, ascending.
    pub conflicts: Vec<usize>,
}

/// The productions that a conflict is about.
pub(super) fn involved(table: &Table, conflict: &Conflict) -> impl Iterator<Item = ProductionId> {
    vec_of(conflict.choices.iter().flat_map(|choice| choice.productions(&table.states))).into_iter()
}

/// Two operators that begin with one token, where a third ends before one of them but not before
/// the other.
#[derive(Clone, Copy)]
pub(super) struct Namesakes {
    pub looser: Occurrence,
    pub tighter: Occurrence,
}

pub(super) fn namesakes(
    grammar: &Grammar,
    table: &Table,
    conflict: &Conflict,
) -> Option<Namesakes> {
    let [shift @ Action::Shift(_), Action::Reduce(ending)] = conflict.choices[..] else {
        return None;
    };
    let occurrences = shift.occurrences(&table.states);
    let level = |at: &Occurrence| grammar.shape(at.production).level;
    let ending = grammar.shape(ending).level.filter(|_| occurrences.len() > 1)?;
    let ranks = occurrences.iter().map(|at| Some((grammar.rank(level(at)?, ending)?, *at)));
    let ranks = ranks.collect::<Option<Vec<(Ordering, _)>>>()?;
    let (looser, tighter) = ranks.iter().min().zip(ranks.iter().max())?;
    (looser.0 != tighter.0).then_some(Namesakes { looser: looser.1, tighter: tighter.1 })
}

struct Inquiry<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    table: &'a Table,
    /// The productions with a wider last operand that are in conflict on each terminal.
    wide: IdVec<TerminalId, Vec<ProductionId>>,
    has_levels: IdSet<RuleId>,
}

impl<'a> Inquiry<'a> {
    fn new(grammar: &'a Grammar, sets: &'a Sets, table: &'a Table) -> Self {
        let is_wide = |id: ProductionId| {
            let own = grammar.base(grammar.owner(id));
            let last = grammar.productions[id].last_operand().map(|last| grammar.base(last));
            last.is_some_and(|last| last != own && sets.units[last].contains(own))
        };
        let mut wide = grammar.terminals.map(|_| Vec::new());
        for conflict in &table.conflicts {
            if let [Action::Shift(_), .., Action::Reduce(ending)] = conflict.choices[..]
                && is_wide(ending)
                && !wide[conflict.terminal].contains(&ending)
            {
                wide[conflict.terminal].push(ending);
            }
        }
        let levelled =
            grammar.alternatives.iter().filter(|one| one.level.is_some()).map(|one| one.rule);
        Self { grammar, sets, table, wide, has_levels: IdSet::of(grammar.rules.len(), levelled) }
    }

    /// The wide productions that let the conflict's terminal follow the production that can end.
    fn wide_suspects(&self, conflict: &Conflict) -> Vec<ProductionId> {
        let Self { grammar, sets, table, .. } = *self;
        let [shift @ Action::Shift(_), .., Action::Reduce(ending)] = conflict.choices[..] else {
            return Vec::new();
        };
        let all = &self.wide[conflict.terminal];
        let rule = grammar.owner(ending);
        if all.contains(&ending) {
            return vec![ending];
        }
        let takes_it = shift
            .wants(grammar, &table.states)
            .is_none_or(|wanted| sets.units[grammar.base(wanted)].contains(rule));
        let ends_with_it = |&id: &ProductionId| {
            grammar.productions[id]
                .last_operand()
                .is_some_and(|last| sets.right_corners[last].contains(rule))
        };
        all.iter().copied().filter(|id| !takes_it && ends_with_it(id)).into_vec()
    }

    fn suspects(&self, conflict: &Conflict) -> Vec<Origin> {
        let Self { grammar, table, .. } = *self;
        if let Some(Namesakes { tighter, .. }) = namesakes(grammar, table, conflict) {
            return vec![grammar.origin(tighter.production)];
        }
        let mut suspects = vec_of(conflict.lists.iter().map(|&list| Origin::List(list)));
        if let ([_], Some(kind)) = (&conflict.choices[..], conflict.kind) {
            // Two chains of unit rules: the operand is at fault, wherever it is used.
            suspects.push(grammar.origin(grammar.rules[kind].productions[0]));
        }
        if suspects.is_empty() {
            suspects
                .push_all(self.wide_suspects(conflict).into_iter().map(|id| grammar.origin(id)));
        }
        for with_levels in [false, true] {
            if suspects.is_empty() {
                let all = involved(table, conflict)
                    .filter(|&id| with_levels || grammar.shape(id).level.is_none());
                suspects
                    .push_all(all.filter(|&id| !grammar.is_start(id)).map(|id| grammar.origin(id)));
            }
        }
        sorted_set(suspects)
    }

    /// The rule of the operand that a shift and a reduction compete for, if it has no levels.
    fn rule_without_levels(&self, conflict: &Conflict) -> Option<RuleId> {
        let [shift @ Action::Shift(_), reduce @ Action::Reduce(_)] = conflict.choices[..] else {
            return None;
        };
        let [rule, other] =
            [shift, reduce].map_both(|choice| choice.wants(self.grammar, &self.table.states));
        let is_bare = |rule: &RuleId| !self.has_levels.contains(self.grammar.base(*rule));
        rule.filter(|rule| Some(*rule) == other && conflict.lists.is_empty() && is_bare(rule))
    }
}

/// The cause with the most conflicts comes first.
pub(super) fn causes(grammar: &Grammar, sets: &Sets, table: &Table) -> Vec<Cause> {
    // An origin by its position among alternatives and rules, which is quicker than hashing it.
    let position = |origin: Origin| match origin {
        Origin::Alternative(alternative) => alternative.index(),
        Origin::List(rule) | Origin::Restriction(rule) | Origin::Start(rule) => {
            grammar.alternatives.len() + rule.index()
        }
    };
    let inquiry = Inquiry::new(grammar, sets, table);
    let suspects = vec_of(table.conflicts.iter().map(|conflict| inquiry.suspects(conflict)));
    let mut counts = vec![0; grammar.alternatives.len() + grammar.rules.len()];
    suspects.iter().flatten().for_each(|&suspect| counts[position(suspect)] += 1);

    let mut groups = vec_of(counts.iter().map(|_| None));
    let mut by_rule = grammar.rules.map(|_| None);
    for (index, conflict) in table.conflicts.iter().enumerate() {
        let culprit = suspects[index]
            .iter()
            .max_by_key(|&&suspect| (counts[position(suspect)], Reverse(suspect)));
        let mut culprit = culprit.copied().unwrap_or(Origin::Start(grammar.entries[0].rule));
        if let Some(rule) = inquiry.rule_without_levels(conflict) {
            culprit = *by_rule[rule].get_or_insert(culprit);
        }
        groups[position(culprit)]
            .get_or_insert(Cause { culprit, conflicts: Vec::new() })
            .conflicts
            .push(index);
    }
    sorted_by_key(groups.into_iter().flatten(), |cause| Reverse(cause.conflicts.len()))
}
