//! Settles a cell with several choices, by what the user wrote and by nothing else.
//!
//! 1. In a greedy list, an item that can go on beats the start of the next one.
//! 2. A [tail](super::tails) beats the end of its alternative, and the next use of an operator.
//! 3. Among levels that have an order, a written operator beats a gap: `f x - y`.
//! 4. Between a shift and a reduction, both lose if their levels are apart. An `Expr@sum` goes on
//!    with any operator from `sum` up. Otherwise the tighter level wins. A tie goes by associativity,
//!    and under `nonassoc` both lose.

use super::floors::Clash;
use super::occurrences::{next_item_of, tokens_at};
use super::tails::{Tails, is_next_use, is_tail};
use super::{Action, Kind, State};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Occurrence, Symbol};
use crate::ids::{IdSet, IdVec, LevelId, ProductionId, RuleId, StateId, TerminalId};
use crate::syntax::LevelKind;
use crate::vecs::{IntoVec, sorted_set};
use std::cmp::Ordering;
use std::collections::HashMap;

/// The ways in which choices between two terminals were settled.
#[derive(Clone, Copy, Default)]
pub(crate) struct Settled {
    pub by_level: bool,
    pub by_associativity: bool,
    pub by_nonassoc: bool,
    pub by_apart: bool,
    pub by_strict: bool,
    pub by_greed: bool,
    pub against_gap: bool,
}

impl Settled {
    fn mark_of(&mut self, clash: Clash) -> &mut bool {
        match clash {
            Clash::NonAssoc => &mut self.by_nonassoc,
            Clash::Apart => &mut self.by_apart,
        }
    }
}

pub(super) struct Choice {
    pub terminal: TerminalId,
    pub operand: Kind,
    pub action: Action,
    /// For a reduction that is only made so that the next item of a list can begin: these lists.
    pub only_for_lists: Vec<RuleId>,
    /// For the reduction of a list: whether the terminal can begin its next item.
    pub repeats: bool,
    /// For a reduction: why levels refuse the terminal, though a floor keeps it from being shifted.
    pub clash: Option<Clash>,
}

impl Choice {
    pub fn new(terminal: TerminalId, operand: Kind, action: Action) -> Self {
        Self { terminal, operand, action, only_for_lists: Vec::new(), repeats: false, clash: None }
    }

    fn reduced(&self) -> Option<ProductionId> {
        if let Action::Reduce(production) = self.action { Some(production) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Shift,
    Reduce,
    Neither(Clash),
}

/// What there is to know of a settled cell, beside the choices that are left.
pub(super) struct Outcome {
    /// The production that only its tail keeps from ending.
    pub ending: Option<ProductionId>,
    /// Why no choice is left.
    pub clash: Option<Clash>,
}

pub(super) struct Settler<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    states: &'a IdVec<StateId, State>,
    pub used_levels: IdSet<LevelId>,
    pub keeps_a_tail: bool,
    tails: Tails,
    any_greedy: bool,
    /// The rules that can be part of each list.
    inside: HashMap<RuleId, IdSet<RuleId>>,
}

impl<'a> Settler<'a> {
    pub fn new(
        grammar: &'a Grammar,
        sets: &'a Sets,
        states: &'a IdVec<StateId, State>,
        tails: Tails,
    ) -> Self {
        let any_greedy = grammar.rules.iter().flat_map(|rule| &rule.list).any(|list| list.greedy);
        let used_levels = IdSet::new(grammar.levels.len());
        Self {
            grammar,
            sets,
            states,
            used_levels,
            keeps_a_tail: false,
            tails,
            any_greedy,
            inside: HashMap::new(),
        }
    }

    /// Removes the choices that lose.
    pub fn settle(&mut self, choices: &mut Vec<&Choice>, how: &mut Settled) -> Outcome {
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
        // Juxtaposition is a tail only where no written operator takes the token.
        let ending = self.by_tails(choices, how, |settler, at| !settler.is_juxtaposition(at));
        while let Some(gap) = choices.iter().position(|choice| self.gives_way(choice, choices)) {
            choices.remove(gap);
            how.against_gap = true;
        }
        let ending = self.by_tails(choices, how, |_, _| true).or(ending);
        let mut clash = self.by_levels(choices, how);
        if let [&Choice { clash: Some(own), .. }] = choices[..] {
            choices.clear();
            clash = Some(own);
            *how.mark_of(own) = true;
        }
        Outcome { ending, clash }
    }

    pub fn shifted(&self, choice: &Choice) -> &'a [Occurrence] {
        choice.action.occurrences(self.states)
    }

    /// Whether `at` is a gap before another operand like the one before it.
    fn is_juxtaposition(&self, at: Occurrence) -> bool {
        let grammar = self.grammar;
        let next = grammar.after(at).first().and_then(|next| next.rule());
        let around =
            grammar.operand_before(at).zip(next).filter(|_| grammar.is_gap_before_rule(at));
        around.is_some_and(|(before, next)| {
            self.sets.units[before].intersects(&self.sets.left_corners[next])
        })
    }

    fn by_tails(
        &mut self,
        choices: &mut Vec<&Choice>,
        how: &mut Settled,
        counts: fn(&Self, Occurrence) -> bool,
    ) -> Option<ProductionId> {
        let grammar = self.grammar;
        let endings = || choices.iter().filter_map(|choice| choice.reduced());
        let is_own_tail = |&at: &Occurrence| {
            endings().all(|ending| is_tail(grammar, ending, at)) && counts(self, at)
        };
        let ending = endings().next().filter(|_| self.tails == Tails::Kept)?;
        if !choices.iter().flat_map(|choice| self.shifted(choice)).any(is_own_tail) {
            return None;
        }
        self.keeps_a_tail = true;
        self.use_levels([ending]);
        choices.retain(|choice| {
            !self.shifted(choice).iter().all(|&at| is_next_use(grammar, ending, at))
        });
        how.by_associativity = true;
        Some(ending)
    }

    pub fn use_levels(&mut self, productions: impl IntoIterator<Item = ProductionId>) {
        for level in productions.into_iter().filter_map(|id| self.grammar.shape(id).level) {
            self.used_levels.insert(level);
        }
    }

    pub fn lists_that_would_settle(&mut self, choices: &[&Choice]) -> Vec<RuleId> {
        let losers: Vec<_> =
            choices.iter().filter_map(|choice| self.ends_item_early(choice, choices)).into_vec();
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
            let inside = self.inside.entry(list).or_insert_with(|| grammar.rules_within([list]));
            all.iter().any(|other| match (other.action, choice.action) {
                (Action::Reduce(production), _) => {
                    let rule = grammar.owner(production);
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
        let grammar = self.grammar;
        let gaps = self.shifted(choice);
        if gaps.is_empty() || !gaps.iter().all(|&at| grammar.is_gap_before_rule(at)) {
            return false;
        }
        all.iter().any(|other| {
            let written = self.shifted(other);
            let productions = gaps.iter().chain(written).map(|at| at.production);
            let beats = !written.is_empty()
                && !written.iter().any(|&at| grammar.is_gap_before_rule(at))
                && all_ranked(grammar, productions.clone());
            self.use_levels(productions.filter(|_| beats));
            beats
        })
    }

    /// Every shift must fare alike against every reduction, and only one reduction can win.
    fn by_levels(&mut self, choices: &mut Vec<&Choice>, how: &mut Settled) -> Option<Clash> {
        let is_shift = |choice: &&Choice| choice.reduced().is_none();
        // Shifts come first.
        let (shifts, reductions) = choices.split_at(choices.partition_point(is_shift));
        let mut verdict = None;
        let mut marks = *how;
        for reduction in reductions {
            for &shifted in shifts.iter().flat_map(|shift| shift.action.occurrences(self.states)) {
                let this = self.verdict(reduction, shifted, &mut marks);
                if this.is_none() || verdict.is_some_and(|verdict| Some(verdict) != this) {
                    return None;
                }
                verdict = this;
            }
        }
        match (verdict, reductions.len()) {
            (Some(Verdict::Shift), _) => choices.retain(is_shift),
            (Some(Verdict::Reduce), _) => choices.retain(|choice| !is_shift(choice)),
            (Some(Verdict::Neither(_)), 1) => choices.clear(),
            _ => return None,
        }
        *how = marks;
        if let Some(Verdict::Neither(clash)) = verdict { Some(clash) } else { None }
    }

    fn verdict(
        &mut self,
        reduction: &Choice,
        shifted: Occurrence,
        how: &mut Settled,
    ) -> Option<Verdict> {
        let grammar = self.grammar;
        let reduced = reduction.reduced()?;
        let going_on = grammar.shape(shifted.production).level?;
        let floor = reduction.operand.and_then(|operand| grammar.rules[operand].floor);
        let above_floor =
            floor.and_then(|floor| grammar.rank(going_on, floor)).is_some_and(Ordering::is_ge);
        let is_apart = |ending| grammar.are_apart(ending, going_on);
        let (verdict, mark) =
            if grammar.shape(reduced).level.is_some_and(is_apart) && grammar.begins(shifted) {
                (Verdict::Neither(Clash::Apart), &mut how.by_apart)
            } else if above_floor && grammar.begins(shifted) && !reduction.repeats {
                (Verdict::Shift, &mut how.by_level)
            } else {
                let ending = grammar.shape(reduced).level?;
                match (grammar.rank(ending, going_on)?, grammar.levels[ending].kind) {
                    (Ordering::Less, _) => (Verdict::Shift, &mut how.by_level),
                    (Ordering::Greater, _) => (Verdict::Reduce, &mut how.by_level),
                    (_, LevelKind::Right | LevelKind::Prefix) => {
                        (Verdict::Shift, &mut how.by_associativity)
                    }
                    (_, LevelKind::NonAssoc) if !reduction.repeats => {
                        (Verdict::Neither(Clash::NonAssoc), &mut how.by_nonassoc)
                    }
                    _ => (Verdict::Reduce, &mut how.by_associativity),
                }
            };
        *mark = true;
        self.use_levels([reduced, shifted.production]);
        Some(verdict)
    }
}

/// Whether all of `productions` have levels, and these have an order or are apart.
pub(super) fn all_ranked(
    grammar: &Grammar,
    productions: impl Iterator<Item = ProductionId>,
) -> bool {
    let levels: Option<Vec<LevelId>> = productions.map(|id| grammar.shape(id).level).collect();
    levels.is_some_and(|levels| {
        let levels = sorted_set(levels);
        levels.iter().all(|&level| levels.iter().all(|&other| grammar.are_related(level, other)))
    })
}

/// Whether `terminal` can follow `rule` wherever that stands, because the rule is left-recursive.
fn always_continues(grammar: &Grammar, sets: &Sets, rule: RuleId, terminal: TerminalId) -> bool {
    let mut productions = sets.left_corners[grammar.base(rule)]
        .iter()
        .flat_map(|corner| grammar.productions_of(corner));
    productions.any(|(production, body)| {
        let [Symbol::Rule(operand), _, ..] = body.symbols[..] else { return false };
        let at = Occurrence { production, index: 1 };
        sets.units[operand].contains(rule) && tokens_at(grammar, sets, at).contains(&terminal)
    })
}
