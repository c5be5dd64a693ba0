//! A `prefix` alternative is open to the right only, and a `postfix` one to the left only.

use super::forms::Form;
use super::{Grammar, Symbol};
use crate::diagnostic::Diagnostic;
use crate::ids::AlternativeId;
use crate::syntax::LevelKind;

type End = fn(&[Symbol]) -> Option<&Symbol>;

/// The error for an alternative whose `forms` do not fit the kind of its level.
pub(super) fn check(grammar: &Grammar, id: AlternativeId, forms: &[Form]) -> Option<Diagnostic> {
    let alternative = &grammar.alternatives[id];
    let kind = grammar.levels[alternative.level?].kind;
    let (open, closed): (End, End) = match kind {
        LevelKind::Prefix => (<[_]>::last, <[_]>::first),
        LevelKind::Postfix => (<[_]>::first, <[_]>::last),
        _ => return None,
    };
    let rule_at = |end: End, form: &Form| Some(grammar.rules[end(&form.parts)?.rule()?].base);
    let recurs_at = |end: End, form: &Form| rule_at(end, form) == Some(alternative.rule);
    let has_operand = forms.iter().any(|form| rule_at(open, form).is_some());
    if has_operand && !forms.iter().any(|form| form.parts.len() > 1 && recurs_at(closed, form)) {
        return None;
    }
    let at = |end: End| forms.iter().any(|form| recurs_at(end, form));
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
