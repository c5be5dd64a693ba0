//! Operators as the users of a language write them: `… + …`, `… not in …`, `… ( … )`.

use super::recovery::Recovery;
use super::{distinct, shown};
use crate::grammar::{Grammar, Shape, Symbol, TerminalKind};
use crate::ids::{LevelId, RuleId};
use itertools::Itertools;

/// A level with more forms ends in an ellipsis.
const MOST_FORMS: usize = 24;
/// Rules of literals are spelled out through so many others.
const DEEPEST: usize = 3;
const OPERAND: &str = "…";

pub(super) struct Forms<'a> {
    pub grammar: &'a Grammar,
    pub recovery: &'a Recovery,
}

impl Forms<'_> {
    pub fn of(&self, level: LevelId) -> Vec<String> {
        let shapes = self.grammar.whole_shapes().filter(|shape| shape.level == Some(level));
        let shapes = shapes.filter(|shape| self.grammar.list(shape.rule).is_none());
        let all = shapes.filter(|shape| self.is_sound(shape)).flat_map(|shape| self.forms(shape));
        let mut forms = distinct(all).take(MOST_FORMS + 1).collect_vec();
        if forms.len() > MOST_FORMS {
            forms[MOST_FORMS] = OPERAND.into();
        }
        forms
    }

    /// The name of the rule that `rule` comes from, if that is written in the grammar.
    pub fn written_name(&self, rule: RuleId) -> Option<&str> {
        let rule = &self.grammar.rules[self.grammar.base(rule)];
        rule.written.and(rule.name.split('<').next())
    }

    fn is_sound(&self, shape: &Shape) -> bool {
        let is_hidden =
            |rule| self.written_name(rule).is_some_and(|name| self.recovery.hides(name));
        !is_hidden(shape.rule)
            && shape.parts.iter().all(|&part| match part {
                Symbol::Terminal(terminal) => Some(terminal) != self.grammar.recovery(),
                Symbol::Rule(rule) => !is_hidden(rule),
            })
    }

    fn forms(&self, shape: &Shape) -> Vec<String> {
        combinations(shape.parts.iter().map(|&part| self.part(part)).collect())
    }

    /// The forms of `list` with one item, if its items hold an operator, as in `E ("<" E)+`.
    fn one_item(&self, list: RuleId) -> Option<Vec<String>> {
        let grammar = self.grammar;
        grammar.list(list)?;
        let is_own = |rule| grammar.base(rule) == grammar.base(list);
        let is_first = |shape: &&Shape| {
            is_own(shape.rule) && !shape.parts.iter().filter_map(|part| part.rule()).any(is_own)
        };
        let shapes = grammar.whole_shapes().filter(is_first);
        let shapes = shapes.filter(|shape| shape.level.is_some() && self.is_sound(shape));
        Some(shapes.flat_map(|shape| self.forms(shape)).collect_vec()).filter(|all| !all.is_empty())
    }

    fn part(&self, part: Symbol) -> Vec<String> {
        match (self.spellings(part, DEEPEST), part) {
            (Some(spellings), _) => spellings,
            (None, Symbol::Terminal(token)) => vec![self.grammar.terminals[token].name.clone()],
            (None, Symbol::Rule(rule)) => self.one_item(rule).unwrap_or(vec![OPERAND.into()]),
        }
    }

    /// The texts of `symbol`, if it is made of literals alone.
    fn spellings(&self, symbol: Symbol, depth: usize) -> Option<Vec<String>> {
        let grammar = self.grammar;
        let rule = match symbol {
            Symbol::Rule(rule) => grammar.base(rule),
            Symbol::Terminal(terminal) => match &grammar.terminals[terminal].kind {
                TerminalKind::Literal(literal) => return Some(vec![shown(&literal.text)]),
                _ => return None,
            },
        };
        let depth = depth.checked_sub(1)?;
        let mut all = Vec::new();
        for shape in grammar.whole_shapes().filter(|one| one.rule == rule && self.is_sound(one)) {
            let parts = shape.parts.iter().map(|&part| self.spellings(part, depth));
            all.extend(combinations(parts.collect::<Option<_>>()?));
        }
        Some(all).filter(|all| !all.is_empty())
    }
}

/// The first ways to write one text of each part in a row.
fn combinations(parts: Vec<Vec<String>>) -> Vec<String> {
    let rows = parts.into_iter().multi_cartesian_product().take(MOST_FORMS + 1);
    rows.map(|row| row.iter().filter(|text| !text.is_empty()).join(" ")).collect()
}
