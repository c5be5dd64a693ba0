//! The parser that runs on the tables.
//!
//! It makes the steps of the generated loop on the states alone, so it runs no action and makes no
//! value. Completion, recovery, error messages and `opgen parse` all use it. What differs between
//! them is given to it:
//!
//! | Part | Is |
//! |---|---|
//! | [`Automaton`] | The table: the statics of a generated parser, or the generator's own |
//! | [`States`] | The stack: its own, the frames of the loop, or a [fork] of either |
//! | [`read::Source`] | The tokens, before it decides what a soft one counts as |
//! | An observer | A function that is told of each step |

mod ending;
pub mod expectation;
pub mod fork;
mod format1;
pub mod format2;
pub mod inquest;
pub mod language;
pub mod lined;
pub mod read;
pub mod reductions;
mod refusals;
pub mod stack;
pub mod tables;
#[cfg(test)]
mod tests;

use crate::steps;
use crate::token::Token;
use language::Automaton;
use reductions::Column;
use stack::{OwnStack, States};
use tables::{Place, Step};

/// A parse of the table `A` on the stack `S`.
#[derive(Debug)]
pub struct Parser<A, S = OwnStack> {
    /// The table.
    pub automaton: A,
    /// Where it stands. It can be put back to any place whose frames have not been pushed anew.
    pub place: Place,
    /// The frames beneath that place.
    pub stack: S,
}

/// Why a token was not consumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It cannot stand here.
    Syntax,
    /// There is no room for its frame.
    Full,
}

/// The steps for `terminal`. Their type is the same on any stack, so a fork shares its trunk's code.
fn column(automaton: impl Automaton, terminal: usize) -> impl Column {
    move |state, kind| automaton.step(state, kind, terminal)
}

impl<A> Parser<A> {
    /// The start of a parse at `place`, whose depth is 0, with room for `max_depth` frames.
    pub fn new(automaton: A, place: Place, max_depth: usize) -> Self {
        Self { automaton, place, stack: OwnStack::new(max_depth) }
    }

    /// A parse at `place`, whose frames have these `states` and no tokens.
    pub(crate) fn on_states(automaton: A, place: Place, states: &[usize]) -> Self {
        let mut stack = OwnStack::new(usize::MAX);
        for (depth, &state) in states.iter().enumerate() {
            stack.push(Place { depth, state, kind: 0 }, Token::NONE);
        }
        Self { automaton, place, stack }
    }
}

impl<A: Automaton + Copy, S: States> Parser<A, S> {
    /// The state on top at `depth`, which is at most its own.
    pub fn state(&self, depth: usize) -> usize {
        if depth == self.place.depth { self.place.state } else { self.stack.state(depth) }
    }

    /// Makes one step on `token`, and tells which. A refusal changes nothing.
    pub fn step(&mut self, token: Token) -> Result<Step, Refusal> {
        self.make(self.automaton.step(self.place.state, self.place.kind, token.terminal), token)
    }

    /// Like [`step`](Self::step), for one that has been looked up.
    #[inline(always)]
    pub(crate) fn make(&mut self, step: Step, token: Token) -> Result<Step, Refusal> {
        let at = self.place;
        steps::count(1);
        self.place = match step {
            Step::Error => return Err(Refusal::Syntax),
            Step::Accept => at,
            Step::Shift(state) | Step::Gap(state) => {
                if !self.stack.push(at, token) {
                    return Err(Refusal::Full);
                }
                Place { depth: at.depth + 1, state, kind: 0 }
            }
            Step::Reduce(pops, kind) | Step::Complete(pops, kind) => {
                at.popped(pops, kind, |depth| self.state(depth))
            }
        };
        Ok(step)
    }

    /// Makes all steps up to the one that uses up `token`, and gives that one.
    ///
    /// `observer` is told of each step that is made, and of the place before it. That place and the
    /// token name a cell of the table, and so the production that is reduced.
    pub fn consume(
        &mut self,
        token: Token,
        mut observer: impl FnMut(Place, Step),
    ) -> Result<Step, Refusal> {
        loop {
            let at = self.place;
            let step = self.step(token)?;
            observer(at, step);
            if !step.keeps_token() {
                return Ok(step);
            }
        }
    }

    /// Where the reductions end that `terminal` would cause. Takes constant time on average.
    pub fn settled(&mut self, terminal: usize) -> Place {
        self.stack.settled(self.place, terminal, column(self.automaton, terminal))
    }

    /// Where the reductions from `at` end that are made whatever comes next. They finish an
    /// alternative that is reduced in several steps, and whose last part has left the stack.
    pub(crate) fn finished(&self, at: Place) -> Place {
        let automaton = self.automaton;
        let common = |state, kind| {
            let step = |terminal| automaton.step(state, kind, terminal);
            let is_common = (1..automaton.terminal_count()).all(|other| step(other) == step(0));
            if is_common { step(0) } else { Step::Error }
        };
        reductions::reduced(at, 0, common, |depth| self.state(depth))
    }

    /// What `terminal` would do after its reductions. An alternative that it
    /// [finishes](Self::finished) counts as completed in one step.
    pub(crate) fn last_step(&mut self, terminal: usize) -> Step {
        let token = Token { terminal, ..Token::NONE };
        let at = self.settled(terminal);
        let mut trial = self.branch(self.fork());
        trial.place = at;
        let last = trial.consume(token, |_, _| {});
        let end = trial.finished(trial.place);
        match (last, at.depth.checked_sub(end.depth)) {
            (Ok(Step::Complete(..)), Some(pops)) if end != trial.place => {
                Step::Complete(pops, end.kind)
            }
            _ => self.automaton.step(at.state, at.kind, terminal),
        }
    }

    /// Whether a sentence can go on with `terminal`.
    pub fn can_stand(&mut self, terminal: usize) -> bool {
        let at = self.settled(terminal);
        self.automaton.step(at.state, at.kind, terminal) != Step::Error
    }
}
