//! The tokens of an input, read from any position and as often as a search wants.

use crate::lex::lines::{Blanks, Cursor, Lines};
use crate::lex::scan::in_registers;
use crate::lex::spelling::Spelling;
use crate::parser::Parser;
use crate::parser::language::{Automaton, Elsewhere, Traits};
use crate::parser::read::{self, Source};
use crate::parser::stack::States;
use crate::token::{Stands, Token};

/// A source with no position of its own. Its fault is a token whose end cannot be told.
pub trait Lexer: Source<Fault = Token> {
    /// Like [`next`](Source::next), but it need not run the action of a `take` token. So such a
    /// token may yet decline.
    #[inline]
    fn glimpse(&mut self, from: usize, stands: Stands<'_>) -> Option<Token> {
        self.next(from, stands).ok()
    }
    /// How tokens are spelled, if they are read from text.
    fn spelling(&self) -> Option<Spelling<'_>>;
    /// No long scan has run on in vain beyond this offset.
    fn horizon(&self) -> usize {
        0
    }
    /// No token so far has depended on the text from here on.
    fn reach(&self) -> usize {
        usize::MAX
    }
}

/// A place between two tokens.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    /// The end of the last token.
    pub offset: usize,
    pub cursor: Option<Cursor>,
}

/// Where tokens are put in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seam {
    pub offset: usize,
    pub blanks: Blanks,
}

/// A lexer at a position.
pub struct Feed<'a, L> {
    /// The lexer.
    pub lexer: L,
    /// `None` for tokens from outside. Their offsets are their indices.
    pub text: Option<&'a str>,
    /// With `indentation`.
    pub lines: Option<Lines<'a>>,
    /// The end of the last token.
    pub offset: usize,
    /// What the lexer gave for the last token, before any action told its end.
    pub lexed: Token,
    /// The offset before the first token.
    beginning: usize,
    /// The length of an input that is only the beginning of a sentence.
    open_end: usize,
}

/// One reading of a token.
struct Reading<'r, 'a, A, L> {
    automaton: A,
    lexer: &'r mut L,
    lines: Option<&'r mut Lines<'a>>,
    after: usize,
}

impl<A: Automaton, L: Lexer> Source for Reading<'_, '_, A, L> {
    type Fault = Token;

    #[inline]
    fn next(&mut self, from: usize, stands: Stands<'_>) -> Result<Token, Token> {
        let Self { automaton, lexer, lines, after } = self;
        let mut lex = |from, stands: Stands<'_>| match from == *after {
            true => lexer.next(from, stands),
            false => lexer.next(from, &mut |own| !automaton.traits(own).immediate && stands(own)),
        };
        match lines {
            Some(lines) => lines.read(from, stands, lex),
            None => lex(from, stands),
        }
    }

    fn measured(&mut self, token: Token) -> Result<Token, Token> {
        self.lexer.measured(token)
    }

    fn fits(&mut self, terminal: usize) -> bool {
        self.lexer.fits(terminal)
    }
}

impl<'a, L: Lexer> Feed<'a, L> {
    /// The tokens from `offset` on.
    pub fn new(lexer: L, text: Option<&'a str>, lines: Option<Lines<'a>>, offset: usize) -> Self {
        let (lexed, open_end) = (Token::NONE, usize::MAX);
        Self { lexer, text, lines, offset, lexed, beginning: offset, open_end }
    }

    /// Has a parse end well at `length`, the end of the input, even if that ends no sentence.
    pub fn with_open_end(self, length: usize) -> Self {
        Self { open_end: length, ..self }
    }

    /// The same in the middle of a text, where some token has come before.
    #[cfg(feature = "tree")]
    pub(crate) fn resumed(self) -> Self {
        Self { beginning: usize::MAX, ..self }
    }

    #[inline]
    pub(super) fn is_open_end(&self, token: Token) -> bool {
        token.start >= self.open_end
    }

    #[inline]
    pub(super) fn position(&self) -> Position {
        Position { offset: self.offset, cursor: self.lines.as_ref().map(|lines| lines.now) }
    }

    #[inline]
    pub(super) fn go_to(&mut self, position: Position) {
        self.offset = position.offset;
        if let (Some(lines), Some(cursor)) = (&mut self.lines, position.cursor) {
            lines.now = cursor;
        }
    }

    /// The next token, as `parser` would read it. It is not passed.
    #[inline(never)]
    pub(super) fn read<A: Automaton + Copy>(
        &mut self,
        parser: &mut Parser<A, impl States>,
    ) -> Token {
        self.read_inline(parser)
    }

    /// The same for the loops that read nearly all tokens.
    #[inline(always)]
    pub(super) fn read_inline<A: Automaton + Copy>(
        &mut self,
        parser: &mut Parser<A, impl States>,
    ) -> Token {
        let token = self.read_where(parser.automaton, &mut |terminal| parser.can_stand(terminal));
        parser.marked(token)
    }

    /// The next token, where `stands` tells which can stand. One with no known end is invalid.
    #[inline(always)]
    pub(super) fn read_where(
        &mut self,
        automaton: impl Automaton + Copy,
        stands: Stands<'_>,
    ) -> Token {
        // Most tokens are within a line, and are just what the lexer says.
        if self.lines.as_ref().is_none_or(Lines::is_within)
            && let Some(token) = self.lexer.glimpse(self.offset, stands)
        {
            let Traits { elsewhere, takes, .. } = automaton.traits(token.terminal);
            let ends_line = |lines: &Lines| lines.is_layout(token);
            if elsewhere == Elsewhere::Error
                && !takes
                && !self.lines.as_ref().is_some_and(ends_line)
            {
                self.lines.iter_mut().for_each(|lines| lines.note(token));
                self.lexed = token;
                return token;
            }
        }
        in_registers(|| self.read_any(automaton, stands))
    }

    #[inline(never)]
    fn read_any(&mut self, automaton: impl Automaton + Copy, stands: Stands<'_>) -> Token {
        let Self { lexer, lines, offset, .. } = self;
        let reading = &mut Reading { automaton, lexer, lines: lines.as_mut(), after: *offset };
        let lexed = read::read(automaton, reading, *offset, stands);
        self.lexed = lexed.unwrap_or_else(|token| token);
        lexed.and_then(|token| self.lexer.measured(token)).unwrap_or_else(|token| {
            let invalid = Token { terminal: automaton.invalid_terminal(), ..token };
            self.lines.iter_mut().for_each(|lines| lines.note(invalid));
            invalid
        })
    }

    /// Passes the token that was read last, which the parser has taken as `token`.
    #[inline]
    pub(super) fn pass(&mut self, token: Token) {
        self.offset = token.end;
        if let Some(lines) = &mut self.lines {
            lines.take(token);
        }
    }

    /// Passes the token that was read last as if it were not there, if that can be done.
    pub(super) fn leave_out(&mut self, token: Token) -> bool {
        let can = match &mut self.lines {
            Some(lines) => lines.leave_out(token),
            None => token.start < token.end,
        };
        self.offset = if can { token.end } else { self.offset };
        can
    }

    /// Goes to where tokens are put in: right after the last token, or else before the first of the
    /// text or of a line.
    pub(super) fn seam<A: Automaton + Copy>(
        &mut self,
        parser: &mut Parser<A, impl States>,
    ) -> Seam {
        let is_first = match &self.lines {
            Some(lines) => lines.now.is_unfitted(),
            None => self.offset == self.beginning,
        };
        if is_first {
            let next = self.read(parser);
            // Behind a comment at the end of the text, a token would be a part of it.
            let is_last = self.lines.is_none() && next.start == next.end;
            self.offset = if is_last { self.offset } else { next.start };
        }
        let blanks = self.lines.as_ref().map(|lines| lines.blanks(self.offset));
        Seam { offset: self.offset, blanks: blanks.unwrap_or_default() }
    }

    /// Passes a token of `terminal` that is put in at `seam`.
    pub(super) fn make_up(&mut self, terminal: usize, seam: Seam) {
        self.lines.iter_mut().for_each(|lines| lines.make_up(terminal, seam.blanks));
    }

    /// Whether the same tokens would be read from both positions on.
    pub(super) fn are_alike(&self, one: &Position, other: &Position) -> bool {
        one.offset == other.offset
            && match (&self.lines, &one.cursor, &other.cursor) {
                (Some(lines), Some(one), Some(other)) => lines.are_alike(one, other),
                _ => true,
            }
    }

    /// The text of `token`, if it has one.
    pub(super) fn text_of(&self, token: Token) -> Option<&'a str> {
        self.text?.get(token.span())
    }

    /// No token so far has depended on the text from here on.
    #[cfg(feature = "tree")]
    pub(super) fn reach(&self) -> usize {
        self.lexer.reach()
    }
}
