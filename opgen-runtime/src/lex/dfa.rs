//! Longest-match scanning by table, in linear time.
//!
//! Most lexers are emitted as code. They come here for characters beyond ASCII, and after they
//! had to back up a long way: in `/* /* /* …`, with `/` a token, every `/*` would otherwise scan
//! to the end of the input. A scan that ran on in vain is remembered, and a later scan stops once
//! it is in the same state at the same offset (T. Reps, "Maximal-munch" tokenization in linear
//! time, 1998).
//!
//! Only a scan that has gone round a loop of the automaton is remembered, and only at checkpoints.
//! A shorter one costs a constant, and so is simply made again.

use alloc::{boxed::Box, collections::BTreeSet, vec::Vec};

/// Backing up by fewer bytes than this is not worth remembering.
const SHORT_OVERRUN: usize = 32;
/// A scan has a checkpoint in each stretch of so many bytes.
const CHECKPOINT: usize = 32;

/// The state in which no match can come.
const DEAD: u16 = 0;
/// The start for all patterns but those of `soft X;`, whose starts follow.
const START: u16 = 1;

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

/// The scans that ran on in vain.
#[derive(Debug, Default)]
pub struct Overruns {
    /// No such scan went beyond this offset.
    horizon: usize,
    memory: Option<Box<Memory>>,
}

/// An offset, and the state of a scan there.
type Path = (usize, u16);

#[derive(Debug, Default)]
struct Memory {
    /// The checkpoints after which no match ends.
    doomed: BTreeSet<Path>,
    /// The checkpoints of the present scan since its last match.
    trail: Vec<Path>,
}

impl Overruns {
    /// None yet.
    #[inline]
    pub const fn new() -> Self {
        Self { horizon: 0, memory: None }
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

    /// Whether a scan that has come to this checkpoint can stop. If not, and it has `looped` since
    /// its last match, the checkpoint goes on its trail.
    fn check(&mut self, path: Path, looped: bool) -> bool {
        if self.memory.as_ref().is_some_and(|memory| memory.doomed.contains(&path)) {
            return true;
        }
        if looped {
            self.memory.get_or_insert_default().trail.push(path);
        }
        false
    }

    /// Ends a scan from `start` whose last match ended at `end`.
    fn finish(&mut self, start: usize, end: usize, reached: usize) {
        self.note(end, reached);
        let Some(Memory { doomed, trail }) = self.memory.as_deref_mut() else { return };
        while doomed.first().is_some_and(|path| path.0 < start) {
            doomed.pop_first();
        }
        doomed.extend(trail.drain(..).filter(|path| path.0 > end));
    }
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
        Lexicon { dfa: self, vetoes: &[], softs: &[] }.scan(START, text, start, overruns)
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
        let mut best = self.scan(START, text, start, overruns);
        let Some((class, _)) = self.dfa.class_at(text, start) else { return best };
        for (&terminal, state) in self.softs.iter().zip(START + 1..) {
            if self.next(state, class) != DEAD && stands(terminal.into()) {
                let (pattern, end) = self.scan(state, text, start, overruns);
                if end > best.1 || end == best.1 && pattern < best.0 {
                    best = (pattern, end);
                }
            }
        }
        best
    }

    #[inline]
    fn next(&self, state: u16, class: usize) -> u16 {
        self.dfa.next[usize::from(state) * self.dfa.classes + class]
    }

    /// What has matched in `state`, if a character of the class `next` follows.
    #[inline]
    fn accept(&self, state: u16, next: Option<usize>) -> u16 {
        let accept = self.dfa.accepts[usize::from(state)];
        let Some(class) = next.filter(|_| accept != 0 && !self.vetoes.is_empty()) else {
            return accept;
        };
        let veto =
            self.vetoes.binary_search_by_key(&(state, class as u16), |veto| (veto.0, veto.1));
        veto.map_or(accept, |index| self.vetoes[index].2)
    }

    fn scan(
        &self,
        mut state: u16,
        text: &str,
        start: usize,
        overruns: &mut Overruns,
    ) -> (usize, usize) {
        let mut pattern = 0;
        let mut end = start;
        let mut at = start;
        // With more steps than there are states, a scan has gone round a loop.
        let mut steps_since_match = 0;
        loop {
            let next = self.dfa.class_at(text, at);
            let accept = self.accept(state, next.map(|(class, _)| class));
            if accept != 0 {
                (pattern, end) = (accept, at);
                steps_since_match = 0;
            }
            let Some((class, after)) = next else { break };
            state = self.next(state, class);
            steps_since_match += 1;
            let at_checkpoint = after / CHECKPOINT != at / CHECKPOINT;
            at = after;
            let looped = steps_since_match > self.dfa.accepts.len();
            if state == DEAD || at_checkpoint && overruns.check((at, state), looped) {
                break;
            }
        }
        crate::steps::count(at - start);
        overruns.finish(start, end, at);
        (pattern.into(), end)
    }
}
