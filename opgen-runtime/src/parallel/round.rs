//! One window of the text, which the leader parses from the front and workers from the back.
//!
//! Workers have threads of their own, for waiting on a pool can last for ever: a job that no
//! thread is free to begin holds up its scope, and a pool's thread takes on other jobs while it
//! waits, which may in turn wait for this parse.

use super::job::Job;
use super::join::Harvest;
use super::leader::Leader;
use super::lists::ListFrame;
use super::pace::{Pace, Schedule};
use super::worker::{MOST_BARREN_TOKENS, Worker};
use crate::engine::registers::{Registers, Stop};
use crate::engine::values::Empty;
use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{panic::resume_unwind, thread};

/// Less text does not repay starting a thread.
pub(super) const SMALLEST_SHARE: usize = 128 * 1024;
/// A smaller piece loses too much at its two cuts.
const SMALLEST_PIECE: usize = 32 * 1024;
/// The leader finishes the pieces that the workers are in, so pieces are many.
const PIECES_PER_THREAD: usize = 48;

pub(super) struct Round {
    window: Range<usize>,
    piece_size: usize,
    pace: Pace,
    /// How many pieces no thread has taken yet. The leader has the first.
    untaken: AtomicUsize,
    /// The first of the pieces that workers have taken.
    back: AtomicUsize,
}

/// How many threads parse `window`, the leader among them.
fn threads(window: &Range<usize>) -> usize {
    window.len().div_ceil(SMALLEST_SHARE).min(rayon::current_num_threads())
}

/// An action may use rayon. On a plain thread it would then wait for the global pool.
fn in_own_pool<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    Some(rayon::ThreadPoolBuilder::new().num_threads(1).build().ok()?.install(work))
}

impl Round {
    pub fn race(window: Range<usize>) -> Self {
        let piece_size = SMALLEST_PIECE.max(window.len() / (PIECES_PER_THREAD * threads(&window)));
        Self::new(window, piece_size, Schedule::Race)
    }

    pub fn workers_first(window: Range<usize>, piece_size: usize) -> Self {
        Self::new(window, piece_size, Schedule::WorkersFirst)
    }

    fn new(window: Range<usize>, piece_size: usize, schedule: Schedule) -> Self {
        let pieces = window.len().div_ceil(piece_size);
        Self {
            window,
            piece_size,
            pace: Pace::new(schedule, piece_size),
            untaken: AtomicUsize::new(pieces - 1),
            back: AtomicUsize::new(pieces),
        }
    }

    fn piece(&self, index: usize) -> Range<usize> {
        let start = self.window.start + index * self.piece_size;
        start..self.window.end.min(start + self.piece_size)
    }

    fn take_piece(&self) -> bool {
        self.untaken.fetch_update(Relaxed, Relaxed, |count| count.checked_sub(1)).is_ok()
    }

    /// Parses until the two fronts meet. Gives the leader's stop, and what the workers have made.
    pub fn share<V, F, E, R>(
        &self,
        leader: &mut Leader<'_, V, F, R>,
    ) -> (Stop<E>, Vec<Harvest<V, F>>)
    where
        V: Empty + Send,
        F: ListFrame<V> + Send,
        R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E> + Sync,
    {
        let job = leader.job;
        let work = || self.harvest(job);
        thread::scope(|scope| {
            let call_off = CallOff(self);
            // The pieces of a thread that does not start fall to the others.
            let start =
                |_| thread::Builder::new().spawn_scoped(scope, move || in_own_pool(work)).ok();
            let workers: Vec<_> = (1..threads(&self.window)).map_while(start).collect();
            let own = (self.pace.schedule == Schedule::WorkersFirst).then(work);
            let stop = self.lead(leader);
            drop(call_off);
            let ended = workers.into_iter().map(|worker| worker.join());
            let harvests =
                ended.filter_map(|ended| ended.unwrap_or_else(|panic| resume_unwind(panic)));
            (stop, harvests.chain(own).collect())
        })
    }

    /// Parses pieces from the back for as long as there are any.
    fn harvest<V: Empty, F: ListFrame<V>, E>(
        &self,
        job: &Job<'_, impl Fn(&mut Registers<V>, &mut [F]) -> Stop<E>>,
    ) -> Harvest<V, F> {
        let mut worker = Worker::new(job, Some(&self.pace), MOST_BARREN_TOKENS);
        let mut pieces = Vec::new();
        while self.take_piece() {
            pieces.push(worker.parse(self.piece(self.back.fetch_sub(1, Relaxed) - 1)));
        }
        Harvest { sets: worker.into_sets(), pieces }
    }

    /// Parses from the front, and pauses when the pieces that are left are the workers'.
    fn lead<V: Empty, F: ListFrame<V>, E>(
        &self,
        leader: &mut Leader<'_, V, F, impl Fn(&mut Registers<V>, &mut [F]) -> Stop<E>>,
    ) -> Stop<E> {
        let mut index = 0;
        loop {
            let own_end = self.piece(index).end;
            if leader.registers.end < own_end {
                match leader.advance(own_end.min(leader.registers.end + self.pace.stride)) {
                    Stop::Paused => {}
                    stop => return stop,
                }
                self.pace.note_pause(&leader.registers);
            } else if self.take_piece() {
                index += 1;
            } else {
                return Stop::Paused;
            }
        }
    }
}

/// When dropped, also by a panic, it leaves the workers no more pieces, and has them end those in
/// hand soon.
struct CallOff<'a>(&'a Round);

impl Drop for CallOff<'_> {
    fn drop(&mut self) {
        let Self(round) = self;
        round.untaken.store(0, Relaxed);
        round.pace.note_end();
    }
}
