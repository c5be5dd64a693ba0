//! `indentation NEWLINE, INDENT, DEDENT;`, after section 2.1 of Python's reference.
//!
//! The lexer gives each line break that is in no token and no skip as a NEWLINE. [`Lines`] stands
//! between it and a parser: it drops the breaks that do not count, and adds the tokens of no width.
//! A line that fits no open block begins with an invalid token of no width.
//!
//! Reading a token does not pass it, so it can be read again until it is [taken](Lines::take).

mod balance;
mod blocks;
mod mending;

use super::scan::first_offset;
use crate::steps;
use crate::token::{Stands, Token};
pub(crate) use balance::Balance;
use blocks::{Blocks, Fit, Margin, ROOT};
pub(crate) use mending::Blanks;
#[cfg(feature = "tree")]
pub(crate) use mending::Saved;
pub use opgen_terms::{Indentation, LinePart};

/// All that changes from token to token. A copy of it is a fork.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cursor {
    /// The innermost open block.
    pub block: usize,
    /// How many brackets are open.
    brackets: usize,
    phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// No token of the line with this margin has been taken.
    Before(Margin),
    /// The same, and DEDENTs are due at `first`, until `target` is the innermost block.
    Closing { margin: Margin, first: usize, target: usize },
    /// The same, and a repair has put the line into the innermost block.
    Fitted(Margin),
    /// The line has a token.
    Within,
}

/// A token, and for one of layout, the cursor after it.
type Read = (Token, Cursor);

/// The lexer: the token at or after an offset.
trait Lex<F>: FnMut(usize, Stands<'_>) -> Result<Token, F> {}

impl<F, L: FnMut(usize, Stands<'_>) -> Result<Token, F>> Lex<F> for L {}

/// The lines and blocks of one text.
#[derive(Debug)]
pub struct Lines<'a> {
    pub(crate) grammar: Indentation<'a>,
    text: &'a str,
    blocks: Blocks<'a>,
    pub(crate) now: Cursor,
    /// What was read last.
    next: Read,
    /// The start of a prefix.
    prefix: Option<usize>,
    /// After an error, the brackets that are going to be closed. The others end with their line.
    pub(crate) balance: Option<Balance>,
}

impl<'a> Lines<'a> {
    /// For a parse of all of `text`, or else of a `prefix` from that offset on. The outermost block of
    /// a prefix is that of its first line.
    pub fn new(grammar: Indentation<'a>, text: &'a str, prefix: Option<usize>) -> Self {
        let (blocks, phase) = match prefix.map(|start| (start, Margin::around(text, start))) {
            None => (Blocks::new(text), Phase::Before(Margin::at(text, first_offset(text)))),
            Some((_, Some(margin))) => (Blocks::of_next_line(text), Phase::Before(margin)),
            Some((start, None)) => (Blocks::of_line_at(text, start), Phase::Within),
        };
        let now = Cursor { block: ROOT, brackets: 0, phase };
        Self { grammar, text, blocks, now, next: (Token::NONE, now), prefix, balance: None }
    }

    /// These lines as they were before the first token.
    pub fn anew(&self) -> Self {
        Self::new(self.grammar, self.text, self.prefix)
    }

    /// Whether the line has a token.
    #[inline]
    pub(crate) fn is_within(&self) -> bool {
        self.now.is_within()
    }

    /// Notes that `token` was read [within](Self::is_within) a line, and does not end it.
    #[inline]
    pub(crate) fn note(&mut self, token: Token) {
        self.next.0 = token;
    }

    /// The next token, which is at or after `from`.
    pub fn read<F>(
        &mut self,
        from: usize,
        stands: Stands<'_>,
        lex: impl FnMut(usize, Stands<'_>) -> Result<Token, F>,
    ) -> Result<Token, F> {
        let (mut cursor, mut lex) = (self.now, lex);
        self.next = self.read_at(&mut cursor, from, stands, &mut lex)?;
        self.now = cursor;
        Ok(self.next.0)
    }

    /// The token that would be read at `cursor`, and the cursor after it.
    pub(crate) fn foresee<F>(
        &mut self,
        mut cursor: Cursor,
        from: usize,
        stands: Stands<'_>,
        mut lex: impl FnMut(usize, Stands<'_>) -> Result<Token, F>,
    ) -> Result<(Token, Cursor), F> {
        let read = self.read_at(&mut cursor, from, stands, &mut lex)?;
        Ok((read.0, self.passed(cursor, read)))
    }

    /// The token that was read last, and the cursor after it.
    pub(crate) fn next(&self) -> (Token, Cursor) {
        (self.next.0, self.passed(self.now, self.next))
    }

    /// Passes the token that was read last, which the parser has taken as `token`.
    #[inline]
    pub fn take(&mut self, token: Token) {
        self.now = self.passed(self.now, (token, self.next.1));
    }

    #[inline]
    fn passed(&self, cursor: Cursor, (token, after): Read) -> Cursor {
        if self.is_layout(token) {
            return after;
        }
        let brackets = match self.grammar.parts[token.terminal] {
            LinePart::Plain => cursor.brackets,
            LinePart::Opener => cursor.brackets + 1,
            LinePart::Closer => cursor.brackets.saturating_sub(1),
            LinePart::Comment => return cursor,
        };
        Cursor { brackets, phase: Phase::Within, ..cursor }
    }

    /// Whether `token` is a line break or has no width, so that its text says nothing.
    #[inline]
    pub fn is_layout(&self, token: Token) -> bool {
        token.start == token.end || token.terminal == self.grammar.newline
    }

    /// `token` as an error names it. One that the end of the input has caused is that end.
    pub fn as_found(&self, token: Token) -> Token {
        let is_last = token.start == self.text.len();
        Token { terminal: if is_last { self.grammar.end } else { token.terminal }, ..token }
    }

    /// The message for the next `token`, which cannot stand, if its line's indentation is at fault.
    pub fn complaint(&self, token: Token) -> Option<&'static str> {
        let Phase::Before(margin) = self.now.phase else { return None };
        if token.terminal == self.grammar.indent {
            Some("unexpected indent: no block begins here")
        } else if token.terminal != self.grammar.end + 1 || token.start != token.end {
            None
        } else if self.blocks.is_cut_short(self.now.block, margin) {
            Some("this line's indentation matches no open block")
        } else if self.blocks.mixes_tabs(self.now.block, margin) {
            Some("this line's indentation mixes tabs and spaces in another way than its block's")
        } else {
            Some("this line's indentation has another kind of white space than its block's")
        }
    }

    /// Makes the innermost block one that has no DEDENT, for its INDENT was left out.
    pub(crate) fn hide_block(&mut self) {
        self.now.block = self.blocks.hidden(self.now.block);
    }

    /// Moves `cursor` over what does not count, and reads on from there.
    fn read_at<F>(
        &mut self,
        cursor: &mut Cursor,
        from: usize,
        stands: Stands<'_>,
        lex: &mut impl Lex<F>,
    ) -> Result<Read, F> {
        loop {
            steps::count(1);
            let read = match cursor.phase {
                Phase::Within => return self.read_within(*cursor, from, stands, lex),
                Phase::Before(margin) | Phase::Fitted(margin) => {
                    let token = self.lex_after(margin, from, stands, lex)?;
                    // What is left out of a line is no part of its margin.
                    if cursor.is_fitted() && from <= margin.end {
                        cursor.phase = Phase::Fitted(margin.widened(self.text, token.start));
                    }
                    self.begin_line(cursor, margin, token, stands)
                }
                Phase::Closing { margin, target, .. } if cursor.block == target => {
                    cursor.phase = Phase::Before(margin);
                    None
                }
                Phase::Closing { first, .. } => self.close_block(cursor, first),
            };
            if let Some(read) = read {
                return Ok(read);
            }
        }
    }

    /// The lexer's token after `margin` and after `from`.
    fn lex_after<F>(
        &self,
        margin: Margin,
        from: usize,
        stands: Stands<'_>,
        lex: &mut impl Lex<F>,
    ) -> Result<Token, F> {
        let is_adjacent = from >= margin.end && margin.width() == 0;
        let can_count =
            |terminal| is_adjacent || !self.grammar.immediate.contains(&(terminal as u16));
        lex(from.max(margin.end), &mut |terminal| can_count(terminal) && stands(terminal))
    }

    fn close_block(&self, cursor: &mut Cursor, first: usize) -> Option<Read> {
        let after = Cursor { block: self.blocks.outer(cursor.block), ..*cursor };
        if self.blocks.is_hidden(cursor.block) {
            *cursor = after;
            return None;
        }
        Some((Token { terminal: self.grammar.dedent, start: first, end: first }, after))
    }

    /// What comes of the lexer's first `token` in a line, unless it only moves the cursor.
    fn begin_line(
        &mut self,
        cursor: &mut Cursor,
        margin: Margin,
        token: Token,
        stands: Stands<'_>,
    ) -> Option<Read> {
        let Indentation { newline, indent, end, parts, .. } = self.grammar;
        if token.terminal == newline {
            cursor.phase = Phase::Before(Margin::at(self.text, token.end));
            return None;
        }
        if cursor.is_fitted() && token.terminal != end {
            return Some((token, *cursor));
        }
        let margin = margin.widened(self.text, token.start);
        cursor.phase = Phase::Before(margin);
        let fit = match cursor.block {
            block if parts[token.terminal] == LinePart::Comment => Fit::Same(block),
            ROOT if token.terminal == end => Fit::Same(ROOT),
            _ if token.terminal == end => Fit::Outer(ROOT),
            block => self.blocks.fit(block, margin, || stands(indent)),
        };
        let (terminal, block) = match fit {
            Fit::Same(block) => {
                cursor.block = block;
                return Some((token, *cursor));
            }
            Fit::Outer(target) => {
                cursor.phase = Phase::Closing { margin, first: token.start, target };
                return None;
            }
            Fit::Deeper(block) => (indent, block),
            Fit::None(block) => (end + 1, block),
        };
        Some((
            Token { terminal, start: token.start, end: token.start },
            Cursor { block, ..*cursor },
        ))
    }

    fn read_within<F>(
        &mut self,
        cursor: Cursor,
        from: usize,
        stands: Stands<'_>,
        lex: &mut impl Lex<F>,
    ) -> Result<Read, F> {
        let Indentation { newline, end, is_soft, .. } = self.grammar;
        let first = lex(from, stands)?;
        if first.terminal != newline && first.terminal != end {
            return Ok((first, cursor));
        }
        let line_end = Token { terminal: newline, ..first };
        let next_line = Phase::Before(Margin::at(self.text, first.end));
        let mut after = Cursor { brackets: 0, phase: next_line, ..cursor };
        // A rule with no use for a NEWLINE needs none at the end of the input.
        let is_optional = is_soft || first.terminal == end && stands(end);
        let can_end = !is_optional || stands(newline);
        if can_end && cursor.brackets == 0 {
            return Ok((line_end, after));
        }
        let (mut token, mut margin) = (first, Margin::at(self.text, first.start));
        while token.terminal == newline {
            steps::count(1);
            margin = Margin::at(self.text, token.end);
            token = self.lex_after(margin, token.start, stands, lex)?;
        }
        if can_end && self.leaves_brackets(cursor, margin, token) {
            Ok((line_end, after))
        } else if token.terminal == end && cursor.brackets == 0 {
            self.read_at(&mut after, token.start, stands, lex)
        } else {
            Ok((token, cursor))
        }
    }

    /// Whether a line that begins with `token` is not meant to be within the open brackets: one of
    /// them is never closed, and the line is not indented.
    fn leaves_brackets(&self, cursor: Cursor, margin: Margin, token: Token) -> bool {
        let Some(balance) = &self.balance else { return false };
        let goes_on = self.blocks.is_wider(margin, cursor.block)
            || self.grammar.parts[token.terminal] == LinePart::Closer;
        token.terminal == self.grammar.end
            || !goes_on && balance.closers_from(token.start) < cursor.brackets
    }
}
