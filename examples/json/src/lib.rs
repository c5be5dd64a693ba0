//! JSON into a value type. A string with no escape is borrowed from the input.

use std::borrow::Cow;
use std::fmt::{self, Write};

opgen_runtime::include_parser!(json);
pub use crate::json::{JsonParser, parse_json};

/// A JSON value. The parser's limit on nesting keeps it shallow enough to print and to drop.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    /// `null`
    Null,
    /// `true` or `false`
    Bool(bool),
    /// The nearest `f64`.
    Number(f64),
    /// With its escapes decoded.
    String(Cow<'a, str>),
    /// The items.
    Array(Vec<Value<'a>>),
    /// The members, in the order of the text.
    Object(Vec<(Cow<'a, str>, Value<'a>)>),
}

/// The value of a number token.
#[inline]
pub fn number(text: &str) -> f64 {
    // Most numbers are short integers, which need none of the care that decimals do.
    let digit =
        |sum: u64, byte: u8| byte.is_ascii_digit().then(|| sum * 10 + u64::from(byte - b'0'));
    match if text.len() <= 15 { text.bytes().try_fold(0, digit) } else { None } {
        Some(integer) => integer as f64,
        None => text.parse().unwrap_or(f64::NAN),
    }
}

/// The value of a string token, quotes included. A surrogate with no partner becomes U+FFFD.
#[inline]
pub fn string(text: &str) -> Cow<'_, str> {
    let body = &text[1..text.len() - 1];
    // With no early exit, the compiler tests many bytes at once.
    let escaped = body.bytes().fold(false, |found, byte| found | (byte == b'\\'));
    if escaped { Cow::Owned(unescape(body)) } else { Cow::Borrowed(body) }
}

fn unescape(mut rest: &str) -> String {
    let mut out = String::with_capacity(rest.len());
    while let Some(backslash) = rest.find('\\') {
        out.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        if rest.starts_with("\\u") {
            let units = std::iter::from_fn(|| {
                let (hex, after) = rest.strip_prefix("\\u")?.split_at_checked(4)?;
                rest = after;
                u16::from_str_radix(hex, 16).ok()
            });
            out.extend(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
        } else {
            out.push(match rest.as_bytes()[1] {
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
    out + rest
}

fn quote(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_char('"')?;
    text.chars().try_for_each(|c| match c {
        '"' | '\\' => write!(f, "\\{c}"),
        '\n' => f.write_str("\\n"),
        '\0'..='\x1f' => write!(f, "\\u{:04x}", u32::from(c)),
        _ => f.write_char(c),
    })?;
    f.write_char('"')
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => value.fmt(f),
            Self::Number(value) if value.is_infinite() => write!(f, "{}e999", value.signum()),
            Self::Number(value) => value.fmt(f),
            Self::String(text) => quote(text, f),
            Self::Array(items) => {
                f.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    f.write_str(if index == 0 { "" } else { "," })?;
                    item.fmt(f)?;
                }
                f.write_char(']')
            }
            Self::Object(members) => {
                f.write_char('{')?;
                for (index, (key, value)) in members.iter().enumerate() {
                    f.write_str(if index == 0 { "" } else { "," })?;
                    quote(key, f)?;
                    f.write_char(':')?;
                    value.fmt(f)?;
                }
                f.write_char('}')
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_decoded() {
        let value = parse_json(r#""a\n\/\u00e9\ud83d\ude00\ud800!""#).unwrap();
        assert_eq!(value, Value::String("a\n/é😀\u{fffd}!".into()));
    }

    #[test]
    fn a_document_prints_back() {
        let text = r#"{"a":[1,-2.5,true,null,{}],"b\"":[],"c":12345678901234567000}"#;
        assert_eq!(parse_json(text).unwrap().to_string(), text);
        assert_eq!(JsonParser::new().piece_size(5).parse_parallel(text).unwrap().to_string(), text);
    }

    #[test]
    fn nesting_is_limited_and_length_is_not() {
        let error = parse_json(&"[".repeat(100_000)).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the input nests too deeply: the limit is 10000 stack entries"
        );
        let long = format!("[{}1]", "1,".repeat(500_000));
        assert_eq!(parse_json(&long).unwrap().to_string(), long);
    }
}
