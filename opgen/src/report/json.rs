//! Diagnostics as JSON. Programs depend on these keys: add to them, but change none.

use super::in_order;
use crate::diagnostic::{Diagnostic, Loc, Severity};
use crate::source::Source;
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Entry {
    severity: &'static str,
    code: &'static str,
    message: String,
    file: String,
    #[serde(flatten)]
    place: Place,
    labels: Vec<Placed>,
    notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<String>,
    #[serde(flatten)]
    example: Option<Example>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    fix: Vec<Placed>,
}

/// Lines and columns, unlike offsets, hold whatever the file's encoding and line ends.
#[derive(Serialize)]
struct Place {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
struct Placed {
    #[serde(flatten)]
    place: Place,
    text: String,
}

#[derive(Serialize)]
struct Example {
    example: String,
    ambiguous: bool,
    groupings: Vec<String>,
}

pub(crate) fn entries(source: &Source, diagnostics: &[Diagnostic]) -> Vec<Entry> {
    let place = |loc: Loc| {
        let ((line, column), (end_line, end_column)) =
            (source.line_column(loc.bytes().start), source.line_column(loc.bytes().end));
        Place { line, column, end_line, end_column }
    };
    let placed = |texts: Vec<(Loc, String)>| {
        texts.into_iter().map(|(loc, text)| Placed { place: place(loc), text }).collect()
    };
    let entry = |diagnostic: Diagnostic| Entry {
        severity: match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        },
        code: diagnostic.code,
        place: place(diagnostic.loc()),
        message: diagnostic.message,
        file: source.name.clone(),
        labels: placed(diagnostic.labels),
        notes: diagnostic.notes,
        help: diagnostic.help,
        example: diagnostic.example.map(|e| Example {
            example: e.text,
            ambiguous: e.ambiguous,
            groupings: e.groupings,
        }),
        fix: placed(diagnostic.fix),
    };
    in_order(diagnostics)
        .into_iter()
        .take(10 * super::MOST_DIAGNOSTICS)
        .cloned()
        .map(entry)
        .collect()
}
