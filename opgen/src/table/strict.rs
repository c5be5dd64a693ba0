//! `strict`: the alternatives of such a level are never the operand of a tighter one.
//!
//! As a last operand, one is refused at the first token that nothing else has there: the state has no
//! move for it. That is `not` in `a + not b`, and `=` in `a + b = c` with `Name "=" E`. As a first
//! operand, it is refused at the operator after it, by [its kind](crate::grammar::Rule::strict_level).
//! An operand between two terminals is not refused, for they enclose it as parentheses do. Nor is
//! one whose floor lets the level in, as in `E "**" E@unary`.

use super::State;
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Occurrence, Symbol};
use crate::ids::{LevelId, ProductionId, RuleId};
use crate::vecs::{sorted_by_key, sorted_set};
use std::cmp::Ordering;

/// Two productions that have matched alike so far. One takes an operand of a strict level, and the
/// other does not.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Doubt {
    pub level: LevelId,
    pub refusing: ProductionId,
    pub taking: ProductionId,
}

/// What some productions make of an operand of a strict level.
pub(super) enum Verdict {
    Taken,
    /// With one of the productions.
    Refused(ProductionId),
    InDoubt(Doubt),
}

fn verdict(level: LevelId, refuses: impl Iterator<Item = (ProductionId, bool)>) -> Verdict {
    let (mut refusing, mut taking) = (None, None);
    for (id, refuses) in refuses {
        let first = if refuses { &mut refusing } else { &mut taking };
        first.get_or_insert(id);
    }
    match (refusing, taking) {
        (None, _) => Verdict::Taken,
        (Some(refusing), None) => Verdict::Refused(refusing),
        (Some(refusing), Some(taking)) => Verdict::InDoubt(Doubt { level, refusing, taking }),
    }
}

/// Whether the production `id`, which wants an `operand`, is too tight for one of the `strict` level.
fn is_too_tight(grammar: &Grammar, id: ProductionId, operand: RuleId, strict: LevelId) -> bool {
    let is_tighter = |level| grammar.rank(strict, level) == Some(Ordering::Less);
    let lets_it_in = |floor| grammar.rank(floor, strict).is_some_and(Ordering::is_le);
    grammar.shape(id).level.is_some_and(is_tighter)
        && !grammar.rules[operand].floor.is_some_and(lets_it_in)
}

/// A production of a strict level.
pub(super) struct Strict {
    pub production: ProductionId,
    level: LevelId,
    /// The levels that its first operand can have. Beside these, the levels choose.
    first_levels: Vec<LevelId>,
}

/// All of them, ascending.
pub(super) fn productions(grammar: &Grammar, sets: &Sets) -> Vec<Strict> {
    let all = grammar.live_productions().filter_map(|(production, body)| {
        let level = grammar.shape(production).level.filter(|&own| grammar.levels[own].is_strict)?;
        let is_whole = !grammar.is_in_suffix(production) && grammar.list(body.rule).is_none();
        (is_whole && body.unit().is_none()).then(|| {
            let kinds = body.symbols[0].rule().into_iter().flat_map(|own| sets.units[own].iter());
            let levels = (kinds.flat_map(|kind| grammar.productions_of(kind)))
                .filter_map(|(id, _)| grammar.shape(id).level);
            Strict { production, level, first_levels: sorted_set(levels) }
        })
    });
    sorted_by_key(all, |strict| strict.production)
}

/// Whether `strict` can begin after these `occurrences`.
pub(super) fn as_last_operand(
    grammar: &Grammar,
    sets: &Sets,
    occurrences: &[Occurrence],
    strict: &Strict,
) -> Verdict {
    let (rule, level) = (grammar.productions[strict.production].rule, strict.level);
    let wanting = occurrences.iter().filter_map(|&at| {
        let operand = grammar.after(at).first()?.rule()?;
        sets.left_corners[operand].contains(rule).then_some((at, operand))
    });
    let is_chosen = |own| strict.first_levels.contains(&own);
    if wanting.clone().any(|(at, _)| grammar.shape(at.production).level.is_some_and(is_chosen)) {
        return Verdict::Taken;
    }
    let is_last = |at: Occurrence| matches!(*grammar.after(at), [Symbol::Rule(last)] if grammar.suffix(last).is_none());
    // An operand that only a tail would enclose counts as the last.
    let ends_here = |at: Occurrence| {
        let own = grammar.shape(at.production).level;
        wanting.clone().any(|(end, _)| is_last(end) && grammar.shape(end.production).level == own)
    };
    let refuses = |(at, operand): (Occurrence, RuleId)| {
        (at.production, is_too_tight(grammar, at.production, operand, level) && ends_here(at))
    };
    verdict(level, wanting.clone().map(refuses))
}

/// Whether an operand of `kind` can come before the terminal of `target`.
pub(super) fn as_first_operand(grammar: &Grammar, kind: RuleId, target: &State) -> Verdict {
    let Some(level) = grammar.rules[kind].strict_level else { return Verdict::Taken };
    let refuses = |&at: &Occurrence| {
        let operand = grammar.operand_before(at).filter(|_| grammar.begins(at));
        (at.production, operand.is_some_and(|own| is_too_tight(grammar, at.production, own, level)))
    };
    verdict(level, target.occurrences.iter().map(refuses))
}
