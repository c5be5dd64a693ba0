//! The stack, as the parser needs it.

use super::reductions::{Beneath, Column, Ends, settled};
use super::tables::Place;
use crate::token::Token;
use alloc::vec::Vec;

/// The frames beneath a place. A reduction leaves them alone: it only lowers the place's depth.
pub trait States {
    /// The state that was on top at `depth`.
    fn state(&self, depth: usize) -> usize;
    /// The token that was shifted at `depth`, if it is kept.
    fn token(&self, depth: usize) -> Option<Token>;
    /// Makes the frame for a shift of `token` from `at`, unless there is no room.
    fn push(&mut self, at: Place, token: Token) -> bool;
    /// Where the reductions end that `terminal` causes from `at`.
    fn settled(&mut self, at: Place, terminal: usize, column: impl Column) -> Place;
}

#[derive(Debug)]
struct Entry {
    state: usize,
    token: Token,
    visited: bool,
}

impl Beneath for [Entry] {
    fn state(&self, depth: usize) -> usize {
        self[depth].state
    }

    fn visit(&mut self, depth: usize) -> bool {
        core::mem::replace(&mut self[depth].visited, true)
    }
}

/// The stack of a parser that has no generated loop beside it.
#[derive(Debug)]
pub struct OwnStack {
    entries: Vec<Entry>,
    ends: Ends,
    limit: usize,
}

impl OwnStack {
    pub(super) fn new(limit: usize) -> Self {
        Self { entries: Vec::new(), ends: Ends::default(), limit }
    }
}

impl States for OwnStack {
    fn state(&self, depth: usize) -> usize {
        self.entries[depth].state
    }

    fn token(&self, depth: usize) -> Option<Token> {
        Some(self.entries[depth].token)
    }

    fn push(&mut self, at: Place, token: Token) -> bool {
        if at.depth >= self.limit {
            return false;
        }
        self.entries.truncate(at.depth);
        self.entries.push(Entry { state: at.state, token, visited: false });
        true
    }

    fn settled(&mut self, at: Place, terminal: usize, column: impl Column) -> Place {
        settled(&mut self.entries[..], at, terminal, column, || &mut self.ends).0
    }
}
