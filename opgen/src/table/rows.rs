//! Fills the rows: gathers the choices of each cell, has them settled, and notes the conflicts.

use super::lookahead::Lookaheads;
use super::settle::{Choice, Settled, Settler};
use super::{Action, Conflict, Kind, State, Table, host_operand, spend};
use crate::analysis::sets::Sets;
use crate::diagnostic::Fallible;
use crate::grammar::{Grammar, Symbol};
use crate::ids::{Id, IdSet, IdVec, RuleId, StateId};

pub(super) fn fill(
    grammar: &Grammar,
    sets: &Sets,
    mut states: IdVec<StateId, State>,
    lookaheads: &Lookaheads,
    mut work: usize,
) -> Fallible<Table> {
    // A rule of unit productions alone is never pending, unless the host hands it in.
    let is_reduced = grammar
        .rules
        .map(|rule| rule.productions.iter().any(|&p| grammar.productions[p].unit().is_none()));
    let handed_in: Vec<RuleId> =
        grammar.entries.iter().map(|entry| host_operand(grammar, sets, entry.rule)).collect();

    let mut settler = Settler::new(grammar, sets, &states);
    let mut settled = grammar.terminals.map(|_| IdVec::default());
    let (mut conflicts, mut all_rows) = (Vec::new(), Vec::new());
    for (id, state) in states.entries() {
        let offers = offers(grammar, id, state, lookaheads);
        let operands =
            state.expects.iter().filter(|rule| is_reduced[*rule] || handed_in.contains(rule));
        let (mut rows, mut row, mut choices) = (Vec::new(), Vec::new(), Vec::new());
        for kind in [None].into_iter().chain(operands.map(Some)) {
            spend(&mut work, offers.len())?;
            let fits = |wanted: Kind| match (wanted, kind) {
                (Some(wanted), Some(operand)) => sets.units[wanted].contains(operand),
                _ => wanted == kind,
            };
            row.clear();
            for offered in offers.chunk_by(|a, b| a.terminal == b.terminal) {
                choices.clear();
                offered
                    .iter()
                    .filter(|choice| fits(choice.operand))
                    .for_each(|choice| choices.push(choice));
                let terminal = offered[0].terminal;
                if choices.len() > 1 {
                    let marks = &mut settled[state.terminal];
                    if marks.is_empty() {
                        *marks = grammar.terminals.map(|_| Settled::default());
                    }
                    settler.settle(&mut choices, &mut marks[terminal]);
                }
                let Some(first) = choices.first() else { continue };
                row.push((terminal, first.action));
                let two_chains = (first.operand.zip(kind))
                    .is_some_and(|(wanted, operand)| sets.twice[wanted].contains(operand));
                if (choices.len() > 1 || two_chains) && kind.is_none_or(|rule| is_reduced[rule]) {
                    spend(&mut work, 8 * choices.len())?;
                    let lists = settler.lists_that_would_settle(&choices);
                    let choices = choices.iter().map(|choice| choice.action).collect();
                    conflicts.push(Conflict { state: id, kind, terminal, choices, lists });
                }
            }
            rows.extend((!row.is_empty()).then(|| (kind, row.clone())));
        }
        all_rows.push(rows);
    }

    let used_levels = settler.used_levels;
    states.ids().zip(all_rows).for_each(|(id, rows)| states[id].rows = rows);
    let reachable = reachable(grammar, &states, &conflicts);
    conflicts.retain(|conflict| reachable.contains(conflict.state));
    Ok(Table { states, reachable, conflicts, used_levels, settled, work })
}

/// All that a state could do, by terminal, with the shifts of each before its reductions.
fn offers(grammar: &Grammar, id: StateId, state: &State, lookaheads: &Lookaheads) -> Vec<Choice> {
    let mut offers: Vec<Choice> = (state.moves.iter())
        .map(|shift| Choice::new(shift.terminal, shift.operand, Action::Shift(shift.target)))
        .collect();
    for (position, &at) in state.occurrences.iter().enumerate() {
        let operand = match grammar.after(at) {
            [] => None,
            &[Symbol::Rule(rule)] => Some(rule),
            _ => continue,
        };
        let columns: Vec<_> = lookaheads.of(id, position).collect();
        for reasons in columns.chunk_by(|a, b| a.0 == b.0) {
            let mut choice = Choice::new(reasons[0].0, operand, Action::Reduce(at.production));
            choice.only_for_lists =
                reasons.iter().map(|reason| reason.1).collect::<Option<_>>().unwrap_or_default();
            offers.push(choice);
        }
    }
    offers.sort_by_key(|choice| choice.terminal);
    offers
}

fn reachable(
    grammar: &Grammar,
    states: &IdVec<StateId, State>,
    conflicts: &[Conflict],
) -> IdSet<StateId> {
    IdSet::reachable(states.len(), (0..grammar.entries.len()).map(StateId::new), |state| {
        let own = conflicts[conflicts.partition_point(|conflict| conflict.state < state)..].iter();
        let contested = own
            .take_while(move |conflict| conflict.state == state)
            .flat_map(|c| c.choices.iter().copied());
        let cells = states[state].rows.iter().flat_map(|row| &row.1).map(|cell| cell.1);
        cells.chain(contested).filter_map(|action| match action {
            Action::Shift(target) => Some(target),
            Action::Reduce(_) => None,
        })
    })
}
