//! Races opgen against its peers, and prints the standings as Markdown.
//!
//! `cargo run --release -- [LOAD…] [--data FOLDER] [--chart FILE] [--check]`. With no load
//! named, all run.

mod build_cost;
mod chart;
mod languages;
mod one_thread;
mod race;
mod threads;

opgen_runtime::include_parser!(expr);
opgen_runtime::include_parser!(expr_compared);
opgen_runtime::include_parser!(formula);
opgen_runtime::include_parser!(json_compared);

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const LOADS: [&str; 10] =
    ["expr", "formula", "errors", "json", "jq", "filter", "lua", "lexer", "parallel", "build"];

fn only_checking() -> bool {
    env::args().any(|argument| argument == "--check")
}

fn option(name: &str) -> Option<String> {
    env::args().skip_while(|argument| argument != name).nth(1)
}

/// The files of a folder with this extension, by name.
fn files(folder: &Path, extension: &str) -> io::Result<Vec<(String, String)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|own| own == extension) {
            files.push((
                path.file_name().unwrap_or_default().to_string_lossy().into(),
                fs::read_to_string(&path)?,
            ));
        }
    }
    files.sort();
    Ok(files)
}

fn main() -> io::Result<()> {
    let named: Vec<String> =
        env::args().filter(|argument| LOADS.contains(&argument.as_str())).collect();
    let wanted = |load: &str| named.is_empty() || named.iter().any(|name| name == load);
    let data = option("--data").map(PathBuf::from);
    let documents = match &data {
        Some(folder) => files(&folder.join("json-documents"), "json")?,
        None => [("minified", false), ("indented", true)]
            .map(|(name, indented)| (format!("records, {name}"), loads::records(2 << 20, indented)))
            .into(),
    };
    let penlight = files("/usr/share/lua/5.4/pl".as_ref(), "lua")
        .inspect_err(|_| eprintln!("lua-penlight is not installed, so Lua is left out"));
    let sources: Vec<String> =
        penlight.unwrap_or_default().into_iter().map(|file| file.1).collect();

    let mut charted = Vec::new();
    if wanted("expr") {
        charted.extend(one_thread::expressions());
    }
    if wanted("formula") {
        charted.extend(one_thread::formulas());
    }
    if wanted("errors") {
        one_thread::errors();
    }
    if wanted("json") {
        charted.extend(documents.iter().map(|(name, text)| one_thread::json(name, text)));
    }
    if let Some(folder) = data.filter(|_| wanted("jq")) {
        charted.push(languages::jq(&fs::read_to_string(folder.join("languages/jq.jsonl"))?)?);
    }
    if wanted("filter") {
        charted.push(languages::filter());
    }
    if wanted("lua") && !sources.is_empty() {
        charted.push(languages::lua(&sources)?);
    }
    if wanted("lexer") {
        one_thread::lexers(&documents, &sources);
    }
    if wanted("parallel") {
        threads::run();
    }
    if wanted("build") && !only_checking() {
        build_cost::run()?;
    }
    option("--chart").map_or(Ok(()), |path| fs::write(path, chart::chart(&charted)))
}
