//! The children of a node, as a regular expression in which some have bindings.
//!
//! A binding of a group or of an inline rule names the tokens and rules in it that have a name, or
//! its literals if there are none. One of a list names its items.

use super::sequences;
use crate::grammar::scope::Scope;
use crate::grammar::{Symbol, terminals, variables};
use crate::syntax::{self, Sequence, SymbolKind, name_of};
use crate::vecs::{IntoVec, PushAll};
use proc_macro2::{TokenStream, TokenTree};
use syn::Ident;

#[derive(Clone)]
pub(crate) enum Form {
    /// With its bindings.
    Child(Symbol, Vec<usize>),
    Row(Vec<Form>),
    /// The first that fits.
    Choice(Vec<Form>),
    /// One or more items, and what stands between them.
    Items(Box<[Form; 2]>),
}

/// How many children a binding can name, where 2 stands for more.
#[derive(Clone, Copy)]
pub(crate) struct Count {
    pub least: usize,
    pub most: usize,
}

impl Form {
    const NOTHING: Self = Self::Row(Vec::new());

    fn optional(self) -> Self {
        Self::Choice(vec![self, Self::NOTHING])
    }

    /// Adds the symbols that `binding` names to `symbols`.
    pub fn count(&self, binding: usize, symbols: &mut Vec<Symbol>) -> Count {
        let mut counts =
            |forms: &[Self]| forms.iter().map(|form| form.count(binding, symbols)).into_vec();
        let (least, most) = match self {
            Self::Child(symbol, bindings) if bindings.contains(&binding) => {
                symbols.push(*symbol);
                (1, 1)
            }
            Self::Child(..) => (0, 0),
            Self::Row(forms) => {
                counts(forms).iter().fold((0, 0), |sum, own| (sum.0 + own.least, sum.1 + own.most))
            }
            Self::Choice(forms) => counts(forms)
                .iter()
                .fold((2, 0), |all, own| (own.least.min(all.0), own.most.max(all.1))),
            Self::Items(forms) => {
                let counts = counts(&forms[..]);
                (counts[0].least, 2 * (counts[0].most + counts[1].most))
            }
        };
        Count { least: least.min(2), most: most.min(2) }
    }
}

/// The name of the method for a binding. A pattern that takes its value apart has none.
pub(in crate::grammar) fn method(binding: &TokenStream) -> Option<Ident> {
    let is_plain = binding.clone().into_iter().all(|token| matches!(token, TokenTree::Ident(_)));
    variables(binding).pop().filter(|_| is_plain)
}

/// The form of an alternative, unless it cannot do without `@error`. Adds to the node's `bindings`.
pub(super) fn of(scope: &Scope, sequence: &Sequence, bindings: &mut Vec<Ident>) -> Option<Form> {
    Former { scope, bindings }.sequence(sequence, &[])
}

struct Former<'f, 'a> {
    scope: &'f Scope<'a>,
    bindings: &'f mut Vec<Ident>,
}

/// Each method takes the bindings of what it is within.
impl Former<'_, '_> {
    fn sequence(&mut self, sequence: &Sequence, bound: &[usize]) -> Option<Form> {
        let has_name =
            |symbol: &syntax::Symbol| symbol.any(&|it| matches!(it.kind, SymbolKind::Name(_)));
        let has_names = sequence.symbols.iter().any(has_name);
        let mut forms = Vec::new();
        for symbol in &sequence.symbols {
            let mut own = if has_name(symbol) || !has_names { bound.to_vec() } else { Vec::new() };
            own.push_all(symbol.binding.as_ref().and_then(method).map(|name| self.number(name)));
            forms.push(self.symbol(symbol, &own)?);
        }
        Some(Form::Row(forms))
    }

    fn number(&mut self, name: Ident) -> usize {
        let known = self.bindings.iter().position(|other| name_of(other) == name_of(&name));
        self.bindings.push_all(known.is_none().then_some(name));
        known.unwrap_or(self.bindings.len() - 1)
    }

    fn choice(&mut self, choices: Vec<&Sequence>, bound: &[usize]) -> Option<Form> {
        let forms = choices.into_iter().filter_map(|one| self.sequence(one, bound)).into_vec();
        (!forms.is_empty()).then_some(Form::Choice(forms))
    }

    fn symbol(&mut self, symbol: &syntax::Symbol, bound: &[usize]) -> Option<Form> {
        let grammar = &self.scope.grammar;
        let child = match &symbol.kind {
            SymbolKind::Literal(literal) => {
                Symbol::Terminal(*self.scope.literals.get(&terminals::key(literal))?)
            }
            SymbolKind::Name(name) => match self.scope.symbol(name)? {
                Symbol::Rule(rule) if grammar.rules[rule].inline => {
                    return self.choice(sequences(grammar, rule), bound);
                }
                other => other,
            },
            SymbolKind::End => Symbol::Terminal(grammar.end_mark()?),
            SymbolKind::Recovery | SymbolKind::Applied(..) => return None,
            SymbolKind::Group(choices) => return self.choice(choices.iter().into_vec(), bound),
            SymbolKind::Optional { inner, .. } => {
                return Some(self.symbol(inner, bound).map_or(Form::NOTHING, Form::optional));
            }
            SymbolKind::List(list) => return self.list(list, bound),
            SymbolKind::Floor(inner, _)
            | SymbolKind::Spanned(inner)
            | SymbolKind::Argument(inner) => {
                return self.symbol(inner, bound);
            }
        };
        Some(Form::Child(child, bound.to_vec()))
    }

    fn list(&mut self, list: &syntax::List, bound: &[usize]) -> Option<Form> {
        let item = self.symbol(&list.item, bound)?;
        let separator =
            list.separator.as_ref().map_or(Some(Form::NOTHING), |it| self.symbol(it, &[]))?;
        let trail = if list.may_trail { separator.clone().optional() } else { Form::NOTHING };
        let items = Form::Row(vec![Form::Items([item, separator].into()), trail]);
        Some(if list.may_be_empty { items.optional() } else { items })
    }
}
