//! Refuses inline rules that cannot be written out.

use super::Symbol;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Loc};
use crate::graph::Graph;
use crate::ids::{Id, NodeId, RuleId};
use crate::limits;
use crate::syntax::SymbolKind;

/// Afterwards, no inline rule leads to itself, or through too many others. Those at fault count as
/// ordinary rules.
pub(super) fn check(scope: &mut Scope) {
    // One with no alternative has nothing to write out, and is reported as any such rule is.
    for rule in scope.grammar.rules.ids() {
        scope.grammar.rules[rule].inline &= scope.grammar.alternatives_of(rule).next().is_some();
    }
    let graph = mentions(scope);
    let mut depths = vec![0; graph.nodes.len()];
    // A component comes after all that it leads to.
    for component in graph.components() {
        let first = component.iter().copied().min().expect("a component has a node");
        let below = graph.successors(first).map(|next| depths[next.index()] + 1).max().unwrap_or(0);
        let rule = RuleId::new(first.index());
        let error = if component.len() > 1 || graph.successors(first).any(|next| next == first) {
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
            scope.grammar.rules[RuleId::new(node.index())].inline = false;
        }
    }
}

/// A node for each rule, and an edge for each mention of one inline rule in another.
fn mentions(scope: &Scope) -> Graph<(), Loc> {
    let rules = &scope.grammar.rules;
    let mut graph = Graph::default();
    rules.iter().for_each(|_| _ = graph.add_node(()));
    for alternative in scope.grammar.alternatives.iter().filter(|one| rules[one.rule].inline) {
        for symbol in &alternative.syntax.symbols {
            symbol.walk(&mut |symbol| {
                if let SymbolKind::Name(name) = &symbol.kind
                    && let Some(Symbol::Rule(used)) = scope.symbol(name)
                    && rules[used].inline
                {
                    let [from, to] = [alternative.rule, used].map(|id| NodeId::new(id.index()));
                    graph.add_edge(from, to, symbol.loc);
                }
            });
        }
    }
    graph
}

fn cycle(scope: &Scope, graph: &Graph<(), Loc>, members: &[NodeId], first: RuleId) -> Diagnostic {
    let rules = &scope.grammar.rules;
    let name = |node: NodeId| &rules[RuleId::new(node.index())].name;
    let message = format!("the inline rule `{}` contains itself", rules[first].name);
    let error = Diagnostic::error("inline-cycle", rules[first].loc, message)
        .note("so writing it out would never end")
        .help("take `#[inline]` off one of these rules");
    let edges = graph.edges.iter();
    let inside = edges.filter(|e| members.contains(&e.from) && members.contains(&e.to));
    inside.take(8).fold(error, |error, edge| {
        error.label(edge.weight, format!("`{}` uses `{}`", name(edge.from), name(edge.to)))
    })
}
