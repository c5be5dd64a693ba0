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
        let all = shapes.filter(|shape| self.is_sound(shape)).flat_map(|shape| {
            let parts = shape.parts.iter().map(|&part| self.part(part));
            let forms = parts.multi_cartesian_product().take(MOST_FORMS + 1);
            forms.map(|parts| parts.join(" "))
        });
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

    fn part(&self, part: Symbol) -> Vec<String> {
        match (self.spellings(part, DEEPEST), part) {
            (Some(spellings), _) => spellings,
            (None, Symbol::Terminal(token)) => vec![self.grammar.terminals[token].name.clone()],
            (None, Symbol::Rule(_)) => vec![OPERAND.into()],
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
            let parts = parts.collect::<Option<Vec<_>>>()?.into_iter().multi_cartesian_product();
            all.extend(parts.take(MOST_FORMS + 1).map(|parts| parts.join(" ")));
        }
        all.retain(|text| !text.is_empty());
        Some(all).filter(|all| !all.is_empty())
    }
}
