//! What the workers of a round can see of the leader's progress.

use crate::engine::registers::Registers;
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

pub(super) struct Pace {
    pub schedule: Schedule,
    /// In bytes.
    pub stride: usize,
    leader_strides: AtomicUsize,
    leader_waits: AtomicBool,
}

/// How many strides a pause counts for: none if a huge token took the parse far beyond its mark.
pub(super) fn strides_at<V>(registers: &Registers<V>) -> usize {
    usize::from(registers.end < registers.pause_at.saturating_add(STRIDE))
}

impl Pace {
    pub fn new(schedule: Schedule, piece_size: usize) -> Self {
        let (leader_strides, leader_waits) = Default::default();
        Self { schedule, stride: STRIDE.min(piece_size.div_ceil(4)), leader_strides, leader_waits }
    }

    /// Notes a pause of the leader, which has these `registers`.
    pub fn note_pause<V>(&self, registers: &Registers<V>) {
        self.leader_strides.fetch_add(strides_at(registers), Relaxed);
    }

    /// Notes that the leader has done its part.
    pub fn note_end(&self) {
        self.leader_waits.store(self.schedule == Schedule::Race, Relaxed);
    }

    /// Whether the leader has made fewer than so many strides.
    pub fn leader_is_behind(&self, strides: usize) -> bool {
        self.schedule == Schedule::Race && self.leader_strides.load(Relaxed) < strides
    }

    pub fn leader_waits(&self) -> bool {
        self.leader_waits.load(Relaxed)
    }
}
