//! The tree of an example, and how it is shown.

use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Origin};
use crate::ids::{IdVec, ProductionId, RuleId, TerminalId};
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Tree {
    Leaf(TerminalId),
    Node(ProductionId, Rc<[Tree]>),
    /// Where the parser stands at the conflict.
    Mark,
}

impl Tree {
    /// This operand as a `wanted`, by the first or the `other` chain of unit rules.
    pub fn lift(self, grammar: &Grammar, sets: &Sets, wanted: RuleId, other: bool) -> Self {
        let Self::Node(production, _) = self else { return self };
        let chain = sets.unit_chain(wanted, grammar.productions[production].rule, other);
        chain.into_iter().rev().fold(self, |tree, unit| Self::Node(unit, [tree].into()))
    }

    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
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

/// How much a grouping tells of the rules.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Parentheses,
    Rules,
    Alternatives,
}

pub(super) struct Printer<'a> {
    pub grammar: &'a Grammar,
    pub samples: IdVec<TerminalId, String>,
    pub space: String,
}

impl Printer<'_> {
    pub fn text(&self, tree: &Tree) -> String {
        let tokens =
            tree.tokens(self.grammar).into_iter().map(|token| self.samples[token].as_str());
        tokens.collect::<Vec<_>>().join(&self.space)
    }

    /// Both trees, with as little detail as shows what sets them apart.
    pub fn groupings(&self, trees: [&Tree; 2], same_text: bool) -> Vec<String> {
        let show = |detail| trees.map(|tree| self.parts(tree, detail).join(" "));
        let details = [Detail::Parentheses, Detail::Rules, Detail::Alternatives];
        let mut shown = details.into_iter().skip(usize::from(!same_text)).map(show);
        shown.find(|[a, b]| a != b).unwrap_or_else(|| show(Detail::Rules)).into()
    }

    fn parts(&self, tree: &Tree, detail: Detail) -> Vec<String> {
        let grammar = self.grammar;
        let (production, children) = match tree {
            Tree::Leaf(terminal) if *terminal >= grammar.end() => return Vec::new(),
            Tree::Leaf(terminal) => return vec![self.samples[*terminal].replace('\n', "\\n")],
            Tree::Mark => return vec!["•".into()],
            Tree::Node(production, children) => (*production, children),
        };
        let parts: Vec<String> =
            children.iter().flat_map(|child| self.parts(child, detail)).collect();
        let (origin, name) =
            (grammar.origin(production), &grammar.rules[grammar.productions[production].rule].name);
        match (origin, detail) {
            (Origin::Start(_), _) | (Origin::List(_), Detail::Parentheses | Detail::Rules) => parts,
            (_, Detail::Parentheses) if parts.len() == 1 => parts,
            (_, Detail::Parentheses) => vec![format!("({})", parts.join(" "))],
            (_, Detail::Rules) => vec![format!("{name}[{}]", parts.join(" "))],
            (_, Detail::Alternatives) => {
                let siblings = &grammar.rules[grammar.productions[production].rule].productions;
                let number = 1 + siblings.partition_point(|&other| other < production);
                vec![format!("{name}#{number}[{}]", parts.join(" "))]
            }
        }
    }
}
