//! What could have stood at a syntax error: exactly, and in a few words.
//!
//! A rule's readable name stands for all that begins it, and many operators are "an operator". So
//! the thirty terminals that can follow `[1, 2` in jq read as "`,`, `]` or an operator".

use super::Parser;
use super::language::{Automaton, RuleName};
use super::refusals::refusal;
use super::stack::States;
use super::tables::{Place, Role, Step};
use crate::message::{Found, explain_space, syntax_message};
use crate::token::Token;
use alloc::{string::String, vec::Vec};

/// So many operators are still listed one by one.
const FEW_OPERATORS: usize = 3;

/// A terminal that can stand, the place after its reductions, and its step there.
struct Candidate {
    terminal: usize,
    at: Place,
    step: Step,
}

/// The terminals that can stand at one point of an input.
pub struct Expectation<'a> {
    automaton: &'a dyn Automaton,
    /// By terminal, ascending.
    candidates: Vec<Candidate>,
}

impl<'a> Expectation<'a> {
    /// The distinct names of the terminals.
    pub fn names<'n>(&self, name: impl Fn(usize) -> &'n str) -> Vec<&'n str> {
        let mut names = Vec::with_capacity(self.candidates.len());
        self.candidates.iter().for_each(|candidate| add(&mut names, name(candidate.terminal)));
        names
    }

    /// The message for a token of `terminal`, which the reductions that it caused have led to `at`.
    fn message(&self, terminal: usize, at: Place, found: Found<'_>) -> String {
        if let Some(message) = refusal(self.automaton, terminal, at, found) {
            return message;
        }
        let is_operator = |candidate: &&Candidate| self.is_operator(candidate);
        let collapses = self.candidates.iter().filter(is_operator).count() > FEW_OPERATORS;
        let mut labels = Vec::with_capacity(8);
        let mut operators = false;
        for candidate in &self.candidates {
            match self.rule_name(candidate) {
                Some(label) => add(&mut labels, label),
                None if collapses && self.is_operator(candidate) => operators = true,
                None => add(&mut labels, self.automaton.label(candidate.terminal)),
            }
        }
        if operators {
            labels.retain(|label| *label != "an operator");
            labels.push("an operator");
        }
        let mut message = syntax_message(&labels, found);
        explain_space(found, self.automaton.label(terminal), &mut message);
        message
    }

    fn is_operator(&self, candidate: &Candidate) -> bool {
        let hints = self.automaton.hints();
        let is_sign = hints.terminals.get(candidate.terminal).is_some_and(|own| own.operator);
        is_sign
            && match candidate.step {
                Step::Shift(target) | Step::Gap(target) => has(hints.operator_states, target),
                Step::Complete(pops, _) => pops == 0 && candidate.at.kind != 0,
                _ => false,
            }
    }

    /// The readable name of the widest rule that the candidate begins.
    fn rule_name(&self, candidate: &Candidate) -> Option<&'a str> {
        let begins_in = match candidate.step {
            Step::Gap(target) => Some(target),
            _ => (candidate.at.kind == 0).then_some(candidate.at.state),
        };
        let is_expected = |&terminal: &u16| {
            self.candidates.binary_search_by_key(&terminal.into(), |other| other.terminal).is_ok()
        };
        let stands = |rule: &RuleName| match rule.states {
            [] => rule.first.iter().all(is_expected),
            states => begins_in.is_some_and(|state| has(states, state)),
        };
        let mut rules = self.automaton.hints().names.iter();
        rules
            .find(|rule| has(rule.first, candidate.terminal) && stands(rule))
            .map(|rule| rule.label)
    }
}

fn has(ascending: &[u16], number: usize) -> bool {
    ascending.binary_search(&(number as u16)).is_ok()
}

fn add<'a>(distinct: &mut Vec<&'a str>, text: &'a str) {
    if !distinct.contains(&text) {
        distinct.push(text);
    }
}

/// Whether a token of `found` shows that the bracket of this `pair` is not closed.
pub(crate) fn leaves_open(found: Role, pair: u8) -> bool {
    found == Role::End || matches!(found, Role::Close(other) if other != pair)
}

impl<A: Automaton + Copy, S: States> Parser<A, S> {
    /// The terminals that can stand here.
    pub fn expectation(&mut self) -> Expectation<'_> {
        let mut candidates = Vec::with_capacity(16);
        for terminal in 0..self.automaton.terminal_count() {
            let at = self.settled(terminal);
            let step = self.automaton.step(at.state, at.kind, terminal);
            let is_real = step != Step::Error && self.automaton.role_of(terminal) != Role::Recovery;
            if is_real && (self.end_mark() != Some(terminal) || self.ends_with(terminal)) {
                candidates.push(Candidate { terminal, at, step });
            }
        }
        Expectation { automaton: &self.automaton, candidates }
    }

    /// The message for a token of `terminal` that cannot stand here, and the distinct names of those
    /// that could.
    pub fn complaint<'n>(
        &mut self,
        terminal: usize,
        found: Found<'_>,
        name: impl Fn(usize) -> &'n str,
    ) -> (String, Vec<&'n str>) {
        let at = self.settled(terminal);
        let expectation = self.expectation();
        (expectation.message(terminal, at, found), expectation.names(name))
    }

    /// The innermost bracket, if a token of `terminal` shows that it is not closed.
    pub fn unclosed(&self, terminal: usize) -> Option<Token> {
        self.stack.token(self.unclosed_depth(terminal)?)
    }

    /// The depth of its frame.
    pub(crate) fn unclosed_depth(&self, terminal: usize) -> Option<usize> {
        let found = self.automaton.role_of(terminal);
        if !matches!(found, Role::End | Role::Close(_)) {
            return None;
        }
        let mut closed = 0_usize;
        for depth in (1..=self.finished(self.place).depth).rev() {
            match self.automaton.role_of(self.automaton.top_terminal(self.state(depth))?) {
                Role::Close(_) => closed += 1,
                Role::Open(pair) if closed == 0 => {
                    return leaves_open(found, pair).then_some(depth - 1);
                }
                Role::Open(_) => closed -= 1,
                _ => {}
            }
        }
        None
    }
}
