//! A `prefix` alternative is open to the right only, and a `postfix` one to the left only.

use super::{Grammar, Shape, Symbol};
use crate::diagnostic::Diagnostic;
use crate::ids::AlternativeId;
use crate::syntax::LevelKind;

type End = fn(&[Symbol]) -> Option<&Symbol>;

/// The error for an alternative whose `shapes` do not fit the kind of its level.
pub(super) fn check(grammar: &Grammar, id: AlternativeId, shapes: &[&Shape]) -> Option<Diagnostic> {
    let alternative = &grammar.alternatives[id];
    let kind = grammar.levels[alternative.level?].kind;
    let (open, closed): (End, End) = match kind {
        LevelKind::Prefix => (<[_]>::last, <[_]>::first),
        LevelKind::Postfix => (<[_]>::first, <[_]>::last),
        _ => return None,
    };
    let rule_at = |end: End, shape: &Shape| Some(grammar.rules[end(&shape.parts)?.rule()?].base);
    let recurs_at = |end: End, shape: &Shape| rule_at(end, shape) == Some(alternative.rule);
    let has_operand = shapes.iter().any(|shape| rule_at(open, shape).is_some());
    if has_operand && !shapes.iter().any(|shape| shape.parts.len() > 1 && recurs_at(closed, shape))
    {
        return None;
    }
    let at = |end: End| shapes.iter().any(|shape| recurs_at(end, shape));
    let help = match (at(<[_]>::first), at(<[_]>::last)) {
        (true, true) => "it has an operand on each side: use `left`, `right` or `nonassoc`",
        (true, false) => "its operand comes first: use `postfix`",
        (false, true) => "its operand comes last: use `prefix`",
        (false, false) => "it has no operand at either end, and needs no level",
    };
    let message = match kind {
        LevelKind::Prefix => {
            "a `prefix` alternative begins with its operator and ends with its operand"
        }
        _ => "a `postfix` alternative begins with its operand and ends with its operator",
    };
    let error = Diagnostic::error("level-shape", alternative.syntax.loc, message);
    Some(error.help(help))
}
