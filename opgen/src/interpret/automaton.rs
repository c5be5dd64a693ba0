//! The table as the runtime sees that of a generated parser, so that its parser runs on both.
//!
//! A state has its own index for its number, and a kind is 1 + that of its rule.

use crate::grammar::{Grammar, Soft};
use crate::ids::{Id, RuleId, StateId, TerminalId};
use crate::table::hints::{Hints, RuleName};
use crate::table::lines::Lines;
use crate::table::{Action, Table, Tabulated};
use opgen_runtime::__format3::{self as runtime, Elsewhere, Role, Step, Traits};
use opgen_runtime::__parser;

/// The table and its [`Hints`] in the runtime's numbers.
pub(super) struct Numbers<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    pub lines: Option<Lines>,
    hints: Hints,
    traits: Vec<Traits>,
}

impl<'a> Numbers<'a> {
    pub fn new(tabulated: Tabulated<'a>) -> Self {
        let Tabulated { grammar, table, .. } = tabulated;
        let hints = Hints::new(tabulated, &|id| Some(id.index()), &|id| Some(id.index() + 1));
        let traits = |id| Traits {
            elsewhere: match grammar.terminals[id].soft {
                None => Elsewhere::Error,
                Some(Soft::Skipped) => Elsewhere::Skipped,
                Some(Soft::As(fallback)) => Elsewhere::Terminal(fallback.index() as u16),
                Some(Soft::Unread) => Elsewhere::Unread,
            },
            operator: hints.operators.contains(id),
            immediate: grammar.terminals[id].is_immediate,
            ..Traits::PLAIN
        };
        let traits = grammar.terminals.ids().map(traits).collect();
        Self { grammar, table, lines: Lines::new(grammar), hints, traits }
    }

    /// What a cell holds.
    pub fn action(&self, state: usize, kind: usize, terminal: usize) -> Option<Action> {
        let kind = kind.checked_sub(1).map(RuleId::new);
        self.table.action(StateId::new(state), kind, TerminalId::new(terminal))
    }

    fn step(&self, state: usize, kind: usize, terminal: usize) -> Step {
        let Self { grammar, table, .. } = *self;
        let handle = |id| {
            let production = &grammar.productions[id];
            (production.terminal_count(), production.rule.index() + 1)
        };
        match self.action(state, kind, terminal) {
            None => Step::Error,
            Some(Action::Reduce(production)) => {
                let (pops, kind) = handle(production);
                Step::Reduce(pops, kind)
            }
            Some(Action::Shift(target)) => {
                match table.states[target].completes(grammar).map(handle) {
                    _ if table.states[target].terminal == grammar.end() => Step::Accept,
                    _ if table.states[target].terminal == grammar.gap() => {
                        Step::Gap(target.index())
                    }
                    Some((pops, kind)) => Step::Complete(pops - 1, kind),
                    None => Step::Shift(target.index()),
                }
            }
        }
    }

    /// What `ask` makes of the table.
    pub fn with_automaton<T>(&self, ask: impl FnOnce(Automaton) -> T) -> T {
        let Hints { operator_states, unchained, parentheses, names, .. } = &self.hints;
        let names = names.iter().map(|RuleName { label, first, states }| runtime::RuleName {
            label,
            first,
            states,
        });
        let names = &Vec::from_iter(names);
        let hints = runtime::Hints { terminals: &self.traits, operator_states, unchained, names };
        let extras = runtime::Extras { parentheses, lexer: None };
        ask(Automaton { numbers: self, hints: &hints, extras: &extras })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Automaton<'a> {
    numbers: &'a Numbers<'a>,
    hints: &'a runtime::Hints<'a>,
    extras: &'a runtime::Extras<'a>,
}

impl __parser::Automaton for Automaton<'_> {
    fn terminal_count(&self) -> usize {
        self.numbers.traits.len()
    }

    fn label(&self, terminal: usize) -> &str {
        &self.numbers.grammar.terminals[TerminalId::new(terminal)].label
    }

    fn role_of(&self, terminal: usize) -> Role {
        self.numbers.hints.roles[TerminalId::new(terminal)]
    }

    fn step(&self, state: usize, kind: usize, terminal: usize) -> Step {
        self.numbers.step(state, kind, terminal)
    }

    fn top_terminal(&self, state: usize) -> Option<usize> {
        Some(self.numbers.table.states[StateId::new(state)].terminal.index())
    }

    fn hints(&self) -> &runtime::Hints<'_> {
        self.hints
    }

    fn extras(&self) -> &runtime::Extras<'_> {
        self.extras
    }
}
