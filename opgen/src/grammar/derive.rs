//! Which rules derive something.

use super::Grammar;
use crate::ids::{IdSet, RuleId, TerminalId};

/// The rules that derive a string of terminals that all pass `allowed`, given that those which
/// pass `assumed` do.
pub(super) fn deriving(
    grammar: &Grammar,
    allowed: impl Fn(TerminalId) -> bool,
    assumed: impl Fn(RuleId) -> bool,
) -> IdSet<RuleId> {
    let mut missing = grammar.shapes.map(|_| 0);
    let mut users = grammar.rules.map(|_| Vec::new());
    let mut roots: Vec<RuleId> = grammar.rules.ids().filter(|&rule| assumed(rule)).collect();
    for (id, shape) in grammar.shapes.entries() {
        if shape.parts.iter().filter_map(|part| part.terminal()).all(&allowed) {
            for rule in shape.parts.iter().filter_map(|part| part.rule()) {
                users[rule].push(id);
                missing[id] += 1;
            }
            roots.extend((missing[id] == 0).then_some(shape.rule));
        }
    }
    IdSet::reachable(grammar.rules.len(), roots, |rule| {
        let finished = users[rule].iter().filter(|&&shape| {
            missing[shape] -= 1;
            missing[shape] == 0
        });
        finished.map(|&shape| grammar.shapes[shape].rule).collect::<Vec<_>>()
    })
}
