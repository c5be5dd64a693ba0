//! After a failed action: follows the input until `@error` can replace just what is spoiled.
//!
//! In `a = 300 + 1; b = 2;` the action of `300` fails. The spoiled operand grows to `300 + 1`, and
//! then to the whole statement, where `@error ";"` could stand. So that is supplied in its place,
//! and `b = 2;` is parsed as ever.

use super::parse::Loop;
use super::{Attempt, Recovery, State};
use crate::engine::input::Input;
use crate::engine::registers::{Failing, Registers};
use crate::engine::source::Unmeasured;
use crate::parser::Refusal;
use crate::parser::fork::Fork;
use crate::parser::language::{Automaton, Supply};
use crate::parser::tables::{Place, Role, Step};
use crate::token::Token;
use alloc::{collections::VecDeque, vec::Vec};

/// So many runs of terminals after an `@error` are tried, the shortest first.
const MOST_TAILS: usize = 32;

impl<L: Loop> Recovery<L> {
    /// Takes over from the loop, whose action for the text from `start` on has failed.
    pub(super) fn after_failure(&mut self, start: usize) -> State {
        let Registers { ahead: token, place, failing, end, .. } = self.parse.registers;
        self.parse.registers.held = true;
        if failing != Failing::Unknown && self.supplied.is_empty() {
            self.parse.input.catch_up(end, token);
        }
        match failing {
            Failing::Unknown => self.after_untold_failure(start),
            Failing::Reading => {
                self.silence_up_to(self.parse.input.position(0, token));
                self.after_syntax_error(None)
            }
            Failing::Operand => State::Following { spoiled: place.depth },
            Failing::Step | Failing::Taking => {
                self.in_body = failing == Failing::Taking;
                let Ok(step) = self.parse.step(token) else { return self.too_deep() };
                if step.consumes() {
                    self.parse.registers.held = false;
                    self.supplied.pop_front();
                }
                State::Following { spoiled: place.depth.min(self.parse.registers.place.depth) }
            }
        }
    }

    /// Makes one dry step, unless `@error` can replace the spoiled operand now.
    pub(super) fn follow(&mut self, spoiled: usize) -> State {
        if !self.parse.registers.held {
            let token = self.supplied.front().copied().unwrap_or_else(|| self.read());
            self.parse.registers.hold(token);
        }
        let Registers { ahead: mut token, place, .. } = self.parse.registers;
        if place.depth == spoiled && place.kind != 0 && self.replace_before(token) {
            return State::Parsing;
        }
        if self.parse.language.step(place.state, place.kind, token.terminal).consumes() {
            match self.parse.measured(token) {
                Ok(whole) => token = whole,
                Err(Unmeasured { failure: Some(failure), .. }) => {
                    self.report_failure(failure);
                    self.in_body = true;
                }
                Err(_) => {}
            }
        }
        match self.parse.step(token) {
            Err(Refusal::Full) => self.too_deep(),
            Err(Refusal::Syntax) => self.after_syntax_error(Some(spoiled)),
            Ok(Step::Accept) => State::Discarding { start: token.start, spoiled: Some(spoiled) },
            Ok(step) => {
                if step.consumes() {
                    self.parse.registers.held = false;
                    self.kept_end = None;
                    if self.supplied.pop_front().is_none() {
                        self.parse.input.discard();
                    }
                }
                State::Following { spoiled: spoiled.min(self.parse.registers.place.depth) }
            }
        }
    }

    /// Supplies `@error` and its terminators for the pending operand, if `next` can follow them.
    fn replace_before(&mut self, next: Token) -> bool {
        let Registers { place, end, last, .. } = self.parse.registers;
        let position = self.parse.input.position(0, Token { start: end, ..next });
        if self.replaced.ceiling(position).is_some_and(|ceiling| place.depth >= ceiling) {
            return false;
        }
        self.update_outlook();
        let Some(tail) = self.tail(place, next.terminal) else { return false };
        self.replaced = Attempt::new(position, place.depth);
        self.parse.registers.held = false;
        if core::mem::take(&mut self.in_body) {
            self.put_on_probation(next);
        }

        // The operand's own last token serves again, so that the action sees its text.
        let reused = tail.last().is_some_and(|&terminal| terminal == last.terminal);
        let before = if reused { last.start } else { end };
        for (index, &terminal) in tail.iter().rev().enumerate() {
            let made_up = Token { terminal, start: before, end: before };
            self.supplied.push_front(if reused && index == 0 { last } else { made_up });
        }
        self.stand_in(place.depth, 0, before, before);
        true
    }

    /// The terminals that make `@error` as good as the operand pending `at`, before `next`.
    fn tail(&mut self, at: Place, next: usize) -> Option<Vec<usize>> {
        let language = self.parse.language;
        let last = self.parse.registers.last.terminal;
        let after_error = self.outlook.after_error(at.depth, 0)?;
        let own_cell = (language.cell)(at.state, at.kind, next);
        let is_as_good = |kind: usize| {
            kind == at.kind || own_cell != 0 && (language.cell)(at.state, kind, next) == own_cell
        };

        let mut open = VecDeque::from([(after_error.clone(), Vec::new())]);
        for _ in 0..MOST_TAILS {
            let Some((trial, tail)) = open.pop_front() else { break };
            if self.outlook.operand_at(at.depth, trial.clone(), next).is_some_and(is_as_good) {
                return Some(tail);
            }
            let others = (0..language.end()).filter(|&terminal| terminal != last);
            for terminal in (last < language.end()).then_some(last).into_iter().chain(others) {
                if self.can_supply(&trial, tail.is_empty(), terminal, terminal == last)
                    && let Some(longer) = self.outlook.consume(trial.clone(), terminal)
                    && longer.shared() >= at.depth
                {
                    open.push_back((longer, [&tail[..], &[terminal]].concat()));
                }
            }
        }
        self.outlook.consume(after_error, next).map(|_| Vec::new())
    }

    /// Whether `terminal` can be supplied after `trial`. Text can be read again, so a token that
    /// was `just_read` has all that its action needs.
    pub(super) fn can_supply(
        &mut self,
        trial: &Fork,
        after_error: bool,
        terminal: usize,
        just_read: bool,
    ) -> bool {
        let traits = self.parse.language.traits(terminal);
        let is_text = self.parse.input.is_text();
        match traits.supply {
            _ if self.parse.language.role(terminal) == Role::Recovery => false,
            Supply::Always => true,
            Supply::AsTerminator if after_error && self.outlook.completes(trial, terminal) => true,
            _ => just_read && is_text && !traits.takes && self.outlook.completes(trial, terminal),
        }
    }
}
