//! FIRST: the terminals that can begin a rule.
//!
//! With `E → E "+" E | "-" E | N`, FIRST(E) is `{ "-", N }`. If `"-" E` is looser than `sum`,
//! FIRST(E@sum) is `{ N }`.

use super::{Grammar, Symbol};
use crate::ids::{IdSet, LevelId, RuleId, TerminalId};
use crate::vecs::PushAll;
use std::collections::HashSet;

/// It is right both before and after the rules are split by their floors.
pub(crate) fn first(grammar: &Grammar, rule: RuleId) -> IdSet<TerminalId> {
    let mut terminals = IdSet::new(grammar.terminals.len());
    let mut seen = HashSet::new();
    // A rule at the left end, and the floor that it is under.
    let mut work: Vec<(RuleId, Option<LevelId>)> = vec![(rule, None)];
    while let Some((rule, outer)) = work.pop() {
        let floor = grammar.rules[rule].floor.or(outer);
        if !seen.insert((rule, floor)) {
            continue;
        }
        for (id, production) in grammar.productions_of(rule) {
            match production.symbols[0] {
                _ if floor.is_some_and(|floor| grammar.is_below(id, floor)) => {}
                Symbol::Terminal(terminal) => _ = terminals.insert(terminal),
                Symbol::Rule(inner) => work.push_all((inner != rule).then_some((inner, floor))),
            }
        }
    }
    terminals
}
