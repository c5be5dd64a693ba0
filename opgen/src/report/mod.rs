//! Diagnostics and tables, rendered for people and for programs.

mod compiler;
#[cfg(feature = "cli")]
pub(crate) mod json;
#[cfg(feature = "cli")]
pub(crate) mod tables;
mod terminal;

pub(crate) use compiler::for_compiler;
pub(crate) use terminal::for_terminal;

use crate::diagnostic::{Diagnostic, Example};
use crate::order::ranking;

/// A terminal shows so many diagnostics, and counts the rest.
pub(crate) const MOST_DIAGNOSTICS: usize = 100;

/// Errors first, then in the order of the text.
pub(crate) fn in_order(diagnostics: &[Diagnostic]) -> Vec<&Diagnostic> {
    let keys =
        diagnostics.iter().map(|diagnostic| (diagnostic.severity, diagnostic.loc().bytes().start));
    ranking(keys).map(|index| &diagnostics[index]).collect()
}

/// The notes of a diagnostic, with its example as the first.
fn notes(diagnostic: &Diagnostic) -> impl Iterator<Item = String> {
    let example = diagnostic.example.iter().map(|Example { text, groupings, ambiguous }| {
        let (text, groupings) = (text.replace('\n', "\\n"), groupings.join("\n    "));
        match ambiguous {
            true => format!("the grammar is ambiguous: `{text}` can be grouped in two ways:\n    {groupings}"),
            false => format!("`{text}` reaches the conflict: at •, one token of lookahead cannot choose between\n    {groupings}"),
        }
    });
    example.chain(diagnostic.notes.iter().cloned())
}
