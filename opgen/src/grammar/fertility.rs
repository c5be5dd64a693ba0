//! Which rules derive some finite input.

use super::Symbol;
use crate::ids::{Id, IdSet, RuleId};
use crate::vecs::{PushAll, vec_of};

/// Of so many `rules`, those that are `assumed` to, and those with a body whose rules all do.
pub(super) fn fertile<'a>(
    rules: usize,
    bodies: impl Iterator<Item = (RuleId, &'a [Symbol])>,
    assumed: impl IntoIterator<Item = RuleId>,
) -> IdSet<RuleId> {
    // For each body, its rule and how many of its symbols are not known to be fertile.
    let mut waiting = Vec::new();
    let mut users = vec![Vec::new(); rules];
    let mut roots = vec_of(assumed);
    for (rule, body) in bodies {
        let needed = body.iter().filter_map(|symbol| symbol.rule());
        needed.clone().for_each(|other| users[other.index()].push(waiting.len()));
        let missing = needed.count();
        waiting.push((rule, missing));
        roots.push_all((missing == 0).then_some(rule));
    }
    IdSet::reachable(rules, roots, |rule| {
        let finished = users[rule.index()].iter().filter_map(|&body| {
            let (user, missing) = &mut waiting[body];
            *missing -= 1;
            (*missing == 0).then_some(*user)
        });
        vec_of(finished)
    })
}
