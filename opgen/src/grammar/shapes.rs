//! Branchings to shapes: one for each combination of choices, or [segments](super::suffixes) where
//! those would be many.
//!
//! Combinations make the quickest parser, for a reduction then knows all of its parts. So an
//! alternative has them as long as their number stays in proportion to its length.

use super::branching::{Branching, Choices, Term, any_term, first_parts};
use super::scope::Scope;
use super::{Grammar, Origin, Portion, Shape, Shared, level_shape, suffixes};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::limits;
use crate::vecs::IntoVec;

/// So many combinations are always written out.
const FEW_COMBINATIONS: usize = 16;
/// More are, if there are no more than these for each branch.
const COMBINATIONS_PER_BRANCH: usize = 2;
/// With more than these, an alternative is not written out even on demand.
const MANY_COMBINATIONS: usize = 4_096;

/// What becomes of an alternative with many combinations.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Combinations {
    #[default]
    Shared,
    /// As far as that can be done. The textbook's relations need this.
    WrittenOut,
}

struct Pass<'s, 'a> {
    scope: &'s mut Scope<'a>,
    traits: suffixes::Traits,
    symbols: usize,
}

pub(super) fn make(scope: &mut Scope, branchings: Vec<Branching>) {
    let traits = suffixes::Traits::new(&scope.grammar, &branchings);
    let mut pass = Pass { scope, traits, symbols: 0 };
    for branching in branchings {
        if let Err(error) = pass.add(&branching) {
            pass.scope.report_in(branching.shape.rule, *error);
            pass.scope.complete = false;
            return;
        }
    }
}

impl Pass<'_, '_> {
    fn add(&mut self, branching: &Branching) -> Fallible<()> {
        let grammar = &self.scope.grammar;
        let (shapes, shared) = (grammar.shapes.len(), grammar.shared.len());
        let is_shared = is_shared(grammar, branching)?;
        let has_level = branching.shape.level.is_some();
        match (is_shared, has_level) {
            (true, true) => self.share(branching.clone())?,
            (true, false) => {
                for one in self.write_out(branching, Choices::OfLevels)? {
                    self.share(one)?;
                }
            }
            (false, _) => {
                for one in self.write_out(branching, Choices::All)? {
                    self.scope.grammar.shapes.push(one.into_shape());
                }
            }
        }
        let grammar = &self.scope.grammar;
        let own: Vec<&Shape> = match is_shared {
            true => grammar.shared.iter().skip(shared).flat_map(|one| &one.samples).into_vec(),
            false => grammar.shapes.iter().skip(shapes).into_vec(),
        };
        if let Origin::Alternative(id) = branching.shape.origin
            && let Some(error) = level_shape::check(grammar, id, &own)
        {
            self.scope.report_in(branching.shape.rule, error);
        }
        Ok(())
    }

    fn write_out(&mut self, branching: &Branching, choices: Choices) -> Fallible<Vec<Branching>> {
        self.spend(branching, choices.ways(&branching.terms))?;
        let mut all = Vec::new();
        for one in branching.written_out(choices) {
            self.spend(branching, one.terms.len())?;
            all.push(one);
        }
        Ok(all)
    }

    fn share(&mut self, branching: Branching) -> Fallible<()> {
        let grammar = &mut self.scope.grammar;
        let (parts, terms) = (&branching.shape.parts, &branching.terms);
        if first_parts(grammar, parts, terms, &mut Vec::new()) {
            let (shape, _) = branching.matched(&|_| false);
            grammar.shapes.push(Shape { portion: Portion::Empty, ..shape });
        }
        let can_be_written_out = count(grammar, parts, terms).combinations <= MANY_COMBINATIONS;
        let samples = branching.samples();
        let id = grammar.shared.push(Shared {
            branching: branching.clone(),
            samples,
            can_be_written_out,
        });
        let room = limits::EXPANDED_SYMBOLS.saturating_sub(self.symbols);
        let used = suffixes::add_segments(grammar, id, self.traits, room);
        self.spend(&branching, used)
    }

    fn spend(&mut self, branching: &Branching, symbols: usize) -> Fallible<()> {
        self.symbols = self.symbols.saturating_add(symbols);
        admit_symbols(&self.scope.grammar, branching.shape.origin, self.symbols)
    }
}

/// Refuses a grammar that has come to so many `symbols` with the alternative at `origin`.
pub(super) fn admit_symbols(grammar: &Grammar, origin: Origin, symbols: usize) -> Fallible<()> {
    if symbols <= limits::EXPANDED_SYMBOLS {
        return Ok(());
    }
    let what = "symbols once inline rules, optionals and choices are expanded";
    Err(Diagnostic::limit(grammar.origin_loc(origin), what, limits::EXPANDED_SYMBOLS).into())
}

#[derive(Clone, Copy)]
struct Count {
    combinations: usize,
    branches: usize,
}

/// A rule that may or may not be empty counts as a choice between the two.
fn count(grammar: &Grammar, parts: &[super::Symbol], terms: &[Term]) -> Count {
    let mut total = Count { combinations: 1, branches: 0 };
    for term in terms {
        let mut own = Count { combinations: 0, branches: 0 };
        match term {
            Term::Part(index) if grammar.is_optional(parts[*index]) => {
                own = Count { combinations: 2, branches: 2 };
            }
            Term::Choice(choice) => {
                for inner in choice.branches.iter().map(|one| count(grammar, parts, &one.terms)) {
                    own.combinations = own.combinations.saturating_add(inner.combinations);
                    own.branches += 1 + inner.branches;
                }
            }
            _ => continue,
        }
        total.combinations = total.combinations.saturating_mul(own.combinations);
        total.branches += own.branches;
    }
    total
}

fn is_shared(grammar: &Grammar, branching: &Branching) -> Fallible<bool> {
    let Count { combinations, branches } = count(grammar, &branching.shape.parts, &branching.terms);
    if combinations <= FEW_COMBINATIONS.max(COMBINATIONS_PER_BRANCH * branches) {
        return Ok(false);
    }
    // Segments tell the branch of a choice by the parts that have text.
    let is_ambiguous = any_term(&branching.terms, &|term| match term {
        Term::Choice(choice) => choice.branches.iter().filter(|one| one.can_be_empty).count() > 1,
        _ => false,
    });
    match (combinations > MANY_COMBINATIONS, is_ambiguous) {
        (true, true) => {
            let loc = grammar.origin_loc(branching.shape.origin);
            let message = "a part of this alternative can be empty in two ways";
            let help = "keep one way to be empty: write `+` for `*`, or take out a `?`";
            Err(Diagnostic::error("conflict", loc, message).help(help).into())
        }
        (true, false) => Ok(true),
        (false, _) => Ok(!is_ambiguous && grammar.lowering.combinations == Combinations::Shared),
    }
}
