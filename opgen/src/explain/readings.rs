//! The readings of a sentence: parses it, trying every choice at each conflict.

use super::derivation::Tree;
use crate::ids::{Id, StateId, TerminalId};
use crate::table::{Action, Tabulated};
use crate::vecs::{IntoVec, MapBoth, PushAll};

/// How many steps the search may take on one sentence.
const STEPS: usize = 4_000;

/// A parse in progress.
#[derive(Clone)]
struct Reading {
    /// Each state, and the trees that were shifted with it.
    stack: Vec<(StateId, Vec<Tree>)>,
    pending: Option<Tree>,
    position: usize,
    /// The conflicts met, each with the number of the choice taken.
    decisions: Vec<(usize, usize)>,
}

/// Two trees of one sentence, and the conflict and choices where they part.
pub(super) struct Ambiguity {
    pub conflict: usize,
    pub choices: [Action; 2],
    pub trees: [Tree; 2],
}

/// A whole reading.
struct Finished {
    decisions: Vec<(usize, usize)>,
    tree: Tree,
}

impl Tabulated<'_> {
    /// Looks for two readings of `sentence` that part at a conflict which is `of_interest`.
    pub(super) fn ambiguity(
        &self,
        sentence: &Tree,
        of_interest: impl Fn(usize) -> bool,
    ) -> Option<Ambiguity> {
        let mut earlier = Vec::<Finished>::new();
        let tokens = sentence.tokens(self.grammar);
        self.find_reading(sentence.entry(self.grammar)?, &tokens, |reading| {
            for other in &earlier {
                let parting = other.decisions.iter().zip(&reading.decisions).find(|(a, b)| a != b);
                if let Some((&(conflict, first), &(_, second))) =
                    parting.filter(|(a, _)| of_interest(a.0))
                {
                    let choices = &self.table.conflicts[conflict].choices;
                    let choices =
                        [first, second].map_both(|number| choices[number.min(choices.len() - 1)]);
                    return Some(Ambiguity {
                        conflict,
                        choices,
                        trees: [other.tree.clone(), reading.tree],
                    });
                }
            }
            earlier.push(reading);
            None
        })
    }

    /// A reading of the tokens of `sentence` that takes the choice with this `number` at `conflict`.
    pub(super) fn reading_with_choice(
        &self,
        sentence: &Tree,
        conflict: usize,
        number: usize,
    ) -> Option<Tree> {
        let takes_it = |reading: Finished| {
            reading.decisions.contains(&(conflict, number)).then_some(reading.tree)
        };
        self.find_reading(sentence.entry(self.grammar)?, &sentence.tokens(self.grammar), takes_it)
    }

    pub(super) fn first_reading(&self, entry: usize, tokens: &[TerminalId]) -> Option<Tree> {
        self.find_reading(entry, tokens, |reading| Some(reading.tree))
    }

    /// The first thing that `wanted` makes of a reading.
    fn find_reading<T>(
        &self,
        entry: usize,
        tokens: &[TerminalId],
        mut wanted: impl FnMut(Finished) -> Option<T>,
    ) -> Option<T> {
        let Self { grammar, table, .. } = *self;
        let tokens = [tokens, &[grammar.end()]].concat();
        let stack = vec![(StateId::new(entry), Vec::new())];
        let mut open = vec![Reading { stack, pending: None, position: 0, decisions: Vec::new() }];
        for _ in 0..STEPS {
            let mut reading = open.pop()?;
            let Some(&token) = tokens.get(reading.position) else {
                let (accepting, children) = reading.stack.pop()?;
                let tree =
                    Tree::Node(table.states[accepting].occurrences[0].production, children.into());
                match wanted(Finished { decisions: reading.decisions, tree }) {
                    None => continue,
                    found => return found,
                }
            };
            let state = reading.stack.last()?.0;
            let pending = reading.pending.as_ref().and_then(Tree::production);
            let kind = pending.map(|production| grammar.productions[production].rule);
            let Some(conflict) = table.conflict(state, kind, token) else {
                open.push_all(
                    table
                        .action(state, kind, token)
                        .map(|action| self.step(reading, action, token, false)),
                );
                continue;
            };
            let choices = &table.conflicts[conflict].choices;
            for number in 0..choices.len().max(2) {
                let mut branch = reading.clone();
                branch.decisions.push((conflict, number));
                let other_chain = number == choices.len();
                open.push(self.step(
                    branch,
                    choices[number - usize::from(other_chain)],
                    token,
                    other_chain,
                ));
            }
        }
        None
    }

    fn step(
        &self,
        mut reading: Reading,
        action: Action,
        token: TerminalId,
        other_chain: bool,
    ) -> Reading {
        let grammar = self.grammar;
        let states = &self.table.states;
        let operand = reading.pending.take().zip(action.wants(grammar, states));
        let operand =
            operand.map(|(tree, wanted)| tree.lift(grammar, self.sets, wanted, other_chain));
        match action {
            Action::Shift(target) => {
                let terminal = states[target].terminal;
                reading.position += usize::from(terminal == token);
                reading
                    .stack
                    .push((target, operand.into_iter().chain([Tree::Leaf(terminal)]).into_vec()));
            }
            Action::Reduce(production) => {
                let handle = reading.stack.len() - grammar.productions[production].terminal_count();
                let children =
                    reading.stack.drain(handle..).flat_map(|entry| entry.1).chain(operand);
                reading.pending = Some(Tree::Node(production, children.collect()));
            }
        }
        reading
    }
}
