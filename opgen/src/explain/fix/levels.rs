//! Candidates that give levels to the alternatives which lack one, and an order to levels that
//! have none.

use super::rewrite::{Position, Rewrite, Site, new_level};
use super::{Candidate, Fixer};
use crate::analysis::relations::Relation;
use crate::analysis::sets::Side;
use crate::diagnostic::listing;
use crate::explain::causes::{Cause, Namesakes, involved};
use crate::grammar::{Origin, Symbol, identifier};
use crate::ids::{AlternativeId, IdSet, RuleId, TerminalId};
use crate::syntax::{Arm, Entry, LevelKind, SymbolKind};
use crate::table::{Action, Conflict};
use crate::vecs::{IntoVec, MapBoth, PushAll, sorted_by_key, sorted_set, vec_of};
use std::cmp::Reverse;

/// More new levels than this are counted, not spelled out.
const MOST_LEVELS_SHOWN: usize = 4;

/// Alternatives of one rule that are to share a new level.
#[derive(Clone)]
struct Group {
    kind: LevelKind,
    members: Vec<AlternativeId>,
}

/// Where the levels of other rules are ranked among those of the rule that holds the operands.
#[derive(Clone, Copy, PartialEq)]
enum Rank {
    Tightest,
    Loosest,
}

impl<'a> Fixer<'a> {
    /// The alternatives that `conflicts` are about. A list counts for those that begin or end with it.
    fn members(&self, conflicts: impl Iterator<Item = &'a Conflict>) -> Vec<AlternativeId> {
        let grammar = self.grammar;
        let productions = IdSet::of(
            grammar.productions.len(),
            conflicts.flat_map(|own| involved(self.table, own)),
        );
        let origins = sorted_set(productions.iter().map(|id| grammar.origin(id)));
        let is_member = |origin: Origin| origins.binary_search(&origin).is_ok();
        let is_edge = |part: Option<&Symbol>| {
            part.and_then(|part| part.rule()).is_some_and(|rule| is_member(Origin::List(rule)))
        };
        let owners = grammar.live_productions().filter(|&(id, _)| {
            let shape = grammar.shape(id);
            matches!(shape.origin, Origin::Alternative(_))
                && (is_member(shape.origin)
                    || is_edge(shape.parts.first())
                    || is_edge(shape.parts.last()))
        });
        self.alternatives(owners.map(|(id, _)| id))
    }

    pub(super) fn levels(&self, cause: &Cause) -> Vec<Candidate<'a>> {
        let Self { grammar, table, .. } = *self;
        let is_choice =
            |conflict: &Conflict| matches!(conflict.choices[..], [Action::Shift(_), _, ..]);
        if !self.conflicts(cause).all(is_choice) {
            return Vec::new();
        }
        let members = self.members(self.conflicts(cause));
        let loose = members.iter().copied().filter(|&id| grammar.alternatives[id].level.is_none());
        let apart = vec_of(loose.map(|id| Group { kind: self.level_kind(id), members: vec![id] }));
        let extends =
            |choice: &Action| choice.relations(grammar, &table.states).contains(Relation::Equal);
        let kin = self.members(self.conflicts(cause).filter(|own| own.choices.iter().any(extends)));
        let together = self.joined(&apart, |id| kin.contains(&id));
        let mut choices = vec![&together];
        choices.push_all((together.len() < apart.len()).then_some(&apart));

        let mut candidates = Vec::new();
        let is_one_rule =
            members.iter().all(|&id| self.written_rule(id) == self.written_rule(members[0]));
        for groups in choices {
            if !is_one_rule {
                candidates.push_all(
                    [Rank::Tightest, Rank::Loosest]
                        .map_both(|rank| self.across_rules(&members, groups, rank)),
                );
            } else if !groups.is_empty() {
                candidates.push(self.in_place(groups, &kin));
                candidates.push_all(self.loosest(groups));
            }
        }
        candidates
    }

    fn written_rule(&self, id: AlternativeId) -> usize {
        self.grammar.rules[self.grammar.alternatives[id].rule].written.unwrap_or(0)
    }

    fn positions(&self, members: &[AlternativeId]) -> Vec<Position> {
        members.iter().map(|&id| self.grammar.alternatives[id].arm).into_vec()
    }

    /// Alternatives that begin alike share a level: `kin`, as with a dangling `else`, and operators
    /// with the same first token.
    fn joined(&self, apart: &[Group], is_kin: impl Fn(AlternativeId) -> bool) -> Vec<Group> {
        let key = |group: &Group| {
            let id = group.members[0];
            let length = if group.kind == LevelKind::Left || group.kind == LevelKind::Postfix {
                2
            } else {
                1
            };
            let start = self.grammar.alternatives[id]
                .syntax
                .symbols
                .iter()
                .take(length)
                .map(ToString::to_string);
            (is_kin(id) || length == 2).then(|| (self.written_rule(id), vec_of(start)))
        };
        let mut joined = Vec::<Group>::new();
        let mut keys = Vec::new();
        for group in apart {
            let own = key(group);
            match keys
                .iter()
                .position(|other| own.is_some() && *other == own)
                .map(|index| &mut joined[index])
            {
                Some(known) => {
                    known.members.extend(&group.members);
                    if known.kind != group.kind {
                        let is_infix = matches!(known.kind, LevelKind::Left | LevelKind::Postfix);
                        known.kind = if is_infix { LevelKind::Left } else { LevelKind::Right };
                    }
                }
                None => {
                    joined.push(group.clone());
                    keys.push(own);
                }
            }
        }
        joined
    }

    /// Each level stands where its first alternative did.
    fn in_place(&self, groups: &[Group], kin: &[AlternativeId]) -> Candidate<'a> {
        let mut rewrite = Rewrite::new(self.file);
        let texts = shortened(
            groups.iter().map(|group| self.write_level(&mut rewrite, group, None)).into_vec(),
        );
        let help = match groups {
            [only] if kin.contains(&only.members[0]) => {
                format!("to let the innermost go on, write one level: {texts}")
            }
            [_] => format!("write a level: {texts}; a later level binds more tightly"),
            _ => format!("write levels: {texts}; a later level binds more tightly"),
        };
        Candidate { help, rewrite }
    }

    /// Gives the level's text.
    fn write_level(&self, rewrite: &mut Rewrite, group: &Group, name: Option<&str>) -> String {
        let positions = self.positions(&group.members);
        let level = new_level(group.kind, name, rewrite.take(&positions));
        rewrite.slot(positions[0]).insert(level).to_string()
    }

    /// The new levels come before all others, if there are any.
    fn loosest(&self, groups: &[Group]) -> Option<Candidate<'a>> {
        let rule = self.written_rule(groups[0].members[0]);
        self.file.rules[rule].entries.iter().find(|entry| entry.level.is_some())?;
        let mut rewrite = Rewrite::new(self.file);
        let mut texts = Vec::new();
        for group in groups {
            let level = new_level(group.kind, None, rewrite.take(&self.positions(&group.members)));
            texts.push(level.to_string());
            rewrite.insert(rule, None, level);
        }
        Some(Candidate {
            help: format!("write {} before the other levels", shortened(texts)),
            rewrite,
        })
    }

    /// Levels of other rules get names, and the widest rule ranks these by empty levels.
    fn across_rules(
        &self,
        members: &[AlternativeId],
        groups: &[Group],
        rank: Rank,
    ) -> Candidate<'a> {
        let grammar = self.grammar;
        let home = self.home(members);
        let mut rewrite = Rewrite::new(self.file);
        let mut texts = Vec::new();
        let mut ranked = Vec::new();
        let mut last_level =
            self.file.rules[home].entries.iter().rposition(|entry| entry.level.is_some());
        for group in groups.iter().filter(|group| self.written_rule(group.members[0]) == home) {
            texts.push(self.write_level(&mut rewrite, group, None));
            last_level = last_level
                .max(Some(rewrite.site(grammar.alternatives[group.members[0]].arm).entry));
        }
        let after = last_level.filter(|_| rank == Rank::Tightest);
        let others = sorted_set(
            members.iter().map(|&id| self.written_rule(id)).filter(|&rule| rule != home),
        );
        for &rule in &others {
            // A rule's own order carries its loosest level's rank on to the rest.
            let is_enough = |count: usize| count > 0 && others.len() == 1 && rank == Rank::Tightest;
            let own = groups.iter().filter(|group| self.written_rule(group.members[0]) == rule);
            for (count, level) in
                self.levels_in_order(&mut rewrite, rule, members, own).into_iter().enumerate()
            {
                let name = (!is_enough(count)).then(|| self.name_for(&rewrite, rule, &level));
                if let Some(name) = &name {
                    let marker = new_level(level.kind(), Some(name), Vec::new());
                    ranked.push(marker.to_string());
                    rewrite.insert(home, after, marker);
                }
                texts.push_all(level.write(&mut rewrite, name.as_deref()));
            }
        }
        let home = &self.file.rules[home].name;
        let place = if after.is_some() { "last" } else { "first" };
        let ranking =
            format!("rank it in `{home}` by {}, {place} of the levels there", shortened(ranked));
        let help = match texts.is_empty() {
            true => format!("no rule gives these levels an order: {ranking}"),
            false => format!(
                "a level with a name reaches across rules: write {}, and {ranking}",
                shortened(texts)
            ),
        };
        Candidate { help, rewrite }
    }

    /// The written rule of the widest operand.
    fn home(&self, members: &[AlternativeId]) -> usize {
        let grammar = self.grammar;
        let shapes = grammar.whole_shapes().filter(
            |shape| matches!(shape.origin, Origin::Alternative(id) if members.contains(&id)),
        );
        let edges = shapes
            .flat_map(|shape| [shape.parts.first(), shape.parts.last()])
            .flatten()
            .filter_map(|part| part.rule());
        let rules = edges
            .map(|rule| grammar.base(rule))
            .chain(members.iter().map(|&id| grammar.alternatives[id].rule));
        let rules = sorted_set(rules.filter(|&rule| grammar.rules[rule].written.is_some()));
        let weight = |&rule: &RuleId| {
            let levelled = members
                .iter()
                .map(|&id| &grammar.alternatives[id])
                .filter(|one| one.rule == rule && one.level.is_some());
            (self.sets.units[rule].iter().count(), levelled.count(), Reverse(rule))
        };
        rules
            .into_iter()
            .max_by_key(weight)
            .and_then(|rule| grammar.rules[rule].written)
            .unwrap_or(0)
    }

    /// The levels of `members` in `rule`, loosest first. New ones come after those that it has:
    /// infix, then prefix, then all that are postfix as one.
    fn levels_in_order<'g>(
        &self,
        rewrite: &mut Rewrite<'a>,
        rule: usize,
        members: &[AlternativeId],
        groups: impl Iterator<Item = &'g Group>,
    ) -> Vec<Planned<'a>> {
        let levelled = members
            .iter()
            .map(|&id| &self.grammar.alternatives[id])
            .filter(|one| one.level.is_some());
        let sites =
            sorted_set(levelled.map(|one| rewrite.site(one.arm)).filter(|site| site.rule == rule));
        let mut levels =
            vec_of(sites.into_iter().map(|site| Planned::Written(site, rewrite.entry(site))));
        let order =
            |kind| [LevelKind::Prefix, LevelKind::Postfix].iter().position(|&other| other == kind);
        let after = self.file.rules[rule].entries.iter().rposition(|entry| entry.level.is_some());
        for group in sorted_by_key(groups, |group| order(group.kind)) {
            let arms = rewrite.take(&self.positions(&group.members));
            match levels.last_mut() {
                Some(Planned::New { kind: LevelKind::Postfix, arms: known, .. }) => {
                    known.push_all(arms)
                }
                _ => levels.push(Planned::New { rule, after, kind: group.kind, arms }),
            }
        }
        levels
    }

    fn name_for(&self, rewrite: &Rewrite, rule: usize, level: &Planned) -> String {
        let arms = match level {
            Planned::Written(_, entry) => {
                match entry.level.as_ref().and_then(|level| level.name.as_ref()) {
                    Some(name) => return name.text.clone(),
                    None => &entry.arms,
                }
            }
            Planned::New { arms, .. } => arms,
        };
        let by_rule = || identifier(&crate::syntax::name_of(&self.file.rules[rule].name));
        rewrite.fresh_name(
            &level_name(arms)
                .or_else(|| Some(by_rule()).filter(|name| is_plain_name(name)))
                .unwrap_or("level".into()),
        )
    }

    fn level_kind(&self, id: AlternativeId) -> LevelKind {
        let own = self.grammar.alternatives[id].rule;
        let shapes =
            self.grammar.whole_shapes().filter(|shape| shape.origin == Origin::Alternative(id));
        let at = |side: Side| {
            shapes.clone().filter_map(move |shape| side.inward(&shape.parts).next()?.rule())
        };
        let recurs =
            at(Side::Left).any(|rule| self.sets.units[self.grammar.base(rule)].contains(own));
        let is_operand = |rule: RuleId| {
            self.grammar.list(rule).is_none() || self.sets.right_corners[rule].contains(own)
        };
        match (recurs, at(Side::Right).next().is_some()) {
            (true, _) if at(Side::Right).any(is_operand) => LevelKind::Left,
            (true, _) => LevelKind::Postfix,
            (false, true) => LevelKind::Prefix,
            (false, false) => LevelKind::Right,
        }
    }

    /// Moves one of two operators that begin alike into the other's level.
    pub(super) fn one_level(
        &self,
        Namesakes { looser, tighter }: Namesakes,
        token: TerminalId,
    ) -> Vec<Candidate<'a>> {
        let grammar = self.grammar;
        let [looser, tighter] =
            [looser, tighter].map_both(|at| self.alternatives([at.production]).first().copied());
        let moves = looser
            .zip(tighter)
            .into_iter()
            .flat_map(|(looser, tighter)| [[tighter, looser], [looser, tighter]]);
        let candidate = |[moved, staying]: [AlternativeId; 2]| {
            let mut rewrite = Rewrite::new(self.file);
            let [from, to] =
                [moved, staying].map_both(|id| rewrite.site(grammar.alternatives[id].arm));
            rewrite.entry(to).level.as_ref().filter(|_| from.rule == to.rule && from != to)?;
            let arms = rewrite.take(&[grammar.alternatives[moved].arm]);
            rewrite.add_to_level(to, arms);
            let [moved, staying] = [moved, staying].map_both(|id| &grammar.alternatives[id].syntax);
            let token = &grammar.terminals[token].name;
            let help = format!(
                "move `{moved}` into the level of `{staying}`, where it binds as that does. \
                 To keep two levels, make one of the operators a single token that is not {token}"
            );
            Some(Candidate { help, rewrite })
        };
        moves.filter_map(candidate).into_vec()
    }
}

/// A level that another rule is to rank.
enum Planned<'a> {
    Written(Site, &'a Entry),
    New { rule: usize, after: Option<usize>, kind: LevelKind, arms: Vec<Arm> },
}

impl Planned<'_> {
    fn kind(&self) -> LevelKind {
        match self {
            Self::Written(_, entry) => {
                entry.level.as_ref().map_or(LevelKind::Left, |level| level.kind)
            }
            Self::New { kind, .. } => *kind,
        }
    }

    /// Gives the level's text, if that changes.
    fn write(self, rewrite: &mut Rewrite, name: Option<&str>) -> Option<String> {
        let kind = self.kind();
        match self {
            Self::Written(site, entry) => {
                let name = name
                    .filter(|_| entry.level.as_ref().is_some_and(|level| level.name.is_none()))?;
                rewrite.name_level(site, name);
                Some(new_level(kind, Some(name), entry.arms.clone()).to_string())
            }
            Self::New { rule, after, arms, .. } => {
                let level = new_level(kind, name, arms);
                let text = level.to_string();
                rewrite.insert(rule, after, level);
                Some(text)
            }
        }
    }
}

fn is_plain_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_lowercase())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// A name for the level of `arms`, after their first operator.
pub(super) fn level_name(arms: &[Arm]) -> Option<String> {
    let mut first = None;
    for symbol in &arms.first()?.alternatives.first()?.symbols {
        symbol.walk(&mut |symbol| {
            if let SymbolKind::Literal(literal) = &symbol.kind {
                first.get_or_insert(literal.text.to_lowercase());
            }
        });
    }
    let name = match first?.as_str() {
        "+" => "sum".into(),
        "*" => "product".into(),
        "=" => "assignment".into(),
        "<" | "==" => "comparison".into(),
        word => word.to_string(),
    };
    is_plain_name(&name).then_some(name)
}

fn shortened(levels: Vec<String>) -> String {
    let mut texts = vec_of(levels.iter().map(|level| match level.char_indices().nth(80) {
        Some((at, _)) => {
            format!("`{} … }}`", level[..at].rsplit_once(',').map_or(&level[..at], |cut| cut.0))
        }
        None => format!("`{level}`"),
    }));
    if texts.len() > MOST_LEVELS_SHOWN {
        texts.truncate(MOST_LEVELS_SHOWN - 1);
        texts.push(format!("{} more", levels.len() - texts.len()));
    }
    listing(&texts, "and")
}
