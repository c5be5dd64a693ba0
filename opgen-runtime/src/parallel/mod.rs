//! One input, parsed by several threads.
//!
//! The text is cut into pieces. The calling thread runs the ordinary parser through them from the
//! front, while workers take pieces from the back and parse them without their left context (see
//! [`worker`]). A worker's result is a list of *segments*: "at this token boundary, in one of these
//! states, the parser gets to here with these frames and this operand".
//!
//! When the two fronts meet, the ordinary parser goes on. It adopts a segment only if it arrives
//! exactly at its beginning, in one of its states, and parses all else itself. So a wrong guess
//! costs time, but never changes the result.

mod contexts;
mod lists;
mod worker;

use crate::ParseError;
use crate::engine::drive::error;
use crate::engine::input::{Lexer, Text};
use crate::engine::machine::{Empty, Frame, Options, Registers, Stack, Stop, take};
use crate::engine::tables::{Place, Tables};
use alloc::vec::Vec;
use contexts::Contexts;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use worker::{Piece, Segment, Worker};

pub use lists::ListFrame;

/// A smaller piece does not repay waking a thread.
const SMALLEST_PIECE: usize = 64 * 1024;
/// The calling thread finishes the pieces that the workers are in, so pieces are many.
const PIECES_PER_THREAD: usize = 48;

/// So many bytes are parsed between two looks at the other threads.
const STRIDE: usize = 8 * 1024;

/// What the threads share.
struct Job<'a, R> {
    tables: &'static Tables,
    lexer: Lexer,
    text: &'a str,
    run: R,
    max_depth: usize,
    piece_size: usize,
    /// How many pieces no thread has taken yet.
    untaken: AtomicUsize,
    /// How many strides the calling thread has made.
    strides: AtomicUsize,
    /// Set once the calling thread is waiting.
    hurry: AtomicBool,
}

impl<R> Job<'_, R> {
    fn stride(&self) -> usize {
        STRIDE.min(self.piece_size.div_ceil(4))
    }

    fn take_piece(&self) -> bool {
        self.untaken.fetch_update(Relaxed, Relaxed, |count| count.checked_sub(1)).is_ok()
    }
}

/// Parses all of `text` with `run`, which pauses. `sequential` parses it on one thread.
pub fn parallel<V, F, E, R>(
    tables: &'static Tables,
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
    let piece_size = match options.piece_size {
        0 if text.len() < 4 * SMALLEST_PIECE || rayon::current_num_threads() < 2 => text.len(),
        0 => SMALLEST_PIECE.max(text.len() / (PIECES_PER_THREAD * rayon::current_num_threads())),
        size => size,
    };
    if text.len() <= piece_size {
        return sequential();
    }
    let pieces = text.len().div_ceil(piece_size);
    let (untaken, hurry) = (AtomicUsize::new(pieces - 1), AtomicBool::new(false));
    // With a chosen size, all pieces but the first go through guesses, so that a test does not
    // depend on which thread is quicker.
    let (max_depth, all_guessed) = (options.max_depth, options.piece_size != 0);
    let strides = AtomicUsize::new(if all_guessed { usize::MAX / 2 } else { 0 });
    let job = Job { tables, lexer, text, run, max_depth, piece_size, untaken, strides, hurry };

    let mut stack = Stack::new(max_depth);
    let (from_back, results) = (AtomicUsize::new(pieces), Mutex::new(Vec::new()));
    let work = || {
        let (mut worker, mut done) = (Worker::new(&job), Vec::new());
        while job.take_piece() {
            done.push(worker.parse(from_back.fetch_sub(1, Relaxed) - 1));
        }
        let result = (worker.into_contexts(), done);
        results.lock().unwrap_or_else(PoisonError::into_inner).push(result);
    };
    let stop = rayon::in_place_scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(pieces) {
            scope.spawn(|_| work());
        }
        if all_guessed {
            work();
        }
        let stop = lead(&job, &mut registers, &mut stack);
        job.untaken.store(0, Relaxed);
        job.hurry.store(!all_guessed, Relaxed);
        stop
    });

    let results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    let (stop, adopted_end) = match stop {
        Stop::Paused => join(&job, &mut registers, &mut stack, results),
        stop => (stop, None),
    };
    match stop {
        Stop::Done => Ok(take(&mut registers.operand)),
        // The worker has made reductions for the token at fault, so the stack from which the
        // expected terminals follow is gone.
        Stop::Syntax if adopted_end == Some(registers.end) => {
            drop((registers, stack));
            sequential()
        }
        stop => Err(error(tables, &mut Text::new(text), &registers, &mut stack, stop)),
    }
}

fn advance<V, F: Frame, E>(
    job: &Job<'_, impl Fn(&mut Registers<V>, &mut [F]) -> Stop<E>>,
    registers: &mut Registers<V>,
    stack: &mut Stack<F>,
    pause_at: usize,
) -> Stop<E> {
    registers.pause_at = pause_at;
    stack.run(|frames| (job.run)(registers, frames))
}

/// How many strides a pause counts for: none if a huge token took the parse far beyond its mark.
fn strides_at<V>(registers: &Registers<V>) -> usize {
    usize::from(registers.end < registers.pause_at.saturating_add(STRIDE))
}

/// Parses from the front, until the pieces that are left are the workers'.
fn lead<V, F: Frame, E>(
    job: &Job<'_, impl Fn(&mut Registers<V>, &mut [F]) -> Stop<E>>,
    registers: &mut Registers<V>,
    stack: &mut Stack<F>,
) -> Stop<E> {
    let mut own_end = job.piece_size;
    loop {
        if registers.end < own_end {
            match advance(job, registers, stack, own_end.min(registers.end + job.stride())) {
                Stop::Paused => _ = job.strides.fetch_add(strides_at(registers), Relaxed),
                stop => return stop,
            }
        } else if job.take_piece() {
            own_end += job.piece_size;
        } else {
            return Stop::Paused;
        }
    }
}

/// Parses to the end with the workers' segments, and gives the end of the last one adopted.
fn join<V: Empty, F: ListFrame<V>, E>(
    job: &Job<'_, impl Fn(&mut Registers<V>, &mut [F]) -> Stop<E>>,
    registers: &mut Registers<V>,
    stack: &mut Stack<F>,
    results: Vec<(Contexts, Vec<Piece<V, F>>)>,
) -> (Stop<E>, Option<usize>) {
    let (contexts, pieces): (Vec<_>, Vec<_>) = results.into_iter().unzip();
    let mut pieces: Vec<_> = (pieces.into_iter().zip(&contexts))
        .flat_map(|(pieces, contexts)| pieces.into_iter().map(move |piece| (piece, contexts)))
        .collect();
    pieces.sort_by_key(|(piece, _)| piece.index);

    let mut adopted_end = None;
    for (piece, contexts) in pieces {
        // The text between the segments has left the cache. Loads in a row overlap their waits.
        let between =
            piece.segments.iter().filter_map(|segment| job.text.as_bytes().get(segment.end));
        core::hint::black_box(between.fold(0, |all, byte| all | byte));
        let mut frames = piece.frames.into_iter();
        for segment in piece.segments {
            let frames = frames.by_ref().take(segment.place.depth);
            match advance(job, registers, stack, segment.begin) {
                Stop::Paused => {}
                stop => return (stop, adopted_end),
            }
            let Place { depth, state, kind } = registers.place;
            if registers.end == segment.begin
                && kind == 0
                && contexts.contains(segment.context, state)
                && depth + segment.reach <= job.max_depth
                && segment.list.is_none_or(|list| {
                    list.goes_on_over(job.tables, stack.frames()[depth - 1].state())
                })
            {
                adopted_end = Some(segment.end);
                adopt(registers, stack, segment, frames);
            } else {
                frames.for_each(drop);
            }
        }
    }
    (advance(job, registers, stack, usize::MAX), adopted_end)
}

fn adopt<V: Empty, F: ListFrame<V>>(
    registers: &mut Registers<V>,
    stack: &mut Stack<F>,
    mut segment: Segment<V>,
    mut frames: impl Iterator<Item = F>,
) {
    let place = &mut registers.place;
    if segment.list.is_some() {
        let own = &mut stack.frames()[place.depth - 1];
        if let Some(mut stand_in) = frames.next() {
            F::append(own.operand(), take(stand_in.operand()));
            segment.place.depth -= 1;
        } else {
            F::append(own.operand(), segment.operand);
            (segment.operand, segment.start) = (take(own.operand()), own.start());
            (place.depth, place.state) = (place.depth - 1, own.state());
        }
    }
    if segment.place.depth > 0 {
        while stack.frames().len() < place.depth + segment.place.depth && stack.grow() {}
        let slots = &mut stack.frames()[place.depth..];
        frames.zip(slots.iter_mut()).for_each(|(frame, slot)| *slot = frame);
        slots[0].set_state(place.state);
        place.depth += segment.place.depth;
        place.state = segment.place.state;
    }
    place.kind = segment.place.kind;
    (registers.operand, registers.start) = (segment.operand, segment.start);
    registers.end = segment.end;
}
