//! Lays out one declaration, arm or head of a block: the spaces in it, and where it breaks.

use crate::outline::{Outline, Role};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

pub(super) const WIDTH: usize = 100;
pub(super) const INDENT: usize = 4;

/// Of its first line.
pub(super) fn width(text: &str) -> usize {
    text.lines().next().map_or(0, str::width)
}

/// What comes before a piece. A line breaks at the last of these first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Joint {
    /// A space within parentheses.
    Inner,
    /// A space between symbols, where a line that is still too long is filled.
    Space,
    /// Before the `=` of a token.
    Definition,
    /// Before `=>`.
    Action,
    /// After a `//` comment, where the line must break.
    Forced,
}

/// Words that stay together.
struct Piece {
    joint: Joint,
    /// Its lines, each without the indentation that all have.
    text: String,
    /// The offsets in `text` where such a line begins. One within a string is not among them.
    lines: Vec<usize>,
}

pub(super) struct Line(Vec<Piece>);

/// Whether a space comes before a word that is not the first of its line.
fn is_spaced(outline: &Outline, index: usize, in_list_sign: bool) -> bool {
    let [before, word] = [index - 1, index].map(|index| outline.word(index));
    match (outline.roles[index - 1], outline.roles[index]) {
        (Role::Comment, _) | (_, Role::Comment) => true,
        (before, own) if before.is_in_attribute() => !own.is_in_attribute(),
        (Role::Type, Role::Type) | (Role::Binding, Role::Binding) => match (before, word) {
            (_, "," | ";" | ":" | ")" | "]" | ">") | ("(" | "[" | "<" | "&" | "::", _) => false,
            ("," | ";" | ":" | "->", _) | (_, "->") => true,
            _ => !outline.space_before(index).is_empty(),
        },
        (_, Role::Type | Role::Code) => true,
        (Role::Keyword, Role::Keyword) if matches!(word, "(" | "::") || before == "::" => false,
        _ => match (before, word) {
            ("(" | "<" | "@" | ":", _) if outline.roles[index - 1] != Role::Code => false,
            (_, ")" | "<" | ">" | "," | ";" | ":" | "?" | "!") => false,
            (_, "*" | "+") => !in_list_sign && outline.word(outline.next(index)) == word,
            (_, "@") => outline.word(outline.next(index)) == "error",
            _ => true,
        },
    }
}

impl Piece {
    /// Adds the words of some Rust code, with their own spaces and lines.
    fn add_code(&mut self, outline: &Outline, words: Range<usize>) {
        let indentation = |index: usize| {
            let (_, own) = outline.space_before(index).rsplit_once('\n')?;
            Some(own.len() + own.matches('\t').count() * (INDENT - 1))
        };
        let starts =
            (words.start + 1..words.end).filter_map(|index| Some((indentation(index)?, index)));
        let least = starts.clone().map(|start| start.0).min().unwrap_or(0);
        // A closing bracket at the least indentation stands under the start of the line.
        let closes = |(own, index)| own == least && matches!(outline.word(index), "}" | ")" | "]");
        let extra = if starts.into_iter().any(closes) { 0 } else { INDENT };
        for index in words.clone() {
            let space = if index == words.start { "" } else { outline.space_before(index) };
            match indentation(index).filter(|_| index > words.start) {
                Some(own) => {
                    self.text += &"\n".repeat(space.matches('\n').count());
                    self.lines.push(self.text.len());
                    self.text += &" ".repeat(own - least + extra);
                }
                None => self.text += space,
            }
            self.text += outline.word(index);
        }
    }

    fn write(&self, indent: usize, out: &mut String) {
        let mut done = 0;
        for &start in &self.lines {
            out.extend([&self.text[done..start], &" ".repeat(indent)]);
            done = start;
        }
        *out += &self.text[done..];
    }
}

impl Line {
    /// `end` comes after the words.
    pub fn new(outline: &Outline, words: Range<usize>, end: &str) -> Self {
        let mut pieces = Vec::new();
        let mut piece = Piece { joint: Joint::Space, text: String::new(), lines: Vec::new() };
        let mut index = words.start;
        let mut in_list_sign = false;
        let mut open_groups = 0_usize;
        while index < words.end {
            if index > words.start && is_spaced(outline, index, in_list_sign) {
                match joint(outline, index) {
                    Some(joint) => {
                        let is_inner = joint == Joint::Space && open_groups > 0;
                        let joint = if is_inner { Joint::Inner } else { joint };
                        let next = Piece { joint, text: String::new(), lines: Vec::new() };
                        pieces.push(std::mem::replace(&mut piece, next));
                    }
                    None => piece.text.push(' '),
                }
            }
            let word = outline.word(index);
            in_list_sign =
                !in_list_sign && matches!(word, "*" | "+") && outline.word(index + 1) == word;
            match (outline.roles[index], word) {
                (Role::Plain, "(") => open_groups += 1,
                (Role::Plain, ")") => open_groups = open_groups.saturating_sub(1),
                _ => {}
            }
            let mut last = index;
            while outline.roles[index] == Role::Code
                && outline.next(last) < words.end
                && outline.roles[outline.next(last)] == Role::Code
            {
                last = outline.next(last);
            }
            piece.add_code(outline, index..last + 1);
            index = last + 1;
        }
        piece.text += end;
        pieces.push(piece);
        Self(pieces)
    }

    /// The text, unless it needs several lines.
    pub fn flat(&self) -> Option<String> {
        let text = Vec::from_iter(self.0.iter().map(|piece| piece.text.as_str())).join(" ");
        let breaks = text.contains('\n') || self.0.iter().any(|piece| piece.joint == Joint::Forced);
        let ends_in_comment = self.0.last().is_some_and(|piece| piece.text.starts_with("//"));
        (!breaks && !ends_in_comment).then_some(text)
    }

    /// Appends it to `out`, whose last line is its first.
    pub fn write(&self, indent: usize, out: &mut String) {
        let last_line = |out: &str| width(&out[out.rfind('\n').map_or(0, |at| at + 1)..]);
        let mut own_indent = indent;
        for (index, piece) in self.0.iter().enumerate() {
            // All up to the next joint of its rank goes on this line, or else on the next.
            let weaker = self.0[index + 1..].iter().take_while(|later| later.joint < piece.joint);
            let needed: usize =
                [piece].into_iter().chain(weaker).map(|one| 1 + width(&one.text)).sum();
            if index > 0 && (piece.joint == Joint::Forced || last_line(out) + needed > WIDTH) {
                own_indent = indent + INDENT;
                *out += &format!("\n{}", " ".repeat(own_indent));
            } else if index > 0 {
                out.push(' ');
            }
            piece.write(own_indent, out);
        }
    }
}

/// How a line can break at the space before a word.
fn joint(outline: &Outline, index: usize) -> Option<Joint> {
    let [before, word] = [index - 1, index].map(|index| outline.word(index));
    match outline.roles[index] {
        _ if before.starts_with("//") => Some(Joint::Forced),
        _ if outline.roles[index - 1].is_in_attribute() => None,
        Role::Comment => Some(Joint::Space).filter(|_| word.starts_with("//")),
        Role::Plain if word == "=>" => Some(Joint::Action),
        Role::Plain if word == "=" && outline.word(index + 1) != "{" => Some(Joint::Definition),
        Role::Symbol | Role::Literal | Role::Binding
            if outline.roles[index - 1] != Role::Binding =>
        {
            Some(Joint::Space).filter(|_| before != "|")
        }
        Role::Plain if matches!(word, "(" | "|") => Some(Joint::Space),
        _ => None,
    }
}
