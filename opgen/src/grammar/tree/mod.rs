//! `option tree;`: which node each alternative makes, and which children that can have.
//!
//! ```text
//! E = { #[node(Sum)] a:E "+" b:E, "(" E ")", Call }
//! ```
//!
//! The first alternative makes a `Sum`, and the second an `E`. The third only passes on a rule, so
//! what `E` can be includes all that `Call` can.

mod checks;
mod forms;

use super::scope::Scope;
use super::{Grammar, Symbol};
use crate::ids::{AlternativeId, IdSet, IdVec, NodeId, Pool, RuleId};
use crate::syntax::{self, Sequence, SymbolKind};
use crate::vecs::{IntoVec, PushAll, sorted_set};
pub(super) use checks::{check_sentences, check_settings};
pub(super) use forms::method;
pub(crate) use forms::{Count, Form};

#[derive(Default)]
pub(crate) struct Tree {
    pub nodes: IdVec<NodeId, Node>,
    /// The node that each alternative makes, if any.
    pub made: IdVec<AlternativeId, Option<NodeId>>,
    /// The nodes that each rule of the user's can be, ascending.
    pub kinds: IdVec<RuleId, Vec<NodeId>>,
}

pub(crate) struct Node {
    pub name: String,
    pub alternatives: Vec<AlternativeId>,
    /// Its children: one for each alternative.
    pub forms: Vec<Form>,
    /// The forms know them by their indices.
    pub bindings: Vec<syn::Ident>,
}

pub(super) fn nodes(scope: &Scope) -> Tree {
    let mut tree = Tree::default();
    let mut names = Pool::new();
    let mut passed = scope.grammar.rules.map(|_| Vec::new());
    for id in scope.grammar.alternatives.ids() {
        let alternative = &scope.grammar.alternatives[id];
        let (rule, sequence) = (&scope.grammar.rules[alternative.rule], &alternative.syntax);
        let mut inner = Vec::new();
        let passes = alternative.node.is_none() && passes_on(scope, sequence, &mut inner);
        if passes {
            passed[alternative.rule].push_all(inner);
        }
        if passes || rule.inline || forms::of(scope, sequence, &mut Vec::new()).is_none() {
            tree.made.push(None);
            continue;
        }
        let name = alternative.node.as_ref().map_or(&rule.name, |name| &name.text);
        let node = NodeId(names.number(name.clone()) as u32);
        if tree.nodes.len() < names.values.len() {
            let (alternatives, forms, bindings) = Default::default();
            tree.nodes.push(Node { name: name.clone(), alternatives, forms, bindings });
        }
        let Node { alternatives, forms, bindings, .. } = &mut tree.nodes[node];
        alternatives.push(id);
        forms.push_all(forms::of(scope, sequence, bindings));
        tree.made.push(Some(node));
    }
    let grammar = &scope.grammar;
    for rule in grammar.rules.ids() {
        let rules = IdSet::reachable(grammar.rules.len(), [rule], |rule| passed[rule].clone());
        let alternatives = rules.iter().flat_map(|rule| grammar.alternatives_of(rule));
        tree.kinds.push(sorted_set(alternatives.filter_map(|id| tree.made[id])));
    }
    tree
}

/// Whether `sequence` is always one rule and binds nothing. Adds those rules to `rules`.
fn passes_on(scope: &Scope, sequence: &Sequence, rules: &mut Vec<RuleId>) -> bool {
    matches!(&sequence.symbols[..], [only] if only.binding.is_none() && is_rule(scope, only, rules))
}

fn is_rule(scope: &Scope, symbol: &syntax::Symbol, rules: &mut Vec<RuleId>) -> bool {
    let grammar = &scope.grammar;
    match &symbol.kind {
        SymbolKind::Name(name) => match scope.symbol(name) {
            Some(Symbol::Rule(rule)) if grammar.rules[rule].inline => {
                sequences(grammar, rule).into_iter().all(|one| passes_on(scope, one, rules))
            }
            Some(Symbol::Rule(rule)) => {
                rules.push(rule);
                true
            }
            _ => false,
        },
        SymbolKind::Floor(inner, _) | SymbolKind::Spanned(inner) | SymbolKind::Argument(inner) => {
            is_rule(scope, inner, rules)
        }
        SymbolKind::Group(choices) => choices.iter().all(|one| passes_on(scope, one, rules)),
        _ => false,
    }
}

fn sequences(grammar: &Grammar, rule: RuleId) -> Vec<&Sequence> {
    grammar.alternatives_of(rule).map(|id| &grammar.alternatives[id].syntax).into_vec()
}
