//! Collects the states, with every shift that `⋖` and `≐` allow.
//!
//! From `{ E "+" · T }`, with `T → T "*" F`, there is a move on `"*"` that wants the operand T and
//! leads to `{ T "*" · F }`. A move over a gap is made for each token that can come after it.

use super::{Kind, Move, State, spend};
use crate::analysis::sets::Sets;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{Grammar, Occurrence, Symbol};
use crate::ids::{Id, IdSet, IdVec, RuleId, StateId, TerminalId};
use crate::limits;
use crate::order::ascending;
use std::collections::HashMap;

/// The occurrences that one shift leads to, by operand, by token, and by whether they are gaps.
type Group = ((Kind, TerminalId, bool), Vec<Occurrence>);
/// A group that `⋖` allows, and its move where `≐` adds nothing to it.
type Opening = (Group, Option<Move>);

struct Collector<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    states: IdVec<StateId, State>,
    known: HashMap<Vec<Occurrence>, StateId>,
}

pub(super) fn collect(
    grammar: &Grammar,
    sets: &Sets,
    work: &mut usize,
) -> Fallible<IdVec<StateId, State>> {
    let mut collector =
        Collector { grammar, sets, states: IdVec::default(), known: HashMap::new() };
    for entry in &grammar.entries {
        let starts =
            entry.productions.iter().map(|&production| Occurrence { production, index: 0 });
        collector.state(&starts.collect::<Vec<_>>())?;
    }
    // Many states expect the same rules, and so share the moves that `⋖` allows.
    let (mut next, mut openings) = (0, HashMap::<IdSet<RuleId>, Vec<Opening>>::new());
    while let Some(state) = collector.states.get(next) {
        let equal = state.occurrences.iter().filter_map(|&at| next_occurrence(grammar, at));
        let mut equal = collector.groups(equal).into_iter().peekable();
        let yielded = openings.entry(state.expects.clone()).or_insert_with_key(|expects| {
            let productions = expects.iter().flat_map(|rule| grammar.productions_of(rule));
            let firsts = productions
                .filter(|(_, body)| body.unit().is_none())
                .map(|(production, body)| Occurrence { production, index: body.first_terminal() });
            collector.groups(firsts).into_iter().map(|group| (group, None)).collect()
        });
        let steps = yielded.iter().map(|((_, occurrences), _)| occurrences.len());
        spend(work, steps.sum::<usize>() + equal.len() + state.occurrences.len())?;

        let mut moves = Vec::with_capacity(yielded.len() + equal.len());
        for (group, alone) in yielded {
            while let Some(earlier) = equal.next_if(|other| other.0 < group.0) {
                moves.push(collector.shift(&earlier)?);
            }
            moves.push(match (equal.next_if(|other| other.0 == group.0), *alone) {
                (Some(mut both), _) => {
                    both.1 = ascending([&both.1[..], &group.1].concat());
                    collector.shift(&both)?
                }
                (None, Some(known)) => known,
                (None, None) => *alone.insert(collector.shift(group)?),
            });
        }
        for later in equal {
            moves.push(collector.shift(&later)?);
        }
        collector.states[StateId::new(next)].moves = moves;
        next += 1;
    }
    Ok(collector.states)
}

impl Collector<'_> {
    fn state(&mut self, occurrences: &[Occurrence]) -> Fallible<StateId> {
        if let Some(&known) = self.known.get(occurrences) {
            return Ok(known);
        }
        let grammar = self.grammar;
        if self.states.len() == limits::STATES {
            let loc = grammar.origin_loc(grammar.origin(occurrences[0].production));
            return Err(Diagnostic::limit(loc, "parser states", limits::STATES).into());
        }
        let mut expects = IdSet::new(grammar.rules.len());
        for rule in occurrences.iter().filter_map(|&at| grammar.after(at).first()?.rule()) {
            expects.union_with(&self.sets.left_corners[rule]);
        }
        let (terminal, occurrences) = (grammar.terminal_at(occurrences[0]), occurrences.to_vec());
        let (moves, rows) = (Vec::new(), Vec::new());
        let id = self.states.push(State {
            occurrences: occurrences.clone(),
            terminal,
            expects,
            moves,
            rows,
        });
        self.known.insert(occurrences, id);
        Ok(id)
    }

    fn shift(&mut self, &((operand, terminal, _), ref occurrences): &Group) -> Fallible<Move> {
        Ok(Move { operand, terminal, target: self.state(occurrences)? })
    }

    /// Sorted, and each group too.
    fn groups(&self, occurrences: impl Iterator<Item = Occurrence>) -> Vec<Group> {
        let (grammar, mut steps) = (self.grammar, Vec::new());
        for at in occurrences {
            let (operand, terminal) = (grammar.operand_before(at), grammar.terminal_at(at));
            match grammar.after(at) {
                &[Symbol::Rule(next), ..] if terminal == grammar.gap() => {
                    steps.extend(
                        self.sets.first[next].iter().map(|token| ((operand, token, true), at)),
                    );
                }
                _ => steps.push(((operand, terminal, false), at)),
            }
        }
        let steps = ascending(steps);
        let groups = steps.chunk_by(|a, b| a.0 == b.0);
        groups.map(|group| (group[0].0, group.iter().map(|step| step.1).collect())).collect()
    }
}

/// The occurrence that `at` is `≐` to.
fn next_occurrence(grammar: &Grammar, at: Occurrence) -> Option<Occurrence> {
    let distance = grammar.after(at).iter().position(|symbol| symbol.terminal().is_some())?;
    Some(Occurrence { index: at.index + 1 + distance, ..at })
}
