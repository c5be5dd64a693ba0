//! Greedy optionals: where `X?!` has matched nothing, nothing that begins `X` comes next.
//!
//! With `"a" "b"?! C`, the production `"a" C` gets a `C` that does not begin with `"b"`. If the
//! optional is at the end, the production is not reduced before `"b"`.

use super::{Declined, Grammar, Production, Restriction, Shape, Symbol};
use crate::ids::{LevelId, ProductionId, RuleId, TerminalId};
use itertools::{Itertools, sorted};
use std::collections::{HashMap, HashSet};

struct Pass<'a> {
    grammar: &'a mut Grammar,
    first: HashMap<RuleId, Vec<TerminalId>>,
    restricted: HashMap<(RuleId, Vec<TerminalId>), RuleId>,
}

pub(super) fn enforce(grammar: &mut Grammar) {
    if grammar.shapes.iter().all(|shape| shape.declined.is_empty()) {
        return;
    }
    let mut pass = Pass { grammar, first: HashMap::new(), restricted: HashMap::new() };
    // What can begin a rule is worked out before any rule is changed.
    let all = Vec::from_iter(pass.grammar.productions.ids().map(|id| (id, pass.bans(id))));
    for (id, bans) in all {
        for (index, banned) in bans {
            pass.ban(id, index, banned);
        }
    }
}

impl Pass<'_> {
    /// The terminals that must not come at each index of a production, or after its end.
    fn bans(&mut self, id: ProductionId) -> Vec<(usize, Vec<TerminalId>)> {
        let grammar = &*self.grammar;
        let production = &grammar.productions[id];
        let shape = grammar.shape(id);
        let index = |part: usize| {
            production.places[part..]
                .iter()
                .find_map(|place| *place)
                .unwrap_or(production.symbols.len())
        };
        let mut declined =
            Vec::from_iter(shape.declined.iter().map(|one| (index(one.before), one.clone())));
        for part in (0..shape.parts.len()).filter(|&part| production.places[part].is_none()) {
            let inner =
                shape.parts[part].rule().into_iter().flat_map(|rule| when_empty(grammar, rule));
            declined.extend(inner.map(|one| (index(part), one)));
        }
        let mut bans = Vec::new();
        for (index, one) in declined {
            bans.push((
                index,
                sorted(one.forms.iter().flat_map(|form| self.first_of(form))).dedup().collect_vec(),
            ));
        }
        bans.retain(|(index, banned)| match self.grammar.productions[id].symbols.get(*index) {
            Some(&next) => self.first_of(&[next]).iter().any(|terminal| banned.contains(terminal)),
            None => true,
        });
        bans
    }

    fn first_of(&mut self, parts: &[Symbol]) -> Vec<TerminalId> {
        let grammar = &*self.grammar;
        let mut all = Vec::new();
        for &part in parts {
            match part {
                Symbol::Terminal(terminal) => all.push(terminal),
                Symbol::Rule(rule) => {
                    all.extend(&*self.first.entry(rule).or_insert_with(|| first(grammar, rule)));
                }
            }
            if part.rule().is_none_or(|rule| grammar.rules[rule].empty.is_none()) {
                break;
            }
        }
        all
    }

    fn ban(&mut self, id: ProductionId, index: usize, banned: Vec<TerminalId>) {
        let grammar = &mut *self.grammar;
        let rule = grammar.productions[id].rule;
        match grammar.productions[id].symbols.get(index) {
            None => grammar.productions[id].not_before.extend(banned),
            Some(Symbol::Terminal(_)) => {
                grammar.rules[rule].productions.retain(|&other| other != id)
            }
            Some(&Symbol::Rule(whole)) => {
                let restricted =
                    *self.restricted.entry((whole, banned)).or_insert_with_key(|key| {
                        let restricted =
                            grammar.restricted(whole, Restriction::NotFirst(key.1.clone()));
                        let shape = grammar.shapes.push(Shape::passing(restricted, whole));
                        grammar.add_production(Production::passing(restricted, shape, whole));
                        restricted
                    });
                grammar.productions[id].symbols[index] = Symbol::Rule(restricted);
            }
        }
    }
}

/// The greedy optionals that `rule` declines where it matches nothing.
fn when_empty(grammar: &Grammar, rule: RuleId) -> Vec<Declined> {
    let mut all = Vec::new();
    let mut work = Vec::from_iter(grammar.rules[rule].empty);
    while let Some(shape) = work.pop().map(|id| &grammar.shapes[id]) {
        all.extend(shape.declined.iter().cloned());
        work.extend(shape.parts.iter().filter_map(|part| grammar.rules[part.rule()?].empty));
    }
    all
}

/// The terminals that can begin `rule`.
fn first(grammar: &Grammar, rule: RuleId) -> Vec<TerminalId> {
    let mut terminals = Vec::new();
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
                Symbol::Terminal(terminal) => terminals.push(terminal),
                Symbol::Rule(inner) => work.push((inner, floor)),
            }
        }
    }
    sorted(terminals).dedup().collect_vec()
}
