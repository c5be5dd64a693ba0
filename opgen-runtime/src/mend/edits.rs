//! A repair as edits of the text, and in words.
//!
//! The edited text must be read as the tokens that the parser has seen. So tokens that would run
//! together get a space between them, and under `indentation` each line gets the margin of its block.

use super::feed::{Feed, Lexer, Seam};
use super::flaws::Mend;
use super::stock::{Likelihood, Stock};
use crate::lex::dfa::{DEAD, START};
use crate::lex::lines::Lines;
use crate::lex::scan::first_offset;
use crate::message::{append, quote};
use crate::parser::language::Automaton;
use crate::parser::tables::Role;
use crate::repair::Edit;
use crate::token::Token;
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

/// So many tokens that are put in are named one by one.
const MOST_NAMED: usize = 6;
/// A line break that is put in is like the next one, if that comes within so many bytes.
const LONGEST_LINE: usize = 256;

/// A repair that has been carried out.
#[derive(Clone, Debug, Default)]
pub struct Mending {
    /// What is left out, or else where tokens are put in.
    pub span: Range<usize>,
    /// The terminals that are put in.
    pub inserted: Vec<usize>,
    /// "insert `;`"
    pub help: String,
    /// Ascending. There are none for tokens from outside.
    pub edits: Vec<Edit>,
    /// Whether a part of the stack was given up, which no edit tells.
    pub is_partial: bool,
}

/// Describes the repairs of one parse.
#[derive(Debug, Default)]
pub(crate) struct Pen {
    mendings: Vec<Mending>,
    /// How many more it describes.
    room: usize,
    is_writing: bool,
    /// The index of the last that has moved a block.
    shifter: Option<usize>,
    /// Edits of later lines, each with the start of the line's token and the index of its repair.
    margins: Vec<(usize, usize, Edit)>,
    /// No edit has depended on the text from here on, unless a token has.
    pub reach: usize,
}

/// What one repair does.
pub(super) struct Change {
    is_wanted: bool,
    /// The token before it.
    before: Option<Token>,
    /// The end of that, even if it is made up, or else the start of the text.
    from: usize,
    mend: Vec<Edit>,
    /// The token that these edits make.
    mended: Token,
    /// What is left out, line by line.
    removed: Vec<Range<usize>>,
    /// The first token that is left out, and their number.
    strays: Option<(Token, usize)>,
    /// Whether one of them has no width, and so stands for the margin of a line.
    drops_margin: bool,
    seam: Option<Seam>,
    /// Each terminal that is put in, with its margin if it begins a line.
    added: Vec<(usize, Option<String>)>,
}

impl Change {
    pub fn mend(&mut self, mend: &Mend) {
        self.mend.clone_from(&mend.edits);
        (self.from, self.mended) = (mend.token.end, mend.token);
        self.before = Some(Token { start: mend.token.end, ..mend.token });
    }

    /// Notes that `token` has been left out. The one before it ends at `offset`.
    pub fn leave_out<L>(&mut self, feed: &Feed<L>, offset: usize, token: Token) {
        self.strays.get_or_insert((token, 0)).1 += 1;
        self.drops_margin |= token.start == token.end;
        if !self.is_wanted || token.start == token.end {
            return;
        }
        let lines = feed.lines.as_ref();
        // A comment before a line break would swallow the next line.
        let start = if lines.is_some_and(|it| it.is_layout(token)) { offset } else { token.start };
        let margin =
            lines.filter(|lines| !lines.now.is_within()).map(|it| it.blanks(offset).span());
        match self.removed.last_mut() {
            Some(last) if margin.is_none_or(|margin| margin.start < last.end) => {
                last.end = token.end
            }
            _ => self.removed.push(start..token.end),
        }
    }

    /// Notes that a token of `terminal` is about to be put in at `seam`.
    pub fn put_in<L>(&mut self, feed: &Feed<L>, terminal: usize, seam: Seam) {
        if self.is_wanted {
            let lines = feed.lines.as_ref().filter(|lines| !lines.now.is_within());
            self.added.push((terminal, lines.map(Lines::due_margin)));
            self.seam = Some(seam);
        }
    }
}

impl Pen {
    pub fn new(room: usize) -> Self {
        Self { room, ..Self::default() }
    }

    /// Begins a repair at the offset `from`, after the token `before`. A sequel is added to the last one.
    pub(super) fn begin(&mut self, is_sequel: bool, from: usize, before: Option<Token>) -> Change {
        if !is_sequel {
            self.is_writing = self.mendings.len() < self.room;
            self.mendings.extend(self.is_writing.then(Mending::default));
        }
        let (mend, removed, added) = Default::default();
        Change {
            is_wanted: self.is_writing,
            before,
            from,
            mend,
            mended: Token::NONE,
            removed,
            strays: None,
            drops_margin: false,
            seam: None,
            added,
        }
    }

    /// Ends a repair, after which the token `next` comes.
    pub(super) fn finish<L: Lexer>(
        &mut self,
        change: &Change,
        automaton: &dyn Automaton,
        feed: &Feed<L>,
        stock: &Stock,
        next: Token,
    ) {
        let index = self.mendings.len().wrapping_sub(1);
        let Some(mending) = self.mendings.last_mut().filter(|_| self.is_writing) else { return };
        let writer = Writer { change, automaton, feed, stock, next };
        if change.added.iter().any(|added| writer.ends_line(added.0)) {
            self.reach = self.reach.max(change.seam.map_or(0, |seam| seam.offset + LONGEST_LINE));
        }
        if mending.help.is_empty() {
            (mending.span, mending.help) = (writer.span(), writer.help());
        }
        mending.inserted.extend(change.added.iter().map(|added| added.0));
        mending.edits.extend(feed.text.into_iter().flat_map(|text| writer.edits(text)));
        if change.drops_margin || change.added.iter().any(|added| writer.opens_or_closes(added.0)) {
            self.shifter = Some(index);
        }
    }

    pub(super) fn give_up(&mut self) {
        if let Some(mending) = self.mendings.last_mut().filter(|_| self.is_writing) {
            mending.is_partial = true;
        }
    }

    /// Gives the line that `token` begins the margin that is due.
    #[inline(always)]
    pub(super) fn check_margin(&mut self, lines: &Lines, token: Token) {
        if self.is_writing
            && let Some((span, text)) = lines.wrong_margin(token)
        {
            let shifter = self.shifter.filter(|_| !lines.now.is_fitted());
            let index = shifter.unwrap_or(self.mendings.len() - 1);
            self.margins.push((token.start, index, Edit { span, text }));
        }
    }

    /// Takes back what the tokens from `offset` on have caused.
    pub(super) fn rewind(&mut self, offset: usize) {
        while self.margins.pop_if(|margin| margin.0 >= offset).is_some() {}
    }

    pub(super) fn take(&mut self) -> Vec<Mending> {
        let Self { mut mendings, margins, .. } = core::mem::replace(self, Self::new(self.room));
        for (_, index, edit) in margins {
            let edits = &mut mendings[index].edits;
            edits.insert(edits.partition_point(|other| other.order() <= edit.order()), edit);
        }
        mendings
    }
}

struct Writer<'w, 'a, L> {
    change: &'w Change,
    automaton: &'w dyn Automaton,
    feed: &'w Feed<'a, L>,
    stock: &'w Stock<'w>,
    next: Token,
}

impl<L: Lexer> Writer<'_, '_, L> {
    fn opens_or_closes(&self, terminal: usize) -> bool {
        let lines = self.feed.lines.as_ref();
        lines.is_some_and(|it| terminal == it.grammar.indent || terminal == it.grammar.dedent)
    }

    fn ends_line(&self, terminal: usize) -> bool {
        self.feed.lines.as_ref().is_some_and(|lines| terminal == lines.grammar.newline)
    }

    fn span(&self) -> Range<usize> {
        let Change { mend, removed, strays, seam, .. } = self.change;
        match (mend.first(), strays, seam) {
            (Some(edit), ..) => edit.span.clone(),
            (_, Some((first, _)), _) => first.start..removed.last().map_or(first.end, |it| it.end),
            (.., Some(seam)) => seam.offset..seam.offset,
            _ => self.next.start..self.next.start,
        }
    }

    fn help(&self) -> String {
        let Change { mend, mended, removed, strays, added, .. } = self.change;
        let quoted = |text: &str| {
            let mut out = String::new();
            quote(text, &mut out);
            out
        };
        let lines = self.feed.lines.as_ref();
        let stray = match (*strays, &added[..]) {
            (None, [(only, _)]) if self.opens_or_closes(*only) => {
                let opens = lines.is_some_and(|lines| *only == lines.grammar.indent);
                return if opens { "indent this line" } else { "indent this line less" }.into();
            }
            // What has no width and is left out stands for a margin, which a person does not see as a token.
            (Some(_), _) if removed.is_empty() => None,
            (Some((first, _)), []) if self.ends_line(first.terminal) && self.is_blank() => {
                return "join this line with the next".into();
            }
            (Some((first, count)), _) => Some(match self.feed.text {
                Some(text) if !removed.is_empty() && !self.is_blank() => quoted(&text[self.span()]),
                _ if count == 1 && self.automaton.role_of(first.terminal) == Role::Invalid => {
                    if self.is_blank() { "this white space" } else { "this token" }.into()
                }
                _ if count == 1 => self.automaton.label(first.terminal).into(),
                _ => format!("these {count} tokens"),
            }),
            (None, _) => None,
        };
        let flaw = mend.iter().find(|edit| edit.text.is_empty()).zip(self.feed.text);
        let flaw = flaw.map(|(edit, text)| match edit.span.start < mended.start {
            true => format!("the space before {}", quoted(&text[mended.span()])),
            false => quoted(&text[edit.span.clone()]),
        });
        let closer =
            mend.iter().filter(|edit| !edit.text.is_empty()).map(|it| quoted(it.text.trim_start()));
        let visible = added.iter().filter(|added| !self.opens_or_closes(added.0));
        let labels = visible.map(|added| self.automaton.label(added.0).into());
        let is_immediate = added.iter().any(|added| self.automaton.traits(added.0).immediate);
        match (stray.or(flaw), listing(closer.chain(labels))) {
            (Some(old), Some(new)) if old == new && is_immediate => {
                format!("remove what is skipped before {old}")
            }
            (Some(old), Some(new)) => format!("replace {old} with {new}"),
            (Some(old), None) => format!("remove {old}"),
            (None, Some(new)) => format!("insert {new}"),
            (None, None) => "line this up with its block".into(),
        }
    }

    /// Whether only white space is left out.
    fn is_blank(&self) -> bool {
        let lines = self.feed.lines.as_ref();
        lines.and(self.feed.text).is_some_and(|text| text[self.span()].trim().is_empty())
    }

    fn edits(&self, text: &str) -> Vec<Edit> {
        let Change { mend, removed, seam, .. } = self.change;
        let mut edits = mend.clone();
        edits.extend(removed.iter().map(|span| Edit { span: span.clone(), text: String::new() }));
        let last = edits.pop_if(|last| {
            !removed.is_empty() && seam.is_none_or(|seam| seam.offset == last.span.end)
        });
        match (last, *seam) {
            (last, Some(seam)) => {
                let mut span = last.map_or(seam.offset..seam.offset, |last| last.span);
                let first = self.change.added.first().filter(|_| !seam.blanks.begin_line);
                if first.is_some_and(|first| self.automaton.traits(first.0).immediate) {
                    span.start = self.end_of_kept(&edits);
                }
                self.insertion(text, span, seam, &mut edits);
            }
            (Some(last), None) => edits.push(self.removal(text, last.span, &edits)),
            (None, None) => {}
        }
        edits.retain(|edit| text[edit.span.clone()] != edit.text);
        edits
    }

    /// Where an `immediate` token must begin, if it is to follow these `edits` and the token before them.
    fn end_of_kept(&self, edits: &[Edit]) -> usize {
        edits.iter().fold(self.change.from, |end, edit| end.max(edit.span.end))
    }

    /// The token that ends at `offset` with its text, if one does.
    fn ending_at<'t>(&self, text: &'t str, offset: usize) -> Option<(usize, &'t str)> {
        let before = self.change.before.filter(|before| before.end == offset)?;
        Some((before.terminal, &text[before.span()]))
    }

    fn removal(
        &self,
        text: &str,
        Range { mut start, mut end }: Range<usize>,
        earlier: &[Edit],
    ) -> Edit {
        let mut between = "";
        let begins_line = self.feed.lines.as_ref().is_some_and(|lines| lines.now.is_fitted());
        match self.ending_at(text, start) {
            _ if self.automaton.traits(self.next.terminal).immediate && !begins_line => {
                start = self.end_of_kept(earlier);
            }
            Some((_, left)) if !begins_line => {
                let is_line_break = text[start..end].contains(['\n', '\r']);
                let is_apart = text[end..].starts_with([' ', '\t']);
                if self.would_join(left, &text[end..]) || is_line_break && !is_apart {
                    between = self.stock.space;
                }
            }
            _ => end = self.after_blanks(text, end),
        }
        Edit { span: start..end, text: between.into() }
    }

    /// The end of the blanks at `offset`, which would be left in a line's margin or in a double space.
    fn after_blanks(&self, text: &str, offset: usize) -> usize {
        let gap = &text[offset..self.next.start.max(offset)];
        offset + gap.len() - gap.trim_start_matches([' ', '\t']).len()
    }

    /// Adds the edits that put the added tokens in the place of `span`.
    fn insertion(&self, text: &str, span: Range<usize>, seam: Seam, edits: &mut Vec<Edit>) {
        let mut left = self.ending_at(text, span.start).filter(|_| !seam.blanks.begin_line);
        let rest = &text[span.end..];
        let touches_next = self.next.start == span.end && self.next.end > span.end;
        // Between two tokens that touch, a space is put only where it is needed.
        let is_tight = left.is_some() && touches_next;
        let mut new = String::new();
        // Where the last line of `new` begins, and where its margin ends.
        let mut margin = 0..0;
        for (terminal, due) in self.change.added.iter().filter(|it| !self.opens_or_closes(it.0)) {
            let spelling = self.stock.spelling(*terminal);
            if self.ends_line(*terminal) {
                new += line_break(rest);
                (left, margin) = (None, new.len()..new.len());
                continue;
            }
            let is_spaced =
                left.is_some_and(|left| self.is_spaced(left, (*terminal, spelling), is_tight));
            new += due.as_deref().unwrap_or(if is_spaced { self.stock.space } else { "" });
            margin.end = if due.is_some() { new.len() } else { margin.end };
            new += spelling;
            left = Some((*terminal, spelling));
        }
        if let Some(left) = left {
            let is_spaced = match touches_next {
                true => self.is_spaced(left, (self.next.terminal, rest), is_tight),
                false => self.would_join(left.1, rest),
            };
            new += if is_spaced { self.stock.space } else { "" };
        }
        if !seam.blanks.begin_line {
            return edits.push(Edit { span, text: new });
        }
        let blanks = seam.blanks.span();
        // A line break within a skip does not end its line, whose NEWLINE then has no width.
        let is_open = |before: Token| self.ends_line(before.terminal) && before.start == before.end;
        let is_fresh = blanks.start <= first_offset(text)
            || text[..blanks.start].ends_with(['\n', '\r'])
                && !self.change.before.is_some_and(is_open);
        if span.start == text.len() && !(is_fresh && blanks.end == text.len()) {
            return edits.push(Edit { span, text: format!("\n{new}") });
        }
        edits.push(Edit { span: blanks.start..blanks.start, text: new[..margin.start].into() });
        edits.extend(left.map(|_| Edit { span: blanks, text: new[margin.clone()].into() }));
        let end = if left.is_none() { self.after_blanks(text, span.end) } else { span.end };
        edits.push(Edit { span: span.start..end, text: new[margin.end..].into() });
    }

    /// Whether a space goes between two tokens. Each is given with a text that begins with it.
    fn is_spaced(&self, left: (usize, &str), right: (usize, &str), is_tight: bool) -> bool {
        let is_sign = |(terminal, text): (usize, &str), all: &[Likelihood]| {
            let likelihood = self.stock.likelihood(self.automaton, terminal);
            likelihood.is_some_and(|own| all.contains(&own))
                && !text.starts_with(char::is_alphabetic)
        };
        let is_tight = is_tight
            || is_sign(left, &[Likelihood::Opener])
            || is_sign(right, &[Likelihood::Closer, Likelihood::Separator])
            || right.1.starts_with(char::is_whitespace);
        let is_tight = is_tight || self.automaton.traits(left.0).immediate;
        !self.automaton.traits(right.0).immediate && (!is_tight || self.would_join(left.1, right.1))
    }

    /// Whether the token `left` may be read in another way once `right` follows it.
    fn would_join(&self, left: &str, right: &str) -> bool {
        let Some(spelling) = self.feed.lexer.spelling() else { return false };
        let lexicon = spelling.lexicon;
        let Some((next, _)) = lexicon.dfa.class_at(right, 0) else { return false };
        let space = lexicon.dfa.class_at(self.stock.space, 0).map(|(class, _)| class);
        let joins = |first: u16| {
            let soft = first.checked_sub(START + 1).map(|index| lexicon.softs[usize::from(index)]);
            let mut state = first;
            let mut at = 0;
            while let Some((class, after)) = lexicon.dfa.class_at(left, at) {
                (at, state) = (after, lexicon.next(state, class));
            }
            // The text of a template goes on with almost anything, and a space does not end it either.
            let is_text = soft.is_some_and(|soft| self.automaton.traits(soft.into()).immediate)
                && space.is_some_and(|space| lexicon.next(state, space) != DEAD);
            !is_text && lexicon.next(state, next) != DEAD
                || lexicon.accept(state, Some(next)) != lexicon.accept(state, None)
        };
        match left {
            // The text of a mended token is not at hand.
            "" => right.starts_with(char::is_alphanumeric),
            _ => (START..=START + lexicon.softs.len() as u16).any(joins),
        }
    }
}

/// The line break to put in before `rest`.
fn line_break(rest: &str) -> &'static str {
    let first = rest.bytes().take(LONGEST_LINE - 1).position(|byte| matches!(byte, b'\n' | b'\r'));
    if first.is_some_and(|at| rest[at..].starts_with("\r\n")) { "\r\n" } else { "\n" }
}

/// "a, b and c", unless there are none.
fn listing(items: impl Iterator<Item = String>) -> Option<String> {
    let mut items = Vec::from_iter(items);
    if items.len() > MOST_NAMED {
        let more = format!("{} more tokens", items.len() - (MOST_NAMED - 1));
        items.splice(MOST_NAMED - 1.., [more]);
    }
    let mut list = items.first()?.clone();
    for (index, item) in items.iter().enumerate().skip(1) {
        append(&mut list, &[if index + 1 == items.len() { " and " } else { ", " }, item]);
    }
    Some(list)
}
