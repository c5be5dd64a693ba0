//! The shift-reduce loop on the table that a generated parser has.

use super::tokens::{Token, Tokens};
use super::tree::{Part, Tree};
use super::{Fault, Trace};
use crate::analysis::relations::Relation;
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Outcome};
use crate::ids::{Id, ProductionId, RuleId, StateId, TerminalId};
use crate::table::{Action, Kind, Table};
use opgen_runtime::__format1::{Overruns, first_offset};

#[derive(Clone, Copy)]
pub(crate) struct Floyd<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub table: &'a Table,
    pub tokens: &'a Tokens<'a>,
    pub entry: usize,
    pub max_depth: usize,
}

struct Parse<'a, 't> {
    floyd: Floyd<'a>,
    text: &'a str,
    trace: Option<&'a mut Trace<'t>>,
    tree: Tree,
    states: Vec<StateId>,
    /// A part for each symbol on the stack; `None` for a gap and for the start.
    parts: Vec<Option<Part>>,
    pending: Option<(RuleId, Part)>,
    end: usize,
    /// The states popped since the last token was consumed.
    popped: Vec<StateId>,
}

impl Floyd<'_> {
    pub fn parse(self, text: &str, trace: Option<&mut Trace>) -> Result<Tree, Fault> {
        let (states, parts, end) = (vec![StateId::new(self.entry)], vec![None], first_offset(text));
        let mut parse = Parse {
            floyd: self,
            text,
            trace,
            tree: Tree::default(),
            states,
            parts,
            pending: None,
            end,
            popped: Vec::new(),
        };
        let mut overruns = Overruns::new();
        loop {
            let token = parse.read(&mut overruns)?;
            if parse.consume(&token)? {
                return Ok(parse.tree);
            }
        }
    }

    /// Whether a sentence can go on with `terminal` after `states`, with nothing pending.
    fn can_stand(self, mut states: &[StateId], terminal: TerminalId) -> bool {
        let mut kind: Kind = None;
        loop {
            match self.table.action(states[states.len() - 1], kind, terminal) {
                Some(Action::Reduce(production)) => {
                    let production = &self.grammar.productions[production];
                    (states, kind) = (
                        &states[..states.len() - production.terminal_count()],
                        Some(production.rule),
                    );
                }
                action => return action.is_some(),
            }
        }
    }
}

impl Parse<'_, '_> {
    fn read(&mut self, overruns: &mut Overruns) -> Result<Token, Fault> {
        let mut from = self.end;
        loop {
            let token = self.floyd.tokens.next(self.text, from, overruns)?;
            let soft = self.floyd.grammar.terminals[token.terminal].soft;
            match soft.filter(|_| !self.floyd.can_stand(&self.states, token.terminal)) {
                None => return Ok(token),
                Some(Outcome::Terminal(terminal)) => return Ok(Token { terminal, ..token }),
                Some(Outcome::Skip) => from = token.span.end,
            }
        }
    }

    /// Makes all steps up to the shift of `token`, and tells whether that ends the parse.
    fn consume(&mut self, token: &Token) -> Result<bool, Fault> {
        let Floyd { grammar, table, max_depth, .. } = self.floyd;
        self.popped.clear();
        loop {
            let (top, kind) = (
                self.states[self.states.len() - 1],
                self.pending.as_ref().map(|pending| pending.0),
            );
            let Some(action) = table.action(top, kind, token.terminal) else {
                self.log(token, None, || "error".into());
                self.states.extend(self.popped.iter().rev());
                return Err(Fault::syntax(grammar, self.text, token, |terminal| {
                    self.floyd.can_stand(&self.states, terminal)
                }));
            };
            self.convert(token, action);
            let target = match action {
                Action::Reduce(production) => {
                    self.log(token, Some(action), || describe(grammar, production));
                    self.parts.extend(self.pending.take().map(|pending| Some(pending.1)));
                    let handle =
                        self.states.len() - grammar.productions[production].terminal_count();
                    self.popped.extend(self.states.drain(handle..).rev());
                    self.pending =
                        Some((grammar.productions[production].rule, self.build(production)));
                    continue;
                }
                Action::Shift(target) => target,
            };

            let (state, accepts) = (&table.states[target], token.terminal == grammar.end());
            // A generated parser never pushes a state that can only reduce.
            if self.states.len() > max_depth && state.completes(grammar).is_none() {
                return Err(Fault::too_deep(max_depth, token));
            }
            self.log(token, Some(action).filter(|_| !accepts), || match accepts {
                true => "accept".into(),
                false => format!("shift {}", grammar.terminals[state.terminal].name),
            });
            self.parts.extend(self.pending.take().map(|pending| Some(pending.1)));
            self.states.push(target);
            if state.terminal >= grammar.end() {
                self.parts.push(None);
            } else {
                self.parts.push(Some(self.tree.token(token)));
                self.end = token.span.end;
                return Ok(false);
            }
            if accepts {
                self.build(state.occurrences[0].production);
                return Ok(true);
            }
        }
    }

    /// Runs the unit rules that make the pending operand what `action` wants.
    fn convert(&mut self, token: &Token, action: Action) {
        let Floyd { grammar, sets, table, .. } = self.floyd;
        let Some((wanted, &(kind, _))) =
            action.wants(grammar, &table.states).zip(self.pending.as_ref())
        else {
            return;
        };
        for unit in sets.unit_chain(wanted, kind, false).into_iter().rev() {
            self.log(token, None, || describe(grammar, unit));
            self.parts.extend(self.pending.take().map(|pending| Some(pending.1)));
            self.pending = Some((grammar.productions[unit].rule, self.build(unit)));
        }
    }

    /// Pops the parts of a production, and joins them.
    fn build(&mut self, production: ProductionId) -> Part {
        let production = &self.floyd.grammar.productions[production];
        let first = self.parts.len() - production.symbols.len();
        let parts =
            production.places.iter().map(|place| self.parts[first + (*place)?].take()).collect();
        self.parts.truncate(first);
        self.tree.shape(self.floyd.grammar, production.shape, parts, self.end)
    }

    fn log(&mut self, token: &Token, decision: Option<Action>, action: impl FnOnce() -> String) {
        let (Some(trace), Floyd { grammar, table, .. }) = (&mut self.trace, self.floyd) else {
            return;
        };
        let rule = |rule: RuleId| grammar.rules[rule].name.as_str();
        let stacked =
            self.states.iter().rev().map(|&state| &table.states[state]).flat_map(|state| {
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
    let production = &grammar.productions[production];
    super::trace::reduction(grammar, production.rule, &production.symbols)
}
