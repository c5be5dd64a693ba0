//! A *tail* is the rest of an alternative that could also end here, as `"escape" E` is in
//! `E "like" E ("escape" E)?`, or the next item of a list at its end.
//!
//! Associativity decides between one use of an operator and the next, so it cuts no tail off.

use super::occurrences::next_item_of;
use crate::grammar::{Grammar, Occurrence, Symbol};
use crate::ids::ProductionId;
use crate::syntax::LevelKind;
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tails {
    Kept,
    /// The last resort, for a grammar whose tails lead into conflicts. The first release cut all
    /// tails off, and its grammars must keep working. A warning names what is then dead.
    CutOff,
}

/// Whether `at` is a tail of the production `ending`, in a level that would end that first.
pub(super) fn is_tail(grammar: &Grammar, ending: ProductionId, at: Occurrence) -> bool {
    let Some(level) = grammar.shape(ending).level else { return false };
    if grammar.shape(at.production).level != Some(level)
        || matches!(grammar.levels[level].kind, LevelKind::Right | LevelKind::Prefix)
    {
        return false;
    }
    let ended = &grammar.productions[ending];
    let whole =
        |symbol: &Symbol| symbol.rule().map_or(*symbol, |rule| Symbol::Rule(grammar.base(rule)));
    let last = ended.last_operand().map(|rule| grammar.base(rule));
    if last.is_some_and(|last| grammar.suffix(last).is_some()) {
        return false;
    }
    let goes_on = if grammar.is_in_suffix(ending) || grammar.is_in_suffix(at.production) {
        // A suffix does not know how its alternative began. See `sharing`.
        !grammar.begins(at) && grammar.operand_before(at).map(|rule| grammar.base(rule)) == last
    } else {
        let begun = &grammar.productions[at.production].symbols[..at.index];
        begun.iter().map(whole).eq(ended.symbols.iter().map(whole))
    };
    goes_on || last.is_some() && next_item_of(grammar, at) == last
}

/// Whether `at` begins another use of an operator, which `ending` would end before.
pub(super) fn is_next_use(grammar: &Grammar, ending: ProductionId, at: Occurrence) -> bool {
    let levels = grammar.shape(at.production).level.zip(grammar.shape(ending).level);
    let rank = levels.and_then(|(own, other)| grammar.rank(own, other));
    let are_apart = levels.is_some_and(|(own, other)| grammar.are_apart(own, other));
    grammar.begins(at)
        && !is_tail(grammar, ending, at)
        && (rank.is_some_and(Ordering::is_le) || are_apart)
}
