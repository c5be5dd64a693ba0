//! Races opgen's repairs, trees and edits against tree-sitter, and prints the tables of
//! `docs/performance.md`.
//!
//! `cargo run --release -p trees -- [PART…] [--data FOLDER] [--check]`. With no part named, all run.

mod edits;
mod keystrokes;
mod language;
mod memory;
mod mistakes;
mod peer;
mod repairs;
mod trees;

use std::error::Error;
use std::fs;

const PARTS: [&str; 3] = ["repairs", "trees", "edits"];

/// Prints the rows of a table in Markdown, under its two lines of `head`. With `--check` there are none.
fn print_table(head: &str, rows: &[String]) {
    if !rows.is_empty() {
        println!("\n{head}");
        rows.iter().for_each(|row| println!("{row}"));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let wanted = |part| race::is_wanted(part, &PARTS);
    let penlight = loads::penlight();
    let blocks = penlight.iter().map(|source| format!("do\n{source}\nend\n"));
    let long_file = String::from_iter(blocks).repeat(2);
    if let Some(tool) = race::option(memory::FLAG) {
        return memory::report(&tool, &long_file);
    }
    let paths = starlark_verdicts::real_files()?;
    let modules = paths.iter().map(fs::read_to_string).collect::<Result<Vec<_>, _>>()?;

    if wanted("repairs") {
        let programs = race::option("--data").map(|folder| loads::jq_programs(folder.as_ref()));
        let rows = [
            repairs::rows(&language::lua(), &penlight),
            repairs::rows(&language::jq(), &programs.transpose()?.unwrap_or_default()),
            repairs::rows(&language::starlark(), &modules),
        ];
        print_table(repairs::HEAD, &rows.concat());
    }
    if wanted("trees") {
        let mut rows = if long_file.is_empty() { Vec::new() } else { trees::lua(&long_file)? };
        rows.extend(trees::starlark(&modules));
        print_table(trees::HEAD, &rows);
    }
    if wanted("edits") && !long_file.is_empty() {
        let rows = [1, 10].map(|copies| edits::rows(&long_file.repeat(copies)));
        print_table(edits::HEAD, &rows.concat());
    }
    Ok(())
}
