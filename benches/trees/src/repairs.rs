//! How many errors each tool finds in files with a known number of mistakes.

use crate::language::Language;
use crate::mistakes;
use crate::peer::{self, Peer};
use opgen_runtime::repaired;
use opgen_runtime::rowan::ast::AstNode;
use std::hint::black_box;
use std::time::{Duration, Instant};

pub const HEAD: &str = "\
| Files | Mistakes in each | Tool | As many errors as mistakes | Errors in all | Unnoticed | Slowest file |
|---|--:|---|--:|--:|--:|--:|";

const ROUNDS: usize = 3;

/// Checks the repairs in copies of those `texts` that both tools take, and gives the table's rows.
pub fn rows<R: AstNode, E>(language: &Language<R, E>, texts: &[String]) -> Vec<String> {
    let mut rows = Vec::new();
    if texts.is_empty() {
        return rows;
    }
    let (name, peer) = (language.name, Peer::new(&language.peer));
    let ours = |text: &str| (language.parse_tree)(text).errors().len();
    let theirs = |text: &str| peer::errors(peer.parse(text).root_node());

    let mut valid = Vec::from_iter(texts.iter().map(String::as_str));
    valid.retain(|text| (language.parses)(text));
    let taken = valid.len();
    valid.iter().for_each(|text| assert_eq!(ours(text), 0, "errors in valid {name}:\n{text}"));
    valid.retain(|text| theirs(text) == 0);
    eprintln!(
        "{name}: opgen takes {taken} of {} texts, and tree-sitter {} of those",
        texts.len(),
        valid.len()
    );

    for count in [1, 3] {
        let files = mistakes::set(language, &valid, count);
        files.iter().for_each(|file| check(language, file));
        if race::only_checking() {
            println!("{name}, mistakes in each file: {count}: {} are repaired", files.len());
            continue;
        }
        let set = format!("{} of {name} | {count}", files.len());
        rows.push(format!("| {set} | opgen | {} |", figures(&files, count, &ours)));
        rows.push(format!("| | | tree-sitter | {} |", figures(&files, count, &theirs)));
    }
    rows
}

fn check<R: AstNode, E>(language: &Language<R, E>, file: &str) {
    let tree = (language.parse_tree)(file);
    assert!(tree.syntax().to_string() == file, "the tree has another text than:\n{file}");
    let mended = repaired(file, tree.errors());
    assert!((language.parses)(&mended), "the repairs do not mend:\n{file}\nThey give:\n{mended}");
}

/// The cells for a tool that finds so many `errors` in a file. Each file's best time counts.
fn figures(files: &[String], mistakes: usize, errors: &dyn Fn(&str) -> usize) -> String {
    let mut counts = vec![0; files.len()];
    let mut times = vec![Duration::MAX; files.len()];
    for _ in 0..ROUNDS {
        for ((file, count), best) in files.iter().zip(&mut counts).zip(&mut times) {
            let start = Instant::now();
            *count = black_box(errors(file));
            *best = start.elapsed().min(*best);
        }
    }
    let with = |errors| counts.iter().filter(|&&count| count == errors).count();
    let slowest = times.into_iter().max().unwrap_or_default().as_secs_f64() * 1e3;
    let in_all: usize = counts.iter().sum();
    format!("{} | {in_all} | {} | {slowest:.1} ms", with(mistakes), with(0))
}
