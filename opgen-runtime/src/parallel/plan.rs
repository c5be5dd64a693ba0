//! Where guessing pays, and so when workers begin and end.
//!
//! It can cost time in two ways. The loop that can pause is slower than that of `parse`, so a text
//! whose *samples* yield little is left to `parse`. And a guess inside a string looks right until
//! the leader gets there, who must then drop its values. So workers begin only after a *trial*, a
//! sample just ahead of the leader, has been adopted. Their windows grow while their guesses hold,
//! which keeps a loss in proportion to the gain before it.

use super::job::Job;
use super::join::{join, join_piece};
use super::leader::{Leader, paused};
use super::lists::ListFrame;
use super::round::{Round, SMALLEST_SHARE};
use super::worker::{MOST_BARREN_TOKENS, Piece, Worker};
use crate::engine::registers::{Registers, Stop};
use crate::engine::values::Empty;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Less text is not shared.
pub(super) const SMALLEST_WINDOW: usize = 2 * SMALLEST_SHARE;
const FIRST_WINDOW: usize = 2 * SMALLEST_WINDOW;
const WINDOW_GROWTH: usize = 4;
/// The leader goes so far alone after a failure, and farther after each one in a row.
const FIRST_GAP: usize = 16 * 1024;
const GAP_GROWTH: usize = 8;
/// A sample is taken again in the next size if long tokens leave too little in it.
const SAMPLE_SIZES: [usize; 3] = [512, 2 * 1024, 16 * 1024];
/// A trial begins so far ahead of the leader, for its cut is to be as blind as a worker's.
const TRIAL_DISTANCE: usize = 256;
/// Workers make up for the slower loop if they save the leader one part in so many.
const BREAK_EVEN: usize = 3;

/// Leads through the whole text. `None` means that `parse` had better begin anew.
pub(super) fn lead<V, F, E, R>(leader: &mut Leader<'_, V, F, R>) -> Option<Stop<E>>
where
    V: Empty + Send,
    F: ListFrame<V> + Send,
    R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E> + Sync,
{
    let pool_has_answered = call_pool();
    let mut sampler = Sampler::new(leader.job);
    if !sampler.finds_text_fertile() {
        return None;
    }
    let length = leader.job.text.len();
    let patience = SMALLEST_SHARE.max(length / 32);
    while !pool_has_answered() {
        let at = leader.registers.end;
        if (patience..length / 16).contains(&at) {
            return None;
        }
        match leader.advance(at + FIRST_GAP) {
            Stop::Paused => {}
            stop => return Some(stop),
        }
    }
    Some(match share_where_it_pays(leader, &mut sampler) {
        Ok(()) => leader.advance(usize::MAX),
        Err(stop) => stop,
    })
}

/// Tells whether rayon's current pool has had a free thread since this call. A busy pool has no
/// core to spare for workers.
fn call_pool() -> impl Fn() -> bool {
    let answered = Arc::new(AtomicBool::new(false));
    let answer = Arc::clone(&answered);
    rayon::spawn(move || answer.store(true, Relaxed));
    move || answered.load(Relaxed)
}

/// Parses on until too little is left to share. `Err` is the end of the parse, good or bad.
fn share_where_it_pays<V, F, E, R>(
    leader: &mut Leader<'_, V, F, R>,
    sampler: &mut Sampler<'_, V, F, R>,
) -> Result<(), Stop<E>>
where
    V: Empty + Send,
    F: ListFrame<V> + Send,
    R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E> + Sync,
{
    let length = leader.job.text.len();
    let is_worth_sharing = |from: usize| from + SMALLEST_SHARE < length;
    let mut gap = FIRST_GAP;
    while is_worth_sharing(leader.registers.end) {
        let mut guesses_hold = sampler.passes_trial(leader)?;
        let mut size = FIRST_WINDOW;
        while guesses_hold && is_worth_sharing(leader.registers.end) {
            let from = leader.registers.end;
            let to = if (length - from) / 2 < size { length } else { from + size };
            guesses_hold = play(&Round::race(from..to), leader)?;
            size = size.saturating_mul(WINDOW_GROWTH);
            gap = if guesses_hold { FIRST_GAP } else { gap };
        }
        paused(leader.advance(leader.registers.end + gap))?;
        gap = gap.saturating_mul(GAP_GROWTH).min(length / 4);
    }
    Ok(())
}

/// Parses the window of `round`, and tells whether the workers' guesses held.
pub(super) fn play<V, F, E, R>(
    round: &Round,
    leader: &mut Leader<'_, V, F, R>,
) -> Result<bool, Stop<E>>
where
    V: Empty + Send,
    F: ListFrame<V> + Send,
    R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E> + Sync,
{
    let (stop, harvests) = round.share(leader);
    paused(stop)?;
    let offered = harvests.iter().flat_map(|harvest| &harvest.pieces).map(Piece::gain).sum();
    Ok(holds(join(leader, harvests)?, offered))
}

/// Whether enough of what was `offered` has been `adopted`.
fn holds(adopted: usize, offered: usize) -> bool {
    adopted >= offered / 2
}

/// A worker on the leader's thread, for small pieces.
struct Sampler<'a, V, F, R> {
    worker: Worker<'a, V, F, R>,
    length: usize,
}

impl<'a, V, F, E, R> Sampler<'a, V, F, R>
where
    V: Empty,
    F: ListFrame<V>,
    R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E>,
{
    /// The longer the text, the more its samples may cost.
    fn new(job: &'a Job<'a, R>) -> Self {
        let length = job.text.len();
        let most_barren_tokens = (length / 8192).clamp(128, MOST_BARREN_TOKENS);
        Self { worker: Worker::new(job, None, most_barren_tokens), length }
    }

    /// A piece from `at` on, if that would save the leader enough.
    fn sample(&mut self, at: usize) -> Option<Piece<V, F>> {
        // Each further one might read all the rest of the text again.
        if self.worker.has_run_away {
            return None;
        }
        for size in SAMPLE_SIZES {
            let size = size.min(self.length / 64);
            let piece = self.worker.parse(at..at + size);
            if piece.gain() >= size / BREAK_EVEN {
                return Some(piece);
            }
            if piece.is_abandoned {
                break;
            }
        }
        None
    }

    /// Whether enough samples from all over the text are of use.
    fn finds_text_fertile(&mut self) -> bool {
        let wanted = (self.length / (2 * FIRST_WINDOW)).clamp(1, 5);
        // Steps of the golden ratio spread well, and do not keep time with a text that repeats.
        let length = self.length;
        let places = (1..=wanted * BREAK_EVEN).map(|index| length / 1597 * (index * 987 % 1597));
        places.filter_map(|at| self.sample(at)).take(wanted).count() == wanted
    }

    /// Whether a sample just ahead of the leader is of use, and right.
    fn passes_trial(&mut self, leader: &mut Leader<'_, V, F, R>) -> Result<bool, Stop<E>> {
        let Some(piece) = self.sample(leader.registers.end + TRIAL_DISTANCE) else {
            return Ok(false);
        };
        let offered = piece.gain();
        Ok(holds(join_piece(leader, piece, self.worker.sets())?, offered))
    }
}
