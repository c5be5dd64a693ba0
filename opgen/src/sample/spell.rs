//! Random text for terminals, by walks through the lexer's automaton.

use crate::grammar::{Grammar, Outcome, PatternSource};
use crate::ids::{IdVec, TerminalId};
use crate::lexer::{DEAD, Dfa, Lexer, START};
use crate::syntax::Extent;
use fastrand::Rng;
use std::collections::{HashMap, VecDeque};

/// A walk makes at most so many steps before it heads for the end of its token.
const MOST_FREE_STEPS: usize = 8;
/// With no more digits in a row, a number fits whatever type an action gives it.
const MOST_DIGITS: usize = 2;

enum Spelling {
    Fixed(String),
    AnyCase(String),
    /// An opener and its closer.
    Nested(String, String),
    /// From this start, with each state's distance from a match.
    Walk(usize, HashMap<usize, usize>),
}

pub(super) struct Speller<'a> {
    grammar: &'a Grammar,
    dfa: &'a Dfa,
    spellings: IdVec<TerminalId, Option<Spelling>>,
    /// What walks are made of, with the class of each: first what is pleasant to read, and then
    /// something of every class.
    alphabets: [Vec<(char, usize)>; 2],
    space: String,
}

impl<'a> Speller<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer) -> Self {
        let dfa = &lexer.dfa;
        let mut sources = vec![Vec::new(); dfa.next.len()];
        for (state, row) in dfa.next.iter().enumerate() {
            row.iter().filter(|&&next| next != DEAD).for_each(|&next| sources[next].push(state));
        }
        let mut spellings = grammar.terminals.map(|_| None);
        for (index, pattern) in grammar.patterns.iter().enumerate() {
            let Outcome::Terminal(terminal) = pattern.outcome else { continue };
            spellings[terminal] = match (&pattern.source, &pattern.extent) {
                (_, Extent::Scan(_) | Extent::Take) => None,
                (_, Extent::Nested { opener, closer }) => {
                    Some(Spelling::Nested(opener.clone(), closer.clone()))
                }
                (PatternSource::Literal(literal), _) if literal.any_case => {
                    Some(Spelling::AnyCase(literal.text.clone()))
                }
                (PatternSource::Literal(literal), _) => Some(Spelling::Fixed(literal.text.clone())),
                _ => {
                    let start = dfa
                        .soft_starts()
                        .find(|soft| soft.1 == terminal)
                        .map_or(START, |soft| soft.0);
                    let distances = distances(dfa, &sources, index);
                    distances.contains_key(&start).then_some(Spelling::Walk(start, distances))
                }
            };
        }
        for terminal in grammar.terminals.ids().filter(|&id| grammar.is_layout(id)) {
            spellings[terminal] = Some(Spelling::Fixed(String::new()));
        }
        let pleasant = (' '..='~').chain(['é', 'λ', '語']).map(|c| (c, dfa.classes.of(c)));
        let alphabets = [pleasant.collect(), dfa.classes.examples()];
        Self { grammar, dfa, spellings, alphabets, space: lexer.samples(grammar).1 }
    }

    pub fn can_spell(&self, terminal: TerminalId) -> bool {
        self.spellings[terminal].is_some()
    }

    pub fn text(&self, terminals: &[TerminalId], rng: &mut Rng) -> String {
        let words = terminals.iter().filter_map(|&own| Some((own, self.word(own, rng)?)));
        self.grammar.spaced(words, &self.space)
    }

    fn word(&self, terminal: TerminalId, rng: &mut Rng) -> Option<String> {
        Some(match self.spellings[terminal].as_ref()? {
            Spelling::Fixed(text) => text.clone(),
            Spelling::AnyCase(text) if rng.bool() => text.to_ascii_uppercase(),
            Spelling::AnyCase(text) => text.clone(),
            Spelling::Nested(opener, closer) => (0..rng.usize(1..=3))
                .fold(rng.lowercase().to_string(), |inner, _| format!("{opener} {inner} {closer}")),
            Spelling::Walk(start, distances) => self.walk(*start, distances, rng),
        })
    }

    fn walk(&self, mut state: usize, distances: &HashMap<usize, usize>, rng: &mut Rng) -> String {
        let free_steps = rng.usize(..=MOST_FREE_STEPS);
        let mut text = String::new();
        let mut digits = 0;
        for step in 0.. {
            let next = |class: usize| self.dfa.next[state][class];
            let is_nearer = |distance: &usize| *distance < distances[&state];
            let fits = |&&(c, class): &&(char, usize)| {
                let is_free = step < free_steps && (digits < MOST_DIGITS || !c.is_ascii_digit());
                distances.get(&next(class)).is_some_and(|distance| is_free || is_nearer(distance))
            };
            let [pleasant, any] = &self.alphabets;
            let mut choices = Vec::from_iter(pleasant.iter().filter(fits));
            if choices.is_empty() {
                choices.extend(
                    any.iter()
                        .filter(|choice| distances.get(&next(choice.1)).is_some_and(is_nearer)),
                );
            } else if rng.u8(..3) == 0 {
                // An escape or an exponent is one character of many, but leads to a state of its own.
                rng.shuffle(&mut choices);
                choices.sort_by_key(|choice| next(choice.1));
                choices.dedup_by_key(|choice| next(choice.1));
            }
            let Some(&(c, class)) = rng.choice(choices) else { break };
            text.push(c);
            digits = if c.is_ascii_digit() { digits + 1 } else { 0 };
            state = next(class);
        }
        text
    }
}

/// For each state that leads to a match of `pattern`, in how few steps.
fn distances(dfa: &Dfa, sources: &[Vec<usize>], pattern: usize) -> HashMap<usize, usize> {
    let matches =
        (0..dfa.next.len()).filter(|&state| dfa.winners(state).any(|winner| winner == pattern));
    let mut queue = VecDeque::from_iter(matches);
    let mut distances = HashMap::from_iter(queue.iter().map(|&state| (state, 0)));
    while let Some(state) = queue.pop_front() {
        let distance = distances[&state] + 1;
        for &source in &sources[state] {
            distances.entry(source).or_insert_with(|| {
                queue.push_back(source);
                distance
            });
        }
    }
    distances
}
