//! The terminals that an occurrence takes precedence over, in each state.
//!
//! Floyd's `a ⋗ b` holds if `b` follows the rule anywhere. Here it is kept only where some state
//! beneath the handle could go on with `b`: in `{ x = 1 }`, a name after `{` does not reduce on
//! `=`, though a name that begins a statement does. The sets are the least solution of:
//!
//! - a rule expected in a state is followed by what comes after it in each production there;
//! - at the end of a production, that is what follows the production's own rule;
//! - an occurrence inherits from the occurrence or the rule that it was shifted from.
//!
//! A terminal that follows because it begins the next item of a list has a column of its own, so
//! that a greedy list can tell this from any other reason.

use super::occurrences::{next_item_of, tokens_at};
use super::{State, floors, spend};
use crate::analysis::sets::Sets;
use crate::diagnostic::Fallible;
use crate::grammar::{Grammar, Occurrence, Symbol};
use crate::ids::{IdVec, RuleId, StateId, TerminalId};
use crate::vecs::{IntoVec, MapBoth, sorted_set, vec_of};
use fixedbitset::FixedBitSet;
use std::collections::{HashMap, VecDeque};

/// A terminal, and the list whose next item it begins.
pub(super) type Column = (TerminalId, Option<RuleId>);

pub(super) struct Lookaheads {
    /// Sorted.
    columns: Vec<Column>,
    /// The node of each state's first occurrence.
    bases: IdVec<StateId, usize>,
    sets: Vec<FixedBitSet>,
}

impl Lookaheads {
    /// For the occurrence with this position in `state`, by terminal.
    pub fn of(&self, state: StateId, position: usize) -> impl Iterator<Item = Column> {
        self.sets[self.bases[state] + position].ones().map(|column| self.columns[column])
    }
}

fn columns_at(grammar: &Grammar, sets: &Sets, at: Occurrence, mut visit: impl FnMut(Column)) {
    let list = next_item_of(grammar, at);
    for token in tokens_at(grammar, sets, at) {
        visit((token, list));
    }
}

pub(super) fn compute(
    grammar: &Grammar,
    sets: &Sets,
    states: &IdVec<StateId, State>,
    work: &mut usize,
) -> Fallible<Lookaheads> {
    let mut columns: Vec<Column> =
        grammar.terminals.ids().map(|terminal| (terminal, None)).into_vec();
    for at in grammar.productions.ids().map(|production| Occurrence { production, index: 1 }) {
        if grammar.productions[at.production].unit().is_none()
            && next_item_of(grammar, at).is_some()
        {
            columns_at(grammar, sets, at, |column| columns.push(column));
        }
    }
    let columns = sorted_set(columns);

    let mut nodes = 0;
    let bases = states.map(|state| {
        let base = nodes;
        nodes += state.occurrences.len() + state.expects.iter().count();
        base
    });
    spend(work, nodes * (1 + columns.len() / 128))?;
    let mut follows = vec![FixedBitSet::with_capacity(columns.len()); nodes];
    let mut heirs = vec![Vec::new(); nodes];
    let mut node_of = grammar.rules.map(|_| 0);
    let nodes_of = |state: StateId| states[state].occurrences.iter().zip(bases[state]..);
    // By state: whether some occurrence is not the first of its production, and whether one is.
    let opens = states.map(|state| {
        [false, true]
            .map_both(|first| state.occurrences.iter().any(|&at| grammar.opens(at) == first))
    });
    // States that can begin the same productions hand their sets on through shared nodes.
    let mut hubs = HashMap::new();
    let stops: IdVec<RuleId, _> =
        grammar.rules.ids().map(|rule| floors::stops(grammar, sets, rule)).collect();
    let number = |column: Column| columns.partition_point(|&other| other < column);
    for (id, state) in states.entries() {
        let rules = bases[id] + state.occurrences.len()..;
        for (rule, node) in state.expects.iter().zip(rules) {
            node_of[rule] = node;
            follows[node].extend(stops[rule].iter().map(|&stop| number((stop, None))));
        }

        // Where a rule comes next: the production, the rule's index, and the production's node.
        let inside = nodes_of(id).map(|(at, node)| (at.production, at.index + 1, node));
        let opening = (state.expects.iter().flat_map(|rule| grammar.productions_of(rule)))
            .map(|(production, body)| (production, 0, node_of[body.rule]));
        for (production, index, node) in inside.chain(opening) {
            match grammar.productions[production].symbols[index..] {
                [Symbol::Rule(rule), ..] if !state.expects.contains(rule) => {}
                [Symbol::Rule(rule)] => heirs[node].push(node_of[rule]),
                [Symbol::Rule(rule), ..] => {
                    let next = Occurrence { production, index: index + 1 };
                    columns_at(grammar, sets, next, |column| {
                        follows[node_of[rule]].insert(number(column))
                    });
                }
                _ => {}
            }
        }

        let hub = follows.len();
        let openers = state.moves.iter().map(|shift| shift.target);
        let openers: Vec<StateId> = openers.filter(|&target| opens[target][1]).into_vec();
        let hub =
            *hubs.entry((&state.expects, openers)).or_insert_with_key(|(expects, openers)| {
                let rules = vec_of(expects.iter());
                follows.resize(hub + rules.len(), FixedBitSet::with_capacity(columns.len()));
                heirs.resize(follows.len(), Vec::new());
                for (at, heir) in openers
                    .iter()
                    .flat_map(|&target| nodes_of(target))
                    .filter(|(at, _)| grammar.opens(**at))
                {
                    let rule = grammar.productions[at.production].rule;
                    heirs[hub + rules.partition_point(|&other| other < rule)].push(heir);
                }
                hub
            });
        state.expects.iter().zip(hub..).for_each(|(rule, hub)| heirs[node_of[rule]].push(hub));

        for shift in state.moves.iter().filter(|shift| opens[shift.target][0]) {
            for (at, heir) in nodes_of(shift.target).filter(|(at, _)| !grammar.opens(**at)) {
                let before = Occurrence {
                    index: at.index - 1 - usize::from(shift.operand.is_some()),
                    ..*at
                };
                heirs[bases[id] + state.occurrences.partition_point(|&other| other < before)]
                    .push(heir);
            }
        }
    }
    propagate(&mut follows, &heirs);
    Ok(Lookaheads { columns, bases, sets: follows })
}

fn propagate(sets: &mut [FixedBitSet], heirs: &[Vec<usize>]) {
    let mut queue = VecDeque::from_iter(0..sets.len());
    let mut queued = vec![true; sets.len()];
    while let Some(node) = queue.pop_front() {
        queued[node] = false;
        let set = std::mem::take(&mut sets[node]);
        for &heir in heirs[node].iter().filter(|&&heir| heir != node) {
            if !set.is_subset(&sets[heir]) {
                sets[heir].union_with(&set);
                if !std::mem::replace(&mut queued[heir], true) {
                    queue.push_back(heir);
                }
            }
        }
        sets[node] = set;
    }
}
