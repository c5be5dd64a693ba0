//! The wording of parse errors, shared by generated parsers and `opgen parse`.

use alloc::{format, string::String};

/// How many characters of a token a message quotes.
const QUOTED_CHARACTERS: usize = 40;

/// What stood where something else was expected.
#[derive(Clone, Copy, Debug)]
pub enum Found<'a> {
    /// A token with this text.
    Text(&'a str),
    /// A token from outside, with this label.
    Label(&'a str),
    /// Text that is no token.
    Invalid(&'a str),
    /// A keyword, where it could stand if it were none.
    Keyword(&'a str),
    /// The beginning of a token, which the end of its line or of the input cuts off.
    Unclosed(&'a str),
    /// The beginning of a token that goes wrong further in.
    Flawed {
        /// Up to the end of the fault.
        text: &'a str,
        /// The character or the escape.
        fault: &'a str,
    },
    /// The end of the input.
    End,
}

impl Found<'_> {
    pub(crate) fn write(self, out: &mut String) {
        match self {
            Self::Text(text) | Self::Keyword(text) => quote(text, out),
            Self::Unclosed(text) => {
                quote(text, out);
                append(out, &[", which is not closed"]);
            }
            Self::Flawed { text, fault } => {
                quote(text, out);
                append(out, &[", which goes wrong at "]);
                quote(fault, out);
            }
            Self::Label(label) => append(out, &[label]),
            Self::Invalid(text) => {
                quote(text, out);
                append(out, &[", which begins no valid token"]);
            }
            Self::End => append(out, &["end of input"]),
        }
    }
}

/// Adds `parts` to `out`. A call takes less room in a program than the code that grows a string.
#[inline(never)]
pub(crate) fn append(out: &mut String, parts: &[&str]) {
    parts.iter().for_each(|part| *out += part);
}

/// Like [`append`], for one character.
#[inline(never)]
fn push(out: &mut String, c: char) {
    out.push(c);
}

/// Writes `text` in backticks, on one line and cut to a readable length.
pub(crate) fn quote(text: &str, out: &mut String) {
    push(out, '`');
    let mut characters = text.chars();
    for c in characters.by_ref().take(QUOTED_CHARACTERS) {
        if c.is_control() || is_invisible(c) || (c.is_whitespace() && c != ' ') {
            c.escape_default().for_each(|c| push(out, c));
        } else {
            push(out, c);
        }
    }
    if characters.next().is_some() {
        push(out, '…');
    }
    push(out, '`');
}

/// The byte-order mark, and the marks that turn the direction of the text after them.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// "expected NUM, NAME or `(`, found `*`", from the labels of the expected terminals.
pub fn syntax_message(expected: &[&str], found: Found<'_>) -> String {
    let mut out = String::with_capacity(128);
    out += if expected.is_empty() { "unexpected " } else { "expected " };
    for (index, label) in expected.iter().enumerate() {
        out += label;
        out += match expected.len() - index {
            1 => ", found ",
            2 => " or ",
            _ => ", ",
        };
    }
    found.write(&mut out);
    if matches!(found, Found::Keyword(_)) {
        append(&mut out, &[", which is a keyword"]);
    }
    out
}

/// Adds that the token at fault would lie in this `skip`, if that had an end.
pub(crate) fn note_open_skip(skip: &str, out: &mut String) {
    append(out, &["; "]);
    quote(skip, out);
    append(out, &[" is not closed"]);
}

/// Adds what to do about white space that is no token. `label` is that of the invalid terminal: in
/// a grammar whose own skips have replaced the default, it is the `skip` that would bring that back.
pub(crate) fn explain_space(found: Found<'_>, label: &str, out: &mut String) {
    let is_space =
        matches!(found, Found::Invalid(text) if text.starts_with([' ', '\t', '\r', '\n']));
    if is_space && label.starts_with("`skip ") {
        let advice = "; the grammar's own `skip` replaces the default, so to skip white space add ";
        append(out, &[advice, label]);
    }
}

/// The message for input that nests too deeply.
pub fn depth_message(limit: usize) -> String {
    format!("the input nests too deeply: the limit is {limit} stack entries")
}
