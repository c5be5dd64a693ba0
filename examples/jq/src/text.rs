//! The escapes of strings.

use std::borrow::Cow;

/// The text in a piece of a string, which has one byte before it and `closing` bytes after it.
#[inline]
pub(crate) fn unescape(token: &str, closing: usize) -> Cow<'_, str> {
    let text = &token[1..token.len() - closing];
    if text.bytes().any(|byte| byte == b'\\') { decode(text).into() } else { text.into() }
}

/// The lexer has checked the escapes. Half a surrogate pair becomes U+FFFD.
fn decode(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some(at) = rest.find('\\') {
        text += &rest[..at];
        rest = &rest[at..];
        if rest.starts_with("\\u") {
            let units = std::iter::from_fn(|| {
                let (digits, after) = rest.strip_prefix("\\u")?.split_at(4);
                rest = after;
                u16::from_str_radix(digits, 16).ok()
            });
            text.extend(char::decode_utf16(units).map(|c| c.unwrap_or('\u{fffd}')));
        } else {
            text.push(match rest.as_bytes()[1] {
                b'b' => '\u{8}',
                b'f' => '\u{c}',
                b'n' => '\n',
                b'r' => '\r',
                b't' => '\t',
                other => other.into(),
            });
            rest = &rest[2..];
        }
    }
    text + rest
}

/// Appends `text` as it stands between quotes.
pub(crate) fn escape(text: &str, out: &mut String) {
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => *out += "\\n",
            '\t' => *out += "\\t",
            '\0'..' ' => *out += &format!("\\u{:04x}", u32::from(c)),
            _ => out.push(c),
        }
    }
}
