//! The leader's way through the workers' pieces.
//!
//! It adopts a segment only if it arrives exactly at its beginning, in one of its states, and
//! parses all else itself. So a wrong guess costs time, but never changes the result.

use super::leader::{Leader, paused};
use super::lists::ListFrame;
use super::state_sets::StateSets;
use super::worker::{Piece, Segment};
use crate::engine::frames::Stack;
use crate::engine::registers::{Registers, Stop};
use crate::engine::values::{Empty, take};
use crate::parser::tables::Place;
use alloc::vec::Vec;

/// All that one worker has made.
pub(super) struct Harvest<V, F> {
    pub sets: StateSets,
    pub pieces: Vec<Piece<V, F>>,
}

/// Parses on through the workers' pieces, and gives the [gain](Segment::gain) of what it adopted.
pub(super) fn join<V: Empty, F: ListFrame<V>, E>(
    leader: &mut Leader<'_, V, F, impl Fn(&mut Registers<V>, &mut [F]) -> Stop<E>>,
    mut harvests: Vec<Harvest<V, F>>,
) -> Result<usize, Stop<E>> {
    let mut pieces = Vec::new();
    for Harvest { sets, pieces: own } in &mut harvests {
        let sets = &*sets;
        pieces.extend(own.drain(..).map(|piece| (piece, sets)));
    }
    pieces.sort_by_key(|(piece, _)| piece.start);
    pieces.into_iter().map(|(piece, sets)| join_piece(leader, piece, sets)).sum()
}

/// Like [`join`], for one piece.
pub(super) fn join_piece<V: Empty, F: ListFrame<V>, E>(
    leader: &mut Leader<'_, V, F, impl Fn(&mut Registers<V>, &mut [F]) -> Stop<E>>,
    piece: Piece<V, F>,
    sets: &StateSets,
) -> Result<usize, Stop<E>> {
    let job = leader.job;
    prefetch(job.text, &piece.segments);
    let mut gain = 0;
    let mut frames = piece.frames.into_iter();
    for segment in piece.segments {
        let frames = frames.by_ref().take(segment.place.depth);
        paused(leader.advance(segment.begin))?;
        let Leader { registers, stack, adopted_end, .. } = leader;
        let Place { depth, state, kind } = registers.place;
        let fits = registers.end == segment.begin
            && kind == 0
            && sets.contains(segment.set, state)
            && depth + segment.reach <= job.max_depth
            && segment.list.is_none_or(|list| {
                list.goes_on_over(job.tables, stack.frames()[depth - 1].state())
            });
        if fits {
            *adopted_end = Some(segment.end);
            gain += segment.gain();
            adopt(registers, stack, segment, frames);
        } else {
            frames.for_each(drop);
        }
    }
    Ok(gain)
}

/// The text between the segments has left the cache. Loads in a row overlap their waits.
fn prefetch<V>(text: &str, segments: &[Segment<V>]) {
    let between = segments.iter().filter_map(|segment| text.as_bytes().get(segment.end));
    core::hint::black_box(between.fold(0, |all, byte| all | byte));
}

fn adopt<V: Empty, F: ListFrame<V>>(
    registers: &mut Registers<V>,
    stack: &mut Stack<F>,
    mut segment: Segment<V>,
    mut frames: impl Iterator<Item = F>,
) {
    let place = &mut registers.place;
    if segment.list.is_some() {
        let own = &mut stack.frames()[place.depth - 1];
        if let Some(mut stand_in) = frames.next() {
            F::append(own.operand(), take(stand_in.operand()));
            segment.place.depth -= 1;
        } else {
            F::append(own.operand(), segment.operand);
            segment.operand = take(own.operand());
            segment.start = own.start();
            place.depth -= 1;
            place.state = own.state();
        }
    }
    if segment.place.depth > 0 {
        while stack.frames().len() < place.depth + segment.place.depth && stack.grow() {}
        let slots = &mut stack.frames()[place.depth..];
        frames.zip(slots.iter_mut()).for_each(|(frame, slot)| *slot = frame);
        slots[0].set_state(place.state);
        place.depth += segment.place.depth;
        place.state = segment.place.state;
    }
    place.kind = segment.place.kind;
    registers.operand = segment.operand;
    registers.start = segment.start;
    registers.end = segment.end;
}
