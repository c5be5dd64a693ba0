//! Lines, columns, and a source line with a caret.

use alloc::string::{String, ToString};
use core::{fmt, ops::Range};

/// How many characters are shown on each side of the caret in a long line.
pub(crate) const WINDOW: usize = 60;

/// A message over the source line that it is about.
///
/// ```
/// let snippet = opgen_runtime::Snippet::new("1 + * 2", 4..5, &"no operand");
/// assert_eq!(snippet.to_string(), "1:5: no operand\n1 | 1 + * 2\n  |     ^");
/// ```
///
/// Of a long line only a window around the caret is shown.
pub struct Snippet<'a> {
    pub(crate) source: &'a str,
    span: Range<usize>,
    message: &'a dyn fmt::Display,
    pub(crate) lines_before: usize,
    unclosed: Option<Range<usize>>,
    repair: Option<&'a dyn Help>,
}

/// What adds lines beneath a snippet.
pub trait Help {
    fn show(&self, snippet: &Snippet, f: &mut fmt::Formatter) -> fmt::Result;
}

impl<'a> Snippet<'a> {
    /// Points `message` at the bytes `span` of `source`.
    pub fn new(source: &'a str, span: Range<usize>, message: &'a dyn fmt::Display) -> Self {
        Self { source, span, message, lines_before: 0, unclosed: None, repair: None }
    }

    /// Also points at an opening bracket that is not closed.
    #[doc(hidden)]
    pub fn with_unclosed(self, unclosed: Option<Range<usize>>) -> Self {
        Self { unclosed, ..self }
    }

    /// Also shows a repair.
    #[doc(hidden)]
    pub fn with_repair(self, repair: Option<&'a impl Help>) -> Self {
        Self { repair: repair.map(|repair| repair as _), ..self }
    }

    /// Numbers the lines from `line`, for a source that is part of a larger text.
    pub fn starting_at_line(self, line: usize) -> Self {
        Self { lines_before: line.saturating_sub(1), ..self }
    }

    /// The line and column where the span starts, both from 1. Columns count characters.
    pub fn line_column(&self) -> (usize, usize) {
        let (line, column) = line_column(self.source, self.span.start);
        (line.saturating_add(self.lines_before), column)
    }
}

impl fmt::Debug for Snippet<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Snippet<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.line_column();
        write!(f, "{line}:{column}: {}", self.message)?;
        let width = line.to_string().len();
        let fault = Excerpt::new(self.source, self.span.clone());
        let mut is_shown = false;
        if let Some(bracket) = self.unclosed.clone() {
            let bracket_line = line_column(self.source, bracket.start).0;
            let bracket_line = bracket_line.saturating_add(self.lines_before);
            let bracket = Excerpt::new(self.source, bracket);
            write!(f, "\n{bracket_line:width$} | {}", bracket.text)?;
            write!(f, "\n{:width$} | {} this is not closed", "", bracket.marks('-'))?;
            is_shown = bracket_line == line && bracket.text == fault.text;
        }
        if !is_shown {
            write!(f, "\n{line:width$} | {}", fault.text)?;
        }
        write!(f, "\n{:width$} | {}", "", fault.marks('^'))?;
        self.repair.map_or(Ok(()), |repair| repair.show(self, f))
    }
}

/// The part of a line that is shown around a span.
pub(crate) struct Excerpt {
    pub text: String,
    /// The columns of `text` that the span takes.
    columns: Range<usize>,
}

impl Excerpt {
    pub fn new(source: &str, span: Range<usize>) -> Self {
        let start = boundary(source, span.start);
        let before = line_before(source, start);
        let after = source[start..].split(['\n', '\r']).next().unwrap_or("");

        let mut text = String::new();
        let from = before.char_indices().rev().nth(WINDOW - 1).map_or(0, |(at, _)| at);
        if from > 0 {
            text.push('…');
        }
        before[from..].chars().for_each(|c| show(c, &mut text));
        let mut columns = width(&text)..width(&text);
        for (count, (at, c)) in after.char_indices().enumerate() {
            if count == WINDOW {
                text.push('…');
                break;
            }
            show(c, &mut text);
            if start + at < span.end {
                columns.end = width(&text);
            }
        }
        Self { text, columns }
    }

    pub fn marks(&self, mark: char) -> String {
        let indent = core::iter::repeat_n(' ', self.columns.start);
        indent.chain(core::iter::repeat_n(mark, self.columns.len().max(1))).collect()
    }
}

/// A line ends at LF, CRLF or CR. A byte-order mark takes no column.
pub(crate) fn line_column(source: &str, offset: usize) -> (usize, usize) {
    let offset = boundary(source, offset);
    let bytes = source.as_bytes();
    let ends_line = |&at: &usize| match bytes[at] {
        b'\r' => true,
        b'\n' => at == 0 || bytes[at - 1] != b'\r',
        _ => false,
    };
    (1 + (0..offset).filter(ends_line).count(), 1 + line_before(source, offset).chars().count())
}

fn line_before(source: &str, offset: usize) -> &str {
    let before = &source[..offset];
    match before.rfind(['\n', '\r']) {
        Some(end) => &before[end + 1..],
        None => before.strip_prefix('\u{feff}').unwrap_or(before),
    }
}

/// The caller may pass another text than the one parsed, which must not panic.
pub(crate) fn boundary(source: &str, offset: usize) -> usize {
    (0..=offset.min(source.len())).rev().find(|&at| source.is_char_boundary(at)).unwrap_or(0)
}

fn show(c: char, out: &mut String) {
    match c {
        '\t' => out.push_str("    "),
        c if c.is_control() => out.push('\u{fffd}'),
        c => out.push(c),
    }
}

/// Terminal cells, by the main blocks of combining and of wide characters: the full tables would
/// cost every user a dependency.
fn width(text: &str) -> usize {
    let cells = |c: char| match u32::from(c) {
        0x300..=0x36f | 0x200b..=0x200f | 0x20d0..=0x20ff | 0xfe00..=0xfe0f | 0xfeff => 0,
        0x1100..=0x115f | 0x2e80..=0xa4cf | 0xac00..=0xd7a3 | 0xf900..=0xfaff => 2,
        0xfe30..=0xfe6f | 0xff00..=0xff60 | 0x1f300..=0x1faff | 0x20000..=0x3fffd => 2,
        _ => 1,
    };
    text.chars().map(cells).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::format;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        for source in ["a\nb\néx", "a\r\nb\r\néx", "a\rb\réx", "\u{feff}a\nb\néx"] {
            assert_eq!(line_column(source, source.len() - 1), (3, 2), "{source:?}");
        }
        assert_eq!(line_column("\u{feff}ab", 4), (1, 2));
    }

    #[test]
    fn the_caret_stands_under_tabs_and_wide_characters() {
        let text = Snippet::new("\t名 ab", 5..7, &"m").to_string();
        assert_eq!(text, "1:4: m\n1 |     名 ab\n  |        ^^");
    }

    #[test]
    fn a_long_line_shows_a_window() {
        let source = format!("{0}@{0}", "x".repeat(1_000_000));
        let text = Snippet::new(&source, 1_000_000..1_000_001, &"m").to_string();
        let left = "x".repeat(60);
        let right = "x".repeat(59);
        assert_eq!(text, format!("1:1000001: m\n1 | …{left}@{right}…\n  | {}^", " ".repeat(61)));
    }

    #[test]
    fn an_unclosed_bracket_is_shown_with_its_line() {
        let shown = |source: &str| {
            let end = source.len();
            Snippet::new(source, end..end, &"m").with_unclosed(Some(2..3)).to_string()
        };
        assert_eq!(shown("a [1"), "1:5: m\n1 | a [1\n  |   - this is not closed\n  |     ^");
        assert_eq!(shown("a [\n1"), "2:2: m\n1 | a [\n  |   - this is not closed\n2 | 1\n  |  ^");
    }

    #[test]
    fn a_span_outside_the_source_is_clamped() {
        assert_eq!(Snippet::new("é", 1..9, &"m").to_string(), "1:1: m\n1 | é\n  | ^");
        assert_eq!(Snippet::new("a", 7..9, &"m").to_string(), "1:2: m\n1 | a\n  |  ^");
    }
}
