//! No modules of the generator or the runtime import each other in a circle.
//!
//! A module counts with all that is inside it, so an import is an edge between two siblings. What
//! goes between a module and its own children is no edge.

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use syn::{Item, UseTree};

/// The names from the root of a crate to a module or an item.
type Route = Vec<String>;

/// The source of each module that has a file.
fn read(folder: &Path, route: &[String], modules: &mut BTreeMap<Route, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().display().to_string();
        let own = [route, std::slice::from_ref(&name)].concat();
        if path.is_dir() {
            read(&path, &own, modules);
        } else if name != "main" && path.extension().is_some_and(|extension| extension == "rs") {
            let route = if name == "mod" || name == "lib" { route.to_vec() } else { own };
            modules.insert(route, fs::read_to_string(path).unwrap());
        }
    }
}

/// Adds each name that `tree` brings in, with its path as it is written.
fn flatten(tree: &UseTree, before: &[String], imports: &mut Vec<(String, Route)>) {
    let with = |name: &syn::Ident| [before, &[name.to_string()]].concat();
    match tree {
        UseTree::Path(path) => flatten(&path.tree, &with(&path.ident), imports),
        UseTree::Name(leaf) => imports.push((leaf.ident.to_string(), with(&leaf.ident))),
        UseTree::Rename(leaf) => imports.push((leaf.rename.to_string(), with(&leaf.ident))),
        UseTree::Glob(_) => imports.push(("*".into(), before.to_vec())),
        UseTree::Group(group) => group.items.iter().for_each(|tree| flatten(tree, before, imports)),
    }
}

/// What each module imports.
struct Imports(BTreeMap<Route, Vec<(String, Route)>>);

impl Imports {
    fn new(modules: BTreeMap<Route, String>) -> Self {
        let imports = |source: &str| {
            let mut imports = Vec::new();
            for item in syn::parse_file(source).unwrap().items {
                if let Item::Use(item) = item {
                    flatten(&item.tree, &[], &mut imports);
                }
            }
            imports
        };
        Self(modules.into_iter().map(|(route, source)| (route, imports(&source))).collect())
    }

    /// The module that declares what `path` names in `module`. For another crate's, it is `module`.
    fn home(&self, module: &[String], path: &[String]) -> Route {
        let Some((first, rest)) = path.split_first() else {
            return module.to_vec();
        };
        let child = [module, std::slice::from_ref(first)].concat();
        match first.as_str() {
            "crate" => self.home(&[], rest),
            "super" => self.home(&module[..module.len() - 1], rest),
            "self" => self.home(module, rest),
            _ if self.0.contains_key(&child) => self.home(&child, rest),
            _ => {
                match self.0[module].iter().find(|(name, path)| name == first && path[0] != *first)
                {
                    Some((_, imported)) => self.home(module, &[imported, rest].concat()),
                    None => module.to_vec(),
                }
            }
        }
    }

    /// Each group of siblings that import each other, as `a::b, a::c`.
    fn circles(&self) -> Vec<String> {
        let mut graph = DiGraph::new();
        let nodes = BTreeMap::from_iter(
            self.0.keys().map(|route| (&route[..], graph.add_node(route.join("::")))),
        );
        for (module, imports) in &self.0 {
            for home in imports.iter().map(|(_, path)| self.home(module, path)) {
                if let Some(fork) = module.iter().zip(&home).position(|(own, other)| own != other) {
                    graph.update_edge(nodes[&module[..=fork]], nodes[&home[..=fork]], ());
                }
            }
        }
        let groups = tarjan_scc(&graph).into_iter().filter(|group| group.len() > 1);
        let names =
            groups.map(|group| BTreeSet::from_iter(group.iter().map(|&node| &*graph[node])));
        names.map(|names| Vec::from_iter(names).join(", ")).collect()
    }
}

#[test]
fn no_modules_import_each_other() {
    let circles = ["opgen", "opgen-runtime"].map(|package| {
        let mut modules = BTreeMap::new();
        let source = format!("{}/../{package}/src", env!("CARGO_MANIFEST_DIR"));
        read(source.as_ref(), &[], &mut modules);
        Imports::new(modules).circles()
    });
    assert!(circles.iter().all(Vec::is_empty), "{circles:#?}");
}

#[test]
fn a_circle_is_found_through_folders_and_through_names_that_are_passed_on() {
    let circles = |last: &str| {
        let modules = [
            ("", "pub use b::B;"),
            ("a", "use inner::Inner;"),
            ("a inner", "use super::A; use crate::B;"),
            ("b", last),
        ];
        let route = |names: &str| names.split_whitespace().map(String::from).collect();
        Imports::new(modules.map(|(names, source)| (route(names), source.into())).into()).circles()
    };
    assert_eq!(circles("use std::fmt;"), [""; 0]);
    assert_eq!(circles("use crate::a::{self, A};"), ["a, b"]);
}
