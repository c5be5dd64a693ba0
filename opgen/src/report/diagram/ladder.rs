//! The levels as tables of precedence.

use super::forms::Forms;
use super::{code, distinct, link};
use crate::diagnostic::listing;
use crate::ids::{IdSet, LevelId};
use itertools::Itertools;

/// One table for each set of levels that have an order among them, or are apart.
pub(super) fn ladders(forms: &Forms) -> String {
    let grammar = forms.grammar;
    let levels = &grammar.levels;
    let mut done = IdSet::new(levels.len());
    let mut tables = String::new();
    for first in levels.ids() {
        if done.contains(first) {
            continue;
        }
        let related = |level| levels.ids().filter(move |&other| grammar.are_related(level, other));
        let ladder = IdSet::reachable(levels.len(), [first], related);
        done.union_with(&ladder);
        let rungs = ladder.iter().map(|level| (level, forms.of(level)));
        let mut rungs = Vec::from_iter(rungs.filter(|(_, forms)| !forms.is_empty()));
        rungs.sort_by_cached_key(|(level, _)| levels[*level].tighter.iter().count());
        if !rungs.is_empty() {
            tables += &table(forms, &rungs);
        }
    }
    if tables.is_empty() { tables } else { format!("<h2>Precedence</h2>\n{tables}") }
}

fn table(forms: &Forms, rungs: &[(LevelId, Vec<String>)]) -> String {
    let grammar = forms.grammar;
    let mut rows = String::new();
    let mut rules = Vec::new();
    for (number, (id, own_forms)) in (1..).zip(rungs) {
        let level = &grammar.levels[*id];
        let own = grammar.alternatives.iter().filter(|one| one.level == Some(*id));
        let names = own.filter_map(|alternative| forms.written_name(alternative.rule));
        rules.extend(names.filter(|name| !forms.recovery.hides(name)).map(link));

        let mut grouping = level.meaning();
        let apart = (1..).zip(rungs).filter(|(_, (other, _))| grammar.are_apart(*id, *other));
        let apart = Vec::from_iter(apart.map(|(number, _): (usize, _)| number.to_string()));
        if !apart.is_empty() {
            grouping += &format!("; needs parentheses beside level {}", listing(&apart, "or"));
        }
        rows += &format!(
            "<tr><td>{number} {}<td class=\"forms\">{}<td>{grouping}\n",
            level.name.as_deref().unwrap_or_default(),
            own_forms.iter().map(|form| code(form)).join(" "),
        );
    }
    format!(
        "<table>\n<caption>In {}, the tightest first</caption>\n<tr><th>Level<th>Forms<th>Grouping\n{rows}</table>\n",
        distinct(rules).join(", ")
    )
}
