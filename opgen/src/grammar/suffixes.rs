//! Shares what the combinations of an alternative have in common, by rules for its *suffixes*.
//!
//! ```text
//! A = { "a" "b"? "c"? "d" }     A  → "a" "b" A₁ | "a" A₁
//!                               A₁ → "c" A₂ | A₂
//!                               A₂ → "d"
//! ```
//!
//! These shapes are its *segments*. Each ends where the alternative does, so all are reduced in one
//! go, the last first, and nothing is decided earlier than with every combination written out. A
//! suffix only gathers the values and spans of its parts. The first segment makes the alternative's
//! value of them, so actions keep their order.
//!
//! A suffix begins wherever branches have come together, which gives as many segments as branches.
//! Levels, though, judge an operator by the operand before it, and an alternative by its last
//! operand. So in a level, a suffix neither begins between an operand and a terminal nor is one
//! operand. Then there is a segment for each pair of parts that can be neighbours.

use super::branching::{Branching, Term, any_term};
use super::{
    Absent, Build, Declined, Grammar, Portion, Rule, Segment, Shape, Suffix, Symbol, Types,
};
use crate::ids::{Id, RuleId, SharedId};
use crate::vecs::IntoVec;
use std::collections::HashMap;

/// What some alternative of the grammar has.
#[derive(Clone, Copy)]
pub(super) struct Traits {
    floors: bool,
    /// Whether it matters what has matched nothing, as to greedy optionals and to trees.
    absences: bool,
    spans: bool,
}

impl Traits {
    pub fn new(grammar: &Grammar, all: &[Branching]) -> Self {
        let is_absent = |term: &Term| matches!(term, Term::Absent(_));
        Self {
            floors: grammar.rules.iter().any(|rule| rule.floor.is_some()),
            absences: grammar.tree_option.is_some()
                || all.iter().any(|one| any_term(&one.terms, &is_absent)),
            spans: all.iter().any(|one| one.shape.any(|value| value.takes_span(grammar))),
        }
    }
}

/// A point in an alternative, with the number of each that can come next.
#[derive(Clone)]
enum Point {
    End,
    Part(usize, usize),
    Absent(Absent, usize),
    Fork(Vec<usize>),
}

/// The ways through an alternative. Point 0 is its end.
struct Ways {
    points: Vec<Point>,
    /// How many ways lead to each point directly.
    entries: Vec<usize>,
}

impl Ways {
    fn add(&mut self, point: Point) -> usize {
        match &point {
            Point::End => {}
            Point::Part(_, next) | Point::Absent(_, next) => self.entries[*next] += 1,
            Point::Fork(all) => all.iter().for_each(|&next| self.entries[next] += 1),
        }
        self.points.push(point);
        self.entries.push(0);
        self.points.len() - 1
    }

    /// Puts `terms` before the point `next`, and gives the point where they begin.
    fn before(
        &mut self,
        grammar: &Grammar,
        parts: &[Symbol],
        terms: &[Term],
        next: usize,
    ) -> usize {
        terms.iter().rev().fold(next, |next, term| match term {
            Term::Part(index) => match parts[*index] {
                Symbol::Rule(rule) if grammar.rules[rule].can_be_empty => {
                    let mut all = vec![self.add(Point::Absent(Absent::Rule(rule), next))];
                    if grammar.rules[rule].can_have_text {
                        all.push(self.add(Point::Part(*index, next)));
                    }
                    self.add(Point::Fork(all))
                }
                _ => self.add(Point::Part(*index, next)),
            },
            Term::Absent(absent) => self.add(Point::Absent(absent.clone(), next)),
            Term::Choice(choice) => {
                let branches = choice.branches.iter();
                let all =
                    branches.map(|one| self.before(grammar, parts, &one.terms, next)).into_vec();
                self.add(Point::Fork(all))
            }
            Term::Local(_) | Term::Level(_) => next,
        })
    }
}

/// A segment so far.
#[derive(Clone)]
struct Draft {
    rule: RuleId,
    slots: Vec<usize>,
    declined: Vec<Declined>,
    /// Whether other ways have joined this one.
    has_joined: bool,
    /// How many more parts it may get, if it is to end with no suffix.
    room: Option<usize>,
}

impl Draft {
    fn new(rule: RuleId) -> Self {
        Self { rule, slots: Vec::new(), declined: Vec::new(), has_joined: false, room: None }
    }
}

/// What the segments hand on to the first.
struct Needs {
    /// Whether there is a value to make, or an action to run.
    anything: bool,
    /// By part.
    values: Vec<bool>,
    spans: bool,
}

impl Needs {
    fn new(grammar: &Grammar, whole: &Shape, traits: Traits) -> Self {
        let mut values = vec![false; whole.parts.len()];
        whole.walk(&mut |value| {
            if let Build::Part(index) = value {
                values[*index] = grammar.type_of(whole.parts[*index]) != Types::UNIT;
            }
        });
        let has_empties = whole.parts.iter().any(|&part| grammar.can_be_empty(part));
        let takes_text =
            |value: &Build| matches!(value, Build::Text(_)) && grammar.outside.is_none();
        Self {
            anything: grammar.rules[whole.rule].ty != Types::UNIT
                || whole.any(|value| matches!(value, Build::Call { .. }))
                || has_empties && !grammar.actions.is_empty(),
            values,
            spans: has_empties && traits.spans
                || whole.any(|value| value.takes_span(grammar) || takes_text(value)),
        }
    }
}

struct Cutter<'a> {
    grammar: &'a mut Grammar,
    id: SharedId,
    whole: Shape,
    ways: Ways,
    needs: Needs,
    traits: Traits,
    /// If set, only the ways count that end with an operand, or only those that do not.
    ends_open: Option<bool>,
    /// By point; `None` if there is no such suffix.
    suffixes: HashMap<usize, Option<RuleId>>,
    /// The segments of the rule at hand.
    segments: Vec<Shape>,
    symbols: usize,
    most_symbols: usize,
}

/// Gives the number of symbols in the segments. It stops once those are more than `most_symbols`.
pub(super) fn add_segments(
    grammar: &mut Grammar,
    id: SharedId,
    traits: Traits,
    most_symbols: usize,
) -> usize {
    let Branching { shape: whole, terms } = grammar.shared[id].branching.clone();
    let mut ways = Ways { points: vec![Point::End], entries: vec![0] };
    let start = ways.before(grammar, &whole.parts, &terms, 0);
    // Whether a floor rules an alternative out depends on its end, and is asked of its first segment.
    let endings = match traits.floors && whole.level.is_some() {
        true => &[Some(false), Some(true)][..],
        false => &[None],
    };
    let mut cutter = Cutter {
        needs: Needs::new(grammar, &whole, traits),
        grammar,
        id,
        whole,
        ways,
        traits,
        ends_open: None,
        suffixes: HashMap::new(),
        segments: Vec::new(),
        symbols: 0,
        most_symbols,
    };
    for &ends_open in endings {
        cutter.ends_open = ends_open;
        cutter.suffixes.clear();
        cutter.add_rule(cutter.whole.rule, start);
    }
    cutter.symbols
}

impl Cutter<'_> {
    /// Gives `rule` the segments from `point` on, and tells whether there are any.
    fn add_rule(&mut self, rule: RuleId, point: usize) -> bool {
        let outer = std::mem::take(&mut self.segments);
        self.pass(Draft::new(rule), point);
        let own = std::mem::replace(&mut self.segments, outer);
        own.into_iter().map(|segment| self.grammar.shapes.push(segment)).count() > 0
    }

    fn is_operand(&self, slot: usize) -> bool {
        self.whole.parts[slot].rule().is_some()
    }

    /// Goes on from `point`, by its suffix if the draft can have one there.
    fn reach(&mut self, mut draft: Draft, point: usize) {
        draft.has_joined |= self.ways.entries[point] > 1;
        if draft.room.is_none() && self.can_cut(&draft, point) {
            if let Some(suffix) = self.suffix(point) {
                self.add_segment(draft.clone(), Some(suffix));
            }
            // What a suffix cannot be is left to those that use it.
            let is_operand =
                matches!(self.ways.points[point], Point::Part(slot, _) if self.is_operand(slot));
            draft.room = Some(usize::from(is_operand && self.whole.level.is_some()));
        }
        self.pass(draft, point);
    }

    fn can_cut(&self, draft: &Draft, point: usize) -> bool {
        let last = draft.slots.last().copied();
        let recovery = self.grammar.recovery().map(Symbol::Terminal);
        // Recovery knows a terminator by the `@error` before it.
        if last.is_some_and(|last| Some(self.whole.parts[last]) == recovery) {
            return false;
        }
        match (self.whole.level, last, &self.ways.points[point]) {
            (None, ..) => {
                self.ways.entries[point] > 1 && (last.is_some() || draft.rule != self.whole.rule)
            }
            (Some(_), Some(last), &Point::Part(next, _)) => {
                draft.has_joined && (!self.is_operand(last) || self.is_operand(next))
            }
            _ => false,
        }
    }

    fn pass(&mut self, mut draft: Draft, point: usize) {
        if self.symbols > self.most_symbols {
            return;
        }
        match self.ways.points[point].clone() {
            Point::End => self.end(draft),
            Point::Part(..) if draft.room == Some(0) => {}
            Point::Part(slot, next) => {
                draft.slots.push(slot);
                draft.room = draft.room.map(|room| room - 1);
                self.reach(draft, next);
            }
            Point::Absent(absent, next) => {
                if self.traits.absences {
                    draft.declined.push(Declined { before: draft.slots.len(), absent });
                }
                self.reach(draft, next);
            }
            Point::Fork(all) => all.into_iter().for_each(|next| self.reach(draft.clone(), next)),
        }
    }

    fn end(&mut self, draft: Draft) {
        let Some(&last) = draft.slots.last() else { return };
        let is_open = self.is_operand(last);
        let is_lone_operand = is_open && draft.slots.len() == 1 && draft.rule != self.whole.rule;
        if self.ends_open.is_none_or(|wanted| wanted == is_open)
            && !(is_lone_operand && self.whole.level.is_some())
        {
            self.add_segment(draft, None);
        }
    }

    fn suffix(&mut self, point: usize) -> Option<RuleId> {
        if let Some(&known) = self.suffixes.get(&point) {
            return known;
        }
        let rules = &mut self.grammar.rules;
        let Rule { name, loc, used_at, .. } = &rules[self.whole.rule];
        let ty = if self.needs.anything { Types::GATHERED } else { Types::UNIT };
        let suffix = Suffix { owner: self.whole.rule, is_closed: self.ends_open == Some(false) };
        let rule = rules.push(Rule {
            suffix: Some(suffix),
            used_at: *used_at,
            ..Rule::new(RuleId::new(rules.len()), format!("{name}…"), *loc, ty)
        });
        let found = self.add_rule(rule, point).then_some(rule);
        if found.is_none() {
            // Nothing that it led to has segments either, so it is the last rule again.
            self.grammar.rules.pop();
        }
        self.suffixes.insert(point, found);
        found
    }

    fn add_segment(&mut self, draft: Draft, suffix: Option<RuleId>) {
        let Draft { rule, slots, declined, .. } = draft;
        let parts =
            slots.iter().map(|&slot| self.whole.parts[slot]).chain(suffix.map(Symbol::Rule));
        self.symbols += slots.len() + declined.len() + 1;
        self.segments.push(Shape {
            parts: parts.into_vec(),
            value: self.value(rule, &slots, suffix.is_some()),
            declined,
            portion: Portion::Segment(Segment { shared: self.id, slots }),
            ..Shape::new(rule, self.whole.origin, self.whole.level)
        });
    }

    fn value(&self, rule: RuleId, slots: &[usize], has_suffix: bool) -> Build {
        if !self.needs.anything {
            return Build::Unit;
        }
        let mut gathered = match has_suffix {
            true => Build::Part(slots.len()),
            false => Build::NoParts(self.whole.parts.len()),
        };
        for (index, &slot) in slots.iter().enumerate() {
            gathered = Build::Gather {
                others: gathered.into(),
                slot,
                value: self.needs.values[slot].then(|| Build::Part(index).into()),
                span: self.needs.spans.then(|| Build::Span(index..index + 1).into()),
            };
        }
        if rule == self.whole.rule { Build::Finish(self.id, gathered.into()) } else { gathered }
    }
}
