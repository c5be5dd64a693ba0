//! What the actions of a sentence must see, and their order, from its derivation alone.
//!
//! A *whole* is an alternative of a rule that is not inline, or a list up to one of its items. The
//! actions within it run in this order: those of the parts that match something, those of the wholes
//! that match nothing, those of the inline rules, and its own. What matches nothing lies where the
//! next token of the whole around it begins, or else where that whole ends.

use super::derive::{Kind, Node, Sentence};
use super::text::{action_name, joined};
use super::{Grammar, Input, NUM};
use std::ops::Range;

/// What a parse gives. Values are as `Debug` prints them.
#[derive(Debug, PartialEq)]
pub struct Outcome {
    /// The value of the start symbol.
    pub value: String,
    /// `name[value, …, span]` for each action that ran.
    pub log: Vec<String>,
}

/// The actions so far within a whole.
#[derive(Default)]
struct Whole {
    /// The position after its last token.
    end: usize,
    matched: Vec<String>,
    empty: Vec<String>,
    inline: Vec<String>,
}

struct Reader<'a> {
    grammar: &'a Grammar,
    sentence: &'a Sentence,
    input: Input,
}

impl Grammar {
    /// What parsing `sentence` must give, if the grammar is exact and has no conflict.
    pub fn outcome(&self, sentence: &Sentence, input: Input) -> Outcome {
        let mut all = Whole::default();
        let value = Reader { grammar: self, sentence, input }.value(&sentence.root, &mut all);
        Outcome { value, log: [all.matched, all.empty].concat() }
    }
}

impl Reader<'_> {
    fn span(&self, node: &Node, around: &Whole) -> Range<usize> {
        let bytes = |token: usize| &self.sentence.tokens[token].1;
        let Range { start, end } = node.tokens;
        if start < end {
            return bytes(start).start..bytes(end - 1).end;
        }
        let at = match start < around.end {
            true => bytes(start).start,
            false => start.checked_sub(1).map_or(0, |last| bytes(last).end),
        };
        at..at
    }

    fn value(&self, node: &Node, around: &mut Whole) -> String {
        let is_whole = match node.kind {
            Kind::Alternative { rule, .. } => !self.grammar.rules[rule].is_inline,
            Kind::Items => true,
            _ => false,
        };
        if !is_whole {
            return self.value_within(node, around);
        }
        let is_empty = node.tokens.is_empty();
        let end = if is_empty { around.end } else { node.tokens.end };
        let mut whole = Whole { end, ..Whole::default() };
        // Its own action comes last, as that of an inline rule would.
        let value = self.value_within(node, &mut whole);
        let actions = if is_empty { &mut around.empty } else { &mut around.matched };
        actions.extend([whole.matched, whole.empty, whole.inline].concat());
        value
    }

    fn value_within(&self, node: &Node, whole: &mut Whole) -> String {
        let values = Vec::from_iter(node.children.iter().map(|child| self.value(child, whole)));
        let span = self.span(node, whole);
        let text = &self.sentence.text[span.clone()];
        let entry = |name: &str, seen: Vec<String>, sees_span: bool| {
            let seen = seen.into_iter().chain(sees_span.then(|| format!("{span:?}")));
            format!("{name}[{}]", joined(seen, ", "))
        };
        match &node.kind {
            Kind::Token if self.sentence.tokens[node.tokens.start].0 == NUM => {
                let entry = entry("NUM", vec![format!("{text:?}")], self.grammar.has_spans);
                whole.matched.push(entry.clone());
                entry
            }
            Kind::Token => format!("{text:?}"),
            Kind::Alternative { rule, number } => {
                let name = action_name(*rule, *number);
                let rule = &self.grammar.rules[*rule];
                let alternative = &rule.alternatives[*number];
                let own = alternative.action.as_ref().map(|action| {
                    let seen = action.bound.iter().map(|&at| values[at].clone());
                    entry(&name, seen.collect(), action.sees_span)
                });
                whole.inline.extend(own.clone());
                let passed = || alternative.symbols.iter().position(|one| !one.is_literal());
                match rule.is_typed {
                    true => own.unwrap_or_else(|| values[passed().unwrap()].clone()),
                    false => "()".into(),
                }
            }
            Kind::Group(valued) => match valued[..] {
                [] if self.input == Input::Text => format!("{text:?}"),
                [] => format!("{:?}", joined(text.split_whitespace(), " ")),
                [only] => values[only].clone(),
                _ => format!("({})", joined(valued.iter().map(|&at| &values[at]), ", ")),
            },
            Kind::Optional => {
                values.first().map_or("None".into(), |inner| format!("Some({inner})"))
            }
            Kind::List => format!("[{}]", values.first().map_or("", String::as_str)),
            Kind::Items => match &values[..] {
                [before, .., item] => format!("{before}, {item}"),
                _ => values[0].clone(),
            },
            Kind::Spanned => format!("({}, {span:?})", values[0]),
        }
    }
}
