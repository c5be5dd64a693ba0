//! `opgen sample`: random valid inputs.
//!
//! Each is derived from the productions by way of one that has been used least. Levels, greed and
//! the lexer refuse some of what the productions derive, so each is parsed before it counts.

mod derive;
mod spell;

use crate::grammar::{Grammar, Origin};
use crate::ids::{AlternativeId, IdSet, IdVec, ProductionId};
use crate::interpret::Floyd;
use crate::lexer::Lexer;
use derive::Deriver;
use fastrand::Rng;
use spell::Speller;

pub(crate) use derive::Lengths;

/// How many terminals a sample may have beyond those that it needs.
const MOST_SPARE: usize = 40;
/// How often one production is aimed at for one sample.
const TRIES: usize = 12;
/// How many productions are aimed at for one sample.
const AIMS: usize = 200;
/// An alternative that no sample shows after so many aims is no longer put first.
const PATIENCE: usize = 8;

pub(crate) struct Sampler<'a> {
    grammar: &'a Grammar,
    parser: &'a Floyd<'a>,
    deriver: Deriver<'a>,
    speller: Speller<'a>,
    rng: Rng,
    /// How often each production has been in a sample, or has been aimed at in vain.
    uses: IdVec<ProductionId, usize>,
    /// The alternatives in the trees of the samples so far.
    shown: IdSet<AlternativeId>,
}

impl<'a> Sampler<'a> {
    pub fn new(
        grammar: &'a Grammar,
        lexer: &'a Lexer,
        parser: &'a Floyd<'a>,
        entry: usize,
        seed: u64,
    ) -> Self {
        let speller = Speller::new(grammar, lexer);
        let lengths = Lengths::new(grammar, |terminal| speller.can_spell(terminal));
        Self {
            grammar,
            parser,
            deriver: Deriver::new(grammar, lengths, &grammar.entries[entry]),
            speller,
            rng: Rng::with_seed(seed),
            uses: grammar.productions.map(|_| 0),
            shown: IdSet::new(grammar.alternatives.len()),
        }
    }

    /// Whether a production stands for an alternative that no sample has shown: its own, or the
    /// empty one of a rule that it leaves out.
    fn is_new(&self, id: ProductionId) -> bool {
        let grammar = self.grammar;
        let parts = grammar.shape(id).parts.iter().zip(&grammar.productions[id].places);
        let left_out = parts.filter(|(_, place)| place.is_none());
        // The segment that leaves a rule out is not known, so any of its alternative may.
        let shared = grammar.shape(id).segment().map(|segment| &grammar.shared[segment.shared]);
        let left_out = left_out
            .map(|(part, _)| part)
            .chain(shared.into_iter().flat_map(|one| &one.branching.shape.parts));
        let empties = left_out.filter_map(|part| grammar.rules[part.rule()?].empty);
        let mut origins =
            empties.map(|shape| grammar.shapes[shape].origin).chain([grammar.origin(id)]);
        origins
            .any(|origin| matches!(origin, Origin::Alternative(own) if !self.shown.contains(own)))
    }

    fn aim(&mut self) -> Option<ProductionId> {
        let mut rng = self.rng.fork();
        self.deriver.targets().min_by_key(|&id| {
            let is_urgent = self.uses[id] < PATIENCE && self.is_new(id);
            (!is_urgent, self.uses[id], rng.u32(..))
        })
    }

    fn attempt(&mut self, target: ProductionId, spare: usize) -> Option<String> {
        let mut derived = self.deriver.through(target, spare, &self.uses, &mut self.rng);
        // The input ends at its first `$`.
        let mark = derived.terminals.iter().position(|&own| Some(own) == self.grammar.end_mark());
        derived.terminals.truncate(mark.unwrap_or(usize::MAX));
        let text = self.speller.text(&derived.terminals, &mut self.rng);
        let tree = self.parser.parse(&text, None).ok()?;
        tree.alternatives().for_each(|alternative| _ = self.shown.insert(alternative));
        derived.productions.into_iter().for_each(|id| self.uses[id] += 1);
        Some(text)
    }
}

impl Iterator for Sampler<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        for _ in 0..AIMS {
            let target = self.aim()?;
            // A shorter one is less likely to be refused.
            let spare = self.rng.usize(..=MOST_SPARE);
            let found = (1..=TRIES).find_map(|tries| self.attempt(target, 2 + spare / tries));
            if found.is_some() {
                return found;
            }
            self.uses[target] = 2 * self.uses[target].min(usize::MAX / 4) + 1;
        }
        None
    }
}
