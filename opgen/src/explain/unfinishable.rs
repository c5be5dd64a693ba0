//! The productions that levels and greed leave no way to finish.

use crate::grammar::Grammar;
use crate::ids::{Id, IdSet, IdVec, ProductionId, RuleId, StateId, TerminalId};
use crate::table::{Action, Kind, Table};
use crate::vecs::IntoVec;
use std::collections::HashSet;

/// What some input makes the parser do.
struct Reached<'a> {
    grammar: &'a Grammar,
    states: IdSet<StateId>,
    reduced: IdSet<ProductionId>,
    /// The terminals before which each rule is reduced.
    pending: IdVec<RuleId, IdSet<TerminalId>>,
}

impl Reached<'_> {
    /// Takes `action` if its cell is reached, and tells whether that reaches anything new.
    fn take(&mut self, state: StateId, kind: Kind, terminal: TerminalId, action: Action) -> bool {
        if !self.states.contains(state)
            || kind.is_some_and(|kind| !self.pending[kind].contains(terminal))
        {
            return false;
        }
        match action {
            Action::Shift(target) => self.states.insert(target),
            Action::Reduce(production) => {
                self.reduced.insert(production);
                self.pending[self.grammar.productions[production].rule].insert(terminal)
            }
        }
    }
}

/// The productions that the parser could begin but never reduces.
pub(super) fn unfinishable(grammar: &Grammar, table: &Table) -> Vec<ProductionId> {
    if table.settled.iter().all(|marks| marks.is_empty())
        && grammar.productions.iter().all(|p| p.not_before.is_empty())
    {
        return Vec::new();
    }
    let mut reached = Reached {
        grammar,
        states: IdSet::of(table.states.len(), (0..grammar.entries.len()).map(StateId::new)),
        reduced: IdSet::new(grammar.productions.len()),
        pending: grammar.rules.map(|_| IdSet::new(grammar.terminals.len())),
    };
    let mut grown = true;
    while std::mem::take(&mut grown) {
        for state in table.reachable.iter() {
            for (kind, row) in &table.states[state].rows {
                for &(terminal, action) in row {
                    grown |= reached.take(state, *kind, terminal, action);
                }
            }
        }
        for conflict in &table.conflicts {
            for &action in &conflict.choices {
                grown |= reached.take(conflict.state, conflict.kind, conflict.terminal, action);
            }
        }
    }

    // The copies of a production for the parts of a rule count as one.
    let form = |id: ProductionId| (grammar.productions[id].shape, &grammar.productions[id].places);
    let mut seen = HashSet::<_>::from_iter(reached.reduced.iter().map(form));
    let mut begun = IdSet::new(grammar.rules.len());
    reached.states.iter().for_each(|state| begun.union_with(&table.states[state].expects));
    let productions = begun.iter().flat_map(|rule| grammar.productions_of(rule));
    productions
        .filter(|(id, body)| body.unit().is_none() && seen.insert(form(*id)))
        .map(|(id, _)| id)
        .into_vec()
}
