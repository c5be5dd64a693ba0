//! A file's text, and the protocol's positions in it: lines, and units of UTF-16.

use crate::source::{line_end, line_starts, unix_lines};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Stretch {
    pub start: Position,
    pub end: Position,
}

/// Without a range, it replaces the whole text.
#[derive(Deserialize)]
pub(super) struct Change {
    range: Option<Stretch>,
    text: String,
}

#[derive(Clone)]
pub(super) struct Text {
    /// As a `Source` has it, so that offsets agree: with LF, and no byte-order mark.
    pub content: String,
    line_starts: Vec<usize>,
    /// Whether the editor counts a byte-order mark in the first line.
    is_marked: bool,
    line_end: &'static str,
}

pub(super) fn units(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}

impl Text {
    pub fn new(raw: &str) -> Self {
        let unmarked = raw.strip_prefix('\u{feff}');
        let content = unix_lines(unmarked.unwrap_or(raw));
        Self {
            line_starts: line_starts(&content),
            content,
            is_marked: unmarked.is_some(),
            line_end: line_end(raw),
        }
    }

    pub fn apply(&mut self, Change { range, text }: Change) {
        let Some(Stretch { start, end }) = range else { return *self = Self::new(&text) };
        if start == Position::default()
            && (self.is_marked && end > start || text.starts_with('\u{feff}'))
        {
            let rest = self.with_line_ends(&self.content[self.offset(end)..]);
            return *self = Self::new(&(text + &rest));
        }
        if self.line_starts.len() == 1 {
            self.line_end = line_end(&text);
        }
        let start = self.offset(start);
        self.content.replace_range(start..self.offset(end).max(start), &unix_lines(&text));
        self.line_starts = line_starts(&self.content);
    }

    /// New text, as it goes into this file.
    pub fn with_line_ends(&self, text: &str) -> String {
        text.replace('\n', self.line_end)
    }

    fn first_character(&self, line: usize) -> usize {
        usize::from(line == 0 && self.is_marked)
    }

    /// A position beyond its line stands for the end of that.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.line_starts.get(line) else { return self.content.len() };
        let mut counted = self.first_character(line);
        let before = self.content[start..].chars().take_while(|&c| {
            counted += c.len_utf16();
            c != '\n' && counted <= character
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let before = self.content.get(self.line_starts[line]..offset).unwrap_or_default();
        Position { line, character: self.first_character(line) + units(before) }
    }

    pub fn stretch(&self, bytes: Range<usize>) -> Stretch {
        Stretch { start: self.position(bytes.start), end: self.position(bytes.end) }
    }
}
