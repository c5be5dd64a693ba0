//! Seeded sets of single-character edits of a valid Lua text.

use crate::language;
use fastrand::Rng;
use std::iter;
use std::ops::Range;

/// At the byte `at`, `new` takes the place of `old`.
#[derive(Debug)]
pub struct Edit {
    pub at: usize,
    pub old: String,
    pub new: String,
}

impl Edit {
    fn insertion(at: usize, character: char) -> Self {
        Self { at, old: String::new(), new: character.into() }
    }

    pub fn range(&self) -> Range<usize> {
        self.at..self.at + self.old.len()
    }

    pub fn undone(&self) -> Self {
        Self { at: self.at, old: self.new.clone(), new: self.old.clone() }
    }

    /// The pieces of `text` after the edit.
    pub fn pieces<'a>(&'a self, text: &'a str) -> [&'a str; 3] {
        [&text[..self.at], &self.new, &text[self.range().end..]]
    }
}

/// Each kind of edit under its name: `any` of all kinds, and `count` of each special one. Every edit
/// applies to `text` itself.
pub fn sets(text: &str, any: usize, count: usize) -> [(&'static str, Vec<Edit>); 4] {
    let lua = language::lua();
    let mut tree = (lua.parse_tree)(text);
    let breaks = |edit: &Edit| {
        tree.edit(edit.range(), &edit.new);
        let is_broken = !tree.errors().is_empty();
        tree.edit(edit.undone().range(), &edit.old);
        is_broken
    };
    let starts = Vec::from_iter((lua.tokens)(text).into_iter().map(|token| token.start));
    let brackets = Vec::from_iter(starts.iter().copied().filter(|&at| text[at..].starts_with('[')));
    let before = |places: &[usize], character, seed| {
        let mut rng = Rng::with_seed(seed);
        (0..count).map(|_| Edit::insertion(places[rng.usize(..places.len())], character)).collect()
    };
    [
        ("Any", random(text, 1).take(any).collect()),
        ("Breaks the syntax", random(text, 2).filter(breaks).take(count).collect()),
        ("Opens a string", before(&starts, '"', 3)),
        ("Opens a long string", before(&brackets, '[', 4)),
    ]
}

/// Anywhere in `text`, a character is deleted, or a printable one of ASCII or a line break is typed.
fn random(text: &str, seed: u64) -> impl Iterator<Item = Edit> {
    let mut rng = Rng::with_seed(seed);
    let keys = Vec::from_iter((' '..='~').chain(['\n']));
    let draw = move || {
        let at = rng.usize(..text.len());
        let there = text.get(at..)?.chars().next()?;
        Some(match rng.bool() {
            true => Edit::insertion(at, keys[rng.usize(..keys.len())]),
            false => Edit::insertion(at, there).undone(),
        })
    };
    iter::repeat_with(draw).flatten()
}
