//! Alternatives to branchings: writes inline rules out, and makes lists rules.
//!
//! `A ** ","` is a choice between nothing and a rule `L → A | L "," A`.

use super::branching::{Branch, Branching, Choice, Term, first_parts};
use super::levels;
use super::scope::Scope;
use super::shapes::admit_symbols;
use super::structure::{Structure, valued};
use super::symbol_types::type_of;
use super::values::Recipes;
use super::{
    Absent, Build, Emptiness, Grammar, List, Origin, Restriction, Rule, Shape, Symbol, Types,
    terminals,
};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{AlternativeId, Id, IdSet, LevelId, RuleId};
use crate::syntax::{self, Sequence, SymbolKind, Word, habits};
use crate::vecs::{IntoVec, MapBoth, PushAll, vec_of};
use std::collections::HashMap;

/// What may stand between a list and an end of its alternative, if the list is to take the level.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Edges {
    /// All that can match nothing.
    #[default]
    Derived,
    /// Only what is marked with `?` or `*`. This is the last resort for a released grammar in which
    /// two lists must be one rule, and are that only without a level.
    Marked,
}

/// The level of an alternative, and whether a symbol can be at its start or at its end. A list
/// there takes part in the level's decisions.
#[derive(Clone, Copy)]
struct Edge {
    level: Option<LevelId>,
    first: bool,
    last: bool,
}

struct Expansion<'s, 'a> {
    scope: &'s mut Scope<'a>,
    recipes: &'s Recipes,
    /// The rule whose alternative is being expanded.
    rule: RuleId,
    /// Within a choice, it has only the terms of the branch at hand.
    draft: Branching,
    /// How many choices have been begun.
    choices: usize,
    finished: Vec<Branching>,
    /// Lists that have one structure, and stand in the same level, are one rule.
    lists: HashMap<(Structure, Option<LevelId>), RuleId>,
    floors: HashMap<(RuleId, LevelId), RuleId>,
    has_inlined: bool,
    symbols: usize,
    /// Set once a limit is passed, after which nothing more is expanded.
    refused: bool,
}

/// Those of each list come before the first that uses it.
pub(super) fn branchings(scope: &mut Scope, recipes: &Recipes) -> Vec<Branching> {
    let rule = RuleId::new(0);
    let mut pass = Expansion {
        scope,
        recipes,
        rule,
        draft: Branching::new(rule, Origin::Start(rule), None),
        choices: 0,
        finished: Vec::new(),
        lists: HashMap::new(),
        floors: HashMap::new(),
        has_inlined: false,
        symbols: 0,
        refused: false,
    };
    for id in recipes.ids() {
        let alternative = &pass.scope.grammar.alternatives[id];
        let edge = Edge { level: alternative.level, first: true, last: true };
        pass.rule = alternative.rule;
        let empty = Branching::new(pass.rule, Origin::Alternative(id), edge.level);
        match pass.fill(empty, |pass| pass.alternative(id, edge)) {
            Some(branching) => pass.finished.push(branching),
            None => pass.scope.complete = false,
        }
    }
    let mut branchings = pass.finished;
    forget_unused_lists(scope, &mut branchings);
    branchings
}

/// Each method that gives a value also adds its parts and terms to the draft.
impl Expansion<'_, '_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        let is_same = |other: &Diagnostic| {
            other.message == diagnostic.message && other.loc().bytes() == diagnostic.loc().bytes()
        };
        // An inline rule is expanded at each use, and the item of a list twice.
        let may_repeat = self.has_inlined || !self.lists.is_empty();
        if !may_repeat || !self.scope.diagnostics.iter().any(is_same) {
            self.scope.report_in(self.rule, diagnostic);
        }
    }

    /// `branching`, with what `content` adds and the value that it gives.
    fn fill(
        &mut self,
        branching: Branching,
        content: impl FnOnce(&mut Self) -> Option<Build>,
    ) -> Option<Branching> {
        let outer = std::mem::replace(&mut self.draft, branching);
        let value = content(self);
        let mut branching = std::mem::replace(&mut self.draft, outer);
        branching.shape.value = value?;
        Some(branching)
    }

    /// The index of the next part.
    fn here(&self) -> usize {
        self.draft.shape.parts.len()
    }

    fn part(&mut self, symbol: Symbol) -> Build {
        let index = self.here();
        self.draft.shape.parts.push(symbol);
        self.draft.terms.push(Term::Part(index));
        match symbol.terminal().map(|terminal| &self.scope.grammar.terminals[terminal]) {
            Some(terminal) if terminal.action.is_none() && terminal.ty == Types::TEXT => {
                Build::Text(index..index + 1)
            }
            Some(terminal) if terminal.ty == Types::UNIT => Build::Unit,
            _ => Build::Part(index),
        }
    }

    /// A choice among so many branches, each of which `branch` adds by its index.
    fn choice(
        &mut self,
        count: usize,
        mut branch: impl FnMut(&mut Self, usize) -> Option<Build>,
    ) -> Option<Build> {
        if count == 1 {
            return branch(self, 0);
        }
        let number = self.choices;
        self.choices += 1;
        let before = std::mem::take(&mut self.draft.terms);
        let mut branches = Vec::new();
        let mut values = Vec::new();
        for index in 0..count {
            let start = self.here();
            values.push(branch(self, index)?);
            let terms = std::mem::take(&mut self.draft.terms);
            let parts = &self.draft.shape.parts;
            let can_be_empty = first_parts(&self.scope.grammar, parts, &terms, &mut Vec::new());
            branches.push(Branch { parts: start..self.here(), terms, can_be_empty });
        }
        self.draft.terms = before;
        self.draft.terms.push(Term::Choice(Choice { number, branches }));
        Some(Build::Choice(number, values))
    }

    fn alternative(&mut self, id: AlternativeId, edge: Edge) -> Option<Build> {
        let recipe = self.recipes[id].as_ref().filter(|_| !self.refused)?;
        let sequence = self.scope.grammar.alternatives[id].syntax.clone();
        self.symbols += 1 + sequence.symbols.len();
        if let Err(error) =
            admit_symbols(&self.scope.grammar, Origin::Alternative(id), self.symbols)
        {
            self.report(*error);
            self.refused = true;
        }
        let start = self.here();
        let values = self.sequence(&sequence, edge)?;
        Some(recipe.apply(&values, start..self.here()))
    }

    fn sequence(&mut self, sequence: &Sequence, edge: Edge) -> Option<Vec<Build>> {
        let symbols = &sequence.symbols;
        let grammar = &mut self.scope.grammar;
        let [derived, marked] = [&grammar.emptiness, &Emptiness::default()]
            .map_both(|emptiness| [emptiness.run(symbols), emptiness.run(symbols.iter().rev())]);
        grammar.has_hidden_edges |= edge.level.is_some() && derived != marked;
        let is_derived = grammar.lowering.edges == Edges::Derived;
        let [leading, trailing] = if is_derived { derived } else { marked };
        let value = |(index, symbol)| {
            let first = edge.first && index <= leading;
            let last = edge.last && symbols.len() - 1 - index <= trailing;
            self.symbol(symbol, Edge { first, last, ..edge })
        };
        symbols.iter().enumerate().map(value).collect()
    }

    fn symbol(&mut self, symbol: &syntax::Symbol, edge: Edge) -> Option<Build> {
        let part = match &symbol.kind {
            SymbolKind::Literal(literal) => {
                Symbol::Terminal(terminals::literal(self.scope, literal, symbol.loc))
            }
            SymbolKind::Name(name) => match self.scope.symbol(name)? {
                Symbol::Rule(rule) if self.scope.grammar.rules[rule].inline => {
                    return self.inline(rule, edge);
                }
                part => part,
            },
            SymbolKind::End => Symbol::Terminal(self.scope.grammar.end_mark()?),
            SymbolKind::Recovery => Symbol::Terminal(self.scope.grammar.recovery()?),
            SymbolKind::Floor(inner, level) => Symbol::Rule(self.floor(inner, level, symbol.loc)?),
            SymbolKind::Group(choices) => return self.group(choices, edge),
            SymbolKind::List(list) => return self.list(list, symbol, edge),
            SymbolKind::Optional { inner, greedy } => return self.optional(inner, *greedy, edge),
            SymbolKind::Argument(inner) => return self.symbol(inner, edge),
            SymbolKind::Spanned(inner) => {
                let start = self.here();
                let value = self.symbol(inner, edge)?;
                return Some(Build::Tuple(vec![value, Build::Span(start..self.here())]));
            }
            SymbolKind::Applied(..) => return None,
        };
        Some(self.part(part))
    }

    fn optional(&mut self, inner: &syntax::Symbol, greedy: bool, edge: Edge) -> Option<Build> {
        let value = self.choice(2, |pass, index| match index {
            0 => Some(Build::None),
            _ => Some(Build::Some(pass.symbol(inner, edge)?.into())),
        });
        let Branching { shape, terms } = &mut self.draft;
        if let (true, Some(Term::Choice(Choice { branches, .. }))) = (greedy, terms.last_mut()) {
            let mut first = Vec::new();
            first_parts(&self.scope.grammar, &shape.parts, &branches[1].terms, &mut first);
            branches[0].terms.push(Term::Absent(Absent::Optional(first.into())));
        }
        value
    }

    fn group(&mut self, choices: &[Sequence], edge: Edge) -> Option<Build> {
        self.choice(choices.len(), |pass, index| {
            let start = pass.here();
            let values = pass.sequence(&choices[index], edge)?;
            Some(match valued(&choices[index])[..] {
                [] => Build::Text(start..pass.here()),
                [only] => values[only].clone(),
                ref kept => {
                    Build::Tuple(kept.iter().map(|&index| values[index].clone()).into_vec())
                }
            })
        })
    }

    fn inline(&mut self, rule: RuleId, edge: Edge) -> Option<Build> {
        self.has_inlined = true;
        let ids = vec_of(self.scope.grammar.alternatives_of(rule));
        self.choice(ids.len(), |pass, index| {
            let own_level = pass.scope.grammar.alternatives[ids[index]].level;
            // A list has its level from where it stands, whatever its items are.
            if matches!(pass.draft.shape.origin, Origin::Alternative(_)) {
                pass.draft.terms.push_all(own_level.map(Term::Level));
            }
            let edge = Edge { level: edge.level.or(own_level), ..edge };
            let value = pass.alternative(ids[index], edge)?;
            // The action runs even if the use does nothing with its value.
            if !matches!(value, Build::Call { .. }) {
                return Some(value);
            }
            let local = pass.draft.shape.locals.len();
            pass.draft.shape.locals.push(value);
            pass.draft.terms.push(Term::Local(local));
            Some(Build::Local(local))
        })
    }

    /// The rule for `inner@level`, which so far derives all that `inner` does.
    fn floor(&mut self, inner: &syntax::Symbol, level: &Word, loc: Loc) -> Option<RuleId> {
        let found = floor_parts(self.scope, inner, level, loc);
        let (whole, level) = found.map_err(|error| self.report(*error)).ok()?;
        let grammar = &mut self.scope.grammar;
        Some(*self.floors.entry((whole, level)).or_insert_with(|| {
            let rule = grammar.restricted(whole, Restriction::Floor(level));
            grammar.rules[rule].loc = loc;
            let shape = Shape::passing(rule, whole);
            self.finished.push(Branching { shape, terms: vec![Term::Part(0)] });
            rule
        }))
    }

    fn list(&mut self, list: &syntax::List, symbol: &syntax::Symbol, edge: Edge) -> Option<Build> {
        let edge = Edge { level: edge.level.filter(|_| edge.first || edge.last), ..edge };
        let key = (self.scope.structures.items(list), edge.level);
        let rule = match self.lists.get(&key) {
            Some(&rule) => rule,
            None => self.list_rule(list, symbol, edge)?,
        };
        self.lists.insert(key, rule);
        self.choice(1 + usize::from(list.may_be_empty), |pass, index| {
            if index > 0 {
                return Some(Build::NoItems);
            }
            let items = pass.part(Symbol::Rule(rule));
            if let Some(separator) = list.separator.as_ref().filter(|_| list.may_trail) {
                pass.choice(2, |pass, index| match index {
                    0 => Some(Build::Unit),
                    _ => pass.symbol(separator, edge),
                })?;
            }
            Some(items)
        })
    }

    /// Adds the rule for one or more items of `list`. Those for the lists within it come first.
    fn list_rule(
        &mut self,
        list: &syntax::List,
        symbol: &syntax::Symbol,
        edge: Edge,
    ) -> Option<RuleId> {
        let scratch = Branching::new(self.rule, self.draft.shape.origin, None);
        let inner = self.fill(scratch, |pass| {
            symbol
                .children()
                .into_iter()
                .map(|inner| pass.symbol(inner, edge))
                .try_fold(Build::Unit, |_, value| value)
        })?;
        let recovery = self.scope.grammar.recovery().map(Symbol::Terminal);
        if inner.shape.parts.iter().any(|&part| Some(part) == recovery) {
            let message = "`@error` cannot stand directly in a repetition";
            let help = "make the item a rule that is not inline, with `@error` as an alternative";
            self.report(Diagnostic::error("recovery", symbol.loc, message).help(help));
        }

        let ty = type_of(self.scope, symbol).unwrap_or(Types::UNIT);
        let Grammar { rules, emptiness, .. } = &mut self.scope.grammar;
        let about =
            List { greedy: list.greedy, written: symbol.to_string(), plain_name: plain_name(list) };
        let rule = rules.push(Rule {
            list: Some(about),
            can_be_empty: emptiness.of(&list.item),
            can_have_text: emptiness.can_have_text(symbol),
            ..Rule::new(RuleId::new(rules.len()), list.rule_name(), symbol.loc, ty)
        });
        for is_first in [true, false] {
            let step = self.fill(Branching::new(rule, Origin::List(rule), edge.level), |pass| {
                let so_far = if is_first { Build::NoItems } else { pass.part(Symbol::Rule(rule)) };
                if let Some(separator) = list.separator.as_ref().filter(|_| !is_first) {
                    pass.symbol(separator, edge)?;
                }
                Some(Build::Push(so_far.into(), pass.symbol(&list.item, edge)?.into()))
            })?;
            self.finished.push(step);
        }
        Some(rule)
    }
}

fn plain_name(list: &syntax::List) -> String {
    let mut symbol = syntax::Symbol::new(SymbolKind::List(list.clone().into()), Loc::START);
    symbol.rewrite(&mut |symbol| match &mut symbol.kind {
        SymbolKind::List(list) => {
            (list.greedy, list.may_be_empty, list.may_trail) = (false, false, false);
        }
        SymbolKind::Optional { greedy, .. } => *greedy = false,
        SymbolKind::Floor(inner, _) => *symbol = (**inner).clone(),
        _ => {}
    });
    symbol.to_string()
}

/// The rule and the level that `inner@level` names.
fn floor_parts(
    scope: &Scope,
    inner: &syntax::Symbol,
    level: &Word,
    loc: Loc,
) -> Result<(RuleId, LevelId), Box<Diagnostic>> {
    let found = match levels::named(scope, level) {
        Err(_) if ["L", "R"].contains(&level.text.as_str()) => {
            Err(habits::position(level.loc).into())
        }
        other => other,
    }?;
    let named = if let SymbolKind::Argument(inner) = &inner.kind { inner } else { inner };
    match named.name().and_then(|name| scope.symbol(name)?.rule()) {
        Some(rule) => Ok((rule, found)),
        None => {
            let message = format!("`{inner}` is no rule, so it has no levels");
            Err(Diagnostic::error("level", loc, message).into())
        }
    }
}

/// A list whose value nothing takes collects nothing, so that it needs no memory.
fn forget_unused_lists(scope: &mut Scope, branchings: &mut [Branching]) {
    let grammar = &mut scope.grammar;
    let mut taken = grammar.rules.map(|_| Vec::new());
    let mut roots = vec_of(grammar.rules.ids().filter(|&id| grammar.rules[id].list.is_none()));
    for Branching { shape, .. } in &*branchings {
        let note = |value: &Build, rules: &mut Vec<RuleId>| {
            value.walk(&mut |value| {
                if let Build::Part(index) = *value {
                    rules.push_all(shape.parts[index].rule());
                }
            });
        };
        note(&shape.value, &mut taken[shape.rule]);
        shape.locals.iter().for_each(|local| note(local, &mut roots));
    }
    let needed = IdSet::reachable(grammar.rules.len(), roots, |rule| taken[rule].clone());
    for Branching { shape, .. } in branchings {
        if !needed.contains(shape.rule) {
            shape.value = Build::Unit;
            grammar.rules[shape.rule].ty = Types::UNIT;
        }
    }
}
