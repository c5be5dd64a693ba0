//! The parallel entry point beside the sequential one.

use crate::expr::ExprParser;
use crate::race::{Race, Standings};
use json::JsonParser;

fn race<T: PartialEq>(
    title: &str,
    text: &str,
    parallel: impl Fn() -> Option<T>,
    sequential: impl Fn() -> Option<T>,
) -> Standings {
    let title = format!("{} threads: {title}", rayon::current_num_threads());
    Race::new(title, text.len())
        .enter("parse_parallel", parallel)
        .enter("parse", sequential)
        .run(|a, b| a.is_some() && a == b)
}

pub fn run() {
    let (json, expr) = (JsonParser::new(), ExprParser::new());
    let bytes = if crate::only_checking() { 2_000_000 } else { 50_000_000 };
    let json_race = |title, text: String| {
        race(title, &text, || json.parse_parallel(&text).ok(), || json.parse(&text).ok())
    };
    let expr_race = |title, text: String| {
        race(title, &text, || expr.parse_parallel(&text).ok(), || expr.parse(&text).ok())
    };
    json_race("50 MB of JSON records, minified", loads::records(bytes, false));
    json_race("50 MB of JSON records, indented", loads::records(bytes, true));
    expr_race("one expression of 2 MB", loads::expressions(1, 2_000_000).remove(0));
    expr_race("one expression of 50 MB", loads::expressions(1, bytes).remove(0));
    json_race("10 KB of JSON records", loads::records(10_000, false));
    json_race("50 MB of JSON in strings, which defeats every guess", loads::disguised(bytes));
    expr_race("a flat sum of 50 MB, with nothing to reduce early", "1 + ".repeat(bytes / 4) + "1");
}
