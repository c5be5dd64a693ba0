//! Text with `indentation` as a source.
//!
//! Its tokens may have no width, so an offset does not tell which comes next. It is told of each that
//! is consumed, and counts them, as the source of tokens from outside does.

use super::input::{Input, Text};
use crate::lex::lines::{Balance, Cursor, Indentation, Lines};
use crate::token::{Stands, Token};
use alloc::collections::VecDeque;
use core::convert::Infallible;

/// What recovery has met, by which one bad line costs one error.
#[derive(Default)]
struct Mistakes {
    /// An error before this offset has been reported.
    reported_to: usize,
    /// Whether this line has an error, and whether the one before it had.
    in_line: bool,
    in_last_line: bool,
    /// The block of a bad line, while the lines after it are deeper.
    headed: Option<usize>,
}

/// Text, read line by line.
pub struct Indented<'a> {
    /// What gives the lexer's own tokens.
    text: Text<'a>,
    lines: Lines<'a>,
    /// The cursor after each token that recovery has seen beyond the next one.
    ahead: VecDeque<Cursor>,
    /// How far beyond the next token the last peek was.
    peeked: usize,
    /// How many tokens have been consumed.
    taken: usize,
    pretending: bool,
    mistakes: Mistakes,
}

fn lexer<'a>(
    text: &'a mut Text<'_>,
    count: usize,
) -> impl FnMut(usize, Stands<'_>) -> Result<Token, Infallible> + 'a {
    move |from, stands| Ok(Input::<()>::peek_where(text, count, from, stands))
}

impl<'a> Indented<'a> {
    /// For a parse of all of `text`, or else of a `prefix` from that offset on.
    pub fn new(text: Text<'a>, grammar: Indentation<'a>, prefix: Option<usize>) -> Self {
        let lines = Lines::new(grammar, text.text, prefix);
        let (ahead, mistakes) = Default::default();
        Self { text, lines, ahead, peeked: 0, taken: 0, pretending: false, mistakes }
    }

    /// Whether the line has a token. The loop then lexes the next by itself.
    #[inline]
    pub fn is_within_line(&self) -> bool {
        self.lines.is_within()
    }

    /// Notes what the loop has lexed, which is no line break and not the end.
    #[inline]
    pub fn note(&mut self, token: Token) {
        self.lines.note(token);
    }

    /// The next token, which is at or after `from`, by the loop's own lexer.
    #[inline(never)]
    pub fn read(
        &mut self,
        from: usize,
        stands: Stands<'_>,
        lex: &mut dyn FnMut(usize, Stands<'_>) -> Token,
    ) -> Token {
        let lex = |from, stands: Stands<'_>| Ok::<_, Infallible>(lex(from, stands));
        let Ok(token) = self.lines.read(from, stands, lex);
        token
    }

    /// Consumes the next token, as `token`.
    #[inline]
    pub fn take(&mut self, token: Token) {
        if core::mem::take(&mut self.pretending) {
            return;
        }
        if self.lines.is_layout(token) {
            let mistakes = &mut self.mistakes;
            if token.terminal == self.lines.grammar.newline {
                mistakes.in_last_line = core::mem::take(&mut mistakes.in_line);
            }
            mistakes.headed.take_if(|block| *block == self.lines.now.block);
        }
        self.taken += 1;
        self.ahead.pop_front();
        self.lines.take(token);
    }

    /// Reads on from `from` to the end, to see which brackets are closed.
    fn balance(&mut self, mut from: usize) -> Balance {
        let Indentation { end, parts, .. } = self.lines.grammar;
        Balance::new(core::iter::from_fn(|| {
            let token = Input::<()>::peek(&mut self.text, 1, from);
            from = token.end;
            (token.terminal != end).then(|| (token.start, parts[token.terminal]))
        }))
    }

    /// Whether `token` only fails because the line that heads a block was thrown away: it is the
    /// block's INDENT, or a word such as `else` after it.
    fn lacks_head(&self, token: Token) -> bool {
        if token.terminal == self.lines.grammar.indent {
            return self.mistakes.in_last_line;
        }
        self.mistakes.headed == Some(self.lines.now.block)
            && !self.lines.is_within()
            && self.text.text[token.span()].starts_with(char::is_alphabetic)
    }
}

impl<E> Input<E> for Indented<'_> {
    fn peek(&mut self, count: usize, after: usize) -> Token {
        Input::<E>::peek_where(self, count, after, &mut |_| false)
    }

    fn peek_where(&mut self, count: usize, after: usize, stands: Stands<'_>) -> Token {
        self.peeked = count;
        let Some(index) = count.checked_sub(1) else {
            let Ok(token) = self.lines.read(after, stands, lexer(&mut self.text, 0));
            return token;
        };
        let before = self.ahead.range(..index.min(self.ahead.len())).next_back();
        let before = before.copied().unwrap_or_else(|| self.lines.next().1);
        let lexer = lexer(&mut self.text, count);
        let Ok((token, cursor)) = self.lines.foresee(before, after, stands, lexer);
        self.ahead.resize(count.max(self.ahead.len()), cursor);
        self.ahead[index] = cursor;
        token
    }

    fn peek_instead(&mut self, declined: Token, after: usize, stands: Stands<'_>) -> Token {
        // The text remembers what has declined.
        Input::<E>::peek_instead(&mut self.text, declined, after, stands);
        Input::<E>::peek_where(self, self.peeked, declined.start, stands)
    }

    fn position(&self, count: usize, _: Token) -> usize {
        self.taken + count
    }

    fn discard(&mut self) {
        self.take(self.lines.next().0);
    }

    fn skip(&mut self, token: Token) {
        Input::<E>::skip(&mut self.text, token);
    }

    fn settle(&mut self, token: Token) {
        Input::<E>::settle(&mut self.text, token);
    }

    /// None, for recovery reads a line break anew.
    fn skipped(&mut self, _: usize, _: Token) -> Option<Token> {
        None
    }

    fn pretend(&mut self, made_up: bool) {
        self.pretending = made_up;
    }

    fn is_text(&self) -> bool {
        true
    }

    fn text(&self) -> Option<&str> {
        Some(self.text.text)
    }

    fn lines(&self) -> Option<&Lines<'_>> {
        Some(&self.lines)
    }

    fn note_error(&mut self, token: Token) -> bool {
        if self.lines.balance.is_none() {
            self.lines.balance = Some(self.balance(token.start));
        }
        let is_new = token.start >= self.mistakes.reported_to && !self.lacks_head(token);
        self.mistakes.in_line |= self.lines.complaint(token).is_none();
        if is_new {
            self.mistakes.reported_to = token.start + 1;
        }
        is_new
    }

    fn forgive(&mut self, token: Token) -> bool {
        let is_next = self.lines.next().0.terminal == token.terminal;
        if !is_next || self.lines.complaint(token).is_none() {
            return false;
        }
        let block = self.lines.now.block;
        self.take(token);
        if token.terminal == self.lines.grammar.indent {
            self.lines.hide_block();
            if self.mistakes.in_last_line {
                self.mistakes.headed = Some(block);
            }
        }
        true
    }
}
