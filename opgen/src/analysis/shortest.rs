//! The shortest derivation of each rule, by any measure of length.

use crate::grammar::{Grammar, Symbol};
use crate::ids::{IdVec, ProductionId, RuleId};
use crate::vecs::IntoVec;

/// The length of what has no derivation.
pub(crate) const NEVER: usize = usize::MAX / 4;

/// The length of each rule's best derivation, and its production.
pub(crate) type Best = IdVec<RuleId, (usize, Option<ProductionId>)>;

/// The least solution of "a rule is as short as its shortest production".
pub(crate) fn least(grammar: &Grammar, measure: &dyn Fn(&Best, &[Symbol]) -> usize) -> Best {
    let mut best = grammar.rules.map(|_| (NEVER, None));
    let mut rules: Vec<RuleId> = grammar.rules.ids().into_vec();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        // Grammars are written top down or bottom up, and either way this takes few rounds.
        rules.reverse();
        for (id, production) in rules.iter().flat_map(|&rule| grammar.productions_of(rule)) {
            let length = measure(&best, &production.symbols);
            if length < best[production.rule].0 {
                best[production.rule] = (length, Some(id));
                changed = true;
            }
        }
    }
    best
}
