//! Whether the brackets that are open are still going to be closed.
//!
//! In `fn f { if { a; } var x; b; }` the parse could resume at `var` outside the function, but its
//! `}` would then have nothing to close.

use super::Recovery;
use super::closers::{BRACKET_REACH, Closers, Fate, Group};
use super::outlook::Bracket;
use super::parse::Loop;
use crate::engine::input::Input;
use crate::token::Token;
use alloc::vec::Vec;

/// So many levels of brackets around a token are looked at.
const LEVELS: usize = 16;

impl<L: Loop> Recovery<L> {
    /// Whether dropping the frames from `depth` on, before the next `token`, would leave a later
    /// closing bracket without its opening one.
    pub(super) fn would_strand_closer(&mut self, depth: usize, token: Token) -> bool {
        let top = self.parse.registers.place.depth;
        if self.outlook.innermost_bracket(top).is_none_or(|bracket| bracket.frame < depth) {
            return false;
        }
        let open = Vec::from_iter(self.outlook.brackets(top).take(LEVELS));
        let (dropped, kept) = open.split_at(open.partition_point(|open| open.frame >= depth));
        let position = self.parse.input.position(0, token);
        let passed = self.closers.tokens.partition_point(|token| token.0 < position);
        self.closers.tokens.drain(..passed);
        if self.closers.tokens.is_empty() {
            self.closers.begin(open.iter().rev().map(|bracket| bracket.pair));
            self.note_ahead(0, token);
        }
        let mut groups = Walk { next: Some(self.closers.tokens[0].1), levels: 2 * LEVELS };

        // With no `@error` inside a bracket, to stay in it is to throw away the rest of it.
        let recovers_inside =
            |bracket: &Bracket| self.outlook.recovery_below(top) > Some(bracket.frame);
        let reach = if dropped.iter().any(recovers_inside) { usize::MAX } else { BRACKET_REACH };
        let first = self.next_closer(&mut groups, position, reach);
        let Some(pair) = first.filter(|&pair| dropped.iter().any(|open| open.pair == pair)) else {
            return false;
        };
        if open.len() == LEVELS {
            return true;
        }
        // It may be meant for a bracket that is kept, unless each of these has a closer besides.
        let rivals = kept.iter().filter(|open| open.pair == pair).count();
        let later = core::iter::from_fn(|| self.next_closer(&mut groups, position, usize::MAX));
        later.filter(|&other| other == pair).take(rivals).count() == rivals
    }

    /// The pair of the next of `groups` that is closed, if that is within `reach` tokens of the one
    /// at `position`.
    fn next_closer(&mut self, groups: &mut Walk, position: usize, reach: usize) -> Option<u8> {
        loop {
            let index = groups.next?;
            let Closers { read, last, current, ref tokens, .. } = self.closers;
            let Group { pair, outer, fate } = self.closers.groups[index];
            if fate == Fate::Open {
                if tokens.len() >= reach || last.terminal == self.parse.language.end() {
                    return None;
                }
                let count = tokens.back()?.0 + 1 - position;
                let token = self.peek(count, last, self.closers.groups[current].pair);
                self.note_ahead(count, token);
                continue;
            }
            *groups = Walk { next: outer, levels: groups.levels.checked_sub(1)? };
            if let Fate::Closed(at) = fate {
                return pair.filter(|_| at - (read - tokens.len()) < reach);
            }
        }
    }

    /// Adds `token`, which lies `count` tokens ahead, to the search.
    fn note_ahead(&mut self, count: usize, token: Token) {
        let position = self.parse.input.position(count, token);
        let token = self.parse.foreseen(token);
        self.closers.note(token, position, self.parse.language.role(token.terminal));
    }
}

/// A way outward through the groups around a token, for at most so many `levels`.
struct Walk {
    next: Option<usize>,
    levels: usize,
}
