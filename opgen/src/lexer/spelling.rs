//! What the runtime's reports of errors need to know of the patterns, beside their automaton.

use super::Keyword;
use crate::grammar::{Grammar, Pattern, PatternSource};
use crate::ids::Id;
use crate::syntax::Extent;
use crate::vecs::IntoVec;
use opgen_terms::Form;

/// The form of each pattern, and its terminal unless it is a skip.
pub(crate) fn forms(grammar: &Grammar) -> Vec<(Form, Option<u16>)> {
    let form = |pattern: &Pattern| match (&pattern.extent, &pattern.source) {
        (Extent::Pattern, PatternSource::Literal(_) | PatternSource::Name(_)) => Form::Literal,
        (Extent::Pattern | Extent::Take, _) => Form::Regex,
        _ => Form::Opener,
    };
    let terminal = |pattern: &Pattern| pattern.terminal().map(|id| id.index() as u16);
    grammar.patterns.iter().map(|pattern| (form(pattern), terminal(pattern))).into_vec()
}

impl Keyword {
    pub fn for_runtime(&self, grammar: &Grammar) -> opgen_terms::Keyword<'_> {
        let name = grammar.patterns[self.scanned_as].terminal().expect("no keyword is a skip");
        opgen_terms::Keyword {
            text: &self.literal.text,
            any_case: self.literal.any_case,
            terminal: self.terminal.index() as u16,
            name: name.index() as u16,
        }
    }
}
