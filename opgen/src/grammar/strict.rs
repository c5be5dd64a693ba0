//! Gives what a `strict` level has made a kind of its own.
//!
//! ```text
//! E → E "isnull" | E "+" E | N        E  → E′ | E "+" E | N
//!                                     E′ → E "isnull"
//! ```
//!
//! No production wants `E′`, so there are no more states. But with it pending, the table can refuse
//! the tighter `"+"`.

use super::{Grammar, Origin, Rule};
use std::collections::HashMap;

pub(super) fn give_kinds(grammar: &mut Grammar) {
    let mut kinds = HashMap::new();
    for rule in grammar.rules.ids() {
        for id in std::mem::take(&mut grammar.rules[rule].productions) {
            let (production, shape) = (&grammar.productions[id], grammar.shape(id));
            // One that ends with its own rule leaves no tighter operator behind.
            let needs_kind = matches!(shape.origin, Origin::Alternative(_))
                && production.unit().is_none()
                && production.last_operand() != Some(rule)
                && !grammar.is_in_suffix(id);
            let level = shape.level.filter(|&level| needs_kind && grammar.levels[level].is_strict);
            let kind = level.map_or(rule, |level| {
                *kinds.entry((rule, level)).or_insert_with(|| {
                    let Rule { name, loc, ty, used_at, .. } = &grammar.rules[rule];
                    let plain = Rule::new(rule, name.clone(), *loc, *ty);
                    let kind = Rule { used_at: *used_at, strict_level: Some(level), ..plain };
                    let kind = grammar.rules.push(kind);
                    grammar.add_passing(rule, kind);
                    kind
                })
            });
            grammar.productions[id].rule = kind;
            grammar.rules[kind].productions.push(id);
        }
    }
}
