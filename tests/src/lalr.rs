//! Whether plain rules are LALR(1), as an oracle that shares nothing with opgen.
//!
//! It builds the LR(1) automaton, and merges states with the same items as it goes.

use crate::random::Symbol;
use std::collections::BTreeMap;

/// Terminals, as bits.
type Lookahead = u32;
const END: Lookahead = 1 << 31;
const EMPTY: Lookahead = 1 << 30;

/// A rule, one of its alternatives, and the position of the dot.
type Item = (usize, usize, usize);
type State = BTreeMap<Item, Lookahead>;

struct Rules {
    all: Vec<Vec<Vec<Symbol>>>,
    first: Vec<Lookahead>,
}

impl Rules {
    /// Adds a last rule, which derives rule 0.
    fn new(rules: &[Vec<Vec<Symbol>>]) -> Self {
        let all = [rules, &[vec![vec![Symbol::Rule(0)]]]].concat();
        let mut rules = Self { first: vec![0; all.len()], all };
        loop {
            let of_rule = |bodies: &Vec<Vec<Symbol>>| {
                bodies.iter().fold(0, |first, body| first | rules.first_of(body, EMPTY))
            };
            let first = Vec::from_iter(rules.all.iter().map(of_rule));
            if first == rules.first {
                return rules;
            }
            rules.first = first;
        }
    }

    /// What can begin `symbols` when `after` follows them.
    fn first_of(&self, symbols: &[Symbol], after: Lookahead) -> Lookahead {
        symbols.iter().rfold(after, |after, symbol| match *symbol {
            Symbol::Terminal(terminal) => 1 << terminal,
            Symbol::Rule(rule) if self.first[rule] & EMPTY == 0 => self.first[rule],
            Symbol::Rule(rule) => self.first[rule] & !EMPTY | after,
        })
    }

    fn rest(&self, (rule, alternative, dot): Item) -> &[Symbol] {
        &self.all[rule][alternative][dot..]
    }

    fn closure(&self, mut state: State) -> State {
        let mut work = Vec::from_iter(state.keys().copied());
        while let Some(item) = work.pop() {
            let [Symbol::Rule(rule), after @ ..] = self.rest(item) else { continue };
            let lookahead = self.first_of(after, state[&item]);
            for begun in (0..self.all[*rule].len()).map(|alternative| (*rule, alternative, 0)) {
                let known = state.entry(begun).or_default();
                if lookahead & !*known != 0 {
                    *known |= lookahead;
                    work.push(begun);
                }
            }
        }
        state
    }

    fn has_conflict(&self, state: &State) -> bool {
        let mut taken = state.keys().fold(0, |shifts, &item| match self.rest(item) {
            [Symbol::Terminal(terminal), ..] => shifts | 1 << terminal,
            _ => shifts,
        });
        state.iter().filter(|(item, _)| self.rest(**item).is_empty()).any(|(_, &lookahead)| {
            let clashes = taken & lookahead != 0;
            taken |= lookahead;
            clashes
        })
    }
}

/// Whether the grammar of rule 0 is LALR(1). Every rule must derive something.
pub fn is_lalr(rules: &[Vec<Vec<Symbol>>]) -> bool {
    let start = State::from([((rules.len(), 0, 0), END)]);
    let rules = Rules::new(rules);
    let mut kernels = BTreeMap::<Vec<Item>, State>::new();
    let mut work = vec![start];
    while let Some(kernel) = work.pop() {
        let known = kernels.entry(kernel.keys().copied().collect()).or_default();
        let before = known.clone();
        for (item, lookahead) in kernel {
            *known.entry(item).or_default() |= lookahead;
        }
        if *known == before {
            continue;
        }
        let state = rules.closure(known.clone());
        if rules.has_conflict(&state) {
            return false;
        }
        let mut successors = BTreeMap::<Symbol, State>::new();
        for (&item @ (rule, alternative, dot), &lookahead) in &state {
            if let Some(&symbol) = rules.rest(item).first() {
                successors
                    .entry(symbol)
                    .or_default()
                    .insert((rule, alternative, dot + 1), lookahead);
            }
        }
        work.extend(successors.into_values());
    }
    true
}
