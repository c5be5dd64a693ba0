//! Candidates that give levels to the alternatives which lack one.

use super::rewrite::Rewrite;
use super::{Candidate, Fixer};
use crate::analysis::relations::Relation;
use crate::analysis::sets::Side;
use crate::diagnostic::listing;
use crate::explain::causes::{Cause, involved};
use crate::grammar::{Origin, Symbol};
use crate::ids::{AlternativeId, Id, IdSet, RuleId};
use crate::order::ascending;
use crate::syntax::{Entry, LevelKind};
use crate::table::{Action, Conflict};

/// More new levels than this are counted, not spelled out.
const MOST_LEVELS_SHOWN: usize = 4;

impl<'a> Fixer<'a> {
    /// The alternatives that begin or end with `list`.
    fn owners(&self, list: RuleId) -> impl Iterator<Item = AlternativeId> {
        self.grammar.shapes.iter().filter_map(move |shape| {
            let Origin::Alternative(id) = shape.origin else { return None };
            [shape.parts.first(), shape.parts.last()]
                .contains(&Some(&Symbol::Rule(list)))
                .then_some(id)
        })
    }

    /// The alternatives that `conflicts` are about.
    fn members(&self, conflicts: impl Iterator<Item = &'a Conflict>) -> Vec<AlternativeId> {
        let origins = conflicts.flat_map(|conflict| involved(self.grammar, self.table, conflict));
        let (mut members, mut lists) =
            (IdSet::new(self.grammar.alternatives.len()), IdSet::new(self.grammar.rules.len()));
        for (origin, _) in origins {
            match origin {
                Origin::Alternative(id) => _ = members.insert(id),
                Origin::List(list) if lists.insert(list) => {
                    self.owners(list).for_each(|id| _ = members.insert(id))
                }
                _ => {}
            }
        }
        members.iter().collect()
    }

    pub(super) fn levels(&self, cause: &Cause) -> Vec<Candidate<'a>> {
        let Self { grammar, table, .. } = *self;
        let shifts =
            |conflict: &Conflict| matches!(conflict.choices[..], [Action::Shift(_), _, ..]);
        if !self.conflicts(cause).all(shifts) {
            return Vec::new();
        }
        let members = self.members(self.conflicts(cause));
        let rules = ascending(members.iter().map(|&id| grammar.alternatives[id].rule));
        let loose = |id: &AlternativeId| grammar.alternatives[*id].level.is_none();
        if rules.len() > 1 {
            return Vec::from_iter(self.gather(&members, &rules));
        }
        let apart = Vec::from_iter(members.iter().copied().filter(loose).map(|id| vec![id]));

        // Alternatives of which one is the start of another, as with a dangling `else`, share one.
        let extends =
            |choice: &Action| choice.relations(grammar, &table.states).contains(Relation::Equal);
        let kin = self.members(self.conflicts(cause).filter(|c| c.choices.iter().any(extends)));
        let start = |id: AlternativeId| {
            grammar.alternatives[id].syntax.symbols.first().map(ToString::to_string)
        };
        let (mut together, mut starts) = (Vec::<Vec<_>>::new(), Vec::new());
        for &id in apart.iter().flatten() {
            let own = kin.contains(&id).then(|| start(id));
            match starts.iter().position(|other| own.is_some() && *other == own) {
                Some(level) => together[level].push(id),
                None => {
                    together.push(vec![id]);
                    starts.push(own);
                }
            }
        }
        let choices = if kin.is_empty() { vec![apart] } else { vec![together, apart] };
        let choices = choices.into_iter().filter(|levels| !levels.is_empty());
        choices.map(|levels| self.write_levels(&levels, &kin)).collect()
    }

    fn write_levels(&self, levels: &[Vec<AlternativeId>], kin: &[AlternativeId]) -> Candidate<'a> {
        let mut rewrite = Rewrite::new(self.file);
        let texts = levels.iter().map(|members| {
            let kind = match self.level_kind(members[0]) {
                kind if !kin.contains(&members[0]) => kind,
                _ if members.iter().all(|&id| self.level_kind(id) == LevelKind::Prefix) => {
                    LevelKind::Prefix
                }
                _ => LevelKind::Right,
            };
            let arms = Vec::from_iter(members.iter().map(|&id| self.grammar.alternatives[id].arm));
            rewrite.level(kind, &arms)
        });
        let texts = shortened(texts.collect());
        let help = match levels {
            [only] if kin.contains(&only[0]) => {
                format!("to let the innermost go on, write one level: {texts}")
            }
            [_] => format!("write a level: {texts}; a later level binds more tightly"),
            _ => format!("write levels: {texts}; a later level binds more tightly"),
        };
        (help, rewrite)
    }

    /// Levels work within one rule. With `Expr = { Sum | … }`, `Sum` can become a level of `Expr`.
    fn gather(&self, members: &[AlternativeId], rules: &[RuleId]) -> Option<Candidate<'a>> {
        let (grammar, mut rewrite) = (self.grammar, Rewrite::new(self.file));
        let (mut homes, mut texts) = (Vec::new(), Vec::new());
        for &rule in rules {
            let mut own =
                members.iter().copied().filter(|&id| grammar.alternatives[id].rule == rule);
            let (name, written) = (&grammar.rules[rule].name, &self.file.rules[rule.index()]);
            let mention = grammar.alternatives.iter().find(|other| {
                other.level.is_none()
                    && matches!(&other.syntax.symbols[..], [only] if only.is_name(name))
            });
            let all_compete = grammar
                .alternatives
                .entries()
                .all(|(id, other)| other.rule != rule || members.contains(&id));
            match (mention.filter(|_| all_compete && self.uses(rule) == 1), &written.entries[..]) {
                (Some(mention), [first, rest @ ..])
                    if rest.iter().all(|entry| entry.level.is_none()) =>
                {
                    let kind = first.level.map_or(self.level_kind(own.next()?), |level| level.0);
                    let entry = Entry {
                        level: Some((kind, written.loc)),
                        arms: written.arms().cloned().collect(),
                    };
                    texts.push(entry.to_string());
                    *rewrite.slot(mention.arm) = Some(entry);
                    rewrite.removed_rules.push(rule.index());
                    homes.push(mention.rule);
                }
                _ => {
                    for id in own.filter(|&id| grammar.alternatives[id].level.is_none()) {
                        texts.push(
                            rewrite.level(self.level_kind(id), &[grammar.alternatives[id].arm]),
                        );
                    }
                    homes.push(rule);
                }
            }
        }
        let [home] = ascending(homes)[..] else { return None };
        let home = &grammar.rules[home].name;
        Some((
            format!("levels only work within one rule: in `{home}`, write {}", shortened(texts)),
            rewrite,
        ))
    }

    fn level_kind(&self, id: AlternativeId) -> LevelKind {
        let own = self.grammar.alternatives[id].rule;
        let ends_with = |side: Side, is_operand: &dyn Fn(RuleId) -> bool| {
            let shapes =
                self.grammar.shapes.iter().filter(|shape| shape.origin == Origin::Alternative(id));
            shapes.filter_map(|shape| side.inward(&shape.parts).next()?.rule()).any(is_operand)
        };
        let recurs = |rule: RuleId| self.sets.units[rule].contains(own);
        match (ends_with(Side::Left, &recurs), ends_with(Side::Right, &|_| true)) {
            (true, true) => LevelKind::Left,
            (true, false) => LevelKind::Postfix,
            (false, true) => LevelKind::Prefix,
            (false, false) => LevelKind::Right,
        }
    }
}

fn shortened(levels: Vec<String>) -> String {
    let mut texts = Vec::from_iter(levels.iter().map(|level| format!("`{level}`")));
    if texts.len() > MOST_LEVELS_SHOWN {
        texts.truncate(MOST_LEVELS_SHOWN - 1);
        texts.push(format!("{} more", levels.len() - texts.len()));
    }
    listing(&texts, "and")
}
