//! Follows a table that may have conflicts, with all their choices at once.

use crate::grammar::Grammar;
use crate::ids::{Id, StateId, TerminalId};
use crate::table::{Action, Conflict, Kind, Table};
use crate::vecs::{IntoVec, sorted_set};
use std::collections::{HashMap, HashSet};

/// A stack of states, by its number. Equal stacks have one number.
pub(super) type Stack = usize;

struct Top {
    state: StateId,
    beneath: Stack,
    depth: usize,
}

/// Where the parser may be after a token.
#[derive(Default)]
pub(super) struct Advanced {
    /// Sorted. After the end of the input, there is one if the input is a sentence.
    pub stacks: Vec<Stack>,
    /// Whether `nonassoc` has refused the token on one of the ways.
    pub unchained: bool,
}

pub(super) struct Recognizer<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    /// The cells with several choices, sorted as the table's.
    pub conflicts: &'a [Conflict],
    tops: Vec<Top>,
    numbers: HashMap<(Stack, StateId), Stack>,
    /// The steps made so far.
    pub work: usize,
}

impl<'a> Recognizer<'a> {
    /// The stack with the number of an entry point is its start.
    pub fn new(grammar: &'a Grammar, table: &'a Table) -> Self {
        let starts = (0..grammar.entries.len()).map(|entry| Top {
            state: StateId::new(entry),
            beneath: entry,
            depth: 0,
        });
        let conflicts = &table.conflicts;
        Self {
            grammar,
            table,
            conflicts,
            tops: starts.into_vec(),
            numbers: HashMap::new(),
            work: 0,
        }
    }

    pub fn depth(&self, stack: Stack) -> usize {
        self.tops[stack].depth
    }

    /// The terminals that the tops of `stacks` have a step for.
    pub fn terminals(&self, stacks: &[Stack]) -> Vec<TerminalId> {
        let cells =
            stacks.iter().flat_map(|&stack| self.table.states[self.tops[stack].state].row(None));
        sorted_set(cells.map(|cell| cell.0))
    }

    /// Whether `nonassoc` is what refuses `token`: the earlier operator has all its operands.
    fn is_unchained(&self, state: StateId, kind: Kind, token: TerminalId) -> bool {
        let row = self.table.states[state].row(kind);
        self.table.unchained.binary_search(&(state, token)).is_ok()
            && row.iter().any(|cell| matches!(cell.1, Action::Reduce(_)))
    }

    fn push(&mut self, beneath: Stack, state: StateId) -> Stack {
        *self.numbers.entry((beneath, state)).or_insert_with(|| {
            self.tops.push(Top { state, beneath, depth: self.tops[beneath].depth + 1 });
            self.tops.len() - 1
        })
    }

    pub fn advance(&mut self, stacks: &[Stack], token: TerminalId) -> Advanced {
        let Self { grammar, table, conflicts, .. } = *self;
        let mut advanced = Advanced::default();
        let mut work: Vec<(Stack, Kind)> = stacks.iter().map(|&stack| (stack, None)).into_vec();
        // Ways only meet again after they have parted.
        let mut seen = (stacks.len() > 1).then(HashSet::new);
        while let Some((stack, kind)) = work.pop() {
            self.work += 1;
            if seen.as_mut().is_some_and(|seen| !seen.insert((stack, kind))) {
                continue;
            }
            let state = self.tops[stack].state;
            let only = table.action(state, kind, token);
            let choices = conflicts
                .binary_search_by_key(&(state, kind, token), |cell| {
                    (cell.state, cell.kind, cell.terminal)
                })
                .map_or(only.as_slice(), |index| &conflicts[index].choices);
            advanced.unchained |= choices.is_empty() && self.is_unchained(state, kind, token);
            if choices.len() > 1 {
                seen.get_or_insert_default();
            }
            for &choice in choices {
                match choice {
                    Action::Shift(target) if table.states[target].terminal == token => {
                        advanced.stacks.push(self.push(stack, target))
                    }
                    Action::Shift(gap) => work.push((self.push(stack, gap), None)),
                    Action::Reduce(id) => {
                        let production = &grammar.productions[id];
                        let beneath = (0..production.terminal_count())
                            .fold(stack, |stack, _| self.tops[stack].beneath);
                        work.push((beneath, Some(production.rule)));
                    }
                }
            }
        }
        advanced.stacks = sorted_set(advanced.stacks);
        advanced
    }
}
