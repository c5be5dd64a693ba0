//! Parses a text, or what an edit has changed of it, and cuts it into stretches.
//!
//! The text of a tree is not in one piece, so a parse after an edit reads a *window*: a copy of some
//! of the text. If it comes to depend on the window's end, it begins its last stretch again in a
//! larger one.

use super::Entry;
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
use crate::snippet::boundary;
use crate::token::Token;
use alloc::{string::String, sync::Arc, vec::Vec};
use core::ops::Range;

/// The tokens in a stretch of a fresh parse. After an edit, one has a quarter to one and a half of that.
const TOKENS: usize = 128;
/// A stretch has a token for so many frames that it needs, which keeps their lists linear in size.
const NEEDS_PER_TOKEN: usize = 4;
/// The bytes that the first window has beyond the stretch that it begins with.
const FIRST_WINDOW: usize = 2_048;

/// An edit of the text of `whole`.
struct Edit<'a> {
    whole: &'a Stretch,
    span: Range<usize>,
    text: &'a str,
}

/// A parse between two stretches.
struct Reparse {
    entry: Entry,
    grower: Grower,
    joint: Joint,
    depth: usize,
    stack: Trail,
    /// How many bytes of the new text it has behind it.
    done: usize,
    /// The leaves that it has cut, and not yet handed on.
    row: Row,
    has_ended: bool,
}

/// The stretches of `text`.
#[inline]
pub(super) fn fresh(entry: Entry, text: &str) -> Arc<Stretch> {
    let mut reparse = Reparse::new(entry, text.len());
    reparse.parse(Window { text, start: 0, is_last: true }, None);
    reparse.row.finish()
}

/// The stretches of the text of `whole`, with `text` in the place of `span`.
#[inline]
pub(super) fn edited(
    entry: Entry,
    whole: &Arc<Stretch>,
    span: Range<usize>,
    text: &str,
) -> Arc<Stretch> {
    let mut reparse = Reparse::new(entry, FIRST_WINDOW / 2 + text.len());
    reparse.walk(&Edit { whole, span, text }, whole, 0).expect("a text has a first stretch")
}

impl Edit<'_> {
    /// Where the old text's `offset` is in the new one, unless it is replaced.
    #[inline]
    fn moved(&self, offset: usize) -> Option<usize> {
        match offset >= self.span.end {
            true => Some(offset - self.span.len() + self.text.len()),
            false => (offset <= self.span.start).then_some(offset),
        }
    }

    /// The first offset in the old text that is not before `offset` in the new one.
    #[inline]
    fn former(&self, offset: usize) -> usize {
        match offset.checked_sub(self.span.start + self.text.len()) {
            Some(beyond) => self.span.end + beyond,
            None if offset <= self.span.start => offset,
            None => self.span.end,
        }
    }

    /// Whether the parse of the old `stretch` at `start` depends on nothing that is changed.
    #[inline]
    fn spares(&self, stretch: &Stretch, start: usize) -> bool {
        start >= self.span.end || start + stretch.reach <= self.span.start
    }

    /// The first old leaf that is spared and begins at `offset` in the new text or later, with that
    /// beginning. It looks only at the next leaf, so it may give a place where there is none.
    #[inline]
    fn next_leaf(&self, offset: usize) -> (usize, Option<&Stretch>) {
        let former = self.former(offset);
        let (mut start, mut leaf) = self.whole.leaf_at(former);
        if start < former {
            let end = start + leaf.length;
            (start, leaf) = self.whole.leaf_at(end);
            if start < end {
                return (usize::MAX, None);
            }
        }
        match self.moved(start) {
            Some(moved) => (moved, self.spares(leaf, start).then_some(leaf)),
            None => (self.span.start + self.text.len(), None),
        }
    }

    /// Adds the new text in `span` to `out`, without a character that its end is inside.
    #[inline]
    fn copy(&self, span: Range<usize>, out: &mut String) {
        let Range { start, end } = self.span;
        self.whole.copy(span.start..span.end.min(start), out);
        let own = |offset: usize| boundary(self.text, offset.saturating_sub(start));
        *out += &self.text[own(span.start)..own(span.end)];
        self.whole.copy(self.former(span.start).max(end)..self.former(span.end), out);
    }
}

/// Text to be parsed from `start` on. What is before that is the margin of the innermost block.
#[derive(Clone, Copy)]
struct Window<'a> {
    text: &'a str,
    start: usize,
    /// Whether it ends where the text does.
    is_last: bool,
}

impl Reparse {
    #[inline]
    fn new(entry: Entry, bytes: usize) -> Self {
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

    /// What takes the place of the `old` stretch at `start`, unless the one before it has done so.
    #[inline]
    fn walk(&mut self, edit: &Edit, old: &Arc<Stretch>, start: usize) -> Option<Arc<Stretch>> {
        let former = if self.done == 0 { 0 } else { edit.former(self.done) };
        if self.has_ended || start < former && start + old.length <= former {
            return None;
        }
        let (passage, frames) = (&old.passage, &self.stack.frames()[..self.depth]);
        if edit.moved(start) == Some(self.done)
            && (start == 0) == (self.done == 0)
            && edit.spares(old, start)
            && passage.fits(&self.joint, |count| frames.get(self.depth.checked_sub(count)?..))
        {
            self.stack.replace(self.depth - passage.pops, passage.pushes_from(self.done));
            (self.joint, self.depth) = (passage.exit.clone(), self.stack.frames().len());
            self.done += old.length;
            return Some(old.clone());
        }
        let Some([left, right]) = old.halves() else {
            self.parse_windows(edit, old.length + edit.text.len() + FIRST_WINDOW);
            return Some(self.row.finish());
        };
        match (self.walk(edit, left, start), self.walk(edit, right, start + left.length)) {
            (Some(left), Some(right)) => Some(Stretch::joined(left, right)),
            (left, right) => left.or(right),
        }
    }

    /// Parses on until an old stretch fits, or to the end. The first window has so many `bytes`.
    #[inline]
    fn parse_windows(&mut self, edit: &Edit, mut bytes: usize) {
        let length = edit.whole.length - edit.span.len() + edit.text.len();
        loop {
            let margin = self.joint.lines.as_deref().map_or("", |lines| lines.margin());
            let end = length.min(self.done.saturating_add(bytes));
            let mut text = String::with_capacity(margin.len() + end - self.done) + margin;
            let start = text.len();
            edit.copy(self.done..end, &mut text);
            if self.parse(Window { text: &text, start, is_last: end == length }, Some(edit)) {
                return;
            }
            bytes = bytes.saturating_mul(4);
        }
    }

    /// Cuts stretches from `window`, and tells whether it was large enough.
    #[inline]
    fn parse(&mut self, window: Window, edit: Option<&Edit>) -> bool {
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
        let mut cutter = Cutter { reparse: self, parse, window, reporter, mistakes };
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
}

impl Cutter<'_, '_> {
    /// Tells whether the window was large enough.
    #[inline]
    fn run(&mut self, edit: Option<&Edit>) -> bool {
        let most = if edit.is_some() { TOKENS + TOKENS / 2 } else { TOKENS };
        // It tries to cut after `wanted` tokens, and at the next old leaf after `least`.
        let (mut least, mut wanted) = (if edit.is_some() { TOKENS / 4 } else { most }, most);
        let mut next = (if edit.is_some() { 0 } else { usize::MAX }, None);
        loop {
            match self.parse.advance() {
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
            (least, wanted) = (if edit.is_some() { TOKENS / 4 } else { most }, most);
        }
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
        let deepest = entries.iter().fold(reparse.depth, |most, entry| most.max(entry.place.depth));
        let passage = Passage {
            entry: core::mem::replace(&mut reparse.joint, joint.clone()),
            needs: stack.frames_at(0, low..reparse.depth).iter().map(|frame| frame.state).collect(),
            pops: reparse.depth - floor,
            pushes,
            rise: deepest - reparse.depth,
            exit: joint,
        };
        let pile = reparse.grower.pile(text, *start..end, entries, &parse.cells[..cells]);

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
