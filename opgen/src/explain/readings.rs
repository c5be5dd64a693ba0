//! Whether a sentence is ambiguous: parses it, trying every choice at each conflict.

use super::derivation::Tree;
use crate::analysis::sets::Sets;
use crate::grammar::Grammar;
use crate::ids::{Id, StateId, TerminalId};
use crate::table::{Action, Kind, Table};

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

pub(super) struct Readings<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub table: &'a Table,
}

/// Two trees of one sentence, and the conflict and choices where they part.
pub(super) struct Ambiguity {
    pub conflict: usize,
    pub choices: [Action; 2],
    pub trees: [Tree; 2],
}

impl Readings<'_> {
    /// Looks for two readings of `sentence` that part at a conflict which is `of_interest`.
    pub fn ambiguity(
        &self,
        sentence: &Tree,
        of_interest: impl Fn(usize) -> bool,
    ) -> Option<Ambiguity> {
        let (grammar, table) = (self.grammar, self.table);
        let Tree::Node(start, _) = sentence else { return None };
        let entry = grammar.entries.iter().position(|entry| entry.productions.contains(start))?;
        let tokens = [sentence.tokens(grammar), vec![grammar.end()]].concat();
        let stack = vec![(StateId::new(entry), Vec::new())];
        let mut open = vec![Reading { stack, pending: None, position: 0, decisions: Vec::new() }];
        let mut finished: Vec<(Vec<(usize, usize)>, Tree)> = Vec::new();
        for _ in 0..STEPS {
            let mut reading = open.pop()?;
            let Some(&token) = tokens.get(reading.position) else {
                let tree = Tree::Node(*start, reading.stack.pop()?.1.into());
                for (decisions, other) in &finished {
                    let (a, b) = decisions.iter().zip(&reading.decisions).find(|(a, b)| a != b)?;
                    if of_interest(a.0) {
                        let choices = &table.conflicts[a.0].choices;
                        let choices =
                            [a.1, b.1].map(|number| choices[number.min(choices.len() - 1)]);
                        return Some(Ambiguity {
                            conflict: a.0,
                            choices,
                            trees: [other.clone(), tree],
                        });
                    }
                }
                finished.push((reading.decisions, tree));
                continue;
            };
            let (state, kind) = (reading.stack.last()?.0, self.kind(&reading));
            let Some(conflict) = table.conflict(state, kind, token) else {
                open.extend(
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

    fn kind(&self, reading: &Reading) -> Kind {
        match reading.pending {
            Some(Tree::Node(production, _)) => Some(self.grammar.productions[production].rule),
            _ => None,
        }
    }

    fn step(
        &self,
        mut reading: Reading,
        action: Action,
        token: TerminalId,
        other_chain: bool,
    ) -> Reading {
        let (grammar, states) = (self.grammar, &self.table.states);
        let operand = reading.pending.take().zip(action.wants(grammar, states));
        let operand =
            operand.map(|(tree, wanted)| tree.lift(grammar, self.sets, wanted, other_chain));
        match action {
            Action::Shift(target) => {
                let terminal = states[target].terminal;
                reading.position += usize::from(terminal == token);
                reading
                    .stack
                    .push((target, operand.into_iter().chain([Tree::Leaf(terminal)]).collect()));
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
