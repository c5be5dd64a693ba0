//! Collects the states, with every shift that `⋖` and `≐` allow.
//!
//! From `{ E "+" · T }`, with `T → T "*" F`, there is a move on `"*"` that wants the operand T and
//! leads to `{ T "*" · F }`. A move over a gap is made for each token that can come after it.

use super::occurrences::tokens_at;
use super::settle::all_ranked;
use super::strict::{self, Strict, Verdict};
use super::tails::{is_next_use, is_tail};
use super::{Gaps, Kind, Move, State, spend};
use crate::analysis::sets::Sets;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{Grammar, Occurrence};
use crate::ids::{Id, IdSet, IdVec, ProductionId, RuleId, StateId, TerminalId};
use crate::limits;
use crate::vecs::{IntoVec, MapBoth, PushAll, sorted_set, vec_of};
use std::collections::HashMap;

/// What tells one shift from another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    operand: Kind,
    token: TerminalId,
    /// Whether its occurrences are gaps before rules.
    before_rule: bool,
}

/// The occurrences that one shift leads to.
#[derive(Clone)]
struct Group {
    key: Key,
    /// Sorted.
    occurrences: Vec<Occurrence>,
}

/// The groups that `⋖` allows for one operand and token, and their moves where `≐` adds nothing.
struct Opening {
    groups: Vec<Group>,
    moves: Option<Vec<Move>>,
}

struct Collector<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    gaps: Gaps,
    recovery: Option<TerminalId>,
    strict: Vec<Strict>,
    states: IdVec<StateId, State>,
    /// The token that each state is for, if it is a gap's and those are kept apart.
    tokens: IdVec<StateId, Option<TerminalId>>,
    known: HashMap<(Vec<Occurrence>, Option<TerminalId>), StateId>,
}

pub(super) fn collect(
    grammar: &Grammar,
    sets: &Sets,
    gaps: Gaps,
    work: &mut usize,
) -> Fallible<IdVec<StateId, State>> {
    let mut collector = Collector {
        grammar,
        sets,
        gaps,
        recovery: grammar.recovery(),
        strict: strict::productions(grammar, sets),
        states: IdVec::default(),
        tokens: IdVec::default(),
        known: HashMap::new(),
    };
    for entry in &grammar.entries {
        let starts =
            entry.productions.iter().map(|&production| Occurrence { production, index: 0 });
        collector.state(starts.into_vec(), None)?;
    }
    // Many states expect the same rules, and so share the moves that `⋖` allows.
    let mut shared = HashMap::<_, Vec<Opening>>::new();
    let mut next = StateId::new(0);
    while let Some(state) = collector.states.get(next.index()) {
        let openings = shared.entry((state.expects.clone(), state.barred.clone()));
        let openings = openings.or_insert_with(|| collector.openings(state));
        let groups = openings.iter().flat_map(|opening| &opening.groups);
        let steps: usize = groups.map(|group| group.occurrences.len()).sum();
        spend(work, steps + 2 * state.occurrences.len())?;
        collector.states[next].moves = collector.moves(next, openings)?;
        next = StateId::new(next.index() + 1);
    }
    Ok(collector.states)
}

fn cell(group: &Group) -> (Kind, TerminalId) {
    (group.key.operand, group.key.token)
}

impl Collector<'_> {
    fn state(
        &mut self,
        occurrences: Vec<Occurrence>,
        token: Option<TerminalId>,
    ) -> Fallible<StateId> {
        let key = (occurrences, token);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let grammar = self.grammar;
        let occurrences = key.0.clone();
        if self.states.len() == limits::STATES {
            let loc = grammar.origin_loc(grammar.origin(occurrences[0].production));
            return Err(Diagnostic::limit(loc, "parser states", limits::STATES).into());
        }
        let is_barred = |strict: &&Strict| {
            let verdict = strict::as_last_operand(grammar, self.sets, &occurrences, strict);
            matches!(verdict, Verdict::Refused(_))
        };
        let barred = vec_of(self.strict.iter().filter(is_barred).map(|own| own.production));
        let mut expects = self.expects(&occurrences, &barred);
        if let Some(token) = token {
            let can_begin = |&rule: &RuleId| {
                [token]
                    .iter()
                    .chain(&self.recovery)
                    .any(|&first| self.sets.first[rule].contains(first))
            };
            expects = IdSet::of(grammar.rules.len(), expects.iter().filter(can_begin));
        }
        let terminal = grammar.terminal_at(occurrences[0]);
        let id = self.states.push(State {
            occurrences,
            terminal,
            expects,
            barred,
            moves: Vec::new(),
            rows: Vec::new(),
        });
        self.tokens.push(token);
        self.known.insert(key, id);
        Ok(id)
    }

    /// The rules that can begin after `occurrences`, other than within the `barred` productions.
    fn expects(&self, occurrences: &[Occurrence], barred: &[ProductionId]) -> IdSet<RuleId> {
        let grammar = self.grammar;
        let wanted = occurrences.iter().filter_map(|&at| grammar.after(at).first()?.rule());
        if barred.is_empty() {
            let mut expects = IdSet::new(grammar.rules.len());
            wanted.for_each(|rule| expects.union_with(&self.sets.left_corners[rule]));
            return expects;
        }
        IdSet::reachable(grammar.rules.len(), wanted, |rule| {
            let open = grammar.productions_of(rule).filter(|(id, _)| !barred.contains(id));
            open.filter_map(|(_, body)| body.symbols[0].rule())
        })
    }

    fn openings(&self, State { expects, barred, .. }: &State) -> Vec<Opening> {
        let productions = expects.iter().flat_map(|rule| self.grammar.productions_of(rule));
        let firsts = productions
            .filter(|(id, body)| body.unit().is_none() && barred.binary_search(id).is_err())
            .map(|(production, body)| Occurrence { production, index: body.first_terminal() });
        let groups = self.groups(firsts);
        let cells = groups.chunk_by(|a, b| cell(a) == cell(b));
        cells.map(|groups| Opening { groups: groups.into(), moves: None }).into_vec()
    }

    /// Sorted by operand and token.
    fn moves(&mut self, id: StateId, openings: &mut [Opening]) -> Fallible<Vec<Move>> {
        let own = &self.states[id].occurrences;
        let equal = self.groups(own.iter().filter_map(|&at| next_occurrence(self.grammar, at)));
        let mut equal = equal.chunk_by(|a, b| cell(a) == cell(b)).peekable();
        let mut moves = Vec::with_capacity(openings.len());
        for opening in openings {
            let own_cell = cell(&opening.groups[0]);
            while let Some(earlier) = equal.next_if(|other| cell(&other[0]) < own_cell) {
                moves.push_all(self.shifts(id, earlier.into())?);
            }
            match (equal.next_if(|other| cell(&other[0]) == own_cell), &opening.moves) {
                (Some(both), _) => {
                    moves.push_all(self.shifts(id, [both, &opening.groups].concat())?)
                }
                (None, _) if !self.is_possible(id, opening.groups[0].key) => {}
                (None, Some(known)) => moves.extend(known),
                (None, None) => {
                    let known = self.shifts(id, opening.groups.clone())?;
                    moves.extend(opening.moves.insert(known).iter());
                }
            }
        }
        for later in equal {
            moves.push_all(self.shifts(id, later.into())?);
        }
        Ok(moves)
    }

    /// Whether a shift can happen in a state that is for one token only.
    fn is_possible(&self, id: StateId, key: Key) -> bool {
        self.tokens[id].is_none_or(|token| match key.operand {
            Some(operand) => self.states[id].expects.contains(operand),
            None => key.token == token || Some(key.token) == self.recovery,
        })
    }

    /// The moves from the state `id` for `groups`, which have one operand and one token.
    fn shifts(&mut self, id: StateId, groups: Vec<Group>) -> Fallible<Vec<Move>> {
        let grammar = self.grammar;
        let Key { operand, token, .. } = groups[0].key;
        if !self.is_possible(id, groups[0].key) {
            return Ok(Vec::new());
        }
        let [mut written, mut gaps] = [false, true].map_both(|before_rule| {
            let own = groups.iter().filter(|group| group.key.before_rule == before_rule);
            sorted_set(own.flat_map(|group| &group.occurrences).copied())
        });
        // A terminal that has been given a gap shares it, unless levels decide for the terminal.
        let has_gap = written.first().is_some_and(|&at| grammar.terminal_at(at) == grammar.gap());
        let productions = written.iter().chain(&gaps).map(|at| at.production);
        if has_gap && !gaps.is_empty() && !all_ranked(grammar, productions) {
            gaps = sorted_set(written.drain(..).chain(gaps));
        }
        let mut moves = Vec::new();
        for mut occurrences in [written, gaps].into_iter().filter(|group| !group.is_empty()) {
            self.keep_tails(id, &mut occurrences);
            let apart =
                self.gaps == Gaps::ByToken && grammar.terminal_at(occurrences[0]) == grammar.gap();
            let target = self.state(occurrences, apart.then_some(token))?;
            moves.push(Move { operand, terminal: token, target });
        }
        Ok(moves)
    }

    /// Where one token is both a tail and the next use of an operator, it is the tail.
    fn keep_tails(&self, id: StateId, occurrences: &mut Vec<Occurrence>) {
        let grammar = self.grammar;
        if occurrences.iter().all(|&at| grammar.begins(at))
            || !occurrences.iter().any(|&at| grammar.begins(at))
        {
            return;
        }
        let may_end =
            |at: &&Occurrence| matches!(grammar.after(**at), [last] if last.rule().is_some());
        for ending in self.states[id].occurrences.iter().filter(may_end).map(|at| at.production) {
            if occurrences.iter().any(|&at| is_tail(grammar, ending, at)) {
                occurrences.retain(|&at| !is_next_use(grammar, ending, at));
            }
        }
    }

    /// Sorted by key.
    fn groups(&self, occurrences: impl Iterator<Item = Occurrence>) -> Vec<Group> {
        let Self { grammar, sets, .. } = *self;
        let mut steps = Vec::new();
        for at in occurrences {
            let before_rule = grammar.is_gap_before_rule(at);
            let tokens = tokens_at(grammar, sets, at);
            let mut add = |operand| {
                for &token in &tokens {
                    steps.push((Key { operand, token, before_rule }, at));
                }
            };
            let wanted = grammar.operand_before(at);
            // Productions that want a rule under different restrictions share the shift of each
            // part that they have in common.
            match wanted.map(|rule| (rule, &grammar.rules[grammar.base(rule)].parts)) {
                Some((rule, parts)) if !parts.is_empty() => {
                    parts
                        .iter()
                        .filter(|&&part| sets.units[rule].contains(part))
                        .for_each(|&part| add(Some(part)));
                }
                _ => add(wanted),
            }
        }
        let steps = sorted_set(steps);
        let group = |same: &[(Key, Occurrence)]| Group {
            key: same[0].0,
            occurrences: same.iter().map(|step| step.1).into_vec(),
        };
        steps.chunk_by(|a, b| a.0 == b.0).map(group).into_vec()
    }
}

/// The occurrence that `at` is `≐` to.
fn next_occurrence(grammar: &Grammar, at: Occurrence) -> Option<Occurrence> {
    let distance = grammar.after(at).iter().position(|symbol| symbol.terminal().is_some())?;
    Some(Occurrence { index: at.index + 1 + distance, ..at })
}
