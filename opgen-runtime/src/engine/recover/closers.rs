//! The search for the brackets that close those which are open.
//!
//! It reads ahead, and sorts the tokens into *groups*, one for each bracket. Later questions go on
//! with the same search, so it reads no token twice.

use super::outlook::MISMATCHES;
use crate::parser::tables::Role;
use crate::token::Token;
use alloc::{collections::VecDeque, vec::Vec};

/// How many tokens are thrown away, at the most, for the sake of a closing bracket.
pub(super) const BRACKET_REACH: usize = 4096;

/// The tokens inside one bracket.
#[derive(Clone, Copy)]
pub(super) struct Group {
    /// Unknown for a bracket further out than the search was told of, until it is closed.
    pub pair: Option<u8>,
    pub outer: Option<usize>,
    pub fate: Fate,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Open,
    /// By the token that the search read after so many others.
    Closed(usize),
    Unclosed,
}

/// The search for closing brackets.
#[derive(Default)]
pub(super) struct Closers {
    pub groups: Vec<Group>,
    /// The position and the group of each token that the search has read and the parse has not.
    pub tokens: VecDeque<(usize, usize)>,
    /// How many tokens it has read, the last of them, and the group after that.
    pub read: usize,
    pub last: Token,
    pub current: usize,
}

impl Closers {
    /// Begins anew, inside brackets of these `pairs`, the outermost first.
    pub fn begin(&mut self, pairs: impl Iterator<Item = u8>) {
        self.groups.clear();
        self.current = self.add(None, None);
        for pair in pairs {
            self.current = self.add(Some(pair), Some(self.current));
        }
    }

    fn add(&mut self, pair: Option<u8>, outer: Option<usize>) -> usize {
        self.groups.push(Group { pair, outer, fate: Fate::Open });
        self.groups.len() - 1
    }

    pub fn note(&mut self, token: Token, position: usize, role: Role) {
        self.tokens.push_back((position, self.current));
        match role {
            Role::Open(pair) => self.current = self.add(Some(pair), Some(self.current)),
            Role::Close(pair) => self.close(pair),
            _ => {}
        }
        self.read += 1;
        self.last = token;
    }

    /// Ends the nearest group of `pair`, and those within it. A stray bracket ends none.
    fn close(&mut self, pair: u8) {
        self.groups[self.current].pair.get_or_insert(pair);
        let outward = core::iter::successors(Some(self.current), |&group| self.groups[group].outer);
        let is_own = |&group: &usize| self.groups[group].pair == Some(pair);
        let Some(own) = outward.take(MISMATCHES + 1).find(is_own) else { return };
        loop {
            let group = self.current;
            self.current = self.groups[group].outer.unwrap_or_else(|| self.add(None, None));
            self.groups[group].outer = Some(self.current);
            if group == own {
                self.groups[group].fate = Fate::Closed(self.read);
                return;
            }
            self.groups[group].fate = Fate::Unclosed;
        }
    }
}
