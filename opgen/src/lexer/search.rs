//! The shortest texts on which a pattern wins, or on which the automaton does what a grammar may
//! not mean it to.

use super::dfa::{DEAD, Dfa, START};
use crate::limits;
use crate::vecs::{MapBoth, PushAll, vec_of};
use std::collections::{BTreeMap, HashSet};
use std::hash::Hash;

/// A text on which `unless` refuses a match, so that a shorter one of the same pattern wins.
pub(super) struct BackUp {
    pub text: String,
    /// The length of the shorter match.
    pub end: usize,
}

/// The last match of a scan, if it is of a pattern with `unless`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Last {
    pattern: usize,
    /// Whether a longer match of it has been refused since.
    is_refused: bool,
}

impl Dfa {
    /// The pattern that wins in `state` before a character of `class`, or at the end.
    fn winner_before(&self, state: usize, class: Option<usize>) -> Option<usize> {
        let veto = self.vetoes[state].iter().find(|veto| Some(veto.class) == class);
        veto.map_or(self.accepts[state], |veto| veto.instead)
    }

    /// The length of the longest match of `text` from the start `state`.
    fn match_length(&self, mut state: usize, text: &str) -> usize {
        let mut end = 0;
        for (at, c) in text.char_indices() {
            if self.winner_before(state, Some(self.classes.of(c))).is_some() {
                end = at;
            }
            state = self.step(state, c);
        }
        if self.accepts[state].is_some() { text.len() } else { end }
    }

    /// For each pattern that is a `goal` of some node, the shortest text that leads to one. A search
    /// is given as much work as the automaton may take to build.
    fn shortest<N: Copy + Eq + Hash, G: IntoIterator<Item = usize>>(
        &self,
        starts: &[N],
        step: impl Fn(N, usize) -> Option<N>,
        goal: impl Fn(N) -> G,
    ) -> BTreeMap<usize, String> {
        let examples = self.classes.examples();
        let mut texts = BTreeMap::new();
        let mut seen = HashSet::<N>::from_iter(starts.iter().copied());
        // Each node, with the position of the one before it and the character between.
        let mut nodes = vec_of(starts.iter().map(|&start| (start, None::<(usize, char)>)));
        for position in 0..limits::LEXER_WORK / self.classes.count {
            let Some(&(node, way)) = nodes.get(position) else { break };
            for pattern in goal(node) {
                texts.entry(pattern).or_insert_with(|| {
                    let steps = std::iter::successors(way, |&(before, _)| nodes[before].1);
                    vec_of(steps.map(|step| step.1)).iter().rev().collect()
                });
            }
            for &(c, class) in &examples {
                let next = step(node, class).filter(|&next| seen.insert(next));
                nodes.push_all(next.map(|next| (next, Some((position, c)))));
            }
        }
        texts
    }

    /// By pattern, a shortest text on which it wins.
    pub(super) fn shortest_wins(&self) -> BTreeMap<usize, String> {
        let step =
            |state: usize, class: usize| Some(self.next[state][class]).filter(|&to| to != DEAD);
        self.shortest(&vec_of(START..=START + self.softs.len()), step, |state| self.winners(state))
    }

    /// By pattern, among those that are `guarded` by `unless`.
    pub(super) fn back_ups(&self, guarded: impl Fn(usize) -> bool) -> BTreeMap<usize, BackUp> {
        let step = |(state, last): (usize, Option<Last>), class| {
            let last = match self.winner_before(state, Some(class)) {
                Some(pattern) => guarded(pattern).then_some(Last { pattern, is_refused: false }),
                None => last.map(|last| Last {
                    is_refused: last.is_refused || self.accepts[state] == Some(last.pattern),
                    ..last
                }),
            };
            let next = self.next[state][class];
            (next != DEAD || last.is_some_and(|last| last.is_refused)).then_some((next, last))
        };
        let goal = |(state, last): (usize, Option<Last>)| {
            Some(last.filter(|last| last.is_refused && self.accepts[state].is_none())?.pattern)
        };
        let mut all = BTreeMap::new();
        if self.vetoes.iter().all(Vec::is_empty) {
            return all;
        }
        for start in START..=START + self.softs.len() {
            for (pattern, text) in self.shortest(&[(start, None)], step, goal) {
                let end = self.match_length(start, &text);
                // An ordinary token can take the text from a soft one.
                if self.match_length(START, &text) <= end {
                    all.insert(pattern, BackUp { text, end });
                }
            }
        }
        all
    }

    /// By ordinary pattern, a text on which it wins a tie against the soft token of this `start`.
    pub fn lost_ties(&self, start: usize) -> BTreeMap<usize, String> {
        let step = |states: [usize; 2], class: usize| {
            Some(states.map_both(|state| self.next[state][class]))
                .filter(|next| !next.contains(&DEAD))
        };
        let goal = |[ordinary, soft]: [usize; 2]| {
            let soft = self.accepts[soft]?;
            self.accepts[ordinary].filter(|&winner| winner < soft)
        };
        self.shortest(&[[START, start]], step, goal)
    }
}
