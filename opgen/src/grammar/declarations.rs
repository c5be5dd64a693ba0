//! The settings of a grammar as a whole, and the names and types of its rules.

use super::instances::Instance;
use super::scope::Scope;
use super::symbol_types::type_of;
use super::{Context, Entry, Rule, Symbol, Types};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{Id, RuleId, TypeId};
use crate::syntax::{self, name_of};
use crate::vecs::vec_of;
use crate::visit::{Node, Pass};
use heck::ToSnakeCase;
use quote::ToTokens;
use std::collections::HashMap;

pub(super) fn settings(scope: &mut Scope) {
    let file = scope.file;
    for (what, types) in [("the error type", &file.errors), ("`extern`", &file.externs)] {
        if let [first, second, ..] = &types[..] {
            scope.duplicate(what, Loc::of(first), Loc::of(second));
        }
    }
    let types = &mut scope.grammar.types;
    scope.grammar.error_type = file.errors.first().map(|ty| types.written(ty));
    scope.grammar.outside = file.externs.first().map(|ty| types.written(ty));
    generics(scope);
    contexts(scope);
    for option in &file.options {
        let loc = Loc::from(option.span());
        match name_of(option).as_str() {
            "parallel" => parallel(scope, loc),
            "precedence_functions" => scope.grammar.precedence_functions = Some(loc),
            "tree" => scope.grammar.tree_option = Some(loc),
            name => scope.report(
                Diagnostic::error("option", loc, format!("unknown option `{name}`"))
                    .note("the options are `parallel`, `precedence_functions` and `tree`")
                    .suggest(name, ["parallel", "precedence_functions", "tree"]),
            ),
        }
    }
}

fn generics(scope: &mut Scope) {
    for parameter in &scope.file.generics {
        let name = &parameter.ident;
        if let Some(first) = scope.grammar.generics.iter().find(|other| other.ident == *name) {
            scope.duplicate(&format!("`{name}`"), first.ident.span().into(), name.span().into());
        }
        scope.grammar.types.lifetimes().visit(Node::TypeParam(&mut parameter.clone()));
        scope.grammar.generics.push(parameter.clone());
    }
}

fn contexts(scope: &mut Scope) {
    for (name, ty) in &scope.file.contexts {
        if let Some(first) = scope.grammar.contexts.iter().find(|other| other.name == *name) {
            scope.duplicate(&format!("`{name}`"), first.name.span().into(), name.span().into());
        }
        let is_reference = matches!(bare(ty), syn::Type::Reference(_));
        scope.grammar.types.lifetimes().visit(Node::Type(&mut ty.clone()));
        let ty = ty.to_token_stream();
        scope.grammar.contexts.push(Context { name: name.clone(), ty, is_reference });
    }
}

/// `ty` without the brackets around it.
fn bare(ty: &syn::Type) -> &syn::Type {
    match ty {
        syn::Type::Group(group) => bare(&group.elem),
        syn::Type::Paren(group) => bare(&group.elem),
        _ => ty,
    }
}

fn parallel(scope: &mut Scope, loc: Loc) {
    scope.grammar.parallel = Some(loc);
    let file = scope.file;
    if let Some(ty) = file.externs.first() {
        let error = Diagnostic::error("option", loc, "a parallel parser needs text to cut");
        scope.report(error.label(Loc::of(ty), "but tokens come from outside"));
    }
    for (_, ty) in &file.contexts {
        if matches!(bare(ty), syn::Type::Reference(reference) if reference.mutability.is_some()) {
            let error = Diagnostic::error("option", loc, "threads must share the context");
            scope.report(error.label(Loc::of(ty), "but this one is `&mut`"));
        }
    }
}

/// Each instance becomes the rule with the same index.
pub(super) fn rules(scope: &mut Scope, instances: &[Instance]) {
    let mut functions = HashMap::new();
    for instance in instances {
        let written = &instance.rule;
        let loc = written.name.span().into();
        let id = RuleId::new(scope.grammar.rules.len());
        let ty = rule_type(scope, instance);
        scope.grammar.rules.push(Rule {
            label: written.label.clone(),
            written: Some(instance.written),
            used_at: instance.used.map(|(loc, _)| loc),
            inline: written.inline,
            ..Rule::new(id, instance.name.clone(), loc, ty)
        });
        if !scope.declare(instance.name.clone(), loc, Symbol::Rule(id)) {
            scope.complete = false;
        } else if written.is_public() && instance.used.is_none() {
            scope.grammar.entries.push(Entry { rule: id, productions: Vec::new() });
            let function = instance.name.to_snake_case();
            if let Some(first) = functions.insert(function.clone(), loc) {
                scope.duplicate(&format!("the function `parse_{function}`"), first, loc);
            }
        }
    }
    for template in scope.file.rules.iter().filter(|rule| !rule.parameters.is_empty()) {
        let name = name_of(&template.name);
        if let Some(&(Symbol::Terminal(_), first)) = scope.names.get(&name) {
            scope.duplicate(&format!("`{name}`"), first, template.name.span().into());
        }
    }
    if scope.file.unread.is_none() && !scope.file.rules.iter().any(syntax::Rule::is_public) {
        let first = scope.grammar.rules.first();
        let (loc, name) = first.map_or((Loc::START, "Expr"), |rule| (rule.loc, &rule.name));
        let error = Diagnostic::error("no-pub-rule", loc, "the grammar has no `pub` rule")
            .help(format!("mark where parsing starts: `pub {name} = {{ … }}`"));
        scope.report(error);
    }
}

/// The written type, in which a parameter stands for the type of its argument.
fn rule_type(scope: &mut Scope, instance: &Instance) -> TypeId {
    let Some(ty) = &instance.rule.ty else { return Types::UNIT };
    // An argument whose choices differ in type is reported where its value is used.
    let arguments = instance.arguments.iter();
    let types = arguments.map(|argument| type_of(scope, argument).unwrap_or(Types::UNIT));
    let names = instance.rule.parameters.iter().map(|parameter| parameter.text.as_str());
    let arguments = vec_of(names.zip(types));
    let ty = scope.grammar.types.substituted(ty, &arguments);
    scope.grammar.types.written(&ty)
}
