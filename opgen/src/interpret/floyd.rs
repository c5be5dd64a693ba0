//! The shift-reduce loop on the table that a generated parser has.

use super::automaton::Numbers;
use super::tokens::{Token, Tokens};
use super::tree::{Part, Tree};
use super::{Fault, Trace};
use crate::analysis::relations::Relation;
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Origin, Soft};
use crate::ids::{Id, ProductionId, RuleId, StateId, TerminalId};
use crate::table::{Action, Table};
use opgen_runtime::__format2::{self as runtime, Beneath, Expectation, Overruns, Place, Verdicts};

pub(crate) struct Floyd<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    table: &'a Table,
    tokens: &'a Tokens<'a>,
    numbers: Numbers<'a>,
    entry: usize,
    max_depth: usize,
}

/// A shifted terminal.
struct Entry {
    state: StateId,
    span: std::ops::Range<usize>,
    visited: bool,
}

struct Stack(Vec<Entry>);

impl Beneath for Stack {
    fn state(&self, depth: usize) -> usize {
        self.0[depth].state.index()
    }

    fn visit(&mut self, depth: usize) -> bool {
        std::mem::replace(&mut self.0[depth].visited, true)
    }
}

impl Stack {
    fn top(&self) -> StateId {
        self.0[self.0.len() - 1].state
    }

    /// Its top, with nothing pending.
    fn place(&self) -> Place {
        Place { depth: self.0.len() - 1, state: self.top().index(), kind: 0 }
    }

    fn push(&mut self, state: StateId, span: std::ops::Range<usize>) {
        self.0.push(Entry { state, span, visited: false });
    }
}

struct Parse<'a, 't> {
    floyd: &'a Floyd<'a>,
    text: &'a str,
    trace: Option<&'a mut Trace<'t>>,
    tree: Tree,
    stack: Stack,
    /// A part for each symbol on the stack; `None` for a gap and for the start.
    parts: Vec<Option<Part>>,
    pending: Option<(RuleId, Part)>,
    end: usize,
    /// The entries popped since the last token was consumed.
    popped: Vec<Entry>,
    overruns: Overruns,
    verdicts: Verdicts,
}

impl<'a> Floyd<'a> {
    pub fn new(
        grammar: &'a Grammar,
        sets: &'a Sets,
        table: &'a Table,
        tokens: &'a Tokens<'a>,
        entry: usize,
        max_depth: usize,
    ) -> Self {
        Self {
            grammar,
            sets,
            table,
            tokens,
            numbers: Numbers::new(grammar, sets, table),
            entry,
            max_depth,
        }
    }

    pub fn parse(&self, text: &str, trace: Option<&mut Trace>) -> Result<Tree, Fault> {
        let mut parse = Parse {
            floyd: self,
            text,
            trace,
            tree: Tree::default(),
            stack: Stack(Vec::new()),
            parts: vec![None],
            pending: None,
            end: runtime::first_offset(text),
            popped: Vec::new(),
            overruns: Overruns::new(),
            verdicts: Verdicts::new(),
        };
        parse.stack.push(StateId::new(self.entry), 0..0);
        loop {
            let token = parse.read()?;
            if parse.consume(&token)? {
                return Ok(parse.tree);
            }
        }
    }
}

impl Parse<'_, '_> {
    fn read(&mut self) -> Result<Token, Fault> {
        let Floyd { grammar, tokens, numbers, .. } = self.floyd;
        let at = self.stack.place();
        let mut stands = |terminal| {
            self.verdicts.stands(&mut self.stack, at, terminal, |state, kind| {
                numbers.step(state, kind, terminal)
            })
        };
        let mut from = self.end;
        loop {
            let token = tokens.next(self.text, from, &mut self.overruns, &mut stands)?;
            match grammar.terminals[token.terminal].soft {
                Some(Soft::As(terminal)) if !stands(token.terminal.index()) => {
                    return Ok(Token { terminal, ..token });
                }
                Some(Soft::Skipped) if !stands(token.terminal.index()) => from = token.span.end,
                _ => return Ok(token),
            }
        }
    }

    /// Makes all steps up to the shift of `token`, and tells whether that ends the parse.
    fn consume(&mut self, token: &Token) -> Result<bool, Fault> {
        let Floyd { grammar, table, max_depth, .. } = *self.floyd;
        self.popped.clear();
        loop {
            let kind = self.pending.as_ref().map(|pending| pending.0);
            let Some(action) = table.action(self.stack.top(), kind, token.terminal) else {
                self.log(token, None, || "error".into());
                return Err(self.syntax_fault(token));
            };
            self.convert(token, action);
            let target = match action {
                Action::Reduce(production) => {
                    self.log(token, Some(action), || describe(grammar, production));
                    let handle =
                        self.stack.0.len() - grammar.productions[production].terminal_count();
                    self.popped.extend(self.stack.0.drain(handle..).rev());
                    self.reduce(production);
                    continue;
                }
                Action::Shift(target) => target,
            };

            let state = &table.states[target];
            let accepts = token.terminal == grammar.end();
            // A generated parser never pushes a state that can only reduce.
            if self.stack.0.len() > max_depth && state.completes(grammar).is_none() {
                return Err(Fault::too_deep(max_depth, token));
            }
            self.log(token, Some(action).filter(|_| !accepts), || match accepts {
                true => "accept".into(),
                false => format!("shift {}", grammar.terminals[state.terminal].name),
            });
            self.parts.extend(self.pending.take().map(|pending| Some(pending.1)));
            self.stack.push(target, token.span.clone());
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

    fn syntax_fault(&mut self, token: &Token) -> Fault {
        let Floyd { grammar, numbers, .. } = self.floyd;
        self.stack.0.extend(self.popped.drain(..).rev());
        let at = self.stack.place();
        let state = |depth| self.stack.state(depth);
        let settle = &mut |terminal| {
            runtime::reduced(at, |top, kind| numbers.step(top, kind, terminal), state)
        };
        let found = token.terminal.index();
        numbers.with_automaton(|automaton| {
            let expectation = Expectation::new(automaton, settle);
            let names =
                expectation.names(|terminal| &grammar.terminals[TerminalId::new(terminal)].name);
            let bracket = runtime::unclosed(automaton, found, at.depth, &state);
            Fault {
                message: expectation.message(found, settle(found), token.found(grammar, self.text)),
                span: token.span.clone(),
                expected: names.into_iter().map(String::from).collect(),
                unclosed: bracket.map(|beneath| self.stack.0[beneath + 1].span.clone()),
            }
        })
    }

    /// Makes the operand of a production pending.
    fn reduce(&mut self, production: ProductionId) {
        self.parts.extend(self.pending.take().map(|pending| Some(pending.1)));
        self.pending =
            Some((self.floyd.grammar.productions[production].rule, self.build(production)));
    }

    /// Runs the unit rules that make the pending operand what `action` wants.
    fn convert(&mut self, token: &Token, action: Action) {
        let Floyd { grammar, sets, table, .. } = *self.floyd;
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
        let production = &self.floyd.grammar.productions[production];
        let first = self.parts.len() - production.symbols.len();
        let parts =
            production.places.iter().map(|place| self.parts[first + (*place)?].take()).collect();
        self.parts.truncate(first);
        self.tree.shape(self.floyd.grammar, production.shape, parts, self.end)
    }

    fn log(&mut self, token: &Token, decision: Option<Action>, action: impl FnOnce() -> String) {
        let Floyd { grammar, table, .. } = *self.floyd;
        let Some(trace) = &mut self.trace else { return };
        let rule = |rule: RuleId| grammar.rules[rule].name.as_str();
        let stacked =
            self.stack.0.iter().rev().map(|entry| &table.states[entry.state]).flat_map(|state| {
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
