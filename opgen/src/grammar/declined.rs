//! Greedy optionals: where `X?!` has matched nothing, nothing that begins `X` comes next.
//!
//! With `"a" "b"?! C`, the production `"a" C` gets a `C` that does not begin with `"b"`. If the
//! optional is at the end, the production is not reduced before `"b"`.

use super::{Absent, Declined, Grammar, Restriction, Shape, Symbol, first};
use crate::ids::{IdSet, ProductionId, RuleId, TerminalId};
use crate::vecs::{IntoVec, PushAll, vec_of};
use std::collections::HashMap;
use std::rc::Rc;

struct Pass<'a> {
    grammar: &'a mut Grammar,
    first: HashMap<RuleId, IdSet<TerminalId>>,
    restricted: HashMap<(RuleId, Vec<TerminalId>), RuleId>,
}

pub(super) fn enforce(grammar: &mut Grammar) {
    if grammar.shapes.iter().all(|shape| shape.declined.is_empty()) {
        return;
    }
    let mut pass = Pass { grammar, first: HashMap::new(), restricted: HashMap::new() };
    // What can begin a rule is worked out before any rule is changed.
    let all = vec_of(pass.grammar.productions.ids().map(|id| (id, pass.bans(id))));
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
        let left_out = (0..shape.parts.len()).filter(|&part| production.places[part].is_none());
        let left_out = left_out.filter_map(|before| {
            Some(Declined { before, absent: Absent::Rule(shape.parts[before].rule()?) })
        });
        let mut declined = Vec::new();
        for Declined { before, absent } in shape.declined.iter().cloned().chain(left_out) {
            declined
                .push_all(optionals(grammar, absent).into_iter().map(|one| (index(before), one)));
        }
        let bans = declined.into_iter().map(|(index, first)| (index, self.first_of(&first)));
        let mut bans = vec_of(bans);
        bans.retain(|(index, banned)| match self.grammar.productions[id].symbols.get(*index) {
            Some(&next) => self.first_of(&[next]).iter().any(|terminal| banned.contains(terminal)),
            None => true,
        });
        bans
    }

    /// The terminals that can begin one of `symbols`, ascending.
    fn first_of(&mut self, symbols: &[Symbol]) -> Vec<TerminalId> {
        let grammar = &*self.grammar;
        let mut all = IdSet::new(grammar.terminals.len());
        for &symbol in symbols {
            match symbol {
                Symbol::Terminal(terminal) => _ = all.insert(terminal),
                Symbol::Rule(rule) => {
                    all.union_with(self.first.entry(rule).or_insert_with(|| first(grammar, rule)));
                }
            }
        }
        all.iter().into_vec()
    }

    fn ban(&mut self, id: ProductionId, index: usize, banned: Vec<TerminalId>) {
        let grammar = &mut *self.grammar;
        let rule = grammar.productions[id].rule;
        match grammar.productions[id].symbols.get(index) {
            None => grammar.productions[id].not_before.push_all(banned),
            Some(Symbol::Terminal(_)) => {
                grammar.rules[rule].productions.retain(|&other| other != id)
            }
            Some(&Symbol::Rule(whole)) => {
                let restricted =
                    *self.restricted.entry((whole, banned)).or_insert_with_key(|key| {
                        let restricted =
                            grammar.restricted(whole, Restriction::NotFirst(key.1.clone()));
                        grammar.add_passing(restricted, whole);
                        restricted
                    });
                grammar.productions[id].symbols[index] = Symbol::Rule(restricted);
            }
        }
    }
}

/// The greedy optionals in what is `absent`, each by the symbols that it can begin with.
fn optionals(grammar: &Grammar, absent: Absent) -> Vec<Rc<[Symbol]>> {
    let mut all = Vec::new();
    let mut work = vec![absent];
    while let Some(absent) = work.pop() {
        match absent {
            Absent::Optional(first) => all.push(first),
            Absent::Rule(rule) => {
                let Some(shape) = grammar.rules[rule].empty else { continue };
                let Shape { parts, declined, .. } = &grammar.shapes[shape];
                work.push_all(parts.iter().filter_map(|part| part.rule()).map(Absent::Rule));
                work.push_all(declined.iter().rev().map(|one| one.absent.clone()));
            }
        }
    }
    all
}
