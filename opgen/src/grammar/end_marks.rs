//! Refuses a grammar that could take `$` for ever.
//!
//! `$` has no width, so it is still there once it has been taken. That has no end if a rule leads
//! back to itself with nothing but `$` between: before it, as in `A = { $ A … }`, or else after it,
//! as in `A = { A $ }`. A repetition is of the second sort. `A = { "(" A $ }` is of neither.

use super::fertility::fertile;
use super::{Grammar, Symbol};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::ids::{Id, ProductionId, RuleId, graph_of};
use crate::vecs::{PushAll, vec_of};
use petgraph::algo::kosaraju_scc;

/// A rule that has nothing but `$` before it in a production.
struct Corner {
    production: ProductionId,
    outer: RuleId,
    inner: RuleId,
    is_first: bool,
    is_last: bool,
    /// Whether all after it can be `$` too.
    can_end: bool,
}

pub(super) fn check(grammar: &Grammar) -> Fallible<()> {
    let corners = corners(grammar);
    let before = on_cycle(grammar, &corners, |_| true, |corner| !corner.is_first);
    let after = || on_cycle(grammar, &corners, |corner| corner.can_end, |corner| !corner.is_last);
    let Some(corner) = before.or_else(after) else { return Ok(()) };
    let loc = grammar.origin_loc(grammar.origin(corner.production));
    let error = Diagnostic::error("endless-end", loc, "this could take `$` for ever")
        .note("`$` has no width, so the input still ends there once it has been taken")
        .help("let each round take a token besides `$`, or move `$` to after the repetition");
    Err(error.within(grammar.instance(corner.outer)).into())
}

/// Those in the rules that a `pub` rule leads to.
fn corners(grammar: &Grammar) -> Vec<Corner> {
    let Some(mark) = grammar.end_mark() else { return Vec::new() };
    let used = grammar.rules_within(grammar.entries.iter().map(|entry| entry.rule));
    let productions = vec_of(used.iter().flat_map(|rule| grammar.productions_of(rule)));

    let has_no_width = |terminal| terminal == mark || terminal == grammar.gap();
    let bodies = productions.iter().map(|(_, own)| (own.rule, &own.symbols[..]));
    let bodies = bodies.filter(|body| body.1.iter().filter_map(|s| s.terminal()).all(has_no_width));
    let of_marks = fertile(grammar.rules.len(), bodies, std::iter::empty());
    let can_be_marks = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => has_no_width(terminal),
        Symbol::Rule(rule) => of_marks.contains(rule),
    };

    let mut corners = Vec::new();
    for &(production, own) in &productions {
        let reach = 1 + own.symbols.iter().take_while(|symbol| can_be_marks(symbol)).count();
        for (index, symbol) in own.symbols.iter().enumerate().take(reach) {
            let after = &own.symbols[index + 1..];
            corners.push_all(symbol.rule().map(|inner| Corner {
                production,
                outer: own.rule,
                inner,
                is_first: index == 0,
                is_last: after.iter().all(|&next| next == Symbol::Terminal(grammar.gap())),
                can_end: after.iter().all(can_be_marks),
            }));
        }
    }
    corners
}

/// A corner that `takes` a mark, on a cycle of those that `count`.
fn on_cycle<'a>(
    grammar: &Grammar,
    corners: &'a [Corner],
    count: impl Fn(&Corner) -> bool,
    takes: impl Fn(&Corner) -> bool,
) -> Option<&'a Corner> {
    let mut counted = corners.iter().filter(|corner| count(corner));
    let edges = counted.clone().map(|corner| (corner.outer, corner.inner, ()));
    let mut knots = vec![0; grammar.rules.len()];
    for (knot, nodes) in kosaraju_scc(&graph_of(grammar.rules.ids(), edges)).iter().enumerate() {
        nodes.iter().for_each(|node| knots[node.index()] = knot);
    }
    counted.find(|one| takes(one) && knots[one.outer.index()] == knots[one.inner.index()])
}
