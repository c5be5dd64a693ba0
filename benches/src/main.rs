//! Races opgen against its peers, and prints the standings as Markdown.
//!
//! `cargo run --release -- [LOAD…] [--data FOLDER] [--chart FILE] [--check]`. With no load
//! named, all run.

mod build_cost;
mod chart;
mod languages;
mod one_thread;
mod threads;

opgen_runtime::include_parser!(expr);
opgen_runtime::include_parser!(expr_compared);
opgen_runtime::include_parser!(formula);
opgen_runtime::include_parser!(json_compared);

use race::{only_checking, option};
use std::path::PathBuf;
use std::{fs, io};

const LOADS: [&str; 10] =
    ["expr", "formula", "errors", "json", "jq", "filter", "lua", "lexer", "parallel", "build"];

fn main() -> io::Result<()> {
    let wanted = |load| race::is_wanted(load, &LOADS);
    let data = option("--data").map(PathBuf::from);
    let documents = match &data {
        Some(folder) => loads::files(&folder.join("json-documents"), "json")?,
        None => [("minified", false), ("indented", true)]
            .map(|(name, indented)| (format!("records, {name}"), loads::records(2 << 20, indented)))
            .into(),
    };
    let sources = loads::penlight();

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
        charted.push(languages::jq(loads::jq_programs(&folder)?));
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
