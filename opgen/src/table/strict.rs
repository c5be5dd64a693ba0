//! `strict`: the alternatives of such a level are never the operand of a tighter one.
//!
//! As a last operand, one is refused at its first token: the state has no move for it. As a first
//! operand, it is refused at the operator after it, by [its kind](crate::grammar::Rule::strict_level).
//! An operand between two terminals is not refused, for they enclose it as parentheses do. Nor is
//! one whose floor lets the level in, as in `E "**" E@unary`.

use super::State;
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Occurrence, Symbol};
use crate::ids::{LevelId, ProductionId, RuleId};
use itertools::{Either, Itertools};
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
    let (refusing, taking): (Vec<_>, Vec<_>) = refuses
        .partition_map(|(id, refuses)| if refuses { Either::Left(id) } else { Either::Right(id) });
    match (refusing.first(), taking.first()) {
        (None, _) => Verdict::Taken,
        (Some(&refusing), None) => Verdict::Refused(refusing),
        (Some(&refusing), Some(&taking)) => Verdict::InDoubt(Doubt { level, refusing, taking }),
    }
}

/// Whether the production `id`, which wants an `operand`, is too tight for one of the `strict` level.
fn is_too_tight(grammar: &Grammar, id: ProductionId, operand: RuleId, strict: LevelId) -> bool {
    let is_tighter = |level| grammar.rank(strict, level) == Some(Ordering::Less);
    let lets_it_in = |floor| grammar.rank(floor, strict).is_some_and(Ordering::is_le);
    grammar.shape(id).level.is_some_and(is_tighter)
        && !grammar.rules[operand].floor.is_some_and(lets_it_in)
}

/// The productions of strict levels that begin with a terminal.
pub(super) fn prefixes(grammar: &Grammar) -> Vec<(ProductionId, LevelId)> {
    let levelled = grammar.live_productions().filter_map(|(id, body)| {
        let begins = body.symbols[0].terminal().is_some() && !grammar.is_in_suffix(id);
        Some((id, grammar.shape(id).level.filter(|_| begins && grammar.list(body.rule).is_none())?))
    });
    levelled.filter(|&(_, level)| grammar.levels[level].is_strict).sorted().collect()
}

/// Whether one of the [`prefixes`] can begin after these `occurrences`.
pub(super) fn as_last_operand(
    grammar: &Grammar,
    sets: &Sets,
    occurrences: &[Occurrence],
    (prefix, level): (ProductionId, LevelId),
) -> Verdict {
    let rule = grammar.productions[prefix].rule;
    let wanting = occurrences.iter().filter_map(|&at| {
        let operand = grammar.after(at).first()?.rule()?;
        sets.left_corners[operand].contains(rule).then_some((at, operand))
    });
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
