//! What tells a generated lexer where its next token begins, and with which two bytes.
//!
//! Which operand or operator comes next is a branch that no processor predicts. While it recovers
//! from one, it still finishes the work that came before the branch. So a [`Scout`] looks the next
//! token up before the parser acts on this one, and that costs next to no time.

use super::block::{Block, Classify, NO_BYTE, Starts};
use super::scan::rarely;
use crate::token::Token;
use core::marker::PhantomData;

/// What a guide needs to know of a lexer's tokens.
pub trait Alphabet {
    /// The first byte at or after `at` that is not plainly white space.
    fn skip_space(bytes: &[u8], at: usize) -> usize;
    /// What begins with two bytes. For a literal that is eight times its terminal, plus four, plus
    /// its length. 0 tells nothing, and the lexer has its own use for 1 to 3.
    fn sign(first: u8, second: u8) -> usize;
}

/// Where the next token, or the next skipped text, begins.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    /// Its first byte.
    pub start: usize,
    /// The [sign](Alphabet::sign) of that byte and the next.
    pub sign: usize,
}

impl Candidate {
    /// The token, if the sign tells it.
    #[inline(always)]
    pub fn literal(self) -> Option<Token> {
        let Self { start, sign } = self;
        (sign & 4 != 0).then_some(Token { terminal: sign >> 3, start, end: start + self.length() })
    }

    #[inline(always)]
    fn length(self) -> usize {
        self.sign & 3
    }
}

/// A source of candidates of one text. The lexer takes the next, passes it in one of two ways or
/// not at all, and tells the guide where it has come to.
pub trait Guide {
    /// Makes ready for the candidate at or after `at`.
    #[inline(always)]
    fn go_to(&mut self, _bytes: &[u8], _at: usize) {}

    /// Like [`go_to`](Self::go_to), to read the end of the input once more.
    #[inline(always)]
    fn go_back_to(&mut self, _bytes: &[u8], _at: usize) {}
    /// The first candidate at or after `at`, where the guide has gone. Only white space is between
    /// them.
    fn next(&self, bytes: &[u8], at: usize) -> Candidate;

    /// Passes the candidate, and gives its end if the guide knows that.
    #[inline(always)]
    fn pass_candidate(&mut self, _bytes: &[u8]) -> Option<usize> {
        None
    }

    /// Passes the candidate's [literal](Candidate::literal).
    #[inline(always)]
    fn pass_literal(&mut self, _bytes: &[u8]) {}
}

/// A guide that looks no further than it is asked to.
pub struct Stepwise<A>(PhantomData<A>);

impl<A> Stepwise<A> {
    /// It takes a block only to stand where a [`Scout`] could.
    #[inline(always)]
    pub fn new(_: &mut Block) -> Self {
        Self::default()
    }
}

impl<A> Default for Stepwise<A> {
    #[inline(always)]
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<A: Alphabet> Guide for Stepwise<A> {
    #[inline(always)]
    fn next(&self, bytes: &[u8], at: usize) -> Candidate {
        let start = A::skip_space(bytes, at);
        let sign = match bytes.get(start) {
            Some(&first) => A::sign(first, bytes.get(start + 1).copied().unwrap_or(NO_BYTE)),
            None => 0,
        };
        Candidate { start, sign }
    }
}

/// A guide that stays one candidate ahead.
pub struct Scout<'a, A> {
    block: &'a mut Block,
    /// The end of what was last passed.
    from: usize,
    /// The first candidate at or after `from`.
    next: Candidate,
    /// The starts of the candidates after it, as far as the block has them.
    later: u64,
    alphabet: PhantomData<A>,
}

impl<'a, A: Alphabet + Classify> Scout<'a, A> {
    /// The block is empty, or of the same text. It is apart so that the rest can stay in registers.
    #[inline(always)]
    pub fn new(block: &'a mut Block) -> Self {
        let next = Candidate { start: 0, sign: 0 };
        Self { block, from: usize::MAX, next, later: 0, alphabet: PhantomData }
    }

    #[inline(always)]
    fn look_ahead(&mut self, bytes: &[u8], from: usize) {
        let starts = match Starts::new(self.later) {
            Some(starts) => starts,
            None => {
                rarely();
                self.block.survey::<A>(bytes, from)
            }
        };
        let (start, [first, second]) = self.block.first_candidate(starts);
        self.from = from;
        self.next = Candidate { start, sign: A::sign(first, second) };
        self.later = starts.get() & (starts.get() - 1);
    }
}

impl<A: Alphabet + Classify> Guide for Scout<'_, A> {
    #[inline(always)]
    fn go_to(&mut self, bytes: &[u8], at: usize) {
        if at != self.from {
            rarely();
            self.go_back_to(bytes, at);
        }
    }

    #[inline(always)]
    fn go_back_to(&mut self, bytes: &[u8], at: usize) {
        self.later = 0;
        self.look_ahead(bytes, at);
    }

    #[inline(always)]
    fn next(&self, _: &[u8], at: usize) -> Candidate {
        debug_assert_eq!(at, self.from, "the scout has not been told where the lexer is");
        self.next
    }

    #[inline(always)]
    fn pass_candidate(&mut self, bytes: &[u8]) -> Option<usize> {
        let end = self.block.end_of(self.next.start);
        self.look_ahead(bytes, end);
        Some(end)
    }

    #[inline(always)]
    fn pass_literal(&mut self, bytes: &[u8]) {
        // A second byte is the next candidate, and subtracting one drops that with no branch.
        let length = self.next.length();
        self.later &= self.later.wrapping_sub(length as u64 / 2);
        self.look_ahead(bytes, self.next.start + length);
    }
}

#[cfg(test)]
mod tests {
    use super::super::block::Classes;
    use super::super::lanes::Lanes;
    use super::*;
    use alloc::vec::Vec;

    /// Its sign is the two bytes, and its words have digits or not.
    struct Plain<const WITH_DIGITS: bool>;

    impl<const WITH_DIGITS: bool> Alphabet for Plain<WITH_DIGITS> {
        fn skip_space(bytes: &[u8], at: usize) -> usize {
            at + bytes[at..].iter().take_while(|&&byte| byte == b' ').count()
        }

        fn sign(first: u8, second: u8) -> usize {
            usize::from(first) << 8 | usize::from(second)
        }
    }

    impl<const WITH_DIGITS: bool> Classify for Plain<WITH_DIGITS> {
        fn classify(lanes: Lanes) -> Classes<Lanes> {
            let digit = lanes.within(b'0', b'9');
            let letter = lanes.within(b'a', b'z');
            let word = if WITH_DIGITS { letter | digit } else { letter };
            Classes { space: lanes.within(b' ', b' '), word, digit }
        }
    }

    /// Follows the scout to the end, after a jump to `at`.
    fn follow<const WITH_DIGITS: bool>(bytes: &[u8], mut at: usize) {
        let mut block = Block::EMPTY;
        let mut scout = Scout::<Plain<WITH_DIGITS>>::new(&mut block);
        scout.go_to(bytes, 0);
        loop {
            scout.go_to(bytes, at);
            let candidate = scout.next(bytes, at);
            let start = Plain::<WITH_DIGITS>::skip_space(bytes, at);
            let goes_on = |byte: &&u8| match bytes[start] {
                b'0'..=b'9' => byte.is_ascii_digit(),
                b'a'..=b'z' => byte.is_ascii_lowercase() || (WITH_DIGITS && byte.is_ascii_digit()),
                _ => false,
            };
            let end = start + 1 + bytes.iter().skip(start + 1).take_while(goes_on).count();
            let passed = scout.pass_candidate(bytes);
            if candidate.sign >> 8 == 0xfe {
                assert!(candidate.start == at && end - at > 63, "{at} in {}", bytes.escape_ascii());
            } else {
                let byte = |at: usize| bytes.get(at).copied().unwrap_or(NO_BYTE);
                assert_eq!((candidate.start, candidate.sign >> 8), (start, byte(start).into()));
                if start < bytes.len() {
                    assert_eq!((passed, candidate.sign as u8), (Some(end), byte(start + 1)));
                }
            }
            if start == bytes.len() {
                return;
            }
            at = end;
        }
    }

    #[test]
    fn a_scout_gives_each_candidate_from_any_offset_whatever_the_borders_of_its_blocks() {
        for filler in [&b" "[..], b"a", b"7", b"+", b"a1 22b+"] {
            for length in 0..135 {
                let filled = filler.iter().cycle().take(length).copied();
                let text = Vec::from_iter(filled.chain(*b"x9 12ab3<=\xc3\xa9 4"));
                for bytes in [&text[..length], &text] {
                    for at in (0..=bytes.len()).filter(|at| *at < 3 || (at + length) % 7 == 0) {
                        follow::<true>(bytes, at);
                        follow::<false>(bytes, at);
                    }
                }
            }
        }
    }
}
