//! The search for the cheapest repair, and the race among those that are found.

use super::feed::{Lexer, Seam};
use super::flaws::Mend;
use super::habits;
use super::stock::Likelihood;
use super::trial::{Prober, Spot, Trial};
use crate::parser::language::Automaton;
use crate::parser::tables::Role;
use crate::token::Token;
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

/// How many tokens a repair leaves out and puts in. A replacement is among the first, though it costs
/// two, for it is one slip of the hand.
const SLIPS: [(usize, usize); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];
const PAIRS: [(usize, usize); 4] = [(0, 2), (2, 0), (1, 2), (2, 1)];
const TRIPLES: [(usize, usize); 3] = [(3, 0), (2, 2), (0, 3)];
/// What follows a repair that has passed too few tokens, where two mistakes may be close together.
const LINKS: [(usize, usize); 2] = [(0, 1), (1, 0)];
/// So many such repairs are followed up in a round.
const MOST_STALLED: usize = 4;
/// A misspelled keyword is looked for up to so many tokens before the error, as it may pass for a name.
const MOST_BACK_TO_WORD: usize = 8;
/// The most brackets that a repair closes where a cheaper one does not last.
const MOST_CLOSERS: usize = 6;
/// The most repairs in a race. Those that lead to the same stack count as one.
const MOST_RIVALS: usize = 48;
/// A race that is not decided after so many tokens is a draw.
const HORIZON: usize = 600;

/// A repair. Its parts are carried out in this order.
#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    /// How many tokens before the error it is.
    pub back: usize,
    pub mend: Option<Mend>,
    pub left_out: usize,
    pub put_in: Vec<usize>,
    /// Whether the top of the stack is given up.
    pub abandons: bool,
}

/// Of two repairs that parse equally far, the lesser is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Price {
    tokens: usize,
    /// How many more errors it takes to make it sound. Their tokens count too.
    links: usize,
    is_back: bool,
    /// The sum of its [`Likelihood`]s.
    oddness: usize,
    back: usize,
    /// The depth that it leaves.
    depth: usize,
    /// How many were found before it.
    number: usize,
}

impl Price {
    fn and(self, likelihood: Likelihood) -> Self {
        Self { tokens: self.tokens + 1, oddness: self.oddness + likelihood as usize, ..self }
    }
}

/// A repair, and the parse after it as far as that has been tried.
struct Rival {
    plan: Plan,
    price: Price,
    trial: Trial,
}

/// The rival that parses furthest.
#[derive(Clone, Copy)]
struct Winner {
    /// Whether it has met no error.
    lasts: bool,
    /// Whether it takes one token at most.
    is_slip: bool,
}

struct Search<'s, 'p, 'a, A, L> {
    prober: &'s mut Prober<'p, 'a, A, L>,
    /// The credit that is kept for the race.
    reserve: usize,
    /// Whether the token at fault cannot stand, whatever is done before it.
    is_no_token: bool,
    /// The cheapest first.
    rivals: Vec<Rival>,
    /// Those that are not sound but have passed a token, the furthest first.
    stalled: Vec<Rival>,
    /// While one of these is followed up, its plan.
    head: Option<Plan>,
    found: usize,
}

/// The repair at one of the `spots`, which are by their distance from the error.
pub(super) fn cheapest<A: Automaton + Copy, L: Lexer>(
    prober: &mut Prober<A, L>,
    spots: &[Spot],
    mends: &[Mend],
    is_no_token: bool,
) -> Option<Plan> {
    let (rivals, stalled, head) = Default::default();
    let mut search =
        Search { reserve: prober.credit / 2, prober, is_no_token, rivals, stalled, head, found: 0 };
    search.at_error(&spots[0], mends, &SLIPS);
    search.misspellings(spots);
    let mut winner = search.race();
    // The mistake is likely to be further back only if no single token at the error mends it for good.
    if !winner.is_some_and(|it| it.lasts && it.is_slip) && !is_no_token {
        search.before_error(spots);
        winner = search.race();
    }
    if !winner.is_some_and(|it| it.is_slip) {
        if let Some(separator) = habits::missing_separator(search.prober, &spots[0].trial) {
            return Some(Plan { put_in: vec![separator], ..Plan::default() });
        }
        // Only what costs no more can take the place of a replacement that lasts.
        let count = if winner.is_some_and(|it| it.lasts) { 2 } else { PAIRS.len() };
        search.at_error(&spots[0], mends, &PAIRS[..count]);
        winner = search.race();
    }
    if winner.is_none() {
        search.at_error(&spots[0], mends, &TRIPLES);
        winner = search.race();
    }
    // An open bracket can be kept open by one cheap repair after another.
    if winner.is_some_and(|it| !it.lasts) && search.closers(&spots[0]) {
        search.race();
    }
    search.rivals.pop().map(|winner| winner.plan)
}

impl<A: Automaton + Copy, L: Lexer> Search<'_, '_, '_, A, L> {
    fn has_credit(&self) -> bool {
        self.prober.credit > self.reserve
    }

    /// Tries repairs of these `sizes` at the error.
    fn at_error(&mut self, spot: &Spot, mends: &[Mend], sizes: &[(usize, usize)]) {
        self.follow_up();
        for mend in mends {
            self.after_mend(spot, mend, sizes);
        }
        let least = if self.is_no_token { (1, 0) } else { (0, 1) };
        for &size in sizes.iter().filter(|&&size| size >= least) {
            self.repairs(spot, Plan::default(), Price::default(), size);
        }
    }

    /// Tries the slips before the error, the nearest first.
    fn before_error(&mut self, spots: &[Spot]) {
        for (back, spot) in spots.iter().enumerate().skip(1) {
            let price = Price { is_back: true, back, ..Price::default() };
            for &size in &SLIPS[1..] {
                self.repairs(spot, Plan { back, ..Plan::default() }, price, size);
            }
        }
    }

    /// Tries to close the innermost brackets, and tells whether that has given a rival.
    fn closers(&mut self, spot: &Spot) -> bool {
        let mut trial = spot.trial.clone();
        let seam = self.prober.seam(&mut trial);
        let (mut plan, mut price) = (Plan::default(), Price::default());
        while plan.put_in.len() < MOST_CLOSERS
            && self.has_credit()
            && let Some((terminal, longer)) = self.closer(&mut trial, seam)
        {
            (trial, price) = (longer, price.and(Likelihood::Closer));
            plan.put_in.push(terminal);
            self.judge(trial.clone(), &plan, price);
        }
        self.rivals.len() > 1
    }

    /// A closing bracket that can be put in, and `trial` after it.
    fn closer(&mut self, trial: &mut Trial, seam: Seam) -> Option<(usize, Trial)> {
        let count = self.prober.terminals.partition_point(|own| own.1 <= Likelihood::Closer);
        (0..count).find_map(|index| {
            let terminal = self.prober.terminals[index].0;
            Some((terminal, self.prober.put_in(trial, terminal, seam)?))
        })
    }

    /// Tries each keyword in the place of a word that nearly is it. That counts as one token.
    fn misspellings(&mut self, spots: &[Spot]) {
        for (back, spot) in spots.iter().enumerate().take(MOST_BACK_TO_WORD + 1) {
            let mut rest = spot.trial.clone();
            let Some(token) = self.prober.leave_out(&mut rest) else { continue };
            for keyword in habits::meant_keywords(self.prober, token) {
                let seam = self.prober.seam(&mut rest);
                if let Some(trial) = self.prober.put_in(&mut rest, keyword, seam) {
                    let plan = Plan { back, left_out: 1, put_in: vec![keyword], ..Plan::default() };
                    self.judge(trial, &plan, Price { tokens: 1, back, ..Price::default() });
                }
            }
        }
    }

    /// Tries a second repair after each of those that have stalled.
    fn follow_up(&mut self) {
        for Rival { plan, price, trial } in core::mem::take(&mut self.stalled) {
            self.head = Some(plan);
            let (spot, price) =
                (Spot { trial, before: None }, Price { links: price.links + 1, ..price });
            for size in LINKS {
                self.repairs(&spot, Plan::default(), price, size);
            }
        }
        self.head = None;
    }

    /// Tries the repairs that begin with `mend`, and leave nothing out.
    fn after_mend(&mut self, spot: &Spot, mend: &Mend, sizes: &[(usize, usize)]) {
        let mut trial = spot.trial.clone();
        self.prober.read(&mut trial);
        let goes_on = match mend.is_skip {
            true => self.prober.pass_over(&mut trial, mend.token),
            false => self.prober.take(&mut trial, mend.token),
        };
        let spot = Spot { trial, before: None };
        let price = Price { tokens: mend.edits.len() - 1, ..Price::default() };
        for &size in sizes.iter().filter(|size| goes_on && size.0 == 0) {
            self.repairs(&spot, Plan { mend: Some(mend.clone()), ..Plan::default() }, price, size);
        }
    }

    /// Tries the repairs at `spot` that leave so many tokens out, and put so many in.
    fn repairs(&mut self, spot: &Spot, mut plan: Plan, mut price: Price, size: (usize, usize)) {
        if !self.has_credit() {
            return;
        }
        let mut trial = spot.trial.clone();
        for _ in 0..size.0 {
            let Some(token) = self.prober.leave_out(&mut trial) else { return };
            plan.left_out += 1 + self.leave_out_rest(&mut trial, token);
            price = price.and(self.likelihood_of_stray(spot.before, token));
        }
        if size.1 == 0 {
            return self.judge(trial, &plan, price);
        }
        let seam = self.prober.seam(&mut trial);
        self.put_in(trial, seam, &mut plan, price, size.1);
    }

    /// Invalid characters in a row count as one token, and so do line breaks. Leaves out those after
    /// `first`, and gives their number.
    fn leave_out_rest(&mut self, trial: &mut Trial, first: Token) -> usize {
        let is_invalid = self.prober.parser.automaton.role_of(first.terminal) == Role::Invalid;
        let is_layout = self.prober.feed.lines.as_ref().is_some_and(|lines| lines.is_layout(first));
        let mut count = 0;
        while first.start < first.end && (is_invalid || is_layout) && self.has_credit() {
            let next = self.prober.read(trial);
            let goes_on = is_layout || next.start == trial.position.offset;
            if !(goes_on && next.terminal == first.terminal && self.prober.pass_over(trial, next)) {
                break;
            }
            count += 1;
        }
        count
    }

    fn likelihood_of_stray(&self, before: Option<Token>, token: Token) -> Likelihood {
        let feed = &self.prober.feed;
        let is_same = |before: Token| {
            before.terminal == token.terminal && feed.text_of(before) == feed.text_of(token)
        };
        match before {
            _ if token.start == token.end => Likelihood::Margin,
            Some(before) if is_same(before) => Likelihood::Repetition,
            _ => Likelihood::LeftOut,
        }
    }

    /// Tries each way to put `count` more tokens in.
    fn put_in(
        &mut self,
        mut trial: Trial,
        seam: Seam,
        plan: &mut Plan,
        price: Price,
        count: usize,
    ) {
        if count == 0 {
            return self.judge(trial, plan, price);
        }
        for index in 0..self.prober.terminals.len() {
            let (terminal, likelihood) = self.prober.terminals[index];
            if self.has_credit()
                && self.prober.stock.spellings[terminal].is_some()
                && let Some(longer) = self.prober.put_in(&mut trial, terminal, seam)
            {
                plan.put_in.push(terminal);
                self.put_in(longer, seam, plan, price.and(likelihood), count - 1);
                plan.put_in.pop();
            }
        }
    }

    /// Enters a repair for the race if it is sound.
    fn judge(&mut self, mut trial: Trial, plan: &Plan, price: Price) {
        let price = Price { depth: trial.fork.place().depth, number: self.found, ..price };
        let before = trial.passed;
        let is_sound = self.prober.is_sound(&mut trial);
        let plan = self.head.as_ref().unwrap_or(plan);
        if !is_sound {
            if trial.passed > before && plan.back == 0 && price.tokens <= price.links + 1 {
                let key = |trial: &Trial, price| (Reverse(trial.position.offset), price);
                let index = self
                    .stalled
                    .partition_point(|it| key(&it.trial, it.price) <= key(&trial, price));
                self.stalled.insert(index, Rival { plan: plan.clone(), price, trial });
                self.stalled.truncate(MOST_STALLED);
            }
            return;
        }
        self.found += 1;
        let mut rivals = self.rivals.iter();
        match rivals.position(|rival| self.prober.are_alike(&rival.trial, &trial)) {
            Some(twin) if self.rivals[twin].price < price => return,
            Some(twin) => _ = self.rivals.remove(twin),
            None => {}
        }
        let index = self.rivals.partition_point(|rival| rival.price < price);
        self.rivals.insert(index, Rival { plan: plan.clone(), price, trial });
        self.rivals.truncate(MOST_RIVALS);
    }

    /// Keeps only the rival that parses furthest.
    fn race(&mut self) -> Option<Winner> {
        let (index, lasts) = self.furthest()?;
        self.rivals.swap(0, index);
        self.rivals.truncate(1);
        Some(Winner { lasts, is_slip: self.rivals[0].price.tokens < 2 })
    }

    /// Its index, and whether it lasts. The rivals go on side by side, and of those that come to the
    /// same stack only the cheapest stays.
    fn furthest(&mut self) -> Option<(usize, bool)> {
        let mut running = Vec::from_iter(self.rivals.iter().map(|it| it.trial.clone()).enumerate());
        loop {
            let (cheapest, ref leader) = *running.first()?;
            if leader.has_ended || leader.passed > HORIZON || self.prober.credit == 0 {
                return Some((cheapest, true));
            }
            let unended = running.iter().filter(|(_, trial)| !trial.has_ended);
            let hindmost = unended.map(|(_, trial)| trial.position.offset).min();
            running.retain_mut(|(_, trial)| {
                trial.has_ended
                    || Some(trial.position.offset) != hindmost
                    || self.prober.advance(trial)
            });
            if running.is_empty() {
                return Some((cheapest, false));
            }
            for index in (1..running.len()).rev() {
                let (cheaper, own) = running.split_at(index);
                if cheaper.iter().any(|other| self.prober.are_alike(&other.1, &own[0].1)) {
                    running.remove(index);
                }
            }
        }
    }
}
