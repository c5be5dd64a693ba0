//! Copies of a text with one slip in each, to its tokens, its characters or its layout.

use fastrand::Rng;
use std::ops::Range;

/// Every keyword and sign, some literals, and some things that only Python has.
const WORDS: &str = r#"and break continue def elif else for if in lambda load not or pass return
    + - * / // % ** ~ & | ^ << >> . , = ; : ( ) [ ] { } < > >= <= == != , , : =
    += -= *= /= //= %= &= |= ^= <<= >>= x é 0 12 0x1F 0o7 1.5 .5e3 'a' r"\d" b'\xff' """a"""
    while is class -> ... @ 012 0b1 1e999 f"a" '\200'"#;
const CHARACTERS: [&str; 14] =
    ["\\", "\\\n", "'", "\"", "#", "\n", "\r\n", "\n\n", " ", "\t", "0", ".", "e", "r"];

/// The tokens to damage: all but comments and layout. A text of comments alone gives those.
pub fn targets(source: &str) -> Vec<Range<usize>> {
    let tokens = starlark::FileParser::new().tokens(source);
    let written = tokens.filter(|(name, _)| !["NEWLINE", "INDENT", "DEDENT"].contains(name));
    let (comments, code): (Vec<_>, Vec<_>) = written.partition(|&(name, _)| name == "COMMENT");
    if code.is_empty() { comments } else { code }.into_iter().map(|(_, span)| span).collect()
}

pub fn copy(source: &str, tokens: &[Range<usize>], rng: &mut Rng) -> String {
    let index = rng.usize(..tokens.len());
    let Range { start, end } = tokens[index];
    let next = tokens.get(index + 1).cloned().unwrap_or(end..end);
    let line_start = source[..start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = source[end..].find('\n').map_or(source.len(), |at| end + at + 1);
    let line = &source[line_start..line_end];
    let indentation = line.len() - line.trim_start_matches(' ').len();
    let characters = Vec::from_iter(source[start..end].char_indices());
    let (offset, character) = rng.choice(characters).unwrap();
    let within = start + offset;
    let word = rng.choice(Vec::from_iter(WORDS.split_whitespace())).unwrap();

    let (range, text) = match rng.u8(..13) {
        0 => (start..end, String::new()),
        1 => (start..start, format!("{word} ")),
        2 => (end..end, format!(" {word}")),
        3 => (start..end, word.into()),
        4 => {
            let swapped = [&source[next.clone()], &source[end..next.start], &source[start..end]];
            (start..next.end, swapped.concat())
        }
        5 => (within..within, rng.choice(CHARACTERS).unwrap().into()),
        6 => (within..within + character.len_utf8(), String::new()),
        7 => (within..source.len(), String::new()),
        8 => (line_start..line_start, rng.choice([" ", "  ", "    ", "\t"]).unwrap().into()),
        9 => (line_start..line_start + indentation.min(rng.usize(1..=4)), String::new()),
        10 => (line_start..line_end, String::new()),
        11 => (line_start..line_start, line.into()),
        // Joins two lines, or two tokens.
        _ => (end..next.start, String::new()),
    };
    [&source[..range.start], &text, &source[range.end..]].concat()
}
