//! `$` as a symbol of a rule.
//!
//! It is a terminal of its own, the *end mark*, in the column before that of the true end. No lexer
//! gives it. The end of the input counts as a mark for as long as a sentence can end with one more.

use super::Parser;
use super::language::Automaton;
use super::stack::States;
use super::tables::Role;
use crate::token::Token;

/// If so many marks can stand in a row and the input cannot end without them, the first is taken on
/// trust. To follow them all before each one would take quadratic time.
const MOST_FORESEEN: usize = 32;

impl<A: Automaton + Copy, S: States> Parser<A, S> {
    /// The end mark, if the grammar has one.
    pub(super) fn end_mark(&self) -> Option<usize> {
        let mark = self.automaton.terminal_count().checked_sub(3)?;
        (self.automaton.role_of(mark) == Role::End).then_some(mark)
    }

    /// Whether a sentence can end here with one `mark` or more.
    pub(super) fn ends_with(&mut self, mark: usize) -> bool {
        let end = mark + 1;
        let most = if self.can_stand(end) { usize::MAX } else { MOST_FORESEEN };
        let mut fork = self.fork();
        for _ in 0..most {
            let Some(longer) = self.after(fork, mark) else { return false };
            let mut branch = self.branch(longer);
            if branch.can_stand(end) {
                return true;
            }
            fork = branch.into_fork();
        }
        true
    }

    /// Whether a sentence can end here.
    pub(crate) fn can_end(&mut self) -> bool {
        self.can_stand(self.automaton.end_terminal())
            || self.end_mark().is_some_and(|mark| self.ends_with(mark))
    }

    /// `token`, or a mark in its place if it is the end of the input and counts as one here.
    #[inline]
    pub fn marked(&mut self, token: Token) -> Token {
        let is_end = token.terminal == self.automaton.end_terminal();
        let mark = is_end.then(|| self.end_mark().filter(|&mark| self.ends_with(mark))).flatten();
        Token { terminal: mark.unwrap_or(token.terminal), start: token.start, end: token.end }
    }
}
