//! What an occurrence stands for.

use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Occurrence, Symbol};
use crate::ids::{RuleId, TerminalId};
use crate::vecs::IntoVec;

/// The list whose next item begins at `at`.
pub(crate) fn next_item_of(grammar: &Grammar, at: Occurrence) -> Option<RuleId> {
    let production = &grammar.productions[at.production];
    let rule = grammar.base(production.rule);
    let continues =
        at.index == 1 && production.symbols[0].rule().map(|own| grammar.base(own)) == Some(rule);
    (continues && grammar.rules[rule].list.is_some()).then_some(rule)
}

/// The tokens that `at` stands for: its terminal, or what can follow a gap.
pub(crate) fn tokens_at(grammar: &Grammar, sets: &Sets, at: Occurrence) -> Vec<TerminalId> {
    match grammar.after(at) {
        &[Symbol::Rule(next), ..] if grammar.terminal_at(at) == grammar.gap() => {
            sets.first[next].iter().into_vec()
        }
        _ => vec![grammar.written_terminal(at)],
    }
}
