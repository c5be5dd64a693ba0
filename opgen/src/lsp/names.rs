//! The names in one file: where each is defined and used.

use crate::grammar::references;
use crate::outline::{Outline, Role, Sort};
use std::ops::Range;

/// Two names are the same if they are spelled alike in one space.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Space {
    /// Rules and tokens.
    Symbols,
    Levels,
    Patterns,
    /// The names in `#[node(Name)]`. Each of these counts as a definition.
    Nodes,
    /// Those of the rule that begins at this offset.
    Parameters(usize),
}

impl Space {
    pub fn is_local(self) -> bool {
        matches!(self, Self::Parameters(_))
    }
}

#[derive(Clone)]
pub(super) struct Name {
    pub space: Space,
    pub text: String,
    pub span: Range<usize>,
    /// What it defines, unless it is a use.
    pub defines: Option<Sort>,
    /// The bytes of the item that it is in.
    pub item: Range<usize>,
    /// Whether that item is `pub`.
    pub is_public: bool,
}

impl Name {
    pub fn is_same(&self, other: &Self) -> bool {
        self.space == other.space && self.text == other.text
    }
}

#[derive(Clone, Default)]
pub(super) struct Names {
    /// In the order of the text.
    pub all: Vec<Name>,
    /// The path in each `include`, and where it stands.
    pub includes: Vec<(String, Range<usize>)>,
    /// Whether a rule is `pub`.
    pub has_entry: bool,
}

impl Names {
    pub fn new(outline: &Outline) -> Self {
        let mut names = Self::default();
        for node in &outline.items {
            names.add_item(outline, node.words.clone());
        }
        names
    }

    fn add_item(&mut self, outline: &Outline, words: Range<usize>) {
        let item = outline.extent(&words);
        let own = Space::Parameters(item.start);
        let is_public = outline.word(words.start) == "pub";
        let mut parameters = Vec::new();
        for index in words {
            let word = outline.word(index);
            let span = outline.span(index);
            let role = outline.roles[index];
            let mut add = |space, text: &str, span| {
                let defines = if let Role::Defines(sort) = role { Some(sort) } else { None };
                let text = text.trim_start_matches("r#").into();
                self.all.push(Name { space, text, span, defines, item: item.clone(), is_public });
            };
            match role {
                Role::Defines(Sort::Parameter) => {
                    parameters.push(word);
                    add(own, word, span);
                }
                Role::Type if is_member(outline, index) => {}
                Role::Symbol | Role::Type if parameters.contains(&word) => add(own, word, span),
                Role::Symbol | Role::Defines(Sort::Rule | Sort::Token) => {
                    add(Space::Symbols, word, span)
                }
                Role::Floor | Role::Defines(Sort::Level) => add(Space::Levels, word, span),
                Role::Defines(Sort::Pattern) => add(Space::Patterns, word, span),
                Role::Defines(Sort::Node) => add(Space::Nodes, word, span),
                Role::Regex => {
                    for (within, name) in references(word) {
                        let end = span.start + within.end - ")".len();
                        add(Space::Patterns, name, end - name.len()..end);
                    }
                }
                Role::Path => self
                    .includes
                    .push((word.trim_start_matches('r').trim_matches(['#', '"']).into(), span)),
                _ => {}
            }
            self.has_entry |= is_public && role == Role::Defines(Sort::Rule);
        }
    }

    /// The name that the cursor is in or just after.
    pub fn at(&self, offset: usize) -> Option<&Name> {
        self.all.iter().rfind(|name| (name.span.start..=name.span.end).contains(&offset))
    }
}

/// Whether a word of a type belongs to something else, as `Item` does in `T::Item` and in
/// `Iterator<Item = T>`.
fn is_member(outline: &Outline, index: usize) -> bool {
    let next = outline.next(index);
    index > 0 && outline.word(index - 1) == "::"
        || outline.word(next) == "=" && outline.roles[next] == Role::Type
}
