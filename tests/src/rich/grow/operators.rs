//! Rules with levels, and the signs and tails of their operators.

use super::{Grower, group};
use crate::rich::{Alternative, List, Rule, Style, Symbol};

impl Grower {
    pub(super) fn operator_rule(&mut self, rule: Rule, depth: usize) -> Symbol {
        let keywords = ["left", "left", "right", "nonassoc", "prefix", "postfix"];
        let count = self.rng.usize(1..if depth == 0 { 5 } else { 3 });
        let levels = (0..count).map(|_| self.rng.choice(keywords).unwrap()).collect();
        let rule = self.declare(Rule { levels, ..rule });
        let atoms = self.bodies(rule, depth + 1);
        let mut alternatives =
            Vec::from_iter(atoms.into_iter().map(|body| self.alternative(rule, body)));
        for level in 0..count {
            for _ in 0..1 + usize::from(self.one_in(4)) {
                let symbols = self.operator(rule, level, depth + 1);
                let alternative = self.alternative(rule, symbols);
                alternatives.push(Alternative { level: Some(level), ..alternative });
            }
        }
        self.finish(rule, alternatives)
    }

    fn operator(&mut self, rule: usize, level: usize, depth: usize) -> Vec<Symbol> {
        let keyword = self.grammar.rules[rule].levels[level];
        let operand = |is_same: bool| Symbol::Operand(rule, level + usize::from(!is_same));
        let first = (keyword != "prefix").then(|| operand(matches!(keyword, "left" | "postfix")));
        let nests_rightwards = matches!(keyword, "right" | "prefix");
        let last = (keyword != "postfix").then(|| operand(nests_rightwards));
        let mut symbols = Vec::from_iter(first);
        if keyword == "left" && self.loosely_one_in(12) {
            symbols.extend(last);
            return symbols;
        }
        if let ("left" | "nonassoc", Some(last)) = (keyword, &last)
            && self.one_in(6)
        {
            let item = group([self.sign(), last.clone()]);
            let (may_be_empty, may_trail, is_greedy) = (false, false, false);
            let chain = List { item, separator: None, may_be_empty, may_trail, is_greedy };
            // A chain is one node, so it is not its own first operand.
            return vec![last.clone(), Symbol::List(chain.into())];
        }
        if keyword != "prefix" && self.one_in(6) {
            let negation = self.reserved();
            symbols.push(self.optional(negation));
        }
        symbols.push(self.sign());
        match self.rng.u8(..8) {
            0 => symbols.extend([self.symbol(depth), self.reserved()]),
            1 => symbols.extend([self.mention(rule), self.reserved()]),
            2 if self.grammar.style == Style::Loose => symbols.push(self.empty_rule(depth + 1)),
            _ => {}
        }
        symbols.extend(last.clone());
        // Where an operator nests in its own last operand, a tail can belong to either.
        let may_have_tails = !nests_rightwards || self.grammar.style == Style::Loose;
        for _ in 0..2 {
            if may_have_tails && self.one_in(3) {
                symbols.push(self.tail(last.as_ref(), depth));
            }
        }
        symbols
    }

    fn sign(&mut self) -> Symbol {
        match self.rng.u8(..8) {
            0 => Symbol::Group(vec![vec![self.reserved()], vec![self.reserved()]]),
            1 | 2 => {
                let rule =
                    self.declare(Rule { is_typed: true, is_inline: true, ..Rule::default() });
                let signs = [self.reserved(), self.reserved()];
                let alternatives = signs.map(|sign| self.alternative(rule, vec![sign]));
                self.grammar.rules[rule].alternatives = alternatives.into();
                match self.grammar.has_spans && self.rng.bool() {
                    true => Symbol::Spanned(Symbol::Rule(rule).into()),
                    false => Symbol::Rule(rule),
                }
            }
            _ => self.mark(),
        }
    }

    /// A literal in an operator. In an exact grammar it has no other use for a level to rule out.
    fn mark(&mut self) -> Symbol {
        if self.grammar.style == Style::Loose { self.literal() } else { self.reserved() }
    }

    fn tail(&mut self, operand: Option<&Symbol>, depth: usize) -> Symbol {
        if self.loosely_one_in(8) {
            return self.empty_rule(depth + 1);
        }
        let mut symbols = vec![self.mark()];
        symbols.extend(operand.filter(|_| !self.one_in(4)).cloned());
        if self.one_in(4) {
            symbols.push(self.tail(operand, depth + 1));
        }
        if self.loosely_one_in(5) {
            let (item, is_greedy) = (group(symbols), self.one_in(3));
            let list =
                List { item, separator: None, may_be_empty: true, may_trail: false, is_greedy };
            return Symbol::List(list.into());
        }
        self.optional(group(symbols))
    }
}
