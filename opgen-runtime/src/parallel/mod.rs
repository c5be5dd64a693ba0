//! One input, parsed by several threads.
//!
//! The calling thread is the *leader*: it runs the ordinary parser from the front. In each
//! [round], a window of the text is cut into pieces. *Workers* take pieces from its back, and parse
//! them without the text to their left. A worker's result is a list of *segments*: "at this token
//! boundary, in one of these states, the parser gets to here with these frames and this operand".
//! When the two fronts meet, the leader goes on and [joins](join) the segments. The [plan] says
//! where rounds are played.

mod job;
mod join;
mod leader;
mod lists;
mod pace;
mod plan;
mod round;
mod state_sets;
mod worker;

use crate::engine::drive::error;
use crate::engine::input::Text;
use crate::engine::reader::Lexer;
use crate::engine::registers::{Options, Registers, Stop};
use crate::engine::values::{Empty, take};
use crate::error::ParseError;
use crate::parser::inquest::Origin;
use crate::parser::language::Language;
use job::{Job, SHORTEST_SEGMENT};
use leader::Leader;
use round::Round;

pub use lists::ListFrame;

/// Parses all of `text` with `run`, which pauses. `sequential` parses it on one thread.
pub fn parallel<V, F, E, R>(
    language: impl Into<Language>,
    options: Options,
    (text, lexer): (&str, Lexer),
    registers: Registers<V>,
    run: R,
    sequential: impl FnOnce() -> Result<V, ParseError<E>>,
) -> Result<V, ParseError<E>>
where
    V: Empty + Send,
    F: ListFrame<V> + Send,
    R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E> + Sync,
{
    let Options { max_depth, piece_size } = options;
    let (is_shared, shortest_segment) = match piece_size {
        0 => (
            text.len() >= plan::SMALLEST_WINDOW && rayon::current_num_threads() > 1,
            SHORTEST_SEGMENT,
        ),
        size => (text.len() > size, SHORTEST_SEGMENT.min(size / 64)),
    };
    if !is_shared {
        return sequential();
    }
    let language = language.into();
    let job = Job { tables: language.tables, lexer, text, run, max_depth, shortest_segment };
    // The leader does not know how far the scans of the workers went.
    let origin = Origin { horizon: usize::MAX, ..registers.origin() };
    let mut leader = Leader::new(&job, registers);
    let stop = match piece_size {
        0 => plan::lead(&mut leader),
        size => {
            let ended = plan::play(&Round::workers_first(0..text.len(), size), &mut leader).err();
            Some(ended.unwrap_or_else(|| leader.advance(usize::MAX)))
        }
    };
    let Leader { registers, stack, adopted_end, .. } = &mut leader;
    match stop {
        Some(Stop::Done) => return Ok(take(&mut registers.operand)),
        // The worker has made reductions for the token at fault, so the stack from which the
        // expected terminals follow is gone.
        Some(Stop::Syntax) if *adopted_end == Some(registers.end) => {}
        Some(stop) => {
            let standstill = registers.standstill(origin);
            return Err(error(language, &mut Text::new(text), standstill, stack, stop));
        }
        None => {}
    }
    drop(leader);
    sequential()
}
