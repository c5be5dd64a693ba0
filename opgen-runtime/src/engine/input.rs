//! The two sources of tokens: text, and the user's own iterator.

use super::machine::Token;
use crate::lex::dfa::Overruns;
use crate::message::Found;
use alloc::collections::VecDeque;
use core::{iter::Peekable, ops::Range};

/// What the drivers need of a source. The generated loop reads it directly.
pub trait Input<E> {
    /// The token that lies `count` tokens beyond the next one. The token before it ends at `after`.
    fn peek(&mut self, count: usize, after: usize) -> Token;
    /// Throws the next token away.
    fn discard(&mut self) {}
    /// Announces that the next literal to be consumed is made up, and so is not in the source.
    fn pretend(&mut self) {}
    /// The text of a token, if the source is text.
    fn found(&self, token: Token, invalid: bool) -> Option<Found<'_>>;
    /// Consumes the next item if it is an error of the user's lexer.
    fn lexer_error(&mut self) -> Option<E> {
        None
    }
}

/// A generated lexer: the token at or after an offset.
pub type Lexer = fn(&str, usize, &mut Overruns) -> Token;

/// Text as a source. The position is kept in the registers.
pub struct Text<'a> {
    pub(crate) text: &'a str,
    lexer: Option<(Lexer, Overruns)>,
}

impl<'a> Text<'a> {
    /// A source for drivers that never read a token themselves.
    #[inline]
    pub fn new(text: &'a str) -> Self {
        Self { text, lexer: None }
    }

    /// A source for drivers that do.
    pub fn with_lexer(text: &'a str, lexer: Lexer) -> Self {
        Self { text, lexer: Some((lexer, Overruns::new())) }
    }
}

impl<E> Input<E> for Text<'_> {
    fn peek(&mut self, _: usize, after: usize) -> Token {
        let (lexer, overruns) = self.lexer.as_mut().expect("drivers that peek are given a lexer");
        lexer(self.text, after, overruns)
    }

    fn found(&self, token: Token, invalid: bool) -> Option<Found<'_>> {
        let text = self.text.get(token.start..token.end)?;
        Some(if invalid { Found::Invalid(text) } else { Found::Text(text) })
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
    end: usize,
    pretending: bool,
    token: core::marker::PhantomData<fn(&T)>,
}

impl<'a, I: Iterator, T, C: Fn(&T) -> usize> Pull<'a, I, T, C> {
    /// `classify` gives a token's terminal, and `end` is the terminal of the end of the input.
    #[inline]
    pub fn new(items: &'a mut Peekable<I>, classify: C, end: usize) -> Self {
        let (buffer, token) = (VecDeque::new(), core::marker::PhantomData);
        Self { items, buffer, classify, end, pretending: false, token }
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
        self.buffer.pop_front().or_else(|| self.items.next())
    }

    /// Consumes the next item, which is known to be a token.
    #[inline]
    pub fn take_token<E>(&mut self) -> T
    where
        I::Item: SpannedToken<T, E>,
    {
        match self.take().map(SpannedToken::into_token) {
            Some(Ok(token)) => token,
            other => super::machine::ruled_out(other),
        }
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
            self.buffer.extend(self.items.next());
        }
        match self.buffer.get(count).or_else(|| self.items.peek()).map(SpannedToken::view) {
            Some((token, span)) => {
                let terminal = token.map_or(self.end + 1, &self.classify);
                Token { terminal, start: span.start, end: span.end }
            }
            None => Token { terminal: self.end, start: after, end: after },
        }
    }

    fn discard(&mut self) {
        self.take();
    }

    fn pretend(&mut self) {
        self.pretending = true;
    }

    fn found(&self, _: Token, _: bool) -> Option<Found<'_>> {
        None
    }

    fn lexer_error(&mut self) -> Option<E> {
        if self.front()?.view().0.is_some() {
            return None;
        }
        self.take()?.into_token().err()
    }
}
