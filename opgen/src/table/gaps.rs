//! Lets the choice between a gap and a written terminal wait.
//!
//! In `"[" Items ∘ Tail "]"`, with `Items → Items "," N` and a `Tail` that begins with `","`, a
//! comma could be shifted as it is or after a gap. Both keep the same operand. So the written
//! production gets a gap too, `Items ∘ "," N`, and both take the same one. With a gap before every
//! terminal that follows a rule, the states would be those of the LR(0) automaton.

use super::{Action, Table};
use crate::grammar::{Grammar, Symbol};
use crate::ids::{RuleId, TerminalId};
use crate::vecs::sorted_set;

/// Adds the gaps that the conflicts of `table` call for, and tells whether there were any.
pub(super) fn add(grammar: &mut Grammar, table: &Table) -> bool {
    let pairs = contested(grammar, table);
    let gap = Symbol::Terminal(grammar.gap());
    for id in grammar.productions.ids().filter(|_| !pairs.is_empty()) {
        let production = &mut grammar.productions[id];
        for index in (1..production.symbols.len()).rev() {
            if let [Symbol::Rule(rule), Symbol::Terminal(terminal)] =
                production.symbols[index - 1..=index]
                && pairs.binary_search(&(grammar.rules[rule].base, terminal)).is_ok()
            {
                production.symbols.insert(index, gap);
                let later = production.places.iter_mut().flatten().filter(|place| **place >= index);
                later.for_each(|place| *place += 1);
            }
        }
    }
    !pairs.is_empty()
}

/// Each operand and terminal that can be shifted both with and without a gap between them.
fn contested(grammar: &Grammar, table: &Table) -> Vec<(RuleId, TerminalId)> {
    let mut pairs = Vec::new();
    for conflict in &table.conflicts {
        let shifts = conflict.choices.iter().filter_map(|choice| match *choice {
            Action::Shift(target) => {
                let state = &table.states[target];
                Some((grammar.base(state.operand(grammar)?), state.terminal == grammar.gap()))
            }
            Action::Reduce(_) => None,
        });
        for (operand, _) in shifts.clone().filter(|&(_, is_gap)| !is_gap) {
            if shifts.clone().any(|other| other == (operand, true)) {
                pairs.push((operand, conflict.terminal));
            }
        }
    }
    sorted_set(pairs)
}
