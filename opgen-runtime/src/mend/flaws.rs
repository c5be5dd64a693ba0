//! Makes a token of text that nearly is one: a string that is not closed, or that has a bad escape.
//!
//! The lexer calls only its first character invalid. To leave that out would have the rest read as
//! code, and the closing quote open another string. An `immediate` token after a space is one too.

use super::feed::{Lexer, Position};
use super::stock::Stock;
use super::trial::Prober;
use crate::lex::dfa::{DEAD, Lexicon, START};
use crate::lex::scan::character_end;
use crate::lex::spelling::{Form, Halt, Runs, Spelling};
use crate::parser::inquest::escape_start;
use crate::parser::language::Automaton;
use crate::repair::Edit;
use crate::steps;
use crate::token::Token;
use alloc::{string::String, vec, vec::Vec};

/// The most characters that are taken out of one token.
const MOST_FLAWS: usize = 8;
/// The most characters that close one.
const LONGEST_CLOSER: usize = 4;
/// The most closers that a `nested` gets. So no text is scanned more often for them.
const MOST_OPEN: usize = 8;
/// So many signs at the end of its line may be meant to follow it, as in `print("a);`.
const MOST_TRAILING_SIGNS: usize = 4;
/// No more bytes of a token are scanned a second time.
const LONGEST_RESCAN: usize = 2_048;

/// A token, and the edits that make its text one.
#[derive(Clone, Debug)]
pub(super) struct Mend {
    pub token: Token,
    /// Whether it is a skip. Its terminal is then the invalid one.
    pub is_skip: bool,
    pub edits: Vec<Edit>,
}

/// The ways to mend the `refused` token, the likeliest first. It has been read from the position.
pub(super) fn mends<A: Automaton + Copy, L: Lexer>(
    prober: &mut Prober<A, L>,
    runs: &mut Runs,
    Position { offset: after, cursor }: Position,
    refused: Token,
) -> Vec<Mend> {
    let mut mends = Vec::new();
    if let Some((spelling, text)) = prober.feed.lexer.spelling().zip(prober.feed.text)
        && prober.is_at_invalid_text()
        && refused.end == character_end(text, refused.start)
    {
        let gap = after..refused.start;
        let is_space = text[gap.clone()].chars().all(char::is_whitespace)
            && cursor.is_none_or(|cursor| cursor.is_within());
        let softs = spelling.lexicon.softs.iter();
        let immediates = softs.map(|&soft| prober.parser.automaton.traits(soft.into()).immediate);
        for (state, is_immediate) in (START..).zip([false].into_iter().chain(immediates)) {
            let edits = match is_immediate && !gap.is_empty() {
                false => Vec::new(),
                true if is_space => vec![Edit { span: gap.clone(), text: String::new() }],
                true => continue,
            };
            Scan { spelling, text, refused, edits, mends: &mut mends }.run(runs, state);
        }
    }
    if let Some(text) = prober.feed.text
        && prober.is_at_invalid_text()
        && refused.end == text.len()
    {
        mends.extend(closed_nested(prober.stock, text, refused));
    }
    mends
}

/// If the `refused` rest of `text` is a `nested` that is open: it, closed in its line and at the end.
fn closed_nested(stock: &Stock, text: &str, refused: Token) -> Vec<Mend> {
    let rest = &text[refused.start..];
    let begun = stock.nested.iter().filter(|(nested, _)| rest.starts_with(nested.opener));
    let Some(&(nested, terminal)) = begun.max_by_key(|(nested, _)| nested.opener.len()) else {
        return Vec::new();
    };
    let closed = |length: usize| {
        let count = nested.open_at_end(&rest[..length], MOST_OPEN)?;
        // In `/* a /*/`, the closer would be a part of another opener.
        let may_join = |c| nested.opener.contains(c) || nested.closer.contains(c);
        let space = if rest[..length].ends_with(may_join) { " " } else { "" };
        let end = refused.start + length;
        let edit = Edit {
            span: end..end,
            text: String::from(space) + &vec![nested.closer; count].join(" "),
        };
        let own = terminal.map_or(refused.terminal, usize::from);
        let token = Token { terminal: own, end, ..refused };
        Some(Mend { token, is_skip: terminal.is_none(), edits: vec![edit] })
    };
    let line = rest[nested.opener.len()..].find(['\n', '\r']).map(|at| nested.opener.len() + at);
    line.into_iter().chain([rest.len()]).filter_map(closed).collect()
}

/// Whether the `refused` token is text that is no token, whatever comes before it. A soft token is
/// read as such text too where it cannot stand.
pub(super) fn is_no_token<A: Automaton + Copy, L: Lexer>(
    prober: &Prober<A, L>,
    runs: &mut Runs,
    refused: Token,
) -> bool {
    let begins_soft = |(Spelling { lexicon, .. }, text): (Spelling, &str)| {
        (START + 1..=START + lexicon.softs.len() as u16).any(|first| {
            let halt = runs.halt(lexicon, text, refused.start, first);
            halt.at >= refused.end && lexicon.dfa.accepts[usize::from(halt.state)] != 0
        })
    };
    prober.is_at_invalid_text()
        && !prober.feed.lexer.spelling().zip(prober.feed.text).is_some_and(begins_soft)
}

/// A scan that takes out what it cannot pass.
struct Scan<'a> {
    spelling: Spelling<'a>,
    text: &'a str,
    refused: Token,
    edits: Vec<Edit>,
    mends: &'a mut Vec<Mend>,
}

impl Scan<'_> {
    #[inline]
    fn run(&mut self, runs: &mut Runs, state: u16) {
        let Self { spelling: Spelling { lexicon, .. }, text, .. } = *self;
        let mut from = Halt { at: self.refused.start, state };
        while self.edits.len() <= MOST_FLAWS {
            let halt = runs.halt(lexicon, text, from.at, from.state);
            if halt.at == from.at || !self.edits.is_empty() && self.offer(halt, String::new()) {
                return;
            }
            let states = self.states(from, halt.at);
            self.close_in_first_line(&states, halt);
            let can_close = self.close(halt);
            let is_rescanned = states.last().is_some_and(|last| last.at == halt.at);
            if !is_rescanned || ends_line(text, halt.at) {
                return;
            }
            let escape = escape_start(&text[from.at..halt.at]).filter(|_| !can_close);
            let flaw = escape.map_or(halt.at, |escape| from.at + escape);
            let Some(before) = states[1..].iter().rfind(|own| own.at == flaw) else { return };
            from = Halt { at: character_end(text, flaw), state: before.state };
            self.edits.push(Edit { span: flaw..from.at, text: String::new() });
        }
    }

    /// The state at each character from `from` to `end`, or some of the first.
    #[inline]
    fn states(&self, from: Halt, end: usize) -> Vec<Halt> {
        let lexicon = self.spelling.lexicon;
        let end = end.min(from.at + LONGEST_RESCAN);
        let next = |here: &Halt| {
            steps::count(1);
            let (class, at) = lexicon.dfa.class_at(self.text, here.at)?;
            (at <= end).then(|| Halt { at, state: lexicon.next(here.state, class) })
        };
        core::iter::successors(Some(from), next).collect()
    }

    /// Offers to close the token at the end of its line, and before the signs there.
    #[inline]
    fn close_in_first_line(&mut self, states: &[Halt], halt: Halt) {
        let text = self.text;
        let Some(last) = states.iter().position(|own| ends_line(text, own.at)) else { return };
        let is_sign = |own: &&Halt| text.as_bytes()[own.at].is_ascii_punctuation();
        let signs =
            states[..last].iter().skip(1).rev().take(MOST_TRAILING_SIGNS).take_while(is_sign);
        for &end in [&states[last]].into_iter().chain(signs).filter(|end| end.at != halt.at) {
            self.close(end);
        }
    }

    /// Offers to close the token at `end`, and tells whether one character does.
    #[inline]
    fn close(&mut self, end: Halt) -> bool {
        let Some((closer, state)) = closer(self.spelling.lexicon, end.state) else { return false };
        let is_short = closer.len() == 1;
        self.offer(Halt { state, ..end }, closer);
        is_short
    }

    /// Adds the mend that ends with `closer` at `end`, if a token does end there.
    #[inline]
    fn offer(&mut self, end: Halt, closer: String) -> bool {
        let Spelling { lexicon, patterns, .. } = self.spelling;
        let next = lexicon.dfa.class_at(self.text, end.at).map(|(class, _)| class);
        let pattern = usize::from(lexicon.accept(end.state, next)).checked_sub(1);
        let goes_on = next.is_some_and(|class| lexicon.next(end.state, class) != DEAD);
        let Some((Form::Literal | Form::Regex, terminal)) =
            pattern.filter(|_| !goes_on).map(|pattern| patterns[pattern])
        else {
            return false;
        };
        let mut edits = self.edits.clone();
        edits.extend((!closer.is_empty()).then_some(Edit { span: end.at..end.at, text: closer }));
        let own = terminal.map_or(self.refused.terminal, usize::from);
        let token = Token { terminal: own, end: end.at, ..self.refused };
        // One that closes at the end of the line is likelier than one that closes before it.
        let index = self.mends.partition_point(|other| {
            other.token.end > end.at || self.text[other.token.end..end.at].contains('\n')
        });
        self.mends.insert(index, Mend { token, is_skip: terminal.is_none(), edits });
        true
    }
}

/// Whether a line of `text` ends at `at`.
#[inline]
fn ends_line(text: &str, at: usize) -> bool {
    at == text.len() || text[at..].starts_with(['\n', '\r'])
}

/// The shortest text of visible ASCII characters that leads from `state` to a match, and its state.
#[inline]
fn closer(lexicon: &Lexicon, state: u16) -> Option<(String, u16)> {
    let mut ways = vec![(String::new(), state)];
    for index in 0.. {
        let (text, from) = ways.get(index).filter(|way| way.0.len() < LONGEST_CLOSER)?.clone();
        for byte in (b'a'..=b'z').chain(b'!'..=b'~') {
            let next = lexicon.next(from, lexicon.dfa.ascii[usize::from(byte)].into());
            if next == DEAD || ways[1..].iter().any(|way| way.1 == next) {
                continue;
            }
            let mut longer = text.clone();
            longer.push(byte.into());
            if lexicon.dfa.accepts[usize::from(next)] != 0 {
                return Some((longer, next));
            }
            ways.push((longer, next));
        }
    }
    None
}
