//! The last resort: skips tokens and closes what is open, as little of both as it can.
//!
//! There is one *way out* of the stack, a short row of tokens that makes a sentence of it. The parse
//! goes on where some beginning of that row fits the input after some tokens (J. Röhrich, "Methods
//! for the automatic construction of error correcting parsers", 1980). What a try costs is paid for
//! by the tokens that are skipped or by the frames that are closed, so it needs no credit.

use super::feed::{Lexer, Seam};
use super::search::Plan;
use super::stock::Likelihood;
use super::trial::{Prober, Trial};
use crate::parser::fork::Fork;
use crate::parser::language::Automaton;
use crate::token::Token;
use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

/// After tokens are skipped, at most so many are put in, unless no more can be skipped.
const MOST_CLOSERS: usize = 16;
/// The debts of so many frames guide the search for a way out.
const FRAMES_IN_VIEW: usize = 16;
/// That search gives up after so many places, beyond those that the debts account for.
const MOST_DETOURS: usize = 2_048;
/// What it takes a token to cost that only makes an operand longer, or that has no known text.
const NEEDLESS: usize = 8;
/// What it adds for each time that a state has been left.
const REVISIT: usize = 4;

/// The way out, as far as it is needed.
struct Way {
    terminals: Vec<usize>,
    /// The parse after them, unless the way ends there.
    end: Option<Fork>,
    /// Whether it breaks off before the input can end.
    is_lost: bool,
}

/// A repair that leaves so many tokens out, and gets one more of the way in each round.
struct Attempt {
    left_out: usize,
    put_in: usize,
    trial: Trial,
    seam: Seam,
    /// Whether it is at a token that cannot be left out, and that token.
    stuck_at: Option<Token>,
}

pub(super) fn last_resort<A: Automaton + Copy, L: Lexer>(
    prober: &mut Prober<A, L>,
    trial: Trial,
) -> Plan {
    let credit = prober.credit;
    let plan = attempts(prober, trial);
    prober.credit = credit;
    plan
}

fn attempts<A: Automaton + Copy, L: Lexer>(prober: &mut Prober<A, L>, trial: Trial) -> Plan {
    let mut way = Way { terminals: Vec::new(), end: Some(trial.fork.clone()), is_lost: false };
    let has_frames = trial.fork.place().depth > 0;
    let plan = |way: &Way, left_out, put_in| Plan {
        left_out,
        put_in: way.terminals[..put_in].to_vec(),
        ..Plan::default()
    };
    let mut attempts: Vec<Attempt> = Vec::new();
    let (mut skipping, mut left_out) = (Some(trial), 0);
    // How much of the way lets at least one token pass where nothing more can be left out.
    let mut partial = None;
    loop {
        if let Some(mut rest) = skipping.take() {
            let mut trial = rest.clone();
            if left_out > 0 && prober.is_sound(&mut trial.clone()) {
                return plan(&way, left_out, 0);
            }
            let seam = prober.seam(&mut trial);
            let next = prober.read(&mut rest);
            let stuck_at = (!prober.pass_over(&mut rest, next)).then_some(next);
            attempts.push(Attempt { left_out, put_in: 0, trial, seam, stuck_at });
            if stuck_at.is_none() {
                (skipping, left_out) = (Some(rest), left_out + 1);
            } else if left_out > 0 && prober.advance(&mut rest) {
                partial = Some(0);
            }
        }
        let mut sound = None;
        attempts.retain_mut(|attempt| {
            let is_bound = attempt.left_out > 0 && attempt.stuck_at.is_none();
            let next = (sound.is_none() && !(is_bound && attempt.put_in == MOST_CLOSERS))
                .then(|| way.terminal(prober, attempt.put_in))
                .flatten()
                .and_then(|terminal| prober.put_in(&mut attempt.trial, terminal, attempt.seam));
            let Some(mut trial) = next else { return false };
            (attempt.trial, attempt.put_in) = (trial.clone(), attempt.put_in + 1);
            if prober.is_sound(&mut trial) {
                sound = Some((attempt.left_out, attempt.put_in));
            } else if attempt.stuck_at.is_some() && trial.passed > 0 {
                partial.get_or_insert(attempt.put_in);
            }
            let is_last = |token: Token| prober.feed.text.is_none_or(|it| token.start == it.len());
            let has_waited = |partial| attempt.put_in >= partial + MOST_CLOSERS;
            attempt.stuck_at.is_none_or(is_last) || !partial.is_some_and(has_waited)
        });
        if let Some((left_out, put_in)) = sound {
            return plan(&way, left_out, put_in);
        }
        let is_over = skipping.is_none() && attempts.iter().all(|it| it.stuck_at.is_none());
        // A dead end must not take the rest of the input with it.
        let is_dead_end =
            has_frames && way.is_lost && way.terminals.is_empty() && partial.is_none();
        if is_dead_end && (is_over || left_out > MOST_CLOSERS) {
            return Plan { abandons: true, ..Plan::default() };
        }
        if is_over {
            return match partial {
                Some(put_in) => plan(&way, left_out, put_in),
                None => Plan {
                    abandons: way.terminals.is_empty(),
                    ..plan(&way, left_out, way.terminals.len())
                },
            };
        }
    }
}

impl Way {
    /// Its terminal at `index`, unless it is shorter.
    fn terminal<A: Automaton + Copy, L: Lexer>(
        &mut self,
        prober: &mut Prober<A, L>,
        index: usize,
    ) -> Option<usize> {
        while self.terminals.len() <= index {
            let found = descent(prober, self.end.take()?);
            self.is_lost = found.is_none();
            let (terminals, end) = found?;
            self.terminals.extend(terminals);
            self.end = end;
        }
        Some(self.terminals[index])
    }
}

/// A short row of terminals after which the stack is lower than that of `start`, with the parse after
/// them, or after which the input can end.
///
/// It is the search A*, with twice the debt for its guess. Debts can be far too low, and prefix
/// operators can be heaped up in any number of ways. So a state costs more each time that it is left.
fn descent<A: Automaton + Copy, L: Lexer>(
    prober: &mut Prober<A, L>,
    start: Fork,
) -> Option<(Vec<usize>, Option<Fork>)> {
    let depth = start.place().depth;
    let floor = depth.saturating_sub(FRAMES_IN_VIEW);
    let most_places = MOST_DETOURS + 4 * debt(prober, &start, floor);
    // Each place with its cost, and with the index of the one before it and the terminal between.
    let mut places = vec![(start, 0, None::<(usize, usize)>)];
    // Each a guess at the whole cost, a place, and how many visits of its state the guess includes.
    let mut queue = BinaryHeap::from([Reverse((0, 0, 0))]);
    let mut seen = BTreeMap::<_, Vec<Fork>>::new();
    let mut left = 0;
    while let Some(Reverse((guess, index, visits))) = queue.pop().filter(|_| left < most_places) {
        let (mut fork, cost) = (core::mem::take(&mut places[index].0), places[index].1);
        let can_end = prober.parser.ask(&mut fork, |branch| branch.can_end());
        if can_end || fork.place().depth < depth {
            let steps = core::iter::successors(places[index].2, |&(before, _)| places[before].2);
            let mut terminals = Vec::from_iter(steps.map(|(_, terminal)| terminal));
            terminals.reverse();
            return Some((terminals, (!can_end).then_some(fork)));
        }
        let earlier = seen.entry((fork.place().state, fork.place().kind)).or_default();
        if earlier.len() > visits {
            queue.push(Reverse((guess + REVISIT * (earlier.len() - visits), index, earlier.len())));
            places[index].0 = fork;
            continue;
        }
        if earlier.contains(&fork) {
            continue;
        }
        earlier.push(fork.clone());
        left += 1;
        for at in 0..prober.terminals.len() {
            let (terminal, likelihood) = prober.terminals[at];
            let Some(next) = prober.after(&mut fork, terminal) else { continue };
            if likelihood == Likelihood::Closer && index == 0 && next.place().depth < depth {
                return Some((vec![terminal], Some(next)));
            }
            let operators = prober.parser.automaton.hints().operator_states;
            let is_needless = prober.stock.spellings[terminal].is_none()
                || next.place().kind == 0
                    && operators.binary_search(&(next.place().state as u16)).is_ok();
            let cost = cost + if is_needless { NEEDLESS } else { 1 };
            queue.push(Reverse((cost + 2 * debt(prober, &next, floor), places.len(), 0)));
            places.push((next, cost, Some((index, terminal))));
        }
    }
    None
}

/// About how many tokens it takes to end the alternatives that `fork` has open from `floor` on.
fn debt<A, L>(prober: &Prober<A, L>, fork: &Fork, floor: usize) -> usize {
    let place = fork.place();
    let (mut depth, mut state, mut has_operand) = (place.depth, place.state, place.kind != 0);
    let mut total = 0;
    while depth >= floor {
        let [due, after, frames] = prober.stock.debts[state].map(usize::from);
        total += if has_operand { after } else { due };
        let Some(beneath) = depth.checked_sub(frames) else { break };
        state = fork.state(&prober.parser.stack, beneath);
        (depth, has_operand) = (beneath, true);
    }
    total
}
