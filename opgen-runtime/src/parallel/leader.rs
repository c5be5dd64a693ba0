//! The parse of the calling thread, which is the only one that is sure.

use super::job::Job;
use crate::engine::frames::{Frame, Stack};
use crate::engine::registers::{Registers, Stop};
use crate::steps;

pub(super) struct Leader<'a, V, F, R> {
    pub job: &'a Job<'a, R>,
    pub registers: Registers<V>,
    pub stack: Stack<F>,
    /// The end of the last segment that was adopted.
    pub adopted_end: Option<usize>,
}

impl<'a, V, F: Frame, E, R> Leader<'a, V, F, R>
where
    R: Fn(&mut Registers<V>, &mut [F]) -> Stop<E>,
{
    pub fn new(job: &'a Job<'a, R>, registers: Registers<V>) -> Self {
        Self { job, registers, stack: Stack::new(job.max_depth), adopted_end: None }
    }

    /// Parses on until the text before `pause_at` is consumed.
    pub fn advance(&mut self, pause_at: usize) -> Stop<E> {
        let Self { job, registers, stack, .. } = self;
        let from = registers.end;
        registers.pause_at = pause_at;
        let stop = stack.run(|frames| (job.run)(registers, frames));
        steps::count(registers.end.saturating_sub(from));
        stop
    }
}

/// Goes on only after a pause. `Err` is the end of the parse, good or bad.
pub(super) fn paused<E>(stop: Stop<E>) -> Result<(), Stop<E>> {
    match stop {
        Stop::Paused => Ok(()),
        stop => Err(stop),
    }
}
