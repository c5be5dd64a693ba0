//! The open blocks, and which of them a line belongs to.
//!
//! A block's margin begins with that of the block around it. So one comparison of texts, with the
//! innermost, is enough, and lengths tell the rest. Blocks form a tree that only grows, so one number
//! names all that are open.

use crate::steps;
use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

/// The outermost block, which is never closed.
pub(super) const ROOT: usize = 0;

const FORM_FEED: u8 = 0x0c;
/// What a block that is made up adds to the margin around it.
const MADE_UP_MARGIN: &str = "    ";

/// The spaces and tabs that a line begins with. A form feed among them begins them anew.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Margin {
    start: usize,
    pub end: usize,
}

fn is_blank(byte: &&u8) -> bool {
    matches!(**byte, b' ' | b'\t' | FORM_FEED)
}

impl Margin {
    /// Of the line that begins at `line`.
    pub fn at(text: &str, line: usize) -> Self {
        let rest = &text.as_bytes()[line..];
        let blanks = &rest[..rest.iter().take_while(is_blank).count()];
        steps::count(blanks.len());
        let feed = blanks.iter().rposition(|&byte| byte == FORM_FEED);
        Self { start: line + feed.map_or(0, |feed| feed + 1), end: line + blanks.len() }
    }

    /// Of the line of `offset`, if that has nothing else before there.
    pub fn around(text: &str, offset: usize) -> Option<Self> {
        let line = offset - text.as_bytes()[..offset].iter().rev().take_while(is_blank).count();
        let before = &text[..line];
        (matches!(before, "" | "\u{feff}") || before.ends_with(['\n', '\r']))
            .then(|| Self::at(text, line))
    }

    /// With the other white space that a skip has taken before `first`, such as no-break spaces. It
    /// looks like indentation, so it must not pass for none.
    pub fn widened(self, text: &str, first: usize) -> Self {
        let skipped = text.get(self.end..first).unwrap_or_default();
        let rest =
            skipped.trim_start_matches(|c: char| c.is_whitespace() && c != '\n' && c != '\r');
        steps::count(skipped.len() - rest.len());
        Self { end: self.end + skipped.len() - rest.len(), ..self }
    }

    pub fn width(self) -> usize {
        self.end - self.start
    }

    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Block {
    margin: Margin,
    outer: usize,
    /// The last block within it. The next one mostly has the same margin, and then is the same.
    inner: Option<usize>,
    /// After a line that fitted no block: the one whose place this has taken. The lines that follow
    /// may have the margin of either.
    replaces: Option<usize>,
    /// Whether it has no INDENT and no DEDENT.
    is_hidden: bool,
    /// Whether a repair has opened it. It has the margin of the block around it, and no later line.
    is_made_up: bool,
    /// If it and the one around it are made up: the outermost of such a row.
    first_made_up: Option<usize>,
    /// Whether it or a block around it is hidden, is made up, or replaces another.
    is_shifted: bool,
}

/// The open blocks, where none is shifted.
#[cfg(feature = "tree")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct SavedBlocks {
    /// That of the innermost.
    pub margin: String,
    /// Of their margins, the innermost first and without the root.
    widths: Vec<usize>,
}

/// Where a line belongs.
pub(super) enum Fit {
    /// In this block, which is as deep as the innermost.
    Same(usize),
    /// In this new one.
    Deeper(usize),
    /// The blocks within this one end before it.
    Outer(usize),
    /// Nowhere. Reading can go on in this block.
    None(usize),
}

/// How the root of a prefix gets its margin, once that is needed.
#[derive(Debug)]
enum Root {
    /// From the first line with a token, unless that can open a block.
    NextLine,
    /// From the line of this offset.
    LineAt(usize),
}

#[derive(Debug)]
pub(super) struct Blocks<'a> {
    text: &'a str,
    all: Vec<Block>,
    root: Option<Root>,
}

impl<'a> Blocks<'a> {
    /// With a root that has no margin.
    pub fn new(text: &'a str) -> Self {
        Self { text, all: vec![Block::default()], root: None }
    }

    /// With a root that has the margin of the first line to be [fitted](Self::fit).
    pub fn of_next_line(text: &'a str) -> Self {
        Self { root: Some(Root::NextLine), ..Self::new(text) }
    }

    /// With a root that has the margin of the line of `offset`.
    pub fn of_line_at(text: &'a str, offset: usize) -> Self {
        Self { root: Some(Root::LineAt(offset)), ..Self::new(text) }
    }

    pub fn outer(&self, block: usize) -> usize {
        self.all[block].outer
    }

    pub fn is_hidden(&self, block: usize) -> bool {
        self.all[block].is_hidden
    }

    /// A copy of `block` that is hidden.
    pub fn hidden(&mut self, block: usize) -> usize {
        self.add(Block { is_hidden: true, is_shifted: true, inner: None, ..self.all[block] })
    }

    pub fn is_wider(&self, margin: Margin, block: usize) -> bool {
        margin.width() > self.all[block].margin.width()
    }

    /// Whether that of `block` begins with `margin`.
    pub fn is_cut_short(&self, block: usize, margin: Margin) -> bool {
        self.bytes(self.all[block].margin).starts_with(self.bytes(margin))
    }

    /// Whether `margin` parts from that of `block` by a space against a tab.
    pub fn mixes_tabs(&self, block: usize, margin: Margin) -> bool {
        let own = self.bytes(self.all[block].margin);
        let differing = own.iter().zip(self.bytes(margin)).find(|(a, b)| a != b);
        differing.is_some_and(|(a, b)| is_blank(&a) && is_blank(&b))
    }

    /// Where a line with this `margin` belongs, if `innermost` is open. `can_open` tells whether the
    /// parser would take an INDENT.
    pub fn fit(
        &mut self,
        innermost: usize,
        margin: Margin,
        mut can_open: impl FnMut() -> bool,
    ) -> Fit {
        match self.root.take() {
            Some(Root::NextLine) if !can_open() => self.all[ROOT].margin = margin,
            Some(Root::LineAt(offset)) => self.all[ROOT].margin = self.margin_of_line(offset),
            _ => {}
        }
        let own = self.bytes(self.all[innermost].margin);
        let common = own.iter().zip(self.bytes(margin)).take_while(|(a, b)| a == b).count();
        let is_deeper = common == own.len() && margin.width() > common;
        let (mut block, mut inner) = (innermost, innermost);
        loop {
            steps::count(1);
            let Block { margin: own, outer, replaces, is_made_up, first_made_up, .. } =
                self.all[block];
            if is_made_up && !is_deeper {
                (block, inner) = (first_made_up.unwrap_or(outer), block);
                continue;
            }
            let same = match replaces.filter(|&replaced| self.has_margin(replaced, margin)) {
                Some(replaced) if !(is_deeper && can_open()) => Some(replaced),
                _ => (own.width() == common && margin.width() == common).then_some(block),
            };
            match same {
                Some(same) if block == innermost => return Fit::Same(same),
                Some(_) => return Fit::Outer(block),
                None if is_deeper => return Fit::Deeper(self.open(block, margin)),
                None if own.width() <= common => return self.misfit(innermost, inner, margin),
                None if block == ROOT => return self.misfit(innermost, ROOT, margin),
                None => (block, inner) = (outer, block),
            }
        }
    }

    /// For a line that does not fit `block`, and is too deep for the one around it.
    fn misfit(&mut self, innermost: usize, block: usize, margin: Margin) -> Fit {
        if block != innermost {
            return Fit::Outer(block);
        }
        let old = self.all[block];
        let replaces = old.replaces.or(Some(block));
        let new = Block { margin, inner: None, replaces, is_shifted: true, ..old };
        Fit::None(if block == ROOT { ROOT } else { self.add(new) })
    }

    fn open(&mut self, outer: usize, margin: Margin) -> usize {
        let known = self.all[outer].inner.filter(|&inner| self.has_margin(inner, margin));
        let new = Block { margin, outer, is_shifted: self.is_shifted(outer), ..Block::default() };
        let inner = known.unwrap_or_else(|| self.add(new));
        *self.all[outer].inner.insert(inner)
    }

    fn add(&mut self, block: Block) -> usize {
        self.all.push(block);
        self.all.len() - 1
    }

    fn has_margin(&self, block: usize, margin: Margin) -> bool {
        self.bytes(self.all[block].margin) == self.bytes(margin)
    }

    fn margin_of_line(&self, offset: usize) -> Margin {
        let before = &self.text[..offset];
        let first = before.len() - before.trim_start_matches('\u{feff}').len();
        let line = before.rfind(['\n', '\r']).map_or(first, |line_break| line_break + 1);
        steps::count(offset - line);
        Margin::at(self.text, line)
    }

    fn bytes(&self, margin: Margin) -> &'a [u8] {
        &self.text.as_bytes()[margin.span()]
    }
}

/// What repairs do with blocks.
impl Blocks<'_> {
    pub fn is_shifted(&self, block: usize) -> bool {
        self.all[block].is_shifted
    }

    /// A block within `outer` that the text does not have.
    pub fn made_up(&mut self, outer: usize) -> usize {
        let Block { margin, is_made_up, first_made_up, .. } = self.all[outer];
        let first_made_up = is_made_up.then(|| first_made_up.unwrap_or(outer));
        self.add(Block {
            margin,
            outer,
            is_made_up: true,
            first_made_up,
            is_shifted: true,
            ..Block::default()
        })
    }

    /// The innermost block after a DEDENT that the text does not have, and whether the one that it
    /// ends was made up. Any other stays open for its lines, but hidden.
    pub fn closed(&mut self, innermost: usize) -> (usize, bool) {
        let shown = self.around(innermost).find(|&block| !self.is_hidden(block));
        match shown {
            Some(block) if self.all[block].is_made_up => (self.outer(block), true),
            Some(block) => {
                let hidden = self.hidden(block);
                self.all[hidden].replaces = None;
                (hidden, false)
            }
            None => (innermost, false),
        }
    }

    /// The margin that the lines of `block` would have if the parser saw the blocks of the text.
    pub fn due_margin(&self, block: usize) -> String {
        let step = |block: usize| {
            let own = self.all[self.all[block].replaces.unwrap_or(block)];
            match own {
                _ if self.is_hidden(block) => "",
                Block { is_made_up: true, .. } => MADE_UP_MARGIN,
                _ => &self.text[own.margin.span()][self.all[own.outer].margin.width()..],
            }
        };
        Vec::from_iter(self.around(block).map(step)).into_iter().rev().collect()
    }

    /// Whether each line would have the same place among the blocks around both.
    pub fn are_alike(&self, mut one: usize, mut other: usize) -> bool {
        let traits = |block: usize| {
            let Block { margin, replaces, is_hidden, is_made_up, .. } = self.all[block];
            let replaced = replaces.map(|replaced| self.bytes(self.all[replaced].margin));
            (block == ROOT, self.bytes(margin), replaced, is_hidden, is_made_up)
        };
        while one != other && traits(one) == traits(other) {
            (one, other) = (self.outer(one), self.outer(other));
        }
        one == other
    }

    /// `innermost` and the blocks around it, without the root.
    fn around(&self, innermost: usize) -> impl Iterator<Item = usize> {
        let outwards = core::iter::successors(Some(innermost), |&block| Some(self.outer(block)));
        outwards.take_while(|&block| block != ROOT)
    }

    #[cfg(feature = "tree")]
    pub fn save(&self, innermost: usize) -> SavedBlocks {
        let widths = self.around(innermost).map(|block| self.all[block].margin.width()).collect();
        SavedBlocks { margin: self.text[self.all[innermost].margin.span()].into(), widths }
    }

    /// Opens what is `saved`, whose margin the text begins with. Gives the innermost.
    #[cfg(feature = "tree")]
    pub fn restore(&mut self, saved: &SavedBlocks) -> usize {
        let margins = saved.widths.iter().rev().map(|&end| Margin { start: 0, end });
        margins.fold(ROOT, |outer, margin| self.open(outer, margin))
    }
}
