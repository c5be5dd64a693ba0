//! Parses that try something out, and leave the one that they came from alone.
//!
//! A fork shares the frames of its *trunk*, and holds only those that it has pushed itself. So
//! making or copying one does not depend on the depth of the stack. It is good for as long as the
//! trunk pushes nothing.

use super::Parser;
use super::language::Automaton;
use super::reductions::{Column, reduced};
use super::stack::States;
use super::tables::Place;
use crate::token::Token;
use alloc::vec::Vec;

/// A parse that has parted from its trunk.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fork {
    place: Place,
    /// How many frames are the trunk's. The state at that depth is the trunk's too.
    shared: usize,
    /// The states in the frames above.
    own: Vec<usize>,
}

impl Fork {
    /// Where it stands.
    pub fn place(&self) -> Place {
        self.place
    }

    /// The lowest depth that it has been at.
    pub fn shared(&self) -> usize {
        self.shared
    }

    /// The state in the frame at `depth`, which is its own or else that of its `trunk`.
    #[inline]
    pub(crate) fn state(&self, trunk: &impl States, depth: usize) -> usize {
        let own = depth.checked_sub(self.shared).and_then(|own| self.own.get(own));
        own.copied().unwrap_or_else(|| trunk.state(depth))
    }
}

/// The stack of a fork that is being taken further.
#[derive(Debug)]
pub struct Branch<'a, S> {
    trunk: &'a mut S,
    shared: usize,
    own: Vec<usize>,
}

impl<S: States> States for Branch<'_, S> {
    fn state(&self, depth: usize) -> usize {
        depth.checked_sub(self.shared).map_or_else(|| self.trunk.state(depth), |own| self.own[own])
    }

    fn token(&self, depth: usize) -> Option<Token> {
        (depth < self.shared).then(|| self.trunk.token(depth))?
    }

    fn push(&mut self, at: Place, _: Token) -> bool {
        self.lower_to(at.depth);
        self.own.push(at.state);
        true
    }

    fn settled(&mut self, at: Place, terminal: usize, column: impl Column) -> Place {
        let at = reduced(at, self.shared, &column, |depth| self.state(depth));
        if at.depth > self.shared { at } else { self.trunk.settled(at, terminal, column) }
    }
}

impl<S> Branch<'_, S> {
    fn lower_to(&mut self, depth: usize) {
        self.shared = self.shared.min(depth);
        self.own.truncate(depth - self.shared);
    }
}

impl<A: Automaton + Copy, S: States> Parser<A, S> {
    /// A fork from here.
    pub fn fork(&self) -> Fork {
        Fork { place: self.place, shared: self.place.depth, own: Vec::new() }
    }

    /// A parser that takes one of its forks further.
    pub fn branch(&mut self, Fork { place, shared, own }: Fork) -> Parser<A, Branch<'_, S>> {
        let stack = Branch { trunk: &mut self.stack, shared, own };
        Parser { automaton: self.automaton, place, stack }
    }

    /// What `question` makes of one of its forks.
    #[inline]
    pub(crate) fn ask<T>(
        &mut self,
        fork: &mut Fork,
        question: impl FnOnce(&mut Parser<A, Branch<'_, S>>) -> T,
    ) -> T {
        let mut branch = self.branch(core::mem::take(fork));
        let answer = question(&mut branch);
        *fork = branch.into_fork();
        answer
    }

    /// One of its forks after `terminal`, if that can stand there. Long runs of reductions are
    /// passed over, so this takes constant time on average.
    pub fn after(&mut self, fork: Fork, terminal: usize) -> Option<Fork> {
        let mut branch = self.branch(fork);
        branch.pass(terminal).then(|| branch.into_fork())
    }

    /// Consumes a token of `terminal` if that can stand, as [`after`](Self::after) does.
    #[inline]
    pub(crate) fn pass(&mut self, terminal: usize) -> bool {
        let before = self.place;
        loop {
            self.place = self.settled(terminal);
            match self.step(Token { terminal, ..Token::NONE }) {
                Ok(step) if step.keeps_token() => {}
                Ok(_) => return true,
                Err(_) => {
                    self.place = before;
                    return false;
                }
            }
        }
    }

    /// The kind of the one operand that `terminal` reduces the fork's own frames to, if it does.
    pub fn operand_of(&mut self, fork: Fork, terminal: usize) -> Option<usize> {
        let Parser { automaton, place, stack } = self.branch(fork);
        let column = |state, kind| automaton.step(state, kind, terminal);
        let at = reduced(place, stack.shared, column, |depth| stack.state(depth));
        (at.depth == stack.shared).then_some(at.kind)
    }
}

impl<A, S> Parser<A, Branch<'_, S>> {
    /// The fork as it stands, to be kept while others are taken further.
    pub fn into_fork(mut self) -> Fork {
        self.stack.lower_to(self.place.depth);
        Fork { place: self.place, shared: self.stack.shared, own: self.stack.own }
    }
}
