//! The tables as one page, where choosing a cell shows the alternatives that it came from.

use super::View;
use crate::analysis::matrix::reason;
use crate::ids::FileId;
use crate::source::Sources;
use serde_json::json;
use std::collections::BTreeMap;

/// A cell lists no more causes of one relation than this.
const MOST_CAUSES: usize = 12;

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn row<T: AsRef<str>>(head: &str, cells: impl IntoIterator<Item = T>) -> String {
    let cells: String =
        cells.into_iter().map(|cell| format!("<td>{}</td>", escape(cell.as_ref()))).collect();
    format!("<tr><th scope=\"row\">{}</th>{cells}</tr>\n", escape(head))
}

fn header<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let cells: String =
        names.into_iter().map(|name| format!("<th scope=\"col\">{}</th>", escape(name))).collect();
    format!("<tr><td></td>{cells}</tr>\n")
}

pub(crate) fn html(view: &View, sources: &Sources) -> String {
    let sets =
        view.sets.iter().map(|(name, sets)| row(name, sets.iter().map(|set| set.join("  "))));
    let functions = match view.function_rows() {
        Ok(rows) => format!(
            "<table>{}{}</table>",
            header(["f", "g"]),
            rows.iter().map(|[name, f, g]| row(name, [f, g])).collect::<String>()
        ),
        Err(cycle) => format!("<p>None, for there is a cycle: <code>{}</code></p>", escape(&cycle)),
    };
    let legend: String = view
        .legend()
        .iter()
        .map(|(mark, meaning)| format!("<li><b>{mark}</b> {meaning}</li>"))
        .collect();
    format!(
        include_str!("page.html"),
        title = escape(&sources[FileId::ROOT].name),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        sets = header(view.set_names) + &sets.collect::<String>(),
        matrix = matrix(view),
        legend = legend,
        functions = functions,
        causes = causes(view, sources),
    )
}

fn matrix(view: &View) -> String {
    let shown = view.shown();
    let cell = |row: usize, column: usize| {
        let class = match view.settled.get(&(row, column)) {
            Some((_, marks)) if marks.contains('!') => " class=\"conflict\"",
            Some(_) => " class=\"settled\"",
            None => "",
        };
        match view.cell(row, column) {
            text if text.is_empty() => "<td></td>".into(),
            text => format!("<td{class}><button data-cell=\"{row} {column}\">{text}</button></td>"),
        }
    };
    let rows = shown.iter().map(|&row| {
        let cells: String = shown.iter().map(|&column| cell(row, column)).collect();
        format!("<tr><th scope=\"row\">{}</th>{cells}</tr>\n", escape(view.symbols[row]))
    });
    header(shown.iter().map(|&column| view.symbols[column])) + &rows.collect::<String>()
}

/// The script's data. With no `<` in it, it cannot end its element.
fn causes(view: &View, sources: &Sources) -> String {
    let grammar = view.grammar;
    let mut numbers = BTreeMap::new();
    let mut alternatives = Vec::new();
    let mut cells = serde_json::Map::new();
    for ((row, column), causes) in (view.origins)() {
        let names = [view.symbols[row], view.symbols[column]];
        let causes = Vec::from_iter(causes);
        let listed = causes
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(|same| same.iter().take(MOST_CAUSES))
            .map(|cause| {
                let number = *numbers.entry(cause.1).or_insert_with(|| {
                    let loc = grammar.origin_loc(cause.1);
                    let (line, _) = sources.at(loc).line_column(loc.bytes().start);
                    alternatives.push(json!([line, grammar.origin_rule_text(cause.1)]));
                    alternatives.len() - 1
                });
                json!([cause.0.sign(), number, reason(grammar, cause, names, view.set_names)])
            });
        cells.insert(format!("{row} {column}"), listed.collect());
    }
    let marks: BTreeMap<_, _> = view.legend().into_iter().collect();
    json!({"symbols": view.symbols, "alternatives": alternatives, "cells": cells, "marks": marks})
        .to_string()
        .replace('<', "\\u003c")
}
