//! What a generated parser answers by a parse with repairs: all errors, its tokens, and what can come
//! next.

use super::input::{Input, Pull, SpannedToken};
use super::lexers::{Listed, TextLexer};
use super::registers::Options;
use super::report::{Reporter, Scene, unmeasured};
use super::skips::GapLexer;
use super::{drive, noted_skips, survey};
use crate::error::{ErrorKind, ParseError};
use crate::lex::dfa::Overruns;
use crate::lex::lines::{Indentation, Lines};
use crate::lex::scan::first_offset;
use crate::lex::spelling::OwnLexer;
use crate::mend::feed::{Feed, Lexer};
use crate::mend::stock::Stock;
use crate::mend::trail::Trail;
use crate::mend::{Entry, Event, Fate, MAX_ERRORS, Mender, Mending};
use crate::parser::Parser;
use crate::parser::inquest::Origin;
use crate::parser::language::{Automaton, Elsewhere, Language};
use crate::parser::stack::States;
use crate::parser::tables::{Place, Role};
use crate::repair::Repair;
use crate::token::Token;
use alloc::vec::Vec;
use core::ops::Range;

/// The log is cleared of what is final whenever that is so many tokens.
const BATCH: usize = 256;

/// All that a parse with repairs needs of a generated parser.
#[derive(Clone, Copy, Debug)]
pub struct Mendable {
    /// The tables.
    pub language: Language,
    /// What can be put in.
    pub stock: &'static Stock<'static>,
    /// If the grammar has it.
    pub indentation: Option<Indentation<'static>>,
}

pub(crate) type Parse<'a, L> = Mender<'a, Language, L>;

impl Mendable {
    fn parse<'a, L: Lexer>(
        &self,
        state: usize,
        max_depth: usize,
        feed: Feed<'a, L>,
        described: usize,
    ) -> Parse<'a, L> {
        let place = Place { depth: 0, state, kind: 0 };
        let parser = Parser { automaton: self.language, place, stack: Trail::new(max_depth) };
        Mender::new(parser, feed, self.stock, described)
    }

    #[inline]
    pub(crate) fn own_lexer(&self) -> OwnLexer<'static> {
        self.language.extras.lexer.expect("a parser of text has a lexer")
    }

    /// The end of the `take` token that was passed over where a [`GapLexer`] has `found` a match, if
    /// there is one. That lexer does not see those that may decline.
    #[inline]
    pub(crate) fn taken_end(
        &self,
        text: &str,
        found: Token,
        measure: fn(&str, Token) -> Option<usize>,
        overruns: &mut Overruns,
    ) -> Option<usize> {
        let (language, spelling, start) = (self.language, self.own_lexer().spelling, found.start);
        let is_unseen = |terminal| {
            let traits = language.traits(terminal);
            traits.declines && traits.elsewhere == Elsewhere::Skipped
        };
        let mut token = found;
        if spelling.lexicon.softs.iter().any(|&soft| is_unseen(soft.into())) {
            let (pattern, end) =
                spelling.lexicon.longest(text, start, overruns, &mut { is_unseen });
            let own = pattern.checked_sub(1).and_then(|pattern| spelling.patterns[pattern].1);
            token = own.map_or(found, |own| Token { terminal: own.into(), start, end });
        }
        let takes =
            token.terminal < language.terminal_count() && language.traits(token.terminal).takes;
        takes.then(|| measure(text, token))?.filter(|&end| end > start)
    }

    #[inline]
    pub(crate) fn feed<'a>(
        &self,
        text: &'a str,
        own: OwnLexer<'static>,
    ) -> Feed<'a, TextLexer<'a>> {
        let lines = self.indentation.map(|grammar| Lines::new(grammar, text, None));
        Feed::new(TextLexer::new(self.language, own, text), Some(text), lines, first_offset(text))
    }
}

/// The error for the `token` that `parse` has refused, with the depth of any bracket that it leaves open.
pub(crate) fn report<E>(
    parse: &mut Parse<impl Lexer>,
    reporter: &mut Reporter,
    token: Token,
    origin: Option<Origin>,
) -> (ParseError<E>, Option<usize>) {
    let Mender { parser, feed, .. } = parse;
    let mut lexed =
        if parser.automaton.role(token.terminal) == Role::End { token } else { feed.lexed };
    // A `take` token with no end is no token, wherever `parse` would run its action.
    let traits = parser.automaton.traits(lexed.terminal);
    let runs_anywhere =
        traits.declines || matches!(traits.elsewhere, Elsewhere::Skipped | Elsewhere::Terminal(_));
    if lexed.terminal != token.terminal && (runs_anywhere || parser.can_stand(lexed.terminal)) {
        if traits.waits {
            return (unmeasured(parser.automaton, lexed), None);
        }
        lexed = token;
    }
    let scene = Scene { text: feed.text, lines: feed.lines.as_ref() };
    let error = reporter.describe(parser, scene, (feed.offset, lexed), origin);
    (error, parser.unclosed_depth(token.terminal))
}

/// `error` with the repair that `mending` describes.
pub(crate) fn with_repair<E>(
    error: ParseError<E>,
    mending: Mending,
    language: Language,
) -> ParseError<E> {
    let Mending { span, inserted, help, edits, is_partial } = mending;
    let names = inserted.into_iter().map(|terminal| language.terminals[terminal].name).collect();
    error.with_repair((!is_partial).then(|| Repair::__new(span, names, help, edits)))
}

/// The errors of `parse`, with their offsets as its feed has them.
fn all<E>(parse: &mut Parse<impl Lexer>, max_depth: usize) -> Vec<ParseError<E>> {
    let (place, offset) = (parse.parser.place, parse.feed.offset);
    let mut reporter = Reporter::default();
    let mut errors = Vec::new();
    loop {
        let event = parse.advance();
        if parse.parser.stack.passed_limit() {
            errors.extend(parse.log.last().map(|entry| drive::too_deep(max_depth, entry.token)));
        }
        match event {
            Event::Consumed if parse.finals() >= BATCH => parse.retire(BATCH),
            Event::Consumed => {}
            Event::Refused(token) if !parse.is_sequel() => {
                if errors.len() >= MAX_ERRORS {
                    break;
                }
                let horizon = parse.feed.lexer.horizon();
                let origin = errors.is_empty().then_some(Origin { place, offset, horizon });
                let (error, bracket) = report(parse, &mut reporter, token, origin);
                let bracket = bracket.and_then(|depth| parse.parser.stack.token(depth));
                errors.push(
                    error.with_unclosed(bracket.map(Token::span).filter(|it| !it.is_empty())),
                );
                if !parse.repair() {
                    break;
                }
            }
            Event::Refused(_) if parse.repair() => {}
            Event::Refused(_) | Event::Ended => break,
        }
    }
    let (mut mendings, language) = (parse.take_mendings().into_iter(), parse.parser.automaton);
    let repaired = |error: ParseError<E>| match error.kind() {
        ErrorKind::TooDeep => error,
        _ => with_repair(error, mendings.next().unwrap_or_default(), language),
    };
    errors.into_iter().take(MAX_ERRORS).map(repaired).collect()
}

/// The syntax errors of `text`, for the entry point of `state`.
pub fn errors<E>(
    parser: &Mendable,
    state: usize,
    options: Options,
    text: &str,
) -> Vec<ParseError<E>> {
    let feed = parser.feed(text, parser.own_lexer());
    all(&mut parser.parse(state, options.max_depth, feed, MAX_ERRORS), options.max_depth)
}

/// The errors of tokens from outside. Those of their lexer are among them.
pub fn outside_errors<I: Iterator<Item: SpannedToken<T, E>>, T, E>(
    parser: &Mendable,
    state: usize,
    options: Options,
    mut input: Pull<I, T, impl Fn(&T) -> usize>,
) -> Vec<ParseError<E>> {
    let mut failures = Vec::new();
    let listed = Listed::new(parser.language, &mut input, |at, error| failures.push((at, error)));
    let feed = Feed::new(listed, None, None, 0);
    let mut parse = parser.parse(state, options.max_depth, feed, MAX_ERRORS);
    let found = all::<E>(&mut parse, options.max_depth);
    let listed = &parse.feed.lexer;
    let mut errors = Vec::new();
    let mut failures = failures.into_iter().peekable();
    let failed = |(at, error)| ParseError::user(error, at..at + 1);
    for error in found {
        let at = error.span().start;
        errors.extend(core::iter::from_fn(|| failures.next_if(|it| it.0 < at)).map(failed));
        let failure = failures.next_if(|it| it.0 == at && error.kind() != ErrorKind::TooDeep);
        errors.push(match failure {
            Some(failure) => failed(failure).with_repair(error.repair().cloned()),
            None => error,
        });
    }
    errors.extend(failures.map(failed));
    errors.truncate(MAX_ERRORS);
    errors.into_iter().map(|error| error.with_spans(&|span| listed.span(span))).collect()
}

/// Parses on to the open end of the input, and gives the terminals that can come there.
fn expected(mut parse: Parse<impl Lexer>) -> Vec<&'static str> {
    loop {
        match parse.advance() {
            Event::Consumed => parse.retire(parse.finals() / BATCH * BATCH),
            Event::Refused(_) if parse.repair() => {}
            Event::Refused(_) | Event::Ended => break,
        }
    }
    let is_adjacent = parse.feed.text.is_none_or(|text| text.len() == parse.feed.offset);
    survey::expected_here(&mut parse.parser, is_adjacent)
}

/// The terminals that can come after the first `offset` bytes of `text`.
#[inline]
pub fn expected_at(
    parser: &Mendable,
    state: usize,
    text: &str,
    offset: usize,
) -> Vec<&'static str> {
    let text = &text[..crate::snippet::boundary(text, offset)];
    let feed = parser.feed(text, parser.own_lexer()).with_open_end(text.len());
    expected(parser.parse(state, usize::MAX, feed, 0))
}

/// The terminals that can come after those tokens from outside that end at or before `offset`.
pub fn outside_expected_at<E>(
    parser: &Mendable,
    state: usize,
    mut input: impl Input<E>,
    offset: usize,
) -> Vec<&'static str> {
    let listed = Listed::new(parser.language, &mut input, |_, _| {}).up_to(offset);
    let count = listed.count();
    expected(parser.parse(
        state,
        usize::MAX,
        Feed::new(listed, None, None, 0).with_open_end(count),
        0,
    ))
}

/// The tokens of the input itself, each once it is final.
fn listed<'a>(
    mut parse: Parse<'a, impl Lexer + 'a>,
) -> impl Iterator<Item = (&'static str, Range<usize>)> + 'a {
    let language = parse.parser.automaton;
    let (mut next, mut has_ended) = (0, false);
    core::iter::from_fn(move || {
        loop {
            while !has_ended && next >= parse.finals() {
                if next >= BATCH {
                    parse.retire(core::mem::take(&mut next));
                }
                has_ended = match parse.advance() {
                    Event::Consumed => false,
                    Event::Refused(_) => !parse.repair(),
                    Event::Ended => true,
                };
            }
            let Entry { token, fate, .. } = *parse.log.get(next)?;
            next += 1;
            if let Some(name) = name(language, parse.feed.lines.as_ref(), token, fate) {
                return Some((name, token.span()));
            }
        }
    })
}

/// What `tokens` calls a token, if it lists it. Each INDENT that it lists has its DEDENT.
#[inline]
fn name(
    language: Language,
    lines: Option<&Lines>,
    token: Token,
    fate: Fate,
) -> Option<&'static str> {
    let grammar = lines.map(|lines| lines.grammar);
    let is_block =
        grammar.is_some_and(|it| token.terminal == it.indent || token.terminal == it.dedent);
    match fate {
        Fate::Abandoned(_) => None,
        Fate::MadeUp if !is_block => None,
        Fate::LeftOut if is_block => None,
        Fate::Mended => Some("@error"),
        _ => match language.role(token.terminal) {
            Role::End => None,
            Role::Invalid => Some("@error"),
            _ => Some(language.terminals[token.terminal].name),
        },
    }
}

/// The name and span of each token of `text`. `measure` tells where a `take` token ends.
#[inline]
pub fn mended_tokens<'a>(
    parser: &Mendable,
    state: usize,
    text: &'a str,
    measure: fn(&str, Token) -> Option<usize>,
) -> impl Iterator<Item = (&'static str, Range<usize>)> + use<'a> {
    let feed = parser.feed(text, OwnLexer { measure, ..parser.own_lexer() });
    listed(parser.parse(state, usize::MAX, feed, 0))
}

/// [`mended_tokens`] with the skips between them. `names` has one for each skip from the number
/// `first` on.
#[inline]
pub fn mended_tokens_and_skips<'a>(
    parser: &Mendable,
    state: usize,
    text: &'a str,
    measure: fn(&str, Token) -> Option<usize>,
    (first, names): (usize, &'static [Option<&'static str>]),
    lexer: GapLexer,
) -> impl Iterator<Item = (&'static str, Range<usize>)> + use<'a> {
    let mut tokens = mended_tokens(parser, state, text, measure);
    let (parser, mut overruns) = (*parser, Overruns::new());
    let next = move |_: &mut _| tokens.next();
    let end_of = move |found| parser.taken_end(text, found, measure, &mut overruns);
    noted_skips::among(text, first_offset(text), next, end_of, (first, names), lexer)
}

/// The name and span of each token from outside.
pub fn outside_tokens<E>(
    parser: &Mendable,
    state: usize,
    mut input: impl Input<E>,
) -> alloc::vec::IntoIter<(&'static str, Range<usize>)> {
    let tokens = Listed::new(parser.language, &mut input, |_, _| {});
    let feed = Feed::new(tokens.clone(), None, None, 0);
    let named = listed(parser.parse(state, usize::MAX, feed, 0));
    Vec::from_iter(named.map(|(name, span)| (name, tokens.span(span)))).into_iter()
}
