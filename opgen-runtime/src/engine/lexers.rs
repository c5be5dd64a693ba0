//! The tokens of a generated parser, for a parse that goes back and forth in them.

use super::input::Input;
use crate::lex::dfa::Overruns;
use crate::lex::overruns::SHORT_OVERRUN;
use crate::lex::spelling::{OwnLexer, Spelling};
use crate::mend::feed::Lexer;
use crate::parser::language::{Automaton, Elsewhere, Language};
use crate::parser::read::Source;
use crate::token::{Stands, Token};
use alloc::vec::Vec;
use core::ops::Range;

/// The generated lexer on one text.
pub(crate) struct TextLexer<'a> {
    language: Language,
    own: OwnLexer<'static>,
    text: &'a str,
    overruns: Overruns,
    /// The furthest end of a token. An action that gives none may have read all of the text.
    furthest: usize,
}

impl<'a> TextLexer<'a> {
    #[inline]
    pub fn new(language: Language, own: OwnLexer<'static>, text: &'a str) -> Self {
        Self { language, own, text, overruns: Overruns::new(), furthest: 0 }
    }

    #[inline(always)]
    fn lex(&mut self, from: usize, stands: Stands<'_>) -> Token {
        let token = (self.own.next)(self.text, from, &mut self.overruns, stands);
        self.furthest = self.furthest.max(token.end);
        token
    }

    /// Lexes on after a token that may decline, which was read from `from` on.
    #[cold]
    fn undeclined(
        &mut self,
        mut token: Token,
        from: usize,
        stands: Stands<'_>,
    ) -> Result<Token, Token> {
        let language = self.language;
        while language.traits(token.terminal).declines {
            match self.measured(token) {
                Ok(whole) if whole.end > token.start => break,
                Ok(_) => {}
                Err(_)
                    if language.traits(token.terminal).must_decline(|| stands(token.terminal)) => {}
                Err(token) => return Err(token),
            }
            self.furthest = self.text.len();
            self.overruns.decline(token);
            let is_adjacent = token.start == from;
            let stands = &mut |own| (is_adjacent || !language.traits(own).immediate) && stands(own);
            token = (self.own.next)(self.text, token.start, &mut self.overruns, stands);
        }
        Ok(token)
    }
}

impl Source for TextLexer<'_> {
    type Fault = Token;

    #[inline]
    fn next(&mut self, from: usize, stands: Stands<'_>) -> Result<Token, Token> {
        let token = self.lex(from, stands);
        match self.language.traits(token.terminal).declines {
            true => self.undeclined(token, from, stands),
            false => Ok(token),
        }
    }

    #[inline]
    fn measured(&mut self, token: Token) -> Result<Token, Token> {
        let traits = self.language.traits(token.terminal);
        if !traits.takes {
            return Ok(token);
        }
        let end = (self.own.measure)(self.text, token);
        let end = end.filter(|&end| end > token.start || traits.declines);
        self.furthest = self.furthest.max(end.unwrap_or(self.text.len()));
        Ok(Token { end: end.ok_or(token)?, ..token })
    }
}

impl Lexer for TextLexer<'_> {
    #[inline(always)]
    fn glimpse(&mut self, from: usize, stands: Stands<'_>) -> Option<Token> {
        Some(self.lex(from, stands))
    }

    #[inline]
    fn spelling(&self) -> Option<Spelling<'_>> {
        Some(self.own.spelling)
    }

    #[inline]
    fn horizon(&self) -> usize {
        self.overruns.horizon()
    }

    #[inline]
    fn reach(&self) -> usize {
        self.furthest.max(self.overruns.reach()) + SHORT_OVERRUN + size_of::<char>()
    }
}

/// Tokens from outside, all read beforehand. To a parse, the one at index `i` spans `i..i + 1`.
#[derive(Clone)]
pub(crate) struct Listed {
    /// Each with its true span, and with whether it fits the terminal that it falls back on.
    tokens: Vec<(Token, bool)>,
    end: usize,
    /// The index of the one that was read last.
    last: usize,
}

impl Listed {
    /// Reads all of `input`. Each error of its lexer is an invalid token, and goes to `failed` with
    /// its index.
    pub fn new<E>(
        language: Language,
        input: &mut impl Input<E>,
        mut failed: impl FnMut(usize, E),
    ) -> Self {
        let (mut tokens, end) = (Vec::new(), language.end());
        loop {
            let token = input.peek(0, 0);
            if token.terminal == end {
                return Self { tokens, end, last: 0 };
            }
            let elsewhere = language.traits(token.terminal).elsewhere;
            let fits = matches!(elsewhere, Elsewhere::Terminal(own) if input.fits(own.into()));
            match input.lexer_error() {
                Some(error) => failed(tokens.len(), error),
                None => input.discard(),
            }
            tokens.push((token, fits));
        }
    }

    /// Without the first token that ends after `offset`, and all that follow it.
    #[inline]
    pub fn up_to(mut self, offset: usize) -> Self {
        self.tokens.truncate(self.tokens.iter().take_while(|own| own.0.end <= offset).count());
        self
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.tokens.len()
    }

    /// The true span of these `indices`. One with no token is at the end of the token before it.
    #[inline]
    pub fn span(&self, indices: Range<usize>) -> Range<usize> {
        let end = self.tokens[..indices.end].last().map_or(0, |own| own.0.end);
        self.tokens[indices].first().map_or(end, |own| own.0.start)..end
    }
}

impl Source for Listed {
    type Fault = Token;

    #[inline]
    fn next(&mut self, from: usize, _: Stands<'_>) -> Result<Token, Token> {
        self.last = from;
        Ok(match self.tokens.get(from) {
            Some((token, _)) => Token { terminal: token.terminal, start: from, end: from + 1 },
            None => Token { terminal: self.end, start: from, end: from },
        })
    }

    #[inline]
    fn fits(&mut self, _: usize) -> bool {
        self.tokens[self.last].1
    }
}

impl Lexer for Listed {
    #[inline]
    fn spelling(&self) -> Option<Spelling<'_>> {
        None
    }
}
