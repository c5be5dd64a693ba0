//! Diagnostics and tables, rendered for people and for programs.

mod compiler;
#[cfg(feature = "cli")]
pub(crate) mod diagram;
#[cfg(feature = "cli")]
pub(crate) mod json;
#[cfg(feature = "cli")]
pub(crate) mod tables;
mod terminal;

pub(crate) use compiler::for_compiler;
#[cfg(feature = "cli")]
pub(crate) use terminal::columns;
pub(crate) use terminal::for_terminal;

use crate::diagnostic::{Diagnostic, Example, one_line};
use crate::source::Sources;
use crate::vecs::{IntoVec, sorted_by_key};

/// Errors first, then in the order of the text.
pub(crate) fn in_order<'a>(
    sources: &Sources,
    diagnostics: &'a [Diagnostic],
) -> Vec<&'a Diagnostic> {
    let key = |diagnostic: &Diagnostic| {
        (diagnostic.severity, sources.file_of(diagnostic.loc()), diagnostic.loc().bytes().start)
    };
    sorted_by_key(diagnostics, |diagnostic| key(diagnostic))
}

/// What a line under a diagnostic is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Remark {
    Note,
    Help,
}

impl Remark {
    pub fn word(self) -> &'static str {
        if self == Self::Note { "note" } else { "help" }
    }
}

/// All that is said under a diagnostic. A conflict leads with its example and its help.
pub(crate) fn remarks(diagnostic: &Diagnostic) -> Vec<(Remark, String)> {
    let example = diagnostic.example.iter().map(|Example { text, groupings, ambiguous }| {
        let text = one_line(text);
        let groupings = groupings.join("\n    ");
        let lead = match ambiguous {
            true => "the grammar is ambiguous, for it allows both".into(),
            false => format!(
                "`{text}` reaches the conflict: at •, one token of lookahead cannot choose between"
            ),
        };
        (Remark::Note, format!("{lead}\n    {groupings}"))
    });
    let notes = diagnostic.notes.iter().map(|note| (Remark::Note, note.clone()));
    let help = diagnostic.help.iter().map(|help| (Remark::Help, help.clone()));
    let loss = diagnostic.loses.iter().map(|lost| {
        (
            Remark::Note,
            format!("that changes the language: `{}` would no longer parse", one_line(lost)),
        )
    });
    match diagnostic.code {
        "conflict" => example.chain(help).chain(loss).chain(notes).into_vec(),
        _ => notes.chain(help).into_vec(),
    }
}
