//! A grammar's text with nothing left out and nothing refused, for the formatter and the editor.
//!
//! The reader in `syntax` drops comments, what a `cfg` takes out and what is broken. An outline
//! keeps each word, says what role it has, and groups the words into nodes. It judges nothing.

mod code;
mod nodes;
mod words;

use std::ops::Range;

pub(crate) use words::Class;

pub(crate) struct Outline<'a> {
    pub text: &'a str,
    words: Vec<words::Word>,
    /// One for each word.
    pub roles: Vec<Role>,
    pub items: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// A sign of the grammar's own syntax, or a readable name.
    Plain,
    Comment,
    Attribute,
    Keyword,
    Defines(Sort),
    /// A rule, token or parameter where it is used.
    Symbol,
    /// The level after `@`.
    Floor,
    Literal,
    Regex,
    /// The file of an `include`.
    Path,
    Binding,
    Type,
    /// An action, or other Rust that is no type.
    Code,
}

/// What a name can stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    Rule,
    Token,
    Pattern,
    Level,
    Parameter,
}

pub(crate) struct Node {
    pub kind: NodeKind,
    /// Its words, without a comma after it.
    pub words: Range<usize>,
}

pub(crate) enum NodeKind {
    Comment,
    Attribute,
    /// A declaration, an arm, or an entry of `extern`.
    Line,
    /// A rule, a level or `extern`, with the index of its opening brace.
    Block(usize, Vec<Node>),
}

impl<'a> Outline<'a> {
    pub fn new(text: &'a str) -> Self {
        let words = words::words(text);
        let role = |word: &words::Word| {
            if word.class == Class::Comment { Role::Comment } else { Role::Plain }
        };
        let mut outline =
            Self { text, roles: words.iter().map(role).collect(), words, items: Vec::new() };
        outline.items = outline.read_items();
        outline
    }

    /// The text of a word, which is empty after the last.
    pub fn word(&self, index: usize) -> &'a str {
        self.words.get(index).map_or("", |word| &self.text[word.span.clone()])
    }

    pub fn class(&self, index: usize) -> Option<Class> {
        self.words.get(index).map(|word| word.class)
    }

    pub fn span(&self, index: usize) -> Range<usize> {
        self.words[index].span.clone()
    }

    /// The bytes of some words, of which there is one at least.
    pub fn extent(&self, words: &Range<usize>) -> Range<usize> {
        self.words[words.start].span.start..self.words[words.end - 1].span.end
    }

    /// The white space before a word.
    pub fn space_before(&self, index: usize) -> &'a str {
        let start = index.checked_sub(1).map_or(0, |before| self.words[before].span.end);
        &self.text[start..self.words[index].span.start]
    }

    /// The words that begin before `offset`.
    pub fn words_before(&self, offset: usize) -> Range<usize> {
        0..self.words.partition_point(|word| word.span.start < offset)
    }

    /// The next word that is no comment.
    pub fn next(&self, index: usize) -> usize {
        (index + 1..).find(|&next| self.class(next) != Some(Class::Comment)).unwrap_or(index)
    }

    /// The index after a word, or after the brackets that it opens.
    fn after(&self, index: usize) -> usize {
        let partner = self.words[index].partner;
        match (self.word(index), self.word(partner)) {
            ("(", ")") | ("[", "]") | ("{", "}") => partner + 1,
            _ => partner.max(index + 1),
        }
    }

    /// The words from `start` to before `end`, without comments and without what is in brackets.
    fn outermost(&self, words: Range<usize>) -> impl Iterator<Item = usize> + use<'_, 'a> {
        let within = move |index: usize| Some(index).filter(|index| *index < words.end);
        std::iter::successors(within(words.start), move |&index| within(self.after(index)))
            .filter(|&index| self.roles[index] != Role::Comment)
    }

    fn assign(&mut self, words: Range<usize>, role: Role) {
        let roles = self.roles.iter_mut().take(words.end).skip(words.start);
        roles.filter(|old| **old != Role::Comment).for_each(|old| *old = role);
    }
}
