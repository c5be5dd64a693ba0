//! Finds a change that removes a cause of conflicts.
//!
//! Candidates are tried on a copy of the grammar, the least drastic first. One works if it leaves
//! only conflicts that have other causes, and no alternative that can no longer be matched.

use super::causes::{Cause, involved};
use super::derivation::Tree;
use super::rewrite::Rewrite;
use super::unfinishable;
use crate::analysis::relations::Relation;
use crate::analysis::sets::{Sets, Side};
use crate::diagnostic::{Diagnostic, Loc, listing};
use crate::grammar::{self, Grammar, Origin, Symbol};
use crate::ids::{AlternativeId, Id, IdSet, RuleId};
use crate::syntax::{self, File, LevelKind, SymbolKind};
use crate::table::{self, Action, Conflict, Table};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The table work that all trials together may cost, and the least that one counts for.
const BUDGET: usize = 300_000;
const LEAST_COST: usize = 3_000;
/// More new levels than this are counted, not spelled out.
const MOST_LEVELS_SHOWN: usize = 4;

type Candidate<'a> = (String, Rewrite<'a>);

pub(super) struct Fixer<'a> {
    file: &'a File,
    grammar: &'a Grammar,
    sets: &'a Sets,
    table: &'a Table,
    budget: usize,
}

impl<'a> Fixer<'a> {
    pub fn new(file: &'a File, grammar: &'a Grammar, sets: &'a Sets, table: &'a Table) -> Self {
        Self { file, grammar, sets, table, budget: BUDGET }
    }

    /// Advice, and the replacements that carry it out. `readings` are the trees of an ambiguity.
    pub fn fix(
        &mut self,
        cause: &Cause,
        conflict: &Conflict,
        readings: Option<&[Tree; 2]>,
    ) -> (String, Vec<(Loc, String)>) {
        let mut candidates = Vec::from_iter(self.greedy(cause));
        candidates.extend(self.levels(cause));
        // These follow from how conflicts are settled, and are offered even if trying is too dear.
        let direct = candidates.len();
        candidates.extend(readings.and_then(|trees| self.merge(trees)));
        candidates.extend(self.inline(conflict));
        candidates.extend(self.narrow(conflict));
        for (number, (help, rewrite)) in candidates.into_iter().enumerate() {
            let cost = self.table.work.max(LEAST_COST);
            let affordable = self.budget.checked_sub(cost).map(|rest| self.budget = rest).is_some();
            if if affordable { self.works(cause, &rewrite) } else { number < direct } {
                return (help, rewrite.replacements());
            }
        }
        let help = match readings {
            Some(_) => {
                "make the two readings differ by a token, or put both alternatives in levels of one rule"
            }
            None => {
                "merge the alternatives into one rule as far as they are alike, so that the choice comes later"
            }
        };
        (help.into(), Vec::new())
    }

    fn works(&self, cause: &Cause, rewrite: &Rewrite) -> bool {
        let mut diagnostics = Vec::new();
        let (changed, whole) = grammar::lower(&rewrite.apply(), &mut diagnostics);
        if !whole
            || diagnostics.iter().any(Diagnostic::is_error)
            || !grammar::unit_cycles(&changed).is_empty()
        {
            return false;
        }
        let Ok(table) = table::build(&changed, &Sets::new(&changed)) else { return false };
        let before = signatures(self.grammar, self.table).enumerate();
        let others: HashSet<u64> = before
            .filter(|(index, _)| cause.conflicts.binary_search(index).is_err())
            .map(|s| s.1)
            .collect();
        signatures(&changed, &table).all(|signature| others.contains(&signature))
            && unfinishable(&changed, &table).count()
                <= unfinishable(self.grammar, self.table).count()
    }

    fn conflicts(&self, cause: &Cause) -> impl Iterator<Item = &'a Conflict> {
        cause.conflicts.iter().map(|&index| &self.table.conflicts[index])
    }

    fn greedy(&self, cause: &Cause) -> Option<Candidate<'a>> {
        let lists: BTreeSet<RuleId> =
            self.conflicts(cause).flat_map(|conflict| conflict.lists.iter().copied()).collect();
        let (mut rewrite, mut marked) = (Rewrite::new(self.file), BTreeSet::new());
        for &list in &lists {
            let is_it = |symbol: &syntax::Symbol| matches!(&symbol.kind, SymbolKind::List(own) if own.rule_name() == self.grammar.rules[list].name);
            let mark = |symbol: &mut syntax::Symbol| {
                if let SymbolKind::List(list) = &mut symbol.kind {
                    list.greedy = true;
                }
            };
            rewrite.everywhere(&self.grammar.alternatives, is_it, mark);
            for symbol in
                self.grammar.alternatives.iter().flat_map(|alternative| &alternative.syntax.symbols)
            {
                symbol.walk(&mut |symbol| {
                    if is_it(symbol) {
                        let mut symbol = symbol.clone();
                        mark(&mut symbol);
                        marked.insert(format!("`{symbol}`"));
                    }
                });
            }
        }
        let marked = listing(&Vec::from_iter(marked), "and");
        (!lists.is_empty()).then(|| (format!("if an item that can go on should go on, mark the repetition as greedy: {marked}"), rewrite))
    }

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

    fn levels(&self, cause: &Cause) -> Vec<Candidate<'a>> {
        let Self { grammar, table, .. } = *self;
        let origins: BTreeSet<Origin> = self
            .conflicts(cause)
            .flat_map(|c| involved(grammar, table, c))
            .map(|(origin, _)| origin)
            .collect();
        let mut members: Vec<AlternativeId> =
            origins.into_iter().flat_map(|origin| self.owners(origin)).collect();
        members.sort_unstable();
        members.dedup();
        let rules: BTreeSet<RuleId> =
            members.iter().map(|&id| grammar.alternatives[id].rule).collect();
        let shifts = |conflict: &Conflict| {
            conflict.choices.iter().any(|choice| matches!(choice, Action::Shift(_)))
        };
        members.retain(|&id| grammar.alternatives[id].level.is_none());
        if rules.len() != 1
            || members.is_empty()
            || !self.conflicts(cause).all(|c| c.choices.len() > 1 && shifts(c))
        {
            return Vec::new();
        }

        let mut apart = Rewrite::new(self.file);
        let texts = members.iter().map(|&id| {
            format!("`{}`", apart.level(self.level_kind(id), &[grammar.alternatives[id].arm]))
        });
        let mut texts: Vec<String> = texts.collect();
        if texts.len() > MOST_LEVELS_SHOWN {
            texts.truncate(MOST_LEVELS_SHOWN - 1);
            texts.push(format!("{} more", members.len() - texts.len()));
        }
        let what = if members.len() == 1 { "a level" } else { "levels" };
        let apart = (
            format!("write {what}: {}; a later level binds more tightly", listing(&texts, "and")),
            apart,
        );

        // One alternative that is the start of another, as with a dangling `else`.
        let extends =
            |choice: &Action| choice.relations(grammar, &table.states).contains(Relation::Equal);
        if !self.conflicts(cause).all(|conflict| conflict.choices.iter().any(extends)) {
            return vec![apart];
        }
        let all_prefix = members.iter().all(|&id| self.level_kind(id) == LevelKind::Prefix);
        let (mut together, kind) = (
            Rewrite::new(self.file),
            if all_prefix { LevelKind::Prefix } else { LevelKind::Right },
        );
        let text = together
            .level(kind, &Vec::from_iter(members.iter().map(|&id| grammar.alternatives[id].arm)));
        vec![(format!("to let the innermost go on, write one level: `{text}`"), together), apart]
    }

    fn level_kind(&self, id: AlternativeId) -> LevelKind {
        let shapes =
            self.grammar.shapes.iter().filter(|shape| shape.origin == Origin::Alternative(id));
        let ends: Vec<_> = shapes
            .map(|shape| {
                [Side::Left, Side::Right]
                    .map(|side| side.inward(&shape.parts).next().and_then(Symbol::rule))
            })
            .collect();
        let own = Some(self.grammar.alternatives[id].rule);
        match (ends.iter().any(|end| end[0] == own), ends.iter().any(|end| end[1].is_some())) {
            (true, true) => LevelKind::Left,
            (true, false) => LevelKind::Postfix,
            (false, true) => LevelKind::Prefix,
            (false, false) => LevelKind::Right,
        }
    }

    /// Where two readings part with alternatives that match the same, one of them can go.
    fn merge(&self, trees: &[Tree; 2]) -> Option<Candidate<'a>> {
        let grammar = self.grammar;
        let [Tree::Node(a, left), Tree::Node(b, right)] = trees else { return None };
        if a == b {
            return left
                .iter()
                .zip(right.iter())
                .find_map(|(a, b)| self.merge(&[a.clone(), b.clone()]));
        }
        let (Origin::Alternative(a), Origin::Alternative(b)) =
            (grammar.origin(*a), grammar.origin(*b))
        else {
            return None;
        };
        let [a, b] = [a.min(b), a.max(b)].map(|id| (id, self.bodies(id)));
        let (kept, gone) = if b.1.is_subset(&a.1) {
            (a.0, b.0)
        } else {
            a.1.is_subset(&b.1).then_some((b.0, a.0))?
        };
        let mut rewrite = Rewrite::new(self.file);
        rewrite.remove(grammar.alternatives[gone].arm);
        let [kept_text, gone_text] = [kept, gone].map(|id| &grammar.alternatives[id].syntax);
        (kept != gone).then(|| (format!("merge the alternatives: `{kept_text}` matches all that `{gone_text}` does, so take the latter out"), rewrite))
    }

    /// The right-hand sides that an alternative stands for, seen through unit rules.
    fn bodies(&self, id: AlternativeId) -> BTreeSet<&'a [Symbol]> {
        let grammar = self.grammar;
        let own = grammar
            .productions_of(grammar.alternatives[id].rule)
            .filter(|&(p, _)| grammar.origin(p) == Origin::Alternative(id));
        let all = own.flat_map(|(_, production)| {
            let below = production.unit().into_iter().flat_map(|rule| self.sets.units[rule].iter());
            below
                .flat_map(|rule| grammar.productions_of(rule))
                .map(|(_, inner)| inner)
                .chain([production])
        });
        all.filter(|production| production.unit().is_none())
            .map(|production| &production.symbols[..])
            .collect()
    }

    /// A group is expanded in place, so no decision is needed at its end.
    fn inline(&self, conflict: &Conflict) -> Vec<Candidate<'a>> {
        let Self { grammar, table, file, .. } = *self;
        let ended = conflict.choices.iter().filter_map(|choice| match *choice {
            Action::Reduce(production) => Some(grammar.productions[production].rule),
            shift => {
                shift.wants(grammar, &table.states).filter(|&wanted| Some(wanted) != conflict.kind)
            }
        });
        let parts = |rule| {
            grammar
                .productions_of(rule)
                .flat_map(|(_, p)| &p.symbols)
                .filter_map(|symbol| symbol.rule())
        };
        let plain = |&rule: &RuleId| {
            file.rules.get(rule.index()).is_some_and(|written| !written.is_public())
                && !IdSet::reachable(grammar.rules.len(), parts(rule), parts).contains(rule)
        };
        let rules = Vec::from_iter(ended.filter(plain).collect::<BTreeSet<_>>());
        let singly = rules.iter().map(std::slice::from_ref).filter(|_| rules.len() > 1);
        let candidate = |rules: &[RuleId]| {
            let (mut rewrite, mut texts) = (Rewrite::new(file), Vec::new());
            for &rule in rules {
                let mut choices: Vec<_> = file.rules[rule.index()]
                    .arms()
                    .flat_map(|arm| arm.alternatives.clone())
                    .collect();
                choices
                    .iter_mut()
                    .flat_map(|choice| &mut choice.symbols)
                    .for_each(|symbol| symbol.binding = None);
                let (name, group) = (&grammar.rules[rule].name, SymbolKind::Group(choices));
                rewrite.everywhere(
                    &grammar.alternatives,
                    |symbol| symbol.is_name(name),
                    |symbol| symbol.kind = group.clone(),
                );
                rewrite.removed_rules.push(rule.index());
                texts.push(format!(
                    "`{}` for `{name}`",
                    syntax::Symbol { binding: None, kind: group, loc: Loc::START }
                ));
            }
            (
                format!(
                    "merge rules into their uses, so that the choice comes later: write {}",
                    listing(&texts, "and")
                ),
                rewrite,
            )
        };
        singly.chain([&rules[..]]).filter(|rules| !rules.is_empty()).map(candidate).collect()
    }

    /// An operand that is a tighter rule cannot hold the other operator.
    fn narrow(&self, conflict: &Conflict) -> Vec<Candidate<'a>> {
        let Self { grammar, table, .. } = *self;
        let mut candidates = Vec::new();
        for choice in conflict.choices.iter().rev() {
            let Some(wanted) = choice.wants(grammar, &table.states) else { continue };
            let Some(Origin::Alternative(id)) =
                choice.productions(&table.states).map(|p| grammar.origin(p)).next()
            else {
                continue;
            };
            let (alternative, name) = (&grammar.alternatives[id], &grammar.rules[wanted].name);
            let mut mentions = (0..alternative.syntax.symbols.len())
                .filter(|&at| alternative.syntax.symbols[at].is_name(name));
            let position = if matches!(choice, Action::Reduce(_)) {
                mentions.next_back()
            } else {
                mentions.next()
            };
            let Some(position) = position else { continue };
            let tighter = self.sets.units[wanted]
                .iter()
                .filter(|&rule| rule != wanted && grammar.rules[rule].list.is_none());
            for narrower in tighter.map(|rule| &grammar.rules[rule].name).take(8) {
                let mut rewrite = Rewrite::new(self.file);
                let symbols = rewrite.symbols(alternative.arm);
                symbols[position].kind = SymbolKind::Name(narrower.clone());
                let text: Vec<String> = symbols.iter().map(ToString::to_string).collect();
                candidates.push((
                    format!("narrow the operand `{name}` to `{narrower}`: `{}`", text.join(" ")),
                    rewrite,
                ));
            }
        }
        candidates
    }
}

/// For each conflict, a number that is the same in a changed grammar if the conflict is.
fn signatures<'a>(grammar: &'a Grammar, table: &'a Table) -> impl Iterator<Item = u64> + 'a {
    fn hash(value: impl Hash) -> u64 {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        hasher.finish()
    }
    let mut origins = HashMap::new();
    let terminals = grammar.terminals.map(|terminal| hash(&terminal.name));
    table.conflicts.iter().map(move |conflict| {
        let parts = involved(grammar, table, conflict).map(|(origin, _)| {
            *origins.entry(origin).or_insert_with(|| hash(grammar.origin_rule_text(origin)))
        });
        parts.fold(terminals[conflict.terminal], u64::wrapping_add)
    })
}
