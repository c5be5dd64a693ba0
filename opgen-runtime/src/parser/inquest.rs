//! A closer look at the text of a syntax error: what is wrong with its token, and whether more text
//! could mend it.
//!
//! More text changes a token only if the scan for it has come to the end of the input alive. It
//! mends the error if that scan can go on to a skip, or to a terminal that can stand where it began.
//! That may be some tokens before the one at fault: `1e+` is read as `1`, `e` and `+`. The stack is
//! gone by then, so the text is parsed again.

use super::Parser;
use super::language::{Automaton, Elsewhere, Traits};
use super::read::Source;
use super::stack::States;
use super::tables::{Place, Role};
use crate::lex::dfa::{Overruns, START};
use crate::lex::overruns::SHORT_OVERRUN;
use crate::lex::scan::character_end;
use crate::lex::spelling::{Form, Halt, Runs, Spelling, may_reach_end};
use crate::message::{Found, note_open_skip};
use crate::token::Token;
use alloc::string::String;
use core::ops::Range;

/// Where a parse began.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// Its place, at depth 0.
    pub place: Place,
    /// Its first byte.
    pub offset: usize,
    /// No long scan of its lexer went in vain beyond this offset.
    pub horizon: usize,
}

/// What is found out about the token at fault.
#[derive(Clone, Copy, Debug)]
pub struct Finding<'t> {
    /// The token, as the message is to describe it.
    pub found: Found<'t>,
    /// Whether more text could still make a sentence.
    pub is_incomplete: bool,
    /// A skip that would cover the token if it were closed.
    open_skip: Option<&'t str>,
    /// Whether an `immediate` token could stand there, but for what is skipped before it.
    is_detached: bool,
}

impl<'t> Finding<'t> {
    /// For a token whose spelling is not known.
    pub fn plain(found: Found<'t>) -> Self {
        Self {
            found,
            is_incomplete: matches!(found, Found::End),
            open_skip: None,
            is_detached: false,
        }
    }

    /// Adds to `message` what the token alone does not tell.
    pub fn amend(&self, message: &mut String) {
        let tells_itself = matches!(self.found, Found::Unclosed(_) | Found::Flawed { .. });
        let open_skip = self.open_skip.filter(|skip| !skip.starts_with(char::is_whitespace));
        if let Some(skip) = open_skip.filter(|_| !tells_itself) {
            note_open_skip(skip, message);
        } else if self.is_detached {
            message.push_str("; it can stand here only with nothing skipped before it");
        }
    }
}

/// What more text can make of a scan, so that the parse goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    Token,
    Skip,
}

/// A parser, as far as it is asked. So the look is compiled once, and not for each kind of stack.
trait Standpoint {
    fn can_stand(&mut self, terminal: usize) -> bool;
    fn traits(&self, terminal: usize) -> Traits;
    fn is_invalid(&self, terminal: usize) -> bool;
}

impl<A: Automaton + Copy, S: States> Standpoint for Parser<A, S> {
    fn can_stand(&mut self, terminal: usize) -> bool {
        Parser::can_stand(self, terminal)
    }

    fn traits(&self, terminal: usize) -> Traits {
        self.automaton.traits(terminal)
    }

    fn is_invalid(&self, terminal: usize) -> bool {
        self.automaton.role_of(terminal) == Role::Invalid
    }
}

/// The look at one error in `text`.
pub struct Inquest<'a, 't> {
    /// Of the grammar.
    pub spelling: Spelling<'a>,
    /// All of the input.
    pub text: &'t str,
    /// The end of the token before the one that is looked at.
    pub after: usize,
    /// Shared by all errors of the input.
    pub runs: &'a mut Runs,
}

impl<'t> Inquest<'_, 't> {
    /// Looks at `token`, which `parser` has refused. With `again`, the text before it is looked at
    /// too, which is for the first error of an input only.
    pub fn hold<A: Automaton + Copy, F>(
        &mut self,
        parser: &mut Parser<A, impl States>,
        token: Token,
        plain: Found<'t>,
        again: Option<(Origin, &mut dyn Source<Fault = F>)>,
    ) -> Finding<'t> {
        let text = self.text;
        let mut finding = Finding::plain(plain);
        if token.start >= text.len() {
            return Finding { is_incomplete: true, ..finding };
        }
        // No more text changes the indentation of a line that has a token, but that may yet be a skip.
        if token.start == token.end {
            let is_incomplete = self.may_be_skip(parser, token.start);
            let is_open = is_incomplete && character_end(text, token.start) < text.len();
            let open_skip = is_open.then(|| &text[token.start..]);
            return Finding { is_incomplete, open_skip, ..finding };
        }
        if let Some(terminal) = self.unended(parser, token) {
            finding.found = Found::Unclosed(&text[token.start..]);
            finding.is_incomplete = terminal.is_none_or(|own| is_welcome(parser, own.into()));
            return finding;
        }
        finding.is_detached = self.is_detached(parser, token);
        finding.found = match plain {
            Found::Invalid(_) => self.flaw(parser, token).unwrap_or(plain),
            Found::Text(word) if self.is_keyword(parser, token, word) => Found::Keyword(word),
            _ => plain,
        };
        let own = self.sequel(parser, token.start).map(|sequel| (token.start, sequel));
        let lexicon = self.spelling.lexicon;
        let may_overrun = |origin: &Origin| match text.len() - token.start < SHORT_OVERRUN {
            true => may_reach_end(lexicon, text, origin.offset..token.start),
            false => origin.horizon >= text.len(),
        };
        let mending = own.or_else(|| {
            let (origin, source) = again.filter(|(origin, _)| may_overrun(origin))?;
            self.earlier_sequel(parser.automaton, origin, source, token.start)
        });
        finding.is_incomplete = mending.is_some();
        if let Some((start, Sequel::Skip)) = mending
            && (start < token.start || token.end < text.len())
        {
            finding.open_skip = Some(&text[start..]);
        }
        finding
    }

    /// Whether the token of `soft X;` or `immediate X;` is read at `start`.
    fn counts(&self, parser: &mut dyn Standpoint, soft: usize, start: usize) -> bool {
        (start == self.after || !parser.traits(soft).immediate) && parser.can_stand(soft)
    }

    /// Whether an `immediate` token would be read in place of `token` if nothing were skipped.
    fn is_detached(&mut self, parser: &mut dyn Standpoint, token: Token) -> bool {
        let lexicon = self.spelling.lexicon;
        lexicon.softs.iter().zip(START + 1..).any(|(&soft, state)| {
            parser.can_stand(soft.into()) && !self.counts(parser, soft.into(), token.start) && {
                let halt = self.runs.halt(lexicon, self.text, token.start, state);
                halt.at >= token.end && lexicon.dfa.accepts[usize::from(halt.state)] != 0
            }
        })
    }

    /// If `token` is an opener whose end was not found: its terminal, unless it is a skip.
    fn unended(&self, parser: &mut dyn Standpoint, token: Token) -> Option<Option<u16>> {
        let is_invalid = parser.is_invalid(token.terminal);
        if !is_invalid || token.end < self.text.len() {
            return None;
        }
        let ((form, terminal), _) = self.longest(parser, token.start, &mut Overruns::new())?;
        (form == Form::Opener).then_some(terminal)
    }

    /// Whether more text can make a skip of all from `start` on.
    fn may_be_skip(&mut self, parser: &mut dyn Standpoint, start: usize) -> bool {
        let Spelling { lexicon, patterns, .. } = self.spelling;
        self.starts().any(|first| {
            let Some(Halt { at, state }) = self.halt(parser, start, first) else { return false };
            let matched = usize::from(lexicon.dfa.accepts[usize::from(state)]).checked_sub(1);
            let mut prospects = self.runs.prospects(lexicon, state).iter();
            matched.is_some_and(|pattern| patterns[pattern] == (Form::Opener, None))
                || at == self.text.len() && prospects.any(|&pattern| patterns[pattern].1.is_none())
        })
    }

    /// The pattern that wins at `start`, and the end of its match.
    fn longest(
        &self,
        parser: &mut dyn Standpoint,
        start: usize,
        overruns: &mut Overruns,
    ) -> Option<((Form, Option<u16>), usize)> {
        let Spelling { lexicon, patterns, .. } = self.spelling;
        let stands = &mut |soft| self.counts(parser, soft, start);
        let (number, end) = lexicon.longest(self.text, start, overruns, stands);
        Some((patterns[number.checked_sub(1)?], end))
    }

    /// The states in which scans begin: the ordinary one, and one for each soft token.
    fn starts(&self) -> Range<u16> {
        START..START + 1 + self.spelling.lexicon.softs.len() as u16
    }

    /// Where the scan from `start` halts that begins in `state`, unless its soft token is not read.
    fn halt(&mut self, parser: &mut dyn Standpoint, start: usize, state: u16) -> Option<Halt> {
        let lexicon = self.spelling.lexicon;
        let soft = state.checked_sub(START + 1).map(|index| lexicon.softs[usize::from(index)]);
        soft.is_none_or(|soft| self.counts(parser, soft.into(), start))
            .then(|| self.runs.halt(lexicon, self.text, start, state))
    }

    /// What is wrong with the invalid `token`, if it begins as some regular expression does.
    fn flaw(&mut self, parser: &mut dyn Standpoint, token: Token) -> Option<Found<'t>> {
        let Self { spelling: Spelling { lexicon, patterns, .. }, text, .. } = *self;
        let start = token.start;
        // What has matched, and is invalid for another reason, has no flaw in its spelling.
        let (class, second) = lexicon.dfa.class_at(text, start)?;
        let after_first = lexicon.next(START, class);
        let following = lexicon.dfa.class_at(text, second).map(|(class, _)| class);
        let has_matched = token.end != second || lexicon.accept(after_first, following) != 0;
        if has_matched || text[start..].starts_with(char::is_whitespace) {
            return None;
        }
        let halts = self.starts().filter_map(|first| self.halt(parser, start, first));
        let Halt { at, state } = halts.max_by_key(|halt| halt.at)?;
        let is_vetoed = lexicon.dfa.accepts[usize::from(state)] != 0;
        let mut prospects = self.runs.prospects(lexicon, state).iter();
        if at == start || !is_vetoed && prospects.all(|&own| patterns[own].0 != Form::Regex) {
            return None;
        }
        if !is_vetoed && (at == text.len() || text[at..].starts_with(['\n', '\r'])) {
            return Some(Found::Unclosed(&text[start..at]));
        }
        let can_close = (0..lexicon.dfa.classes)
            .any(|class| lexicon.dfa.accepts[usize::from(lexicon.next(state, class))] != 0);
        let escape = escape_start(&text[start..at]).filter(|_| !can_close);
        let end = character_end(text, at);
        let fault = &text[escape.map_or(at, |escape| start + escape)..end];
        Some(Found::Flawed { text: &text[start..end], fault })
    }

    /// Whether `word` could stand if it were no keyword.
    fn is_keyword(&self, parser: &mut dyn Standpoint, token: Token, word: &str) -> bool {
        let mut keywords = self.spelling.keywords.iter();
        let keyword = keywords.find(|keyword| usize::from(keyword.terminal) == token.terminal);
        word.contains(char::is_alphabetic)
            && keyword.is_some_and(|keyword| parser.can_stand(keyword.name.into()))
    }

    /// What more text can make of the scan from `start`, where `parser` stands.
    fn sequel(&mut self, parser: &mut dyn Standpoint, start: usize) -> Option<Sequel> {
        let Self { spelling: Spelling { lexicon, patterns, keywords }, text, .. } = *self;
        let mut sequel = None;
        for first in self.starts() {
            let halt = self.halt(parser, start, first).filter(|halt| halt.at == text.len());
            let Some(halt) = halt else { continue };
            let begun = keywords.iter().filter(|keyword| keyword.extends(&text[start..]));
            let begun = begun.map(|keyword| Some(keyword.terminal));
            let prospects = self.runs.prospects(lexicon, halt.state).iter();
            for terminal in prospects.map(|&pattern| patterns[pattern].1).chain(begun) {
                match terminal {
                    Some(own) if is_welcome(parser, own.into()) => return Some(Sequel::Token),
                    Some(_) => {}
                    None => sequel = Some(Sequel::Skip),
                }
            }
        }
        sequel
    }

    /// The first scan before `fault` that has a sequel, and where it begins.
    fn earlier_sequel<A: Automaton + Copy, F>(
        &mut self,
        automaton: A,
        Origin { place, mut offset, .. }: Origin,
        source: &mut dyn Source<Fault = F>,
        fault: usize,
    ) -> Option<(usize, Sequel)> {
        let parser = &mut Parser::new(automaton, place, usize::MAX);
        let overruns = &mut Overruns::new();
        loop {
            let token = parser.read(source, offset).ok()?;
            // Each skip before the token has had a scan of its own.
            let mut start = offset;
            self.after = offset;
            while start <= token.start && start < fault {
                if let Some(sequel) = self.sequel(parser, start) {
                    return Some((start, sequel));
                }
                let matched = (start < token.start).then(|| self.longest(parser, start, overruns));
                start = match matched {
                    None => break,
                    Some(Some(((Form::Literal | Form::Regex, _), end))) => end.min(token.start),
                    Some(_) => token.start,
                };
            }
            if token.start >= fault {
                return None;
            }
            let token = source.measured(token).ok()?;
            parser.consume(token, |_, _| {}).ok().filter(|step| step.consumes())?;
            source.take(token);
            offset = token.end;
        }
    }
}

/// Whether a token of `terminal` would be no error here.
fn is_welcome(parser: &mut dyn Standpoint, terminal: usize) -> bool {
    parser.can_stand(terminal)
        || match parser.traits(terminal).elsewhere {
            Elsewhere::Skipped => true,
            Elsewhere::Terminal(fallback) => parser.can_stand(fallback.into()),
            Elsewhere::Error | Elsewhere::Unread => false,
        }
}

/// Where the escape begins that `text` ends in, such as `\`, `\x4` or `\u{1F`.
pub(crate) fn escape_start(text: &str) -> Option<usize> {
    /// `\u{` and eight digits.
    const LONGEST: usize = 11;
    let mut tail = text.bytes().rev().take(LONGEST);
    let start = text.len() - 1 - tail.position(|byte| byte == b'\\')?;
    let is_escape = text[start + 1..].chars().all(|c| c.is_ascii_alphanumeric() || c == '{');
    is_escape.then_some(start)
}
