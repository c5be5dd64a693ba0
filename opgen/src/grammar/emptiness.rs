//! What can match nothing, and what can match nothing else.
//!
//! With `A = { "a"? }`, `B = { A "b"* }` and `C = { () }`, all three rules can be empty, and so can
//! `(A B)` and `"c"?`. All of these but `C` can also have text.

use super::{Alternative, Grammar, Rule};
use crate::syntax::{Sequence, Symbol, SymbolKind};
use crate::vecs::vec_of;
use std::collections::{HashMap, HashSet};

/// The default knows of no rule, and so goes by the marks `?` and `*` alone.
#[derive(Default)]
pub(crate) struct Emptiness {
    /// The names of the rules that can be empty.
    empty: HashSet<String>,
    /// Those of the rules that never have text.
    blank: HashSet<String>,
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
        let blank = grammar.rules.iter().map(|rule| rule.name.clone()).collect();
        let mut known = Self { empty: HashSet::new(), blank };
        let mut work = vec_of(grammar.alternatives.iter());
        while let Some(Alternative { rule, syntax, .. }) = work.pop() {
            let name = grammar.rules[*rule].name.as_str();
            let has_text = syntax.symbols.iter().any(|symbol| known.can_have_text(symbol));
            let gains_text = has_text && known.blank.remove(name);
            let gains_emptiness = known.of_sequence(syntax) && known.empty.insert(name.into());
            if gains_text || gains_emptiness {
                work.extend(users.get(name).into_iter().flatten());
            }
        }
        known
    }

    /// Tells a rule of the user's what is known of it.
    pub(super) fn mark(&self, rule: &mut Rule) {
        rule.can_be_empty = self.empty.contains(&rule.name);
        rule.can_have_text = !self.blank.contains(&rule.name);
    }

    pub(super) fn can_have_text(&self, symbol: &Symbol) -> bool {
        match &symbol.kind {
            SymbolKind::Literal(_)
            | SymbolKind::Recovery
            | SymbolKind::End
            | SymbolKind::Applied(..) => true,
            SymbolKind::Name(name) => !self.blank.contains(name),
            _ => symbol.children().into_iter().any(|inner| self.can_have_text(inner)),
        }
    }

    /// Whether `symbol` can match nothing.
    pub fn of(&self, symbol: &Symbol) -> bool {
        match &symbol.kind {
            SymbolKind::Literal(_)
            | SymbolKind::Recovery
            | SymbolKind::End
            | SymbolKind::Applied(..) => false,
            SymbolKind::Name(name) => self.empty.contains(name),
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
