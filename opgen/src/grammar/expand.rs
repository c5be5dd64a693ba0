//! Alternatives to shapes: writes groups, optionals and inline rules out, and makes lists rules.
//!
//! `"f" A? ("+" | "-")` has four shapes, each with the recipe for its value. `A ** ","` is nothing
//! or a rule `L → A | L "," A`.

use super::forms::Form;
use super::scope::Scope;
use super::structure::Structure;
use super::symbol_types::{type_of, valued};
use super::values::Recipes;
use super::{Build, Declined, Emptiness, List, Origin, Restriction, Rule, Shape, Symbol, Types};
use super::{level_shape, terminals};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{AlternativeId, Id, IdSet, LevelId, RuleId};
use crate::limits;
use crate::syntax::{self, Sequence, SymbolKind, Word, habits};
use std::collections::HashMap;

/// What may stand between a list and an end of its alternative, if the list is to take the level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edges {
    /// All that can match nothing.
    Derived,
    /// Only what is marked with `?` or `*`. This is the last resort for a released grammar in which
    /// two lists must be one rule, and are that only without a level.
    Marked,
}

/// The level of an alternative, and whether a symbol can be at its start or at its end. A list
/// there takes part in the level's decisions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edge {
    level: Option<LevelId>,
    first: bool,
    last: bool,
}

struct Expansion<'s, 'a> {
    scope: &'s mut Scope<'a>,
    recipes: &'s Recipes,
    edges: Edges,
    /// The rule whose alternative is being expanded.
    rule: RuleId,
    /// Lists that have one structure, and stand in the same level, are one rule.
    lists: HashMap<(Structure, Option<LevelId>), RuleId>,
    floors: HashMap<(RuleId, LevelId), RuleId>,
    inlined: HashMap<(RuleId, Edge), Option<Vec<Form>>>,
    symbols: usize,
    /// Set once a limit is passed, after which nothing more is expanded.
    refused: bool,
}

pub(super) fn shapes(scope: &mut Scope, recipes: &Recipes, edges: Edges) {
    let mut pass = Expansion {
        scope,
        recipes,
        edges,
        rule: RuleId::new(0),
        lists: HashMap::new(),
        floors: HashMap::new(),
        inlined: HashMap::new(),
        symbols: 0,
        refused: false,
    };
    for id in recipes.ids() {
        let alternative = &pass.scope.grammar.alternatives[id];
        let edge = Edge { level: alternative.level, first: true, last: true };
        pass.rule = alternative.rule;
        let Some(forms) = pass.alternative(id, edge) else {
            pass.scope.complete = false;
            continue;
        };
        if let Some(error) = level_shape::check(&pass.scope.grammar, id, &forms) {
            pass.report(error);
        }
        for form in forms {
            let level = edge.level.or(form.level);
            pass.add_shape(pass.rule, form, Origin::Alternative(id), level);
        }
    }
    forget_unused_lists(scope);
}

impl Expansion<'_, '_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        let is_same = |other: &Diagnostic| {
            other.message == diagnostic.message && other.loc().bytes() == diagnostic.loc().bytes()
        };
        // An inline rule is expanded once on its own, and again at its uses.
        if self.inlined.is_empty() || !self.scope.diagnostics.iter().any(is_same) {
            self.scope.report_in(self.rule, diagnostic);
        }
    }

    /// `form` has one value.
    fn add_shape(&mut self, rule: RuleId, form: Form, origin: Origin, level: Option<LevelId>) {
        self.symbols += form.size() + 1;
        let Form { parts, mut values, locals, declined, .. } = form;
        let value = values.pop().unwrap_or(Build::Unit);
        self.scope.grammar.shapes.push(Shape {
            rule,
            parts,
            locals,
            value,
            declined,
            origin,
            level,
        });
    }

    /// Refuses `count` forms of up to `size` before they are made.
    fn admit(&mut self, count: usize, size: usize, loc: Loc) -> Option<()> {
        let error = if self.refused {
            return None;
        } else if count > limits::FORMS_OF_ALTERNATIVE {
            let what = "combinations of optionals and choices in one alternative";
            Diagnostic::limit(loc, what, limits::FORMS_OF_ALTERNATIVE)
                .help("move some of the choices into rules of their own, which are not inline")
        } else if self.symbols + count * size > limits::EXPANDED_SYMBOLS {
            let what = "symbols once optionals and choices are expanded";
            Diagnostic::limit(loc, what, limits::EXPANDED_SYMBOLS)
        } else {
            return Some(());
        };
        self.report(error);
        self.refused = true;
        None
    }

    fn product(&mut self, mut left: Vec<Form>, right: &[Form], loc: Loc) -> Option<Vec<Form>> {
        let largest = |forms: &[Form]| forms.iter().map(Form::size).max().unwrap_or(0);
        self.admit(left.len() * right.len(), largest(&left) + largest(right), loc)?;
        if right.len() > 1 {
            left = left.iter().flat_map(|form| vec![form.clone(); right.len()]).collect();
        }
        left.iter_mut().zip(right.iter().cycle()).for_each(|(form, next)| form.append(next));
        Some(left)
    }

    /// The forms of an alternative, each with the alternative's value.
    fn alternative(&mut self, id: AlternativeId, edge: Edge) -> Option<Vec<Form>> {
        let recipe = self.recipes[id].as_ref()?;
        let sequence = self.scope.grammar.alternatives[id].syntax.clone();
        let mut forms = self.sequence(&sequence, edge)?;
        forms.iter_mut().for_each(|form| form.values = vec![recipe.apply(form)]);
        Some(forms)
    }

    fn sequence(&mut self, sequence: &Sequence, edge: Edge) -> Option<Vec<Form>> {
        let symbols = &sequence.symbols;
        let [derived, marked] = [&self.scope.grammar.emptiness, &Emptiness::default()]
            .map(|emptiness| [emptiness.run(symbols), emptiness.run(symbols.iter().rev())]);
        self.scope.grammar.has_hidden_edges |= edge.level.is_some() && derived != marked;
        let [leading, trailing] = if self.edges == Edges::Derived { derived } else { marked };
        let mut forms = vec![Form::default()];
        for (index, symbol) in symbols.iter().enumerate() {
            let first = edge.first && index <= leading;
            let last = edge.last && symbols.len() - 1 - index <= trailing;
            let next = self.symbol(symbol, Edge { first, last, ..edge })?;
            forms = self.product(forms, &next, sequence.loc)?;
        }
        Some(forms)
    }

    /// The forms of a symbol, each with one value.
    fn symbol(&mut self, symbol: &syntax::Symbol, edge: Edge) -> Option<Vec<Form>> {
        let part = match &symbol.kind {
            SymbolKind::Literal(literal) => {
                Symbol::Terminal(terminals::literal(self.scope, literal, symbol.loc))
            }
            SymbolKind::Name(name) => match self.scope.symbol(name)? {
                Symbol::Rule(rule) if self.scope.grammar.rules[rule].inline => {
                    return self.inline(rule, symbol.loc, edge);
                }
                part => part,
            },
            SymbolKind::Recovery => Symbol::Terminal(self.scope.grammar.recovery()?),
            SymbolKind::Floor(inner, level) => Symbol::Rule(self.floor(inner, level, symbol.loc)?),
            SymbolKind::Group(choices) => return self.group(choices, symbol.loc, edge),
            SymbolKind::List(list) => return self.list(list, symbol, edge),
            SymbolKind::Optional { inner, greedy } => return self.optional(inner, *greedy, edge),
            SymbolKind::Argument(inner) => return self.symbol(inner, edge),
            SymbolKind::Spanned(inner) => {
                return Some(self.symbol(inner, edge)?.into_iter().map(spanned).collect());
            }
            SymbolKind::Applied(..) => return None,
        };
        let value = match part.terminal().map(|terminal| &self.scope.grammar.terminals[terminal]) {
            Some(terminal) if terminal.action.is_none() && terminal.ty == Types::TEXT => {
                Build::Text(0..1)
            }
            Some(terminal) if terminal.ty == Types::UNIT => Build::Unit,
            _ => Build::Part(0),
        };
        Some(vec![Form::single(part, value)])
    }

    fn optional(&mut self, inner: &syntax::Symbol, greedy: bool, edge: Edge) -> Option<Vec<Form>> {
        let present = self.symbol(inner, edge)?;
        let mut absent = Form::nothing(Build::None);
        if greedy {
            let forms = present.iter().map(|form| form.parts.clone()).collect();
            absent.declined.push(Declined { before: 0, forms });
        }
        let some = |form: Form| form.map(|mut values| Build::Some(values.remove(0).into()));
        Some([absent].into_iter().chain(present.into_iter().map(some)).collect())
    }

    fn group(&mut self, choices: &[Sequence], loc: Loc, edge: Edge) -> Option<Vec<Form>> {
        let mut all = Vec::new();
        for choice in choices {
            let kept = valued(choice);
            let value = |form: Form| {
                let length = form.parts.len();
                form.map(|values| match kept[..] {
                    [] => Build::Text(0..length),
                    [only] => values[only].clone(),
                    _ => Build::Tuple(kept.iter().map(|&index| values[index].clone()).collect()),
                })
            };
            all.extend(self.sequence(choice, edge)?.into_iter().map(value));
            self.admit(all.len(), 1, loc)?;
        }
        Some(all)
    }

    fn inline(&mut self, rule: RuleId, loc: Loc, edge: Edge) -> Option<Vec<Form>> {
        if let Some(known) = self.inlined.get(&(rule, edge)) {
            return known.clone();
        }
        self.inlined.insert((rule, edge), None);
        let mut all = Vec::new();
        for id in self.scope.grammar.alternatives_of(rule) {
            let own_level = self.scope.grammar.alternatives[id].level;
            for mut form in
                self.alternative(id, Edge { level: edge.level.or(own_level), ..edge })?
            {
                // The action runs even if the use does nothing with its value.
                if let [call @ Build::Call { .. }] = &mut form.values[..] {
                    let local = Build::Local(form.locals.len());
                    form.locals.push(std::mem::replace(call, local));
                }
                form.level = own_level.or(form.level);
                all.push(form);
            }
            self.admit(all.len(), 1, loc)?;
        }
        self.inlined.insert((rule, edge), Some(all.clone()));
        Some(all)
    }

    /// The rule for `inner@level`, which so far derives all that `inner` does.
    fn floor(&mut self, inner: &syntax::Symbol, level: &Word, loc: Loc) -> Option<RuleId> {
        let found = floor_parts(self.scope, inner, level, loc);
        let (whole, level) = found.map_err(|error| self.report(*error)).ok()?;
        let grammar = &mut self.scope.grammar;
        Some(*self.floors.entry((whole, level)).or_insert_with(|| {
            let rule = grammar.restricted(whole, Restriction::Floor(level));
            grammar.rules[rule].loc = loc;
            grammar.shapes.push(Shape::passing(rule, whole));
            rule
        }))
    }

    fn list(
        &mut self,
        list: &syntax::List,
        symbol: &syntax::Symbol,
        edge: Edge,
    ) -> Option<Vec<Form>> {
        let edge = Edge { level: edge.level.filter(|_| edge.first || edge.last), ..edge };
        let items = self.symbol(&list.item, edge)?;
        let separators = match &list.separator {
            Some(separator) => self.symbol(separator, edge)?,
            None => vec![Form::nothing(Build::Unit)],
        };
        let recovery = self.scope.grammar.recovery().map(Symbol::Terminal);
        let mut parts = items.iter().chain(&separators).flat_map(|form| &form.parts);
        if parts.any(|&part| Some(part) == recovery) {
            let message = "`@error` cannot stand directly in a repetition";
            let help = "make the item a rule that is not inline, with `@error` as an alternative";
            self.report(Diagnostic::error("recovery", symbol.loc, message).help(help));
        }

        let key = (self.scope.structures.items(list), edge.level);
        let rule = match self.lists.get(&key) {
            Some(&rule) => rule,
            None => {
                let ty = type_of(self.scope, symbol).unwrap_or(Types::UNIT);
                let rules = &mut self.scope.grammar.rules;
                let about = List {
                    greedy: list.greedy,
                    written: symbol.to_string(),
                    plain_name: plain_name(list),
                };
                let rule = rules.push(Rule {
                    list: Some(about),
                    ..Rule::new(RuleId::new(rules.len()), list.rule_name(), symbol.loc, ty)
                });
                self.list_shapes(rule, items, &separators, edge.level)?;
                self.lists.insert(key, rule);
                rule
            }
        };

        let whole = Form::single(Symbol::Rule(rule), Build::Part(0));
        let mut forms = vec![whole.clone()];
        if list.may_trail {
            let trailed = self.product(vec![whole], &separators, symbol.loc)?;
            forms.extend(trailed.into_iter().map(|form| form.map(|_| Build::Part(0))));
        }
        forms.extend(list.may_be_empty.then(|| Form::nothing(Build::NoItems)));
        Some(forms)
    }

    fn list_shapes(
        &mut self,
        rule: RuleId,
        items: Vec<Form>,
        separators: &[Form],
        level: Option<LevelId>,
    ) -> Option<()> {
        let loc = self.scope.grammar.rules[rule].loc;
        let so_far = vec![Form::single(Symbol::Rule(rule), Build::Part(0))];
        let so_far = self.product(so_far, separators, loc)?;
        let longer = self.product(so_far, &items, loc)?;
        let first = items.into_iter().map(|form| (form, Build::NoItems));
        for (form, list) in first.chain(longer.into_iter().map(|form| (form, Build::Part(0)))) {
            let item = |mut values: Vec<Build>| values.pop().unwrap_or(Build::Unit).into();
            let form = form.map(|values| Build::Push(list.into(), item(values)));
            self.add_shape(rule, form, Origin::List(rule), level);
        }
        Some(())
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

fn spanned(form: Form) -> Form {
    let span = Build::Span(0..form.parts.len());
    form.map(|values| Build::Tuple(values.into_iter().chain([span]).collect()))
}

/// The rule and the level that `inner@level` names.
fn floor_parts(
    scope: &Scope,
    inner: &syntax::Symbol,
    level: &Word,
    loc: Loc,
) -> Result<(RuleId, LevelId), Box<Diagnostic>> {
    let levels = &scope.grammar.levels;
    let found = levels.ids().find(|&id| levels[id].name.as_ref() == Some(&level.text));
    let Some(found) = found else {
        if ["L", "R"].contains(&level.text.as_str()) {
            return Err(habits::position(level.loc).into());
        }
        let error =
            Diagnostic::error("level", level.loc, format!("no level is named `{}`", level.text))
                .help(format!("give a level this name: `left {} {{ … }}`", level.text))
                .suggest(&level.text, levels.iter().filter_map(|level| level.name.as_deref()));
        return Err(error.into());
    };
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
fn forget_unused_lists(scope: &mut Scope) {
    let grammar = &mut scope.grammar;
    let mut taken = grammar.rules.map(|_| Vec::new());
    let mut roots =
        Vec::from_iter(grammar.rules.ids().filter(|&id| grammar.rules[id].list.is_none()));
    for shape in grammar.shapes.iter() {
        let note = |value: &Build, rules: &mut Vec<RuleId>| {
            value.walk(&mut |value| {
                if let Build::Part(index) = *value {
                    rules.extend(shape.parts[index].rule());
                }
            });
        };
        note(&shape.value, &mut taken[shape.rule]);
        shape.locals.iter().for_each(|local| note(local, &mut roots));
    }
    let needed = IdSet::reachable(grammar.rules.len(), roots, |rule| taken[rule].clone());
    for id in grammar.shapes.ids() {
        let shape = &mut grammar.shapes[id];
        if !needed.contains(shape.rule) {
            shape.value = Build::Unit;
            grammar.rules[shape.rule].ty = Types::UNIT;
        }
    }
}
