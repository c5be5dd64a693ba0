//! Finds where tokens may begin, 64 bytes at a time.
//!
//! A block cuts the text into *candidates*: the digits that a word begins with, the rest of a word,
//! or any other byte that is no white space. Most of them are tokens, but the lexer decides that.
//!
//! ```text
//! text     rate2 <= (12px+1.5)
//! starts   1     11 11 1 11111
//! lasts        111111 1 111111
//! ```

use super::lanes::{Lanes, padded};
use core::num::NonZeroU64;

const WIDTH: usize = 64;
/// What stands for a byte beyond the end of the text. UTF-8 never has it.
pub(super) const NO_BYTE: u8 = 0xff;
/// A byte that begins no token, for UTF-8 never has it either.
const NO_SIGN: u8 = 0xfe;

/// A bit for the first byte of each candidate.
pub(super) type Starts = NonZeroU64;

/// Three sets of ASCII bytes, none with the byte 0.
#[derive(Clone, Copy, Default)]
pub struct Classes<T> {
    /// White space, which is in no candidate and in neither of the other sets.
    pub space: T,
    /// The bytes of names. They are all of the digits or none.
    pub word: T,
    /// The bytes of numbers.
    pub digit: T,
}

/// A lexer's classes of bytes.
pub trait Classify {
    /// Those of sixteen bytes.
    fn classify(lanes: Lanes) -> Classes<Lanes>;
}

/// A stretch of the text, with masks that have a bit for each of its bytes.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    /// The offset of its first byte.
    base: usize,
    /// A copy, so that reading it needs no check.
    bytes: [u8; WIDTH + 1],
    /// The first byte of each candidate that is known to end in the block.
    starts: u64,
    /// The bytes that no candidate goes on after.
    lasts: u64,
}

impl Block {
    /// One that knows nothing.
    pub const EMPTY: Self = Self { base: 0, bytes: [0; WIDTH + 1], starts: 0, lasts: 0 };

    /// The offset in the text, and the first two bytes, of the first candidate of `starts`.
    #[inline(always)]
    pub(super) fn first_candidate(&self, starts: Starts) -> (usize, [u8; 2]) {
        let offset = starts.trailing_zeros() as usize;
        (self.base + offset, [self.bytes[offset], self.bytes[offset + 1]])
    }

    /// The end of the candidate that begins at `start` in the text.
    #[inline(always)]
    pub(super) fn end_of(&self, start: usize) -> usize {
        let lasts = self.lasts.wrapping_shr(start.wrapping_sub(self.base) as u32);
        start + 1 + lasts.trailing_zeros() as usize
    }

    /// The starts from `at` on. The block moves there if it has none. The end of the text is a
    /// candidate too, of [`NO_BYTE`].
    #[inline(never)]
    pub(super) fn survey<C: Classify>(&mut self, bytes: &[u8], at: usize) -> Starts {
        if let Some(starts) = self.known_starts(at) {
            return starts;
        }
        self.base = at;
        let masks = self.load::<C>(bytes.get(at..).unwrap_or_default());
        self.cut(masks)
    }

    #[inline(always)]
    fn known_starts(&self, at: usize) -> Option<Starts> {
        let offset = at.wrapping_sub(self.base);
        let is_between_candidates =
            (1..WIDTH).contains(&offset) && self.lasts >> (offset - 1) & 1 == 1;
        if is_between_candidates { Starts::new(self.starts >> offset << offset) } else { None }
    }

    /// Takes in the beginning of `text`.
    #[inline(always)]
    fn load<C: Classify>(&mut self, text: &[u8]) -> Classes<u64> {
        let mut masks = Classes::default();
        let text = &text[..text.len().min(WIDTH)];
        match text.last_chunk() {
            // Near the end the chunks overlap, which is quicker than a branch on the length.
            Some(last) => {
                let last_offset = text.len() - 16;
                for offset in [0, 16, 32].map(|offset| last_offset.min(offset)) {
                    let chunk = text[offset..].first_chunk().unwrap_or(last);
                    self.load_chunk::<C>(chunk, offset, &mut masks);
                }
                self.load_chunk::<C>(last, last_offset, &mut masks);
            }
            None => self.load_chunk::<C>(&padded(text), 0, &mut masks),
        }
        self.bytes[text.len()] = NO_BYTE;
        masks
    }

    #[inline(always)]
    fn load_chunk<C: Classify>(
        &mut self,
        chunk: &[u8; 16],
        offset: usize,
        masks: &mut Classes<u64>,
    ) {
        self.bytes[offset..offset + 16].copy_from_slice(chunk);
        let classes = C::classify(Lanes::new(chunk));
        masks.space |= u64::from(classes.space.bits()) << offset;
        masks.word |= u64::from(classes.word.bits()) << offset;
        masks.digit |= u64::from(classes.digit.bits()) << offset;
    }

    #[inline(always)]
    fn cut(&mut self, Classes { space, word, digit }: Classes<u64>) -> Starts {
        // Adding its first bit to a run of bits gives the bit after it.
        let after_number = digit.wrapping_add(digit & !(word << 1)) & !digit;
        let goes_on = ((word & word << 1) | (digit & digit << 1)) & !after_number;
        self.lasts = !goes_on >> 1;
        let complete = u64::MAX.unbounded_shr(self.lasts.leading_zeros());
        self.starts = !space & !goes_on & complete;
        if let Some(starts) = Starts::new(self.starts) {
            return starts;
        }
        // All is white space, or ends in one word. A candidate with no sign leaves that to the
        // lexer.
        self.lasts = 1;
        self.bytes[0] = NO_SIGN;
        Starts::MIN
    }
}
