//! Semantic tokens, so that an editor with no grammar of its own for `.opg` shows colour.

use super::names::Space;
use super::navigate::Family;
use super::text::{Position, units};
use crate::outline::{Class, Outline, Role, Sort};
use std::collections::{HashMap, HashSet};

/// In the order of [`LEGEND`].
#[derive(Clone, Copy)]
enum Colour {
    Comment,
    Keyword,
    Rule,
    Token,
    Parameter,
    Level,
    String,
    Regex,
    Binding,
    Type,
    Attribute,
    Number,
    Operator,
}

pub(super) const LEGEND: [&str; 13] = [
    "comment",
    "keyword",
    "function",
    "enumMember",
    "typeParameter",
    "namespace",
    "string",
    "regexp",
    "parameter",
    "type",
    "decorator",
    "number",
    "operator",
];

const RUST_KEYWORDS: [&str; 17] = [
    "as", "break", "continue", "crate", "else", "false", "for", "if", "in", "let", "loop", "match",
    "move", "mut", "return", "true", "while",
];

/// The colour of a word that is no name of the grammar's.
fn by_role(outline: &Outline, index: usize) -> Option<Colour> {
    let word = outline.word(index);
    Some(match (outline.roles[index], outline.class(index)?) {
        (Role::Comment, _) => Colour::Comment,
        (Role::Attribute, _) => Colour::Attribute,
        (Role::Regex, _) => Colour::Regex,
        (_, Class::String) => Colour::String,
        (Role::Code, Class::Quoted) if word.ends_with('\'') => Colour::String,
        (Role::Keyword, Class::Name) => Colour::Keyword,
        (Role::Keyword, _) if word == "$" => Colour::Keyword,
        (Role::Code | Role::Binding | Role::Type, _) if RUST_KEYWORDS.contains(&word) => {
            Colour::Keyword
        }
        (Role::Binding, Class::Name) => Colour::Binding,
        (Role::Type, Class::Name | Class::Quoted) => Colour::Type,
        (Role::Code, _) if word.starts_with(|c: char| c.is_ascii_digit()) => Colour::Number,
        (Role::Code, _) if word.starts_with(char::is_uppercase) => Colour::Type,
        (Role::Plain, _) if matches!(word, "=>" | "|" | "?" | "*" | "+" | "!" | "@") => {
            Colour::Operator
        }
        _ => return None,
    })
}

/// Five numbers for each token: its line and start after those of the last, its length, its
/// colour, and no modifiers. A token does not span lines.
pub(super) fn semantic_tokens(family: &Family) -> Vec<usize> {
    let text = &family.own().text;
    let outline = Outline::new(&text.content);
    let tokens = family.names().filter(|(_, name)| name.defines == Some(Sort::Token));
    let tokens = HashSet::<&str>::from_iter(tokens.map(|(_, name)| name.text.as_str()));
    let named = HashMap::<usize, Colour>::from_iter(family.own().names.all.iter().map(|name| {
        let colour = match name.space {
            Space::Symbols if !tokens.contains(name.text.as_str()) => Colour::Rule,
            Space::Symbols | Space::Patterns => Colour::Token,
            Space::Nodes => Colour::Type,
            Space::Levels => Colour::Level,
            Space::Parameters(_) => Colour::Parameter,
        };
        (name.span.start, colour)
    }));

    let mut data = Vec::new();
    let mut last = Position::default();
    let mut here = text.position(0);
    for index in 0..outline.roles.len() {
        let colour =
            named.get(&outline.span(index).start).copied().or_else(|| by_role(&outline, index));
        for (stretch, colour) in
            [(outline.space_before(index), None), (outline.word(index), colour)]
        {
            for (number, line) in stretch.split('\n').enumerate() {
                if number > 0 {
                    here = Position { line: here.line + 1, character: 0 };
                }
                if let Some(colour) = colour.filter(|_| !line.is_empty()) {
                    let start =
                        here.character - if here.line == last.line { last.character } else { 0 };
                    data.extend([here.line - last.line, start, units(line), colour as usize, 0]);
                    last = here;
                }
                here.character += units(line);
            }
        }
    }
    data
}
