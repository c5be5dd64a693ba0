//! The subset construction: a state of the DFA is the set of NFA nodes that the text may be in.
//!
//! For `"<"` and `"<="`, the state after `<` has matched the first and is inside the second. Of
//! several patterns that have matched, the earliest wins. A pattern with a lazy repetition keeps
//! its nodes in order of priority and forgets those behind a match, so `/\*.*?\*/` ends at the
//! first `*/`.

use super::classes::Classes;
use super::nfa::{Nfa, Node};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::Grammar;
use crate::limits;
use regex_syntax::hir::Hir;
use std::collections::{HashMap, VecDeque};

pub(crate) const DEAD: usize = 0;
pub(crate) const START: usize = 1;

pub(crate) struct Dfa {
    pub classes: Classes,
    /// By state and class.
    pub next: Vec<Vec<usize>>,
    /// The pattern that wins in each state.
    pub accepts: Vec<Option<usize>>,
    /// For each pattern, one that beats it somewhere.
    pub(super) beaten_by: Vec<Option<usize>>,
}

struct Subsets<'a> {
    nfa: &'a Nfa,
    sets: Vec<Vec<usize>>,
    numbers: HashMap<Vec<usize>, usize>,
    /// When each node was last visited.
    visited: Vec<usize>,
    work: usize,
}

impl Subsets<'_> {
    /// The state of all that can be reached from `seeds` without reading.
    fn state(&mut self, seeds: &[usize]) -> usize {
        let nfa = self.nfa;
        self.work += 1;
        let (now, mut stack, mut set) =
            (self.work, Vec::from_iter(seeds.iter().rev().copied()), Vec::new());
        while let Some(node) = stack.pop() {
            self.work += 1;
            match &nfa.nodes[node] {
                _ if std::mem::replace(&mut self.visited[node], now) == now => {}
                Node::Split(branches) => stack.extend(branches.iter().rev()),
                _ => set.push(node),
            }
        }
        let is_lazy = |node: usize| nfa.lazy.contains(&nfa.owners[node]);
        set.sort_by_key(|&node| (nfa.owners[node], if is_lazy(node) { 0 } else { node }));
        let mut finished = None;
        set.retain(|&node| {
            let keep = finished != Some(nfa.owners[node]);
            if matches!(nfa.nodes[node], Node::Match) && is_lazy(node) {
                finished = Some(nfa.owners[node]);
            }
            keep
        });
        *self.numbers.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }
}

impl Dfa {
    /// The automaton of the patterns that are `included`.
    pub(super) fn new(
        grammar: &Grammar,
        hirs: &[Hir],
        included: impl Fn(usize) -> bool,
    ) -> Fallible<Self> {
        let too_many = |pattern: usize, what, limit| {
            let error = Diagnostic::limit(grammar.patterns[pattern].loc, what, limit);
            error.help("match more loosely, and check the text in the token's action")
        };
        let mut nfa = Nfa::default();
        for (pattern, hir) in hirs.iter().enumerate().filter(|(pattern, _)| included(*pattern)) {
            let what = "characters and operators in patterns, with repetitions written out";
            nfa.add(pattern, hir).ok_or_else(|| too_many(pattern, what, limits::PATTERN_NODES))?;
        }
        let (classes, members) = Classes::new(&nfa.sets);
        let visited = vec![0; nfa.nodes.len()];
        let mut subsets =
            Subsets { nfa: &nfa, sets: Vec::new(), numbers: HashMap::new(), visited, work: 0 };
        subsets.state(&[]);
        if subsets.state(&nfa.starts) == DEAD {
            subsets.sets.push(Vec::new());
        }

        let mut dfa = Self {
            classes,
            next: Vec::new(),
            accepts: Vec::new(),
            beaten_by: vec![None; hirs.len()],
        };
        while let Some(set) = subsets.sets.get(dfa.next.len()).cloned() {
            let (mut seeds, mut winner) = (vec![Vec::new(); dfa.classes.count], None);
            for &node in &set {
                if let Node::Read { set, next } = nfa.nodes[node] {
                    members[set].iter().for_each(|&class| seeds[class].push(next));
                    subsets.work += members[set].len();
                } else if let Some(winner) = winner {
                    dfa.beaten_by[nfa.owners[node]].get_or_insert(winner);
                } else {
                    winner = Some(nfa.owners[node]);
                }
            }
            let mut known = HashMap::new();
            let target = |seeds| match Vec::is_empty(seeds) {
                true => DEAD,
                false => *known.entry(seeds).or_insert_with(|| subsets.state(seeds)),
            };
            dfa.next.push(seeds.iter().map(target).collect());
            dfa.accepts.push(winner);
            subsets.work += dfa.classes.count;
            if subsets.sets.len() > limits::LEXER_STATES || subsets.work > limits::LEXER_WORK {
                let owners: Vec<usize> = set.iter().map(|&node| nfa.owners[node]).collect();
                let culprit = owners
                    .chunk_by(|a, b| a == b)
                    .max_by_key(|nodes| nodes.len())
                    .map_or(0, |n| n[0]);
                return Err(Box::new(match subsets.work > limits::LEXER_WORK {
                    true => too_many(culprit, "steps to build the lexer's DFA", limits::LEXER_WORK),
                    false => too_many(culprit, "states in the lexer's DFA", limits::LEXER_STATES),
                }));
            }
        }
        Ok(dfa)
    }

    pub fn step(&self, state: usize, c: char) -> usize {
        self.next[state][self.classes.of(c)]
    }

    /// The pattern that wins on exactly `text`.
    pub fn winner(&self, text: &str) -> Option<usize> {
        self.accepts[text.chars().fold(START, |state, c| self.step(state, c))]
    }

    /// For each pattern, a shortest text on which it wins.
    pub(super) fn shortest_wins(&self, patterns: usize) -> Vec<Option<String>> {
        let (examples, mut texts) = (self.classes.examples(), vec![None; patterns]);
        let (mut parents, mut queue) = (vec![None; self.next.len()], VecDeque::from([START]));
        while let Some(state) = queue.pop_front() {
            if let Some(winner) = self.accepts[state].filter(|&winner| texts[winner].is_none()) {
                let steps =
                    std::iter::successors(parents[state], |&(parent, _): &(usize, char)| {
                        parents[parent]
                    });
                texts[winner] =
                    Some(steps.map(|step| step.1).collect::<Vec<_>>().iter().rev().collect());
            }
            for &(c, class) in &examples {
                let next = self.next[state][class];
                if next > START && parents[next].is_none() {
                    parents[next] = Some((state, c));
                    queue.push_back(next);
                }
            }
        }
        texts
    }

    /// Merges the states that no text tells apart (Moore's algorithm). The start stays on its own.
    pub fn minimize(&mut self) {
        let number = |keys: Vec<Vec<usize>>| {
            let mut numbers = HashMap::new();
            let blocks = keys.into_iter().map(|key| {
                let next = numbers.len();
                *numbers.entry(key).or_insert(next)
            });
            blocks.collect::<Vec<usize>>()
        };
        let first = |(state, accept): (usize, &Option<usize>)| {
            vec![usize::from(state == START), accept.map_or(0, |p| p + 1)]
        };
        let mut blocks = number(self.accepts.iter().enumerate().map(first).collect());
        loop {
            let key = |state: usize| {
                self.next[state].iter().chain([&state]).map(|&next| blocks[next]).collect()
            };
            let finer = number((0..self.next.len()).map(key).collect());
            if finer == blocks {
                break;
            }
            blocks = finer;
        }
        let (mut next, mut accepts) = (Vec::new(), Vec::new());
        for (state, &block) in blocks.iter().enumerate() {
            if block == next.len() {
                next.push(self.next[state].iter().map(|&target| blocks[target]).collect());
                accepts.push(self.accepts[state]);
            }
        }
        (self.next, self.accepts) = (next, accepts);
    }

    /// The automaton in the form that the runtime steps through.
    pub fn flatten(&self) -> FlatDfa {
        let runs = self.classes.wide_runs();
        FlatDfa {
            ascii: ('\0'..='\x7f').map(|c| self.classes.of(c) as u16).collect(),
            run_starts: runs.iter().map(|run| run.0).collect(),
            run_classes: runs.iter().map(|run| run.1 as u16).collect(),
            next: self.next.iter().flatten().map(|&state| state as u16).collect(),
            accepts: self.accepts.iter().map(|accept| accept.map_or(0, |p| p as u16 + 1)).collect(),
        }
    }
}

/// The fields of the runtime's `Dfa`.
pub(crate) struct FlatDfa {
    pub ascii: Vec<u16>,
    pub run_starts: Vec<u32>,
    pub run_classes: Vec<u16>,
    pub next: Vec<u16>,
    pub accepts: Vec<u16>,
}
