//! Parses a piece of text with repairs, and cuts it into stretches.

use super::Entry;
use super::edit::Edit;
use super::grow::Grower;
use super::stretch::{Joint, Mistake, Passage, Row, Stretch};
use crate::engine::lexers::TextLexer;
use crate::engine::mended::{Parse, report, with_repair};
use crate::engine::report::Reporter;
use crate::lex::lines::Lines;
use crate::lex::overruns::SHORT_OVERRUN;
use crate::mend::feed::{Feed, Lexer};
use crate::mend::trail::Trail;
use crate::mend::{Event, LAG, MAX_ERRORS, Mender};
use crate::parser::Parser;
use crate::parser::tables::Place;
use crate::token::Token;
use alloc::{sync::Arc, vec::Vec};

/// The tokens in a stretch of a fresh parse. After an edit, one has a quarter to one and a half of that.
const TOKENS: usize = 128;
/// A stretch has a token for so many frames that it needs, which keeps their lists linear in size.
const NEEDS_PER_TOKEN: usize = 4;

/// A parse between two stretches.
pub(super) struct Reparse {
    entry: Entry,
    grower: Grower,
    pub joint: Joint,
    pub depth: usize,
    pub stack: Trail,
    /// How many bytes of the new text it has behind it.
    pub done: usize,
    /// The leaves that it has cut, and not yet handed on.
    pub row: Row,
    pub has_ended: bool,
}

/// Text to be parsed from `start` on. What is before that is the margin of the innermost block.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub text: &'a str,
    pub start: usize,
    /// Whether it ends where the text does.
    pub is_last: bool,
}

impl Reparse {
    /// For a text of about so many `bytes`.
    #[inline]
    pub fn new(entry: Entry, bytes: usize) -> Self {
        Self {
            entry,
            grower: Grower::new(entry.grammar, bytes),
            joint: Joint { state: entry.state, kind: 0, lines: None },
            depth: 0,
            stack: Trail::new(usize::MAX),
            done: 0,
            row: Row::default(),
            has_ended: false,
        }
    }

    /// Cuts stretches from `window`, and tells whether it was large enough.
    #[inline]
    pub fn parse(&mut self, window: Window, edit: Option<&Edit>) -> bool {
        let Window { text, start, .. } = window;
        let grammar = &self.entry.grammar.parser;
        let feed = match (self.done, grammar.indentation.zip(self.joint.lines.as_deref())) {
            (0, _) => grammar.feed(text, grammar.own_lexer()),
            (_, saved) => {
                let lines = saved.map(|(grammar, saved)| Lines::resume(grammar, text, saved));
                let lexer = TextLexer::new(grammar.language, grammar.own_lexer(), text);
                Feed::new(lexer, Some(text), lines, start).resumed()
            }
        };
        let mut stack = core::mem::replace(&mut self.stack, Trail::new(0));
        stack.shift = self.done.wrapping_sub(start);
        let place = Place { depth: self.depth, state: self.joint.state, kind: self.joint.kind };
        let parser = Parser { automaton: grammar.language, place, stack };
        let parse = Mender::new(parser, feed, grammar.stock, MAX_ERRORS);
        let (reporter, mistakes) = Default::default();
        let mut cutter = Cutter { reparse: self, parse, window, reporter, mistakes, stride: None };
        let is_enough = cutter.run(edit);
        cutter.parse.rewind(0);
        self.stack = cutter.parse.parser.stack;
        is_enough
    }
}

/// The parse of one window. Its `start` is that of the stretch at hand.
struct Cutter<'r, 'a> {
    reparse: &'r mut Reparse,
    parse: Parse<'a, TextLexer<'a>>,
    window: Window<'a>,
    reporter: Reporter,
    /// Those of the stretch at hand, as yet with no repairs and with the offsets of the window.
    mistakes: Vec<Mistake>,
    /// That of the stretch at hand, if it has one.
    stride: Option<Stride>,
}

/// Tokens whose nodes are made as they are parsed, for that is faster than from a log.
struct Stride {
    /// The entries of the log up to and with its own. Their nodes have been made.
    entries: usize,
    /// The greatest depth in it.
    deepest: usize,
}

impl Cutter<'_, '_> {
    /// Tells whether the window was large enough.
    #[inline]
    fn run(&mut self, edit: Option<&Edit>) -> bool {
        let bounds =
            if edit.is_some() { (TOKENS / 4, TOKENS + TOKENS / 2) } else { (TOKENS, TOKENS) };
        // It tries to cut after `wanted` tokens, and at the next old leaf after `least`.
        let (mut least, mut wanted) = bounds;
        let mut next = (if edit.is_some() { 0 } else { usize::MAX }, None);
        // An edit must be able to stop at any token, where an old leaf begins.
        let mut may_stride = edit.is_none();
        loop {
            let strode = if core::mem::take(&mut may_stride) { self.stride() } else { None };
            if strode.is_some() {
                (least, wanted) = (0, 0);
            }
            match strode.unwrap_or_else(|| self.parse.advance()) {
                Event::Consumed if self.parse.log.len() < least + LAG => continue,
                Event::Consumed => {}
                _ if self.is_starved() => return false,
                Event::Refused(token) if self.mend(token) => continue,
                _ if !self.window.is_last => return false,
                Event::Refused(_) | Event::Ended => {
                    self.cut(self.parse.log.len(), self.low());
                    self.reparse.has_ended = true;
                    return true;
                }
            }
            let count = self.parse.finals();
            let end = self.parse.log[count].offset;
            let offset = self.reparse.done + (end - self.window.start);
            if let Some(edit) = edit.filter(|_| next.0 < offset) {
                next = edit.next_leaf(offset);
            }
            let old = next.1.filter(|_| next.0 == offset);
            if old.is_none() && count < wanted
                || end == self.parse.feed.offset
                || !self.parse.can_be_cut()
            {
                continue;
            }
            if self.is_starved() {
                return false;
            }
            let low = self.low();
            // A stride counts as one token here, which at worst makes the stretch longer.
            let due = (self.reparse.depth - low) / NEEDS_PER_TOKEN;
            if count < due {
                (least, wanted) = (least.max(2 * due), wanted.max(2 * due));
                continue;
            }
            self.cut(count, low);
            let Reparse { joint, depth, .. } = &*self.reparse;
            let top = |count| {
                Some(self.parse.parser.stack.frames_at(0, depth.checked_sub(count)?..*depth))
            };
            if old.is_some_and(|old: &Stretch| old.passage.fits(joint, top)) {
                return true;
            }
            (least, wanted) = bounds;
            may_stride = edit.is_none();
        }
    }

    /// Fills the stretch at hand by a [`Stride`], and goes on until that is final. If there is a
    /// mistake on the way, it takes all of that back.
    #[inline]
    fn stride(&mut self) -> Option<Event> {
        let Self { reparse, parse, window: Window { text, start, .. }, .. } = self;
        let (grower, first) = (&mut reparse.grower, parse.log.len());
        let (cell, mut deepest) = (parse.parser.automaton.tables.cell, 0);
        grower.begin(*start);
        grower.follow(text, &parse.log, &parse.cells);
        let mut event = parse.stride(TOKENS - first, |Place { depth, state, kind }, token| {
            deepest = deepest.max(depth);
            grower.step(text, cell(state, kind, token.terminal), kind, token)
        });
        while matches!(event, Event::Consumed) && parse.finals() <= first {
            event = parse.advance();
        }
        if let Event::Refused(_) = event {
            parse.rewind(first);
            return None;
        }
        self.stride = Some(Stride { entries: first + 1, deepest });
        Some(event)
    }

    /// No decision so far has depended on the window from here on.
    #[inline]
    fn reach(&self) -> usize {
        self.parse.reach().max(self.reporter.runs.reach())
    }

    #[inline]
    fn is_starved(&self) -> bool {
        !self.window.is_last && self.reach() > self.window.text.len()
    }

    /// The lowest depth that the stretch at hand has looked at.
    #[inline]
    fn low(&self) -> usize {
        self.parse.log.iter().fold(self.reparse.depth, |low, entry| low.min(entry.low))
    }

    /// Notes the error at `token` and repairs it. Tells whether the parse can go on.
    #[cold]
    #[inline]
    fn mend(&mut self, token: Token) -> bool {
        if !self.parse.is_sequel() && self.mistakes.len() < MAX_ERRORS {
            let (error, depth) = report(&mut self.parse, &mut self.reporter, token, None);
            let stack = &self.parse.parser.stack;
            let frame =
                depth.inspect(|&depth| stack.look_at(depth)).map(|depth| stack.frames()[depth]);
            let own = frame.filter(|frame| frame.start >= self.reparse.done);
            let own = own.map(|frame| frame.moved(stack.shift.wrapping_neg()));
            let length = self.window.text.len();
            self.mistakes.push(Mistake {
                error: error.with_unclosed(own.map(|frame| frame.start..frame.end)),
                bracket: depth.filter(|_| own.is_none()).map(|depth| self.reparse.depth - depth),
                may_be_retold: length - token.start < SHORT_OVERRUN
                    || self.parse.feed.lexer.horizon() >= length,
            });
        }
        self.parse.repair()
    }

    /// Makes a stretch of the first `count` entries of the log.
    #[inline]
    fn cut(&mut self, count: usize, low: usize) {
        let reach = self.reach();
        let Self { reparse, parse, window: Window { text, start, .. }, .. } = self;
        let (entries, stack) = (&parse.log[..count], &parse.parser.stack);
        let (end, exit, cells, mark) = match parse.log.get(count) {
            Some(next) => (next.offset, next.place, next.cells, next.overwritten),
            None => (text.len(), parse.parser.place, parse.cells.len(), stack.mark()),
        };
        // The last depends on the end of the text even if its parse has given up before that.
        let reach = reach.max(end + 1);
        let lines = parse.feed.lines.as_ref().filter(|_| count < parse.log.len());
        let lines = lines.and_then(|lines| Some(lines.save(&parse.at(count).cursor?)));
        let same = reparse.joint.lines.clone().filter(|old| lines.as_ref() == Some(old));
        let joint =
            Joint { state: exit.state, kind: exit.kind, lines: same.or(lines.map(Arc::new)) };

        let floor =
            stack.lowest_push(mark).unwrap_or(usize::MAX).min(exit.depth).min(reparse.depth);
        let mut pushes = stack.frames_at(mark, floor..exit.depth);
        pushes.iter_mut().for_each(|frame| *frame = frame.moved(reparse.done.wrapping_neg()));
        let Stride { entries: grown, deepest } = self.stride.take().unwrap_or_else(|| {
            reparse.grower.begin(*start);
            Stride { entries: 0, deepest: reparse.depth }
        });
        let deepest = entries.iter().fold(deepest, |most, entry| most.max(entry.place.depth));
        let passage = Passage {
            entry: core::mem::replace(&mut reparse.joint, joint.clone()),
            needs: stack.frames_at(0, low..reparse.depth).iter().map(|frame| frame.state).collect(),
            pops: reparse.depth - floor,
            pushes,
            rise: deepest - reparse.depth,
            exit: joint,
        };
        reparse.grower.follow(text, &entries[grown..], &parse.cells[..cells]);
        let pile = reparse.grower.finish(text, end);

        let (language, first) = (parse.parser.automaton, *start);
        let mistakes =
            self.mistakes.drain(..).zip(parse.take_mendings()).map(|(mistake, mending)| {
                let error = with_repair(mistake.error, mending, language);
                Mistake {
                    error: error.with_spans(&|span| span.start - first..span.end - first),
                    ..mistake
                }
            });
        let leaf =
            Stretch::leaf(&text[first..end], reach - first, passage, pile, mistakes.collect());
        reparse.row.push(leaf);
        (reparse.done, reparse.depth) = (reparse.done + (end - first), exit.depth);
        *start = end;
        parse.retire(count);
    }
}
