//! How tokens are spelled, and what they mean to a line.

/// How a pattern is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// As one text.
    Literal,
    /// As a regular expression.
    Regex,
    /// By its beginning. Where the lexer finds no end, all the rest is one invalid token.
    Opener,
}

/// A literal that is scanned as another token.
#[derive(Clone, Copy, Debug)]
pub struct Keyword<'a> {
    /// As the grammar spells it.
    pub text: &'a str,
    /// Whether it matches in any letter case. It is then ASCII.
    pub any_case: bool,
    /// Its own terminal.
    pub terminal: u16,
    /// The terminal that it would be if it were no keyword.
    pub name: u16,
}

impl Keyword<'_> {
    /// Whether more text can make this keyword of `text`.
    pub fn extends(&self, text: &str) -> bool {
        let head = self.text.get(..text.len()).filter(|head| head.len() < self.text.len());
        head.is_some_and(|head| head == text || self.any_case && head.eq_ignore_ascii_case(text))
    }
}

/// What the lines and blocks of `indentation` need to know of a grammar.
#[derive(Clone, Copy, Debug)]
pub struct Indentation<'a> {
    /// The terminal that ends a line.
    pub newline: usize,
    /// The one that opens a block.
    pub indent: usize,
    /// The one that closes it.
    pub dedent: usize,
    /// The end of the input. The invalid terminal is the next.
    pub end: usize,
    /// Whether a line goes on where its NEWLINE cannot stand.
    pub is_soft: bool,
    /// The terminals of `immediate X;`, which cannot follow a margin or a dropped line break.
    pub immediate: &'a [u16],
    /// By terminal.
    pub parts: &'a [LinePart],
}

/// What a terminal means to the line that it is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinePart {
    /// It makes the line count.
    Plain,
    /// It opens a bracket, within which line breaks do not count.
    Opener,
    /// It closes one.
    Closer,
    /// It is always skipped.
    Comment,
}
