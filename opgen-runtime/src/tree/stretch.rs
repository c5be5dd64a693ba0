//! Stretches of a text, each with what its parse needs of the stack and what it leaves there.
//!
//! Two stretches in a row are one again, so a text is an AVL tree of them. An edit passes over half of
//! a text in one step, and shares that half with the tree before it.

use super::pile::{Pile, Run};
use crate::error::ParseError;
use crate::lex::lines::Saved;
use crate::mend::trail::Frame;
use crate::mend::{LAG, MAX_ERRORS};
use crate::snippet::boundary;
use crate::steps;
use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
use core::{convert::Infallible, ops::Range};
use std::sync::OnceLock;

/// Up to this height a stretch gets its pile at once.
const WARM_HEIGHT: u8 = 5;

/// Where a parse stands between two stretches, apart from its frames.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Joint {
    pub state: usize,
    pub kind: usize,
    /// With `indentation`, after the first token.
    pub lines: Option<Arc<Saved>>,
}

/// What the parse of a stretch has to do with the stack.
pub(super) struct Passage {
    pub entry: Joint,
    /// The states of the top frames at the entry, as far down as it has looked.
    pub needs: Vec<u32>,
    /// How many of these frames it takes off.
    pub pops: usize,
    /// Those that it leaves in their place, with offsets from its start.
    pub pushes: Vec<Frame>,
    /// By how many frames the stack is deepest before a token.
    pub rise: usize,
    pub exit: Joint,
}

/// An error, with offsets from the start of its stretch.
pub(super) struct Mistake {
    pub error: ParseError<Infallible>,
    /// If its unclosed bracket is in an earlier stretch: how far beneath the entry's top it is.
    pub bracket: Option<usize>,
    /// Whether it is told in other words if it is the first, by a look at all the text before it.
    pub may_be_retold: bool,
}

pub(super) struct Stretch {
    // This comes first, for the piles of the parts keep its drop from recursing.
    pile: OnceLock<Pile<Run>>,
    parts: Parts,
    /// In bytes.
    pub length: usize,
    /// How many bytes from its start on its parse depends on. The end of the text counts as one.
    pub reach: usize,
    pub passage: Passage,
    mistakes: usize,
    height: u8,
}

enum Parts {
    Leaf { text: Box<str>, mistakes: Vec<Mistake> },
    Pair([Arc<Stretch>; 2]),
}

impl Passage {
    /// This one, over so many bytes, and then `next`.
    #[inline]
    fn then(&self, length: usize, next: &Self) -> Self {
        let beneath = (self.pops + next.needs.len()).saturating_sub(self.pushes.len());
        let deeper = &next.needs[..beneath.saturating_sub(self.needs.len())];
        let kept = self.pushes.len().saturating_sub(next.pops);
        let pushes = next.pushes.iter().map(|frame| frame.moved(length));
        steps::count(self.needs.len() + deeper.len() + kept + pushes.len());
        Self {
            entry: self.entry.clone(),
            needs: [deeper, &self.needs].concat(),
            pops: self.pops + next.pops.saturating_sub(self.pushes.len()),
            pushes: self.pushes[..kept].iter().copied().chain(pushes).collect(),
            rise: self.rise.max((self.pushes.len() + next.rise).saturating_sub(self.pops)),
            exit: next.exit.clone(),
        }
    }

    /// Whether it is what the parser does from `joint` on. `top` gives the top frames of the stack,
    /// if there are so many.
    pub fn fits<F: AsRef<[Frame]>>(
        &self,
        joint: &Joint,
        top: impl FnOnce(usize) -> Option<F>,
    ) -> bool {
        steps::count(self.needs.len());
        let is_same = |frames: F| frames.as_ref().iter().map(|frame| &frame.state).eq(&self.needs);
        self.entry == *joint && top(self.needs.len()).is_some_and(is_same)
    }

    /// The frames that it leaves, if its stretch begins at `start`.
    #[inline]
    pub fn pushes_from(&self, start: usize) -> impl Iterator<Item = Frame> {
        self.pushes.iter().map(move |frame| frame.moved(start))
    }
}

impl Stretch {
    #[inline]
    pub fn leaf(
        text: &str,
        reach: usize,
        passage: Passage,
        pile: Pile<Run>,
        mistakes: Vec<Mistake>,
    ) -> Arc<Self> {
        Arc::new(Self {
            pile: pile.into(),
            length: text.len(),
            reach,
            passage,
            mistakes: mistakes.len(),
            parts: Parts::Leaf { text: text.into(), mistakes },
            height: 0,
        })
    }

    #[inline]
    fn pair(left: Arc<Self>, right: Arc<Self>) -> Arc<Self> {
        Arc::new(Self {
            pile: OnceLock::new(),
            length: left.length + right.length,
            reach: left.reach.max(left.length + right.reach),
            passage: left.passage.then(left.length, &right.passage),
            mistakes: left.mistakes + right.mistakes,
            height: 1 + left.height.max(right.height),
            parts: Parts::Pair([left, right]),
        })
    }

    /// Its two parts, unless it is a leaf.
    #[inline]
    pub fn halves(&self) -> Option<&[Arc<Self>; 2]> {
        if let Parts::Pair(halves) = &self.parts { Some(halves) } else { None }
    }

    #[inline]
    fn split(&self) -> [Arc<Self>; 2] {
        self.halves().expect("a stretch that is higher than another has halves").clone()
    }

    /// `left` and then `right`, in balance.
    #[inline]
    pub fn joined(left: Arc<Self>, right: Arc<Self>) -> Arc<Self> {
        if left.height > right.height + 1 {
            let [outer, inner] = left.split();
            Self::balanced(outer, Self::joined(inner, right))
        } else if right.height > left.height + 1 {
            let [inner, outer] = right.split();
            Self::balanced(Self::joined(left, inner), outer)
        } else {
            Self::pair(left, right)
        }
    }

    /// The same for two whose heights differ by two at most.
    #[inline]
    fn balanced(left: Arc<Self>, right: Arc<Self>) -> Arc<Self> {
        if left.height > right.height + 1 {
            let [outer, inner] = left.split();
            if outer.height >= inner.height {
                return Self::pair(outer, Self::pair(inner, right));
            }
            let [first, second] = inner.split();
            Self::pair(Self::pair(outer, first), Self::pair(second, right))
        } else if right.height > left.height + 1 {
            let [inner, outer] = right.split();
            if outer.height >= inner.height {
                return Self::pair(Self::pair(left, inner), outer);
            }
            let [first, second] = inner.split();
            Self::pair(Self::pair(left, first), Self::pair(second, outer))
        } else {
            Self::pair(left, right)
        }
    }

    #[inline]
    pub fn pile(&self) -> &Pile<Run> {
        self.pile.get_or_init(|| {
            let [left, right] = self.halves().expect("a leaf has its pile");
            Pile::joined(left.pile(), right.pile())
        })
    }

    /// The leaf that has the byte at `offset`, or else the last, with its start.
    #[inline]
    pub fn leaf_at(&self, offset: usize) -> (usize, &Self) {
        let (mut start, mut stretch) = (0, self);
        while let Some([left, right]) = stretch.halves() {
            let middle = start + left.length;
            (start, stretch) = if offset < middle { (start, left) } else { (middle, right) };
        }
        (start, stretch)
    }

    #[inline]
    pub fn is_char_boundary(&self, offset: usize) -> bool {
        let (start, leaf) = self.leaf_at(offset);
        matches!(&leaf.parts, Parts::Leaf { text, .. } if text.is_char_boundary(offset - start))
    }

    /// Adds the text in `span` to `out`, without a character that its end is inside.
    #[inline]
    pub fn copy(&self, span: Range<usize>, out: &mut String) {
        match &self.parts {
            _ if span.start >= span.end.min(self.length) => {}
            Parts::Leaf { text, .. } => {
                steps::count(1);
                *out += &text[span.start..boundary(text, span.end)];
            }
            Parts::Pair([left, right]) => {
                let [start, end] = [span.start, span.end].map(|at| at.saturating_sub(left.length));
                left.copy(span, out);
                right.copy(start..end, out);
            }
        }
    }

    /// The errors of a whole text, unless only a parse of all of it can tell them: where it may nest
    /// too deeply, has too many errors, or has a first one that [may be retold](Mistake::may_be_retold).
    #[inline]
    pub fn errors(&self, max_depth: usize) -> Option<Vec<ParseError<Infallible>>> {
        // A token pushes two frames at most, and some are taken back.
        let is_shallow = self.passage.rise + 2 * (LAG + 1) <= max_depth;
        let mut walk = Walk {
            length: self.length,
            start: 0,
            frames: Vec::new(),
            errors: Vec::new(),
            saw_end: false,
        };
        (is_shallow && self.mistakes < MAX_ERRORS && walk.over(self)).then_some(walk.errors)
    }
}

/// Leaves in a row, joined as they come: the nodes of the last few are still in the processor's cache.
#[derive(Default)]
pub(super) struct Row {
    /// Each is higher than the next.
    parts: Vec<Arc<Stretch>>,
}

impl Row {
    #[inline]
    pub fn push(&mut self, mut last: Arc<Stretch>) {
        while let Some(before) = self.parts.pop_if(|before| before.height == last.height) {
            last = Stretch::pair(before, last);
            if last.height <= WARM_HEIGHT {
                last.pile();
            }
        }
        self.parts.push(last);
    }

    /// All of its leaves as one stretch, which leaves it empty.
    #[inline]
    pub fn finish(&mut self) -> Arc<Stretch> {
        let whole = self.parts.drain(..).rev().reduce(|right, left| Stretch::joined(left, right));
        whole.expect("a parse cuts at least one leaf")
    }
}

/// Gathers the errors of a text.
struct Walk {
    length: usize,
    start: usize,
    frames: Vec<Frame>,
    errors: Vec<ParseError<Infallible>>,
    /// Whether a stretch so far depends on the end of the text.
    saw_end: bool,
}

impl Walk {
    /// Tells whether the errors are exact.
    #[inline]
    fn over(&mut self, stretch: &Stretch) -> bool {
        let start = self.start;
        match &stretch.parts {
            Parts::Pair([left, right]) if stretch.mistakes > 0 => {
                return self.over(left) && self.over(right);
            }
            Parts::Pair(_) => {}
            Parts::Leaf { mistakes, .. } => {
                for Mistake { error, bracket, may_be_retold } in mistakes {
                    let is_inner = start + error.span().start < self.length;
                    if self.errors.is_empty() && is_inner && (*may_be_retold || self.saw_end) {
                        return false;
                    }
                    let error =
                        error.clone().with_spans(&|span| start + span.start..start + span.end);
                    let bracket = bracket.map(|beneath| self.frames[self.frames.len() - beneath]);
                    let bracket = bracket.map(|frame| frame.start..frame.end).or(error.unclosed());
                    self.errors.push(error.with_unclosed(bracket.filter(|span| !span.is_empty())));
                }
            }
        }
        self.frames.truncate(self.frames.len() - stretch.passage.pops);
        self.frames.extend(stretch.passage.pushes_from(start));
        self.saw_end |= start + stretch.reach > self.length;
        self.start += stretch.length;
        true
    }
}
