//! What a module loads, assigns and defines.

use crate::ast::{Assignment, AstNode, Def, Load, SyntaxNode};
use crate::scopes::{assigned, loaded};
use opgen_runtime::rowan::WalkEvent;

/// A line of an outline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// Where it begins, from 1.
    pub line: usize,
    /// How many functions it is in.
    pub depth: usize,
    /// Such as `def twice(x)`.
    pub text: String,
}

/// Gives the loads, global variables and functions of a module, also of one with mistakes.
pub fn outline(source: &str) -> Vec<Item> {
    let tree = crate::parse(source);
    let breaks = Vec::from_iter(source.match_indices('\n').map(|(at, _)| at));
    let (mut items, mut depth) = (Vec::new(), 0);
    for event in tree.syntax().preorder() {
        match event {
            WalkEvent::Enter(node) => {
                let start = usize::from(node.text_range().start());
                let line = || 1 + breaks.partition_point(|&at| at < start);
                let text = summary(&node, depth == 0);
                items.extend(text.map(|text| Item { line: line(), depth, text }));
                depth += usize::from(Def::can_cast(node.kind()));
            }
            WalkEvent::Leave(node) => depth -= usize::from(Def::can_cast(node.kind())),
        }
    }
    items
}

fn summary(node: &SyntaxNode, is_global: bool) -> Option<String> {
    if let Some(def) = Def::cast(node.clone()) {
        let parameters = def.parameters().map(|parameter| {
            let stars = parameter.stars().map(|stars| stars.to_string()).unwrap_or_default();
            let name = parameter.name().map(|name| shown(name.text()).to_owned());
            let default = if parameter.default().is_some() { "=…" } else { "" };
            stars + &name.unwrap_or_default() + default
        });
        Some(format!("def {}({})", shown(def.name().text()), listed(parameters)))
    } else if let Some(load) = Load::cast(node.clone()) {
        let names = load.names().map(|name| shown(&loaded(&name)).to_owned());
        Some(format!("load {}: {}", shown(load.module().text()), listed(names)))
    } else {
        let assignment = Assignment::cast(node.clone())?;
        let variables = assigned(assignment.targets().items());
        let names = variables.iter().map(|variable| shown(variable.name().text()).to_owned());
        let is_listed = is_global && assignment.operator().text() == "=" && !variables.is_empty();
        is_listed.then(|| format!("{} = …", listed(names)))
    }
}

/// A token that a repair has put in has no text.
fn shown(text: &str) -> &str {
    if text.is_empty() { "?" } else { text }
}

fn listed(texts: impl Iterator<Item = String>) -> String {
    Vec::from_iter(texts).join(", ")
}
