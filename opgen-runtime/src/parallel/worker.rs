//! Parsing one piece without its left context.
//!
//! The worker lexes from the cut as if a token began there. It runs the generated loop, actions
//! and all, wherever its [context](super::contexts) leaves one choice, until a reduction needs a
//! frame from further left. That token is left to the ordinary parser, and a new segment begins.

use super::contexts::{ANYWHERE, Context, Contexts, Decision};
use super::lists::{ListFrame, OpenList};
use super::{Job, strides_at};
use crate::engine::machine::{Empty, Registers, Stack, Stop, Token, take};
use crate::engine::tables::{Place, Role};
use alloc::vec::Vec;
use core::sync::atomic::Ordering::Relaxed;
use core::time::Duration;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A shorter segment is quicker to parse again than to adopt.
const SHORTEST_SEGMENT: usize = 12;
/// After so many wrong guesses a piece is left to the ordinary parser.
const MOST_GUESSES: usize = 64;

/// A worker that makes so many strides for each of the calling thread's rests between them. The
/// calling thread is then in a huge token, and guesses inside one only make values to drop.
const LEAD: usize = 4;
const REST: Duration = Duration::from_micros(500);

/// A stretch of text that the worker has parsed.
pub(super) struct Segment<V> {
    /// The end of the token before it.
    pub begin: usize,
    /// The states for which it holds.
    pub context: Context,
    /// The list that it continues. Its first frame, or else its operand, holds its own items.
    pub list: Option<OpenList>,
    /// It needed no more frames than this at any time.
    pub reach: usize,
    /// Where it ends, counted from depth 0.
    pub place: Place,
    pub operand: V,
    pub start: usize,
    pub end: usize,
}

pub(super) struct Piece<V, F> {
    pub index: usize,
    pub segments: Vec<Segment<V>>,
    /// The frames that the segments left, in order.
    pub frames: Vec<F>,
}

/// Where to go on from.
enum Next {
    After(Token, Context),
    /// The guess was wrong, as shown by the token here.
    Again(usize),
    Finished,
}

pub(super) struct Worker<'a, V, F, R> {
    job: &'a Job<'a, R>,
    contexts: Contexts,
    registers: Registers<V>,
    stack: Stack<F>,
    /// The end of the piece in hand.
    end: usize,
    strides: usize,
}

impl<'a, V, F, E, R> Worker<'a, V, F, R>
where
    V: Empty,
    F: ListFrame<V>,
    R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E>,
{
    pub(super) fn new(job: &'a Job<'a, R>) -> Self {
        let (contexts, stack) = (Contexts::new(job.tables), Stack::new(job.max_depth));
        Self { job, contexts, registers: Registers::new(0, 0), stack, end: 0, strides: 0 }
    }

    pub(super) fn into_contexts(self) -> Contexts {
        self.contexts
    }

    pub(super) fn parse(&mut self, index: usize) -> Piece<V, F> {
        let mut piece = Piece { index, segments: Vec::new(), frames: Vec::new() };
        // An action may panic on text that it would never be given in truth. If it would, it
        // panics again when the ordinary parser gets there.
        if catch_unwind(AssertUnwindSafe(|| self.guess(&mut piece))).is_err() {
            self.stack = Stack::new(self.job.max_depth);
        }
        piece
    }

    fn guess(&mut self, piece: &mut Piece<V, F>) {
        let Job { text, piece_size, tables, .. } = *self.job;
        let boundary = |from: usize| (from..text.len()).find(|&at| text.is_char_boundary(at));
        let Some(mut at) = boundary(piece.index * piece_size) else { return };
        self.registers = Registers::new(0, at);
        self.registers.guessing = true;
        (self.registers.pause_at, self.end) = (at, (piece.index + 1) * piece_size);

        let (mut context, mut previous, mut guesses) = (ANYWHERE, None, 0);
        while self.goes_on(at) && guesses < MOST_GUESSES {
            let token = self.lex(at);
            let next = match self.contexts.decide(context, 0, token.terminal) {
                _ if token.terminal == tables.end() => Next::Finished,
                Decision::Impossible => Next::Again(token.start),
                Decision::Deferred(context) => Next::After(token, context),
                Decision::Certain(context) => {
                    previous = Some(token.start);
                    self.segment(piece, at, token, context)
                }
            };
            match next {
                Next::After(token, after) => {
                    (at, context, previous) = (token.end, after, Some(token.start));
                }
                Next::Again(fault) => {
                    // The cut may have fallen in a string, so that the last "string" was the text
                    // between two of them. Starting inside it gets back in step.
                    let stray = previous.is_none() && tables.role(token.terminal) == Role::Invalid;
                    guesses += usize::from(!stray);
                    let Some(from) = boundary(previous.take().unwrap_or(fault) + 1) else { return };
                    (at, context) = (from, ANYWHERE);
                }
                Next::Finished => return,
            }
        }
    }

    /// Whether to parse on from `at`. Once the calling thread waits, it may as well do that itself.
    fn goes_on(&mut self, at: usize) -> bool {
        if at >= self.registers.pause_at {
            self.strides += strides_at(&self.registers);
            self.registers.pause_at = self.end.min(at + self.job.stride());

            if self.strides / LEAD > self.job.strides.load(Relaxed) {
                std::thread::sleep(REST);
            }
        }
        at < self.end && !self.job.hurry.load(Relaxed)
    }

    fn lex(&mut self, at: usize) -> Token {
        (self.job.lexer)(self.job.text, at, &mut self.registers.overruns)
    }

    /// Readies the stack, if `context` is the middle of a list.
    fn enter_list(&mut self, context: Context) -> Option<OpenList> {
        let (state, false) = self.contexts.representative(context) else { return None };
        let (list, frame) = OpenList::enter(self.job.tables, state)?;
        *self.stack.frames().first_mut()? = frame;
        (self.registers.place, self.registers.guarded) = (Place { depth: 1, state, kind: 0 }, true);
        Some(list)
    }

    /// Runs the generated loop from `token` on, for as long as it is certain.
    fn segment(
        &mut self,
        piece: &mut Piece<V, F>,
        begin: usize,
        token: Token,
        mut context: Context,
    ) -> Next {
        (self.registers.place, self.registers.end) = (Place::default(), begin);
        self.registers.hold(token);
        let list = self.enter_list(context);
        let next = loop {
            let registers = &mut self.registers;
            if registers.place.depth == 0 && list.is_none() {
                (registers.place.state, registers.guarded) = self.contexts.representative(context);
            }
            let stop = self.stack.run(|frames| (self.job.run)(registers, frames));
            let Registers { place, ahead, held, end, .. } = self.registers;
            let (token, known) = match stop {
                Stop::Paused if self.goes_on(end) => continue,
                Stop::Paused => break Next::Finished,
                Stop::Bottom => (if held { ahead } else { self.lex(end) }, context),
                Stop::Blocked => (ahead, self.contexts.single(place.state)),
                _ => break Next::Again(ahead.start),
            };
            if token.terminal == self.job.tables.end() {
                break Next::Finished;
            }
            if let (Stop::Bottom, Some(list)) = (&stop, list) {
                if token.terminal != list.separator {
                    break Next::After(token, ANYWHERE);
                }
                self.registers.hold(token);
                continue;
            }
            match self.contexts.decide(known, place.kind, token.terminal) {
                Decision::Certain(narrowed) if matches!(stop, Stop::Bottom) => {
                    context = narrowed;
                    self.registers.hold(token);
                }
                Decision::Deferred(after) => break Next::After(token, after),
                _ => break Next::Again(token.start),
            }
        };

        let Registers { place, start, end, .. } = self.registers;
        let operand = take(&mut self.registers.operand);
        let frames = self.stack.frames();
        let reach = frames.len();
        let frames = frames[..place.depth].iter_mut().map(take);
        let worthwhile = end - begin > SHORTEST_SEGMENT.min(self.job.piece_size / 64);
        if worthwhile && !matches!(next, Next::Again(_)) {
            piece.frames.extend(frames);
            piece.segments.push(Segment {
                begin,
                context,
                list,
                reach,
                place,
                operand,
                start,
                end,
            });
        } else {
            frames.for_each(drop);
        }
        next
    }
}
