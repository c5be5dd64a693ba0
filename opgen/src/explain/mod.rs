//! Table to diagnostics: what a conflict means, an input that shows it, and what to do about it.

mod causes;
mod conflict;
mod derivation;
mod fix;
mod readings;
mod sentence;
#[cfg(feature = "cli")]
pub(crate) mod textbook;

use crate::diagnostic::{Diagnostic, Loc, Severity};
use crate::grammar::Grammar;
use crate::ids::{IdSet, ProductionId};
use crate::order::ascending;
use crate::table::functions::Functions;
use crate::table::{Action, Table};

pub(crate) use conflict::conflicts;

/// Warnings about the levels of a grammar that has no conflicts.
pub(crate) fn levels(grammar: &Grammar, table: &Table) -> Vec<Diagnostic> {
    let mut used = IdSet::new(grammar.rules.len());
    table.states.iter().for_each(|state| used.union_with(&state.expects));
    let idle = (grammar.levels.entries())
        .filter(|(id, level)| !table.used_levels.contains(*id) && used.contains(level.rule));
    let idle = idle.map(|(_, level)| {
        Diagnostic::warning("idle-level", level.loc, "this level settles nothing")
            .note("none of its alternatives ever competes with one in a level of this rule")
            .help("write its alternatives outside any level")
    });
    let dead = ascending(unfinishable(grammar, table).map(|production| grammar.origin(production)));
    let dead = dead.into_iter().map(|origin| {
        let message = "the levels leave no way to match this alternative, or one form of it";
        Diagnostic::warning("dead-alternative", grammar.origin_loc(origin), message)
            .help("move it to a tighter level, or to a `right` or `prefix` one")
    });
    idle.chain(dead).collect()
}

/// The productions that the parser could begin but never reduces.
fn unfinishable<'a>(
    grammar: &'a Grammar,
    table: &Table,
) -> impl Iterator<Item = ProductionId> + 'a {
    let (mut reduced, mut begun) =
        (IdSet::new(grammar.productions.len()), IdSet::new(grammar.rules.len()));
    for state in table.reachable.iter().map(|state| &table.states[state]) {
        begun.union_with(&state.expects);
        for &(_, action) in state.rows.iter().flat_map(|row| &row.1) {
            if let Action::Reduce(production) = action {
                reduced.insert(production);
            }
        }
    }
    for &action in table.conflicts.iter().flat_map(|conflict| &conflict.choices) {
        action.productions(&table.states).for_each(|production| _ = reduced.insert(production));
    }
    grammar.productions.ids().filter(move |&id| {
        let production = &grammar.productions[id];
        begun.contains(production.rule)
            && production.unit().is_none()
            && !grammar.is_start(id)
            && !reduced.contains(id)
    })
}

/// The cycle that rules out precedence functions: an error if the grammar asks for them.
pub(crate) fn function_cycle(grammar: &Grammar, functions: &Functions) -> Option<Diagnostic> {
    let message = format!("no precedence functions exist: {}", functions.cycle_text()?);
    Some(match grammar.precedence_functions {
        Some(option) => Diagnostic::error("function-cycle", option, message)
            .help("take this option out: the default table needs no functions"),
        None => {
            let mut terminals = functions
                .cycle
                .iter()
                .map(|&node| &grammar.terminals[functions.graph[node].terminal]);
            let loc = terminals
                .find(|terminal| !terminal.loc.bytes().is_empty())
                .map(|terminal| terminal.loc);
            let note = Diagnostic::error("function-cycle", loc.unwrap_or(Loc::START), message)
                .here("on the cycle")
                .note("the parser is generated all the same, from the table");
            Diagnostic { severity: Severity::Note, ..note }
        }
    })
}
