//! Lines of code that know where in the grammar they come from.

use super::marks::commented;
use crate::source::Sources;
use crate::vecs::vec_of;
use proc_macro2::Span;
use std::path::Path;

pub(super) const INDENT: &str = "    ";

/// A line of the grammar.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place<'a> {
    file: &'a Path,
    line: usize,
}

impl<'a> Place<'a> {
    /// Where the token at `span` begins, if it comes from the grammar.
    pub fn of(span: Span, sources: &'a Sources) -> Option<Self> {
        Some(Self { file: &sources.origin(span)?.path, line: span.start().line })
    }

    /// `calc.opg:12`
    fn note(&self) -> String {
        let name = self.file.file_name().unwrap_or_default().display().to_string();
        format!("{}:{}", commented(&name), self.line)
    }
}

#[derive(Clone, Default)]
struct Line<'a> {
    text: String,
    /// Then nothing may be put before it, nor after the line above.
    begins_in_string: bool,
    places: Vec<Place<'a>>,
    /// What it cites if it has no places.
    fallback: Option<Place<'a>>,
}

impl<'a> Line<'a> {
    fn cite(&mut self, place: Place<'a>) {
        if !self.places.contains(&place) {
            self.places.push(place);
        }
    }
}

/// Text, which is added to at the end of its last line.
#[derive(Default)]
pub(super) struct Piece<'a> {
    lines: Vec<Line<'a>>,
}

impl<'a> Piece<'a> {
    /// Code that is not the grammar's, and has no line break within a string.
    pub fn plain(text: &str) -> Self {
        let mut piece = Self::default();
        text.trim_end().split('\n').for_each(|line| piece.new_line(line));
        piece
    }

    pub fn first_width(&self) -> usize {
        self.lines.first().map_or(0, |line| line.text.len())
    }

    fn last(&mut self) -> &mut Line<'a> {
        self.lines.last_mut().expect("a line has been begun")
    }

    pub fn new_line(&mut self, text: &str) {
        self.lines.push(Line { text: text.into(), ..Line::default() });
    }

    pub fn push(&mut self, text: &str) {
        self.last().text += text;
    }

    /// Adds a token that begins at `place`. It can be a string of several lines.
    pub fn push_token(&mut self, token: &str, place: Option<Place<'a>>) {
        for (below, text) in token.split('\n').enumerate() {
            if below > 0 {
                self.lines.push(Line { begins_in_string: true, ..Line::default() });
            }
            self.push(text);
            if let Some(place) = place {
                self.last().cite(Place { line: place.line + below, ..place });
            }
        }
    }

    pub fn cite_for_want_of_better(&mut self, place: Option<Place<'a>>) {
        let last = self.last();
        last.fallback = last.fallback.or(place);
    }

    /// Adds `other`, with `indent` before each of its lines but the first.
    pub fn append(&mut self, other: &Self, indent: &str) {
        for (index, line) in other.lines.iter().enumerate() {
            if index > 0 {
                self.new_line(if line.begins_in_string || line.text.is_empty() {
                    ""
                } else {
                    indent
                });
                self.last().begins_in_string = line.begins_in_string;
            }
            self.push(&line.text);
            line.places.iter().for_each(|&place| self.last().cite(place));
            self.cite_for_want_of_better(line.fallback);
        }
    }

    /// The text, with a note after each line that has code from the grammar and can take one.
    pub fn finish(&self) -> String {
        let mut out = String::new();
        for (index, line) in self.lines.iter().enumerate() {
            out += &line.text;
            let places =
                if line.places.is_empty() { line.fallback.as_slice() } else { &line.places };
            let ends_in_string =
                self.lines.get(index + 1).is_some_and(|next| next.begins_in_string);
            if !places.is_empty() && !ends_in_string {
                out.extend([" // ", &vec_of(places.iter().map(Place::note)).join(", ")]);
            }
            out.push('\n');
        }
        out
    }
}
