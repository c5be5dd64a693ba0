//! A grammar with nodes and bindings in the place of actions, and the tree that a derivation has.
//!
//! The symbol at position 2 of an alternative is bound to `s2`. The alternatives of `R3` make the nodes
//! `R3N0` and `R3N1` in turns, so some share a node and the names of their bindings.

use super::derive::{Kind, Node, Sentence};
use super::text::joined;
use super::{Grammar, Symbol};
use std::collections::BTreeMap;

impl Grammar {
    /// The node of an alternative. One in an inline rule has none, nor has one that passes a rule on.
    fn node(&self, rule: usize, number: usize) -> Option<String> {
        let passes_on = match self.rules[rule].alternatives[number].symbols[..] {
            [Symbol::Rule(inner) | Symbol::Floor(inner, _)] => !self.rules[inner].is_inline,
            _ => false,
        };
        (!self.rules[rule].is_inline && !passes_on).then(|| format!("R{rule}N{}", number % 2))
    }

    pub(super) fn rules_with_nodes(&self) -> String {
        let rules = self.rules.iter().enumerate().map(|(index, rule)| {
            rule.text(index, "", |number, one| {
                let node = self.node(index, number);
                let symbols = one.symbols.iter().enumerate().map(|(at, symbol)| match node {
                    Some(_) => format!("s{at}:{symbol}"),
                    None => symbol.to_string(),
                });
                let symbols =
                    if one.symbols.is_empty() { "()".into() } else { joined(symbols, " ") };
                let attribute = node.map(|node| format!("#[node({node})] ")).unwrap_or_default();
                format!("    {attribute}{symbols},\n")
            })
        });
        rules.collect()
    }

    /// Each node of the rules, with the number of its bindings.
    pub fn nodes(&self) -> BTreeMap<String, usize> {
        let mut nodes = BTreeMap::new();
        for (index, rule) in self.rules.iter().enumerate() {
            for (number, one) in rule.alternatives.iter().enumerate() {
                if let Some(node) = self.node(index, number) {
                    let count = nodes.entry(node).or_insert(0);
                    *count = one.symbols.len().max(*count);
                }
            }
        }
        nodes
    }

    /// The tree of `sentence` as `R0N1(s0:NUM "k2" s1:R1N0())`, if the grammar is exact.
    pub fn outline(&self, sentence: &Sentence) -> String {
        self.elements(sentence, &sentence.root, "").concat()
    }

    /// The nodes and tokens that `node` gives the node around it, where it has this `binding`.
    fn elements(&self, sentence: &Sentence, node: &Node, binding: &str) -> Vec<String> {
        let children = node.children.iter().enumerate();
        match node.kind {
            Kind::Token => {
                let terminal = Symbol::Terminal(sentence.tokens[node.tokens.start].0);
                return vec![format!("{binding}{terminal}")];
            }
            Kind::Alternative { rule, number } => {
                if let Some(name) = self.node(rule, number) {
                    let bound = |(at, child)| self.elements(sentence, child, &format!("s{at}:"));
                    return vec![format!(
                        "{binding}{name}({})",
                        joined(children.flat_map(bound), " ")
                    )];
                }
            }
            _ => {}
        }
        let has_names = node.children.iter().any(|child| child.has_name);
        let elements = children.flat_map(|(at, child)| {
            let is_bound = match node.kind {
                Kind::List => at == 0,
                Kind::Items => at == 0 || at + 1 == node.children.len(),
                _ => child.has_name || !has_names,
            };
            self.elements(sentence, child, if is_bound { binding } else { "" })
        });
        elements.collect()
    }
}
