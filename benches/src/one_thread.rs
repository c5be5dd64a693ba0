//! The races on one thread.

use crate::race::{Race, Standings};
use crate::{expr, expr_compared, json_compared};
use json::Value;
use std::hint::black_box;
use std::{io, process::Command};

const COMPARED: &str = "opgen, precedence functions";

fn size(inputs: &[String]) -> usize {
    inputs.iter().map(String::len).sum()
}

pub fn expressions() -> [Standings; 2] {
    [("One expression of 2 MB", 1, 2_000_000), ("Expressions of about 50 bytes", 40_000, 40)].map(
        |(title, count, bytes)| {
            let inputs = &loads::expressions(count, bytes);
            let race = Race::new(title, size(inputs))
                .enter("opgen", || {
                    Vec::from_iter(inputs.iter().map(|text| expr::parse_expr(text).ok()))
                })
                .enter(COMPARED, || {
                    inputs.iter().map(|text| expr_compared::parse_expr(text).ok()).collect()
                });
            let race = peers::expr::PEERS
                .into_iter()
                .fold(race, |race, (name, evaluate)| race.enter(name, move || evaluate(inputs)));
            race.run(|a, b| a == b && !a.contains(&None))
        },
    )
}

/// By default serde_json may round a number's last digit differently.
fn alike(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a.to_bits().abs_diff(b.to_bits()) <= 2,
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| alike(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.0 == b.0 && alike(&a.1, &b.1))
        }
        _ => a == b,
    }
}

pub fn json(name: &str, text: &str) -> Standings {
    let race = Race::new(name, text.len())
        .enter("opgen", || json::parse_json(text).ok())
        .enter(COMPARED, || json_compared::parse_json(text).ok())
        .enter("serde_json", || peers::json::SERDE_JSON(text));
    let race = peers::json::PEERS
        .into_iter()
        .fold(race, |race, (name, parse)| race.enter(name, move || parse(text)));
    race.run(|a, b| a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| alike(a, b)))
}

/// The three build different things, so only their verdicts are compared. The copies make the
/// time that `luac` takes to start count for little.
pub fn lua(sources: &[String]) -> io::Result<Standings> {
    let chunk: String =
        sources.iter().map(|source| format!("_ = function(...)\n{source}\nend\n")).collect();
    let (chunk, file) = (chunk.repeat(8), tempfile::NamedTempFile::new()?);
    std::fs::write(&file, &chunk)?;
    let luac = || {
        Command::new("luac5.4")
            .arg("-p")
            .arg(file.path())
            .status()
            .is_ok_and(|status| status.success())
    };
    let race = Race::new("Lua: the sources of Penlight", chunk.len())
        .enter("opgen", || (lua::parse(&chunk).ok(), None, false))
        .enter("full_moon", || (None, full_moon::parse(&chunk).ok(), false))
        .enter("luac -p", || (None, None, luac()));
    Ok(race.run(|_, result| result.0.is_some() || result.1.is_some() || result.2))
}

pub fn lexers(documents: &[(String, String)], sources: &[String]) {
    macro_rules! race {
        ($title:expr, $text:expr, $parser:ty, $logos:expr) => {{
            let ours = || {
                let mut sum = 0;
                <$parser>::__tokens($text, |terminal, span| {
                    black_box(terminal);
                    sum = peers::mix(sum, span);
                });
                sum
            };
            let race = Race::new(format!("The lexer alone: {}", $title), $text.len());
            race.enter("opgen", ours).enter("logos", || $logos($text)).run(usize::eq);
        }};
    }
    let (expression, lua) = (&loads::expressions(1, 2_000_000)[0], &sources.join("\n"));
    race!("expressions", expression, expr::ExprParser, peers::expr::token_sum);
    documents
        .iter()
        .for_each(|(name, text)| race!(name, text, json::JsonParser, peers::json::token_sum));
    if !lua.is_empty() {
        race!("Lua", lua, lua::BlockParser, peers::lua_tokens::token_sum);
    }
}
