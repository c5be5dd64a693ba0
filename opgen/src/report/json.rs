//! Diagnostics as JSON. Programs depend on these keys: add to them, but change none.

use super::in_order;
use crate::diagnostic::{Diagnostic, Loc, Severity};
use crate::limits::SHOWN_DIAGNOSTICS;
use crate::source::Sources;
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
    relations: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    fix: Vec<Placed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    loses: Option<String>,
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
    file: String,
}

#[derive(Serialize)]
struct Example {
    example: String,
    ambiguous: bool,
    groupings: Vec<String>,
}

pub(crate) fn entries(sources: &Sources, diagnostics: &[Diagnostic]) -> Vec<Entry> {
    let place = |loc: Loc| {
        let (line, column) = sources.at(loc).line_column(loc.bytes().start);
        let (end_line, end_column) = sources.at(loc).line_column(loc.bytes().end);
        Place { line, column, end_line, end_column }
    };
    let placed = |texts: Vec<(Loc, String)>| {
        let one =
            |(loc, text)| Placed { place: place(loc), text, file: sources.at(loc).name.clone() };
        texts.into_iter().map(one).collect()
    };
    let entry = |diagnostic: Diagnostic| Entry {
        severity: match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        },
        code: diagnostic.code,
        place: place(diagnostic.loc()),
        file: sources.at(diagnostic.loc()).name.clone(),
        message: diagnostic.message,
        labels: placed(diagnostic.labels),
        notes: diagnostic.notes,
        help: diagnostic.help,
        example: diagnostic.example.map(|e| Example {
            example: e.text,
            ambiguous: e.ambiguous,
            groupings: e.groupings,
        }),
        relations: diagnostic.relations,
        fix: placed(diagnostic.fix),
        loses: diagnostic.loses,
    };
    in_order(sources, diagnostics)
        .into_iter()
        .take(10 * SHOWN_DIAGNOSTICS)
        .cloned()
        .map(entry)
        .collect()
}
