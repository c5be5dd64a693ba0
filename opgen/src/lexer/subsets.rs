//! The subset construction: a state of the DFA is the set of NFA nodes that the text may be in.
//!
//! For `"<"` and `"<="`, the state after `<` has matched the first and is inside the second. Of
//! several patterns that have matched, the earliest wins. A branch with a lazy repetition keeps its
//! nodes in order of priority and forgets those behind a match, so `/\*.*?\*/` ends at the first `*/`.

use super::classes::Classes;
use super::dfa::{DEAD, Dfa, Veto};
use super::nfa::{Nfa, Node};
use super::patterns::Parsed;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{Grammar, Outcome};
use crate::limits;
use crate::vecs::{IntoVec, sort_by_key, sorted_set, vec_of};
use std::collections::HashMap;

/// What became of the patterns and of their branches, in order.
pub(super) struct Fates {
    /// For each pattern, one that beats it somewhere.
    pub beaten_by: Vec<Option<usize>>,
    pub branches: Vec<BranchFate>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum BranchFate {
    Wins,
    /// It wins, but a lazy repetition always ends it before some part of it.
    CutShort,
    NeverWins,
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
    /// All that can be reached from `seeds` without reading.
    fn closure(&mut self, seeds: &[usize]) -> Vec<usize> {
        let nfa = self.nfa;
        self.work += 1;
        let now = self.work;
        let mut stack = vec_of(seeds.iter().rev().copied());
        let mut set = Vec::new();
        while let Some(node) = stack.pop() {
            self.work += 1;
            match &nfa.nodes[node] {
                _ if std::mem::replace(&mut self.visited[node], now) == now => {}
                Node::Split(branches) => stack.extend(branches.iter().rev()),
                _ => set.push(node),
            }
        }
        sort_by_key(&mut set, |&node| {
            (nfa.owners[node], if nfa.branch(node).lazy { 0 } else { node })
        });
        let mut finished = None;
        set.retain(|&node| {
            let keep = finished != Some(nfa.owners[node]);
            if matches!(nfa.nodes[node], Node::Match) && nfa.branch(node).lazy {
                finished = Some(nfa.owners[node]);
            }
            keep
        });
        set
    }

    fn state(&mut self, seeds: &[usize]) -> usize {
        let set = self.closure(seeds);
        *self.numbers.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }

    /// Adds a start, which is a state of its own even if it is dead.
    fn start(&mut self, patterns: &dyn Fn(usize) -> bool) {
        let branches = self.nfa.branches.iter().filter(|branch| patterns(branch.pattern));
        let set = self.closure(&vec_of(branches.map(|branch| branch.start)));
        self.numbers.entry(set.clone()).or_insert(self.sets.len());
        self.sets.push(set);
    }
}

fn too_many(grammar: &Grammar, pattern: usize, what: &str, limit: usize) -> Box<Diagnostic> {
    let error = Diagnostic::limit(grammar.patterns[pattern].loc, what, limit);
    error.help("match more loosely, and check the text in the token's action").into()
}

/// The automaton of the patterns that are `included`.
pub(super) fn determinize(
    grammar: &Grammar,
    parsed: &[Parsed],
    included: &dyn Fn(usize) -> bool,
) -> Fallible<(Dfa, Fates)> {
    let mut nfa = Nfa::default();
    let mut unless = vec![None; parsed.len()];
    for (pattern, own) in parsed.iter().enumerate().filter(|(pattern, _)| included(*pattern)) {
        let what = "characters and operators in patterns, with repetitions written out";
        let added = own.branches.iter().try_for_each(|branch| nfa.add(pattern, &branch.hir));
        added.ok_or_else(|| too_many(grammar, pattern, what, limits::PATTERN_NODES))?;
        unless[pattern] = own.unless.clone().map(|set| nfa.sets.number(set));
    }
    let (classes, members) = Classes::new(&nfa.sets.values);
    let visited = vec![0; nfa.nodes.len()];
    let mut subsets =
        Subsets { nfa: &nfa, sets: Vec::new(), numbers: HashMap::new(), visited, work: 0 };
    let mut dfa = Dfa {
        classes,
        next: Vec::new(),
        accepts: Vec::new(),
        vetoes: Vec::new(),
        softs: Vec::new(),
    };
    subsets.start(&|_| false);
    subsets.start(&|pattern| !grammar.is_contextual(&grammar.patterns[pattern]));
    for (index, pattern) in
        grammar.patterns.iter().enumerate().filter(|(index, _)| included(*index))
    {
        if let (true, Outcome::Terminal(terminal)) =
            (grammar.is_contextual(pattern), pattern.outcome)
        {
            subsets.start(&|other| other == index);
            dfa.softs.push(terminal);
        }
    }

    while let Some(set) = subsets.sets.get(dfa.next.len()).cloned() {
        let mut seeds = vec![Vec::new(); dfa.classes.count];
        for &node in &set {
            if let Node::Read { set, next } = nfa.nodes[node] {
                members[set].iter().for_each(|&class| seeds[class].push(next));
                subsets.work += members[set].len();
            }
        }
        let mut known = HashMap::new();
        let target = |seeds| match Vec::is_empty(seeds) {
            true => DEAD,
            false => *known.entry(seeds).or_insert_with(|| subsets.state(seeds)),
        };
        dfa.next.push(seeds.iter().map(target).into_vec());

        let matched = sorted_set(matches(&nfa, &set).map(|node| nfa.branch(node).pattern));
        let vetoed = |pattern: usize| unless[pattern].map_or(&[][..], |set| &members[set]);
        let veto = |&class: &usize| {
            let instead = matched.iter().copied().find(|&other| !vetoed(other).contains(&class));
            Veto { class, instead }
        };
        dfa.accepts.push(matched.first().copied());
        dfa.vetoes
            .push(matched.iter().take(1).flat_map(|&first| vetoed(first)).map(veto).into_vec());
        subsets.work += dfa.classes.count;
        check_size(grammar, &subsets, &set)?;
    }
    let fates = fates(&nfa, &subsets.sets, &dfa, parsed.len());
    Ok((dfa, fates))
}

fn matches<'a>(nfa: &'a Nfa, set: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
    set.iter().copied().filter(|&node| matches!(nfa.nodes[node], Node::Match))
}

/// Blames the pattern with the most nodes in `set`.
fn check_size(grammar: &Grammar, subsets: &Subsets, set: &[usize]) -> Fallible<()> {
    let (what, limit) = if subsets.work > limits::LEXER_WORK {
        ("steps to build the lexer's DFA", limits::LEXER_WORK)
    } else if subsets.sets.len() > limits::LEXER_STATES {
        ("states in the lexer's DFA", limits::LEXER_STATES)
    } else {
        return Ok(());
    };
    let owners = vec_of(set.iter().map(|&node| subsets.nfa.branch(node).pattern));
    let culprit =
        owners.chunk_by(|a, b| a == b).max_by_key(|nodes| nodes.len()).map_or(0, |n| n[0]);
    Err(too_many(grammar, culprit, what, limit))
}

fn fates(nfa: &Nfa, sets: &[Vec<usize>], dfa: &Dfa, patterns: usize) -> Fates {
    let mut beaten_by = vec![None; patterns];
    let mut branches = vec![BranchFate::NeverWins; nfa.branches.len()];
    let mut reached = vec![false; nfa.nodes.len()];
    for (state, set) in sets.iter().enumerate() {
        set.iter().for_each(|&node| reached[node] = true);
        for node in matches(nfa, set) {
            let pattern = nfa.branch(node).pattern;
            match dfa.winners(state).any(|winner| winner == pattern) {
                true => branches[nfa.owners[node]] = BranchFate::Wins,
                false => beaten_by[pattern] = beaten_by[pattern].or(dfa.accepts[state]),
            }
        }
    }
    for (node, &owner) in nfa.owners.iter().enumerate().filter(|(node, _)| !reached[*node]) {
        let is_cut = matches!(nfa.nodes[node], Node::Read { .. }) && nfa.branches[owner].lazy;
        if is_cut && branches[owner] == BranchFate::Wins {
            branches[owner] = BranchFate::CutShort;
        }
    }
    Fates { beaten_by, branches }
}
