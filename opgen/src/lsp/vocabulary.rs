//! The options and attributes, with what a hover says of them.

use crate::outline::{Outline, Role};

/// A word, and what it does.
pub(super) type Entry = (&'static str, &'static str);

pub(super) const OPTIONS: [Entry; 3] = [
    ("parallel", "Adds parse_parallel, which parses one input on several threads."),
    ("precedence_functions", "Makes the tables smaller, and the parser a little slower."),
    ("tree", "Adds parse_tree, which gives a lossless tree of any text, and its views in mod ast."),
];

pub(super) const ON_RULES: [Entry; 1] = [("inline", "Writes the rule out at each use.")];

pub(super) const ON_ALTERNATIVES: [Entry; 1] =
    [("node", "Names the node that this alternative makes in a tree. Several can share a name.")];

pub(super) const ON_ANYTHING: [Entry; 6] = [
    ("cfg", "Takes what follows out, unless the condition holds."),
    ("allow", "Silences a warning."),
    ("expect", "Silences a warning."),
    ("warn", "Gives a warning, even where it is allowed."),
    ("deny", "Makes a warning an error."),
    ("forbid", "Makes a warning an error, whatever an attribute within says."),
];

/// What the word at `index` does, if it names an option or an attribute.
pub(super) fn meaning(outline: &Outline, index: usize) -> Option<&'static str> {
    let entries: &[&[Entry]] = match (outline.word(index.checked_sub(1)?), outline.roles[index]) {
        ("option", Role::Keyword) => &[&OPTIONS],
        ("[", Role::Attribute) => &[&ON_RULES, &ON_ALTERNATIVES, &ON_ANYTHING],
        _ => return None,
    };
    entries.concat().into_iter().find(|entry| entry.0 == outline.word(index)).map(|entry| entry.1)
}
