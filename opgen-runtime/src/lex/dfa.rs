//! Longest-match scanning by table, in linear time.
//!
//! Most lexers are emitted as code. They come here for characters beyond ASCII, and where they
//! would scan a long way for a second time: see [`Overruns`].

pub use super::overruns::Overruns;
use super::overruns::{CHECKPOINT, Match};

/// The state in which no match can come.
pub(crate) const DEAD: u16 = 0;
/// The start for all patterns but those of `soft X;`, whose starts follow.
pub(crate) const START: u16 = 1;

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

/// An automaton with what `unless` and `soft X;` add to it.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon<'a> {
    /// The automaton.
    pub dfa: &'a Dfa<'a>,
    /// A state, the class of the next character, and what has matched there in place of what
    /// `accepts` says. Ascending.
    pub vetoes: &'a [(u16, u16, u16)],
    /// The terminal of each start after the first.
    pub softs: &'a [u16],
}

impl Dfa<'_> {
    /// The class of the character at `at`, and the offset after it.
    #[inline]
    pub fn class_at(&self, text: &str, at: usize) -> Option<(usize, usize)> {
        match self.ascii.get(usize::from(*text.as_bytes().get(at)?)) {
            Some(&class) => Some((class.into(), at + 1)),
            None => self.wide_class_at(text, at),
        }
    }

    fn wide_class_at(&self, text: &str, at: usize) -> Option<(usize, usize)> {
        let c = text.get(at..)?.chars().next()?;
        let run = self.run_starts.partition_point(|&start| start <= c.into()) - 1;
        Some((self.run_classes[run].into(), at + c.len_utf8()))
    }

    /// 1 + the pattern with the longest match at `start`, or 0, and the end of that match.
    pub fn longest(&self, text: &str, start: usize, overruns: &mut Overruns) -> (usize, usize) {
        let lexicon = Lexicon { dfa: self, vetoes: &[], softs: &[] };
        lexicon.longest(text, start, overruns, &mut |_| false)
    }
}

impl Lexicon<'_> {
    /// Like [`Dfa::longest`], among the ordinary patterns and the soft ones that pass `stands`.
    pub fn longest(
        &self,
        text: &str,
        start: usize,
        overruns: &mut Overruns,
        stands: &mut dyn FnMut(usize) -> bool,
    ) -> (usize, usize) {
        let best = self.scan(START, text, start, overruns);
        self.longest_soft(best, text, start, overruns, stands)
    }

    /// The winner among `best` and the soft patterns that pass `stands`.
    #[inline]
    pub(super) fn longest_soft(
        &self,
        mut best: Match,
        text: &str,
        start: usize,
        overruns: &mut Overruns,
        stands: &mut dyn FnMut(usize) -> bool,
    ) -> Match {
        for (&terminal, state) in self.softs.iter().zip(START + 1..) {
            let Some((class, _)) = self.dfa.class_at(text, start) else { break };
            if self.next(state, class) != DEAD && stands(terminal.into()) {
                let (pattern, end) = self.scan(state, text, start, overruns);
                if end > best.1 || end == best.1 && pattern < best.0 {
                    best = (pattern, end);
                }
            }
        }
        overruns.note_match(start, best.1);
        best
    }

    #[inline]
    pub(crate) fn next(&self, state: u16, class: usize) -> u16 {
        self.dfa.next[usize::from(state) * self.dfa.classes + class]
    }

    /// What has matched in `state`, if a character of the class `next` follows.
    #[inline]
    pub(crate) fn accept(&self, state: u16, next: Option<usize>) -> u16 {
        let accept = self.dfa.accepts[usize::from(state)];
        let may_be_vetoed = || {
            matches!(self.vetoes, [first, ..] if first.0 <= state)
                && matches!(self.vetoes, [.., last] if state <= last.0)
        };
        let Some(class) = next.filter(|_| accept != 0 && may_be_vetoed()) else {
            return accept;
        };
        let veto =
            self.vetoes.binary_search_by_key(&(state, class as u16), |veto| (veto.0, veto.1));
        veto.map_or(accept, |index| self.vetoes[index].2)
    }

    fn scan(&self, mut state: u16, text: &str, start: usize, overruns: &mut Overruns) -> Match {
        let mut found = (0, start);
        let mut at = start;
        let rereads = overruns.rereads(start);
        // The steps that may have to be made again: those since the last match, or all of them.
        let mut at_stake = 0;
        loop {
            let next = self.dfa.class_at(text, at);
            let accept = self.accept(state, next.map(|(class, _)| class));
            if accept != 0 {
                found = (accept.into(), at);
                at_stake = if rereads { at_stake } else { 0 };
            }
            let Some((class, after)) = next else { break };
            state = self.next(state, class);
            at_stake += 1;
            let at_checkpoint = after / CHECKPOINT != at / CHECKPOINT;
            at = after;
            if state == DEAD {
                break;
            }
            // With more steps than there are states, a scan has gone round a loop.
            let looped = at_stake > self.dfa.accepts.len();
            if at_checkpoint && let Some(outcome) = overruns.check((at, state.into()), looped) {
                found = outcome.unwrap_or(found);
                break;
            }
        }
        crate::steps::count(at - start);
        overruns.finish(start, found, at);
        found
    }
}
