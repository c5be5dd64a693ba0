//! The levels as tables of precedence.

use super::{code, link, shown};
use crate::grammar::{Grammar, Shape, Symbol, TerminalKind};
use crate::ids::{IdSet, LevelId};
use std::collections::HashSet;

/// A level with more forms ends in an ellipsis.
const MOST_FORMS: usize = 24;

/// One table for each set of levels that have an order among them.
pub(super) fn ladders(grammar: &Grammar) -> String {
    let levels = &grammar.levels;
    let mut done = IdSet::new(levels.len());
    let mut tables = String::new();
    for first in levels.ids() {
        if done.contains(first) {
            continue;
        }
        let ranked =
            |level| levels.ids().filter(move |&other| grammar.rank(level, other).is_some());
        let ladder = IdSet::reachable(levels.len(), [first], ranked);
        done.union_with(&ladder);
        let mut rungs = Vec::from_iter(ladder.iter());
        rungs.sort_by_cached_key(|&level| levels[level].tighter.iter().count());
        tables += &table(grammar, &rungs);
    }
    if tables.is_empty() { tables } else { format!("<h2>Precedence</h2>\n{tables}") }
}

fn table(grammar: &Grammar, rungs: &[LevelId]) -> String {
    let mut rows = String::new();
    let mut rules = Vec::new();
    for (number, &id) in (1..).zip(rungs) {
        let level = &grammar.levels[id];
        let own = grammar.alternatives.iter().filter(|alternative| alternative.level == Some(id));
        let names =
            own.filter_map(|alternative| grammar.rules[alternative.rule].name.split('<').next());
        rules.extend(names.map(link));
        let mut forms = distinct(
            grammar
                .whole_shapes()
                .filter(|shape| shape.level == Some(id))
                .map(|shape| form(grammar, shape)),
        );
        if forms.len() > MOST_FORMS {
            forms.splice(MOST_FORMS.., ["…".into()]);
        }
        let name = level.name.as_deref().unwrap_or_default();
        rows += &format!(
            "<tr><td>{number} {name}<td class=\"forms\">{}<td>{}\n",
            forms.join(" "),
            level.kind.meaning()
        );
    }
    format!(
        "<table>\n<caption>In {}, the tightest first</caption>\n<tr><th>Level<th>Forms<th>Grouping\n{rows}</table>\n",
        distinct(rules.into_iter()).join(", ")
    )
}

fn distinct(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = HashSet::new();
    texts.filter(|text| seen.insert(text.clone())).collect()
}

/// `… + …`. A rule other than the shape's own goes by its name.
fn form(grammar: &Grammar, shape: &Shape) -> String {
    let part = |part: &Symbol| match *part {
        Symbol::Terminal(terminal) => match &grammar.terminals[terminal].kind {
            TerminalKind::Literal(literal) => shown(&literal.text),
            _ => grammar.terminals[terminal].name.clone(),
        },
        Symbol::Rule(rule) if grammar.base(rule) == grammar.base(shape.rule) => "…".into(),
        Symbol::Rule(rule) => grammar.rules[rule].name.clone(),
    };
    code(&Vec::from_iter(shape.parts.iter().map(part)).join(" "))
}
