//! A parse that repairs each mistake, and so always comes to the end of its input.
//!
//! The search follows L. Diekmann and L. Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR
//! Parsers" (2020): of the cheapest repairs it takes the one that parses furthest. It departs from
//! the paper in these points:
//!
//! - A repair is in one place. It leaves some tokens out there, and puts some in.
//! - That place can be a few tokens before the error, as with M. Burke and G. Fisher (1987).
//! - Two [`habits`] of people are known: misspelled keywords, and lines with no separator.
//! - Repairs race until one is left, and not for a fixed number of tokens.
//! - The bound is a *credit* of steps, which each parsed token adds to. So time is linear.
//! - Where the search finds nothing, [`closing`] skips tokens and closes what is open.
//!
//! The last tokens may be taken back, so they stay in a log. What is further back is *final*.

mod closing;
mod edits;
pub mod feed;
mod flaws;
mod habits;
mod search;
pub mod stock;
pub mod trail;
mod trial;

use crate::lex::lines::Cursor;
use crate::lex::spelling::Runs;
use crate::parser::Parser;
use crate::parser::language::Automaton;
use crate::parser::tables::{Place, Step};
use crate::token::Token;
use alloc::vec::Vec;
pub use edits::Mending;
use edits::Pen;
use feed::{Feed, Lexer, Position};
use search::Plan;
use stock::Stock;
use trail::Trail;
use trial::Prober;

/// The most errors that are reported for one input.
pub const MAX_ERRORS: usize = 1_000;
/// A repair can be so many tokens before its error.
const MOST_BACK: usize = 16;
/// So many tokens at the end of the log are not final. One is what a repair is joined to.
pub(crate) const LAG: usize = MOST_BACK + 1;
/// The most steps of one search.
const FULL_CREDIT: usize = 40_000;
/// What each token adds to the credit.
const CREDIT_PER_TOKEN: usize = 64;

/// What a token is to the repaired input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It is as the lexer gave it.
    Read,
    /// It is text that is no token, but counts as one that it nearly is.
    Mended,
    /// It is put in, and has no width.
    MadeUp,
    /// The parser has not seen it.
    LeftOut,
    /// It is none, but stands for so many symbols that are taken off the stack, for no sentence
    /// goes on after them.
    Abandoned(u8),
}

/// A token in the log, and all that is needed to take it back.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// The token.
    pub token: Token,
    /// What became of it.
    pub fate: Fate,
    /// The end of the token before it.
    pub(crate) offset: usize,
    /// The place before it.
    pub(crate) place: Place,
    /// The index of its first cell, and of the first frame that it overwrote.
    pub(crate) cells: usize,
    pub(crate) overwritten: usize,
    /// The lowest depth that was looked at for it.
    pub(crate) low: usize,
}

/// What comes of one more token.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// It is consumed.
    Consumed,
    /// It cannot stand. The next call must be [`Mender::repair`].
    Refused(Token),
    /// The input has ended.
    Ended,
}

/// A parse of the table `A` on the tokens of `L`.
pub struct Mender<'a, A, L> {
    /// After a refusal it stands before the token at fault.
    pub parser: Parser<A, Trail>,
    /// The tokens.
    pub feed: Feed<'a, L>,
    stock: &'a Stock<'a>,
    /// The tokens since the last [`retire`](Self::retire).
    pub log: Vec<Entry>,
    /// The cell of each of their steps.
    pub(crate) cells: Vec<u32>,
    /// With `indentation`, the cursor before each.
    cursors: Vec<Cursor>,
    /// Describes the repairs.
    pub(crate) pen: Pen,
    runs: Runs,
    /// How many tokens have been consumed since the last repair, and the credit that it left.
    since_repair: usize,
    credit: usize,
}

impl<'a, A: Automaton + Copy, L: Lexer> Mender<'a, A, L> {
    /// Describes up to `described` repairs.
    pub fn new(
        parser: Parser<A, Trail>,
        feed: Feed<'a, L>,
        stock: &'a Stock<'a>,
        described: usize,
    ) -> Self {
        let (log, cells, cursors, runs) = Default::default();
        let pen = Pen::new(described);
        let (since_repair, credit) = (LAG, FULL_CREDIT);
        Self { parser, feed, stock, log, cells, cursors, pen, runs, since_repair, credit }
    }

    /// Goes on by one token.
    #[inline]
    pub fn advance(&mut self) -> Event {
        let entry = self.begin();
        let token = self.feed.read_inline(&mut self.parser);
        let last = match self.feed.is_open_end(token) {
            true => Step::Accept,
            false => self.consume(token),
        };
        self.record(entry, token, Fate::Read);
        match last {
            Step::Error => {
                self.take_back(entry);
                Event::Refused(token)
            }
            Step::Accept => Event::Ended,
            _ => {
                self.pass(token);
                self.since_repair += 1;
                Event::Consumed
            }
        }
    }

    /// Whether the token that was refused last follows from the error before it.
    pub fn is_sequel(&self) -> bool {
        self.since_repair == 0
    }

    /// Repairs the input at the token that was refused. It fails only where no sentence is found
    /// even with nothing on the stack.
    #[cold]
    #[inline(never)]
    pub fn repair(&mut self) -> bool {
        let (refused, is_sequel) = (self.log[self.log.len() - 1].token, self.is_sequel());
        let back = MOST_BACK.min(self.since_repair.saturating_sub(1)).min(self.log.len() - 1);
        let first = self.log.len() - 1 - back;
        let window = Vec::from_iter((first..self.log.len()).map(|at| (self.log[at], self.at(at))));
        self.rewind(first);

        let credit = self.credit_after(self.since_repair);
        let mut prober = Prober::new(&mut self.parser, &mut self.feed, self.stock, refused, credit);
        let spots = prober.spots(&window);
        let mends = flaws::mends(&mut prober, &mut self.runs, window[back].1, refused);
        let is_no_token = flaws::is_no_token(&prober, &mut self.runs, refused);
        let plan = search::cheapest(&mut prober, &spots, &mends, is_no_token)
            .unwrap_or_else(|| closing::last_resort(&mut prober, spots[0].trial.clone()));
        self.credit = prober.credit;

        self.feed.go_to(window[0].1);
        for _ in plan.back..back {
            self.advance();
        }
        self.since_repair = 0;
        self.carry_out(&plan, is_sequel)
    }

    /// The repairs that are final, and have not been taken yet.
    pub fn take_mendings(&mut self) -> Vec<Mending> {
        self.pen.take()
    }

    /// Drops the first `count` entries of the log, which are final.
    pub fn retire(&mut self, count: usize) {
        if count == 0 {
            return;
        }
        let kept = self.log.get(count);
        let cells = kept.map_or(self.cells.len(), |entry| entry.cells);
        let overwritten = kept.map_or(self.parser.stack.mark(), |entry| entry.overwritten);
        self.log.drain(..count);
        self.cursors.drain(..count.min(self.cursors.len()));
        self.cells.drain(..cells);
        self.parser.stack.forget(overwritten);
        for entry in &mut self.log {
            entry.cells -= cells;
            entry.overwritten -= overwritten;
        }
    }

    /// How many entries of the log are final.
    pub fn finals(&self) -> usize {
        self.log.len().saturating_sub(LAG)
    }

    /// Goes back to where it stood before the entry at `index`.
    pub(crate) fn rewind(&mut self, index: usize) {
        let Some(&entry) = self.log.get(index) else { return };
        self.feed.go_to(self.at(index));
        self.take_back(entry);
        self.pen.rewind(entry.offset);
        self.log.drain(index..).for_each(|entry| self.parser.stack.look_at(entry.low));
        self.cursors.truncate(index);
    }

    /// The position before the entry at `index`.
    pub(crate) fn at(&self, index: usize) -> Position {
        Position { offset: self.log[index].offset, cursor: self.cursors.get(index).copied() }
    }

    fn credit_after(&self, tokens: usize) -> usize {
        FULL_CREDIT.min(self.credit.saturating_add(tokens.saturating_mul(CREDIT_PER_TOKEN)))
    }

    /// An entry for the next token, which [`record`](Self::record) fills in.
    #[inline]
    fn begin(&mut self) -> Entry {
        if let Some(lines) = &self.feed.lines {
            self.cursors.push(lines.now);
        }
        Entry {
            token: Token::NONE,
            fate: Fate::Read,
            offset: self.feed.offset,
            place: self.parser.place,
            cells: self.cells.len(),
            overwritten: self.parser.stack.mark(),
            low: 0,
        }
    }

    #[inline]
    fn record(&mut self, entry: Entry, token: Token, fate: Fate) {
        let low = self.parser.stack.take_low();
        self.log.push(Entry { token, fate, low, ..entry });
    }

    /// Makes the steps for `token`, and gives the last.
    #[inline]
    fn consume(&mut self, token: Token) -> Step {
        loop {
            let Place { state, kind, .. } = self.parser.place;
            let (step, cell) = self.parser.automaton.cell(state, kind, token.terminal);
            self.cells.push(cell);
            if self.parser.make(step, token).is_err() || !step.keeps_token() {
                return step;
            }
        }
    }

    fn take_back(&mut self, entry: Entry) {
        self.parser.place = entry.place;
        self.parser.stack.undo(entry.overwritten);
        self.cells.truncate(entry.cells);
    }

    /// Passes `token`, which has been read and consumed.
    #[inline(always)]
    fn pass(&mut self, token: Token) {
        if let Some(lines) = &self.feed.lines {
            self.pen.check_margin(lines, token);
        }
        self.feed.pass(token);
    }

    fn carry_out(&mut self, plan: &Plan, is_sequel: bool) -> bool {
        let before = self.log.last().filter(|entry| entry.fate == Fate::Read);
        let mut change =
            self.pen.begin(is_sequel, self.feed.offset, before.map(|entry| entry.token));
        if let Some(mend) = &plan.mend {
            let entry = self.begin();
            self.feed.read(&mut self.parser);
            if mend.is_skip {
                self.feed.leave_out(mend.token);
                self.record(entry, mend.token, Fate::LeftOut);
            } else {
                self.consume(mend.token);
                self.record(entry, mend.token, Fate::Mended);
                self.pass(mend.token);
            }
            change.mend(mend);
        }
        for _ in 0..plan.left_out {
            let entry = self.begin();
            let token = self.feed.read(&mut self.parser);
            self.feed.leave_out(token);
            self.record(entry, token, Fate::LeftOut);
            change.leave_out(&self.feed, entry.offset, token);
        }
        if !plan.put_in.is_empty() {
            let seam = self.feed.seam(&mut self.parser);
            for &terminal in &plan.put_in {
                let token = Token { terminal, start: seam.offset, end: seam.offset };
                let entry = self.begin();
                self.consume(token);
                self.record(entry, token, Fate::MadeUp);
                change.put_in(&self.feed, terminal, seam);
                self.feed.make_up(terminal, seam);
            }
        }
        let position = self.feed.position();
        let next = self.feed.read(&mut self.parser);
        self.feed.go_to(position);
        self.pen.finish(&change, &self.parser.automaton, &self.feed, self.stock, next);
        !plan.abandons || self.abandon()
    }

    /// Takes the pending operand off the stack, and the frame beneath it.
    fn abandon(&mut self) -> bool {
        let entry = self.begin();
        let Place { depth, state, kind } = entry.place;
        let mut symbols = u8::from(kind != 0);
        self.parser.place.kind = 0;
        if let Some(depth) = depth.checked_sub(1) {
            let automaton = self.parser.automaton;
            let is_gap = automaton.top_terminal(state) == Some(automaton.invalid_terminal());
            symbols += u8::from(!is_gap) + u8::from(self.parser.stack.has_operand(depth));
            self.parser.place = Place { depth, state: self.parser.state(depth), kind: 0 };
        }
        let nothing = Token { start: entry.offset, end: entry.offset, ..Token::NONE };
        self.record(entry, nothing, Fate::Abandoned(symbols));
        self.pen.give_up();
        self.parser.place != entry.place
    }
}

#[cfg(feature = "tree")]
impl<A: Automaton + Copy, L: Lexer> Mender<'_, A, L> {
    /// Goes on by up to `count` tokens, whose steps `look_up` gives. They are one entry of the log,
    /// with no token and no cells. A repair cannot look into that, so the caller must
    /// [`rewind`](Self::rewind) it at any refusal that comes before the entry is final.
    #[inline]
    pub(crate) fn stride(
        &mut self,
        count: usize,
        mut look_up: impl FnMut(Place, Token) -> Step,
    ) -> Event {
        let entry = self.begin();
        let mut event = Event::Consumed;
        'tokens: for _ in 0..count {
            let token = self.feed.read_inline(&mut self.parser);
            loop {
                let step = look_up(self.parser.place, token);
                event = match self.parser.make(step, token) {
                    Ok(Step::Accept) => Event::Ended,
                    Err(_) => Event::Refused(token),
                    Ok(_) if step.keeps_token() => continue,
                    Ok(_) => break,
                };
                break 'tokens;
            }
            self.pass(token);
        }
        self.record(entry, Token::NONE, Fate::Read);
        event
    }

    /// Whether a parse that began after the final entries, with a full credit and with nothing in
    /// its log, would go on as this one does.
    #[inline]
    pub(crate) fn can_be_cut(&self) -> bool {
        let is_settled = |cursor: &Cursor| {
            cursor.is_within() && self.feed.lines.as_ref().is_some_and(|it| !it.is_shifted(cursor))
        };
        self.since_repair > LAG
            && self.credit_after(self.since_repair - LAG) == FULL_CREDIT
            && self.cursors.get(self.finals()).is_none_or(is_settled)
    }

    /// No decision so far has depended on the text from here on.
    pub(crate) fn reach(&self) -> usize {
        self.feed.reach().max(self.runs.reach()).max(self.pen.reach)
    }
}
