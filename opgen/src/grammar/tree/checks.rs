//! What a grammar with `option tree;` cannot have, and `#[node(…)]` where it names nothing.

use crate::diagnostic::{Diagnostic, Loc};
use crate::grammar::scope::Scope;
use crate::grammar::{Grammar, Symbol};
use crate::ids::IdSet;
use crate::syntax::Word;
use syn::UseTree;

/// The names that a parser with a tree declares beside its own.
const DECLARED: [&str; 2] = ["ast", "SyntaxKind"];

pub(in crate::grammar) fn check_settings(scope: &mut Scope) {
    let (file, option) = (scope.file, scope.grammar.tree_option);
    for rule in &file.rules {
        for Word { loc, .. } in rule.arms().filter_map(|arm| arm.node.as_ref()) {
            let warning = |why| Diagnostic::warning("unknown-attribute", *loc, why);
            if option.is_none() {
                let message = "the attribute `node` has no effect without trees";
                scope.report(warning(message).help("add `option tree;`"));
            } else if rule.inline {
                let message = "the attribute `node` has no effect in an inline rule";
                let help = "such a rule has no nodes: take `#[inline]` off it";
                scope.report(warning(message).help(help));
            }
        }
    }
    let Some(option) = option else { return };
    let error = |message: &str| Diagnostic::error("option", option, message);
    if let Some(ty) = file.externs.first() {
        let error = error("a tree holds the text of its tokens");
        scope.report(error.label(Loc::of(ty), "but these come from outside"));
    }
    for name in file.uses.iter().filter_map(|item| clash(&item.tree)) {
        let error = error(&format!("a parser with a tree declares `{name}`"))
            .label(name.span(), "but this imports that name")
            .help(format!("import it under another name: `{name} as …`"));
        scope.report(error);
    }
    let grammar = &scope.grammar;
    for terminal in grammar.terminals.iter() {
        let action = terminal.action.map(|action| &grammar.actions[action]);
        if action.is_some_and(|action| action.takes && !grammar.stands_alone(action)) {
            let error = error("`parse_tree` takes no context and no type parameter")
                .label(terminal.loc, "but the action that tells where this token ends needs one")
                .help(
                    "find its end with a `scan` function, and leave only its value to the action",
                );
            scope.diagnostics.push(error);
        }
    }
}

/// A name in `tree` that is one of [`DECLARED`].
fn clash(tree: &UseTree) -> Option<&syn::Ident> {
    let is_own = |item: &UseTree| matches!(item, UseTree::Name(name) if name.ident == "self");
    let name = match tree {
        UseTree::Name(name) => &name.ident,
        UseTree::Rename(rename) => &rename.rename,
        UseTree::Path(path) => match &*path.tree {
            UseTree::Group(group) if group.items.iter().any(is_own) && path.ident == "ast" => {
                &path.ident
            }
            inner => return clash(inner),
        },
        UseTree::Group(group) => return group.items.iter().find_map(clash),
        UseTree::Glob(_) => return None,
    };
    DECLARED.iter().any(|declared| name == declared).then_some(name)
}

/// A tree is a whole derivation with no `@error`, so each `pub` rule must have one.
pub(in crate::grammar) fn check_sentences(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let Some((option, recovery)) = grammar.tree_option.zip(grammar.recovery()) else { return };
    let mut plain = IdSet::new(grammar.rules.len());
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for shape in grammar.shapes.iter() {
            let is_plain = shape.parts.iter().all(|&part| match part {
                Symbol::Terminal(terminal) => terminal != recovery,
                Symbol::Rule(rule) => plain.contains(rule),
            });
            has_grown |= is_plain && plain.insert(shape.rule);
        }
    }
    for entry in grammar.entries.iter().filter(|entry| !plain.contains(entry.rule)) {
        let error = Diagnostic::error("option", option, "a tree has no part for `@error`");
        diagnostics
            .push(error.label(grammar.rules[entry.rule].loc, "but this rule cannot do without it"));
    }
}
