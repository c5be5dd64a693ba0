//! Which offsets the parser has to keep for the user's actions. It keeps no others.

use crate::grammar::{Build, Grammar, Occurrence, Production, Shape, Symbol};
use crate::ids::{ProductionId, StateId};
use crate::table::{Action, State, Table};
use crate::vecs::vec_of;
use std::collections::HashSet;
use std::ops::Range;

#[derive(Default)]
pub(in crate::emit) struct Spans {
    /// Whether operands and frames know where they begin.
    pub starts: bool,
    /// The occurrences whose own span is needed at the reduction.
    tokens: HashSet<Occurrence>,
    /// Those for which the end of the operand before them is needed.
    operand_ends: HashSet<Occurrence>,
}

/// Where a run of parts lies in a production, by the indices of its symbols.
#[derive(Clone, Copy)]
pub(in crate::emit) enum Extent {
    From {
        first: usize,
        last: usize,
    },
    /// It has matched nothing, just before this symbol.
    Before(usize),
    /// It has matched nothing, at the end of the production.
    AtEnd,
}

impl Extent {
    /// `places` are those of a production.
    pub fn of(places: &[Option<usize>], parts: &Range<usize>) -> Self {
        let mut present = places[parts.clone()].iter().flatten().copied();
        match present.next() {
            Some(first) => Self::From { first, last: present.next_back().unwrap_or(first) },
            None => places[parts.end..]
                .iter()
                .flatten()
                .next()
                .map_or(Self::AtEnd, |&next| Self::Before(next)),
        }
    }
}

/// The runs of parts whose spans the values of `shape` take.
fn spanned(grammar: &Grammar, shape: &Shape) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    shape.walk(&mut |value| match value {
        Build::Span(parts) => runs.push(parts.clone()),
        Build::Call { action, parts, .. } if grammar.actions[*action].needs_span() => {
            runs.push(parts.clone())
        }
        _ => {}
    });
    runs
}

/// The last terminal of the production that `@error` reduces in `state`, with nothing pending.
/// Recovery drops what came after that, and must know where it ended.
fn ended_before_error(grammar: &Grammar, state: &State) -> Option<Occurrence> {
    let recovery = grammar.recovery()?;
    let &(_, action) = state.row(None).iter().find(|&&(terminal, _)| terminal == recovery)?;
    let Action::Reduce(production) = action else { return None };
    Some(Occurrence { production, index: grammar.productions[production].symbols.len() - 1 })
}

impl Spans {
    pub fn new(grammar: &Grammar, table: &Table, pushed: &[StateId]) -> Self {
        let occurrences = pushed.iter().flat_map(|&state| &table.states[state].occurrences);
        let waiting =
            HashSet::<_>::from_iter(occurrences.map(|at| grammar.productions[at.production].shape));
        // The span of a lone token is at hand when it is reduced, unless it has to wait for the next.
        let is_at_hand = |id, shape: &Shape| {
            matches!(shape.parts[..], [Symbol::Terminal(_)]) && !waiting.contains(&id)
        };
        let mut shapes = grammar.shapes.entries();
        let starts = grammar.recovery().is_some()
            || shapes
                .any(|(id, shape)| !is_at_hand(id, shape) && !spanned(grammar, shape).is_empty());
        let mut spans = Self { starts, ..Self::default() };
        for (id, production) in grammar.live_productions().filter(|(id, _)| !grammar.is_start(*id))
        {
            spans.note(grammar, id, production);
        }
        for &state in pushed {
            spans.tokens.extend(ended_before_error(grammar, &table.states[state]));
        }
        spans
    }

    fn note(&mut self, grammar: &Grammar, id: ProductionId, production: &Production) {
        let shape = grammar.shape(id);
        let at = |index| Occurrence { production: id, index };
        shape.walk(&mut |value| {
            if let (Build::Text(parts), None) = (value, grammar.outside)
                && let Extent::From { first, last } = Extent::of(&production.places, parts)
            {
                self.tokens.extend([at(first), at(last)]);
            }
        });
        let left_out =
            (0..shape.parts.len()).filter(|&part| self.starts && production.places[part].is_none());
        let runs = vec_of(left_out.map(|part| part..part + 1).chain(spanned(grammar, shape)));
        for parts in runs {
            let (first, last) = match Extent::of(&production.places, &parts) {
                Extent::From { first, last } => (first, Some(last)),
                Extent::Before(next) => (next, None),
                Extent::AtEnd => continue,
            };
            self.tokens.extend((first > 0).then(|| at(first)));
            match last.filter(|last| last + 1 < production.symbols.len()) {
                Some(last) if production.symbols[last].rule().is_some() => {
                    _ = self.operand_ends.insert(at(last + 1))
                }
                last => self.tokens.extend(last.map(at)),
            }
        }
    }

    pub fn needs_token(&self, state: &State) -> bool {
        state.occurrences.iter().any(|at| self.tokens.contains(at))
    }

    pub fn needs_operand_end(&self, state: &State) -> bool {
        state.occurrences.iter().any(|&at| self.needs_end_before(at))
    }

    pub fn needs_end_before(&self, at: Occurrence) -> bool {
        self.operand_ends.contains(&at)
    }
}
