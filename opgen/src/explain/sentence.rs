//! A short sentence in which the parser must take one given choice of a conflict.
//!
//! The search starts at the conflict's production and climbs: to a production that has its rule as
//! an operand, in a state that can lie beneath, and so on up to the start. After a reduction the
//! conflict's terminal must be the next one. All else is filled in with shortest derivations.

use super::derivation::Tree;
use crate::analysis::sets::Sets;
use crate::analysis::shortest::{Best, NEVER, least};
use crate::grammar::{Grammar, Occurrence, Symbol, TerminalKind};
use crate::ids::{Id, IdVec, ProductionId, RuleId, StateId, TerminalId};
use crate::table::{Action, Conflict, Table, Tabulated};
use crate::vecs::{IntoVec, PushAll, sorted_set, vec_of};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A longer example helps no one.
const LONGEST: usize = 200;
/// How many steps one search may consider.
const STEPS: usize = 1_000_000;

pub(super) struct Sentences<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub table: &'a Table,
    shortest: Best,
    /// The shortest production that leaves an operand of each kind pending, with its length.
    pub operands: IdVec<RuleId, Option<(usize, ProductionId)>>,
    beneath: IdVec<StateId, Vec<StateId>>,
    /// The fewest terminals that lie beneath each state.
    depths: IdVec<StateId, usize>,
    opened_by: IdVec<RuleId, Vec<ProductionId>>,
}

/// A production on the way up, with the index of the operand that the way came through.
#[derive(Clone, Copy)]
struct Rung {
    production: ProductionId,
    index: usize,
    /// Whether the conflict's terminal must come right after that operand.
    supplies: bool,
    below: Option<usize>,
}

impl Rung {
    /// The terminal after its operand.
    fn next(&self) -> Occurrence {
        Occurrence { production: self.production, index: self.index + 1 }
    }
}

impl<'a> Sentences<'a> {
    pub fn new(Tabulated { grammar, sets, table }: Tabulated<'a>) -> Self {
        let mut beneath = table.states.map(|_| Vec::new());
        for id in table.reachable.iter() {
            for shift in &table.states[id].moves {
                if beneath[shift.target].last() != Some(&id) {
                    beneath[shift.target].push(id);
                }
            }
        }
        // States are numbered breadth first, so the first beneath each is a lowest one.
        let mut depths = table.states.map(|_| 0);
        beneath.entries().for_each(|(id, lower)| {
            depths[id] = lower.first().map_or(0, |&lowest| depths[lowest] + 1)
        });
        let mut opened_by = grammar.rules.map(|_| Vec::new());
        for (id, production) in grammar.live_productions() {
            production.symbols[0].rule().into_iter().for_each(|rule| opened_by[rule].push(id));
        }
        let shortest = least(grammar, &|best, symbols| length(grammar, best, symbols));
        let operand = |kind| {
            let own = grammar.productions_of(kind).filter(|(_, body)| body.unit().is_none());
            own.map(|(id, body)| (length(grammar, &shortest, &body.symbols), id)).min()
        };
        let operands = grammar.rules.ids().map(operand).collect();
        Self { grammar, sets, table, shortest, operands, beneath, depths, opened_by }
    }

    fn length(&self, symbols: &[Symbol]) -> usize {
        length(self.grammar, &self.shortest, symbols)
    }

    /// The length of `symbols` if they must begin with `terminal`.
    fn led_length(&self, led: &Best, terminal: TerminalId, symbols: &[Symbol]) -> usize {
        match *symbols {
            [Symbol::Terminal(gap), ref rest @ ..] if gap == self.grammar.gap() => {
                self.led_length(led, terminal, rest)
            }
            [Symbol::Terminal(first), ..] if first == terminal => self.length(symbols),
            [Symbol::Rule(rule), ref rest @ ..] => (led[rule].0 + self.length(rest)).min(NEVER),
            _ => NEVER,
        }
    }

    /// The shortest trees for `symbols`; with `led`, those that begin with its terminal.
    fn fill(&self, symbols: &[Symbol], mut led: Option<&Best>) -> Option<Vec<Tree>> {
        let fill = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => {
                led = led.filter(|_| terminal == self.grammar.gap());
                Some(Tree::Leaf(terminal))
            }
            Symbol::Rule(rule) => {
                let led = led.take();
                let production = led.unwrap_or(&self.shortest)[rule].1?;
                Some(Tree::Node(
                    production,
                    self.fill(&self.grammar.productions[production].symbols, led)?.into(),
                ))
            }
        };
        symbols.iter().map(fill).collect()
    }

    /// The shortest tree with `production` at its root, unless that is too long to be of use.
    pub fn shortest_by(&self, production: ProductionId) -> Option<Tree> {
        let symbols = &self.grammar.productions[production].symbols;
        (self.length(symbols) <= LONGEST).then_some(())?;
        Some(Tree::Node(production, self.fill(symbols, None)?.into()))
    }

    pub fn shortest_of(&self, rule: RuleId) -> Option<Tree> {
        self.shortest_by(self.shortest[rule].1?)
    }

    /// `other_chain` leads to the operand by the second chain of unit rules, if there are two.
    pub fn taking(&self, conflict: &Conflict, choice: Action, other_chain: bool) -> Option<Tree> {
        let symbols = |production| &self.grammar.productions[production].symbols;
        let at = match choice {
            Action::Reduce(production) => {
                Occurrence { production, index: symbols(production).len() }
            }
            Action::Shift(target) => {
                let occurrences = self.table.states[target].occurrences.iter();
                *occurrences.min_by_key(|at| self.length(symbols(at.production)))?
            }
        };
        Some(self.search(conflict, at.production, at.index, other_chain, &|_| true)?.0)
    }

    /// A sentence in which the conflict's terminal is the occurrence `at`.
    pub fn going_on(&self, conflict: &Conflict, at: Occurrence) -> Option<Tree> {
        Some(self.search(conflict, at.production, at.index, false, &|_| true)?.0)
    }

    /// A sentence in which `production` ends at the cell, and the occurrence that takes the cell's
    /// terminal after it. That is one which `may_take` it.
    pub fn ending_before(
        &self,
        cell: &Conflict,
        production: ProductionId,
        may_take: &dyn Fn(Occurrence) -> bool,
    ) -> Option<(Tree, Occurrence)> {
        let read = self.grammar.productions[production].symbols.len();
        let (tree, taker) = self.search(cell, production, read, false, may_take)?;
        Some((tree, taker?))
    }

    /// At the conflict, so many symbols of `production` have been `read`.
    fn search(
        &self,
        conflict: &Conflict,
        production: ProductionId,
        read: usize,
        other_chain: bool,
        may_take: &dyn Fn(Occurrence) -> bool,
    ) -> Option<(Tree, Option<Occurrence>)> {
        let grammar = self.grammar;
        let led = least(grammar, &|led, symbols| self.led_length(led, conflict.terminal, symbols));
        let (before, after) = grammar.productions[production].symbols.split_at(read);
        let rest =
            if after.is_empty() { 0 } else { self.led_length(&led, conflict.terminal, after) };
        if self.length(before) + rest > LONGEST {
            return None;
        }
        let mut children = self.fill(before, None)?;
        if let (Some(kind), Some(&Symbol::Rule(wanted))) = (conflict.kind, before.last()) {
            let operand = self.shortest_by(self.operands[kind]?.1)?;
            children[read - 1] = operand.lift(grammar, self.sets, wanted, other_chain);
        }
        children.push(Tree::Mark);
        children.push_all(self.fill(after, Some(&led))?);

        let mut tree = Tree::Node(production, children.into());
        let first = Rung { production, index: read, supplies: false, below: None };
        let rungs = self.climb(conflict, first, after.is_empty(), &led, may_take)?;
        for rung in &rungs {
            let symbols = &grammar.productions[rung.production].symbols;
            let mut children = self.fill(&symbols[..rung.index], None)?;
            children.push(tree);
            children
                .push_all(self.fill(&symbols[rung.index + 1..], rung.supplies.then_some(&led))?);
            tree = Tree::Node(rung.production, children.into());
        }
        Some((tree, rungs.iter().find(|rung| rung.supplies).map(Rung::next)))
    }

    /// A best-first search over (state, rule expected there, whether the terminal is still owed).
    /// Each terminal that must lie beneath a state is estimated to bring an operand with it.
    fn climb(
        &self,
        conflict: &Conflict,
        first: Rung,
        owed: bool,
        led: &Best,
        may_take: &dyn Fn(Occurrence) -> bool,
    ) -> Option<Vec<Rung>> {
        let grammar = self.grammar;
        let mut rungs = Vec::<Rung>::new();
        let mut queue = BinaryHeap::new();
        let mut least = grammar.rules.map(|_| Vec::new());
        let mut steps = 0;
        let mut found = vec![(0, first, conflict.state, owed)];
        while steps < STEPS {
            for (cost, rung, top, owed) in found.drain(..) {
                let body = &grammar.productions[rung.production];
                if grammar.is_start(rung.production) {
                    queue.push(Reverse((cost, (false, 0), rungs.len(), cost, top)));
                }
                least[body.rule].resize(self.table.states.len(), [NEVER; 2]);
                for state in self.walk_down(top, &body.symbols[..rung.index]) {
                    let least = &mut least[body.rule][state.index()][usize::from(owed)];
                    let depth = self.depths[state];
                    if cost < *least {
                        *least = cost;
                        queue.push(Reverse((
                            cost + 2 * depth,
                            (owed, depth),
                            rungs.len(),
                            cost,
                            state,
                        )));
                    }
                    steps += 1;
                }
                rungs.push(rung);
            }
            let Reverse((_, (owed, _), rung, cost, state)) = queue.pop()?;
            if grammar.is_start(rungs[rung].production) {
                let way = std::iter::successors(Some(rungs[rung]), |rung| Some(rungs[rung.below?]));
                return Some(vec_of(way).into_iter().rev().skip(1).into_vec());
            }
            let rule = grammar.productions[rungs[rung].production].rule;
            for (production, index) in self.uses(state, rule) {
                let body = &grammar.productions[production];
                let before = &body.symbols[..index];
                let after = &body.symbols[index + 1..];
                let supplies = owed && !after.is_empty();
                let rest = match supplies {
                    true => self.led_length(led, conflict.terminal, after),
                    false => self.length(after),
                };
                let cost = cost + self.length(before) + rest;
                let circles = index == 0 && !supplies && body.rule == rule;
                let next = Rung { production, index, supplies, below: Some(rung) };
                if cost <= LONGEST && !circles && (!supplies || may_take(next.next())) {
                    // Among equals, an example for the first `pub` rule is found first.
                    let later_entry = grammar.is_start(production) && state.index() > 0;
                    let cost = cost + if later_entry { LONGEST } else { 0 };
                    found.push((cost, next, state, owed && !supplies));
                }
            }
        }
        None
    }

    /// The states that can lie beneath `symbols`, if `top` lies on them.
    fn walk_down(&self, top: StateId, symbols: &[Symbol]) -> Vec<StateId> {
        symbols.iter().filter_map(|symbol| symbol.terminal()).fold(vec![top], |states, _| {
            let lower = states.iter().flat_map(|&state| &self.beneath[state]).copied();
            if states.len() == 1 { lower.into_vec() } else { sorted_set(lower) }
        })
    }

    /// Where `rule` can come next in `state`: a production, and the rule's index in it.
    fn uses(&self, state: StateId, rule: RuleId) -> impl Iterator<Item = (ProductionId, usize)> {
        let grammar = self.grammar;
        let state = &self.table.states[state];
        let inside = state
            .occurrences
            .iter()
            .filter(move |&&at| grammar.after(at).first() == Some(&Symbol::Rule(rule)));
        let opening = self.opened_by[rule]
            .iter()
            .filter(|&&id| state.expects.contains(grammar.productions[id].rule));
        inside.map(|at| (at.production, at.index + 1)).chain(opening.map(|&id| (id, 0)))
    }
}

fn length(grammar: &Grammar, best: &Best, symbols: &[Symbol]) -> usize {
    let one = |symbol: &Symbol| match *symbol {
        Symbol::Rule(rule) => best[rule].0,
        Symbol::Terminal(terminal) => match grammar.terminals[terminal].kind {
            TerminalKind::End | TerminalKind::Gap => 0,
            // No token can follow it, so an example does without it if it can.
            TerminalKind::EndMark => LONGEST / 16,
            TerminalKind::Recovery => LONGEST / 4,
            _ => 1,
        },
    };
    symbols.iter().map(one).fold(0, |sum, length| (sum + length).min(NEVER))
}
