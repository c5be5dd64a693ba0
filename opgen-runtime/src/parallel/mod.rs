//! One input, parsed by several threads.
//!
//! The text is cut into pieces. The calling thread is the *leader*: it runs the ordinary parser
//! through them from the front. *Workers* take pieces from the back, and parse them without the
//! text to their left. A worker's result is a list of *segments*: "at this token boundary, in one
//! of these states, the parser gets to here with these frames and this operand". When the two
//! fronts meet, the leader goes on and [joins](join) the segments.

mod job;
mod join;
mod lists;
mod state_sets;
mod worker;

use crate::engine::drive::error;
use crate::engine::frames::Stack;
use crate::engine::input::Text;
use crate::engine::reader::Lexer;
use crate::engine::registers::{Options, Registers, Stop};
use crate::engine::values::{Empty, take};
use crate::error::ParseError;
use crate::parser::inquest::Origin;
use crate::parser::language::Language;
use alloc::{sync::Arc, vec::Vec};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use job::{Job, Progress, Schedule};
use join::{Harvest, Joined};
use std::sync::{Mutex, PoisonError};
use worker::Worker;

pub use lists::ListFrame;

/// A smaller piece does not repay waking a thread.
const SMALLEST_PIECE: usize = 64 * 1024;
/// The leader finishes the pieces that the workers are in, so pieces are many.
const PIECES_PER_THREAD: usize = 48;

/// Parses all of `text` with `run`, which pauses. `sequential` parses it on one thread.
pub fn parallel<V, F, E, R>(
    language: impl Into<Language>,
    options: Options,
    (text, lexer): (&str, Lexer),
    mut registers: Registers<V>,
    run: R,
    sequential: impl FnOnce() -> Result<V, ParseError<E>>,
) -> Result<V, ParseError<E>>
where
    V: Empty + Send,
    F: ListFrame<V> + Send,
    R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E> + Sync,
{
    let piece_size = piece_size(options, text);
    if text.len() <= piece_size {
        return sequential();
    }
    let language = language.into();
    let job = Job {
        tables: language.tables,
        lexer,
        text,
        run,
        max_depth: options.max_depth,
        piece_size,
        schedule: if options.piece_size == 0 { Schedule::Race } else { Schedule::WorkersFirst },
        progress: Progress::new(text.len().div_ceil(piece_size), piece_size),
    };
    let mut stack = Stack::new(options.max_depth);
    // The leader does not know how far the scans of the workers went.
    let origin = Origin { horizon: usize::MAX, ..registers.origin() };
    let harvests = Mutex::new(Vec::new());
    let work = || {
        let harvest = harvest(&job);
        harvests.lock().unwrap_or_else(PoisonError::into_inner).push(harvest);
    };
    let stop = share(&job, &mut registers, &mut stack, work);

    let harvests = harvests.into_inner().unwrap_or_else(PoisonError::into_inner);
    let Joined { stop, adopted_end } = match stop {
        Stop::Paused => join::join(&job, &mut registers, &mut stack, harvests),
        stop => Joined { stop, adopted_end: None },
    };
    match stop {
        Stop::Done => Ok(take(&mut registers.operand)),
        // The worker has made reductions for the token at fault, so the stack from which the
        // expected terminals follow is gone.
        Stop::Syntax if adopted_end == Some(registers.end) => {
            drop((registers, stack));
            sequential()
        }
        stop => Err(error(
            language,
            &mut Text::new(text),
            registers.standstill(origin),
            &mut stack,
            stop,
        )),
    }
}

fn piece_size(options: Options, text: &str) -> usize {
    match options.piece_size {
        0 if text.len() < 4 * SMALLEST_PIECE || rayon::current_num_threads() < 2 => text.len(),
        0 => SMALLEST_PIECE.max(text.len() / (PIECES_PER_THREAD * rayon::current_num_threads())),
        size => size,
    }
}

/// Parses pieces from the back for as long as there are any.
fn harvest<V: Empty, F: ListFrame<V>, E>(
    job: &Job<'_, impl Fn(&mut Registers<V>, &mut [F]) -> Stop<E>>,
) -> Harvest<V, F> {
    let mut worker = Worker::new(job);
    let indices = core::iter::from_fn(|| job.take_from_back());
    let pieces = indices.map(|index| worker.parse(index)).collect();
    Harvest { sets: worker.into_sets(), pieces }
}

/// Leads, while the pool's threads do the `work` of workers.
///
/// A scope waits for all its jobs, also for those that no thread is free to begin. The pool may be
/// busy with something that waits for this parse, so the leader goes on alone until it has answered.
fn share<V, F: ListFrame<V>, E>(
    job: &Job<'_, impl Fn(&mut Registers<V>, &mut [F]) -> Stop<E>>,
    registers: &mut Registers<V>,
    stack: &mut Stack<F>,
    work: impl Fn() + Sync,
) -> Stop<E> {
    let has_answered = call_pool();
    match job.schedule {
        Schedule::Race => match job.lead(registers, stack, &has_answered) {
            Stop::Paused => {}
            stop => return stop,
        },
        Schedule::WorkersFirst if !has_answered() => work(),
        Schedule::WorkersFirst => {}
    }
    if !has_answered() {
        return job.lead(registers, stack, || false);
    }
    rayon::in_place_scope(|scope| {
        for _ in 1..rayon::current_num_threads() {
            scope.spawn(|_| work());
        }
        if job.schedule == Schedule::WorkersFirst {
            work();
        }
        let stop = job.lead(registers, stack, || false);
        job.call_off();
        stop
    })
}

/// Tells whether the pool has had a free thread since this call. A thread of the pool needs none,
/// for it takes its own jobs back while it waits.
fn call_pool() -> impl Fn() -> bool {
    let in_pool = rayon::current_thread_index().is_some();
    let answered = Arc::new(AtomicBool::new(in_pool));
    if !in_pool {
        let answer = Arc::clone(&answered);
        rayon::spawn(move || answer.store(true, Relaxed));
    }
    move || answered.load(Relaxed)
}
