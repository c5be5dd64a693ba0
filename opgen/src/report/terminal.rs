//! Diagnostics over the grammar's source lines, in the manner of rustc.

use super::{Remark, in_order, remarks};
use crate::diagnostic::{Diagnostic, Severity};
use crate::limits::SHOWN_DIAGNOSTICS;
use crate::source::{Source, Sources};
use crate::vecs::IntoVec;
use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// A longer line is shown as a window around the fault.
const LONGEST_LINE: usize = 400;
const WINDOW: usize = 60;
const DEFAULT_COLUMNS: usize = 100;
/// What the gutter and `= note: ` take of a line.
const REMARK_INDENT: usize = 14;

/// The width of the terminal.
pub(crate) fn columns() -> usize {
    std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.parse().ok())
        .unwrap_or(DEFAULT_COLUMNS)
}

pub(crate) fn for_terminal(sources: &Sources, diagnostics: &[Diagnostic], colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let shown = in_order(sources, diagnostics).into_iter().take(SHOWN_DIAGNOSTICS);
    let mut text = String::from_iter(shown.map(|one| render(sources, one, &renderer) + "\n\n"));
    if diagnostics.len() > SHOWN_DIAGNOSTICS {
        text += &format!("… and {} more\n\n", diagnostics.len() - SHOWN_DIAGNOSTICS);
    }
    text
}

struct Label<'a> {
    span: Range<usize>,
    text: &'a str,
    kind: AnnotationKind,
}

fn render(sources: &Sources, diagnostic: &Diagnostic, renderer: &Renderer) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    // The labels of each file, with that of the fault first.
    let mut files = Vec::<(_, Vec<Label>)>::new();
    for (index, (loc, text)) in diagnostic.labels.iter().enumerate() {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let label = Label { span: loc.bytes(), text, kind };
        let file = sources.file_of(*loc);
        match files.iter_mut().find(|known| known.0 == file) {
            Some((_, labels)) => labels.push(label),
            None => files.push((file, vec![label])),
        }
    }
    let excerpts = files.iter().flat_map(|(file, labels)| excerpts(&sources[*file], labels));
    let width = columns().saturating_sub(REMARK_INDENT).max(WINDOW / 2);
    let remarks = remarks(diagnostic).into_iter().map(|(kind, text)| {
        let level = if kind == Remark::Note { Level::NOTE } else { Level::HELP };
        level.message(wrapped(&text, width))
    });
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code);
    renderer.render(&[title.elements(excerpts).elements(remarks)])
}

fn excerpts<'a>(source: &'a Source, labels: &[Label<'a>]) -> Vec<Element<'a>> {
    let lines = || {
        labels
            .iter()
            .flat_map(|label| [label.span.start, label.span.end])
            .map(|at| source.line_at(at))
    };
    if lines().any(|line| line.len() > LONGEST_LINE) {
        let (line, column) = source.line_column(labels[0].span.start);
        let origin = Origin::path(&source.name).line(line).char_column(column);
        return [origin.into()]
            .into_iter()
            .chain(labels.iter().map(|label| window(source, label)))
            .into_vec();
    }
    let from = lines().map(|line| line.start).min().unwrap_or(0);
    let to = lines().map(|line| line.end).max().unwrap_or(0);
    let annotations = labels.iter().map(|Label { span, text, kind }| {
        kind.span(span.start - from..span.end - from).label((!text.is_empty()).then_some(*text))
    });
    let snippet = Snippet::source(&source.text[from..to]).line_start(source.line_column(from).0);
    vec![snippet.path(&source.name).annotations(annotations).into()]
}

fn window<'a>(source: &'a Source, Label { span, text, .. }: &Label<'a>) -> Element<'a> {
    let whole = source.line_at(span.start);
    let before = source.text[whole.start..span.start].char_indices().rev().take(WINDOW).last();
    let from = before.map_or(span.start, |(at, _)| whole.start + at);
    let after = source.text[span.start..whole.end].char_indices().nth(WINDOW);
    let to = after.map_or(whole.end, |(at, _)| span.start + at);
    let annotation = AnnotationKind::Primary.span(span.start - from..span.end.min(to) - from);
    let snippet =
        Snippet::source(&source.text[from..to]).line_start(source.line_column(span.start).0);
    snippet.annotation(annotation.label(*text)).into()
}

/// `text` in lines of at most `width`. What is in backticks stays on one line if it can.
fn wrapped(text: &str, width: usize) -> String {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let content = paragraph.trim_start();
        let indent = &paragraph[..paragraph.len() - content.len()];
        let mut line = indent.to_string();
        let mut in_code = false;
        let phrases = content.split(|c| {
            in_code ^= c == '`';
            c == ' ' && !in_code
        });
        for word in
            phrases.flat_map(|phrase| phrase.split(move |c| c == ' ' && phrase.width() > width))
        {
            if line.len() > indent.len() && line.width() + 1 + word.width() > width {
                lines.push(std::mem::replace(&mut line, indent.into()));
            }
            line.extend([if line.len() > indent.len() { " " } else { "" }, word]);
        }
        lines.push(line);
    }
    lines.join("\n")
}
