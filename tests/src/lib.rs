//! What the end-to-end tests share.

pub mod command;
pub mod docs;
pub mod earley;
pub mod lalr;
pub mod lexers;
pub mod lsp;
pub mod random;
pub mod rich;
pub mod trees;

/// The folder of this crate.
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The root of the repository.
pub const CHECKOUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// The path of a file in `grammars/`.
pub fn grammar_path(name: &str) -> String {
    format!("{ROOT}/grammars/{name}")
}

/// The path and the text of the grammar of each example that has one.
pub fn example_grammars() -> Vec<(String, String)> {
    let grammar = |name: &str| {
        let path = format!("{CHECKOUT}/examples/{name}.opg");
        (path.clone(), std::fs::read_to_string(path).unwrap())
    };
    let names = [
        "calc/src/calc",
        "embedded/src/expr",
        "filter/src/filter",
        "fixity/src/fixity",
        "jq/src/jq",
        "json/src/json",
        "lua/src/lua",
        "starlark/src/starlark",
    ];
    names.map(grammar).into()
}

/// The rows of `grammars/cases.tsv`: a grammar, an input, and its grouping or error.
pub fn cases() -> Vec<[&'static str; 3]> {
    let rows = include_str!("../grammars/cases.tsv").lines().skip(1);
    rows.map(|row| Vec::from_iter(row.split('\t')).try_into().unwrap()).collect()
}

/// The seeds of a property test. `OPGEN_SEEDS` multiplies their number.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("OPGEN_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}
