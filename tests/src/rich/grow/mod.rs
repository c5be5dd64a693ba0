//! Grows a grammar from its start symbol. Most terminals and rules are new where they stand, which
//! keeps conflicts rare. The others, and shared beginnings, give the parser something to decide.

mod operators;
mod rules;
mod symbols;

use super::{Grammar, NUM, Rule, Style, Symbol, WORD};
use fastrand::Rng;

/// A sequence stops growing once its optionals and choices have so many combinations.
const COMBINATIONS: usize = 24;

struct Grower {
    rng: Rng,
    grammar: Grammar,
    /// The literals that may stand in a second place.
    shared: Vec<usize>,
    /// The rules that are complete, and so may too.
    finished: Vec<usize>,
    /// How many more symbols may be other than terminals.
    budget: usize,
}

impl Grammar {
    /// The grammar of this seed.
    pub fn new(seed: u64, style: Style) -> Self {
        let mut rng = Rng::with_seed(seed);
        let has_spans = rng.u8(..3) > 0;
        let grammar = Self { style, rules: vec![], terminals: WORD + 1, has_spans, soft: vec![] };
        let budget = rng.usize(8..20);
        let mut grower = Grower { rng, grammar, shared: vec![], finished: vec![], budget };
        let start = Rule { is_typed: true, ..Rule::default() };
        if grower.rng.u8(..10) < if style == Style::Loose { 7 } else { 3 } {
            grower.operator_rule(start, 0);
        } else {
            grower.plain_rule(start, 0);
        }
        grower.widen();
        grower.soften();
        grower.grammar
    }

    fn can_be_empty(&self, symbol: &Symbol) -> bool {
        match symbol {
            Symbol::Rule(rule) => {
                // One that is still growing has no alternatives yet, and stands beside a literal.
                let mut alternatives = self.rules[*rule].alternatives.iter();
                alternatives.any(|one| self.all_can_be_empty(&one.symbols))
            }
            Symbol::Group(choices) => choices.iter().any(|choice| self.all_can_be_empty(choice)),
            Symbol::Optional { .. } => true,
            Symbol::List(list) => list.may_be_empty || self.can_be_empty(&list.item),
            Symbol::Spanned(inner) => self.can_be_empty(inner),
            _ => false,
        }
    }

    fn all_can_be_empty(&self, symbols: &[Symbol]) -> bool {
        !symbols.iter().any(Symbol::is_literal) && symbols.iter().all(|one| self.can_be_empty(one))
    }

    /// About how many sequences with no optional, choice or empty rule `symbols` stand for.
    fn combinations(&self, symbols: &[Symbol]) -> usize {
        let of = |symbol: &Symbol| self.combinations(std::slice::from_ref(symbol));
        let each = symbols.iter().map(|symbol| match symbol {
            Symbol::Rule(rule) | Symbol::Applied(rule, _) if self.rules[*rule].is_inline => {
                let alternatives = self.rules[*rule].alternatives.iter();
                alternatives.map(|one| self.combinations(&one.symbols)).sum()
            }
            Symbol::Group(choices) => choices.iter().map(|one| self.combinations(one)).sum(),
            Symbol::Optional { inner, .. } => 1 + of(inner),
            Symbol::List(list) => 1 + usize::from(list.may_be_empty) + usize::from(list.may_trail),
            Symbol::Spanned(inner) => of(inner),
            _ => 1 + usize::from(self.can_be_empty(symbol)),
        });
        each.product()
    }
}

fn group(symbols: impl Into<Vec<Symbol>>) -> Symbol {
    Symbol::Group(vec![symbols.into()])
}

impl Grower {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    /// Never in an exact grammar.
    fn loosely_one_in(&mut self, count: u8) -> bool {
        self.grammar.style == Style::Loose && self.one_in(count)
    }

    /// A new literal that stands nowhere else.
    fn reserved(&mut self) -> Symbol {
        self.grammar.terminals += 1;
        Symbol::Terminal(self.grammar.terminals - 1)
    }

    fn fresh(&mut self) -> Symbol {
        self.shared.push(self.grammar.terminals);
        self.reserved()
    }

    fn literal(&mut self) -> Symbol {
        match self.rng.choice(&self.shared).copied() {
            Some(known) if self.one_in(8) => Symbol::Terminal(known),
            _ => self.fresh(),
        }
    }

    fn terminal(&mut self) -> Symbol {
        if self.one_in(4) { Symbol::Terminal(self.rng.usize(NUM..=WORD)) } else { self.literal() }
    }
}
