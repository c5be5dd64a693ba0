//! Diagnostics over the grammar's source lines, in the manner of rustc.

use super::{MOST_DIAGNOSTICS, in_order, notes};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Source;
use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};

/// A longer line is shown as a window around the fault.
const LONGEST_LINE: usize = 400;
const WINDOW: usize = 60;

pub(crate) fn for_terminal(source: &Source, diagnostics: &[Diagnostic], colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let shown = in_order(diagnostics).into_iter().take(MOST_DIAGNOSTICS);
    let mut text: String =
        shown.map(|diagnostic| render(source, diagnostic, &renderer) + "\n\n").collect();
    if diagnostics.len() > MOST_DIAGNOSTICS {
        text += &format!("… and {} more\n\n", diagnostics.len() - MOST_DIAGNOSTICS);
    }
    text
}

fn render(source: &Source, diagnostic: &Diagnostic, renderer: &Renderer) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code);
    let labels: Vec<_> =
        diagnostic.labels.iter().map(|(loc, text)| (loc.bytes(), text.as_str())).collect();
    let lines = || {
        labels.iter().flat_map(|(span, _)| [source.line_at(span.start), source.line_at(span.end)])
    };
    let place = labels[0].0.start;
    let (line, column) = source.line_column(place);

    let group = if lines().all(|line| line.len() <= LONGEST_LINE) {
        let (from, to) = lines()
            .fold((place, place), |(from, to), line| (from.min(line.start), to.max(line.end)));
        let annotations = labels.iter().enumerate().map(|(index, (span, text))| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(span.start - from..span.end - from).label((!text.is_empty()).then_some(*text))
        });
        let snippet =
            Snippet::source(&source.text[from..to]).line_start(source.line_column(from).0);
        title.element(snippet.path(&source.name).annotations(annotations))
    } else {
        let windows = labels.iter().map(|(span, text)| {
            let (whole, (line, _)) = (source.line_at(span.start), source.line_column(span.start));
            let before =
                source.text[whole.start..span.start].char_indices().rev().take(WINDOW).last();
            let from = before.map_or(span.start, |(at, _)| whole.start + at);
            let after = source.text[span.start..whole.end].char_indices().nth(WINDOW);
            let to = after.map_or(whole.end, |(at, _)| span.start + at);
            let annotation =
                AnnotationKind::Primary.span(span.start - from..span.end.min(to) - from);
            Snippet::source(&source.text[from..to])
                .line_start(line)
                .annotation(annotation.label(*text))
        });
        title.element(Origin::path(&source.name).line(line).char_column(column)).elements(windows)
    };
    let notes = notes(diagnostic).map(|note| Level::NOTE.message(note));
    renderer.render(&[group
        .elements(notes)
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)))])
}
