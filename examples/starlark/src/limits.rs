//! What the specification refuses in a token that has the right form: a value that is out of range,
//! and a tab in the indentation.

use crate::Mistake;
use std::ops::Range;

/// The first such mistake in the token `name` at `span`.
pub(crate) fn check(source: &str, name: &str, span: Range<usize>) -> Option<Mistake> {
    let text = &source[span.clone()];
    let is_raw = text.starts_with('r') || text.starts_with("br");
    match name {
        "FLOAT" if text.parse().is_ok_and(f64::is_infinite) => {
            Some(Mistake { span, message: format!("`{text}` is too large for a float") })
        }
        "STRING" if !is_raw => escape_out_of_range(text, span.start, 0x7f),
        "BYTES" if !is_raw => escape_out_of_range(text, span.start, 0xff),
        // The other lines of the block begin with the same text.
        "INDENT" => tab_before(source, span.start),
        _ => None,
    }
}

/// `largest` bounds the octal and `\x` escapes of the literal, which begins at `offset`.
fn escape_out_of_range(literal: &str, offset: usize, largest: u32) -> Option<Mistake> {
    let mut characters = literal.char_indices();
    loop {
        let (start, _) = characters.find(|&(_, character)| character == '\\')?;
        let (after, kind) = characters.next()?;
        let (first, most, radix) = match kind {
            '0'..='7' => (after, 3, 8),
            'x' => (after + 1, 2, 16),
            'u' => (after + 1, 4, 16),
            'U' => (after + 1, 8, 16),
            _ => continue,
        };
        let digits = literal[first..].chars().take(most).map_while(|digit| digit.to_digit(radix));
        let (end, value) =
            digits.fold((first, 0), |(end, value), digit| (end + 1, value * radix + digit));
        let escape = &literal[start..end];
        let message = match kind {
            'u' | 'U' if char::from_u32(value).is_none() => format!("`{escape}` is no character"),
            '0'..='7' | 'x' if value > largest => format!("`{escape}` is more than {largest}"),
            _ => continue,
        };
        return Some(Mistake { span: offset + start..offset + end, message });
    }
}

fn tab_before(source: &str, first_token: usize) -> Option<Mistake> {
    let line = source[..first_token].rfind('\n').map_or(0, |at| at + 1);
    let tab = line + source[line..first_token].find('\t')?;
    Some(Mistake { span: tab..tab + 1, message: "indent with spaces, not tabs".into() })
}
