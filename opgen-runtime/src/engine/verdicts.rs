//! Whether a soft terminal can stand, in constant time on average.
//!
//! The answer lies at the end of the reductions that the terminal would cause, and these can run
//! down the whole stack, as for each line break in `(1 ⏎ ^ 1 ⏎ ^ …`. So a long walk leaves its
//! verdict at the frames that it passes. That holds until the frame is pushed anew.

use super::tables::{Place, Step};
use crate::steps;
use alloc::{boxed::Box, vec::Vec};

/// A walk of so many reductions is quicker than looking it up.
const SHORT_WALK: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Verdict {
    kind: usize,
    terminal: usize,
    stands: bool,
}

#[derive(Debug, Default)]
struct ByDepth(Vec<Vec<Verdict>>);

/// The verdicts of long walks.
#[derive(Debug, Default)]
pub struct Verdicts(Option<Box<ByDepth>>);

/// A stack, as a walk needs it.
pub trait Beneath {
    /// The state that was on top at `depth`.
    fn state(&self, depth: usize) -> usize;
    /// Notes that a walk has passed the frame, and tells whether one had since it was pushed.
    fn visit(&mut self, depth: usize) -> bool;
}

impl Verdicts {
    /// None yet.
    #[inline]
    pub const fn new() -> Self {
        Self(None)
    }

    /// Whether a sentence can go on with `terminal` from `at`. `step` gives the terminal's column.
    #[inline]
    pub fn stands(
        &mut self,
        stack: &mut (impl Beneath + ?Sized),
        mut at: Place,
        terminal: usize,
        step: impl Fn(usize, usize) -> Step,
    ) -> bool {
        for _ in 0..SHORT_WALK {
            match step(at.state, at.kind) {
                Step::Reduce(pops, kind) => at = popped(stack, at, pops, kind),
                last => return last != Step::Error,
            }
        }
        self.walk_far(stack, at, terminal, &step)
    }

    #[cold]
    fn walk_far(
        &mut self,
        stack: &mut (impl Beneath + ?Sized),
        mut at: Place,
        terminal: usize,
        step: &dyn Fn(usize, usize) -> Step,
    ) -> bool {
        let known = &mut self.0.get_or_insert_default().0;
        if known.len() <= at.depth {
            known.resize_with(at.depth + 1, Vec::new);
        }
        let mut passed = Vec::new();
        let stands = loop {
            steps::count(1);
            if !stack.visit(at.depth) {
                known[at.depth].clear();
            }
            let applies = |old: &&Verdict| old.kind == at.kind && old.terminal == terminal;
            if let Some(verdict) = known[at.depth].iter().find(applies) {
                break verdict.stands;
            }
            passed.push(at);
            match step(at.state, at.kind) {
                Step::Reduce(pops, kind) => at = popped(stack, at, pops, kind),
                last => break last != Step::Error,
            }
        };
        for Place { depth, kind, .. } in passed {
            known[depth].push(Verdict { kind, terminal, stands });
        }
        stands
    }
}

#[inline]
fn popped(stack: &(impl Beneath + ?Sized), at: Place, pops: usize, kind: usize) -> Place {
    let depth = at.depth - pops;
    Place { depth, state: stack.state(depth), kind }
}
