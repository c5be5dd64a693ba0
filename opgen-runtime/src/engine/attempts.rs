//! What the action of a token that may decline has given.
//!
//! The action runs when the token is read, and its value is wanted when the token is consumed. The
//! loop may stop in between, so this lives in the function that calls the loop.

use super::registers::Failure;
use alloc::collections::VecDeque;

/// A value and a length, unless the action has failed.
type Taken<T, E> = Result<(T, usize), Failure<E>>;
/// What the action gives. `None` is `decline!()`.
type Attempt<T, E> = Result<Option<(T, usize)>, Failure<E>>;

/// The attempts at one terminal, each by the start of its token.
#[derive(Debug)]
pub struct Attempts<T, E> {
    /// Ascending.
    declined: VecDeque<usize>,
    taken: Option<(usize, Taken<T, E>)>,
}

impl<T, E> Default for Attempts<T, E> {
    fn default() -> Self {
        Self { declined: VecDeque::new(), taken: None }
    }
}

impl<T, E> Attempts<T, E> {
    /// Whether the token at `start` declines. `action` runs unless that is known.
    #[inline]
    pub fn declines(&mut self, start: usize, action: impl FnOnce() -> Attempt<T, E>) -> bool {
        if self.taken.as_ref().is_some_and(|taken| taken.0 == start) {
            return false;
        }
        let Err(index) = self.declined.binary_search(&start) else { return true };
        let Some(taken) = action().transpose() else {
            self.declined.insert(index, start);
            return true;
        };
        self.taken = Some((start, taken));
        false
    }

    /// Forgets the tokens before `offset`, which are not read again.
    #[inline]
    pub fn forget_before(&mut self, offset: usize) {
        while self.declined.front().is_some_and(|&start| start < offset) {
            self.declined.pop_front();
        }
    }

    /// The length of the last token that has not declined, unless its action has failed.
    #[inline]
    pub fn length(&self) -> Option<usize> {
        Some(self.taken.as_ref()?.1.as_ref().ok()?.1)
    }

    /// Gives up what the action gives for the token at `start`, unless that declines.
    #[inline]
    pub fn take(
        &mut self,
        start: usize,
        action: impl FnOnce() -> Attempt<T, E>,
    ) -> Option<Taken<T, E>> {
        if self.declines(start, action) { None } else { self.taken.take().map(|taken| taken.1) }
    }
}
