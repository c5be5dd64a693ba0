//! Parsing one piece without the text to its left.
//!
//! The worker lexes from the cut as if a token began there. It runs the generated loop, actions
//! and all, wherever its [set of states](super::state_sets) leaves one choice, until a reduction needs a
//! frame from further left. That token is left to the leader, and a new segment begins.

use super::job::Job;
use super::lists::{ListFrame, OpenList};
use super::pace::{Pace, strides_at};
use super::state_sets::{ANYWHERE, Decision, StateSet, StateSets};
use crate::engine::frames::Stack;
use crate::engine::registers::{Registers, Stop};
use crate::engine::values::{Empty, take};
use crate::parser::tables::{Place, Role};
use crate::token::Token;
use alloc::vec::Vec;
use core::{ops::Range, time::Duration};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// After so many wrong guesses a piece is left to the leader.
const MOST_GUESSES: usize = 64;
/// The same after so many tokens in a row with no segment worth keeping, as in a flat sum.
pub(super) const MOST_BARREN_TOKENS: usize = 1024;
/// The same if a wrong guess has scanned so far beyond its end, as for a comment that never closes.
const RUNAWAY: usize = 64 * 1024;

/// A worker that makes so many strides for each of the leader's rests between them. The
/// leader is then in a huge token, and guesses inside one only make values to drop.
const LEAD: usize = 4;
const REST: Duration = Duration::from_micros(500);

/// A stretch of text that the worker has parsed.
pub(super) struct Segment<V> {
    /// The end of the token before it.
    pub begin: usize,
    /// The states for which it holds.
    pub set: StateSet,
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

impl<V> Segment<V> {
    /// How many bytes it saves the leader.
    pub(super) fn gain(&self) -> usize {
        self.end - self.begin
    }
}

pub(super) struct Piece<V, F> {
    /// Where it was cut.
    pub start: usize,
    pub segments: Vec<Segment<V>>,
    /// The frames that the segments left, in order.
    pub frames: Vec<F>,
    /// Whether the worker gave up before the end, as it got nowhere.
    pub is_abandoned: bool,
}

impl<V, F> Piece<V, F> {
    /// The gain if all its segments are adopted.
    pub(super) fn gain(&self) -> usize {
        self.segments.iter().map(Segment::gain).sum()
    }
}

/// Where to go on from.
enum Next {
    After(Token, StateSet),
    /// The guess was wrong, as shown by the token here.
    Again(usize),
    Finished,
}

pub(super) struct Worker<'a, V, F, R> {
    job: &'a Job<'a, R>,
    /// `None` on the leader's own thread, where there is nobody to keep pace with.
    pace: Option<&'a Pace>,
    most_barren_tokens: usize,
    sets: StateSets,
    registers: Registers<V>,
    stack: Stack<F>,
    /// The end of the piece in hand.
    end: usize,
    strides: usize,
    /// Whether any guess has been a [`RUNAWAY`].
    pub has_run_away: bool,
}

impl<'a, V, F, E, R> Worker<'a, V, F, R>
where
    V: Empty,
    F: ListFrame<V>,
    R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E>,
{
    pub(super) fn new(
        job: &'a Job<'a, R>,
        pace: Option<&'a Pace>,
        most_barren_tokens: usize,
    ) -> Self {
        Self {
            job,
            pace,
            most_barren_tokens,
            sets: StateSets::new(job.tables),
            registers: Registers::new(0, 0),
            stack: Stack::new(job.max_depth),
            end: 0,
            strides: 0,
            has_run_away: false,
        }
    }

    pub(super) fn sets(&self) -> &StateSets {
        &self.sets
    }

    pub(super) fn into_sets(self) -> StateSets {
        self.sets
    }

    pub(super) fn parse(&mut self, Range { start, end }: Range<usize>) -> Piece<V, F> {
        let mut piece =
            Piece { start, segments: Vec::new(), frames: Vec::new(), is_abandoned: false };
        self.end = end;
        // An action may panic on text that it would never be given in truth. If it would, it
        // panics again when the leader gets there.
        if catch_unwind(AssertUnwindSafe(|| self.guess(&mut piece))).is_err() {
            self.stack = Stack::new(self.job.max_depth);
        }
        piece
    }

    fn guess(&mut self, piece: &mut Piece<V, F>) {
        let Job { text, tables, .. } = *self.job;
        let boundary = |from: usize| (from..text.len()).find(|&at| text.is_char_boundary(at));
        let Some(mut at) = boundary(piece.start) else { return };
        self.registers = Registers::new(0, at);
        self.registers.guessing = true;
        self.registers.pause_at = at;

        let mut set = ANYWHERE;
        let mut previous = None;
        let mut guesses = 0;
        let mut barren_tokens = 0;
        while self.goes_on(at) {
            if guesses == MOST_GUESSES || barren_tokens == self.most_barren_tokens {
                piece.is_abandoned = true;
                return;
            }
            let kept = piece.segments.len();
            let token = self.lex(at);
            let next = match self.sets.decide(set, 0, token.terminal) {
                _ if token.terminal == tables.end() => Next::Finished,
                Decision::Impossible => Next::Again(token.start),
                Decision::Deferred(set) => Next::After(token, set),
                Decision::Certain(set) => {
                    previous = Some(token.start);
                    self.segment(piece, at, token, set)
                }
            };
            barren_tokens = if piece.segments.len() == kept { barren_tokens + 1 } else { 0 };
            match next {
                Next::After(token, after) => {
                    at = token.end;
                    set = after;
                    previous = Some(token.start);
                }
                Next::Again(_) if self.reach(token) > self.end + RUNAWAY => {
                    (piece.is_abandoned, self.has_run_away) = (true, true);
                    return;
                }
                Next::Again(fault) => {
                    // The cut may have fallen in a string, so that the last "string" was the text
                    // between two of them. Starting inside it gets back in step.
                    let stray = previous.is_none() && tables.role(token.terminal) == Role::Invalid;
                    guesses += usize::from(!stray);
                    let Some(from) = boundary(previous.take().unwrap_or(fault) + 1) else { return };
                    at = from;
                    set = ANYWHERE;
                }
                Next::Finished => return,
            }
        }
    }

    /// Whether to parse on from `at`. Once the leader waits, it may as well do that itself.
    fn goes_on(&mut self, at: usize) -> bool {
        let Some(pace) = self.pace else {
            self.registers.pause_at = self.end;
            return at < self.end;
        };
        if at >= self.registers.pause_at {
            self.strides += strides_at(&self.registers);
            self.registers.pause_at = self.end.min(at + pace.stride);
            if pace.leader_is_behind(self.strides / LEAD) {
                std::thread::sleep(REST);
            }
        }
        at < self.end && !pace.leader_waits()
    }

    /// How far the lexer has read in the piece, whose last guess began with `first`.
    fn reach(&self, first: Token) -> usize {
        self.registers.overruns.reach().max(self.registers.ahead.end).max(first.end)
    }

    fn lex(&mut self, at: usize) -> Token {
        (self.job.lexer)(self.job.text, at, &mut self.registers.overruns)
    }

    /// Readies the stack, if `set` is the middle of a list.
    fn enter_list(&mut self, set: StateSet) -> Option<OpenList> {
        if self.sets.has_several(set) {
            return None;
        }
        let state = self.sets.representative(set);
        let (list, frame) = OpenList::enter(self.job.tables, state)?;
        *self.stack.frames().first_mut()? = frame;
        self.registers.place = Place { depth: 1, state, kind: 0 };
        self.registers.guarded = true;
        Some(list)
    }

    /// Runs the generated loop from `token` on, for as long as it is certain.
    fn segment(
        &mut self,
        piece: &mut Piece<V, F>,
        begin: usize,
        token: Token,
        mut set: StateSet,
    ) -> Next {
        self.registers.place = Place::default();
        self.registers.end = begin;
        self.registers.hold(token);
        let list = self.enter_list(set);
        let next = loop {
            let registers = &mut self.registers;
            if registers.place.depth == 0 && list.is_none() {
                registers.place.state = self.sets.representative(set);
                registers.guarded = self.sets.has_several(set);
            }
            let stop = self.stack.run(|frames| (self.job.run)(registers, frames));
            let Registers { place, ahead, held, end, .. } = self.registers;
            let (token, known) = match stop {
                Stop::Paused if self.goes_on(end) => continue,
                Stop::Paused => break Next::Finished,
                Stop::Bottom => (if held { ahead } else { self.lex(end) }, set),
                Stop::Blocked => (ahead, self.sets.single(place.state)),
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
            match self.sets.decide(known, place.kind, token.terminal) {
                Decision::Certain(narrowed) if matches!(stop, Stop::Bottom) => {
                    set = narrowed;
                    self.registers.hold(token);
                }
                Decision::Deferred(after) => break Next::After(token, after),
                _ => break Next::Again(token.start),
            }
        };
        self.keep(piece, begin, set, list, !matches!(next, Next::Again(_)));
        next
    }

    /// Moves what the segment has made into `piece`, if it is `sound` and long enough to be of use.
    fn keep(
        &mut self,
        piece: &mut Piece<V, F>,
        begin: usize,
        set: StateSet,
        list: Option<OpenList>,
        sound: bool,
    ) {
        let Registers { place, start, end, .. } = self.registers;
        let operand = take(&mut self.registers.operand);
        let frames = self.stack.frames();
        let reach = frames.len();
        let frames = frames[..place.depth].iter_mut().map(take);
        let worthwhile = end - begin > self.job.shortest_segment;
        if worthwhile && sound {
            piece.frames.extend(frames);
            piece.segments.push(Segment { begin, set, list, reach, place, operand, start, end });
        } else {
            frames.for_each(drop);
        }
    }
}
