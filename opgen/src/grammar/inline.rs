//! Refuses inline rules that cannot be written out.

use super::Symbol;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{RuleId, graph_of};
use crate::limits;
use crate::syntax::SymbolKind;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// Afterwards, no inline rule leads to itself, or through too many others. Those at fault count as
/// ordinary rules.
pub(super) fn check(scope: &mut Scope) {
    // One with no alternative has nothing to write out, and is reported as any such rule is.
    for rule in scope.grammar.rules.ids() {
        scope.grammar.rules[rule].inline &= scope.grammar.alternatives_of(rule).next().is_some();
    }
    let graph = mentions(scope);
    let mut depths = vec![0; graph.node_count()];
    // A component comes after all that it leads to.
    for component in kosaraju_scc(&graph) {
        let first = component.iter().copied().min().expect("a component has a node");
        let below = graph.neighbors(first).map(|next| depths[next.index()] + 1).max().unwrap_or(0);
        let rule = graph[first];
        let error = if component.len() > 1 || graph.contains_edge(first, first) {
            cycle(scope, &graph, &component, rule)
        } else if below > limits::BRACKET_DEPTH {
            let loc = scope.grammar.rules[rule].loc;
            Diagnostic::limit(loc, "inline rules inside each other", limits::BRACKET_DEPTH)
        } else {
            depths[first.index()] = below;
            continue;
        };
        scope.report_in(rule, error);
        scope.complete = false;
        for node in component {
            scope.grammar.rules[graph[node]].inline = false;
        }
    }
}

/// A node for each rule, and an edge for each mention of one inline rule in another.
fn mentions(scope: &Scope) -> DiGraph<RuleId, Loc> {
    let rules = &scope.grammar.rules;
    let mut edges = Vec::new();
    for alternative in scope.grammar.alternatives.iter().filter(|one| rules[one.rule].inline) {
        for symbol in &alternative.syntax.symbols {
            symbol.walk(&mut |symbol| {
                if let SymbolKind::Name(name) = &symbol.kind
                    && let Some(Symbol::Rule(used)) = scope.symbol(name)
                    && rules[used].inline
                {
                    edges.push((alternative.rule, used, symbol.loc));
                }
            });
        }
    }
    graph_of(rules.ids(), edges)
}

fn cycle(
    scope: &Scope,
    graph: &DiGraph<RuleId, Loc>,
    members: &[NodeIndex],
    first: RuleId,
) -> Diagnostic {
    let rules = &scope.grammar.rules;
    let name = |node: NodeIndex| &rules[graph[node]].name;
    let message = format!("the inline rule `{}` contains itself", rules[first].name);
    let error = Diagnostic::error("inline-cycle", rules[first].loc, message)
        .note("so writing it out would never end")
        .help("take `#[inline]` off one of these rules");
    let edges = graph.raw_edges().iter();
    let inside = edges.filter(|e| members.contains(&e.source()) && members.contains(&e.target()));
    inside.take(8).fold(error, |error, edge| {
        error
            .label(edge.weight, format!("`{}` uses `{}`", name(edge.source()), name(edge.target())))
    })
}
