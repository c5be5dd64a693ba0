//! Splits all characters into the classes that no set tells apart.
//!
//! The sets `[a-z]` and `[x]` give three classes: `x`, the other small letters, and the rest.

use super::nfa::CharSet;
use crate::ids::Pool;
use crate::vecs::{IntoVec, sorted_set};
use std::collections::HashMap;

/// The characters that read best in an example come first.
const PREFERRED: &str = "xyzabcdefghijklmnopqrstuvw1234567890XYZABCDEFGHIJKLMNOPQRSTUVW_";

pub(crate) struct Classes {
    pub count: usize,
    /// The first code point of each run of characters, ascending from 0, and its class.
    runs: Vec<(u32, usize)>,
}

impl Classes {
    /// Gives the classes, and those of each set.
    pub(super) fn new(sets: &[CharSet]) -> (Self, Vec<Vec<usize>>) {
        let edges = sets.iter().flatten().flat_map(|&(first, last)| [first, last + 1]);
        let starts = sorted_set(edges.chain([0, 0x80]).filter(|&at| at <= char::MAX.into()));
        let covered = |&(first, last): &(u32, u32)| {
            starts.partition_point(|&start| start < first)
                ..starts.partition_point(|&start| start <= last)
        };

        let mut classes = vec![0; starts.len()];
        let mut fresh = 0;
        for set in sets {
            let mut renamed = HashMap::new();
            for run in set.iter().flat_map(covered) {
                classes[run] = *renamed.entry(classes[run]).or_insert_with(|| {
                    fresh += 1;
                    fresh
                });
            }
        }
        let mut numbers = Pool::new();
        for class in &mut classes {
            *class = numbers.number(*class);
        }

        let members =
            sets.iter().map(|set| sorted_set(set.iter().flat_map(covered).map(|run| classes[run])));
        let members = members.into_vec();
        let runs = starts.into_iter().zip(classes).into_vec();
        (Self { count: numbers.values.len(), runs }, members)
    }

    pub fn of(&self, c: char) -> usize {
        self.runs[self.runs.partition_point(|run| run.0 <= c.into()) - 1].1
    }

    /// The runs of the characters beyond ASCII.
    pub fn wide_runs(&self) -> &[(u32, usize)] {
        &self.runs[self.runs.partition_point(|run| run.0 < 0x80)..]
    }

    /// A character of each class, the most readable first.
    pub fn examples(&self) -> Vec<(char, usize)> {
        let others = self.runs.iter().filter_map(|run| char::from_u32(run.0));
        let mut seen = vec![false; self.count];
        let all =
            PREFERRED.chars().chain('!'..='~').chain([' ']).chain(others).map(|c| (c, self.of(c)));
        all.filter(|&(_, class)| !std::mem::replace(&mut seen[class], true)).into_vec()
    }
}
