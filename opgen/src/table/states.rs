//! Collects the states, with every shift that `⋖` and `≐` allow.
//!
//! From `{ E "+" · T }`, with `T → T "*" F`, there is a move on `"*"` that wants the operand T and
//! leads to `{ T "*" · F }`. A move over a gap is made for each token that can come after it.

use super::{Kind, Move, State, spend};
use crate::analysis::sets::Sets;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{Grammar, Occurrence, Symbol};
use crate::ids::{Id, IdSet, IdVec, StateId, TerminalId};
use crate::limits;
use std::collections::HashMap;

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
    let (mut next, mut target) = (0, Vec::new());
    while let Some(state) = collector.states.get(next) {
        let steps = collector.steps(state);
        spend(work, steps.len() + state.occurrences.len())?;
        let mut moves = Vec::new();
        for group in steps.chunk_by(|a, b| a.0 == b.0) {
            target.clear();
            target.extend(group.iter().map(|step| step.1));
            let (operand, terminal, _) = group[0].0;
            moves.push(Move { operand, terminal, target: collector.state(&target)? });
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

    /// The occurrences that can come next, by operand, by token, and by whether they are gaps.
    fn steps(&self, state: &State) -> Vec<((Kind, TerminalId, bool), Occurrence)> {
        let grammar = self.grammar;
        let equal = state.occurrences.iter().filter_map(|&at| next_occurrence(grammar, at));
        let yielded = (state.expects.iter().flat_map(|rule| grammar.productions_of(rule)))
            .filter(|(_, production)| production.unit().is_none())
            .map(|(production, body)| Occurrence { production, index: body.first_terminal() });
        let mut steps = Vec::new();
        for at in equal.chain(yielded) {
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
        steps.sort_unstable();
        steps
    }
}

/// The occurrence that `at` is `≐` to.
fn next_occurrence(grammar: &Grammar, at: Occurrence) -> Option<Occurrence> {
    let distance = grammar.after(at).iter().position(|symbol| symbol.terminal().is_some())?;
    Some(Occurrence { index: at.index + 1 + distance, ..at })
}
