//! What `immediate` and `decline!()` change about which pattern wins.

use crate::grammar::{Grammar, Outcome, Soft};
use crate::ids::{Id, TerminalId};
use crate::vecs::IntoVec;

/// The lists of the runtime's `Contest`.
pub(crate) struct Contest {
    pub immediate: Vec<u16>,
    pub hard: Vec<u16>,
    pub skips: Vec<u16>,
}

impl Contest {
    pub fn new(grammar: &Grammar) -> Self {
        let terminals = |test: &dyn Fn(TerminalId) -> bool| {
            grammar.terminals.ids().filter(|&id| test(id)).map(|id| id.index() as u16).into_vec()
        };
        let skips =
            grammar.patterns.iter().zip(1..).filter(|(own, _)| own.outcome == Outcome::Skip);
        Self {
            immediate: terminals(&|id| grammar.terminals[id].is_immediate),
            hard: terminals(&|id| {
                grammar.declines(id) && grammar.terminals[id].soft != Some(Soft::Unread)
            }),
            skips: skips.map(|(_, number)| number).into_vec(),
        }
    }

    /// Whether the longest match alone does not decide.
    pub fn is_needed(grammar: &Grammar) -> bool {
        grammar.terminals.entries().any(|(id, own)| own.is_immediate || grammar.declines(id))
    }
}
