//! What can match nothing.
//!
//! With `A = { "a"? }` and `B = { A "b"* }`, both rules can, and so can `(A B)` and `"c"?`.

use super::Grammar;
use crate::syntax::{Sequence, Symbol, SymbolKind};
use std::collections::{HashMap, HashSet};

/// The default knows of no rule, and so goes by the marks `?` and `*` alone.
#[derive(Default)]
pub(crate) struct Emptiness {
    /// By name.
    rules: HashSet<String>,
}

impl Emptiness {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut users = HashMap::<&str, Vec<_>>::new();
        for alternative in grammar.alternatives.iter() {
            for symbol in &alternative.syntax.symbols {
                symbol.walk(&mut |symbol| {
                    let name = symbol.name().into_iter();
                    name.for_each(|name| users.entry(name).or_default().push(alternative));
                });
            }
        }
        let mut emptiness = Self::default();
        let mut work = Vec::from_iter(grammar.alternatives.iter());
        while let Some(alternative) = work.pop() {
            let name = grammar.rules[alternative.rule].name.as_str();
            if emptiness.of_sequence(&alternative.syntax) && emptiness.rules.insert(name.into()) {
                work.extend(users.get(name).into_iter().flatten());
            }
        }
        emptiness
    }

    /// Whether `symbol` can match nothing.
    pub fn of(&self, symbol: &Symbol) -> bool {
        match &symbol.kind {
            SymbolKind::Literal(_) | SymbolKind::Recovery | SymbolKind::Applied(..) => false,
            SymbolKind::Name(name) => self.rules.contains(name),
            SymbolKind::Optional { .. } => true,
            SymbolKind::List(list) => list.may_be_empty || self.of(&list.item),
            SymbolKind::Group(choices) => choices.iter().any(|choice| self.of_sequence(choice)),
            SymbolKind::Floor(inner, _)
            | SymbolKind::Spanned(inner)
            | SymbolKind::Argument(inner) => self.of(inner),
        }
    }

    pub fn of_sequence(&self, sequence: &Sequence) -> bool {
        sequence.symbols.iter().all(|symbol| self.of(symbol))
    }

    /// How many of `symbols`, from the first on, can match nothing.
    pub fn run<'a>(&self, symbols: impl IntoIterator<Item = &'a Symbol>) -> usize {
        symbols.into_iter().take_while(|symbol| self.of(symbol)).count()
    }
}
