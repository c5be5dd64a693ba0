//! Runs of bytes, eight at a time, and other small steps of a generated lexer.
//!
//! A *mask* is a word with the top bit set in each byte that has some property.

use crate::token::Token;

const ONES: u64 = 0x0101_0101_0101_0101;
/// The mask of all bytes.
pub const ALL: u64 = 0x8080_8080_8080_8080;

/// Added to a word with `|`, this makes its letters small.
pub const LOWER_CASE: u64 = ONES * 0x20;

/// The mask of the bytes whose low seven bits lie in `low..=high`.
#[inline(always)]
pub const fn within(word: u64, low: u8, high: u8) -> u64 {
    let word = word & !ALL;
    (word + ONES * (0x80 - low as u64)) & !(word + ONES * (0x7f - high as u64))
}

/// The offset of the first byte from `at` on that is in the mask which `stops` makes of a word.
#[inline(always)]
pub fn run(bytes: &[u8], mut at: usize, stops: impl Fn(u64) -> u64) -> usize {
    loop {
        let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) else {
            let stops = stops(last_word(bytes, at)) & ALL;
            return bytes.len().min(at + stops.trailing_zeros() as usize / 8);
        };
        let stops = stops(u64::from_le_bytes(*chunk)) & ALL;
        if stops != 0 {
            return at + stops.trailing_zeros() as usize / 8;
        }
        at += 8;
        crate::steps::count(8);
    }
}

/// The first eight bytes of `start..end`, filled up with 0xFF, which UTF-8 never has.
#[inline(always)]
pub fn word(bytes: &[u8], start: usize, end: usize) -> u64 {
    let word = match bytes.get(start..).and_then(<[u8]>::first_chunk) {
        Some(chunk) => u64::from_le_bytes(*chunk),
        None => last_word(bytes, start),
    };
    word | (u64::MAX << 8).wrapping_shl(8 * ((end - start).min(8) as u32 - 1))
}

/// The fewer than eight bytes from `at` on, with anything after them.
#[inline(always)]
fn last_word(bytes: &[u8], at: usize) -> u64 {
    match bytes.last_chunk() {
        Some(chunk) => {
            let before = (at + 8).wrapping_sub(bytes.len());
            u64::from_le_bytes(*chunk).wrapping_shr((before as u32).wrapping_mul(8))
        }
        None => short_word(bytes, at),
    }
}

#[inline(never)]
fn short_word(bytes: &[u8], at: usize) -> u64 {
    bytes.iter().skip(at).rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// Where the tokens of `text` begin: after a byte-order mark.
#[inline]
pub fn first_offset(text: &str) -> usize {
    if let [0xef, 0xbb, 0xbf, ..] = text.as_bytes() { 3 } else { 0 }
}

/// The offset where a parse of a part of `text` begins.
///
/// # Panics
///
/// If the caller's `at` is no character boundary of `text`.
#[inline]
#[track_caller]
pub fn checked_offset(text: &str, at: usize) -> usize {
    assert!(text.is_char_boundary(at), "offset {at} is not a character boundary of the text");
    if at == 0 { first_offset(text) } else { at }
}

/// The end of the character at `at`.
#[cold]
pub fn character_end(text: &str, at: usize) -> usize {
    at + text.get(at..).and_then(|rest| rest.chars().next()).map_or(0, char::len_utf8)
}

/// The end of a token at `start` whose length the user's code gave, if that is a possible one.
#[inline]
pub fn measured(text: &str, start: usize, length: Option<usize>) -> Option<usize> {
    let end = start.checked_add(length?)?;
    (end > start && text.is_char_boundary(end)).then_some(end)
}

/// The text of a token. Unlike indexing, this leaves no code behind if the text is not used.
#[inline(always)]
pub fn text(input: &str, start: usize, end: usize) -> &str {
    input.get(start..end).unwrap_or("")
}

/// The `spelling` at `start` in `input`, unless recovery made it up. Comparing it here tells the
/// optimizer its value, so an action that matches on its operator costs no second dispatch.
#[inline(always)]
pub fn literal<'a>(input: &'a str, start: usize, spelling: &'a str) -> &'a str {
    match input.get(start..start.wrapping_add(spelling.len())) {
        Some(text) if text == spelling => text,
        _ => spelling,
    }
}

/// The token that a rare call gives. A function returns a `Token` through memory, which would keep
/// the caller's variable there on every other path too. A pair comes back in registers.
#[inline(always)]
pub fn in_registers(lex: impl FnOnce() -> Token) -> Token {
    #[cold]
    #[inline(never)]
    fn call(lex: impl FnOnce() -> Token, start: &mut usize) -> (usize, usize) {
        let token = lex();
        *start = token.start;
        (token.terminal, token.end)
    }
    let mut start = 0;
    let (terminal, end) = call(lex, &mut start);
    Token { terminal, start, end }
}

/// Tells the optimizer that the branch which calls this is rare.
#[cold]
#[inline(always)]
pub fn rarely() {}
