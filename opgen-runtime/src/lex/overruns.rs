//! What a lexer remembers, so that it scans no text again and again.
//!
//! In `/* /* /* …`, with `/` a token, every `/*` would scan to the end of the input. So a scan that
//! ran on in vain is remembered, and a later scan stops once it is in the same state at the same
//! offset (T. Reps, "Maximal-munch" tokenization in linear time, 1998).
//!
//! Beyond the paper, a match can be in vain too: `scan` or `take` cuts it short, or recovery looks
//! ahead at a soft token that the parser then does not read. That shows when a scan begins inside an
//! earlier match, and such a scan is remembered with the match that it came to.
//!
//! Only a scan that has gone round a loop of the automaton is remembered, and only at checkpoints.
//! A shorter one costs a constant, and so is simply made again.

use super::notes::Notes;
use crate::rare::Rare;
use crate::token::Token;
use alloc::vec::Vec;

/// Backing up by fewer bytes than this is not worth remembering.
pub(crate) const SHORT_OVERRUN: usize = 32;
/// A scan has a checkpoint in each stretch of so many bytes.
pub(super) const CHECKPOINT: usize = 32;

/// An offset, and the state of a scan there.
type Path = (usize, usize);
/// 1 + a pattern, or 0, and the end of its match.
pub(super) type Match = (usize, usize);
/// By the offset of an opener and its pattern: the end of its closer, if it has one.
pub(super) type Closings = Notes<Option<usize>>;

/// The scans that ran on in vain.
#[derive(Debug, Default)]
pub struct Overruns {
    /// No such scan went beyond this offset.
    horizon: usize,
    /// The furthest end of a long match.
    matched: usize,
    memory: Rare<Memory>,
}

#[derive(Debug, Default)]
struct Memory {
    /// The last match that ends at or after each checkpoint, if any does.
    outcomes: Notes<Option<Match>>,
    /// The checkpoints of the present scan.
    trail: Vec<Path>,
    /// Where the last scan began.
    last_start: usize,
    /// Whether a scan has begun before an earlier one, as after a look ahead in recovery. The lexer
    /// may then need what lies behind it.
    goes_back: bool,
    closings: Closings,
    declined: Declined,
}

impl Overruns {
    /// None yet.
    #[inline]
    pub const fn new() -> Self {
        Self { horizon: 0, matched: 0, memory: Rare(None) }
    }

    /// Whether a scan at `at` must go through the table to stay linear.
    #[inline]
    pub fn covers(&self, at: usize) -> bool {
        at < self.horizon
    }

    /// No long scan has run on in vain beyond this offset.
    #[inline]
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// The furthest offset that a long scan has come to, in vain or not.
    #[inline]
    pub(crate) fn reach(&self) -> usize {
        self.horizon.max(self.matched)
    }

    /// Notes that a scan went on to `reached`, though its token may end at `end`.
    #[inline]
    pub fn note(&mut self, end: usize, reached: usize) {
        if reached - end >= SHORT_OVERRUN {
            self.horizon = self.horizon.max(reached);
        }
    }

    /// Whether a scan from `start` begins before the end of a long match.
    #[inline]
    pub fn rereads(&self, start: usize) -> bool {
        start < self.matched
    }

    /// Notes that the text from `start` to `end` has matched.
    #[inline]
    pub fn note_match(&mut self, start: usize, end: usize) {
        if end - start >= SHORT_OVERRUN {
            self.matched = self.matched.max(end);
        }
    }

    /// Has the lexer do without the terminal of `token` at its start, until one declines elsewhere.
    pub fn decline(&mut self, token: Token) {
        self.memory.get_or_insert_default().declined.add(token.start, token.terminal);
    }

    pub(super) fn take_declined(&mut self) -> Declined {
        self.memory.as_mut().map(|memory| core::mem::take(&mut memory.declined)).unwrap_or_default()
    }

    pub(super) fn restore_declined(&mut self, declined: Declined) {
        if let Some(memory) = self.memory.as_mut() {
            memory.declined = declined;
        }
    }

    pub(super) fn closings(&mut self) -> &mut Closings {
        &mut self.memory.get_or_insert_default().closings
    }

    /// What comes of a scan at this checkpoint, if that is known. If not, and the scan has `looped`,
    /// the checkpoint goes on its trail.
    pub(super) fn check(&mut self, path: Path, looped: bool) -> Option<Option<Match>> {
        let known = self.memory.as_ref().and_then(|memory| memory.outcomes.get(path)).copied();
        if known.is_none() && looped {
            self.memory.get_or_insert_default().trail.push(path);
        }
        known
    }

    /// Ends a scan from `start` to `reached`, whose last match is `found`.
    pub(super) fn finish(&mut self, start: usize, found: Match, reached: usize) {
        let end = found.1;
        let rereads = self.rereads(start);
        self.note(if rereads { start } else { end }, reached.max(end));
        let Some(memory) = self.memory.as_deref_mut() else { return };
        let Memory { outcomes, trail, last_start, goes_back, .. } = memory;
        *goes_back |= start < core::mem::replace(last_start, start);
        if !*goes_back {
            outcomes.forget_before(start);
        }
        for path in trail.drain(..).filter(|path| rereads || path.0 > end) {
            outcomes.get_or_insert(path, (path.0 <= end).then_some(found));
        }
    }
}

/// The terminals that have declined at the last offset where any did.
#[derive(Debug, Default)]
pub(super) struct Declined {
    start: usize,
    terminals: Vec<usize>,
}

impl Declined {
    pub fn add(&mut self, start: usize, terminal: usize) {
        if core::mem::replace(&mut self.start, start) != start {
            self.terminals.clear();
        }
        if !self.has(start, terminal) {
            self.terminals.push(terminal);
        }
    }

    pub fn has(&self, start: usize, terminal: usize) -> bool {
        self.start == start && self.terminals.contains(&terminal)
    }
}
