//! Durations such as `1h30m` or `3x20s`, in a crate without the standard library.
//!
//! ```
//! assert_eq!(duration::parse_duration("1h30m").unwrap().as_secs(), 5400);
//! ```

#![no_std]

use core::time::Duration;

/// A duration that does not fit in a [`Duration`].
#[derive(Debug, PartialEq, Eq)]
pub struct TooLong;

opgen_macros::opgen! {
    error TooLong;
    skip none;
    token COUNT: u32 = r"[0-9]+" => text.parse().map_err(|_| TooLong)?;

    /// Parses a duration, in which no space may stand.
    pub Duration: Duration = {
        Sum,
        times:COUNT "x" each:Sum => each.checked_mul(times).ok_or(TooLong)?,
    }

    Sum: Duration = { a:Sum b:Part => a.checked_add(b).ok_or(TooLong)?, Part }

    Part: Duration = {
        count:COUNT "h" => Duration::from_secs(3600) * count,
        count:COUNT "m" => Duration::from_secs(60) * count,
        count:COUNT "s" => Duration::from_secs(1) * count,
        count:COUNT "ms" => Duration::from_millis(1) * count,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_add_up() {
        assert_eq!(parse_duration("2x1m30s5ms"), Ok(Duration::from_millis(180_010)));
        assert_eq!(parse_duration(&"1s".repeat(500_000)), Ok(Duration::from_secs(500_000)));
    }

    #[test]
    fn nothing_is_skipped() {
        let error = parse_duration("1h 30m").unwrap_err();
        assert_eq!((error.span(), error.expected()), (2..3, &["COUNT", "$"][..]));
        assert_eq!(parse_duration("99999999999s").unwrap_err().user_error(), Some(&TooLong));
    }
}
