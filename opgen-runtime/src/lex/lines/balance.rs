//! How many brackets the rest of a text closes.

use super::LinePart;
use crate::steps;
use alloc::vec::Vec;

/// The start of each bracket, the last first, and how many that were opened before it are closed
/// from there on.
#[derive(Debug)]
pub(crate) struct Balance(Vec<(usize, usize)>);

impl Balance {
    /// From the start and the part of each token.
    pub fn new(tokens: impl Iterator<Item = (usize, LinePart)>) -> Self {
        let brackets = tokens.filter_map(|(start, part)| match part {
            LinePart::Opener => Some((start, -1)),
            LinePart::Closer => Some((start, 1)),
            LinePart::Plain | LinePart::Comment => None,
        });
        let mut closers = 0_usize;
        let backwards = Vec::from_iter(brackets).into_iter().rev().map(|(start, change)| {
            closers = closers.saturating_add_signed(change);
            (start, closers)
        });
        Self(backwards.collect())
    }

    /// How many brackets that are open before `offset` can be closed by those from there on.
    pub fn closers_from(&self, offset: usize) -> usize {
        steps::count(1);
        let later = self.0.partition_point(|&(start, _)| start >= offset);
        self.0[..later].last().map_or(0, |&(_, closers)| closers)
    }
}
