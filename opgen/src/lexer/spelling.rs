//! What the runtime's reports of errors need to know of the patterns, beside their automaton.

use super::Keyword;
use crate::grammar::{Grammar, Outcome, Pattern, PatternSource};
use crate::ids::Id;
use crate::syntax::Extent;
use crate::vecs::IntoVec;
use opgen_runtime::__format3::{self as runtime, Form};

fn terminal(pattern: &Pattern) -> Option<u16> {
    match pattern.outcome {
        Outcome::Terminal(terminal) => Some(terminal.index() as u16),
        _ => None,
    }
}

/// The form of each pattern, and its terminal unless it is a skip.
pub(crate) fn forms(grammar: &Grammar) -> Vec<(Form, Option<u16>)> {
    let form = |pattern: &Pattern| match (&pattern.extent, &pattern.source) {
        (Extent::Pattern, PatternSource::Literal(_) | PatternSource::Name(_)) => Form::Literal,
        (Extent::Pattern | Extent::Take, _) => Form::Regex,
        _ => Form::Opener,
    };
    grammar.patterns.iter().map(|pattern| (form(pattern), terminal(pattern))).into_vec()
}

impl Keyword {
    pub fn for_runtime(&self, grammar: &Grammar) -> runtime::Keyword<'_> {
        runtime::Keyword {
            text: &self.literal.text,
            any_case: self.literal.any_case,
            terminal: self.terminal.index() as u16,
            name: terminal(&grammar.patterns[self.scanned_as]).expect("no keyword is a skip"),
        }
    }
}
