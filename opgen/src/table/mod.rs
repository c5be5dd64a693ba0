//! Relations to table: what to do in each state, with each pending operand, on each terminal.
//!
//! A state is the set of occurrences that the top terminal of the stack may be. `⋖` and `≐` shift
//! to the set of the related occurrences that fit the pending operand; `⋗` reduces. Where that
//! leaves several choices, levels may settle it; what they do not settle is a conflict.

pub(crate) mod functions;
mod lookahead;
mod rows;
mod settle;
mod states;

use crate::analysis::relations::{Relation, Relations};
use crate::analysis::sets::Sets;
use crate::diagnostic::Fallible;
use crate::grammar::{Grammar, Occurrence};
use crate::ids::*;

pub(crate) use lookahead::next_item_of;
pub(crate) use settle::Settled;

/// The rule of the pending operand, if there is one.
pub(crate) type Kind = Option<RuleId>;

pub(crate) struct Table {
    /// The first are the start states of the entry points, in order.
    pub states: IdVec<StateId, State>,
    /// The states that some input leads to, once choices are settled.
    pub reachable: IdSet<StateId>,
    pub conflicts: Vec<Conflict>,
    /// The levels that decided something.
    pub used_levels: IdSet<LevelId>,
    /// How choices were settled, by top terminal and next terminal.
    pub settled: IdVec<TerminalId, IdVec<TerminalId, Settled>>,
    /// A measure of what it took to make.
    pub work: usize,
}

pub(crate) struct State {
    /// Sorted; all of one terminal.
    pub occurrences: Vec<Occurrence>,
    pub terminal: TerminalId,
    /// The rules that can begin after the terminal.
    pub expects: IdSet<RuleId>,
    /// Sorted by operand and terminal.
    pub moves: Vec<Move>,
    /// Sorted by kind. Each is sorted by terminal, and leaves errors out.
    pub rows: Vec<(Kind, Vec<(TerminalId, Action)>)>,
}

/// A shift that the relations allow.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    /// The rule that it wants the pending operand to be.
    pub operand: Kind,
    /// For the shift of a gap, the token that comes after it.
    pub terminal: TerminalId,
    pub target: StateId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    /// To a state of the gap: the token is kept. To a state of the end: the input is accepted.
    Shift(StateId),
    Reduce(ProductionId),
}

pub(crate) struct Conflict {
    pub state: StateId,
    pub kind: Kind,
    pub terminal: TerminalId,
    /// If there is only one, two chains of unit rules lead to its operand.
    pub choices: Vec<Action>,
    /// Lists that would settle it if they were greedy.
    pub lists: Vec<RuleId>,
}

pub(crate) fn build(grammar: &Grammar, sets: &Sets) -> Fallible<Table> {
    let mut work = 0;
    let states = states::collect(grammar, sets, &mut work)?;
    let lookaheads = lookahead::compute(grammar, sets, &states, &mut work)?;
    rows::fill(grammar, sets, states, &lookaheads, work)
}

/// Counts `amount` against the limit on the size of a table.
fn spend(work: &mut usize, amount: usize) -> Fallible<()> {
    use crate::{diagnostic::Diagnostic, diagnostic::Loc, limits::TABLE_WORK};
    *work += amount;
    if *work > TABLE_WORK {
        return Err(Diagnostic::limit(Loc::START, "entries in the parse table", TABLE_WORK).into());
    }
    Ok(())
}

impl Table {
    pub fn action(&self, state: StateId, kind: Kind, terminal: TerminalId) -> Option<Action> {
        let rows = &self.states[state].rows;
        let row = &rows[rows.binary_search_by_key(&kind, |row| row.0).ok()?].1;
        Some(row[row.binary_search_by_key(&terminal, |cell| cell.0).ok()?].1)
    }

    /// The conflict in a cell. The row then holds its first choice.
    pub fn conflict(&self, state: StateId, kind: Kind, terminal: TerminalId) -> Option<usize> {
        let key = |conflict: &Conflict| (conflict.state, conflict.kind, conflict.terminal);
        self.conflicts.binary_search_by_key(&(state, kind, terminal), key).ok()
    }
}

impl State {
    /// The production that this state can only reduce, whatever comes next. The parser does so at
    /// the shift, and never pushes the state.
    pub fn completes(&self, grammar: &Grammar) -> Option<ProductionId> {
        match self.occurrences[..] {
            [only] if grammar.after(only).is_empty() => Some(only.production),
            _ => None,
        }
    }

    /// The rule before its terminal.
    pub fn operand(&self, grammar: &Grammar) -> Kind {
        grammar.operand_before(self.occurrences[0])
    }
}

impl Action {
    /// The rule that it wants the pending operand to be.
    pub fn wants(self, grammar: &Grammar, states: &[State]) -> Kind {
        match self {
            Self::Shift(target) => states[target.index()].operand(grammar),
            Self::Reduce(production) => grammar.productions[production].last_operand(),
        }
    }

    /// The productions that it takes a step in.
    pub fn productions(self, states: &[State]) -> impl Iterator<Item = ProductionId> {
        let (shifted, reduced) = match self {
            Self::Shift(target) => (&states[target.index()].occurrences[..], None),
            Self::Reduce(production) => (&[][..], Some(production)),
        };
        shifted.iter().map(|occurrence| occurrence.production).chain(reduced)
    }

    pub fn relations(self, grammar: &Grammar, states: &[State]) -> Relations {
        let mut relations = Relations::default();
        let Self::Shift(target) = self else {
            relations.insert(Relation::Takes);
            return relations;
        };
        for &at in &states[target.index()].occurrences {
            relations.insert(if grammar.opens(at) { Relation::Yields } else { Relation::Equal });
        }
        relations
    }
}

/// What an operand that the host hands to the entry point of `rule` counts as: the innermost rule
/// that `rule` just passes on. So with `E → T`, `T → F` it is an F, and any operator can follow.
pub(crate) fn host_operand(grammar: &Grammar, sets: &Sets, mut rule: RuleId) -> RuleId {
    for _ in grammar.rules.ids() {
        let passes = |&&(production, inner): &&(ProductionId, RuleId)| {
            grammar.only_passes_on(production) && grammar.rules[inner].list.is_none()
        };
        match sets.unit_productions[rule].iter().filter(passes).collect::<Vec<_>>()[..] {
            [&(_, inner)] => rule = inner,
            _ => break,
        }
    }
    rule
}
