//! The graph of f and g, for Graphviz. An arrow points to the lesser; a dashed line joins equals.

use super::View;

pub(crate) fn dot(view: &View) -> String {
    let functions = &view.functions;
    let graph = &functions.graph;
    let cycle = &functions.cycle;
    let colour =
        |on_cycle: bool| if on_cycle { ", color=red, fontcolor=red, penwidth=2" } else { "" };
    let mut out = String::from("digraph functions {\n  node [shape=box];\n");
    for node in graph.node_indices() {
        let name = graph[node]
            .to_string()
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;");
        let value =
            functions.values.get(node.index()).map_or(String::new(), |value| format!(" = {value}"));
        out += &format!(
            "  n{} [label=\"{name}{value}\"{}];\n",
            node.index(),
            colour(cycle.contains(&node))
        );
    }
    let steps: Vec<_> = cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1)).collect();
    for edge in graph.raw_edges() {
        let from = edge.source();
        let to = edge.target();
        let strict = edge.weight;
        if strict || graph[from].is_f {
            let style = if strict { "style=solid" } else { "style=dashed, dir=none" };
            let on_cycle = steps.contains(&(from, to)) || !strict && steps.contains(&(to, from));
            out +=
                &format!("  n{} -> n{} [{style}{}];\n", from.index(), to.index(), colour(on_cycle));
        }
    }
    out + "}\n"
}
