//! Looks for an input that a change to a grammar loses.
//!
//! Whether two grammars have one language cannot be decided, so this searches. It follows both
//! tables through all short inputs, and then through sentences that vary the conflict's examples.
//! What `nonassoc` refuses does not count as lost.

use super::recognizer::{Recognizer, Stack};
use super::variations::Sentence;
use crate::grammar::Grammar;
use crate::ids::{IdVec, TerminalId};
use crate::table::{Conflict, Table};
use crate::vecs::vec_of;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

/// The steps that each of the two searches may take.
const STEPS: usize = 60_000;
/// An input that can be read in more ways at once is given up.
const MOST_STACKS: usize = 128;
/// The longest input of the search through all.
const LONGEST: usize = 14;

pub(super) struct Comparison<'a> {
    grammar: &'a Grammar,
    old: Recognizer<'a>,
    new: Recognizer<'a>,
    /// Each terminal in the new grammar, unless it has gone.
    terminals: IdVec<TerminalId, Option<TerminalId>>,
}

/// Where both parsers may be after the same tokens.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    old: Vec<Stack>,
    new: Vec<Stack>,
}

impl Pair {
    fn start(entry: usize) -> Self {
        Self { old: vec![entry], new: vec![entry] }
    }
}

impl<'a> Comparison<'a> {
    pub fn new(
        (grammar, table): (&'a Grammar, &'a Table),
        (changed, new_table): (&'a Grammar, &'a Table),
    ) -> Self {
        let mut by_name = HashMap::<_, Vec<_>>::new();
        changed
            .terminals
            .entries()
            .for_each(|(id, terminal)| by_name.entry(&terminal.name).or_default().push(id));
        let terminals = grammar.terminals.map(|terminal| {
            by_name
                .get(&terminal.name)?
                .iter()
                .copied()
                .find(|&id| changed.terminals[id].kind == terminal.kind)
        });
        Self {
            grammar,
            old: Recognizer::new(grammar, table),
            new: Recognizer::new(changed, new_table),
            terminals,
        }
    }

    /// `tokens` as terminals of the new grammar.
    pub fn translated(&self, tokens: &[TerminalId]) -> Option<Vec<TerminalId>> {
        tokens.iter().map(|&token| self.terminals[token]).collect()
    }

    /// Lets the old parser take any choice of these cells, in place of its conflicts.
    pub fn with_old_choices(mut self, cells: &'a [Conflict]) -> Self {
        self.old.conflicts = cells;
        self
    }

    /// A short input that only the old grammar parses, if one is found.
    pub fn lost_sentence(mut self, sentences: &[Sentence]) -> Option<Sentence> {
        let lost = sentences.iter().find(|one| self.work() < STEPS * 4 && self.loses(one));
        let shorter = self.search(lost.map_or(LONGEST, |lost| lost.tokens.len()));
        let is_shorter =
            |found: &Sentence| lost.is_none_or(|lost| found.tokens.len() < lost.tokens.len());
        shorter.filter(is_shorter).or(lost.cloned())
    }

    fn work(&self) -> usize {
        self.old.work + self.new.work
    }

    /// `None` if there is nothing to learn from inputs that go on like this.
    fn advance(&mut self, pair: &Pair, token: TerminalId) -> Option<Pair> {
        let old = self.old.advance(&pair.old, token).stacks;
        if old.is_empty() || old.len() > MOST_STACKS || pair.new.len() > MOST_STACKS {
            return None;
        }
        let new = self.terminals[token]
            .map(|token| self.new.advance(&pair.new, token))
            .unwrap_or_default();
        (!new.unchained).then_some(Pair { old, new: new.stacks })
    }

    fn ends_in_loss(&mut self, pair: &Pair) -> bool {
        self.advance(pair, self.grammar.end()).is_some_and(|end| end.new.is_empty())
    }

    fn loses(&mut self, Sentence { entry, tokens }: &Sentence) -> bool {
        // Most are kept, which the new table shows by itself.
        let all = tokens.iter().copied().chain([self.grammar.end()]);
        let kept = all.fold(vec![*entry], |stacks, token| match self.terminals[token] {
            Some(token) if stacks.len() <= MOST_STACKS => self.new.advance(&stacks, token).stacks,
            Some(_) => stacks,
            None => Vec::new(),
        });
        let end = || {
            tokens.iter().try_fold(Pair::start(*entry), |pair, &token| self.advance(&pair, token))
        };
        kept.is_empty() && { end }().is_some_and(|pair| self.ends_in_loss(&pair))
    }

    /// Goes through inputs of up to `longest` tokens, the short ones first. One that the new
    /// grammar has refused goes before all others, until the old one is done with it.
    fn search(&mut self, longest: usize) -> Option<Sentence> {
        let limit = self.work() + STEPS;
        let recovery = self.grammar.recovery();
        let mut inputs = vec_of(
            (0..self.grammar.entries.len()).map(|entry| (Pair::start(entry), entry, Vec::new())),
        );
        let mut queue =
            BinaryHeap::from_iter((0..inputs.len()).map(|index| Reverse((true, 0, index))));
        let mut seen = HashSet::new();
        while let Some(Reverse((_, _, index))) = queue.pop().filter(|_| self.work() < limit) {
            let (pair, entry, tokens) = inputs[index].clone();
            if self.ends_in_loss(&pair) {
                return Some(Sentence { entry, tokens });
            }
            let is_refused = pair.new.is_empty();
            for token in self.old.terminals(&pair.old) {
                if token < self.grammar.end()
                    && Some(token) != recovery
                    && tokens.len() < if is_refused { 4 * LONGEST } else { longest }
                    && let Some(next) = self.advance(&pair, token)
                    && seen.insert(next.clone())
                {
                    let depth =
                        next.old.iter().map(|&stack| self.old.depth(stack)).min().unwrap_or(0);
                    let distance = tokens.len() + if next.new.is_empty() { depth } else { 0 };
                    queue.push(Reverse((!next.new.is_empty(), distance, inputs.len())));
                    inputs.push((next, entry, [&tokens[..], &[token]].concat()));
                }
            }
        }
        None
    }
}
