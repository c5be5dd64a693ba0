//! Candidates that write `Expr@level` for an operand which the token after it could go on with, as
//! `"and"` could in `Expr "between" Expr "and" Expr`.

use super::levels::level_name;
use super::rewrite::{Rewrite, Site, new_level};
use super::{Candidate, Fixer};
use crate::diagnostic::listing;
use crate::grammar::{Occurrence, Origin};
use crate::ids::{AlternativeId, LevelId, RuleId, TerminalId};
use crate::syntax::{LevelKind, Symbol, SymbolKind, Word};
use crate::table::{Conflict, tokens_at};
use crate::vecs::vec_of;
use std::cmp::Ordering;

/// An infix or postfix operator with a level.
struct Operator {
    token: TerminalId,
    /// Of its left operand.
    rule: RuleId,
    level: LevelId,
    alternative: AlternativeId,
}

/// Finds the operands that need a floor, in one alternative.
struct Search<'f, 'a> {
    fixer: &'f Fixer<'a>,
    operators: &'f [Operator],
    rewrite: &'f mut Rewrite<'a>,
    /// The name of the level above each that has been asked for.
    floors: &'f mut Vec<(LevelId, String)>,
    /// What else there is to write.
    steps: &'f mut Vec<String>,
    changed: bool,
}

impl<'a> Fixer<'a> {
    fn operators(&self) -> Vec<Operator> {
        let grammar = self.grammar;
        let mut all = Vec::new();
        for (production, body) in
            grammar.live_productions().filter(|(_, body)| body.unit().is_none())
        {
            let shape = grammar.shape(production);
            if let (Some(rule), Some(level), Origin::Alternative(alternative)) =
                (body.symbols[0].rule(), shape.level, shape.origin)
            {
                let rule = grammar.base(rule);
                for token in tokens_at(grammar, self.sets, Occurrence { production, index: 1 }) {
                    all.push(Operator { token, rule, level, alternative });
                }
            }
        }
        all
    }

    /// With `at_ends`, the conflict's terminal is taken to follow each alternative.
    pub(super) fn floors(&self, conflict: &Conflict, at_ends: bool) -> Option<Candidate<'a>> {
        let operators = &self.operators();
        let mut rewrite = Rewrite::new(self.file);
        let mut floors = Vec::new();
        let mut steps = Vec::new();
        let mut written = Vec::new();
        let mut alternatives = self.alternatives(self.around(conflict));
        let is_operator = |id: AlternativeId| self.grammar.alternatives[id].level.is_some();
        alternatives.retain(|&id| !at_ends || !is_operator(id));
        for id in alternatives {
            let at = self.grammar.alternatives[id].arm;
            let mut symbols = rewrite.written(at).to_vec();
            let mut search = Search {
                fixer: self,
                operators,
                rewrite: &mut rewrite,
                floors: &mut floors,
                steps: &mut steps,
                changed: false,
            };
            // The left operand of an operator is followed by that operator as a matter of course.
            let skipped = usize::from(is_operator(id)).min(symbols.len());
            search.run(&mut symbols[skipped..], &|token| at_ends && token == conflict.terminal);
            if search.changed {
                written
                    .push(format!("`{}`", vec_of(symbols.iter().map(Symbol::to_string)).join(" ")));
                rewrite.symbols(at).clone_from_slice(&symbols);
            }
        }
        let help = format!(
            "parse the operand from a tighter level: write {}",
            listing(&[written, steps].concat(), "and")
        );
        (!floors.is_empty()).then_some(Candidate { help, rewrite })
    }
}

impl Search<'_, '_> {
    /// `follows` tells which tokens can come after `symbols`.
    fn run(&mut self, symbols: &mut [Symbol], follows: &dyn Fn(TerminalId) -> bool) {
        let fixer = self.fixer;
        for index in 0..symbols.len() {
            let (own, rest) = symbols[index..].split_at_mut(1);
            let may_end = fixer.grammar.emptiness.run(&*rest) == rest.len();
            self.symbol(&mut own[0], &|token| {
                fixer.can_begin_run(rest, token) || may_end && follows(token)
            });
        }
    }

    fn symbol(&mut self, symbol: &mut Symbol, follows: &dyn Fn(TerminalId) -> bool) {
        let fixer = self.fixer;
        match &mut symbol.kind {
            SymbolKind::Name(name) => {
                let Some(floor) = fixer.rule_named(name).and_then(|rule| self.floor(rule, follows))
                else {
                    return;
                };
                let inner = Symbol::new(symbol.kind.clone(), symbol.loc);
                symbol.kind =
                    SymbolKind::Floor(inner.into(), Word { text: floor, loc: symbol.loc });
                self.changed = true;
            }
            SymbolKind::Group(choices) => {
                choices.iter_mut().for_each(|choice| self.run(&mut choice.symbols, follows))
            }
            SymbolKind::List(list) => {
                let separator = &list.separator;
                let separates =
                    |token| separator.as_ref().is_some_and(|own| fixer.can_begin(own, token));
                self.symbol(&mut list.item, &|token| separates(token) || follows(token));
            }
            SymbolKind::Optional { inner, .. } | SymbolKind::Spanned(inner) => {
                self.symbol(inner, follows)
            }
            _ => {}
        }
    }

    /// The name of the level above all operators of `rule` that begin with a token which `follows` it.
    fn floor(&mut self, rule: RuleId, follows: &dyn Fn(TerminalId) -> bool) -> Option<String> {
        let Fixer { grammar, sets, .. } = *self.fixer;
        let competing = self.operators.iter().filter(|one| {
            let own = grammar.alternatives[one.alternative].rule;
            sets.units[rule].contains(own)
                && sets.units[one.rule].contains(rule)
                && follows(one.token)
        });
        let tightest =
            competing.max_by(|a, b| grammar.rank(a.level, b.level).unwrap_or(Ordering::Equal))?;
        if let Some((_, name)) = self.floors.iter().find(|known| known.0 == tightest.level) {
            return Some(name.clone());
        }
        let name = self
            .name_level_after(self.rewrite.site(grammar.alternatives[tightest.alternative].arm));
        self.floors.push((tightest.level, name.clone()));
        Some(name)
    }

    fn name_level_after(&mut self, site: Site) -> String {
        let rule = &self.fixer.file.rules[site.rule];
        let later = rule.entries.iter().enumerate().skip(site.entry + 1);
        let Some((entry, level)) =
            later.into_iter().find_map(|(entry, own)| Some((entry, own.level.as_ref()?)))
        else {
            let name = self.rewrite.fresh_name("operand");
            let level = new_level(LevelKind::Left, Some(&name), Vec::new());
            self.steps.push(format!("`{level}` as the last level of `{}`", rule.name));
            self.rewrite.insert(site.rule, Some(site.entry), level);
            return name;
        };
        level.name.as_ref().map(|name| name.text.clone()).unwrap_or_else(|| {
            let name = self
                .rewrite
                .fresh_name(&level_name(&rule.entries[entry].arms).unwrap_or("tighter".into()));
            self.steps.push(format!(
                "`{level} {name}` for the level on line {}",
                level.loc.spans().0.start().line
            ));
            self.rewrite.name_level(Site { entry, ..site }, &name);
            name
        })
    }
}
