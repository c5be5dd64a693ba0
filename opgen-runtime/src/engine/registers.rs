//! The protocol between the generated loop and the engine.
//!
//! The loop is one function of an input, the [`Registers`] and a slice of frames. It loads `place`,
//! `operand`, `start`, `end` and `ahead` when it starts, and stores them when it returns a [`Stop`].
//! Between two calls the engine may change any register and any frame.
//!
//! # What holds between two calls
//!
//! - The frames below `place.depth` are in use. Those above hold no values, but keep their states
//!   until they are pushed anew.
//! - `operand` has a value only if `place.kind` is not 0.
//! - If `held` is set, the loop clears it and goes on with `ahead` as it is. Otherwise it reads a
//!   token from `end` on, and decides there what a soft one counts as.
//! - A push clears the frame's two marks. So whoever marked it can tell that all beneath is as it
//!   was: recovery by `mark`, and `verdicts` by `visit`.
//!
//! # What a stop leaves
//!
//! | Stop | The registers | The engine |
//! |---|---|---|
//! | `Done` | `operand` is the result, and no frame has a value | Takes it |
//! | `Syntax` | `ahead` is at fault. `shifted` is the place before the reductions that it caused | Reports what could stand at `shifted`; may hold another token and call again |
//! | `Full` | `ahead` is held, and its step has not begun | Calls again with more frames |
//! | `Failed` | `place` is as before the step. With `@error`, `failing` tells what is used up | Reports; recovery makes the step without values |
//! | `Paused` | A token has been consumed, and the next is not read | Calls again, or adopts a segment |
//! | `Blocked` | The step for `ahead` needs a frame that the worker lacks | Leaves `ahead` to the leader |
//! | `Bottom` | The depth is 0, and `ahead` counts only if it is held | Narrows the set of states |
//!
//! # What the engine can ask for
//!
//! | Register | Set by | The loop |
//! |---|---|---|
//! | `careful` | A prefix parse | Refuses a token before it causes what the end of the input would not |
//! | `supplied` | Recovery, with `held` | Pauses after `ahead`. If that ends `@error X`, leaves out its action |
//! | `measuring` | Recovery, in registers of its own | Only runs the action of the `take` token `ahead`. `Done` has its end in `ahead`; `Failed` and `Syntax` give none. With `careful`, only tells whether it declines, by an end at its start |
//! | `finishing` | Recovery that gives up | Only runs the actions of the skips before `ahead` |
//! | `pause_at` | A parallel parse | Pauses before it reads, once `end` has come so far |
//! | `guessing` | A worker | Is `Blocked` where it would look beneath its frames, as for a soft token |
//! | `guarded` | A worker | Stops with `Bottom` when a reduction reaches depth 0 |
//!
//! With `@error`, the loop also keeps `last` and `failing`, and notes in `verdicts` the soft `take`
//! tokens that could not stand. Where skips have actions, `verdicts` tells how far these have run, and
//! the engine notes there each token that it uses up itself. `overruns` has the tokens that declined
//! last. All else in `verdicts`, `block` and `overruns` only saves work.

use super::values::Empty;
use super::verdicts::Verdicts;
use crate::lex::block::Block;
use crate::lex::dfa::Overruns;
use crate::parser::inquest::Origin;
use crate::parser::tables::Place;
use crate::token::Token;
use core::ops::Range;

/// Whose action failed. The loop leaves its place as it was before the step that ran the action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failing {
    /// The loop does not tell, and has left its place anywhere within the step: format 1.
    Unknown,
    /// That of a unit rule over the pending operand. The step has not begun.
    Operand,
    /// That of the token, or of the handle. The step has used up both.
    Step,
    /// That of a `take` token, whose end is therefore unknown. Otherwise like `Step`.
    Taking,
    /// That of a soft `take` token which cannot stand. No step has begun.
    Reading,
}

/// An action's error, with the span that the action matched.
#[derive(Debug)]
pub struct Failure<E>(pub E, pub Range<usize>);

/// Why the generated loop returned.
#[derive(Debug)]
pub enum Stop<E> {
    /// The operand is the result.
    Done,
    /// The token ahead cannot stand here.
    Syntax,
    /// There is no room for another frame.
    Full,
    /// An action failed.
    Failed(Failure<E>),
    /// The parse has consumed the text before `pause_at`, or a token that recovery supplied.
    Paused,
    /// A worker's parse cannot decide without frames from the text to its left.
    Blocked,
    /// A worker's parse has reduced all of its own frames.
    Bottom,
}

/// How a parse is to be run.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The most frames that it may use.
    pub max_depth: usize,
    /// The size of a parallel parse's pieces, or 0 to choose one.
    pub piece_size: usize,
}

impl Options {
    /// What `new` gives.
    pub const DEFAULT: Self = Self { max_depth: crate::DEFAULT_MAX_DEPTH, piece_size: 0 };
}

/// What the generated loop loads when it starts and stores when it stops.
#[derive(Debug)]
pub struct Registers<V> {
    /// Where the parse stands.
    pub place: Place,
    /// Where it stood after the last token was consumed.
    pub shifted: Place,
    /// The pending operand.
    pub operand: V,
    /// Where the pending operand begins, if the grammar keeps spans.
    pub start: usize,
    /// The end of the last token consumed.
    pub end: usize,
    /// The token last read.
    pub ahead: Token,
    /// Whether `ahead` is yet to be consumed.
    pub held: bool,
    /// Whether this is the parse of a prefix, which must check a token before it acts on it.
    pub careful: bool,
    /// Recovery: the token before `ahead`.
    pub last: Token,
    /// Recovery: whether `ahead` is not from the input. The loop pauses after it.
    pub supplied: bool,
    /// Recovery: whose action failed.
    pub failing: Failing,
    /// Recovery: whether the loop is only asked where the `take` token `ahead` ends.
    pub measuring: bool,
    /// Recovery: whether the loop is only to run the actions of the skips before `ahead`.
    pub finishing: bool,
    /// Parallel parses: stop once `end` has come this far.
    pub pause_at: usize,
    /// Parallel parses: whether this is a worker's, which lacks the frames to its left.
    pub guessing: bool,
    /// Parallel parses: whether the state at depth 0 only stands in for several.
    pub guarded: bool,
    /// Parallel parses: what a scout has seen.
    pub block: Block,
    /// The lexer's memory.
    pub overruns: Overruns,
    /// What is known of soft terminals.
    pub verdicts: Verdicts,
}

/// What an error is told from.
#[derive(Clone, Copy)]
pub(crate) struct Standstill {
    pub ahead: Token,
    pub end: usize,
    pub shifted: Place,
    pub origin: Origin,
}

impl<V: Empty> Registers<V> {
    /// The start of a parse in `state`, at byte `at`.
    #[inline]
    pub fn new(state: usize, at: usize) -> Self {
        let place = Place { depth: 0, state, kind: 0 };
        Self {
            place,
            shifted: place,
            operand: V::EMPTY,
            start: at,
            end: at,
            ahead: Token::default(),
            held: false,
            careful: false,
            last: Token::NONE,
            supplied: false,
            failing: Failing::Unknown,
            measuring: false,
            finishing: false,
            pause_at: usize::MAX,
            guessing: false,
            guarded: false,
            block: Block::EMPTY,
            overruns: Overruns::new(),
            verdicts: Verdicts::new(),
        }
    }

    /// Makes an operand that the host parsed pending.
    #[inline]
    pub fn with_operand(mut self, kind: usize, operand: V, start: usize) -> Self {
        self.place.kind = kind;
        self.operand = operand;
        self.start = start;
        self
    }

    /// Whether this is the parse of a worker, which lacks the frames to its left.
    #[inline]
    pub fn is_worker(&self) -> bool {
        self.guessing
    }

    /// Whether the state at depth 0 only stands in for several, so that the loop must stop there.
    #[inline]
    pub fn base_is_uncertain(&self) -> bool {
        self.guarded
    }

    /// The depth at which the loop must stop: 0 if the [base is
    /// uncertain](Self::base_is_uncertain), and else one that it never has. So a reduction needs
    /// only one comparison.
    #[inline]
    pub fn bottom(&self) -> usize {
        usize::from(self.guarded).wrapping_sub(1)
    }

    /// Whether the loop is to pause within a token or two, too soon for a scout to pay.
    #[inline]
    pub fn pauses_soon(&self) -> bool {
        self.pause_at.saturating_sub(self.end) < 16
    }

    /// What an error is told from. It is a copy, for lending the registers to a rare call would
    /// keep them in memory.
    #[inline(always)]
    pub(crate) fn standstill(&self, origin: Origin) -> Standstill {
        Standstill {
            ahead: self.ahead,
            end: self.end,
            shifted: self.shifted,
            origin: self.since(origin),
        }
    }

    /// Where the parse begins, before the first call of the loop.
    #[inline(always)]
    pub(crate) fn origin(&self) -> Origin {
        Origin { place: self.place, offset: self.end, horizon: 0 }
    }

    /// `origin` with what the loop's lexer has scanned since.
    #[inline(always)]
    pub(crate) fn since(&self, origin: Origin) -> Origin {
        Origin { horizon: origin.horizon.max(self.overruns.horizon()), ..origin }
    }

    /// Makes `token` the next one that the loop sees.
    #[inline(always)]
    pub fn hold(&mut self, token: Token) {
        self.ahead = token;
        self.held = true;
    }
}
