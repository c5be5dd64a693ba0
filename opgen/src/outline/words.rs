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
enum Reading {
    /// As Rust reads it.
    Exact,
    /// A string ends with its line, and a word in the first column closes all brackets.
    Wary,
}

pub(crate) struct Word {
    pub class: Class,
    pub span: Range<usize>,
    /// For an opening bracket, the index of the word that ends its content. For others, their own.
    pub partner: usize,
}

pub(super) fn words(text: &str) -> Vec<Word> {
    let (exact, is_sound) = read(text, Reading::Exact);
    if is_sound { exact } else { read(text, Reading::Wary).0 }
}

/// The words, and whether every string and bracket is closed.
fn read(text: &str, reading: Reading) -> (Vec<Word>, bool) {
    let mut words = Vec::new();
    let mut is_sound = true;
    let mut rest = text.trim_start_matches(is_space);
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let (class, length) = word(rest, reading);
        is_sound &= length.is_some();
        let length = length.unwrap_or_else(|| line_length(rest));
        words.push(Word { class, span: start..start + length, partner: words.len() });
        rest = rest[length..].trim_start_matches(is_space);
        if !is_sound && reading == Reading::Exact {
            return (words, false);
        }
    }
    is_sound &= pair_brackets(text, &mut words, reading);
    (words, is_sound)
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
    } else if name > 0 {
        let raw_name = if hashes == 1 { 1 + name_length(&rest[name + 1..]) } else { 0 };
        (Class::Name, Some(name + raw_name))
    } else if let Some(after) = rest.strip_prefix('\'') {
        (Class::Quoted, Some(1 + character(after).unwrap_or_else(|| name_length(after))))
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

/// Sets each `partner`, and tells whether all brackets pair up.
fn pair_brackets(text: &str, words: &mut [Word], reading: Reading) -> bool {
    /// A closing bracket closes at most so many that lack their own.
    const REACH: usize = 8;
    let mut open = Vec::<(usize, &str)>::new();
    let mut all_pair = true;
    for index in 0..words.len() {
        let Word { class, span, .. } = &words[index];
        let spelling = &text[span.clone()];
        let begins_item = *class == Class::Name && text[..span.start].ends_with('\n');
        let mut still_open = open.len();
        match spelling {
            "(" => open.push((index, ")")),
            "[" => open.push((index, "]")),
            "{" => open.push((index, "}")),
            ")" | "]" | "}" => {
                let inner =
                    open.iter().rev().take(REACH).position(|(_, closer)| *closer == spelling);
                all_pair &= inner == Some(0);
                still_open -= inner.map_or(0, |inner| inner + 1);
                open.drain(still_open..).for_each(|(opener, _)| words[opener].partner = index);
            }
            _ if begins_item && reading == Reading::Wary => {
                open.drain(..).for_each(|(opener, _)| words[opener].partner = index);
            }
            _ => {}
        }
    }
    open.iter().for_each(|&(opener, _)| words[opener].partner = words.len());
    all_pair && open.is_empty()
}
