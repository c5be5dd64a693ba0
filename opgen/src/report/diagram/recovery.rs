//! What only serves recovery. It is no part of the language, so the page leaves it out.

use crate::syntax::{File, Rule, Sequence, Symbol, SymbolKind, name_of};
use std::collections::{HashMap, HashSet};

pub(super) struct Recovery {
    /// The rules that match nothing without an error.
    broken: HashSet<String>,
    /// Those, and the rules that only they and other alternatives with `@error` use.
    hidden: HashSet<String>,
}

impl Recovery {
    pub fn new(file: &File) -> Self {
        let broken = file.rules.iter().map(|rule| name_of(&rule.name)).collect();
        let mut this = Self { broken, hidden: HashSet::new() };
        loop {
            let is_sound = |rule: &&Rule| {
                this.broken.contains(&name_of(&rule.name))
                    && rule.alternatives().any(|one| !this.is_needed_by_any(one))
            };
            let sound = Vec::from_iter(file.rules.iter().filter(is_sound));
            if sound.is_empty() {
                break;
            }
            sound.into_iter().for_each(|rule| _ = this.broken.remove(&name_of(&rule.name)));
        }
        let used = reachable(file, |rule| {
            let mut names = Vec::new();
            rule.walk(&mut |symbol| names.extend(symbol.name()));
            names
        });
        let needed = reachable(file, |rule| this.names_in(rule));
        this.hidden = used.difference(&needed).chain(&this.broken).cloned().collect();
        this
    }

    pub fn hides(&self, rule: &str) -> bool {
        self.hidden.contains(rule)
    }

    /// Whether `symbol` has no text but after an error.
    pub fn owns(&self, symbol: &Symbol) -> bool {
        match &symbol.kind {
            SymbolKind::Optional { inner, .. } => self.owns(inner),
            SymbolKind::List(list) => self.owns(&list.item),
            _ => self.is_needed_by(symbol),
        }
    }

    pub fn is_needed_by_any(&self, sequence: &Sequence) -> bool {
        sequence.symbols.iter().any(|symbol| self.is_needed_by(symbol))
    }

    fn is_needed_by(&self, symbol: &Symbol) -> bool {
        match &symbol.kind {
            SymbolKind::Recovery => true,
            SymbolKind::Name(name) => self.broken.contains(name),
            SymbolKind::Applied(name, _) => self.broken.contains(&name.text),
            SymbolKind::Group(choices) => choices.iter().all(|one| self.is_needed_by_any(one)),
            SymbolKind::List(list) => !list.may_be_empty && self.is_needed_by(&list.item),
            SymbolKind::Floor(inner, _) | SymbolKind::Spanned(inner) => self.is_needed_by(inner),
            _ => false,
        }
    }

    /// The names that the diagram of `rule` shows.
    pub fn names_in<'a>(&self, rule: &'a Rule) -> Vec<&'a str> {
        let sound = |sequences: &mut dyn Iterator<Item = &'a Sequence>| {
            let sound = sequences.filter(|one| !self.is_needed_by_any(one));
            Vec::from_iter(sound.flat_map(|one| &one.symbols))
        };
        let mut names = Vec::new();
        let mut work = sound(&mut rule.alternatives());
        while let Some(symbol) = work.pop() {
            if !self.owns(symbol) {
                names.extend(symbol.name());
                work.extend(match &symbol.kind {
                    SymbolKind::Group(choices) => sound(&mut choices.iter()),
                    _ => symbol.children(),
                });
            }
        }
        names
    }
}

/// The rules that the public ones lead to.
fn reachable<'a>(file: &'a File, names_in: impl Fn(&'a Rule) -> Vec<&'a str>) -> HashSet<String> {
    let rules = HashMap::<_, _>::from_iter(file.rules.iter().map(|one| (name_of(&one.name), one)));
    let mut work = Vec::from_iter(file.rules.iter().filter(|rule| rule.is_public()));
    let mut found = HashSet::new();
    while let Some(rule) = work.pop() {
        if found.insert(name_of(&rule.name)) {
            work.extend(names_in(rule).into_iter().filter_map(|name| rules.get(name)));
        }
    }
    found
}
