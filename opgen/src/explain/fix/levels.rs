//! Candidates that give levels to the alternatives which lack one.

use super::rewrite::Rewrite;
use super::{Candidate, Fixer};
use crate::analysis::relations::Relation;
use crate::analysis::sets::Side;
use crate::diagnostic::listing;
use crate::explain::causes::{Cause, involved};
use crate::grammar::{Origin, Symbol};
use crate::ids::{AlternativeId, Id, RuleId};
use crate::syntax::{Entry, LevelKind};
use crate::table::{Action, Conflict};
use std::collections::{BTreeMap, BTreeSet};

/// More new levels than this are counted, not spelled out.
const MOST_LEVELS_SHOWN: usize = 4;

impl<'a> Fixer<'a> {
    /// The alternatives that an origin is, or is a list in.
    fn owners(&self, origin: Origin) -> Vec<AlternativeId> {
        let alternative =
            |origin| if let Origin::Alternative(id) = origin { Some(id) } else { None };
        let Origin::List(list) = origin else { return Vec::from_iter(alternative(origin)) };
        let ends =
            |parts: &[Symbol]| [parts.first(), parts.last()].contains(&Some(&Symbol::Rule(list)));
        self.grammar
            .shapes
            .iter()
            .filter(|shape| ends(&shape.parts))
            .filter_map(|shape| alternative(shape.origin))
            .collect()
    }

    /// The alternatives that `conflicts` are about.
    fn members(&self, conflicts: impl Iterator<Item = &'a Conflict>) -> BTreeSet<AlternativeId> {
        let origins = conflicts.flat_map(|conflict| involved(self.grammar, self.table, conflict));
        let origins: BTreeSet<Origin> = origins.map(|(origin, _)| origin).collect();
        origins.into_iter().flat_map(|origin| self.owners(origin)).collect()
    }

    pub(super) fn levels(&self, cause: &Cause) -> Vec<Candidate<'a>> {
        let Self { grammar, table, .. } = *self;
        let shifts =
            |conflict: &Conflict| matches!(conflict.choices[..], [Action::Shift(_), _, ..]);
        if !self.conflicts(cause).all(shifts) {
            return Vec::new();
        }
        let members = self.members(self.conflicts(cause));
        let rules = BTreeSet::from_iter(members.iter().map(|&id| grammar.alternatives[id].rule));
        let loose = |id: &AlternativeId| grammar.alternatives[*id].level.is_none();
        if rules.len() > 1 {
            return Vec::from_iter(self.gather(&members, &rules));
        }
        let apart = Vec::from_iter(members.iter().copied().filter(loose).map(|id| vec![id]));

        // Alternatives of which one is the start of another, as with a dangling `else`, share one.
        let extends =
            |choice: &Action| choice.relations(grammar, &table.states).contains(Relation::Equal);
        let kin = self.members(self.conflicts(cause).filter(|c| c.choices.iter().any(extends)));
        let mut together = BTreeMap::<_, Vec<_>>::new();
        for &id in apart.iter().flatten() {
            let start = grammar.alternatives[id].syntax.symbols.first().map(ToString::to_string);
            together
                .entry(if kin.contains(&id) { Ok(start) } else { Err(id) })
                .or_default()
                .push(id);
        }
        let together = Vec::from_iter(BTreeSet::from_iter(together.into_values()));
        let choices = if kin.is_empty() { vec![apart] } else { vec![together, apart] };
        let choices = choices.into_iter().filter(|levels| !levels.is_empty());
        choices.map(|levels| self.write_levels(&levels, &kin)).collect()
    }

    fn write_levels(
        &self,
        levels: &[Vec<AlternativeId>],
        kin: &BTreeSet<AlternativeId>,
    ) -> Candidate<'a> {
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
    fn gather(
        &self,
        members: &BTreeSet<AlternativeId>,
        rules: &BTreeSet<RuleId>,
    ) -> Option<Candidate<'a>> {
        let (grammar, mut rewrite) = (self.grammar, Rewrite::new(self.file));
        let (mut homes, mut texts) = (BTreeSet::new(), Vec::new());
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
                    homes.insert(mention.rule);
                }
                _ => {
                    for id in own.filter(|&id| grammar.alternatives[id].level.is_none()) {
                        texts.push(
                            rewrite.level(self.level_kind(id), &[grammar.alternatives[id].arm]),
                        );
                    }
                    homes.insert(rule);
                }
            }
        }
        let home = &grammar.rules[homes.pop_first().filter(|_| homes.is_empty())?].name;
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
