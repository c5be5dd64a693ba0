//! Candidates that change the rules themselves: merge alternatives, or narrow an operand.

use super::rewrite::Rewrite;
use super::{Candidate, Fixer};
use crate::diagnostic::{Loc, listing};
use crate::explain::causes::involved;
use crate::explain::derivation::Tree;
use crate::grammar::{Origin, Symbol};
use crate::ids::{AlternativeId, Id, IdSet, RuleId};
use crate::order::ascending;
use crate::syntax::{self, SymbolKind};
use crate::table::{Action, Conflict};

impl<'a> Fixer<'a> {
    /// Where two readings part with alternatives that match the same, one of them can go.
    pub(super) fn merge(&self, trees: &[Tree; 2]) -> Option<Candidate<'a>> {
        let grammar = self.grammar;
        let [Tree::Node(a, left), Tree::Node(b, right)] = trees else { return None };
        if a == b {
            return left
                .iter()
                .zip(right.iter())
                .find_map(|(a, b)| self.merge(&[a.clone(), b.clone()]));
        }
        let [a, b] = [&trees[0], &trees[1]].map(|tree| self.sole_ways(tree));
        let pairs = a.iter().zip(&b).chain(a.iter().flat_map(|a| b.iter().map(move |b| (a, b))));
        let pairs = pairs.map(|(a, b)| [*a.min(b), *a.max(b)]);
        let [kept, gone] = pairs.flat_map(|[a, b]| [[a, b], [b, a]]).find(|&[kept, gone]| {
            kept != gone && {
                let covered = ascending(self.bodies(kept));
                self.bodies(gone).iter().all(|body| covered.binary_search(body).is_ok())
            }
        })?;
        let mut rewrite = Rewrite::new(self.file);
        rewrite.remove(grammar.alternatives[gone].arm);
        let [kept, gone] = [kept, gone].map(|id| grammar.origin_rule_text(Origin::Alternative(id)));
        let help = format!("`{kept}` matches all that `{gone}` does, so take the latter out");
        Some((format!("merge the alternatives: {help}"), rewrite))
    }

    /// The alternative at the root of `tree`, and those below it that nothing else leads to.
    fn sole_ways(&self, tree: &Tree) -> Vec<AlternativeId> {
        let chain = std::iter::successors(Some(tree), |tree| match tree {
            Tree::Node(unit, below) if self.uses(self.grammar.productions[*unit].unit()?) == 1 => {
                below.first()
            }
            _ => None,
        });
        let alternative = |tree: &Tree| match tree {
            Tree::Node(id, _) => match self.grammar.origin(*id) {
                Origin::Alternative(id) => Some(id),
                _ => None,
            },
            _ => None,
        };
        chain.filter_map(alternative).collect()
    }

    /// `X?` matches nothing in two ways if `X` can be empty.
    pub(super) fn needless_option(&self, conflict: &Conflict) -> Option<Candidate<'a>> {
        let grammar = self.grammar;
        let can_be_empty = |symbol: &syntax::Symbol| match &symbol.kind {
            SymbolKind::Name(name) => {
                grammar.rules.iter().any(|rule| rule.name == *name && rule.empty.is_some())
            }
            _ => symbol.can_vanish(),
        };
        involved(grammar, self.table, conflict).find_map(|(origin, _)| {
            let Origin::Alternative(id) = origin else { return None };
            let mut symbols = grammar.alternatives[id].syntax.symbols.iter().enumerate();
            let (position, inner) = symbols.find_map(|(position, symbol)| match &symbol.kind {
                SymbolKind::Optional(inner) if can_be_empty(inner) => Some((position, inner)),
                _ => None,
            })?;
            let mut rewrite = Rewrite::new(self.file);
            rewrite.symbols(grammar.alternatives[id].arm)[position].kind = inner.kind.clone();
            Some((
                format!("`{inner}` can be empty by itself, so take out the `?` after it"),
                rewrite,
            ))
        })
    }

    /// The right-hand sides that an alternative stands for, seen through unit rules.
    fn bodies(&self, id: AlternativeId) -> Vec<&'a [Symbol]> {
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
    pub(super) fn inline(&self, conflict: &Conflict) -> Vec<Candidate<'a>> {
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
        let rules = ascending(ended.filter(plain));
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
    pub(super) fn narrow(&self, conflict: &Conflict) -> Vec<Candidate<'a>> {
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
