//! Sixteen bytes at a time: with the processor's vectors where `wide` knows them, and elsewhere
//! with arithmetic on two words.

#[cfg(not(all(
    not(feature = "portable"),
    any(
        target_feature = "sse2",
        all(target_arch = "aarch64", target_feature = "neon"),
        target_feature = "simd128"
    )
)))]
pub use portable::Lanes;
#[cfg(all(
    not(feature = "portable"),
    any(
        target_feature = "sse2",
        all(target_arch = "aarch64", target_feature = "neon"),
        target_feature = "simd128"
    )
))]
pub use vector::Lanes;

/// The offset of the first byte from `at` on that is in the set which `stops` makes of some bytes.
#[inline(always)]
pub fn long_run(bytes: &[u8], mut at: usize, stops: impl Fn(Lanes) -> Lanes) -> usize {
    while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let found = stops(Lanes::new(chunk)).bits();
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += 16;
        crate::steps::count(16);
    }
    let rest = bytes.len().saturating_sub(at);
    let found = match bytes.last_chunk() {
        Some(chunk) => u32::from(stops(Lanes::new(chunk)).bits()) >> (16 - rest),
        None => stops(Lanes::new(&padded(bytes))).bits() as u32 >> at.min(16),
    };
    at + rest.min(found.trailing_zeros() as usize)
}

/// Fewer than sixteen bytes, and zeros after them. Two reads that overlap are quicker than a copy
/// of a length that is not known.
#[inline(never)]
pub(super) fn padded(bytes: &[u8]) -> [u8; 16] {
    let length = bytes.len();
    let value =
        match (bytes.first_chunk(), bytes.last_chunk(), bytes.first_chunk(), bytes.last_chunk()) {
            (Some(first), Some(last), ..) => {
                u128::from(u64::from_le_bytes(*first))
                    | u128::from(u64::from_le_bytes(*last)) << (8 * (length - 8))
            }
            (.., Some(first), Some(last)) => (u64::from(u32::from_le_bytes(*first))
                | u64::from(u32::from_le_bytes(*last)) << (8 * (length - 4)))
                .into(),
            _ => bytes.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte)).into(),
        };
    value.to_le_bytes()
}

macro_rules! operators {
    ($or:expr, $not:expr) => {
        impl core::ops::BitOr for Lanes {
            type Output = Self;

            #[inline(always)]
            fn bitor(self, other: Self) -> Self {
                Self($or(self.0, other.0))
            }
        }

        impl core::ops::Not for Lanes {
            type Output = Self;

            #[inline(always)]
            fn not(self) -> Self {
                Self($not(self.0))
            }
        }
    };
}

#[allow(dead_code, reason = "one of the two is used")]
mod vector {
    use wide::{CmpEq, CmpLt, i8x16};

    /// Sixteen bytes, or a set of them: those whose top bit is set.
    #[derive(Clone, Copy)]
    pub struct Lanes(i8x16);

    operators!(|a, b| a | b, |a| a ^ i8x16::splat(-1));

    impl Lanes {
        /// As a set, these are the bytes beyond ASCII.
        #[inline(always)]
        pub fn new(bytes: &[u8; 16]) -> Self {
            Self(i8x16::new(u128::from_ne_bytes(*bytes).to_ne_bytes().map(u8::cast_signed)))
        }

        /// The bytes in a range of ASCII.
        #[inline(always)]
        pub fn within(self, low: u8, high: u8) -> Self {
            let all = |byte: u8| i8x16::splat(byte.cast_signed());
            if low == high {
                return Self(self.0.cmp_eq(all(low)));
            }
            // This moves the range to the bottom of the signed numbers.
            Self((self.0 + all(0x80 - low)).cmp_lt(all((high - low).wrapping_add(0x81))))
        }

        /// The same bytes, with their letters small.
        #[inline(always)]
        pub fn lower_case(self) -> Self {
            Self(self.0 | i8x16::splat(0x20))
        }

        /// A bit for each byte in the set.
        #[inline(always)]
        pub fn bits(self) -> u16 {
            self.0.move_mask() as u16
        }
    }
}

#[allow(dead_code, reason = "one of the two is used")]
mod portable {
    use crate::lex::scan::{ALL, LOWER_CASE, within};

    /// Sixteen bytes, or a set of them: those whose top bit is set.
    #[derive(Clone, Copy)]
    pub struct Lanes([u64; 2]);

    operators!(|[a, b]: [u64; 2], [c, d]: [u64; 2]| [a | c, b | d], |[a, b]: [u64; 2]| [!a, !b]);

    impl Lanes {
        /// As a set, these are the bytes beyond ASCII.
        #[inline(always)]
        pub fn new(bytes: &[u8; 16]) -> Self {
            let value = u128::from_le_bytes(*bytes);
            Self([value as u64, (value >> 64) as u64])
        }

        /// The bytes in a range of ASCII.
        #[inline(always)]
        pub fn within(self, low: u8, high: u8) -> Self {
            Self(self.0.map(|word| within(word, low, high) & !word))
        }

        /// The same bytes, with their letters small.
        #[inline(always)]
        pub fn lower_case(self) -> Self {
            Self(self.0.map(|word| word | LOWER_CASE))
        }

        /// A bit for each byte in the set.
        #[inline(always)]
        pub fn bits(self) -> u16 {
            // The product has the top bit of each byte in its own top byte.
            u16::from_le_bytes(
                self.0.map(|word| ((word & ALL).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8),
            )
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_kinds_of_lanes_find_each_range_among_all_bytes() {
        for (low, high) in (0..128).flat_map(|low| (low..128).map(move |high| (low, high))) {
            for first in (0..=240).step_by(16) {
                let bytes = core::array::from_fn(|index| first + index as u8);
                let wanted = bytes
                    .iter()
                    .rfold(0, |bits, byte| bits << 1 | u16::from((low..=high).contains(byte)));
                assert_eq!(vector::Lanes::new(&bytes).within(low, high).bits(), wanted);
                assert_eq!((!portable::Lanes::new(&bytes).within(low, high)).bits(), !wanted);
            }
        }
    }

    #[test]
    fn a_run_ends_at_its_stop_or_with_the_text() {
        for length in 0..40 {
            for (at, stop) in (0..=length).flat_map(|at| (0..=length).map(move |stop| (at, stop))) {
                let bytes = alloc::vec::Vec::from_iter(
                    (0..length).map(|index| if index == stop { b'"' } else { b'a' }),
                );
                let wanted = if stop < at { length } else { stop };
                assert_eq!(long_run(&bytes, at, |lanes| lanes.within(b'"', b'"')), wanted);
                assert_eq!(long_run(&bytes, at, |lanes| !lanes.within(b'a', b'z')), wanted);
            }
        }
    }
}
