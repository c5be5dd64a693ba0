//! Longest-match scanning by table, in linear time.
//!
//! Most lexers are emitted as code. They come here for characters beyond ASCII, and after they
//! had to back up a long way: in `/* /* /* …`, with `/` a token, every `/*` would otherwise scan
//! to the end of the input. A scan that ran on in vain is remembered, and a later scan stops as
//! soon as it is in the same state at the same offset (T. Reps, "Maximal-munch" tokenization in
//! linear time, 1998).

use alloc::vec::Vec;

/// Backing up by fewer bytes than this is not worth remembering.
const SHORT_OVERRUN: usize = 32;

/// A lexer's automaton over classes of characters. State 0 is dead, and state 1 is the start.
#[derive(Debug)]
pub struct Dfa<'a> {
    /// The class of each ASCII character.
    pub ascii: &'a [u16],
    /// The first code point of each run of other characters, ascending from 128.
    pub run_starts: &'a [u32],
    /// The class of each run.
    pub run_classes: &'a [u16],
    /// How many classes there are.
    pub classes: usize,
    /// The next state, by state and class.
    pub next: &'a [u16],
    /// By state: 1 + the pattern that has matched, or 0.
    pub accepts: &'a [u16],
}

/// The scans that ran on in vain.
#[derive(Debug, Default)]
pub struct Overruns {
    /// No such scan went beyond this offset.
    horizon: usize,
    /// (offset, state): no match ends later on this path.
    doomed: Vec<(usize, u16)>,
}

impl Overruns {
    /// None yet.
    #[inline]
    pub const fn new() -> Self {
        Self { horizon: 0, doomed: Vec::new() }
    }

    /// Whether a scan at `at` must go through [`Dfa::longest`] to stay linear.
    #[inline]
    pub fn covers(&self, at: usize) -> bool {
        at < self.horizon
    }

    /// Notes that a scan went on to `reached`, though its match ended at `end`.
    #[inline]
    pub fn note(&mut self, end: usize, reached: usize) {
        if reached - end >= SHORT_OVERRUN {
            self.horizon = self.horizon.max(reached);
        }
    }
}

impl Dfa<'_> {
    /// The class of the character at `at`, and the offset after it.
    pub fn class_at(&self, text: &str, at: usize) -> Option<(usize, usize)> {
        let c = text.get(at..)?.chars().next()?;
        let class = self.ascii.get(c as usize).unwrap_or_else(|| {
            &self.run_classes[self.run_starts.partition_point(|&start| start <= c.into()) - 1]
        });
        Some((usize::from(*class), at + c.len_utf8()))
    }

    fn step(&self, text: &str, (at, state): (usize, u16)) -> (usize, u16) {
        match self.class_at(text, at) {
            Some((class, after)) => (after, self.next[usize::from(state) * self.classes + class]),
            None => (at, 0),
        }
    }

    /// 1 + the pattern with the longest match at `start`, or 0, and the end of that match.
    pub fn longest(&self, text: &str, start: usize, overruns: &mut Overruns) -> (usize, usize) {
        let catch_up = |path: &mut (usize, u16), to: usize| {
            while path.0 < to && path.1 != 0 {
                *path = self.step(text, *path);
            }
        };
        overruns.doomed.iter_mut().for_each(|path| catch_up(path, start));
        overruns.doomed.retain(|path| path.1 != 0);
        overruns.doomed.sort_unstable();
        overruns.doomed.dedup();

        let mut doomed = overruns.doomed.clone();
        let (mut path, mut matched) = ((start, 1), (start, 1));
        while path.1 != 0 {
            path = self.step(text, path);
            if self.accepts[usize::from(path.1)] != 0 {
                matched = path;
            }
            doomed.iter_mut().for_each(|other| catch_up(other, path.0));
            if doomed.contains(&path) {
                break;
            }
        }
        if path.0 - matched.0 >= SHORT_OVERRUN {
            overruns.note(matched.0, path.0);
            overruns.doomed.push(matched);
        }
        (self.accepts[usize::from(matched.1)].into(), matched.0)
    }
}
