//! Skips with a name or an action.

use super::scope::Scope;
use super::{Action, NotedSkip, Types};
use crate::diagnostic::{Diagnostic, Loc};
use crate::syntax::{Lexeme, LexemeName, name_of};
use crate::vecs::sort_by_key;
use std::collections::HashMap;

/// What a parser notes of `skip`, if anything. `action` makes its action, given a name.
pub(super) fn noted(
    scope: &mut Scope,
    skip: &Lexeme,
    action: fn(&str, &Lexeme, crate::ids::TypeId) -> Action,
) -> Option<NotedSkip> {
    if !matches!(skip.name, LexemeName::Skip) || skip.skip_name.is_none() && skip.action.is_none() {
        return None;
    }
    let name = skip.skip_name.as_ref().map(name_of);
    let action = skip.action.is_some().then(|| {
        let action = action(name.as_deref().unwrap_or("skip"), skip, Types::UNIT);
        let doc = name.as_ref().map_or("skip".into(), |name| format!("skip {name}"));
        scope.grammar.actions.push(Action { doc, lints: skip.lints.clone(), ..action })
    });
    if let Some(option) = scope.grammar.parallel.filter(|_| action.is_some()) {
        let message = "a skip cannot have an action in a grammar with `option parallel`";
        let error = Diagnostic::error("option", skip.loc, message)
            .label(option, "the option is here")
            .note("the action must run once for each skip, in the order of the text")
            .help("give the skip a name and no action, and find it with `tokens`");
        scope.report(error);
    }
    Some(NotedSkip { name, action })
}

/// Skips share their names with tokens and rules.
pub(super) fn check_names(scope: &mut Scope) {
    let file = scope.file;
    let mut taken = HashMap::<String, Loc>::new();
    for ident in file.lexemes.iter().filter_map(|lexeme| lexeme.skip_name.as_ref()) {
        let (name, own) = (name_of(ident), Loc::from(ident.span()));
        let rule = || file.rules.iter().find(|rule| name_of(&rule.name) == name);
        let other = (taken.get(&name).copied())
            .or_else(|| scope.names.get(&name).map(|&(_, loc)| loc))
            .or_else(|| rule().map(|rule| rule.name.span().into()));
        if let Some(other) = other {
            let mut both = [other, own];
            sort_by_key(&mut both, |loc| loc.bytes().start);
            scope.duplicate(&format!("`{name}`"), both[0], both[1]);
        }
        taken.entry(name).or_insert(own);
    }
}
