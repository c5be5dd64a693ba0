//! What makes two lists, or two uses of a rule with parameters, one and the same.
//!
//! Their text does not tell. With `"a"` for `X`, the group `(X "!")` prints as `("a" "!")`, but its
//! value is that of `X`, not the text of both.

use crate::syntax::{File, List, Literal, Sequence, Symbol, SymbolKind};
use crate::vecs::{IntoVec, vec_of};

/// A symbol without its place and its binding.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Structure {
    Literal(Literal),
    Name(String),
    Recovery,
    End,
    /// The symbols of each choice, and the positions of those that make its value.
    Group(Vec<(Vec<Self>, Vec<usize>)>),
    Optional {
        inner: Box<Self>,
        greedy: bool,
    },
    /// The item and the separator of one or more items.
    Items {
        parts: Vec<Self>,
        greedy: bool,
    },
    List {
        items: Box<Self>,
        may_be_empty: bool,
        may_trail: bool,
    },
    Floor(Box<Self>, String),
    Applied(String, Vec<Self>),
    Spanned(Box<Self>),
}

#[derive(Clone, Copy)]
pub(super) struct Structures {
    /// Without types and actions, no value is made that could tell two symbols apart.
    has_values: bool,
}

impl Structures {
    pub fn new(file: &File) -> Self {
        let mut rules = file.rules.iter();
        let has_values =
            rules.any(|rule| rule.ty.is_some() || rule.arms().any(|arm| arm.action.is_some()));
        Self { has_values }
    }

    pub fn of(self, symbol: &Symbol) -> Structure {
        let boxed = |inner| Box::new(self.of(inner));
        match &symbol.kind {
            SymbolKind::Literal(literal) => Structure::Literal(literal.clone()),
            SymbolKind::Name(name) => Structure::Name(name.clone()),
            SymbolKind::End => Structure::End,
            SymbolKind::Recovery => Structure::Recovery,
            SymbolKind::Group(choices) => match &choices[..] {
                // `X*` with `A+` for `X` can only be written as `(A+)*`.
                [Sequence { symbols, .. }] if is_lone_list(symbols) => self.of(&symbols[0]),
                _ => Structure::Group(choices.iter().map(|choice| self.choice(choice)).into_vec()),
            },
            SymbolKind::Optional { inner, greedy } => {
                Structure::Optional { inner: boxed(inner), greedy: *greedy }
            }
            SymbolKind::List(list) => Structure::List {
                items: self.items(list).into(),
                may_be_empty: list.may_be_empty,
                may_trail: list.may_trail,
            },
            SymbolKind::Floor(inner, level) => Structure::Floor(boxed(inner), level.text.clone()),
            SymbolKind::Applied(name, arguments) => {
                Structure::Applied(name.text.clone(), self.all(arguments))
            }
            SymbolKind::Spanned(inner) => Structure::Spanned(boxed(inner)),
            SymbolKind::Argument(inner) => self.of(inner),
        }
    }

    /// That of one or more items of `list`.
    pub fn items(self, list: &List) -> Structure {
        let parts = self.all([&list.item].into_iter().chain(&list.separator));
        Structure::Items { parts, greedy: list.greedy }
    }

    fn all<'a>(self, symbols: impl IntoIterator<Item = &'a Symbol>) -> Vec<Structure> {
        symbols.into_iter().map(|symbol| self.of(symbol)).into_vec()
    }

    fn choice(self, choice: &Sequence) -> (Vec<Structure>, Vec<usize>) {
        let can_differ = self.has_values && choice.symbols.len() > 1;
        (self.all(&choice.symbols), if can_differ { valued(choice) } else { Vec::new() })
    }
}

/// The positions of the symbols whose values a sequence passes on: those that are no literals.
/// `$`, and an argument that is a literal, count only if there is no other.
pub(super) fn valued(sequence: &Sequence) -> Vec<usize> {
    let is_literal = |symbol: &Symbol| matches!(symbol.kind, SymbolKind::Literal(_));
    let positions = (0..sequence.symbols.len()).filter(|&at| !is_literal(&sequence.symbols[at]));
    let plainly = vec_of(positions.clone().filter(|&at| match &sequence.symbols[at].kind {
        SymbolKind::Argument(inner) => {
            !matches!(inner.kind, SymbolKind::Literal(_) | SymbolKind::End)
        }
        kind => !matches!(kind, SymbolKind::End),
    }));
    if plainly.is_empty() { positions.into_vec() } else { plainly }
}

fn is_lone_list(symbols: &[Symbol]) -> bool {
    matches!(symbols, [Symbol { kind: SymbolKind::List(_), .. }])
}
