//! Candidates that change the rules themselves: merge alternatives, inline a rule, write a list as
//! right recursion, or narrow an operand.

use super::rewrite::Rewrite;
use super::{Candidate, Fixer};
use crate::diagnostic::listing;
use crate::explain::causes::involved;
use crate::explain::derivation::Tree;
use crate::grammar::{Origin, Symbol, Types};
use crate::ids::{AlternativeId, RuleId};
use crate::syntax::{self, Arm, Entry, Sequence, SymbolKind};
use crate::table::{Action, Conflict};
use crate::vecs::{IntoVec, MapBoth, PushAll, sorted_set, vec_of};

/// So many rules are tried alone, for inlining or for a narrower operand.
const MOST_RULES: usize = 4;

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
        let [a, b] = [&trees[0], &trees[1]].map_both(|tree| self.sole_ways(tree));
        let pairs = a.iter().zip(&b).chain(a.iter().flat_map(|a| b.iter().map(move |b| (a, b))));
        let pairs = pairs.map(|(a, b)| [*a.min(b), *a.max(b)]);
        let [kept, gone] = pairs.flat_map(|[a, b]| [[a, b], [b, a]]).find(|&[kept, gone]| {
            kept != gone && {
                let covered = sorted_set(self.bodies(kept));
                self.bodies(gone).iter().all(|body| covered.binary_search(body).is_ok())
            }
        })?;
        let mut rewrite = Rewrite::new(self.file);
        rewrite.take(&[grammar.alternatives[gone].arm]);
        let [kept, gone] =
            [kept, gone].map_both(|id| grammar.origin_rule_text(Origin::Alternative(id)));
        let help = format!("`{kept}` matches all that `{gone}` does, so take the latter out");
        Some(Candidate { help: format!("merge the alternatives: {help}"), rewrite })
    }

    /// How often the grammar mentions `rule`. An entry point counts as a mention.
    fn uses(&self, rule: RuleId) -> usize {
        let parts = self.grammar.shapes.iter().flat_map(|shape| &shape.parts);
        parts.filter(|&&part| part == Symbol::Rule(rule)).count()
    }

    /// The alternative at the root of `tree`, and those below it that nothing else leads to.
    fn sole_ways(&self, tree: &Tree) -> Vec<AlternativeId> {
        let chain = std::iter::successors(Some(tree), |tree| match tree {
            Tree::Node(unit, below) if self.uses(self.grammar.productions[*unit].unit()?) == 1 => {
                below.first()
            }
            _ => None,
        });
        let alternative = |tree: &Tree| match self.grammar.origin(tree.production()?) {
            Origin::Alternative(id) => Some(id),
            _ => None,
        };
        chain.filter_map(alternative).into_vec()
    }

    /// `X?` matches nothing in two ways if `X` can be empty.
    pub(super) fn needless_option(&self, conflict: &Conflict) -> Option<Candidate<'a>> {
        let grammar = self.grammar;
        self.alternatives(involved(self.table, conflict)).into_iter().find_map(|id| {
            let at = grammar.alternatives[id].arm;
            let mut rewrite = Rewrite::new(self.file);
            let mut symbols = rewrite.written(at).iter().enumerate();
            let (position, inner) = symbols.find_map(|(position, symbol)| match &symbol.kind {
                SymbolKind::Optional { inner, .. } if grammar.emptiness.of(inner) => {
                    Some((position, inner))
                }
                _ => None,
            })?;
            rewrite.symbols(at)[position].kind = inner.kind.clone();
            let help = format!("`{inner}` can be empty by itself, so take out the `?` after it");
            Some(Candidate { help, rewrite })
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
            .into_vec()
    }

    /// An inline rule is written out where it is used, so no decision is needed at its end.
    pub(super) fn inline(&self, conflict: &Conflict) -> Vec<Candidate<'a>> {
        let Self { grammar, file, .. } = *self;
        let ends_here = |&id: &_| {
            conflict.choices.contains(&Action::Reduce(id))
                || grammar.productions[id].unit().is_some()
        };
        let ended = self.around(conflict).into_iter().filter(ends_here);
        let can_be_inline = |&index: &usize| {
            let rule = &file.rules[index];
            let mut recurs = false;
            rule.walk(&mut |symbol| recurs |= symbol.name().is_some_and(|name| rule.name == name));
            !recurs && !rule.inline
        };
        let rules = ended
            .filter_map(|id| grammar.rules[grammar.base(grammar.productions[id].rule)].written);
        let rules = sorted_set(rules.filter(can_be_inline));
        let singly =
            rules.iter().map(std::slice::from_ref).filter(|_| rules.len() > 1).take(MOST_RULES);
        let candidate = |rules: &[usize]| {
            let mut rewrite = Rewrite::new(file);
            rules.iter().for_each(|&rule| rewrite.inline(rule));
            let names = vec_of(rules.iter().map(|&rule| format!("`{}`", file.rules[rule].name)));
            let help = format!(
                "write `#[inline]` before {}, so that the choice comes later",
                listing(&names, "and")
            );
            Candidate { help, rewrite }
        };
        singly.chain([&rules[..]]).filter(|rules| !rules.is_empty()).map(candidate).into_vec()
    }

    /// Applies `change` wherever `list` is written.
    pub(super) fn change_list(
        &self,
        rewrite: &mut Rewrite,
        list: RuleId,
        change: &mut dyn FnMut(&mut syntax::Symbol),
    ) {
        let grammar = self.grammar;
        let is_it = |symbol: &syntax::Symbol| matches!(&symbol.kind, SymbolKind::List(own) if own.rule_name() == grammar.rules[list].name);
        let users = grammar
            .live_productions()
            .filter(|&(id, _)| grammar.shape(id).parts.contains(&Symbol::Rule(list)));
        for alternative in self
            .alternatives(users.map(|(id, _)| id))
            .into_iter()
            .map(|id| &grammar.alternatives[id])
        {
            // In a rule with parameters it is written in another way, but ends at the same token.
            let mut places = Vec::new();
            for symbol in &alternative.syntax.symbols {
                symbol.walk(&mut |inner| {
                    places.push_all(is_it(inner).then(|| inner.loc.spans().1.start()))
                });
            }
            let change = &mut |inner: &mut syntax::Symbol| {
                if matches!(inner.kind, SymbolKind::List(_))
                    && places.contains(&inner.loc.spans().1.start())
                {
                    change(inner);
                }
            };
            if !places.is_empty() {
                rewrite
                    .symbols(alternative.arm)
                    .iter_mut()
                    .for_each(|symbol| symbol.rewrite(change));
            }
        }
    }

    /// A list is reduced after each item, and a right-recursive rule only after the last.
    pub(super) fn right_recursion(&self, conflict: &Conflict) -> Option<Candidate<'a>> {
        let grammar = self.grammar;
        let list = self.around(conflict).into_iter().find_map(|id| match grammar.origin(id) {
            Origin::List(list) if grammar.rules[list].ty == Types::UNIT => Some(list),
            _ => None,
        })?;
        let user =
            self.alternatives(grammar.rules[list].productions.first().copied()).first().copied()?;
        let user = grammar.rules[grammar.alternatives[user].rule].written?;
        let mut rewrite = Rewrite::new(self.file);
        let name = rewrite.fresh_name("Items");
        let mut body = None;
        self.change_list(&mut rewrite, list, &mut |symbol| {
            let SymbolKind::List(list) = symbol.kind.clone() else { return };
            let own = |kind| syntax::Symbol::new(kind, symbol.loc);
            let run = |symbols| own(SymbolKind::Group(vec![Sequence { symbols, loc: symbol.loc }]));
            let optional = |inner: syntax::Symbol| {
                own(SymbolKind::Optional { inner: inner.into(), greedy: false })
            };
            let items = own(SymbolKind::Name(name.clone()));
            let more = list
                .separator
                .clone()
                .map_or(items.clone(), |separator| run(vec![separator, items.clone()]));
            body = Some(Sequence {
                symbols: vec![list.item.clone(), optional(more)],
                loc: symbol.loc,
            });
            let trail = list.separator.clone().filter(|_| list.may_trail).map(optional);
            let whole = trail.map_or(items.clone(), |trail| run(vec![items, trail]));
            symbol.kind = if list.may_be_empty { optional(whole).kind } else { whole.kind };
        });
        let body = body?;
        let help = format!(
            "write the list `{}` as right recursion: `{name} = {{ {body} }}`",
            grammar.origin_text(Origin::List(list))
        );
        let arm = Arm {
            id: usize::MAX,
            loc: body.loc,
            alternatives: vec![body],
            action: None,
            docs: Vec::new(),
            lints: Default::default(),
            node: None,
            from_node: Vec::new(),
        };
        let rule = syntax::Rule::plain(&name, vec![Entry { level: None, arms: vec![arm] }]);
        rewrite.add_rule(user, rule);
        Some(Candidate { help, rewrite })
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
            let alternative = &grammar.alternatives[id];
            let name = &grammar.rules[wanted].name;
            let written = Rewrite::new(self.file).written(alternative.arm);
            let mut mentions = (0..written.len()).filter(|&at| written[at].is_name(name));
            let position = if matches!(choice, Action::Reduce(_)) {
                mentions.next_back()
            } else {
                mentions.next()
            };
            let Some(position) = position else { continue };
            let tighter = self.sets.units[wanted].iter().filter(|&rule| {
                rule != wanted
                    && grammar.rules[rule].written.is_some()
                    && grammar.rules[rule].used_at.is_none()
            });
            for narrower in tighter.map(|rule| &grammar.rules[rule].name).take(MOST_RULES) {
                let mut rewrite = Rewrite::new(self.file);
                let symbols = rewrite.symbols(alternative.arm);
                symbols[position].kind = SymbolKind::Name(narrower.clone());
                let text: Vec<String> = symbols.iter().map(ToString::to_string).into_vec();
                let help =
                    format!("narrow the operand `{name}` to `{narrower}`: `{}`", text.join(" "));
                candidates.push(Candidate { help, rewrite });
            }
        }
        candidates
    }
}
