//! Whether a table may decide otherwise than if the shared alternatives were written out.
//!
//! A state within a suffix stands for all the ways to get there. As a rule that changes nothing,
//! for they all go on alike. There are three exceptions. It can bring lookaheads together, and so
//! make a conflict. Beside another alternative of its level it cannot tell whether both began at the
//! same token, which is what makes one the [tail](super::tails) of the other. And the gap before a
//! suffix that begins with `@error` is one more place for recovery to resume at.

use super::{Conflict, State, Table};
use crate::grammar::{Grammar, Occurrence};
use crate::ids::SharedId;
use crate::vecs::sorted_set;

pub(crate) fn may_differ(grammar: &Grammar, table: &Table) -> bool {
    let is_segment = |id| grammar.shape(id).segment().is_some();
    let has_segment = |conflict: &Conflict| {
        let own = table.states[conflict.state].occurrences.iter().map(|at| at.production);
        let chosen = conflict.choices.iter().flat_map(|choice| choice.productions(&table.states));
        own.chain(chosen).any(is_segment)
    };
    table.conflicts.iter().any(has_segment)
        || table
            .reachable
            .iter()
            .map(|id| &table.states[id])
            .any(|state| mixes_beginnings(grammar, state) || resumes_at_gap(grammar, table, state))
}

fn resumes_at_gap(grammar: &Grammar, table: &Table, state: &State) -> bool {
    let errors = state.moves.iter().filter(|shift| Some(shift.terminal) == grammar.recovery());
    let mut begun = errors.flat_map(|shift| &table.states[shift.target].occurrences);
    state.terminal == grammar.gap() && begun.any(|at| grammar.is_in_suffix(at.production))
}

/// How far into its alternative an occurrence is.
#[derive(PartialEq)]
enum Progress {
    Terminals(usize),
    /// In a suffix: the last part of the alternative that it has matched.
    Part(SharedId, usize),
}

fn progress(grammar: &Grammar, at: Occurrence) -> Progress {
    let production = &grammar.productions[at.production];
    match grammar.shape(at.production).segment().filter(|_| grammar.is_in_suffix(at.production)) {
        Some(segment) => {
            let matched = production.places.partition_point(|&place| place <= Some(at.index));
            Progress::Part(segment.shared, segment.slots[matched - 1])
        }
        None => {
            let before = production.symbols[..at.index].iter();
            Progress::Terminals(before.filter_map(|symbol| symbol.terminal()).count())
        }
    }
}

fn mixes_beginnings(grammar: &Grammar, state: &State) -> bool {
    let shape = |at: &Occurrence| grammar.shape(at.production);
    let segments = state.occurrences.iter().filter(|at| shape(at).segment().is_some());
    sorted_set(segments.filter_map(|at| shape(at).level)).into_iter().any(|level| {
        let own = state.occurrences.iter().filter(|at| shape(at).level == Some(level));
        let mut all = own.map(|&at| progress(grammar, at));
        all.next().is_some_and(|first| all.any(|other| other != first))
    })
}
