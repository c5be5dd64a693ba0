//! Warns of a floor that turns the order of two levels round.
//!
//! With `left { E "&" E@unary }` before `left { E "+" E }`, the `+` ends the last operand of `&`.
//! So `a & b + c` is `(a & b) + c`, though `&` is declared looser.

use super::derivation::Tree;
use super::grouping::Printer;
use super::sentence::Sentences;
use crate::analysis::sets::Sets;
use crate::diagnostic::{Diagnostic, Example, one_line};
use crate::grammar::{Grammar, Occurrence};
use crate::ids::{LevelId, ProductionId, RuleId};
use crate::table::{Conflict, Tabulated, tokens_at};
use crate::vecs::{MapBoth, PushAll};
use std::cmp::Ordering;
use std::collections::HashSet;

/// So many operators are tried for one production, and so many sentences in all.
const MOST_OPERATORS: usize = 4;
const MOST_SENTENCES: usize = 200;

/// A production whose last operand ends before the `operator` of a later level.
pub(super) struct Suspect {
    floored: ProductionId,
    operator: ProductionId,
}

pub(super) fn suspects(grammar: &Grammar, sets: &Sets) -> Vec<Suspect> {
    let mut suspects = Vec::new();
    for (floored, body) in grammar.live_productions().filter(|(_, body)| body.unit().is_none()) {
        let Some((level, last)) = grammar.shape(floored).level.zip(body.last_operand()) else {
            continue;
        };
        let Some(floor) = grammar.rules[last].floor else { continue };
        let is_later = |other| grammar.rank(level, other) == Some(Ordering::Less);
        let is_between = |&operator: &ProductionId| {
            grammar.productions[operator].symbols[0].rule().is_some()
                && grammar.is_below(operator, floor)
                && grammar.shape(operator).level.is_some_and(is_later)
        };
        let spine = sets.left_corners[grammar.base(last)].iter();
        let operators = spine.flat_map(|rule| &grammar.rules[rule].productions).copied();
        let operators = operators.filter(is_between).take(MOST_OPERATORS);
        suspects.push_all(operators.map(|operator| Suspect { floored, operator }));
    }
    suspects
}

/// One for each alternative among the `suspects` that the parser is seen to group so.
pub(super) fn warnings(
    sentences: &Sentences,
    printer: &Printer,
    suspects: &[Suspect],
) -> Vec<Diagnostic> {
    let grammar = sentences.grammar;
    let mut warned = HashSet::new();
    let mut warnings = Vec::new();
    let mut tried = 0;
    for suspect in suspects {
        let written = super::written(grammar, grammar.origin(suspect.floored));
        if tried < MOST_SENTENCES && !warned.contains(&written) {
            tried += 1;
            if let Some(example) = suspect.example(sentences, printer) {
                warned.insert(written);
                warnings.push_all(suspect.warning(grammar, example));
            }
        }
    }
    warnings
}

impl Suspect {
    /// An input in which the parser makes the floored alternative a part of the operator's operand.
    fn example(&self, sentences: &Sentences, printer: &Printer) -> Option<Example> {
        let Sentences { grammar, sets, table, .. } = *sentences;
        let index = grammar.productions[self.floored].symbols.len() - 2;
        let last_terminal = Occurrence { production: self.floored, index };
        let mut states = table.reachable.iter();
        let state = states.find(|&id| table.states[id].occurrences.contains(&last_terminal))?;
        let at = Occurrence { production: self.operator, index: 1 };
        let terminal = *tokens_at(grammar, sets, at).first()?;
        let (choices, lists) = Default::default();
        let cell = Conflict { state, kind: None, terminal, choices, lists };
        let is_alike = |one, other| grammar.origin(one) == grammar.origin(other);
        let is_operator = |at: Occurrence| at.index == 1 && is_alike(at.production, self.operator);
        let (sentence, _) = sentences.ending_before(&cell, self.floored, &is_operator)?;

        let tokens = sentence.tokens(grammar);
        let parsed =
            Tabulated { grammar, sets, table }.first_reading(sentence.entry(grammar)?, &tokens)?;
        let mut grouping = None;
        parsed.walk(&mut |node| {
            if let Tree::Node(id, children) = node
                && is_alike(*id, self.operator)
                && right_edge(&children[0]).any(|id| is_alike(id, self.floored))
            {
                let whole = node.tokens(grammar);
                let (operand, rest) = whole.split_at(children[0].tokens(grammar).len());
                grouping = Some(format!("({}) {}", printer.text(operand), printer.text(rest)));
            }
        });
        Some(Example { text: printer.text(&tokens), groupings: vec![grouping?], ambiguous: false })
    }

    fn warning(&self, grammar: &Grammar, example: Example) -> Option<Diagnostic> {
        let last = grammar.productions[self.floored].last_operand()?;
        let [own, operator] = [self.floored, self.operator].map_both(|id| grammar.origin(id));
        let floored = at_level(grammar, last, grammar.rules[last].floor?)?;
        let plain = &grammar.rules[grammar.base(last)].name;
        let message =
            format!("`{floored}` makes this alternative bind more tightly than a later level");
        let [text, grouping] =
            [&example.text, &example.groupings[0]].map_both(|text| one_line(text));
        let warning = Diagnostic::warning("inverted-level", grammar.origin_loc(own), message)
            .label(grammar.origin_loc(operator), "this is declared tighter, but ends that operand")
            .note(format!("`{text}` is read with `{grouping}`"))
            .help(format!(
                "write `{plain}` for `{floored}`; or, if that reading is meant, move the alternative to a level after the other"
            ));
        Some(Diagnostic { example: Some(example), ..warning })
    }
}

/// `Expr@sum`
fn at_level(grammar: &Grammar, rule: RuleId, level: LevelId) -> Option<String> {
    let name = &grammar.rules[grammar.base(rule)].name;
    Some(format!("{name}@{}", grammar.levels[level].name.as_ref()?))
}

/// The productions down the right edge of `tree`.
fn right_edge(tree: &Tree) -> impl Iterator<Item = ProductionId> {
    let nodes = std::iter::successors(Some(tree), |tree| match tree {
        Tree::Node(_, children) => children.last(),
        _ => None,
    });
    nodes.filter_map(Tree::production)
}
