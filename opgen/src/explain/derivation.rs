//! The tree of an example.

use crate::analysis::sets::Sets;
use crate::grammar::Grammar;
use crate::ids::{ProductionId, RuleId, TerminalId};
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Tree {
    Leaf(TerminalId),
    Node(ProductionId, Rc<[Tree]>),
    /// Where the parser stands at the conflict.
    Mark,
}

impl Tree {
    /// The production at its root.
    pub fn production(&self) -> Option<ProductionId> {
        if let Self::Node(production, _) = self { Some(*production) } else { None }
    }

    /// This operand as a `wanted`, by the first or the `other` chain of unit rules.
    pub fn lift(self, grammar: &Grammar, sets: &Sets, wanted: RuleId, other: bool) -> Self {
        let Self::Node(production, _) = self else { return self };
        let chain = sets.unit_chain(wanted, grammar.productions[production].rule, other);
        chain.into_iter().rev().fold(self, |tree, unit| Self::Node(unit, [tree].into()))
    }

    /// The number of the entry point that this whole sentence is of.
    pub fn entry(&self, grammar: &Grammar) -> Option<usize> {
        let Self::Node(start, _) = self else { return None };
        grammar.entries.iter().position(|entry| entry.productions.contains(start))
    }

    /// This tree with `new` in place of its own node `old`.
    pub fn replacing(&self, old: &Self, new: &Self) -> Self {
        match self {
            _ if std::ptr::eq(self, old) => new.clone(),
            Self::Node(id, children) => {
                Self::Node(*id, children.iter().map(|child| child.replacing(old, new)).collect())
            }
            _ => self.clone(),
        }
    }

    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        if let Self::Node(_, children) = self {
            children.iter().for_each(|child| child.walk(visit));
        }
    }

    pub fn tokens(&self, grammar: &Grammar) -> Vec<TerminalId> {
        let mut tokens = Vec::new();
        self.walk(&mut |tree| match *tree {
            Self::Leaf(terminal) if terminal < grammar.end() => tokens.push(terminal),
            _ => {}
        });
        tokens
    }
}
