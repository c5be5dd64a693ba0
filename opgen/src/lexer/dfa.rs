//! The lexer's automaton.
//!
//! It has one start for the ordinary patterns, and after that one for each token of `soft X;`.

use super::classes::Classes;
use crate::ids::{Id, Pool, TerminalId};
use crate::vecs::{IntoVec, vec_of};
#[cfg(feature = "cli")]
use opgen_runtime::__format3 as runtime;

pub(crate) const DEAD: usize = 0;
pub(crate) const START: usize = 1;

pub(crate) struct Dfa {
    pub classes: Classes,
    /// By state and class.
    pub next: Vec<Vec<usize>>,
    /// The pattern that wins in each state.
    pub accepts: Vec<Option<usize>>,
    /// By state, and there by class.
    pub vetoes: Vec<Vec<Veto>>,
    /// The terminal of each start after the first.
    pub softs: Vec<TerminalId>,
}

/// By `unless`, the winner of a state does not count before a character of `class`.
#[derive(Clone, Copy)]
pub(crate) struct Veto {
    pub class: usize,
    pub instead: Option<usize>,
}

impl Dfa {
    /// The start and the terminal of each token of `soft X;`.
    pub fn soft_starts(&self) -> impl Iterator<Item = (usize, TerminalId)> {
        (START + 1..).zip(self.softs.iter().copied())
    }

    /// Whether a token of `soft X;` can begin with `c`.
    pub fn begins_soft(&self, c: char) -> bool {
        self.soft_starts().any(|(start, _)| self.step(start, c) != DEAD)
    }

    /// The patterns that win in `state`, before one character or another.
    pub fn winners(&self, state: usize) -> impl Iterator<Item = usize> {
        self.accepts[state]
            .into_iter()
            .chain(self.vetoes[state].iter().filter_map(|veto| veto.instead))
    }

    pub fn step(&self, state: usize, c: char) -> usize {
        self.next[state][self.classes.of(c)]
    }

    /// The ordinary pattern that wins on exactly `text`.
    pub fn winner(&self, text: &str) -> Option<usize> {
        self.accepts[text.chars().fold(START, |state, c| self.step(state, c))]
    }

    /// Merges the states that no text tells apart (Moore's algorithm). Each start stays on its own.
    pub fn minimize(&mut self) {
        let number = |keys: Vec<Vec<usize>>| {
            let mut blocks = Pool::new();
            vec_of(keys.into_iter().map(|key| blocks.number(key)))
        };
        let first = |state: usize| {
            let start = if state <= START + self.softs.len() { state } else { DEAD };
            let vetoes =
                self.vetoes[state].iter().flat_map(|veto| [veto.class, code(veto.instead)]);
            [start, code(self.accepts[state])].into_iter().chain(vetoes).into_vec()
        };
        let mut blocks = number((0..self.next.len()).map(first).into_vec());
        loop {
            let key = |state: usize| {
                self.next[state].iter().chain([&state]).map(|&next| blocks[next]).into_vec()
            };
            let finer = number((0..self.next.len()).map(key).into_vec());
            if finer == blocks {
                break;
            }
            blocks = finer;
        }
        let next = std::mem::take(&mut self.next);
        let accepts = std::mem::take(&mut self.accepts);
        let vetoes = std::mem::take(&mut self.vetoes);
        for (state, &block) in blocks.iter().enumerate() {
            if block == self.next.len() {
                self.next.push(next[state].iter().map(|&target| blocks[target]).into_vec());
                self.accepts.push(accepts[state]);
                self.vetoes.push(vetoes[state].clone());
            }
        }
    }

    /// The automaton in the form that the runtime steps through.
    pub fn flatten(&self) -> FlatDfa {
        let runs = self.classes.wide_runs();
        let vetoes = self.vetoes.iter().zip(0..).flat_map(|(vetoes, state)| {
            vetoes.iter().map(move |veto| (state, veto.class as u16, code(veto.instead) as u16))
        });
        FlatDfa {
            ascii: ('\0'..='\x7f').map(|c| self.classes.of(c) as u16).into_vec(),
            run_starts: runs.iter().map(|run| run.0).into_vec(),
            run_classes: runs.iter().map(|run| run.1 as u16).into_vec(),
            classes: self.classes.count,
            next: self.next.iter().flatten().map(|&state| state as u16).into_vec(),
            accepts: self.accepts.iter().map(|&accept| code(accept) as u16).into_vec(),
            vetoes: vetoes.into_vec(),
            softs: self.softs.iter().map(|terminal| terminal.index() as u16).into_vec(),
        }
    }
}

/// What has matched, as the runtime has it.
fn code(pattern: Option<usize>) -> usize {
    pattern.map_or(0, |pattern| pattern + 1)
}

/// The fields of the runtime's `Dfa` and `Lexicon`.
pub(crate) struct FlatDfa {
    pub ascii: Vec<u16>,
    pub run_starts: Vec<u32>,
    pub run_classes: Vec<u16>,
    pub classes: usize,
    pub next: Vec<u16>,
    pub accepts: Vec<u16>,
    pub vetoes: Vec<(u16, u16, u16)>,
    pub softs: Vec<u16>,
}

#[cfg(feature = "cli")]
impl FlatDfa {
    /// What `ask` makes of it.
    pub fn with_lexicon<T>(&self, ask: impl FnOnce(&runtime::Lexicon) -> T) -> T {
        let Self { ascii, run_starts, run_classes, classes, next, accepts, vetoes, softs } = self;
        let dfa =
            &runtime::Dfa { ascii, run_starts, run_classes, classes: *classes, next, accepts };
        ask(&runtime::Lexicon { dfa, vetoes, softs })
    }
}
