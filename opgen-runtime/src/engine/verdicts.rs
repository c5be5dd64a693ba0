//! What the generated loop has found out about soft terminals and skips.

use super::skips::Skips;
use crate::parser::reductions::{Beneath, Column, Ends, settled};
use crate::parser::tables::{Place, Step};
use crate::rare::Rare;
use crate::token::Token;

#[derive(Debug, Default)]
struct Known {
    ends: Ends,
    measured: Measured,
    /// Only in a grammar whose skips have actions.
    skips: Option<Skips>,
}

/// The last soft `take` tokens whose actions the loop ran though they could not stand. Recovery
/// must not run these again.
#[derive(Debug, Default)]
pub(super) struct Measured {
    /// One that it passed over.
    pub passed: Option<Token>,
    /// One that it made another token, or an invalid one.
    pub softened: Option<Token>,
}

/// What is known of soft terminals. It is one empty word until something is to be kept.
#[derive(Debug, Default)]
pub struct Verdicts(Rare<Known>);

impl Verdicts {
    /// None yet.
    #[inline]
    pub const fn new() -> Self {
        Self(Rare(None))
    }

    /// Whether a sentence can go on with `terminal` from `at`.
    #[inline]
    pub fn stands(
        &mut self,
        stack: &mut (impl Beneath + ?Sized),
        at: Place,
        terminal: usize,
        column: impl Fn(usize, usize) -> Step,
    ) -> bool {
        self.settled(stack, at, terminal, column).1 != Step::Error
    }

    #[inline]
    pub(super) fn settled(
        &mut self,
        stack: &mut (impl Beneath + ?Sized),
        at: Place,
        terminal: usize,
        column: impl Column,
    ) -> (Place, Step) {
        settled(stack, at, terminal, column, || &mut self.0.get_or_insert_default().ends)
    }

    /// Tells recovery, if it listens, of a soft `take` token that was passed over.
    #[inline]
    pub fn note_passed(&mut self, token: Token) {
        if let Some(known) = self.0.as_mut() {
            known.measured.passed = Some(token);
        }
    }

    /// Tells recovery, if it listens, what a soft `take` token has become.
    #[inline]
    pub fn note_softened(&mut self, token: Token) {
        if let Some(known) = self.0.as_mut() {
            known.measured.softened = Some(token);
        }
    }

    /// Has the actions of skips run from `offset` on, unless the parse has begun before.
    #[inline]
    pub fn begin_skips(&mut self, offset: usize) {
        if !self.has_skips() {
            self.skips().go_to(offset);
        }
    }

    /// How far the actions of skips have run.
    #[inline]
    pub fn skips(&mut self) -> &mut Skips {
        self.0.get_or_insert_default().skips.get_or_insert_default()
    }

    /// Whether skips have actions. The loop must have run.
    #[inline]
    pub(super) fn has_skips(&self) -> bool {
        self.0.as_ref().is_some_and(|known| known.skips.is_some())
    }

    /// Notes that `token` is used up, though not by the loop.
    pub(super) fn cover(&mut self, token: Token) {
        if self.has_skips() {
            self.skips().cover(token);
        }
    }

    /// Keeps those notes from here on.
    pub(super) fn listen(&mut self) {
        self.0.get_or_insert_default();
    }

    /// The notes since the last call.
    pub(super) fn take_measured(&mut self) -> Measured {
        self.0.as_mut().map(|known| core::mem::take(&mut known.measured)).unwrap_or_default()
    }
}
