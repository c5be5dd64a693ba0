//! What a lexer's automaton tells of text that is only the beginning of a token.

use super::dfa::{DEAD, Lexicon, START};
use super::notes::Notes;
use super::overruns::{CHECKPOINT, Overruns};
use crate::steps;
use crate::token::{Stands, Token};
use alloc::{vec, vec::Vec};
use core::ops::Range;
pub use opgen_terms::{Form, Keyword};

/// How the tokens of a grammar are spelled.
#[derive(Clone, Copy, Debug)]
pub struct Spelling<'a> {
    /// The automaton, which lacks the keywords.
    pub lexicon: &'a Lexicon<'a>,
    /// The form of each pattern, and its terminal unless it is a skip.
    pub patterns: &'a [(Form, Option<u16>)],
    /// The literals that a pattern matches too.
    pub keywords: &'a [Keyword<'a>],
}

/// The lexer of a generated parser, as the report of an error needs it.
#[derive(Clone, Copy, Debug)]
pub struct OwnLexer<'a> {
    /// Its data.
    pub spelling: Spelling<'a>,
    /// The token at or after an offset.
    pub next: fn(&str, usize, &mut Overruns, Stands<'_>) -> Token,
    /// Where a `take` token ends, if its action gives an end and needs no context for it.
    pub measure: fn(&str, Token) -> Option<usize>,
}

/// Where the automaton can go no further, and its state there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Halt {
    pub at: usize,
    pub state: u16,
}

/// Whether a scan that begins in `before` may be alive at the end of `text`, which is near. Mostly
/// none is, and that is far quicker to tell than where scans do begin.
pub(crate) fn may_reach_end(lexicon: &Lexicon, text: &str, before: Range<usize>) -> bool {
    /// From more offsets than these, scans are not tried one by one.
    const MOST_STARTS: usize = 128;
    let survives = |mut at, mut state| {
        while let Some((class, next)) = lexicon.dfa.class_at(text, at).filter(|_| state != DEAD) {
            (at, state) = (next, lexicon.next(state, class));
        }
        state != DEAD
    };
    let starts = START..=START + lexicon.softs.len() as u16;
    let mut offsets = before.clone().filter(|&at| text.is_char_boundary(at));
    (usize::from(START)..lexicon.dfa.accepts.len()).any(|state| survives(before.end, state as u16))
        && (before.len() > MOST_STARTS
            || offsets.any(|at| starts.clone().any(|state| survives(at, state))))
}

/// Runs of the automaton over one text, which go on past any match. A run ends where it meets an
/// earlier one, so all of them together take linear time.
#[derive(Debug, Default)]
pub struct Runs {
    /// By an offset at a checkpoint, and the state there.
    halts: Notes<Halt>,
    /// Those of the few states that have been asked about.
    prospects: Vec<(u16, Vec<usize>)>,
    /// Of all halts.
    furthest: usize,
}

impl Runs {
    /// No run has depended on the text from here on.
    #[cfg(feature = "tree")]
    pub(crate) fn reach(&self) -> usize {
        self.furthest + size_of::<char>()
    }

    /// The end of the run that is in `state` at `start`.
    pub(crate) fn halt(&mut self, lexicon: &Lexicon, text: &str, start: usize, state: u16) -> Halt {
        let mut here = Halt { at: start, state };
        let mut trail = Vec::new();
        while let Some((class, at)) = lexicon.dfa.class_at(text, here.at) {
            steps::count(1);
            let state = lexicon.next(here.state, class);
            if state == DEAD {
                break;
            }
            let at_checkpoint = at / CHECKPOINT != here.at / CHECKPOINT;
            here = Halt { at, state };
            if at_checkpoint {
                if let Some(&known) = self.halts.get((at, state.into())) {
                    here = known;
                    break;
                }
                // A short run costs a constant, and so is simply made again.
                trail.extend((at - start > CHECKPOINT).then_some((at, state.into())));
            }
        }
        for path in trail {
            self.halts.get_or_insert(path, here);
        }
        self.furthest = self.furthest.max(here.at);
        here
    }

    /// The patterns that can win after `state`, by what more text makes of it.
    pub(crate) fn prospects(&mut self, lexicon: &Lexicon, state: u16) -> &[usize] {
        let known = self.prospects.iter().position(|known| known.0 == state);
        let index = known.unwrap_or_else(|| {
            self.prospects.push((state, prospects(lexicon, state)));
            self.prospects.len() - 1
        });
        &self.prospects[index].1
    }
}

fn prospects(lexicon: &Lexicon, state: u16) -> Vec<usize> {
    let dfa = lexicon.dfa;
    let mut is_reached = vec![false; dfa.accepts.len()];
    let mut work = vec![state];
    let mut patterns = Vec::new();
    let mut add = |number: u16| {
        if let Some(pattern) = usize::from(number).checked_sub(1)
            && patterns.iter().all(|&known| known != pattern)
        {
            patterns.push(pattern);
        }
    };
    while let Some(from) = work.pop() {
        for next in (0..dfa.classes).map(|class| lexicon.next(from, class)) {
            if !core::mem::replace(&mut is_reached[usize::from(next)], true) {
                add(dfa.accepts[usize::from(next)]);
                work.push(next);
            }
        }
    }
    let vetoes = lexicon.vetoes.iter();
    vetoes
        .filter(|veto| veto.0 == state || is_reached[usize::from(veto.0)])
        .for_each(|veto| add(veto.2));
    patterns
}
