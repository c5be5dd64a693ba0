//! Random derivations of bounded length.

use crate::analysis::shortest::{Best, NEVER, least};
use crate::grammar::{Entry, Grammar, Symbol};
use crate::ids::{IdVec, ProductionId, RuleId, TerminalId};
use fastrand::Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A rule that needs more terminals counts as one that derives nothing.
const LONGEST: usize = 5_000;

/// How few terminals each rule can derive, the empty string aside.
pub(crate) struct Lengths<'a> {
    grammar: &'a Grammar,
    terminals: IdVec<TerminalId, Option<usize>>,
    rules: Best,
}

fn length(
    terminals: &IdVec<TerminalId, Option<usize>>,
    rules: &Best,
    symbols: &[Symbol],
) -> Option<usize> {
    let lengths = symbols.iter().map(|symbol| match *symbol {
        Symbol::Terminal(terminal) => terminals[terminal],
        Symbol::Rule(rule) => rules[rule].1.map(|_| rules[rule].0),
    });
    lengths.sum::<Option<usize>>().filter(|&length| length <= LONGEST)
}

impl<'a> Lengths<'a> {
    /// Only the terminals count that are `usable`.
    pub fn new(grammar: &'a Grammar, usable: impl Fn(TerminalId) -> bool) -> Self {
        let own = |id| match id {
            _ if id >= grammar.end() => Some(0),
            _ => (Some(id) == grammar.end_mark() || usable(id)).then_some(1),
        };
        let terminals = grammar.terminals.ids().map(own).collect();
        let rules =
            least(grammar, &|best, symbols| length(&terminals, best, symbols).unwrap_or(NEVER));
        Self { grammar, terminals, rules }
    }

    fn of(&self, production: ProductionId) -> Option<usize> {
        length(&self.terminals, &self.rules, &self.grammar.productions[production].symbols)
    }

    /// The terminals of a shortest derivation that begins with `production`.
    pub fn shortest(&self, production: ProductionId) -> Option<Vec<TerminalId>> {
        self.of(production)?;
        let mut terminals = Vec::new();
        let symbols = |id: ProductionId| self.grammar.productions[id].symbols.iter().rev();
        let mut work = Vec::from_iter(symbols(production));
        while let Some(&symbol) = work.pop() {
            match symbol {
                Symbol::Terminal(terminal) => {
                    terminals.extend((terminal < self.grammar.end()).then_some(terminal))
                }
                Symbol::Rule(rule) => work.extend(symbols(self.rules[rule].1?)),
            }
        }
        Some(terminals)
    }
}

#[derive(Default)]
pub(super) struct Derived {
    pub terminals: Vec<TerminalId>,
    pub productions: Vec<ProductionId>,
}

/// A rule where it stands in a production.
#[derive(Clone, Copy)]
struct Use {
    production: ProductionId,
    index: usize,
}

pub(super) struct Deriver<'a> {
    lengths: Lengths<'a>,
    /// The productions that can be part of a sample.
    targets: Vec<ProductionId>,
    /// The uses of each rule in them. The first is in a shortest sentence.
    uses: IdVec<RuleId, Vec<Use>>,
}

impl<'a> Deriver<'a> {
    pub fn new(grammar: &Grammar, lengths: Lengths<'a>, entry: &Entry) -> Self {
        let mut targets = Vec::new();
        let mut uses = grammar.rules.map(|_| Vec::new());
        // Each production with the fewest terminals of a sentence that has it.
        let in_sentence = |around: usize, id| Some(Reverse((around + lengths.of(id)?, id)));
        let mut queue =
            BinaryHeap::from_iter(entry.productions.iter().filter_map(|&id| in_sentence(0, id)));
        while let Some(Reverse((length, production))) = queue.pop() {
            targets.push(production);
            for (index, symbol) in grammar.productions[production].symbols.iter().enumerate() {
                let Some(rule) = symbol.rule() else { continue };
                if uses[rule].is_empty() {
                    let around = length - lengths.rules[rule].0;
                    queue.extend(
                        grammar.productions_of(rule).filter_map(|(id, _)| in_sentence(around, id)),
                    );
                }
                uses[rule].push(Use { production, index });
            }
        }
        Self { lengths, targets, uses }
    }

    pub fn targets(&self) -> impl Iterator<Item = ProductionId> {
        self.targets.iter().copied()
    }

    /// The uses that lead from the start to `target`, the innermost first.
    fn way_to(&self, mut target: ProductionId, rng: &mut Rng) -> Vec<Use> {
        let grammar = self.lengths.grammar;
        let mut detours = rng.usize(..4);
        let mut way = Vec::new();
        while !grammar.is_start(target) {
            let uses = &self.uses[grammar.productions[target].rule];
            let step = uses[if detours > 0 { rng.usize(..uses.len()) } else { 0 }];
            detours = detours.saturating_sub(1);
            target = step.production;
            way.push(step);
        }
        way
    }

    /// A sentence with `target` in its derivation, and at most `spare` terminals that it could do
    /// without. Productions with few `uses` are preferred.
    pub fn through(
        &self,
        target: ProductionId,
        mut spare: usize,
        uses: &IdVec<ProductionId, usize>,
        rng: &mut Rng,
    ) -> Derived {
        enum Job {
            Write(TerminalId),
            /// With its share of the spare terminals.
            Expand(RuleId, usize),
            FollowWay,
        }
        let grammar = self.lengths.grammar;
        let mut way = self.way_to(target, rng);
        let mut derived = Derived::default();
        let mut jobs = vec![Job::FollowWay];
        while let Some(job) = jobs.pop() {
            let (production, on_way, mut share) = match job {
                Job::Write(terminal) => {
                    derived.terminals.extend((terminal < grammar.end()).then_some(terminal));
                    continue;
                }
                Job::Expand(rule, share) => {
                    let (production, extra) = self.choose(rule, share, uses, rng);
                    (production, None, share - extra)
                }
                Job::FollowWay => match way.pop() {
                    Some(step) => {
                        let share = rng.usize(..=spare / 2);
                        (step.production, Some(step.index), share)
                    }
                    None => (target, None, spare),
                },
            };
            derived.productions.push(production);
            let symbols = &grammar.productions[production].symbols;
            let mut rules = symbols.iter().filter_map(|symbol| symbol.rule()).count();
            for (index, symbol) in symbols.iter().enumerate().rev() {
                jobs.push(match *symbol {
                    Symbol::Terminal(terminal) => Job::Write(terminal),
                    Symbol::Rule(_) if on_way == Some(index) => Job::FollowWay,
                    Symbol::Rule(rule) => {
                        let own = if rules == 1 { share } else { rng.usize(..=share) };
                        rules -= 1;
                        share -= own;
                        spare -= on_way.map_or(0, |_| own);
                        Job::Expand(rule, own)
                    }
                });
            }
        }
        derived
    }

    /// A production of `rule`, and by how much of `share` it is longer than the shortest.
    fn choose(
        &self,
        rule: RuleId,
        share: usize,
        uses: &IdVec<ProductionId, usize>,
        rng: &mut Rng,
    ) -> (ProductionId, usize) {
        let least = self.lengths.rules[rule].0;
        let extras = self
            .lengths
            .grammar
            .productions_of(rule)
            .filter_map(|(id, _)| Some((id, self.lengths.of(id)? - least)));
        let fitting = Vec::from_iter(extras.filter(|choice| choice.1 <= share));
        let two = [(); 2].map(|()| rng.choice(&fitting).copied());
        two.into_iter()
            .flatten()
            .min_by_key(|choice| uses[choice.0])
            .expect("the shortest production fits")
    }
}
