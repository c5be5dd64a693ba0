//! The two sources of tokens: text, and the user's own iterator.

use super::reader::{AnyLexer, Lexer, Reader, SoftLexer};
use crate::lex::lines::Lines;
use crate::rare::Rare;
use crate::steps;
use crate::token::{Stands, Token};
use alloc::{boxed::Box, collections::VecDeque};
use core::{iter::Peekable, ops::Range};

/// What the drivers need of a source. The generated loop reads it directly.
pub trait Input<E> {
    /// The token that lies `count` tokens beyond the next one. The token before it ends at `after`.
    fn peek(&mut self, count: usize, after: usize) -> Token;
    /// Like [`peek`](Self::peek), with the tokens of `soft X;` that pass `stands`.
    fn peek_where(&mut self, count: usize, after: usize, _stands: Stands<'_>) -> Token {
        self.peek(count, after)
    }
    /// What is read in place of a token that has `declined`, which was peeked `after` that offset.
    fn peek_instead(&mut self, declined: Token, _after: usize, _stands: Stands<'_>) -> Token {
        declined
    }
    /// A number that tells `token`, which [`peek`](Self::peek) gave for `count`, from all others.
    /// It is higher for a later one. Spans cannot serve, for those from outside may be equal.
    fn position(&self, _count: usize, token: Token) -> usize {
        token.start
    }
    /// Throws the next token away.
    fn discard(&mut self) {}
    /// Passes over the next token, which is a soft one that cannot stand.
    fn skip(&mut self, _token: Token) {}
    /// Makes `token` the next one for good, because the `take` action that decided so has run.
    fn settle(&mut self, _token: Token) {}
    /// Passes over the soft tokens that the loop did, between `end` and the next token, `ahead`.
    fn catch_up(&mut self, _end: usize, _ahead: Token) {}
    /// The last of the soft tokens that were passed over between `end` and the next token, `ahead`.
    fn skipped(&mut self, end: usize, ahead: Token) -> Option<Token>;
    /// Whether the next token can count as `terminal`, which it falls back on.
    fn fits(&mut self, _terminal: usize) -> bool {
        true
    }
    /// Says whether the next token to be consumed is made up, and so is not in the source.
    fn pretend(&mut self, _made_up: bool) {}
    /// Whether this is text, whose tokens are never empty and can be read again.
    fn is_text(&self) -> bool {
        false
    }
    /// All of the input, if that is text.
    fn text(&self) -> Option<&str> {
        None
    }
    /// The lines, in a grammar with `indentation`.
    fn lines(&self) -> Option<&Lines<'_>> {
        None
    }
    /// Tells of a syntax error at `token`, and asks whether it may be a new one.
    fn note_error(&mut self, _token: Token) -> bool {
        true
    }
    /// Passes over `token` if only the indentation of its line is wrong, so that the line can be parsed.
    fn forgive(&mut self, _token: Token) -> bool {
        false
    }
    /// Consumes the next item if it is an error of the user's lexer.
    fn lexer_error(&mut self) -> Option<E> {
        None
    }
}

/// Text as a source. The position is kept in the registers.
pub struct Text<'a> {
    /// All of the input.
    pub text: &'a str,
    reader: Rare<Reader>,
    /// The last token passed over. Like one from outside, it is not read again.
    skipped: Option<Token>,
    /// The last token that was [settled](Input::settle).
    settled: Option<Token>,
    /// The terminals of `immediate X;`.
    immediate: &'static [u16],
}

impl<'a> Text<'a> {
    /// A source for drivers that never read a token themselves.
    #[inline]
    pub fn new(text: &'a str) -> Self {
        Self { text, reader: Rare(None), skipped: None, settled: None, immediate: &[] }
    }

    /// A source for drivers that do.
    pub fn with_lexer(text: &'a str, lexer: Lexer) -> Self {
        Self {
            reader: Rare(Some(Box::new(Reader::new(AnyLexer::Plain(lexer))))),
            ..Self::new(text)
        }
    }

    /// Like [`with_lexer`](Self::with_lexer), for a grammar with `soft X;`.
    pub fn with_soft_lexer(text: &'a str, lexer: SoftLexer) -> Self {
        Self { reader: Rare(Some(Box::new(Reader::new(AnyLexer::Soft(lexer))))), ..Self::new(text) }
    }

    /// Names the terminals of `immediate X;`.
    pub fn with_immediate(self, immediate: &'static [u16]) -> Self {
        Self { immediate, ..self }
    }

    fn reader(&mut self) -> &mut Reader {
        self.reader.as_mut().expect("drivers that peek are given a lexer")
    }

    /// The token at or after `from`, where the one before it ends at `after`.
    fn read(&mut self, from: usize, after: usize, stands: Stands<'_>) -> Token {
        let Self { text, immediate, .. } = *self;
        let is_adjacent = from == after && self.skipped.is_none_or(|skipped| skipped.end != from);
        let token = self.reader().read(text, from, &mut |terminal| {
            (is_adjacent || !immediate.contains(&(terminal as u16))) && stands(terminal)
        });
        self.settled.filter(|settled| settled.start == token.start).unwrap_or(token)
    }
}

impl<E> Input<E> for Text<'_> {
    fn peek(&mut self, count: usize, after: usize) -> Token {
        Input::<E>::peek_where(self, count, after, &mut |_| false)
    }

    fn peek_where(&mut self, count: usize, after: usize, stands: Stands<'_>) -> Token {
        let from = self.skipped.map_or(after, |skipped| skipped.end.max(after));
        if count == 0 {
            self.reader().forget_before(from);
        }
        self.read(from, after, stands)
    }

    fn peek_instead(&mut self, declined: Token, after: usize, stands: Stands<'_>) -> Token {
        self.reader().decline(declined);
        self.read(declined.start, after, stands)
    }

    fn skip(&mut self, token: Token) {
        self.skipped = Some(token);
    }

    fn settle(&mut self, token: Token) {
        self.settled = Some(token);
    }

    fn catch_up(&mut self, end: usize, ahead: Token) {
        loop {
            let token = Input::<E>::peek(self, 0, end);
            if token.start >= ahead.start || token.end > ahead.start {
                return;
            }
            self.skipped = Some(token);
        }
    }

    fn skipped(&mut self, end: usize, ahead: Token) -> Option<Token> {
        Input::<E>::catch_up(self, end, ahead);
        self.skipped.filter(|skipped| skipped.end > end)
    }

    fn is_text(&self) -> bool {
        true
    }

    fn text(&self) -> Option<&str> {
        Some(self.text)
    }
}

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for (T, core::ops::Range<usize>) {}
}

/// An item of your own lexer, for a grammar with an `extern` block: `(token, span)`, or
/// `(Result<token, error>, span)` with an error that converts into the grammar's error type `E`.
pub trait SpannedToken<T, E>: sealed::Sealed {
    #[doc(hidden)]
    fn view(&self) -> (Option<&T>, &Range<usize>);
    #[doc(hidden)]
    fn into_token(self) -> Result<T, E>;
}

impl<T, E> SpannedToken<T, E> for (T, Range<usize>) {
    #[inline]
    fn view(&self) -> (Option<&T>, &Range<usize>) {
        (Some(&self.0), &self.1)
    }

    #[inline]
    fn into_token(self) -> Result<T, E> {
        Ok(self.0)
    }
}

impl<T, E: From<L>, L> SpannedToken<T, E> for (Result<T, L>, Range<usize>) {
    #[inline]
    fn view(&self) -> (Option<&T>, &Range<usize>) {
        (self.0.as_ref().ok(), &self.1)
    }

    #[inline]
    fn into_token(self) -> Result<T, E> {
        self.0.map_err(E::from)
    }
}

/// The user's iterator as a source. A token stays in the iterator until it is consumed; only
/// recovery looks further, to find a closing bracket.
pub struct Pull<'a, I: Iterator, T, C> {
    items: &'a mut Peekable<I>,
    buffer: VecDeque<I::Item>,
    classify: C,
    /// Whether a token matches the pattern of a terminal that soft ones fall back on.
    fits: fn(&T, usize) -> bool,
    end: usize,
    /// How many items have been consumed.
    taken: usize,
    /// The last token passed over, and `taken` after it.
    skipped: Option<(Token, usize)>,
    pretending: bool,
}

impl<'a, I: Iterator, T, C: Fn(&T) -> usize> Pull<'a, I, T, C> {
    /// `classify` gives a token's terminal, and `end` is the terminal of the end of the input.
    #[inline]
    pub fn new(items: &'a mut Peekable<I>, classify: C, end: usize) -> Self {
        Self {
            items,
            buffer: VecDeque::new(),
            classify,
            fits: |_, _| false,
            end,
            taken: 0,
            skipped: None,
            pretending: false,
        }
    }

    /// Says how to tell whether a token matches a terminal that soft ones fall back on.
    #[inline]
    pub fn with_fallbacks(self, fits: fn(&T, usize) -> bool) -> Self {
        Self { fits, ..self }
    }

    #[inline]
    fn front(&mut self) -> Option<&I::Item> {
        if self.buffer.is_empty() { self.items.peek() } else { self.buffer.front() }
    }

    /// Whether the next item is a token that passes `test`.
    #[inline]
    pub fn is<E>(&mut self, test: impl FnOnce(&T) -> bool) -> bool
    where
        I::Item: SpannedToken<T, E>,
    {
        self.front().and_then(|item| item.view().0).is_some_and(test)
    }

    /// Consumes the next item.
    #[inline]
    pub fn take(&mut self) -> Option<I::Item> {
        if core::mem::take(&mut self.pretending) {
            return None;
        }
        self.taken += 1;
        self.buffer.pop_front().or_else(|| self.items.next())
    }

    /// Consumes the next item, which is known to be a token.
    #[inline]
    pub fn take_token<E>(&mut self) -> T
    where
        I::Item: SpannedToken<T, E>,
    {
        known_token(self.take())
    }

    /// The iterator alone, for a loop with no recovery and no soft terminals. There nothing is
    /// buffered, made up or counted, so the loop need not ask at each token.
    #[inline(always)]
    pub fn direct(&mut self) -> Direct<'_, I, C> {
        Direct { items: self.items, classify: &self.classify, end: self.end }
    }
}

/// What [`Pull::direct`] gives.
pub struct Direct<'a, I: Iterator, C> {
    items: &'a mut Peekable<I>,
    classify: &'a C,
    end: usize,
}

impl<I: Iterator, C> Direct<'_, I, C> {
    /// The next token. The one before it ends at `after`.
    #[inline(always)]
    pub fn peek<T, E>(&mut self, after: usize) -> Token
    where
        I::Item: SpannedToken<T, E>,
        C: Fn(&T) -> usize,
    {
        token_of(self.items.peek(), self.classify, self.end, after)
    }

    /// Consumes the next item.
    #[inline]
    pub fn take(&mut self) -> Option<I::Item> {
        self.items.next()
    }

    /// Consumes the next item, which is known to be a token.
    #[inline]
    pub fn take_token<T, E>(&mut self) -> T
    where
        I::Item: SpannedToken<T, E>,
    {
        known_token(self.take())
    }
}

/// With no `item` it is the terminal `end`, at the offset `after`.
#[inline(always)]
fn token_of<T, E>(
    item: Option<&impl SpannedToken<T, E>>,
    classify: impl Fn(&T) -> usize,
    end: usize,
    after: usize,
) -> Token {
    match item.map(SpannedToken::view) {
        Some((token, span)) => {
            Token { terminal: token.map_or(end + 1, classify), start: span.start, end: span.end }
        }
        None => Token { terminal: end, start: after, end: after },
    }
}

#[inline(always)]
fn known_token<T, E>(item: Option<impl SpannedToken<T, E>>) -> T {
    match item.map(SpannedToken::into_token) {
        Some(Ok(token)) => token,
        other => super::values::ruled_out(other),
    }
}

impl<I, T, C, E> Input<E> for Pull<'_, I, T, C>
where
    I: Iterator<Item: SpannedToken<T, E>>,
    C: Fn(&T) -> usize,
{
    #[inline]
    fn peek(&mut self, count: usize, after: usize) -> Token {
        while self.buffer.len() < count && self.items.peek().is_some() {
            steps::count(1);
            self.buffer.extend(self.items.next());
        }
        let item = self.buffer.get(count).or_else(|| self.items.peek());
        token_of(item, &self.classify, self.end, after)
    }

    fn position(&self, count: usize, _: Token) -> usize {
        self.taken + count
    }

    fn discard(&mut self) {
        steps::count(1);
        // An end mark is no item.
        if self.front().is_some() {
            self.take();
        }
    }

    #[inline]
    fn skip(&mut self, token: Token) {
        self.take();
        self.skipped = Some((token, self.taken));
    }

    fn skipped(&mut self, _: usize, _: Token) -> Option<Token> {
        self.skipped.take().filter(|&(_, taken)| taken == self.taken).map(|(token, _)| token)
    }

    #[inline]
    fn fits(&mut self, terminal: usize) -> bool {
        let fits = self.fits;
        self.is(|token| fits(token, terminal))
    }

    fn pretend(&mut self, made_up: bool) {
        self.pretending = made_up;
    }

    fn lexer_error(&mut self) -> Option<E> {
        if self.front()?.view().0.is_some() {
            return None;
        }
        self.take()?.into_token().err()
    }
}
