//! Optionals, lists, groups and the other symbols of an alternative.

use super::{COMBINATIONS, Grower, group};
use crate::rich::{List, NUM, Symbol};

impl Grower {
    pub(super) fn symbol(&mut self, depth: usize) -> Symbol {
        if self.budget == 0 || depth > 3 || self.one_in(5) {
            return self.terminal();
        }
        self.budget -= 1;
        let depth = depth + 1;
        match self.rng.u8(..20) {
            0..3 => {
                let inner = self.solid(depth);
                self.optional(inner)
            }
            3..7 => {
                let item = self.item(depth);
                self.list(item)
            }
            7 => group(self.sequence(2, depth)),
            8..10 => self.choice(depth),
            10..12 if self.grammar.has_spans => Symbol::Spanned(self.symbol(depth).into()),
            10..14 => self.empty_rule(depth),
            14..16 => self.applied(depth),
            16 => match self.known_rule(false) {
                Some(rule) => self.mention(rule),
                None => self.fresh(),
            },
            _ => {
                let is_typed = !self.one_in(4);
                self.new_rule(is_typed, depth)
            }
        }
    }

    /// A symbol that cannot be empty.
    pub(super) fn solid(&mut self, depth: usize) -> Symbol {
        let symbol = self.symbol(depth);
        if !self.grammar.can_be_empty(&symbol) && self.rng.bool() {
            return symbol;
        }
        let mut symbols = vec![symbol];
        let at = usize::from(self.one_in(4));
        symbols.insert(at, self.fresh());
        group(symbols)
    }

    pub(super) fn sequence(&mut self, length: usize, depth: usize) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while symbols.len() < length && self.grammar.combinations(&symbols) < COMBINATIONS {
            symbols.push(self.symbol(depth));
        }
        symbols
    }

    pub(super) fn optional(&mut self, inner: Symbol) -> Symbol {
        Symbol::Optional { inner: inner.into(), is_greedy: self.loosely_one_in(4) }
    }

    /// A run of optionals, as in SQL's `SELECT`, some of them within others.
    pub(super) fn clauses(&mut self, depth: usize) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        let length = self.rng.usize(3..8);
        while symbols.len() < length && self.grammar.combinations(&symbols) < COMBINATIONS {
            let mut clause = vec![self.literal()];
            match self.rng.u8(..6) {
                0 => {
                    symbols.push(self.empty_rule(depth + 2));
                    continue;
                }
                1 => {
                    let inner = self.solid(depth + 2);
                    clause.push(self.optional(inner));
                }
                2 | 3 => clause.push(self.symbol(depth + 2)),
                _ => {}
            }
            symbols.push(self.optional(group(clause)));
        }
        symbols
    }

    fn item(&mut self, depth: usize) -> Symbol {
        match self.rng.u8(..6) {
            0 | 1 => group([self.terminal(), self.empty_rule(depth)]),
            2 => group([self.empty_rule(depth), self.terminal()]),
            3 => self.symbol(depth),
            _ => self.solid(depth),
        }
    }

    pub(super) fn list(&mut self, item: Symbol) -> Symbol {
        let is_solid = !self.grammar.can_be_empty(&item);
        let separator = match self.rng.u8(..8) {
            0..2 if is_solid => None,
            2 => Some(self.solid(3)),
            _ => Some(self.literal()),
        };
        let may_be_empty = is_solid && self.rng.bool();
        let may_trail = is_solid && separator.is_some() && self.one_in(3);
        let is_greedy = self.loosely_one_in(6);
        Symbol::List(List { item, separator, may_be_empty, may_trail, is_greedy }.into())
    }

    /// A group whose choices have one type, so that it can be bound.
    pub(super) fn choice(&mut self, depth: usize) -> Symbol {
        let is_text = self.rng.bool();
        let choice = |_| {
            let mut symbols = vec![self.fresh()];
            if !is_text {
                let at = usize::from(!self.one_in(4));
                symbols.insert(at, self.typed(depth));
            } else if self.one_in(3) {
                symbols.push(self.literal());
            }
            symbols
        };
        Symbol::Group((0..2).map(choice).collect())
    }

    /// A symbol of the type `Value`.
    fn typed(&mut self, depth: usize) -> Symbol {
        if self.budget == 0 || self.one_in(3) {
            return Symbol::Terminal(NUM);
        }
        self.budget -= 1;
        self.new_rule(true, depth + 1)
    }

    pub(super) fn known_rule(&mut self, has_parameter: bool) -> Option<usize> {
        let fits = |rule: &usize| self.grammar.rules[*rule].has_parameter == has_parameter;
        self.rng.choice(Vec::from_iter(self.finished.iter().copied().filter(fits)))
    }

    pub(super) fn mention(&mut self, rule: usize) -> Symbol {
        match self.grammar.rules[rule].levels.len() {
            levels @ 1.. if self.loosely_one_in(2) => Symbol::Floor(rule, self.rng.usize(..levels)),
            _ => Symbol::Rule(rule),
        }
    }
}
