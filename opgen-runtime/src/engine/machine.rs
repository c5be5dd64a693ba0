//! The state of a parse between two calls of the generated loop.

use super::tables::{Place, Tables, viable};
use super::verdicts::{Beneath, Verdicts};
use crate::lex::block::Block;
use crate::lex::dfa::Overruns;
use alloc::vec::Vec;
use core::{mem, ops::Range};

/// So many frames live on the native stack, so that shallow input allocates nothing.
const INLINE_FRAMES: usize = 16;

/// A terminal and the bytes that it covers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Token {
    /// Its column in the table.
    pub terminal: usize,
    /// Its first byte.
    pub start: usize,
    /// The byte after its last.
    pub end: usize,
}

impl Token {
    /// What stands in a place that has seen no token yet.
    pub const NONE: Self = Self { terminal: usize::MAX, start: 0, end: 0 };

    /// The bytes that it covers.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

/// A generated type that can hold nothing.
pub trait Empty {
    /// The value that holds nothing.
    const EMPTY: Self;
}

/// One stack entry. Its fields are the generator's choice.
///
/// A reduction takes the values out of its frames and leaves their states. So at an error the
/// stack is still there as it was after the last shift.
pub trait Frame: Empty {
    /// The state that was on top before this frame was pushed.
    fn state(&self) -> usize;
    /// Replaces [`state`](Self::state).
    fn set_state(&mut self, state: usize);
    /// Where the frame's text begins, if the grammar keeps spans.
    fn start(&self) -> usize {
        0
    }
    /// Marks the frame, and tells whether it has been marked since it was pushed. Kept by
    /// grammars with `@error`.
    fn mark(&mut self) -> bool {
        false
    }
    /// Like [`mark`](Self::mark), for the walks of [`Verdicts`]. Kept by grammars with soft
    /// terminals.
    fn visit(&mut self) -> bool {
        false
    }
    /// The bytes of the frame's terminal, which are kept at least if that opens a bracket.
    fn token(&self) -> Option<Token> {
        None
    }
    /// Where the frame's terminal ends, which is kept at least if `@error` can come right after an
    /// alternative that it ends.
    fn end(&self) -> Option<usize> {
        None
    }
    /// Replaces [`start`](Self::start) and [`token`](Self::token), as far as they are kept.
    fn set_spans(&mut self, _start: usize, _token: Token) {}
}

impl<F: Frame> Beneath for [F] {
    #[inline]
    fn state(&self, depth: usize) -> usize {
        self[depth].state()
    }

    fn visit(&mut self, depth: usize) -> bool {
        self[depth].visit()
    }
}

/// Whose action failed. The loop leaves its place as it was before the step that ran the action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failing {
    /// The loop does not tell, and has left its place anywhere within the step: format 1.
    Unknown,
    /// That of a unit rule over the pending operand. The step has not begun.
    Operand,
    /// That of the token, or of the handle. The step has used up both.
    Step,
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
    /// Recovery: the last soft `take` token that the loop passed over.
    pub passed: Option<Token>,
    /// Recovery: the last soft `take` token that the loop made another token, or an invalid one.
    pub softened: Option<Token>,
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
    /// What is known of where soft terminals can stand.
    pub verdicts: Verdicts,
}

/// Two of the [`Registers`].
#[derive(Clone, Copy)]
pub(crate) struct Standstill {
    pub ahead: Token,
    pub shifted: Place,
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
            passed: None,
            softened: None,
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
    pub(crate) fn standstill(&self) -> Standstill {
        Standstill { ahead: self.ahead, shifted: self.shifted }
    }

    /// Makes `token` the next one that the loop sees.
    #[inline(always)]
    pub fn hold(&mut self, token: Token) {
        self.ahead = token;
        self.held = true;
    }
}

/// A value that is never `Copy`. Matching an enum for a `Copy` field leaves the enum to be dropped,
/// which costs a call and a copy of all of it.
#[derive(Debug)]
pub struct Moved<T>(pub T);

/// Moves the value out of `slot`.
#[inline(always)]
pub fn take<T: Empty>(slot: &mut T) -> T {
    mem::replace(slot, T::EMPTY)
}

/// Fills a slot that is known to be empty, which saves the call to drop its content.
#[inline(always)]
pub fn put<T>(slot: &mut T, value: T) {
    mem::forget(mem::replace(slot, value));
}

/// A list with its first item. Asking for the room at once is quicker than growing from nothing.
#[inline(always)]
pub fn list<T>(first: T) -> Vec<T> {
    let mut list = Vec::with_capacity(4);
    list.push(first);
    list
}

/// `list` with one more item.
#[inline(always)]
pub fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

/// Ends a path that the tables rule out. Leaking the value keeps its drop code off every such path.
#[inline(always)]
pub fn ruled_out<T>(value: T) -> ! {
    mem::forget(value);
    corrupt()
}

#[cold]
#[inline(never)]
fn corrupt() -> ! {
    unreachable!("the generated parser's stack does not match its tables")
}

/// Tells the optimizer that the branch which calls this is rare.
#[cold]
#[inline(always)]
pub fn rarely() {}

/// Whether a sentence can go on with `terminal` from `at`.
#[inline]
pub fn can_stand<F: Frame>(tables: &Tables, frames: &[F], at: Place, terminal: usize) -> bool {
    viable(at, |state, kind| tables.step(state, kind, terminal), |depth| frames[depth].state())
}

/// The frames of a parse.
pub(crate) struct Stack<F> {
    inline: [F; INLINE_FRAMES],
    heap: Vec<F>,
    pub(crate) limit: usize,
}

impl<F: Frame> Stack<F> {
    #[inline(always)]
    pub(crate) fn new(limit: usize) -> Self {
        Self { inline: [const { F::EMPTY }; INLINE_FRAMES], heap: Vec::new(), limit }
    }

    #[inline(always)]
    pub(crate) fn frames(&mut self) -> &mut [F] {
        if self.heap.is_empty() {
            &mut self.inline[..self.limit.min(INLINE_FRAMES)]
        } else {
            &mut self.heap
        }
    }

    /// Ends a stack whose frames have all been reduced. They hold no values, so none is dropped.
    #[inline(always)]
    pub(crate) fn release(self) {
        mem::forget(self.inline);
    }

    /// Makes room for more frames, unless the limit is reached.
    #[cold]
    pub(crate) fn grow(&mut self) -> bool {
        let size = self.frames().len();
        if size >= self.limit {
            return false;
        }
        let factor = if self.heap.is_empty() { 4 } else { 2 };
        let wanted = size.saturating_mul(factor).min(self.limit);
        self.heap.reserve_exact(wanted - self.heap.len());
        if self.heap.is_empty() {
            self.heap.extend(self.inline.iter_mut().map(take));
        }
        self.heap.resize_with(wanted, || F::EMPTY);
        true
    }

    /// Calls `run` until it stops for another reason than a stack that can still grow.
    #[inline(always)]
    pub(crate) fn run<E>(&mut self, mut run: impl FnMut(&mut [F]) -> Stop<E>) -> Stop<E> {
        loop {
            match run(self.frames()) {
                Stop::Full if self.grow() => {}
                stop => return stop,
            }
        }
    }
}
