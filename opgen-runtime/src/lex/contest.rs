//! Which pattern wins, in a lexer with `immediate` tokens or with tokens that may decline.
//!
//! Each of these has a start of its own in the automaton, like a token of `soft X;`.

use super::dfa::Lexicon;
use super::overruns::Overruns;
use crate::token::Stands;

/// A lexicon with what `immediate` and `decline!()` add to it.
#[derive(Clone, Copy, Debug)]
pub struct Contest<'a> {
    /// The automaton.
    pub lexicon: &'a Lexicon<'a>,
    /// The terminals of `immediate X;`.
    pub immediate: &'a [u16],
    /// The terminals that have a start only so that they can decline. They count anywhere.
    pub hard: &'a [u16],
    /// 1 + the pattern of each skip.
    pub skips: &'a [u16],
}

impl Contest<'_> {
    /// Like [`Lexicon::longest`]. `is_adjacent` tells that nothing was skipped before `start`.
    pub fn winner(
        &self,
        text: &str,
        start: usize,
        is_adjacent: bool,
        overruns: &mut Overruns,
        stands: Stands<'_>,
    ) -> (usize, usize) {
        let has = |list: &[u16], number: usize| list.contains(&(number as u16));
        let declined = overruns.take_declined();
        let mut counts = |terminal, is_immediate| {
            has(self.immediate, terminal) == is_immediate
                && !declined.has(start, terminal)
                && (has(self.hard, terminal) || stands(terminal))
        };
        let mut best = self.lexicon.longest(text, start, overruns, &mut |own| counts(own, false));
        if is_adjacent {
            let mut counts = |terminal| counts(terminal, true);
            let own = self.lexicon.longest_soft((0, start), text, start, overruns, &mut counts);
            if own.0 != 0 && (own.1 >= best.1 || has(self.skips, best.0)) {
                best = own;
            }
        }
        overruns.restore_declined(declined);
        best
    }
}
