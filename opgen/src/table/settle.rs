//! Settles a cell with several choices, by what the user wrote and by nothing else.
//!
//! 1. In a greedy list, an item that can go on beats the start of the next one.
//! 2. Among one rule's levels, a written operator beats a gap: `f x - y`.
//! 3. Between a shift and a reduction in levels of one rule, the tighter wins. A tie goes by
//!    associativity, and under `nonassoc` both lose.

use super::lookahead::next_item_of;
use super::{Action, Kind, State};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Symbol};
use crate::ids::{IdSet, IdVec, LevelId, ProductionId, RuleId, StateId, TerminalId};
use crate::syntax::LevelKind;
use std::cmp::Ordering;
use std::collections::HashMap;

/// The ways in which choices between two terminals were settled.
#[derive(Clone, Copy, Default)]
pub(crate) struct Settled {
    pub by_level: bool,
    pub by_associativity: bool,
    pub by_nonassoc: bool,
    pub by_greed: bool,
    pub against_gap: bool,
}

pub(super) struct Choice {
    pub terminal: TerminalId,
    pub operand: Kind,
    pub action: Action,
    /// For a reduction that is only made so that the next item of a list can begin: these lists.
    pub only_for_lists: Vec<RuleId>,
}

impl Choice {
    pub fn new(terminal: TerminalId, operand: Kind, action: Action) -> Self {
        Self { terminal, operand, action, only_for_lists: Vec::new() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Shift,
    Reduce,
    Neither,
}

pub(super) struct Settler<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    states: &'a IdVec<StateId, State>,
    pub used_levels: IdSet<LevelId>,
    any_greedy: bool,
    /// The rules that can be part of each list.
    inside: HashMap<RuleId, IdSet<RuleId>>,
}

impl<'a> Settler<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, states: &'a IdVec<StateId, State>) -> Self {
        let any_greedy = grammar.rules.iter().flat_map(|rule| &rule.list).any(|list| list.greedy);
        let used_levels = IdSet::new(grammar.levels.len());
        Self { grammar, sets, states, used_levels, any_greedy, inside: HashMap::new() }
    }

    /// Removes the choices that lose.
    pub fn settle(&mut self, choices: &mut Vec<&Choice>, how: &mut Settled) {
        let grammar = self.grammar;
        if self.any_greedy {
            let greedy =
                |list: &RuleId| grammar.rules[*list].list.as_ref().is_some_and(|list| list.greedy);
            let all = choices.clone();
            choices.retain(|choice| {
                self.ends_item_early(choice, &all).is_none_or(|lists| !lists.iter().all(greedy))
            });
            if choices.is_empty() {
                *choices = all.clone();
            }
            how.by_greed |= choices.len() < all.len();
        }
        while let Some(gap) = choices.iter().position(|choice| self.gives_way(choice, choices)) {
            choices.remove(gap);
            how.against_gap = true;
        }
        self.by_levels(choices, how);
    }

    pub fn lists_that_would_settle(&mut self, choices: &[&Choice]) -> Vec<RuleId> {
        let losers: Vec<_> =
            choices.iter().filter_map(|choice| self.ends_item_early(choice, choices)).collect();
        if losers.len() + 1 == choices.len() { losers.concat() } else { Vec::new() }
    }

    /// The lists whose next item `choice` leads to, if one of `all` goes on with the present one.
    fn ends_item_early(&mut self, choice: &Choice, all: &[&Choice]) -> Option<Vec<RuleId>> {
        let Self { grammar, sets, states, .. } = *self;
        let lists = match choice.action {
            Action::Shift(target) => states[target]
                .occurrences
                .iter()
                .map(|&at| next_item_of(grammar, at))
                .collect::<Option<_>>()?,
            Action::Reduce(_) => choice.only_for_lists.clone(),
        };
        let mut goes_on = |list: RuleId| {
            let inside = self.inside.entry(list).or_insert_with(|| {
                IdSet::reachable(grammar.rules.len(), [list], |rule| {
                    grammar
                        .productions_of(rule)
                        .flat_map(|(_, p)| &p.symbols)
                        .filter_map(|s| s.rule())
                })
            });
            all.iter().any(|other| match (other.action, choice.action) {
                (Action::Reduce(production), _) => {
                    let rule = grammar.productions[production].rule;
                    other.only_for_lists.is_empty()
                        && inside.contains(rule)
                        && always_continues(grammar, sets, rule, choice.terminal)
                }
                // Both take the finished list, so neither is part of its item.
                (_, Action::Shift(_)) if other.operand == Some(list) => false,
                (shift, _) => {
                    shift.productions(states).all(|p| inside.contains(grammar.productions[p].rule))
                }
            })
        };
        (!lists.is_empty() && lists.iter().all(|&list| goes_on(list))).then_some(lists)
    }

    /// Whether `choice` is a gap that a written operator beats.
    fn gives_way(&mut self, choice: &Choice, all: &[&Choice]) -> bool {
        let (grammar, states) = (self.grammar, self.states);
        let shifts_gap = |choice: &Choice| match choice.action {
            Action::Shift(target) => Some(states[target].terminal == grammar.gap()),
            Action::Reduce(_) => None,
        };
        if shifts_gap(choice) != Some(true) {
            return false;
        }
        all.iter().filter(|other| shifts_gap(other) == Some(false)).any(|written| {
            let productions =
                choice.action.productions(states).chain(written.action.productions(states));
            let levels: Option<Vec<LevelId>> =
                productions.map(|p| grammar.shape(p).level).collect();
            let rule = |level: &LevelId| grammar.levels[*level].rule;
            let levels =
                levels.filter(|levels| levels.iter().all(|level| rule(level) == rule(&levels[0])));
            levels.iter().flatten().for_each(|&level| _ = self.used_levels.insert(level));
            levels.is_some()
        })
    }

    /// Every shift must fare alike against every reduction, and only one reduction can win.
    fn by_levels(&mut self, choices: &mut Vec<&Choice>, how: &mut Settled) {
        let is_shift = |choice: &&Choice| matches!(choice.action, Action::Shift(_));
        let (mut verdict, mut marks, mut reductions) = (None, *how, 0);
        // Shifts come first.
        let shifts = &choices[..choices.partition_point(is_shift)];
        for choice in choices.iter() {
            let Action::Reduce(reduced) = choice.action else { continue };
            reductions += 1;
            for shifted in shifts.iter().flat_map(|c| c.action.productions(self.states)) {
                let this = self.verdict(reduced, shifted, &mut marks);
                if this.is_none() || verdict.is_some_and(|verdict| Some(verdict) != this) {
                    return;
                }
                verdict = this;
            }
        }
        match (verdict, reductions) {
            (Some(Verdict::Shift), _) => choices.retain(is_shift),
            (Some(Verdict::Reduce), _) => choices.retain(|choice| !is_shift(choice)),
            (Some(Verdict::Neither), 1) => choices.clear(),
            _ => return,
        }
        *how = marks;
    }

    fn verdict(
        &mut self,
        reduced: ProductionId,
        shifted: ProductionId,
        how: &mut Settled,
    ) -> Option<Verdict> {
        let (ending, going_on) =
            (self.grammar.shape(reduced).level?, self.grammar.shape(shifted).level?);
        let levels = &self.grammar.levels;
        if levels[ending].rule != levels[going_on].rule {
            return None;
        }
        self.used_levels.insert(ending);
        self.used_levels.insert(going_on);
        let (verdict, mark) = match (ending.cmp(&going_on), levels[ending].kind) {
            (Ordering::Less, _) => (Verdict::Shift, &mut how.by_level),
            (Ordering::Greater, _) => (Verdict::Reduce, &mut how.by_level),
            (_, LevelKind::Left | LevelKind::Postfix) => {
                (Verdict::Reduce, &mut how.by_associativity)
            }
            (_, LevelKind::Right | LevelKind::Prefix) => {
                (Verdict::Shift, &mut how.by_associativity)
            }
            (_, LevelKind::NonAssoc) => (Verdict::Neither, &mut how.by_nonassoc),
        };
        *mark = true;
        Some(verdict)
    }
}

/// Whether `terminal` can follow `rule` wherever that stands, because the rule is left-recursive.
fn always_continues(grammar: &Grammar, sets: &Sets, rule: RuleId, terminal: TerminalId) -> bool {
    let mut productions =
        sets.left_corners[rule].iter().flat_map(|corner| grammar.productions_of(corner));
    productions.any(|(_, production)| match production.symbols[..] {
        [Symbol::Rule(operand), ..] if !sets.units[operand].contains(rule) => false,
        [Symbol::Rule(_), Symbol::Terminal(gap), Symbol::Rule(next), ..]
            if gap == grammar.gap() =>
        {
            sets.first[next].contains(terminal)
        }
        [Symbol::Rule(_), Symbol::Terminal(next), ..] => next == terminal,
        _ => false,
    })
}
