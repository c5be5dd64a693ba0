//! A stack whose pushes can be taken back, and that knows how far down it has been looked at.

use crate::parser::reductions::{Beneath, Column, Ends, settled};
use crate::parser::stack::States;
use crate::parser::tables::Place;
use crate::token::Token;
use alloc::vec::Vec;
use core::cell::Cell;

/// A terminal on the stack.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frame {
    /// The state before it.
    pub state: u32,
    has_operand: bool,
    visited: bool,
    pub start: usize,
    pub end: usize,
}

impl Beneath for [Frame] {
    fn state(&self, depth: usize) -> usize {
        self[depth].state as usize
    }

    fn visit(&mut self, depth: usize) -> bool {
        core::mem::replace(&mut self[depth].visited, true)
    }
}

/// The stack of a parse that repairs.
#[derive(Debug)]
pub struct Trail {
    frames: Vec<Frame>,
    /// The depth of each push, and what was there before.
    overwritten: Vec<(usize, Frame)>,
    ends: Ends,
    low: Cell<usize>,
    /// Is added to the offsets of tokens, and wraps around.
    pub(crate) shift: usize,
    limit: usize,
    is_too_deep: bool,
}

impl Trail {
    /// One that notes when it has more than `limit` frames, but takes any number.
    pub fn new(limit: usize) -> Self {
        let (frames, overwritten, ends) = Default::default();
        let low = Cell::new(usize::MAX);
        Self { frames, overwritten, ends, low, shift: 0, limit, is_too_deep: false }
    }

    /// Whether the limit has been passed, the first time that this is asked afterwards.
    #[inline]
    pub fn passed_limit(&mut self) -> bool {
        if self.is_too_deep {
            self.limit = usize::MAX;
        }
        core::mem::take(&mut self.is_too_deep)
    }

    /// What [`undo`](Self::undo) takes, to go back to the frames of now.
    #[inline]
    pub(crate) fn mark(&self) -> usize {
        self.overwritten.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        for (depth, frame) in self.overwritten.drain(mark..).rev() {
            self.frames[depth] = Frame { visited: false, ..frame };
        }
    }

    /// Makes the pushes before `mark` final. Later marks are then lower by that much.
    pub(super) fn forget(&mut self, mark: usize) {
        self.overwritten.drain(..mark);
    }

    #[inline]
    pub(crate) fn look_at(&self, depth: usize) {
        self.low.set(self.low.get().min(depth));
    }

    /// The lowest depth that was looked at since the last call.
    #[inline]
    pub(super) fn take_low(&self) -> usize {
        self.low.replace(usize::MAX)
    }

    pub(super) fn has_operand(&self, depth: usize) -> bool {
        self.frames[depth].has_operand
    }
}

#[cfg(feature = "tree")]
impl Trail {
    pub(crate) fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// The frames at `depths`, as they were at `mark`.
    pub(crate) fn frames_at(&self, mark: usize, depths: core::ops::Range<usize>) -> Vec<Frame> {
        let mut frames = self.frames[depths.clone()].to_vec();
        for &(depth, frame) in self.overwritten[mark..].iter().rev() {
            if depths.contains(&depth) {
                frames[depth - depths.start] = frame;
            }
        }
        frames
    }

    /// The lowest depth of a push before `mark`.
    pub(crate) fn lowest_push(&self, mark: usize) -> Option<usize> {
        self.overwritten[..mark].iter().map(|&(depth, _)| depth).min()
    }

    /// Puts `frames` in the place of all from `depth` on, for good.
    pub(crate) fn replace(&mut self, depth: usize, frames: impl Iterator<Item = Frame>) {
        self.frames.truncate(depth);
        self.frames.extend(frames.map(|frame| Frame { visited: false, ..frame }));
    }
}

#[cfg(feature = "tree")]
impl Frame {
    /// The frame with `shift` added to its offsets, which wrap around.
    pub fn moved(self, shift: usize) -> Self {
        Self { start: self.start.wrapping_add(shift), end: self.end.wrapping_add(shift), ..self }
    }
}

impl States for Trail {
    #[inline]
    fn state(&self, depth: usize) -> usize {
        self.look_at(depth);
        self.frames[depth].state as usize
    }

    fn token(&self, depth: usize) -> Option<Token> {
        self.look_at(depth);
        let Frame { start, end, .. } = self.frames[depth];
        Some(Token { start, end, ..Token::NONE })
    }

    #[inline]
    fn push(&mut self, at: Place, token: Token) -> bool {
        if at.depth == self.frames.len() {
            self.frames.push(Frame::default());
            self.is_too_deep |= at.depth == self.limit;
        }
        let frame = Frame {
            state: at.state as u32,
            has_operand: at.kind != 0,
            visited: false,
            start: token.start.wrapping_add(self.shift),
            end: token.end.wrapping_add(self.shift),
        };
        self.overwritten.push((at.depth, core::mem::replace(&mut self.frames[at.depth], frame)));
        true
    }

    #[inline]
    fn settled(&mut self, at: Place, terminal: usize, column: impl Column) -> Place {
        let (end, _) = settled(&mut self.frames[..], at, terminal, column, || &mut self.ends);
        self.look_at(end.depth);
        end
    }
}
