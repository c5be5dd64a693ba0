//! Fills the rows: gathers the choices of each cell, has them settled, and notes the conflicts.

use super::floors::Clash;
use super::lookahead::Lookaheads;
use super::occurrences::tokens_at;
use super::settle::{Choice, Outcome, Settled, Settler};
use super::strict::{self, Doubt, Strict, Verdict};
use super::tails::{Tails, is_tail};
use super::{
    Action, Conflict, Kind, Move, Refusal, State, Table, TakenTail, floors, given_operand, spend,
};
use crate::analysis::sets::Sets;
use crate::diagnostic::Fallible;
use crate::grammar::{Grammar, Occurrence, Symbol};
use crate::ids::{Id, IdSet, IdVec, ProductionId, RuleId, StateId, TerminalId};
use crate::vecs::{IntoVec, PushAll, sort_by_key, sorted, sorted_by_key, sorted_set, vec_of};
use opgen_terms::Parentheses;

struct Filler<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    states: &'a IdVec<StateId, State>,
    settler: Settler<'a>,
    /// A rule of unit productions alone is never pending, unless the caller gives it.
    is_reduced: IdVec<RuleId, bool>,
    /// Whether a greedy optional keeps some unit production from ending before a token.
    has_bans: bool,
    doubts: Vec<(StateId, Doubt)>,
    /// What is known of it so far. It gets its states last.
    table: Table,
}

pub(super) fn fill(
    grammar: &Grammar,
    sets: &Sets,
    mut states: IdVec<StateId, State>,
    lookaheads: &Lookaheads,
    tails: Tails,
    work: usize,
) -> Fallible<Table> {
    let is_unit = |&id: &_| grammar.productions[id].unit().is_some();
    let mut filler = Filler {
        grammar,
        sets,
        states: &states,
        settler: Settler::new(grammar, sets, &states, tails),
        is_reduced: grammar.rules.map(|rule| !rule.productions.iter().all(is_unit)),
        has_bans: !sets.has_unit_cycle()
            && grammar.productions.iter().any(|p| p.unit().is_some() && !p.not_before.is_empty()),
        doubts: Vec::new(),
        table: Table {
            settled: grammar.terminals.map(|_| IdVec::default()),
            work,
            ..Table::default()
        },
    };
    let given = grammar.entries.iter().map(|entry| given_operand(grammar, sets, entry.rule));
    let reduced = grammar.rules.ids().filter(|&rule| filler.is_reduced[rule]);
    let kinds = IdSet::of(grammar.rules.len(), reduced.chain(given));
    let strict = strict::productions(grammar, sets);
    let mut all_rows = Vec::new();
    for (id, state) in states.entries() {
        let mut offers = offers(grammar, sets, id, state, lookaheads);
        filler.bar_strict(id, &strict, &mut offers);
        let by_operand = sorted_by_key(0..offers.len(), |&index| offers[index].operand);
        let by_operand =
            by_operand.chunk_by(|&a, &b| offers[a].operand == offers[b].operand).into_vec();
        let mut rows = Vec::new();
        for kind in [None].into_iter().chain(state.expects.iter().map(Some)) {
            if kind.is_none_or(|rule| kinds.contains(rule)) {
                let takes_it = |same: &&&[usize]| filler.can_become(kind, offers[same[0]].operand);
                let fitting = sorted(by_operand.iter().filter(takes_it).flat_map(|same| *same));
                let fitting = fitting.into_iter().map(|&index| &offers[index]).into_vec();
                spend(&mut filler.table.work, by_operand.len() + fitting.len())?;
                let row = filler.row(id, state, kind, &fitting)?;
                rows.push_all((!row.is_empty()).then_some((kind, row)));
            }
        }
        all_rows.push(rows);
    }

    let Filler { settler: Settler { used_levels, keeps_a_tail, .. }, doubts, mut table, .. } =
        filler;
    states.ids().zip(all_rows).for_each(|(id, rows)| states[id].rows = rows);
    let reachable = reachable(grammar, &states, &table.conflicts);
    table.conflicts.retain(|conflict| reachable.contains(conflict.state));
    table.unchained = sorted_set(table.unchained);
    let doubts = doubts.into_iter().filter(|doubt| reachable.contains(doubt.0));
    table.doubts = sorted_set(doubts.map(|doubt| doubt.1));
    Ok(Table { states, reachable, kinds, used_levels, keeps_a_tail, ..table })
}

impl Filler<'_> {
    /// Whether an operand of `kind` can become a `wanted`.
    fn can_become(&self, kind: Kind, wanted: Kind) -> bool {
        wanted
            .zip(kind)
            .map_or(wanted == kind, |(wanted, own)| self.sets.units[wanted].contains(own))
    }

    /// Whether a greedy optional keeps it from becoming what `choice` wants.
    fn is_banned(&self, choice: &Choice, kind: Kind) -> bool {
        let is_banned = |unit| self.grammar.productions[unit].not_before.contains(&choice.terminal);
        choice.operand.zip(kind).filter(|_| self.has_bans).is_some_and(|(wanted, operand)| {
            self.sets.unit_chain(wanted, operand, false).into_iter().any(is_banned)
        })
    }

    fn refuse(&mut self, why: Parentheses, state: StateId, kind: Kind, terminal: TerminalId) {
        self.table.refusals.push(Refusal { why, state, kind, terminal });
    }

    /// Notes that `terminal` cannot follow an operand of the strict `kind`.
    fn refuse_operand(&mut self, state: StateId, kind: RuleId, terminal: TerminalId) {
        self.refuse(Parentheses::Operand, state, Some(kind), terminal);
        for (id, production) in self.grammar.productions_of(kind) {
            self.settler.use_levels([id]);
            if let Some(last) = production.symbols.iter().rev().find_map(|symbol| symbol.terminal())
            {
                marks(&mut self.table.settled, last, terminal).by_strict = true;
            }
        }
    }

    fn is_refused(&mut self, state: StateId, verdict: Verdict) -> bool {
        match verdict {
            Verdict::Taken => {}
            Verdict::Refused(production) => self.settler.use_levels([production]),
            Verdict::InDoubt(doubt) => self.doubts.push((state, doubt)),
        }
        matches!(verdict, Verdict::Refused(_))
    }

    /// Notes which of the `strict` productions cannot begin in a state, and takes away the gaps
    /// before them.
    fn bar_strict(&mut self, id: StateId, strict: &[Strict], offers: &mut Vec<Choice>) {
        let Self { grammar, sets, states, .. } = *self;
        for own in strict {
            let verdict = strict::as_last_operand(grammar, sets, &states[id].occurrences, own);
            if self.is_refused(id, verdict) {
                self.note_barred(id, own.production, offers);
            }
        }
        offers.retain(|offer| {
            let Action::Shift(target) = offer.action else { return true };
            let State { terminal, barred, moves, .. } = &states[target];
            let goes_on = |step: &Move| step.operand.is_none() && step.terminal == offer.terminal;
            let is_barred =
                *terminal == grammar.gap() && !barred.is_empty() && !moves.iter().any(goes_on);
            if is_barred {
                self.refuse(Parentheses::Juxtaposed, id, offer.operand, offer.terminal);
            }
            !is_barred
        });
    }

    /// Notes the tokens that a state lacks because `production` cannot begin there: those that begin
    /// its first operand, and those of its first terminal.
    fn note_barred(&mut self, id: StateId, production: ProductionId, offers: &[Choice]) {
        let Self { grammar, sets, states, .. } = *self;
        let body = &grammar.productions[production];
        let first = body.symbols[0].rule();
        let starts = first.into_iter().flat_map(|rule| sets.first[rule].iter());
        let mut cells = vec_of(starts.map(|token| (None, token)));
        let at = Occurrence { production, index: body.first_terminal() };
        cells.push_all(tokens_at(grammar, sets, at).into_iter().map(|token| (first, token)));
        self.settler.use_levels([production]);
        for (operand, token) in cells {
            let is_offered =
                |own: &Choice| own.terminal == token && own.operand.is_some() == operand.is_some();
            if !offers.iter().any(is_offered) {
                let why = operand.map_or(Parentheses::Prefix, |_| Parentheses::Juxtaposed);
                self.refuse(why, id, None, token);
                marks(&mut self.table.settled, states[id].terminal, token).by_strict = true;
            }
        }
    }

    /// `offers` are those that can take an operand of `kind`.
    fn row(
        &mut self,
        id: StateId,
        state: &State,
        kind: Kind,
        offers: &[&Choice],
    ) -> Fallible<Vec<(TerminalId, Action)>> {
        let mut row = Vec::new();
        let mut choices = Vec::new();
        for offered in offers.chunk_by(|a, b| a.terminal == b.terminal) {
            let terminal = offered[0].terminal;
            choices.clear();
            choices
                .push_all(offered.iter().copied().filter(|choice| !self.is_banned(choice, kind)));
            if choices.len() > 1 || choices.first().is_some_and(|only| only.clash.is_some()) {
                let marks = marks(&mut self.table.settled, state.terminal, terminal);
                let Outcome { ending, clash } = self.settler.settle(&mut choices, marks);
                if let (Some(ending), [only]) = (ending, &choices[..]) {
                    let shifted = self.settler.shifted(only).iter().copied();
                    let occurrences =
                        shifted.filter(|&at| is_tail(self.grammar, ending, at)).into_vec();
                    let shift = only.action;
                    self.table.taken_tails.push(TakenTail {
                        state: id,
                        kind,
                        terminal,
                        shift,
                        ending,
                        occurrences,
                    });
                }
                match clash {
                    Some(Clash::NonAssoc) => self.table.unchained.push((id, terminal)),
                    Some(Clash::Apart) => self.refuse(Parentheses::Apart, id, kind, terminal),
                    None => {}
                }
            }
            if let (Some(operand), &[&Choice { action: Action::Shift(target), .. }]) =
                (kind, &choices[..])
            {
                let verdict = strict::as_first_operand(self.grammar, operand, &self.states[target]);
                if self.is_refused(id, verdict) {
                    self.refuse_operand(id, operand, terminal);
                    continue;
                }
            }
            let Some(first) = choices.first() else { continue };
            row.push((terminal, first.action));
            let two_chains = (first.operand.zip(kind))
                .is_some_and(|(wanted, operand)| self.sets.twice[wanted].contains(operand));
            if (choices.len() > 1 || two_chains) && kind.is_none_or(|rule| self.is_reduced[rule]) {
                spend(&mut self.table.work, 8 * choices.len())?;
                let lists = self.settler.lists_that_would_settle(&choices);
                let choices = choices.iter().map(|choice| choice.action).into_vec();
                self.table.conflicts.push(Conflict { state: id, kind, terminal, choices, lists });
            }
        }
        // An alternative that has begun to be reduced is finished, whatever comes next.
        if kind.is_some_and(|kind| self.grammar.suffix(kind).is_some())
            && let Some(&(_, only)) = row.first()
            && row.iter().all(|cell| cell.1 == only)
        {
            row = self.grammar.terminals.ids().map(|terminal| (terminal, only)).into_vec();
        }
        Ok(row)
    }
}

/// How choices between `top` and `next` have been settled.
fn marks(
    settled: &mut IdVec<TerminalId, IdVec<TerminalId, Settled>>,
    top: TerminalId,
    next: TerminalId,
) -> &mut Settled {
    if settled[top].is_empty() {
        settled[top] = settled.map(|_| Settled::default());
    }
    &mut settled[top][next]
}

/// All that a state could do, by terminal, with the shifts of each before its reductions.
fn offers(
    grammar: &Grammar,
    sets: &Sets,
    id: StateId,
    state: &State,
    lookaheads: &Lookaheads,
) -> Vec<Choice> {
    let mut offers: Vec<Choice> = (state.moves.iter())
        .map(|shift| Choice::new(shift.terminal, shift.operand, Action::Shift(shift.target)))
        .into_vec();
    for (position, &at) in state.occurrences.iter().enumerate() {
        let operand = match grammar.after(at) {
            [] => None,
            &[Symbol::Rule(rule)] => Some(rule),
            _ => continue,
        };
        let production = &grammar.productions[at.production];
        let own_list = Some(grammar.base(grammar.owner(at.production)));
        let clashes = floors::clashes(grammar, sets, at.production);
        let columns = vec_of(lookaheads.of(id, position));
        for reasons in columns.chunk_by(|a, b| a.0 == b.0) {
            let terminal = reasons[0].0;
            if !production.not_before.contains(&terminal) {
                let lists = reasons.iter().map(|reason| reason.1);
                let repeats = lists.clone().any(|list| list == own_list);
                offers.push(Choice {
                    only_for_lists: lists.collect::<Option<_>>().unwrap_or_default(),
                    repeats,
                    clash: clashes
                        .iter()
                        .find(|one| one.0 == terminal && !repeats)
                        .map(|one| one.1),
                    ..Choice::new(terminal, operand, Action::Reduce(at.production))
                });
            }
        }
    }
    sort_by_key(&mut offers, |choice| choice.terminal);
    offers
}

fn reachable(
    grammar: &Grammar,
    states: &IdVec<StateId, State>,
    conflicts: &[Conflict],
) -> IdSet<StateId> {
    IdSet::reachable(states.len(), (0..grammar.entries.len()).map(StateId::new), |state| {
        let own = conflicts[conflicts.partition_point(|conflict| conflict.state < state)..].iter();
        let contested = own
            .take_while(move |conflict| conflict.state == state)
            .flat_map(|c| c.choices.iter().copied());
        let cells = states[state].rows.iter().flat_map(|row| &row.1).map(|cell| cell.1);
        cells.chain(contested).filter_map(|action| match action {
            Action::Shift(target) => Some(target),
            Action::Reduce(_) => None,
        })
    })
}
