//! Bytes to text: the one place where encodings and line ends are dealt with.

use crate::diagnostic::{Diagnostic, Loc};

/// Bytes that are no text.
pub(crate) struct NotText {
    /// What could be decoded, with replacement characters for the rest.
    pub text: String,
    /// The offset of the fault in `text`.
    pub at: usize,
    pub message: String,
}

/// Decodes UTF-8, or UTF-16 that has a byte-order mark. A UTF-8 mark is kept.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, NotText> {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(at_start("the file is UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..] => {
            return Err(at_start(
                "the file looks like UTF-16 without a byte-order mark; save it as UTF-8",
            ));
        }
        _ => return utf8(bytes),
    };
    let (pairs, odd) = bytes[2..].as_chunks::<2>();
    let mut text = String::new();
    for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match c {
            Ok(c) => text.push(c),
            Err(_) => return Err(at_end(text, "invalid UTF-16: a surrogate has no partner")),
        }
    }
    if odd.is_empty() { Ok(text) } else { Err(at_end(text, "invalid UTF-16: half a character")) }
}

fn utf8(bytes: Vec<u8>) -> Result<String, NotText> {
    String::from_utf8(bytes).map_err(|error| {
        let (bytes, at) = (error.as_bytes(), error.utf8_error().valid_up_to());
        let message =
            format!("byte 0x{:02X} is not valid UTF-8; save the file as UTF-8", bytes[at]);
        NotText { text: String::from_utf8_lossy(bytes).into_owned(), at, message }
    })
}

fn at_start(message: &str) -> NotText {
    at_end(String::new(), message)
}

fn at_end(text: String, message: &str) -> NotText {
    NotText { at: text.len(), text: text + "\u{fffd}", message: message.into() }
}

/// `text` with CRLF and CR turned into LF.
pub(crate) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A grammar's text, with LF line ends and no byte-order mark.
pub(crate) struct Source {
    /// The path, as reports show it.
    pub name: String,
    pub text: String,
    fault: Option<(usize, String)>,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn new(name: String, bytes: Vec<u8>) -> Self {
        let clean = |text: &str| unix_lines(text.strip_prefix('\u{feff}').unwrap_or(text));
        let (text, fault) = match decode(bytes) {
            Ok(text) => (clean(&text), None),
            Err(NotText { text, at, message }) => {
                (clean(&text), Some((clean(&text[..at]).len(), message)))
            }
        };
        let line_ends = text.match_indices('\n').map(|(at, _)| at + 1);
        Self { name, line_starts: [0].into_iter().chain(line_ends).collect(), text, fault }
    }

    /// Why the bytes are no text, if they are not.
    pub fn fault(&self) -> Option<Diagnostic> {
        let (at, message) = self.fault.clone()?;
        Some(Diagnostic::error("encoding", Loc::Bytes(at, at + '\u{fffd}'.len_utf8()), message))
    }

    /// Both count from 1; columns count characters.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (line, 1 + self.text[self.line_starts[line - 1]..offset].chars().count())
    }

    /// The bytes of the line that holds `offset`, without its end.
    pub fn line_at(&self, offset: usize) -> std::ops::Range<usize> {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        self.line_starts[line - 1]..self.line_starts.get(line).map_or(self.text.len(), |n| n - 1)
    }
}
