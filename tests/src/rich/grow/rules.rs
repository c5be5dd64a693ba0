//! Rules: plain, empty, inline, and with a parameter.

use super::{COMBINATIONS, Grower, group};
use crate::rich::{Action, Alternative, NUM, Rule, Style, Symbol};

impl Grower {
    pub(super) fn declare(&mut self, rule: Rule) -> usize {
        self.grammar.rules.push(rule);
        self.grammar.rules.len() - 1
    }

    pub(super) fn finish(&mut self, rule: usize, alternatives: Vec<Alternative>) -> Symbol {
        self.grammar.rules[rule].alternatives = alternatives;
        self.finished.push(rule);
        self.mention(rule)
    }

    /// Gives `symbols` an action, unless they can do without and chance wills it.
    pub(super) fn alternative(&mut self, rule: usize, symbols: Vec<Symbol>) -> Alternative {
        let rules = &self.grammar.rules;
        let can_pass = match Vec::from_iter(symbols.iter().filter(|one| !one.is_literal()))[..] {
            [Symbol::Terminal(NUM)] => true,
            [Symbol::Rule(inner)] => rules[*inner].is_typed,
            _ => false,
        };
        let is_bare =
            if rules[rule].is_typed { can_pass && self.rng.bool() } else { self.one_in(4) };
        let action = (!is_bare).then(|| {
            let mut binds = |symbol: &Symbol| self.one_in(5) == symbol.is_literal();
            let bound = (0..symbols.len()).filter(|&at| binds(&symbols[at])).collect();
            Action { bound, sees_span: self.grammar.has_spans && !self.one_in(4) }
        });
        Alternative { symbols, level: None, action }
    }

    pub(super) fn new_rule(&mut self, is_typed: bool, depth: usize) -> Symbol {
        let rule = Rule { is_typed, ..Rule::default() };
        match self.rng.u8(..6) {
            0 => self.operator_rule(rule, depth),
            kind => self.plain_rule(Rule { is_inline: kind < 3, ..rule }, depth),
        }
    }

    pub(super) fn empty_rule(&mut self, depth: usize) -> Symbol {
        let rule = Rule { is_typed: self.rng.bool(), is_inline: self.one_in(6), ..Rule::default() };
        let rule = self.declare(rule);
        let nothing = if self.one_in(5) { vec![self.empty_rule(depth + 1)] } else { vec![] };
        let mut alternatives = vec![self.alternative(rule, nothing)];
        if !self.one_in(6) {
            let length = self.rng.usize(..2);
            let symbols = [vec![self.fresh()], self.sequence(length, depth + 1)].concat();
            alternatives.push(self.alternative(rule, symbols));
        }
        self.finish(rule, alternatives)
    }

    pub(super) fn applied(&mut self, depth: usize) -> Symbol {
        let known = self.known_rule(true).filter(|_| !self.one_in(3));
        let rule = known.unwrap_or_else(|| self.rule_with_parameter());
        Symbol::Applied(rule, self.solid(depth).into())
    }

    fn rule_with_parameter(&mut self) -> usize {
        let is_inline = self.rng.bool();
        let rule = Rule { is_typed: true, is_inline, has_parameter: true, ..Rule::default() };
        let rule = self.declare(rule);
        let inner = match self.rng.bool() {
            true => Symbol::Parameter,
            false => group([Symbol::Parameter, self.fresh()]),
        };
        let inner = match self.rng.u8(..4) {
            0 => inner,
            1 => self.optional(inner),
            _ => self.list(inner),
        };
        let symbols = [vec![self.fresh(), inner], self.sequence(1, 3)].concat();
        let alternative = self.alternative(rule, symbols);
        self.finish(rule, vec![alternative]);
        rule
    }

    /// The bodies of a rule's alternatives outside its levels. Only the first can be empty.
    pub(super) fn bodies(&mut self, rule: usize, depth: usize) -> Vec<Vec<Symbol>> {
        let mut bodies = Vec::<Vec<Symbol>>::new();
        let count = self.rng.usize(1..4);
        // The start symbol spends what is left.
        while bodies.len() < count || (rule == 0 && self.budget > 3) {
            let length = self.rng.usize(1..4);
            let mut symbols = match (self.rng.u8(..8), bodies.last()) {
                (0..3, Some(earlier)) if !earlier.is_empty() => {
                    let common = earlier[..self.rng.usize(1..=earlier.len())].to_vec();
                    let has_room = self.grammar.combinations(&common) < COMBINATIONS;
                    [common, vec![self.fresh()], self.sequence(has_room.into(), depth)].concat()
                }
                (3, Some(_)) => {
                    let outer = if self.grammar.rules[rule].is_inline { 0 } else { rule };
                    vec![self.fresh(), self.mention(outer), self.fresh()]
                }
                (4 | 5, _) if depth < 2 && self.budget > 0 => self.clauses(depth),
                _ => self.sequence(length, depth),
            };
            let may_be_empty = bodies.is_empty() && self.grammar.rules[rule].levels.is_empty();
            if !may_be_empty && self.grammar.all_can_be_empty(&symbols) {
                let at = self.rng.usize(..=symbols.len());
                symbols.insert(at, self.fresh());
            }
            bodies.push(symbols);
        }
        bodies
    }

    pub(super) fn plain_rule(&mut self, rule: Rule, depth: usize) -> Symbol {
        let may_recur = !rule.is_inline;
        let rule = self.declare(rule);
        let mut bodies = self.bodies(rule, depth);
        let own = || Symbol::Rule(rule);
        match self.rng.u8(..8) {
            0 if may_recur => bodies.push(vec![own(), self.fresh(), self.symbol(depth + 1)]),
            1 if may_recur => bodies.push(vec![self.symbol(depth + 1), self.fresh(), own()]),
            2 | 3 if may_recur && self.grammar.style == Style::Loose => {
                let inner = group([self.fresh(), own()]).into();
                bodies.push(vec![self.fresh(), own(), Symbol::Optional { inner, is_greedy: true }]);
            }
            _ => {}
        }
        let alternatives = bodies.into_iter().map(|body| self.alternative(rule, body)).collect();
        self.finish(rule, alternatives)
    }

    /// Gives some alternatives so many optionals that their combinations are not written out.
    pub(super) fn widen(&mut self) {
        while self.one_in(2) {
            let rule = self.rng.usize(..self.grammar.rules.len());
            let Rule { alternatives, is_inline, has_parameter, .. } = &self.grammar.rules[rule];
            let index = self.rng.usize(..alternatives.len());
            let Alternative { symbols, level, action } = &alternatives[index];
            let is_literal = |symbol: &Symbol| symbol.is_literal();
            // An operator keeps its ends, and what is passed on stays the only value.
            let Some(sign) = symbols.iter().position(is_literal) else { continue };
            let places =
                if level.is_some() { sign + 1..symbols.len() } else { 0..symbols.len() + 1 };
            let is_small = self.grammar.combinations(symbols) <= 4 && !is_inline && !has_parameter;
            if !is_small || action.is_none() || places.is_empty() {
                continue;
            }
            for _ in 0..5 {
                let at = self.rng.usize(places.clone());
                let inner = self.reserved();
                let optional = self.optional(inner);
                let Alternative { symbols, action, .. } =
                    &mut self.grammar.rules[rule].alternatives[index];
                symbols.insert(at, optional);
                let bound = action.iter_mut().flat_map(|action| &mut action.bound);
                bound.filter(|position| **position >= at).for_each(|position| *position += 1);
            }
        }
    }

    pub(super) fn soften(&mut self) {
        while self.loosely_one_in(3) && !self.shared.is_empty() {
            let literal = self.shared.swap_remove(self.rng.usize(..self.shared.len()));
            let role = self.rng.choice([" as WORD", " as WORD", " as skip", ""]).unwrap();
            self.grammar.soft.push((literal, role));
        }
    }
}
