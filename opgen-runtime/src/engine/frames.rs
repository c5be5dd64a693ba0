//! The stack of the generated loop.

use super::registers::Stop;
use super::values::{Empty, take};
use super::verdicts::Verdicts;
use crate::parser::Parser;
use crate::parser::language::Language;
use crate::parser::reductions::{Beneath, Column, reduced};
use crate::parser::stack::States;
use crate::parser::tables::{Place, Step, Tables};
use crate::token::Token;
use alloc::vec::Vec;
use core::mem;

/// So many frames live on the native stack, so that shallow input allocates nothing.
const INLINE_FRAMES: usize = 16;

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

/// Whether a sentence can go on with `terminal` from `at`.
#[inline]
pub fn can_stand<F: Frame>(tables: &Tables, frames: &[F], at: Place, terminal: usize) -> bool {
    let column = |state, kind| tables.step(state, kind, terminal);
    let at = reduced(at, 0, column, |depth| frames[depth].state());
    column(at.state, at.kind) != Step::Error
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

    fn frame(&self, depth: usize) -> &F {
        if self.heap.is_empty() { &self.inline[depth] } else { &self.heap[depth] }
    }

    /// The parser on the tables, at `place` on these frames.
    pub(crate) fn parser<'a>(
        &'a mut self,
        language: Language,
        place: Place,
        verdicts: &'a mut Verdicts,
    ) -> Parser<Language, Lent<'a, F>> {
        Parser { automaton: language, place, stack: Lent { stack: self, verdicts } }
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
        let moved = if self.heap.is_empty() { size } else { 0 };
        self.heap.extend(self.inline[..moved].iter_mut().map(take));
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

/// The loop's stack, lent to the parser on the tables.
pub(crate) struct Lent<'a, F> {
    stack: &'a mut Stack<F>,
    verdicts: &'a mut Verdicts,
}

impl<F: Frame> States for Lent<'_, F> {
    fn state(&self, depth: usize) -> usize {
        self.stack.frame(depth).state()
    }

    fn token(&self, depth: usize) -> Option<Token> {
        self.stack.frame(depth).token()
    }

    fn push(&mut self, at: Place, _: Token) -> bool {
        if at.depth == self.stack.frames().len() && !self.stack.grow() {
            return false;
        }
        let frame = &mut self.stack.frames()[at.depth];
        *frame = F::EMPTY;
        frame.set_state(at.state);
        true
    }

    fn settled(&mut self, at: Place, terminal: usize, column: impl Column) -> Place {
        self.verdicts.settled(self.stack.frames(), at, terminal, column).0
    }
}
