//! The observer of `opgen parse`: makes the tree and the trace from the parser's steps.
//!
//! The parser reduces at once where a token ends its alternative. A trace shows that as the
//! textbooks do: a shift, and a reduction once the next token is known.

use super::tokens::Token;
use super::trace::Trace;
use super::tree::{Part, Tree};
use crate::analysis::relations::Relation;
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Origin};
use crate::ids::{Id, ProductionId, RuleId, StateId};
use crate::table::{Action, Table, Tabulated};
use opgen_runtime::__format3::first_offset;

pub(super) struct Builder<'a, 't> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    table: &'a Table,
    text: &'a str,
    trace: Option<&'a mut Trace<'t>>,
    /// The stack as a trace shows it.
    shown: Vec<StateId>,
    tree: Tree,
    /// A part for each symbol on the stack; `None` for a gap and for the start.
    parts: Vec<Option<Part>>,
    pending: Option<(RuleId, Part)>,
    /// The state of a token that has ended its alternative, and that production.
    completed: Option<(StateId, ProductionId)>,
    end: usize,
}

impl<'a, 't> Builder<'a, 't> {
    pub fn new(
        Tabulated { grammar, sets, table }: Tabulated<'a>,
        entry: usize,
        text: &'a str,
        trace: Option<&'a mut Trace<'t>>,
    ) -> Self {
        Self {
            grammar,
            sets,
            table,
            text,
            trace,
            shown: vec![StateId::new(entry)],
            tree: Tree::default(),
            parts: vec![None],
            pending: None,
            completed: None,
            end: first_offset(text),
        }
    }

    /// The end of the last token.
    pub fn end(&self) -> usize {
        self.end
    }

    pub fn into_tree(self) -> Tree {
        self.tree
    }

    /// Follows a step on `token`, whose cell holds `action`.
    pub fn follow(&mut self, token: &Token, action: Option<Action>) {
        self.prepare(token, action);
        match action {
            Some(Action::Reduce(production)) => self.reduce_handle(token, production),
            Some(Action::Shift(target)) => self.shift(token, target),
            None => {}
        }
    }

    /// Does what comes before that step, even if the parser then refuses it.
    pub fn prepare(&mut self, token: &Token, action: Option<Action>) {
        if let Some((state, production)) = self.completed.take() {
            if self.table.action(state, None, token.terminal).is_none() {
                self.end_trace(token);
            }
            self.reduce_handle(token, production);
        }
        match action {
            Some(action) => self.convert(token, action),
            None => self.end_trace(token),
        }
    }

    fn end_trace(&mut self, token: &Token) {
        self.log(token, None, || "error".into());
        self.trace = None;
    }

    fn shift(&mut self, token: &Token, target: StateId) {
        let Self { grammar, table, .. } = *self;
        let state = &table.states[target];
        let accepts = state.terminal == grammar.end();
        self.log(token, (!accepts).then_some(Action::Shift(target)), || match accepts {
            true => "accept".into(),
            false => format!("shift {}", grammar.terminals[state.terminal].name),
        });
        self.parts.extend(self.pending.take().map(|pending| Some(pending.1)));
        self.shown.push(target);
        let is_token = state.terminal < grammar.end();
        self.parts.push(is_token.then(|| self.tree.token(token)));
        if is_token {
            self.end = token.span.end;
            self.completed = state.completes(grammar).map(|production| (target, production));
        } else if accepts {
            self.build(state.occurrences[0].production);
        }
    }

    fn reduce_handle(&mut self, token: &Token, production: ProductionId) {
        let grammar = self.grammar;
        self.log(token, Some(Action::Reduce(production)), || describe(grammar, production));
        self.shown.truncate(self.shown.len() - grammar.productions[production].terminal_count());
        self.reduce(production);
    }

    /// Makes the operand of a production pending.
    fn reduce(&mut self, production: ProductionId) {
        self.parts.extend(self.pending.take().map(|pending| Some(pending.1)));
        self.pending = Some((self.grammar.productions[production].rule, self.build(production)));
    }

    /// Runs the unit rules that make the pending operand what `action` wants.
    fn convert(&mut self, token: &Token, action: Action) {
        let Self { grammar, sets, table, .. } = *self;
        let Some((wanted, &(kind, _))) =
            action.wants(grammar, &table.states).zip(self.pending.as_ref())
        else {
            return;
        };
        for unit in sets.unit_chain(wanted, kind, false).into_iter().rev() {
            if !matches!(grammar.origin(unit), Origin::Restriction(_)) {
                self.log(token, None, || describe(grammar, unit));
            }
            self.reduce(unit);
        }
    }

    /// Pops the parts of a production, and joins them.
    fn build(&mut self, production: ProductionId) -> Part {
        let production = &self.grammar.productions[production];
        let first = self.parts.len() - production.symbols.len();
        let parts =
            production.places.iter().map(|place| self.parts[first + (*place)?].take()).collect();
        self.parts.truncate(first);
        self.tree.shape(self.grammar, production.shape, parts, self.end)
    }

    fn log(&mut self, token: &Token, decision: Option<Action>, action: impl FnOnce() -> String) {
        let Self { grammar, table, .. } = *self;
        let Some(trace) = &mut self.trace else { return };
        let rule = |rule: RuleId| grammar.rules[rule].name.as_str();
        let stacked =
            self.shown.iter().rev().map(|&state| &table.states[state]).flat_map(|state| {
                [grammar.terminals[state.terminal].name.as_str()]
                    .into_iter()
                    .chain(state.operand(grammar).map(rule))
            });
        let relation = decision
            .iter()
            .flat_map(|action| action.relations(grammar, &table.states).iter())
            .map(Relation::sign);
        let stack = self.pending.iter().map(|pending| rule(pending.0)).chain(stacked);
        trace.row(stack, relation.collect(), &self.text[token.span.start..], action());
    }
}

fn describe(grammar: &Grammar, production: ProductionId) -> String {
    let rule = grammar.productions[production].rule;
    super::trace::reduction(grammar, rule, &grammar.written_symbols(production))
}
