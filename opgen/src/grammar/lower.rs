//! The passes from syntax to grammar, in order.

use super::scope::Scope;
use super::{
    Combinations, Edges, Emptiness, Grammar, checks, declarations, declined, expand, indentation,
    inline, instances, levels,
};
use super::{end_marks, operator_form, shapes, skips, spines, strict, terminals, tree, values};
use crate::diagnostic::Diagnostic;
use crate::syntax::File;

/// The ways to lower a grammar. All but the default are last resorts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lowering {
    pub edges: Edges,
    pub combinations: Combinations,
}

/// Gives the grammar, and whether its rules are whole, so that tables can be made of them. The
/// patterns are there in any case.
pub(crate) fn lower(
    file: &File,
    how: Lowering,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Grammar, bool) {
    let mut scope = Scope::new(file, diagnostics);
    scope.grammar.lowering = how;
    // No rule has parameters.
    let instances = instances::instantiate(&mut scope);
    // Every name has its symbol, and every symbol its type.
    declarations::settings(&mut scope);
    terminals::declare(&mut scope, &instances);
    indentation::declare(&mut scope);
    declarations::rules(&mut scope, &instances);
    skips::check_names(&mut scope);
    terminals::soften(&mut scope);
    indentation::check_soft(&mut scope);
    tree::check_settings(&mut scope);
    if scope.within_limits() {
        // Levels are ranked across rules.
        let levels = levels::rank(&mut scope);
        // Every alternative has its recipe for a value.
        let recipes = values::alternatives(&mut scope, &instances, &levels);
        // No inline rule leads to itself.
        inline::check(&mut scope);
        // Every rule knows whether it can be empty.
        let grammar = &mut scope.grammar;
        grammar.emptiness = Emptiness::new(grammar);
        grammar.rules.ids().for_each(|rule| grammar.emptiness.mark(&mut grammar.rules[rule]));
        // No lists or inline rules are left.
        let branchings = expand::branchings(&mut scope, &recipes);
        // No groups or optionals are left: there are shapes.
        shapes::make(&mut scope, branchings);
    }
    let complete = scope.complete && scope.within_limits();
    if complete && scope.grammar.tree_option.is_some() {
        // Every alternative knows its node.
        scope.grammar.tree = Some(tree::nodes(&scope));
        tree::check_sentences(&scope.grammar, scope.diagnostics);
    }
    let Scope { mut grammar, diagnostics, .. } = scope;
    let whole = file.unread.is_none()
        && checks::all_rules_derive(&grammar, file, diagnostics)
        && complete
        && !grammar.entries.is_empty()
        && productions(&mut grammar).map_err(|fault| diagnostics.push(*fault)).is_ok();
    (grammar, whole)
}

fn productions(grammar: &mut Grammar) -> crate::diagnostic::Fallible<()> {
    // No production is empty, and no two rules are adjacent.
    operator_form::convert(grammar)?;
    // The end of the input is taken only so often.
    end_marks::check(grammar)?;
    // What a greedy optional would have matched cannot come in its place.
    declined::enforce(grammar);
    // The kind of an operand tells whether its level is strict.
    strict::give_kinds(grammar);
    // A restricted rule derives just what it allows.
    spines::split(grammar)
}
