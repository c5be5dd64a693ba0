//! The `opgen` command, run in this process.

mod check;
mod docs;
mod files;
mod fixes;
mod limits;
mod oracles;
mod parse;
mod table;

use opgen_tests::grammar_path;

/// The text of a file in `grammars/`.
fn stock(name: &str) -> String {
    std::fs::read_to_string(grammar_path(name)).unwrap()
}

/// The name and text of each grammar in `faulty/`.
fn faulty() -> Vec<(String, String)> {
    let entries = std::fs::read_dir(format!("{}/cli/faulty", opgen_tests::ROOT)).unwrap();
    let read = |path: std::path::PathBuf| {
        (path.file_stem().unwrap().display().to_string(), std::fs::read_to_string(path).unwrap())
    };
    entries.map(|entry| read(entry.unwrap().path())).collect()
}
