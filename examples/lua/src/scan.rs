//! What Lua's tokens need beyond regular patterns.

/// The number of `=` in the long bracket that `text` opens, as in `[==[`.
fn level(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('[')?;
    let after = inner.trim_start_matches('=');
    after.starts_with('[').then(|| inner.len() - after.len())
}

/// The length of `[==[ … ]==]`.
pub fn long_bracket(text: &str) -> Option<usize> {
    let level = level(text)?;
    let mut rest = &text[level + 2..];
    loop {
        let (_, after) = rest.split_once(']')?;
        rest = after.trim_start_matches('=');
        if after.len() - rest.len() == level && rest.starts_with(']') {
            return Some(text.len() - rest.len() + 1);
        }
    }
}

/// The length of a comment, long or to the end of the line.
pub fn comment(text: &str) -> Option<usize> {
    if level(&text[2..]).is_some() {
        return Some(2 + long_bracket(&text[2..])?);
    }
    Some(text.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(text.len()))
}

/// Checks what the pattern has taken for a numeral.
pub fn numeral(text: &str) -> Result<&str, &'static str> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(text);
    }
    let (body, radix, marks) = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(body) => (body, 16, ['p', 'P']),
        None => (text, 10, ['e', 'E']),
    };
    let (mantissa, exponent) = body.split_once(marks).unwrap_or((body, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let are_digits =
        |text: &str, radix| !text.is_empty() && text.chars().all(|c| c.is_digit(radix));
    let valid = are_digits(&[whole, fraction].concat(), radix) && are_digits(exponent, 10);
    if valid { Ok(text) } else { Err("malformed number") }
}

/// Checks the escapes of a quoted string.
pub fn string(text: &str) -> Result<&str, &'static str> {
    let mut rest = text;
    while let Some((_, escape)) = rest.split_once('\\') {
        rest = after_escape(escape).ok_or("invalid escape sequence")?;
    }
    Ok(text)
}

fn after_escape(escape: &str) -> Option<&str> {
    let hex =
        |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
    let length = match escape.as_bytes() {
        [b'a' | b'b' | b'f' | b'n' | b'r' | b't' | b'v' | b'z', ..] => 1,
        [b'\\' | b'"' | b'\'' | b'\n' | b'\r', ..] => 1,
        [b'x', ..] => hex(escape.get(1..3)?).map(|_| 3)?,
        [b'u', b'{', ..] => {
            let close = escape.find('}')?;
            hex(&escape[2..close]).filter(|&code| code < 1 << 31).map(|_| close + 1)?
        }
        _ => {
            let digits = escape.bytes().take(3).take_while(u8::is_ascii_digit).count();
            escape[..digits].parse::<u8>().ok().map(|_| digits)?
        }
    };
    Some(&escape[length..])
}
