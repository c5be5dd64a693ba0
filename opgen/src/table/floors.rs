//! The operators that end an `Expr@sum`.
//!
//! They cannot go on with it, so no production has them after it. Yet its own last operator must end
//! before them, as it would in any `Expr`; otherwise that operator's operand would take them.

use super::occurrences::tokens_at;
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Occurrence};
use crate::ids::{LevelId, ProductionId, RuleId, TerminalId};
use crate::syntax::LevelKind;
use crate::vecs::{IntoVec, PushAll, sorted_set};

/// The first tokens of the operators that pass `wanted`, and can take an operand of the `kind`
/// within a `whole`.
fn operators(
    grammar: &Grammar,
    sets: &Sets,
    whole: RuleId,
    kind: RuleId,
    wanted: impl Fn(ProductionId) -> bool,
) -> Vec<TerminalId> {
    let mut tokens = Vec::new();
    let spine = sets.left_corners[grammar.base(whole)].iter();
    for (production, body) in spine.flat_map(|rule| grammar.productions_of(rule)) {
        let takes_it = body.symbols[0]
            .rule()
            .is_some_and(|rule| sets.units[rule].intersects(&sets.units[kind]));
        if takes_it && body.unit().is_none() && wanted(production) {
            tokens.push_all(tokens_at(grammar, sets, Occurrence { production, index: 1 }));
        }
    }
    sorted_set(tokens)
}

/// The tokens that end `rule`, if it has a floor.
pub(super) fn stops(grammar: &Grammar, sets: &Sets, rule: RuleId) -> Vec<TerminalId> {
    let looser =
        |floor: LevelId| operators(grammar, sets, rule, rule, |id| grammar.is_below(id, floor));
    grammar.rules[rule].floor.map_or_else(Vec::new, looser)
}

/// Why levels let neither of two operators win.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Clash {
    NonAssoc,
    Apart,
}

/// The tokens that `nonassoc` and `apart` refuse after a production whose last operand has a floor
/// that ends it before them, as `is` in `a is b is c` with `nonassoc { E "is" E@sum }`.
pub(super) fn clashes(
    grammar: &Grammar,
    sets: &Sets,
    id: ProductionId,
) -> Vec<(TerminalId, Clash)> {
    let production = &grammar.productions[id];
    let floor = production.last_operand().and_then(|last| Some((last, grammar.rules[last].floor?)));
    let Some(((last, floor), level)) = floor.zip(grammar.shape(id).level) else {
        return Vec::new();
    };
    let takes_it = |left: RuleId| match grammar.is_in_suffix(id) {
        true => sets.units[left].intersects(&sets.units[grammar.owner(id)]),
        false => sets.units[left].contains(production.rule),
    };
    let is_closed_off =
        grammar.levels[level].kind == LevelKind::NonAssoc && grammar.is_below(id, floor);
    let clash = |other: ProductionId| {
        grammar.productions[other].symbols[0].rule().filter(|&left| takes_it(left))?;
        match grammar.shape(other).level? {
            own if own == level => is_closed_off.then_some(Clash::NonAssoc),
            own => grammar.are_apart(level, own).then_some(Clash::Apart),
        }
    };
    let tokens = |wanted| {
        let all =
            operators(grammar, sets, last, grammar.owner(id), |other| clash(other) == Some(wanted));
        all.into_iter().map(move |token| (token, wanted))
    };
    tokens(Clash::NonAssoc).chain(tokens(Clash::Apart)).into_vec()
}
