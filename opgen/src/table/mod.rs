//! Relations to table: what to do in each state, with each pending operand, on each terminal.
//!
//! A state is the set of occurrences that the top terminal of the stack may be. `⋖` and `≐` shift
//! to the set of the related occurrences that fit the pending operand; `⋗` reduces. Where that
//! leaves several choices, levels may settle it; what they do not settle is a conflict.

pub(crate) mod brackets;
mod floors;
pub(crate) mod functions;
mod gaps;
pub(crate) mod hints;
pub(crate) mod lines;
mod lookahead;
mod occurrences;
mod rows;
mod settle;
pub(crate) mod sharing;
mod states;
pub(crate) mod stock;
mod strict;
mod tails;

use crate::analysis::relations::{Relation, Relations};
use crate::analysis::sets::Sets;
use crate::diagnostic::Fallible;
use crate::grammar::{Grammar, Occurrence};
use crate::ids::*;
use crate::vecs::IntoVec;
use opgen_terms::Parentheses;
use tails::Tails;

pub(crate) use occurrences::{next_item_of, tokens_at};
pub(crate) use settle::Settled;
pub(crate) use strict::Doubt;

/// The rule of the pending operand, if there is one.
pub(crate) type Kind = Option<RuleId>;

#[derive(Default)]
pub(crate) struct Table {
    /// The first are the start states of the entry points, in order.
    pub states: IdVec<StateId, State>,
    /// The states that some input leads to, once choices are settled.
    pub reachable: IdSet<StateId>,
    /// The rules that can be pending: those that are reduced to, or that the caller can give.
    pub kinds: IdSet<RuleId>,
    pub conflicts: Vec<Conflict>,
    /// The states and terminals where `nonassoc` refuses a chain. Sorted.
    pub unchained: Vec<(StateId, TerminalId)>,
    /// The cells that `apart` and `strict` leave blank.
    pub refusals: Vec<Refusal>,
    pub doubts: Vec<Doubt>,
    /// The levels that decided something.
    pub used_levels: IdSet<LevelId>,
    /// How choices were settled, by top terminal and next terminal.
    pub settled: IdVec<TerminalId, IdVec<TerminalId, Settled>>,
    /// Sorted by state, kind and terminal.
    pub taken_tails: Vec<TakenTail>,
    /// Whether a [tail](tails) won against associativity.
    keeps_a_tail: bool,
    /// A measure of what it took to make.
    pub work: usize,
}

/// A table, with what it was made of.
#[derive(Clone, Copy)]
pub(crate) struct Tabulated<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub table: &'a Table,
}

pub(crate) struct State {
    /// Sorted; all of one terminal.
    pub occurrences: Vec<Occurrence>,
    pub terminal: TerminalId,
    /// The rules that can begin after the terminal.
    pub expects: IdSet<RuleId>,
    /// The productions of those rules that `strict` keeps from beginning here, ascending.
    pub barred: Vec<ProductionId>,
    /// Sorted by operand and terminal.
    pub moves: Vec<Move>,
    /// Sorted by kind.
    pub rows: Vec<(Kind, Row)>,
}

/// Sorted by terminal, and without the errors.
pub(crate) type Row = Vec<(TerminalId, Action)>;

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

pub(crate) struct Refusal {
    pub why: Parentheses,
    pub state: StateId,
    pub kind: Kind,
    pub terminal: TerminalId,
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

/// A cell in which a [tail](tails) has won against the end of its alternative.
pub(crate) struct TakenTail {
    pub state: StateId,
    pub kind: Kind,
    pub terminal: TerminalId,
    pub shift: Action,
    /// The production that could have ended.
    pub ending: ProductionId,
    /// Those of the shift that are its tails.
    pub occurrences: Vec<Occurrence>,
}

/// Which gaps share a state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gaps {
    /// Those of the same occurrences.
    Shared,
    /// Those of the same occurrences before the same token.
    ByToken,
}

/// The table of `grammar`, which gets the [gaps](gaps) that it needs. They change none of the `sets`.
pub(crate) fn build(grammar: &mut Grammar, sets: &Sets) -> Fallible<Table> {
    let mut table = attempt(grammar, sets, Gaps::Shared, Tails::Kept, 0)?;
    while gaps::add(grammar, &table) {
        table = attempt(grammar, sets, Gaps::Shared, Tails::Kept, table.work)?;
    }
    let without_conflicts = |gaps, tails| {
        attempt(grammar, sets, gaps, tails, table.work)
            .ok()
            .filter(|other| other.conflicts.is_empty())
    };
    // A shared state has moves for tokens that never lead to it. Those can bring lookaheads together
    // that LALR(1) keeps apart, though only where two reductions differ by their lookaheads.
    let finer =
        may_be_spurious(grammar, &table).then(|| without_conflicts(Gaps::ByToken, Tails::Kept));
    let may_cut = !table.conflicts.is_empty() && table.keeps_a_tail;
    let other = finer
        .flatten()
        .or_else(|| may_cut.then(|| without_conflicts(Gaps::Shared, Tails::CutOff))?);
    Ok(other.unwrap_or(table))
}

fn attempt(
    grammar: &Grammar,
    sets: &Sets,
    gaps: Gaps,
    tails: Tails,
    work_before: usize,
) -> Fallible<Table> {
    let mut work = 0;
    let states = states::collect(grammar, sets, gaps, &mut work)?;
    let lookaheads = lookahead::compute(grammar, sets, &states, &mut work)?;
    let table = rows::fill(grammar, sets, states, &lookaheads, tails, work)?;
    Ok(Table { work: table.work + work_before, ..table })
}

fn may_be_spurious(grammar: &Grammar, table: &Table) -> bool {
    let reduces_twice = |conflict: &Conflict| {
        // An operand that has to become another rule before a shift is reduced too.
        let reduces = |choice: &&Action| {
            matches!(choice, Action::Reduce(_))
                || choice.wants(grammar, &table.states) != conflict.kind
        };
        conflict.choices.iter().filter(reduces).count() > 1
    };
    !table.conflicts.is_empty()
        && table.conflicts.iter().all(reduces_twice)
        && table.states.iter().any(|state| state.terminal == grammar.gap())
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
        let row = self.states[state].row(kind);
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

    /// The cells for a pending operand of `kind`, without the errors.
    pub fn row(&self, kind: Kind) -> &[(TerminalId, Action)] {
        self.rows.binary_search_by_key(&kind, |row| row.0).map_or(&[], |found| &self.rows[found].1)
    }

    /// Its rows, but for those that only finish an alternative whose suffix is pending.
    pub fn deciding_rows(&self, grammar: &Grammar) -> impl Iterator<Item = &(Kind, Row)> {
        self.rows.iter().filter(|row| row.0.is_none_or(|kind| grammar.suffix(kind).is_none()))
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

    /// The occurrences that it shifts.
    pub fn occurrences(self, states: &[State]) -> &[Occurrence] {
        match self {
            Self::Shift(target) => &states[target.index()].occurrences,
            Self::Reduce(_) => &[],
        }
    }

    /// The productions that it takes a step in.
    pub fn productions(self, states: &[State]) -> impl Iterator<Item = ProductionId> {
        let reduced = if let Self::Reduce(production) = self { Some(production) } else { None };
        self.occurrences(states).iter().map(|occurrence| occurrence.production).chain(reduced)
    }

    pub fn relations(self, grammar: &Grammar, states: &[State]) -> Relations {
        let mut relations = Relations::default();
        let Self::Shift(target) = self else {
            relations.insert(Relation::Takes);
            return relations;
        };
        for &at in &states[target.index()].occurrences {
            relations.insert(if grammar.begins(at) { Relation::Yields } else { Relation::Equal });
        }
        relations
    }
}

/// What an operand that the caller gives to the entry point of `rule` counts as: the innermost rule
/// that `rule` just passes on. So with `E → T`, `T → F` it is an F, and any operator can follow.
pub(crate) fn given_operand(grammar: &Grammar, sets: &Sets, mut rule: RuleId) -> RuleId {
    for _ in grammar.rules.ids() {
        // It has no operator, and so breaks no restriction.
        rule = grammar.rules[rule].parts.first().copied().unwrap_or(rule);
        let passes = |&&(production, inner): &&(ProductionId, RuleId)| {
            grammar.only_passes_on(production)
                && grammar.list(inner).is_none()
                && grammar.rules[inner].strict_level.is_none()
        };
        match sets.unit_productions[rule].iter().filter(passes).into_vec()[..] {
            [&(_, inner)] => rule = inner,
            _ => break,
        }
    }
    rule
}
