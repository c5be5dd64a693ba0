//! The `opgen` command, run in this process.

mod cases;
mod check;
mod diagram;
mod docs;
mod ends;
mod files;
mod fixes;
mod fmt;
mod generate;
mod human_repairs;
mod incomplete;
mod indentation;
mod levels;
mod limits;
mod lints;
mod lsp;
mod optionals;
mod oracles;
mod parse;
mod repairs;
mod rules;
mod sample;
mod size;
mod table;
mod token_forms;
mod tokens;
mod traps;
mod trees;

use opgen_tests::grammar_path;

/// The text of a file in `grammars/`.
fn stock(name: &str) -> String {
    std::fs::read_to_string(grammar_path(name)).unwrap()
}

/// The name and text of each grammar in `faulty/`.
fn faulty() -> Vec<(String, String)> {
    grammars_in("cli/faulty")
}

/// The codes of diagnostics.
fn codes(found: &[serde_json::Value]) -> Vec<&str> {
    found.iter().map(|one| one["code"].as_str().unwrap()).collect()
}

/// The name and text of each grammar in a folder of this crate.
fn grammars_in(folder: &str) -> Vec<(String, String)> {
    let entries = std::fs::read_dir(format!("{}/{folder}", opgen_tests::ROOT)).unwrap();
    let read = |path: std::path::PathBuf| {
        (path.file_stem().unwrap().display().to_string(), std::fs::read_to_string(path).unwrap())
    };
    entries.map(|entry| read(entry.unwrap().path())).collect()
}
