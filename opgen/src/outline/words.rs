//! Text to words, comments among them. Any text has words, however broken it is.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Comment,
    /// An identifier or a number.
    Name,
    String,
    /// A character literal or a lifetime.
    Quoted,
    /// One character of punctuation, or `=>`, `->` or `::`.
    Sign,
}

/// How much a mistake may spoil.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// As Rust reads it.
    Exact,
    /// A string ends with its line, and a name or `#` in the first column closes all brackets.
    Wary,
}

pub(crate) struct Word {
    pub class: Class,
    pub span: Range<usize>,
}

/// The words, unless the reading is exact and a string is never closed.
pub(super) fn words(text: &str, reading: Reading) -> Option<Vec<Word>> {
    let mut words = Vec::new();
    let mut rest = text.trim_start_matches(is_space);
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let (class, length) = word(rest, reading);
        let length = length.or_else(|| (reading == Reading::Wary).then(|| line_length(rest)))?;
        words.push(Word { class, span: start..start + length });
        rest = rest[length..].trim_start_matches(is_space);
    }
    Some(words)
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200e}' | '\u{200f}')
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn name_length(text: &str) -> usize {
    let goes_on = |c: char| c == '_' || c.is_alphanumeric() || !c.is_ascii() && !is_space(c);
    text.find(|c| !goes_on(c)).unwrap_or(text.len())
}

/// The word that `rest` begins with. It has no length if it is never closed.
fn word(rest: &str, reading: Reading) -> (Class, Option<usize>) {
    let name = name_length(rest);
    let prefix = &rest[..name];
    let is_raw = matches!(prefix, "r" | "br" | "cr");
    let hashes =
        if is_raw { rest[name..].bytes().take_while(|&byte| byte == b'#').count() } else { 0 };
    if rest.starts_with("//") {
        (Class::Comment, Some(rest[..line_length(rest)].trim_end().len()))
    } else if rest.starts_with("/*") {
        (Class::Comment, Some(block_comment(rest)))
    } else if (is_raw || matches!(prefix, "" | "b" | "c")) && rest[name + hashes..].starts_with('"')
    {
        let end = string(rest, name + hashes + 1, is_raw.then_some(hashes), reading);
        (Class::String, end.map(|end| end + name_length(&rest[end..])))
    } else if let ("" | "b", Some(after)) = (prefix, rest[name..].strip_prefix('\'')) {
        (Class::Quoted, Some(name + 1 + character(after).unwrap_or_else(|| name_length(after))))
    } else if name > 0 {
        let raw_name = if hashes == 1 { 1 + name_length(&rest[name + 1..]) } else { 0 };
        (Class::Name, Some(name + raw_name))
    } else {
        let is_double = ["=>", "->", "::"].iter().any(|sign| rest.starts_with(sign));
        (Class::Sign, Some(1 + usize::from(is_double)))
    }
}

fn block_comment(rest: &str) -> usize {
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 && at < rest.len() {
        match rest.as_bytes()[at..] {
            [b'/', b'*', ..] => depth += 1,
            [b'*', b'/', ..] => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
    }
    at
}

/// The end of a string whose content begins at `at`. A raw one has a number of `hashes`.
fn string(rest: &str, mut at: usize, hashes: Option<usize>, reading: Reading) -> Option<usize> {
    let closer = format!("\"{}", "#".repeat(hashes.unwrap_or(0)));
    loop {
        match rest.as_bytes().get(at..)? {
            [] => return None,
            [b'\n', ..] if reading == Reading::Wary => return None,
            [b'\\', ..] if hashes.is_none() => at += 2,
            bytes if bytes.starts_with(closer.as_bytes()) => return Some(at + closer.len()),
            _ => at += 1,
        }
    }
}

/// The length of a character literal, after its opening quote.
fn character(after: &str) -> Option<usize> {
    let mut characters = after.char_indices();
    let reach = if characters.next()?.1 == '\\' { characters.next().map(|_| 10)? } else { 1 };
    characters.take(reach).find(|found| found.1 == '\'').map(|found| found.0 + 1)
}
