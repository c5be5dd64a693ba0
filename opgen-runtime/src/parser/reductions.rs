//! Where the reductions end that a terminal would cause, in constant time on average.
//!
//! They can run down the whole stack, as for each line break in `(1 ⏎ ^ 1 ⏎ ^ …`. So a long walk
//! leaves its end at frames that it passes. That holds until the frame is pushed anew.

use super::tables::{Place, Step};
use crate::steps;
use alloc::vec::Vec;

/// A walk of so many reductions is quicker than looking it up. A longer one leaves a note as often.
const SHORT_WALK: usize = 8;

/// The steps for one terminal, by state and kind.
pub trait Column: Fn(usize, usize) -> Step {}

impl<C: Fn(usize, usize) -> Step> Column for C {}

/// A stack, as a walk needs it.
pub trait Beneath {
    /// The state that was on top at `depth`.
    fn state(&self, depth: usize) -> usize;
    /// Notes that a walk has passed the frame, and tells whether one had since it was pushed.
    fn visit(&mut self, depth: usize) -> bool;
}

/// A slice cannot be a trait object, but a reference to one can.
impl<B: Beneath + ?Sized> Beneath for &mut B {
    fn state(&self, depth: usize) -> usize {
        B::state(self, depth)
    }

    fn visit(&mut self, depth: usize) -> bool {
        B::visit(self, depth)
    }
}

#[derive(Clone, Copy, Debug)]
struct Note {
    kind: usize,
    terminal: usize,
    end: Place,
}

/// The ends of long walks on one stack, by depth.
#[derive(Debug, Default)]
pub(crate) struct Ends(Vec<Vec<Note>>);

/// Makes the reductions from `at` while it is above `floor`, and remembers nothing. `beneath` gives
/// the state in a frame.
#[inline]
pub(crate) fn reduced(
    mut at: Place,
    floor: usize,
    column: impl Column,
    beneath: impl Fn(usize) -> usize,
) -> Place {
    while at.depth > floor
        && let Step::Reduce(pops, kind) = column(at.state, at.kind)
    {
        steps::count(1);
        at = at.popped(pops, kind, &beneath);
    }
    at
}

/// Where the reductions end that `terminal` causes from `at`, and its step there. Only a long walk
/// asks for the `ends`.
#[inline]
pub(crate) fn settled<'a>(
    stack: &mut (impl Beneath + ?Sized),
    mut at: Place,
    terminal: usize,
    column: impl Column,
    ends: impl FnOnce() -> &'a mut Ends,
) -> (Place, Step) {
    for _ in 0..SHORT_WALK {
        match column(at.state, at.kind) {
            Step::Reduce(pops, kind) => at = at.popped(pops, kind, |depth| stack.state(depth)),
            last => return (at, last),
        }
    }
    walk_far(stack, at, terminal, &column, ends)
}

#[cold]
#[inline(never)]
fn walk_far<'a>(
    mut stack: &mut (impl Beneath + ?Sized),
    at: Place,
    terminal: usize,
    column: &dyn Fn(usize, usize) -> Step,
    ends: impl FnOnce() -> &'a mut Ends,
) -> (Place, Step) {
    walk_with_notes(&mut stack, at, terminal, column, ends())
}

/// It is in a program once, and not for each kind of stack.
fn walk_with_notes(
    stack: &mut dyn Beneath,
    mut at: Place,
    terminal: usize,
    column: &dyn Fn(usize, usize) -> Step,
    Ends(notes): &mut Ends,
) -> (Place, Step) {
    if notes.len() <= at.depth {
        notes.resize_with(at.depth + 1, Vec::new);
    }
    let mut passed = Vec::new();
    let end = loop {
        steps::count(1);
        if !stack.visit(at.depth) {
            notes[at.depth].clear();
        }
        let applies = |note: &&Note| note.kind == at.kind && note.terminal == terminal;
        if let Some(note) = notes[at.depth].iter().find(applies) {
            break note.end;
        }
        let Step::Reduce(pops, kind) = column(at.state, at.kind) else { break at };
        passed.push(at);
        at = at.popped(pops, kind, |depth| stack.state(depth));
    };
    for Place { depth, kind, .. } in passed.into_iter().step_by(SHORT_WALK) {
        notes[depth].push(Note { kind, terminal, end });
    }
    (end, column(end.state, end.kind))
}
