//! Refuses a parser that would take this crate, and then rustc, gigabytes.

use crate::diagnostic::{Diagnostic, Fallible, Loc};
use crate::grammar::Grammar;
use crate::lexer::{Dfa, Lexer, split_keywords};
use crate::limits::{GENERATED_ACTIONS, GENERATED_CELLS};
use crate::table::{Action, Row, Table};
use crate::vecs::vec_of;
use std::collections::HashSet;

/// This is quick for a grammar that is well within the limits, so that `opgen check` can ask too.
pub(crate) fn admit(grammar: &Grammar, table: &Table, lexer: &Lexer) -> Fallible<()> {
    let rows =
        || table.reachable.iter().flat_map(|state| &table.states[state].rows).map(|row| &row.1);
    let mut cells = rows().map(Vec::len).sum();
    if grammar.precedence_functions.is_some() {
        cells = 0;
    } else if cells > GENERATED_CELLS {
        // Packed rows that differ only in what they reduce are stored once.
        let shift = |action| matches!(action, Action::Shift(_)).then_some(action);
        let pattern = |row: &Row| vec_of(row.iter().map(|cell| (cell.0, shift(cell.1))));
        cells = HashSet::<_>::from_iter(rows().map(pattern)).iter().map(Vec::len).sum();
    }
    within(rows().count().max(cells), "cells in the generated parse table", GENERATED_CELLS)?;
    let actions = grammar.productions.len() + table.states.len();
    within(actions, "shifts and reductions in the generated parser", GENERATED_ACTIONS)?;

    let size = |dfa: &Dfa| dfa.next.len() * dfa.classes.count;
    if grammar.outside.is_none() && size(&lexer.dfa) > GENERATED_CELLS {
        let (without_keywords, _) = split_keywords(grammar, lexer)?;
        within(size(&without_keywords), "cells in the generated lexer", GENERATED_CELLS)?;
    }
    Ok(())
}

fn within(count: usize, what: &str, limit: usize) -> Fallible<()> {
    if count > limit { Err(Diagnostic::limit(Loc::START, what, limit).into()) } else { Ok(()) }
}
