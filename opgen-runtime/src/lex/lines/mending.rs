//! Lines and blocks where a repair has put tokens in or left them out.
//!
//! The blocks that the parser sees then differ from those of the text. One whose INDENT is left out
//! is *hidden*, and one whose INDENT is put in is *made up*. Each line in them gets an edit that
//! gives it the margin that is due.

use super::blocks::Margin;
use super::{Cursor, LinePart, Lines, Phase};
use crate::token::Token;
use alloc::string::String;
use core::ops::Range;

/// The blanks at the place where tokens are put in.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Blanks {
    margin: Margin,
    /// Whether they are the margin of a line of the text.
    pub begin_line: bool,
}

impl Blanks {
    pub fn span(self) -> Range<usize> {
        self.margin.span()
    }
}

/// All that is to know of the lines after some token, apart from its text.
#[cfg(feature = "tree")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Saved {
    blocks: super::blocks::SavedBlocks,
    brackets: usize,
}

impl Cursor {
    /// Whether the line has a token.
    pub(crate) fn is_within(&self) -> bool {
        matches!(self.phase, Phase::Within)
    }

    /// Without the number of its open brackets, which changes no token that a repair reads.
    pub(crate) fn for_reading(self) -> Self {
        Self { brackets: self.brackets.min(1), ..self }
    }

    /// Whether blocks may begin or end before the next token.
    pub(crate) fn is_unfitted(&self) -> bool {
        matches!(self.phase, Phase::Before(_) | Phase::Closing { .. })
    }

    /// Whether a repair has decided which block the next token is in.
    pub(crate) fn is_fitted(&self) -> bool {
        matches!(self.phase, Phase::Fitted(_))
    }
}

impl Lines<'_> {
    /// The blanks here, where the last token ends at `offset`.
    pub(crate) fn blanks(&self, offset: usize) -> Blanks {
        match self.now.phase {
            Phase::Within => Blanks { margin: Margin::at(self.text, offset), begin_line: false },
            Phase::Before(margin) | Phase::Closing { margin, .. } | Phase::Fitted(margin) => {
                Blanks { margin, begin_line: true }
            }
        }
    }

    /// Passes a token of `terminal` that is put in before `blanks`, or after them if they begin a line.
    pub(crate) fn make_up(&mut self, terminal: usize, blanks: Blanks) {
        let Self { grammar, now, .. } = *self;
        let fitted = Phase::Fitted(blanks.margin);
        let as_written = if blanks.begin_line { Phase::Before(blanks.margin) } else { fitted };
        self.now = if terminal == grammar.newline {
            Cursor { brackets: 0, phase: as_written, ..now }
        } else if terminal == grammar.indent {
            Cursor { block: self.blocks.made_up(now.block), phase: fitted, ..now }
        } else if terminal == grammar.dedent {
            let (block, was_made_up) = self.blocks.closed(now.block);
            Cursor { block, phase: if was_made_up { as_written } else { fitted }, ..now }
        } else {
            self.passed(now, (Token { terminal, start: 0, end: 1 }, now))
        };
    }

    /// Passes the token that was read last as if it were not there. A DEDENT and what only the end of
    /// the input causes cannot be left out.
    pub(crate) fn leave_out(&mut self, token: Token) -> bool {
        if token.terminal == self.grammar.dedent || token.start == self.text.len() {
            return false;
        }
        if token.start == token.end {
            self.take(token);
            if token.terminal == self.grammar.indent {
                self.hide_block();
            }
        } else if let Phase::Before(margin) = self.now.phase {
            self.now.phase = Phase::Fitted(margin);
        }
        true
    }

    /// Whether the lines of the innermost block have another margin than is due.
    pub(crate) fn is_shifted(&self, cursor: &Cursor) -> bool {
        self.blocks.is_shifted(cursor.block)
    }

    /// The margin that is due in the innermost block.
    pub(crate) fn due_margin(&self) -> String {
        self.blocks.due_margin(self.now.block)
    }

    /// The margin before the next `token`, and the one that is due, if they differ.
    #[inline]
    pub(crate) fn wrong_margin(&self, token: Token) -> Option<(Range<usize>, String)> {
        let margin = match self.now.phase {
            Phase::Before(margin) if self.is_shifted(&self.now) => margin,
            Phase::Fitted(margin) => margin,
            _ => return None,
        };
        let counts =
            !self.is_layout(token) && self.grammar.parts[token.terminal] != LinePart::Comment;
        let due = counts.then(|| self.due_margin())?;
        (self.text[margin.span()] != due).then(|| (margin.span(), due))
    }

    /// The cursor before the token that was read last, and the one after it if it is of layout.
    pub(crate) fn cursors(&self) -> [Cursor; 2] {
        [self.now, self.next.1]
    }

    /// Makes `token` the one that was read last, with its [`cursors`](Self::cursors). The open
    /// brackets stay as they are.
    pub(crate) fn set_read(&mut self, token: Token, [before, after]: [Cursor; 2]) {
        let own = |cursor: Cursor| Cursor { brackets: self.now.brackets, ..cursor };
        (self.now, self.next) = (own(before), (token, own(after)));
    }

    /// Whether the same tokens would be read from both cursors on.
    pub(crate) fn are_alike(&self, one: &Cursor, other: &Cursor) -> bool {
        let is_same_phase = match (one.phase, other.phase) {
            (Phase::Within, Phase::Within) => true,
            (Phase::Before(one), Phase::Before(other)) => one == other,
            _ => false,
        };
        is_same_phase
            && one.brackets == other.brackets
            && self.blocks.are_alike(one.block, other.block)
    }
}

#[cfg(feature = "tree")]
impl<'a> Lines<'a> {
    /// What holds at `cursor`, which is [within](Cursor::is_within) a line that is not shifted.
    pub(crate) fn save(&self, cursor: &Cursor) -> Saved {
        Saved { blocks: self.blocks.save(cursor.block), brackets: cursor.brackets }
    }

    /// Goes on from what is `saved`, in a `text` that begins with its [margin](Saved::margin).
    pub(crate) fn resume(grammar: super::Indentation<'a>, text: &'a str, saved: &Saved) -> Self {
        let mut lines = Self::new(grammar, text, None);
        let block = lines.blocks.restore(&saved.blocks);
        lines.now = Cursor { block, brackets: saved.brackets, phase: Phase::Within };
        lines
    }
}

#[cfg(feature = "tree")]
impl Saved {
    /// That of the innermost block.
    pub fn margin(&self) -> &str {
        &self.blocks.margin
    }
}
