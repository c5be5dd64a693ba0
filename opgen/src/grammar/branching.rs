//! An alternative with its choices still in it.
//!
//! In `"f" A? ("+" | "-")` there are four parts and two choices: between nothing and `A`, and
//! between the signs. Picking a branch of each choice gives a shape.

use super::{Absent, Build, Declined, Grammar, Origin, Portion, Shape, Symbol};
use crate::ids::{LevelId, RuleId};
use crate::vecs::{IntoVec, PushAll};
use std::ops::Range;

#[derive(Clone)]
pub(crate) struct Branching {
    /// With the parts and the locals of all branches, in the order of the text.
    pub shape: Shape,
    pub terms: Vec<Term>,
}

/// An alternative that is cut into [segments](super::suffixes).
pub(crate) struct Shared {
    pub branching: Branching,
    /// Some of its combinations, which have all of its parts between them.
    pub samples: Vec<Shape>,
    pub can_be_written_out: bool,
}

#[derive(Clone)]
pub(crate) enum Term {
    Part(usize),
    /// An inline rule ends, whose action is this local.
    Local(usize),
    /// An alternative of an inline rule begins, which has this level.
    Level(LevelId),
    Absent(Absent),
    Choice(Choice),
}

#[derive(Clone)]
pub(crate) struct Choice {
    /// Choices are numbered in the order in which they begin.
    pub number: usize,
    pub branches: Vec<Branch>,
}

#[derive(Clone)]
pub(crate) struct Branch {
    pub parts: Range<usize>,
    pub terms: Vec<Term>,
    pub can_be_empty: bool,
}

/// The branch for some of the choices, by ascending number.
type Picks = Vec<(usize, usize)>;

fn choices(terms: &[Term]) -> impl Iterator<Item = &Choice> {
    terms
        .iter()
        .filter_map(|term| if let Term::Choice(choice) = term { Some(choice) } else { None })
}

/// Whether `test` holds of one of `terms`, or of one within them.
pub(super) fn any_term(terms: &[Term], test: &impl Fn(&Term) -> bool) -> bool {
    let mut branches = choices(terms).flat_map(|choice| &choice.branches);
    terms.iter().any(test) || branches.any(|branch| any_term(&branch.terms, test))
}

/// Adds the parts that can come first in `terms`, and tells whether those can match nothing.
pub(super) fn first_parts(
    grammar: &Grammar,
    parts: &[Symbol],
    terms: &[Term],
    first: &mut Vec<Symbol>,
) -> bool {
    terms.iter().all(|term| match term {
        Term::Part(index) => {
            first.push(parts[*index]);
            grammar.can_be_empty(parts[*index])
        }
        Term::Choice(choice) => {
            let branches = choice.branches.iter();
            branches.filter(|branch| first_parts(grammar, parts, &branch.terms, first)).count() > 0
        }
        _ => true,
    })
}

impl Choice {
    /// The branch that is taken where the choice matches nothing.
    pub fn empty_branch(&self) -> Option<usize> {
        self.branches.iter().position(|branch| branch.can_be_empty)
    }

    fn has_levels(&self) -> bool {
        let is_level = |term: &Term| matches!(term, Term::Level(_));
        self.branches.iter().any(|branch| any_term(&branch.terms, &is_level))
    }
}

/// Which choices are to be written out.
#[derive(Clone, Copy)]
pub(super) enum Choices {
    All,
    /// Those on which the level depends.
    OfLevels,
}

impl Choices {
    fn among(self, terms: &[Term]) -> impl Iterator<Item = &Choice> {
        choices(terms).filter(move |choice| matches!(self, Self::All) || choice.has_levels())
    }

    /// In how many ways their branches can be picked.
    pub fn ways(self, terms: &[Term]) -> usize {
        let sum = |choice: &Choice| {
            let ways = choice.branches.iter().map(|branch| self.ways(&branch.terms));
            ways.fold(0, usize::saturating_add)
        };
        self.among(terms).map(sum).fold(1, usize::saturating_mul)
    }

    /// Each way to go on from the picks `before`.
    fn picks(self, terms: &[Term], before: Picks) -> Vec<Picks> {
        self.among(terms).fold(vec![before], |so_far, choice| {
            let mut longer = Vec::new();
            for picks in so_far {
                for (index, branch) in choice.branches.iter().enumerate() {
                    let picks = [&picks[..], &[(choice.number, index)]].concat();
                    longer.push_all(self.picks(&branch.terms, picks));
                }
            }
            longer
        })
    }
}

impl Branching {
    /// One with no parts yet.
    pub(super) fn new(rule: RuleId, origin: Origin, level: Option<LevelId>) -> Self {
        Self { shape: Shape::new(rule, origin, level), terms: Vec::new() }
    }

    /// One for each way to pick the branches of `choices`.
    pub(super) fn written_out(&self, choices: Choices) -> impl Iterator<Item = Self> {
        choices.picks(&self.terms, Picks::new()).into_iter().map(|picks| self.picked(&picks))
    }

    /// The shape of one that has no choices.
    pub(super) fn into_shape(self) -> Shape {
        let mut shape = self.shape;
        let mut before = 0;
        for term in self.terms {
            match term {
                Term::Part(_) => before += 1,
                Term::Absent(absent) => shape.declined.push(Declined { before, absent }),
                _ => {}
            }
        }
        shape
    }

    /// The shape that is matched where just the parts which are `present` have text, and the
    /// position here of each of its parts.
    pub fn matched(&self, present: &dyn Fn(usize) -> bool) -> (Shape, Vec<usize>) {
        let has_text = |branch: &Branch| branch.parts.clone().any(present);
        self.along(&|choice| {
            choice.branches.iter().position(has_text).or(choice.empty_branch()).unwrap_or(0)
        })
    }

    /// A short shape with each of its parts.
    pub(super) fn samples(&self) -> Vec<Shape> {
        let mut is_shown = vec![false; self.shape.parts.len()];
        let mut samples = vec![self.matched(&|_| false)];
        for part in 0..is_shown.len() {
            samples[samples.len() - 1].1.iter().for_each(|&shown| is_shown[shown] = true);
            samples.push_all((!is_shown[part]).then(|| self.matched(&|other| other == part)));
        }
        samples.into_iter().map(|(shape, _)| shape).into_vec()
    }

    fn along(&self, pick: &dyn Fn(&Choice) -> usize) -> (Shape, Vec<usize>) {
        let pick = |choice: &Choice| Some(pick(choice));
        let mut selection = Selection::new(&pick);
        let branching = selection.apply(self);
        (branching.into_shape(), selection.parts)
    }

    fn picked(&self, picks: &Picks) -> Self {
        let position = |choice: &Choice| picks.binary_search_by_key(&choice.number, |pick| pick.0);
        Selection::new(&|choice| Some(picks[position(choice).ok()?].1)).apply(self)
    }
}

/// What is left of a branching once branches are picked.
struct Selection<'a> {
    pick: &'a dyn Fn(&Choice) -> Option<usize>,
    picks: Picks,
    /// The positions of those that are kept.
    parts: Vec<usize>,
    locals: Vec<usize>,
    level: Option<LevelId>,
}

impl<'a> Selection<'a> {
    fn new(pick: &'a dyn Fn(&Choice) -> Option<usize>) -> Self {
        Self { pick, picks: Picks::new(), parts: Vec::new(), locals: Vec::new(), level: None }
    }

    fn apply(&mut self, whole: &Branching) -> Branching {
        let terms = self.terms(&whole.terms);
        let Shape { rule, origin, level, parts, locals, value, .. } = &whole.shape;
        let shape = Shape {
            rule: *rule,
            parts: self.parts.iter().map(|&index| parts[index]).into_vec(),
            locals: self.locals.iter().map(|&index| self.value(&locals[index])).into_vec(),
            value: self.value(value),
            declined: Vec::new(),
            origin: *origin,
            level: level.or(self.level),
            portion: Portion::All,
        };
        Branching { shape, terms }
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        let mut kept = Vec::new();
        for term in terms {
            match term {
                Term::Part(index) => {
                    kept.push(Term::Part(self.parts.len()));
                    self.parts.push(*index);
                }
                Term::Local(index) => {
                    kept.push(Term::Local(self.locals.len()));
                    self.locals.push(*index);
                }
                Term::Level(level) => _ = self.level.get_or_insert(*level),
                Term::Absent(_) => kept.push(term.clone()),
                Term::Choice(choice) => match (self.pick)(choice) {
                    Some(branch) => {
                        self.picks.push((choice.number, branch));
                        kept.push_all(self.terms(&choice.branches[branch].terms));
                    }
                    None => kept.push(Term::Choice(self.open_choice(choice))),
                },
            }
        }
        kept
    }

    fn open_choice(&mut self, choice: &Choice) -> Choice {
        let branches = choice.branches.iter().map(|branch| {
            let start = self.parts.len();
            let terms = self.terms(&branch.terms);
            Branch { parts: start..self.parts.len(), terms, can_be_empty: branch.can_be_empty }
        });
        Choice { number: choice.number, branches: branches.into_vec() }
    }

    fn value(&self, value: &Build) -> Build {
        let part = |index: usize| self.parts.partition_point(|&kept| kept < index);
        let run = |parts: &Range<usize>| part(parts.start)..part(parts.end);
        let all = |values: &[Build]| values.iter().map(|value| self.value(value)).into_vec();
        match value {
            Build::Part(index) => Build::Part(part(*index)),
            Build::Local(index) => Build::Local(self.locals.partition_point(|kept| kept < index)),
            Build::Text(parts) => Build::Text(run(parts)),
            Build::Span(parts) => Build::Span(run(parts)),
            Build::Tuple(items) => Build::Tuple(all(items)),
            Build::Some(inner) => Build::Some(self.value(inner).into()),
            Build::Push(list, item) => {
                Build::Push(self.value(list).into(), self.value(item).into())
            }
            Build::Call { action, arguments, parts } => {
                Build::Call { action: *action, arguments: all(arguments), parts: run(parts) }
            }
            Build::Choice(number, values) => {
                match self.picks.binary_search_by_key(number, |pick| pick.0) {
                    Ok(position) => self.value(&values[self.picks[position].1]),
                    Err(_) => Build::Choice(*number, all(values)),
                }
            }
            _ => value.clone(),
        }
    }
}
