//! What can stand at the edges of a rule.
//!
//! LTCD(A) holds the terminals that can be the leftmost terminal of something derived from A, and
//! RTCD(A) the rightmost. FIRST(A) holds those that can be its first symbol. With
//! `E → E "+" T | T` and `T → "(" E ")" | id`:
//!
//! ```text
//! LTCD(E) = { "+", "(", id }     RTCD(E) = { "+", ")", id }     FIRST(E) = { "(", id }
//! ```
//!
//! They follow from the *corners* of A: the rules that can stand at the left or right end of
//! something derived from A, with A itself.

use crate::grammar::{Grammar, Production, Symbol, first};
use crate::ids::{IdSet, IdVec, ProductionId, RuleId, TerminalId};
use crate::vecs::{IntoVec, sorted_set};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    /// The symbols of a production, from this side inward.
    pub fn inward(self, symbols: &[Symbol]) -> impl Iterator<Item = Symbol> {
        let last = symbols.len().saturating_sub(1);
        (0..symbols.len()).map(move |at| symbols[if self == Self::Left { at } else { last - at }])
    }

    fn corner(self, production: &Production) -> Option<RuleId> {
        self.inward(&production.symbols).next()?.rule()
    }
}

type PerRule<T> = IdVec<RuleId, IdSet<T>>;

pub(crate) struct Sets {
    pub left_corners: PerRule<RuleId>,
    pub right_corners: PerRule<RuleId>,
    pub first: PerRule<TerminalId>,
    /// The rules that a rule derives through unit productions alone, and itself.
    pub units: PerRule<RuleId>,
    /// Those of `units` that more than one chain leads to.
    pub twice: PerRule<RuleId>,
    pub unit_productions: IdVec<RuleId, Vec<(ProductionId, RuleId)>>,
}

fn closure(grammar: &Grammar, edge: impl Fn(&Production) -> Option<RuleId>) -> PerRule<RuleId> {
    let edges = grammar.rules.map(|rule| {
        let productions = rule.productions.iter().map(|&id| &grammar.productions[id]);
        sorted_set(productions.filter_map(&edge))
    });
    let from = |rule| IdSet::reachable(edges.len(), [rule], |rule| edges[rule].iter().copied());
    grammar.rules.ids().map(from).collect()
}

#[cfg(feature = "cli")]
fn gather(
    grammar: &Grammar,
    corners: &PerRule<RuleId>,
    pick: impl Fn(ProductionId) -> Option<TerminalId>,
) -> PerRule<TerminalId> {
    let nothing = IdSet::new(grammar.terminals.len());
    let mut own = grammar.rules.map(|_| nothing.clone());
    for rule in grammar.rules.ids() {
        for terminal in grammar.productions_of(rule).filter_map(|(id, _)| pick(id)) {
            own[rule].insert(terminal);
        }
    }
    corners.map(|corners| {
        let mut all = nothing.clone();
        corners.iter().for_each(|corner| all.union_with(&own[corner]));
        all
    })
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Self {
        let left_corners = closure(grammar, |production| Side::Left.corner(production));
        let right_corners = closure(grammar, |production| Side::Right.corner(production));
        let first = grammar.rules.ids().map(|rule| first(grammar, rule)).collect();
        let units = closure(grammar, Production::unit);
        let own_units =
            |rule| grammar.productions_of(rule).filter_map(|(id, p)| Some((id, p.unit()?)));
        let unit_productions: IdVec<RuleId, Vec<_>> =
            grammar.rules.ids().map(|rule| own_units(rule).into_vec()).collect();
        let twice = units.map(|below| {
            let mut entered = IdSet::new(units.len());
            let mut twice = IdSet::new(units.len());
            for &(_, rule) in below.iter().flat_map(|rule| &unit_productions[rule]) {
                if !entered.insert(rule) {
                    twice.union_with(&units[rule]);
                }
            }
            twice
        });
        Self { left_corners, right_corners, first, units, twice, unit_productions }
    }

    /// LTCD or RTCD.
    #[cfg(feature = "cli")]
    pub fn edge_terminals(&self, grammar: &Grammar, side: Side) -> PerRule<TerminalId> {
        let outermost = |id| side.inward(&grammar.written_symbols(id)).find_map(Symbol::terminal);
        gather(grammar, self.corners(side), outermost)
    }

    #[cfg(feature = "cli")]
    fn corners(&self, side: Side) -> &PerRule<RuleId> {
        if side == Side::Left { &self.left_corners } else { &self.right_corners }
    }

    /// Whether some rule derives itself through unit productions alone.
    pub fn has_unit_cycle(&self) -> bool {
        let returns = |rule| self.unit_steps(rule, rule).next().is_some();
        self.units.ids().any(returns)
    }

    /// The unit productions of `wanted` that lead on to `operand`.
    pub fn unit_steps(
        &self,
        wanted: RuleId,
        operand: RuleId,
    ) -> impl Iterator<Item = (ProductionId, RuleId)> {
        let steps = self.unit_productions[wanted].iter().copied();
        steps.filter(move |&(_, next)| self.units[next].contains(operand))
    }

    /// The unit productions from `wanted` down to `operand`. If there are two chains, `other`
    /// selects the second. The grammar must have no cycle of unit rules.
    pub fn unit_chain(
        &self,
        mut wanted: RuleId,
        operand: RuleId,
        mut other: bool,
    ) -> Vec<ProductionId> {
        let mut chain = Vec::new();
        while let Some(mut step) = self.unit_steps(wanted, operand).next() {
            if let Some(second) = self.unit_steps(wanted, operand).nth(1).filter(|_| other) {
                step = second;
                other = false;
            }
            chain.push(step.0);
            wanted = step.1;
        }
        chain
    }
}
