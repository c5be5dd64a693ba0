//! Numbers the alternatives, looks their names up, and finds the value of each: its action, or the
//! symbol that it passes on.

use super::actions::{Action, variables};
use super::instances::Instance;
use super::levels::Levels;
use super::scope::{Scope, duplicate};
use super::structure::valued;
use super::symbol_types::type_of;
use super::{Alternative, Build, Types, tree};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{ActionId, AlternativeId, IdVec, RuleId, TypeId};
use crate::syntax::{self, Arm, Sequence, SymbolKind};
use crate::vecs::IntoVec;
use proc_macro2::TokenStream;
use quote::quote_spanned;
use std::ops::Range;

/// How the values of an alternative's symbols make its own.
pub(super) enum Recipe {
    Unit,
    Text,
    Pass(usize),
    Call(ActionId, Vec<usize>),
}

impl Recipe {
    /// `values` are those of its symbols, which have these `parts`.
    pub fn apply(&self, values: &[Build], parts: Range<usize>) -> Build {
        match self {
            Self::Unit => Build::Unit,
            Self::Text => Build::Text(parts),
            Self::Pass(index) => values[*index].clone(),
            Self::Call(action, bound) => {
                let arguments = bound.iter().map(|&index| values[index].clone()).into_vec();
                Build::Call { action: *action, arguments, parts }
            }
        }
    }
}

/// `None` for an alternative with an unknown name.
pub(super) type Recipes = IdVec<AlternativeId, Option<Recipe>>;

pub(super) fn alternatives(scope: &mut Scope, instances: &[Instance], levels: &Levels) -> Recipes {
    let mut recipes = Recipes::default();
    for (rule, instance) in scope.grammar.rules.ids().zip(instances) {
        for (entry, &level) in instance.rule.entries.iter().zip(&levels[instance.written]) {
            for arm in &entry.arms {
                for (position, sequence) in arm.alternatives.iter().enumerate() {
                    let syntax = sequence.clone();
                    let (node, docs) = (arm.node.clone(), arm.docs.clone());
                    let alternative =
                        Alternative { rule, level, arm: (arm.id, position), syntax, node, docs };
                    scope.grammar.alternatives.push(alternative);
                    let mut valuer = Valuer { scope, rule, sequence };
                    let known = valuer.check_symbols();
                    recipes.push(known.then(|| valuer.recipe(arm, &instance.rule.lints)));
                }
            }
        }
    }
    recipes
}

struct Valuer<'s, 'a> {
    scope: &'s mut Scope<'a>,
    rule: RuleId,
    sequence: &'s Sequence,
}

impl Valuer<'_, '_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.scope.report_in(self.rule, diagnostic);
    }

    /// Tells whether all names are known.
    fn check_symbols(&mut self) -> bool {
        let mut known = true;
        for outer in &self.sequence.symbols {
            outer.walk(&mut |symbol| {
                if let Some(binding) =
                    symbol.binding.as_ref().filter(|_| !std::ptr::eq(symbol, outer))
                {
                    let message = "a binding cannot stand inside a group";
                    let help =
                        "bind the group: its value is that of its symbols that are not literals";
                    self.report(Diagnostic::error("binding", Loc::of(binding), message).help(help));
                }
                match &symbol.kind {
                    SymbolKind::Name(name) if self.scope.symbol(name).is_none() => {
                        known = false;
                        self.scope
                            .unknown(name, symbol.loc)
                            .into_iter()
                            .for_each(|e| self.report(e));
                    }
                    SymbolKind::Applied(..) => known = false,
                    _ => {}
                }
            });
        }
        known
    }

    fn recipe(&mut self, arm: &Arm, rule_lints: &TokenStream) -> Recipe {
        let result = self.scope.grammar.rules[self.rule].ty;
        let (bound, parameters, body) = match &arm.action {
            Some(action) => {
                let (bound, parameters) = self.bindings().into_iter().unzip();
                (bound, parameters, action.clone())
            }
            None => {
                self.warn_of_bindings();
                let index = match self.passed(result) {
                    Recipe::Pass(index) => index,
                    other => return other,
                };
                let symbol = &self.sequence.symbols[index];
                let ty = self.checked_type(symbol);
                if ty == result {
                    return Recipe::Pass(index);
                }
                // The types are spelled differently. Whether they are the same is for rustc to
                // say, at the user's symbol.
                let value = quote_spanned!(symbol.loc.spans().0=> __value);
                (vec![index], vec![(value.clone(), ty)], value)
            }
        };
        let name = &self.scope.grammar.rules[self.rule].name;
        let doc = format!("{name} = {:#}", self.sequence);
        let lints = rule_lints.clone().into_iter().chain(arm.lints.clone()).collect();
        let action = Action { lints, ..Action::new(name, doc, parameters, body, result) };
        Recipe::Call(self.scope.grammar.actions.push(action), bound)
    }

    /// The recipe of an alternative with no action, before its type is checked.
    fn passed(&mut self, result: TypeId) -> Recipe {
        if result == Types::UNIT {
            return Recipe::Unit;
        }
        let mut passed = valued(self.sequence);
        if passed.len() > 1 {
            let is_name = |symbol: &syntax::Symbol| matches!(symbol.kind, SymbolKind::Name(_));
            passed.retain(|&index| self.sequence.symbols[index].any(&is_name));
        } else if passed.is_empty() && result == Types::TEXT {
            return Recipe::Text;
        }
        if let [index] = passed[..] {
            return Recipe::Pass(index);
        }
        let name = &self.scope.grammar.rules[self.rule].name;
        let reason = if passed.is_empty() { "no symbol" } else { "more than one symbol" };
        let message = format!("`{name}` has a type, so this alternative needs an action");
        let error = Diagnostic::error("value", self.sequence.loc, message)
            .here(format!("it has {reason} whose value it could pass on"));
        self.report(error.help("add `=> value`"));
        Recipe::Unit
    }

    fn warn_of_bindings(&mut self) {
        let bindings = self.sequence.symbols.iter().filter_map(|symbol| symbol.binding.as_ref());
        // In a tree, a plain name is a method.
        let has_tree = self.scope.grammar.tree_option.is_some();
        let idle = bindings.filter(|binding| !has_tree || tree::method(binding).is_none());
        if let Some(name) = idle.flat_map(variables).next() {
            let message = format!("`{name}` is bound in an alternative with no action");
            let warning = Diagnostic::warning("idle-binding", name.span(), message)
                .label(self.sequence.loc.spans().1, "the alternative ends here")
                .help("if a comma after it is part of the syntax, write `\",\"`; else add `=> action`, or take the binding out");
            self.report(warning);
        }
    }

    /// The position, the pattern and the type of each binding.
    fn bindings(&mut self) -> Vec<(usize, (TokenStream, TypeId))> {
        let mut bindings = Vec::new();
        let mut names = Vec::<syn::Ident>::new();
        for (index, symbol) in self.sequence.symbols.iter().enumerate() {
            let Some(pattern) = &symbol.binding else { continue };
            for name in variables(pattern) {
                if let Some(first) = names.iter().find(|other| **other == name) {
                    let what = format!("the binding `{name}`");
                    self.report(duplicate(&what, first.span().into(), name.span().into()));
                }
                names.push(name);
            }
            bindings.push((index, (pattern.clone(), self.checked_type(symbol))));
        }
        bindings
    }

    fn checked_type(&mut self, symbol: &syntax::Symbol) -> TypeId {
        type_of(self.scope, symbol).unwrap_or_else(|[first, second]| {
            let error =
                Diagnostic::error("value", second, "the choices of this group differ in type")
                    .label(first, "from this one")
                    .help("make the choice a rule, with an action for each alternative");
            self.report(error);
            Types::UNIT
        })
    }
}
