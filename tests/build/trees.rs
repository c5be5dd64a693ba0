//! Rich random grammars with `option tree;`, for `generated/trees.rs`.

use crate::expand;
use crate::rich::{Dress, Grammar, Style};

/// A parser with more bytes of code than this takes too long to compile.
const LARGEST: usize = 300_000;

pub fn parsers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    let mut seeds = 0..(count as u64 + 10) * 20;
    for index in 0..count {
        let dress = Dress::ALL[index % Dress::ALL.len()];
        let style = if index % 3 == 0 { Style::Loose } else { Style::Exact };
        let compile = |seed| {
            let grammar = Grammar::new(seed, style);
            let code = expand(grammar.with_tree(dress).parse().unwrap())?;
            (code.len() <= LARGEST).then(|| (seed, code, accessors(&grammar)))
        };
        let (seed, code, accessors) =
            seeds.find_map(compile).unwrap_or_else(|| panic!("none fits {dress:?}"));
        modules += &format!("#[allow(deprecated)] mod t{index} {{ {code} {accessors} }}\n");
        entries += &format!("compiled!(t{index}, {seed}, Style::{style:?}, Dress::{dress:?}),\n");
    }
    format!("{modules}const COMPILED: &[Compiled] = &[{entries}];")
}

/// A function that calls every accessor of a node.
fn accessors(grammar: &Grammar) -> String {
    let nodes = grammar.nodes().into_iter().chain(Dress::NODES.map(|(name, n)| (name.into(), n)));
    let arms = nodes.filter(|(_, count)| *count > 0).map(|(name, count)| {
        let calls: String = (0..count).map(|at| format!("view.s{at}().indices(),")).collect();
        format!(
            "SyntaxKind::{name} => {{ let view = ast::{name}::cast(node).unwrap(); vec![{calls}] }}"
        )
    });
    format!(
        "pub fn bound(node: ast::SyntaxNode) -> Vec<Vec<usize>> {{
            use {{super::Children, opgen_runtime::rowan::ast::AstNode}};
            match node.kind() {{ {} _ => Vec::new() }}
        }}",
        String::from_iter(arms)
    )
}
