//! Ranks the levels.
//!
//! Each rule's order ranks its own, and levels of one name are one level. So with
//! `A = { left sum {…} prefix unary {…} }` and `B = { prefix unary {…} postfix {…} }`, the postfix
//! level of `B` binds more tightly than `sum`. Levels that no such chain links have no order.

use super::Level;
use super::scope::Scope;
use crate::diagnostic::Diagnostic;
use crate::ids::{IdSet, LevelId, graph_of};
use crate::syntax::{self, Word};
use crate::vecs::{MapBoth, vec_of};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::HashMap;

/// For each rule of the file, the level of each of its entries.
pub(super) type Levels = Vec<Vec<Option<LevelId>>>;

pub(super) fn rank(scope: &mut Scope) -> Levels {
    let mut by_name = HashMap::new();
    // An edge leads from a level to the next tighter one in some rule, as it is written there.
    let mut edges = Vec::new();
    let mut all = Levels::new();
    for rule in &scope.file.rules {
        let mut previous = None;
        let mut own = Vec::new();
        for written in rule.entries.iter().map(|entry| entry.level.as_ref()) {
            let id = written.map(|written| declare(scope, &mut by_name, written));
            own.push(id);
            let Some((id, written)) = id.zip(written) else { continue };
            scope.grammar.levels[id].is_strict |= written.is_strict;
            if let Some(looser) = previous.replace(id).filter(|&looser| looser != id) {
                edges.push((looser, id, written));
            }
        }
        all.push(own);
    }

    // Components come out with the tightest first.
    let levels = &mut scope.grammar.levels;
    let graph = graph_of(levels.ids(), edges);
    for component in kosaraju_scc(&graph) {
        if component.len() > 1 {
            scope.diagnostics.push(contradiction(levels, &graph, &component));
            scope.complete = false;
        }
        for own in component {
            let mut tighter = IdSet::new(levels.len());
            for next in graph.neighbors(own).map(|next| graph[next]) {
                tighter.insert(next);
                tighter.union_with(&levels[next].tighter);
            }
            levels[graph[own]].tighter = tighter;
        }
    }
    for declaration in &scope.file.aparts {
        set_apart(scope, declaration);
    }
    all
}

/// The level with this name.
pub(super) fn named(scope: &Scope, name: &Word) -> Result<LevelId, Box<Diagnostic>> {
    let levels = &scope.grammar.levels;
    let found = levels.ids().find(|&id| levels[id].name.as_ref() == Some(&name.text));
    found.ok_or_else(|| {
        Diagnostic::error("level", name.loc, format!("no level is named `{}`", name.text))
            .help(format!("give a level this name: `left {} {{ … }}`", name.text))
            .suggest(&name.text, levels.iter().filter_map(|level| level.name.as_deref()))
            .into()
    })
}

fn set_apart(scope: &mut Scope, declaration: &syntax::Apart) {
    let mut seen = Vec::new();
    let [left, right] = [&declaration.levels, &declaration.from].map_both(|names| {
        let find = |name: &Word| {
            let error = match named(scope, name) {
                Ok(level) if !seen.contains(&level) => {
                    seen.push(level);
                    return Some(level);
                }
                Ok(_) => Diagnostic::error("level", name.loc, "this level is named twice")
                    .help("a level that does not mix with itself is `nonassoc`"),
                Err(_) if scope.file.unread.is_some() => return None,
                Err(error) => *error,
            };
            scope.report(error);
            None
        };
        vec_of(names.iter().filter_map(find))
    });
    let right = if declaration.from.is_empty() { &left } else { &right };
    let pairs = left.iter().flat_map(|&one| right.iter().map(move |&other| (one, other)));
    for (one, other) in pairs.filter(|(one, other)| one != other) {
        for (one, other) in [(one, other), (other, one)] {
            let apart = &mut scope.grammar.levels[one].apart;
            if let Err(position) = apart.binary_search(&other) {
                apart.insert(position, other);
            }
        }
    }
}

fn declare(
    scope: &mut Scope,
    by_name: &mut HashMap<String, LevelId>,
    written: &syntax::Level,
) -> LevelId {
    let levels = &mut scope.grammar.levels;
    let name = written.name.as_ref().map(|name| name.text.clone());
    let new = || {
        let tighter = IdSet::new(0);
        levels.push(Level {
            kind: written.kind,
            name: name.clone(),
            loc: written.loc,
            tighter,
            is_strict: false,
            apart: Vec::new(),
        })
    };
    let Some(name) = &written.name else { return { new }() };
    let id = *by_name.entry(name.text.clone()).or_insert_with(new);
    let first = &scope.grammar.levels[id];
    if name.text == "error" {
        let error = Diagnostic::error("level", name.loc, "a level cannot be named `error`");
        scope.report(error.note("`Expr@error` is `Expr`, and then a place to recover"));
    } else if first.kind != written.kind {
        let [one, other] = [first.kind, written.kind].map_both(|kind| kind.keyword());
        let message = format!("the level `{}` is both `{one}` and `{other}`", name.text);
        let error = Diagnostic::error("level", written.loc, message)
            .label(first.loc, format!("it is `{one}` here"))
            .help("one name is one level, in all rules: rename one of them");
        scope.report(error);
    }
    id
}

/// The error for levels that rules put in a circle.
fn contradiction(
    levels: &[Level],
    graph: &DiGraph<LevelId, &syntax::Level>,
    circle: &[NodeIndex],
) -> Diagnostic {
    let describe = |node: NodeIndex| match &levels[node.index()].name {
        Some(name) => format!("`{name}`"),
        None => "a level with no name".into(),
    };
    let inside = graph
        .raw_edges()
        .iter()
        .filter(|edge| circle.contains(&edge.source()) && circle.contains(&edge.target()));
    let labels = inside.rev().take(8).map(|edge| {
        let [looser, tighter] = [edge.source(), edge.target()].map_both(describe);
        (edge.weight.loc, format!("here {tighter} binds more tightly than {looser}"))
    });
    let labels = vec_of(labels);
    let error = Diagnostic::error("level", labels[0].0, "the rules rank these levels in a circle")
        .help("write the levels that rules share in the same order in each");
    Diagnostic { labels, ..error }
}
