//! What the threads of one parse share, and the leader's way through the front of the text.

use crate::engine::frames::{Frame, Stack};
use crate::engine::reader::Lexer;
use crate::engine::registers::{Registers, Stop};
use crate::parser::tables::Tables;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// So many bytes are parsed between two looks at the other threads.
const STRIDE: usize = 8 * 1024;

/// Who parses which piece.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Schedule {
    /// Whoever gets to it first.
    Race,
    /// Workers parse all but the first, so that a test does not depend on which thread is quicker.
    WorkersFirst,
}

pub(super) struct Job<'a, R> {
    pub tables: &'static Tables,
    pub lexer: Lexer,
    pub text: &'a str,
    pub run: R,
    pub max_depth: usize,
    pub piece_size: usize,
    pub schedule: Schedule,
    pub progress: Progress,
}

/// How far the threads have come.
pub(super) struct Progress {
    /// How many pieces no thread has taken yet.
    untaken: AtomicUsize,
    /// The first of the pieces that workers have taken.
    back: AtomicUsize,
    /// The end of the pieces that the leader has taken.
    front_end: AtomicUsize,
    leader_strides: AtomicUsize,
    leader_waits: AtomicBool,
}

impl Progress {
    /// The leader has the first piece.
    pub fn new(pieces: usize, piece_size: usize) -> Self {
        Self {
            untaken: AtomicUsize::new(pieces - 1),
            back: AtomicUsize::new(pieces),
            front_end: AtomicUsize::new(piece_size),
            leader_strides: AtomicUsize::new(0),
            leader_waits: AtomicBool::new(false),
        }
    }

    fn take_piece(&self) -> bool {
        self.untaken.fetch_update(Relaxed, Relaxed, |count| count.checked_sub(1)).is_ok()
    }
}

/// How many strides a pause counts for: none if a huge token took the parse far beyond its mark.
pub(super) fn strides_at<V>(registers: &Registers<V>) -> usize {
    usize::from(registers.end < registers.pause_at.saturating_add(STRIDE))
}

impl<R> Job<'_, R> {
    pub fn stride(&self) -> usize {
        STRIDE.min(self.piece_size.div_ceil(4))
    }

    /// The index of a piece for a worker.
    pub fn take_from_back(&self) -> Option<usize> {
        self.progress.take_piece().then(|| self.progress.back.fetch_sub(1, Relaxed) - 1)
    }

    /// Whether the leader has made fewer than so many strides.
    pub fn leader_is_behind(&self, strides: usize) -> bool {
        self.schedule == Schedule::Race && self.progress.leader_strides.load(Relaxed) < strides
    }

    pub fn leader_waits(&self) -> bool {
        self.progress.leader_waits.load(Relaxed)
    }

    /// Leaves the workers no more pieces, and has them end those in hand soon.
    pub fn call_off(&self) {
        self.progress.untaken.store(0, Relaxed);
        self.progress.leader_waits.store(self.schedule == Schedule::Race, Relaxed);
    }

    /// Parses on until the text before `pause_at` is consumed.
    pub fn advance<V, F: Frame, E>(
        &self,
        registers: &mut Registers<V>,
        stack: &mut Stack<F>,
        pause_at: usize,
    ) -> Stop<E>
    where
        R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E>,
    {
        registers.pause_at = pause_at;
        stack.run(|frames| (self.run)(registers, frames))
    }

    /// Parses from the front. It pauses when the pieces that are left are the workers', or when
    /// `enough` says so between two strides.
    pub fn lead<V, F: Frame, E>(
        &self,
        registers: &mut Registers<V>,
        stack: &mut Stack<F>,
        enough: impl Fn() -> bool,
    ) -> Stop<E>
    where
        R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E>,
    {
        let Progress { front_end, leader_strides, .. } = &self.progress;
        while !enough() {
            let own_end = front_end.load(Relaxed);
            if registers.end < own_end {
                match self.advance(registers, stack, own_end.min(registers.end + self.stride())) {
                    Stop::Paused => _ = leader_strides.fetch_add(strides_at(registers), Relaxed),
                    stop => return stop,
                }
            } else if self.progress.take_piece() {
                front_end.fetch_add(self.piece_size, Relaxed);
            } else {
                break;
            }
        }
        Stop::Paused
    }
}
