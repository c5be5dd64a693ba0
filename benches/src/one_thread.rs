//! The races on one thread in which all parsers make the same value.

use crate::{expr, expr_compared, formula, json_compared};
use json::Value;
use opgen_runtime::ParseError;
use race::{Race, Standings};
use std::cell::RefCell;
use std::hint::black_box;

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

pub fn formulas() -> [Standings; 2] {
    [("One formula of 2 MB", 1, 2_000_000), ("Formulas of about 50 bytes", 40_000, 40)].map(
        |(title, count, bytes)| {
            let inputs = &loads::formulas(count, bytes);
            let race = Race::new(title, size(inputs)).enter("opgen", || {
                Vec::from_iter(inputs.iter().map(|text| formula::parse_formula(text).ok()))
            });
            let race = peers::formula::PEERS
                .into_iter()
                .fold(race, |race, (name, evaluate)| race.enter(name, move || evaluate(inputs)));
            race.run(|a, b| a == b && !a.contains(&None))
        },
    )
}

/// Of the peers here, winnow and the hand-written parsers only say that an input is wrong.
pub fn errors() {
    let valid = &loads::expressions(40_000, 40);
    let inputs = &loads::spoiled(valid);
    let race = Race::new("Short expressions with a mistake each", size(inputs))
        .enter("opgen", || Vec::from_iter(inputs.iter().map(|text| expr::parse_expr(text).ok())))
        .enter("opgen, with each message", || {
            let told = |error: ParseError| black_box(error.expected().len());
            inputs.iter().map(|text| expr::parse_expr(text).map_err(told).ok()).collect()
        })
        .enter("opgen, without the mistakes", || {
            valid.iter().map(|text| expr::parse_expr(text).map_or(Some(0), |_| None)).collect()
        });
    let race = peers::expr::PEERS
        .into_iter()
        .fold(race, |race, (name, evaluate)| race.enter(name, move || evaluate(inputs)));
    race.run(|_, verdicts| verdicts.iter().all(Option::is_none));
}

/// What a JSON parser gives. A tape has an entry for each value and key.
enum Parsed<'a> {
    Tree(Option<Value<'a>>),
    Tape(usize),
}

fn entries(value: &Value) -> usize {
    1 + match value {
        Value::Array(items) => items.iter().map(entries).sum(),
        Value::Object(members) => members.iter().map(|member| 1 + entries(&member.1)).sum(),
        _ => 0,
    }
}

/// simd-json builds no tree and keeps its buffers, which makes it the ceiling and no peer.
pub fn json(name: &str, text: &str) -> Standings {
    let scratch = RefCell::new((text.as_bytes().to_vec(), simd_json::Buffers::new(text.len())));
    let tape = || {
        let (bytes, buffers) = &mut *scratch.borrow_mut();
        bytes.copy_from_slice(text.as_bytes());
        Parsed::Tape(simd_json::to_tape_with_buffers(bytes, buffers).map_or(0, |tape| tape.0.len()))
    };
    let race = Race::new(name, text.len())
        .enter("opgen", || Parsed::Tree(json::parse_json(text).ok()))
        .enter(COMPARED, || Parsed::Tree(json_compared::parse_json(text).ok()))
        .enter("serde_json", || Parsed::Tree(peers::json::SERDE_JSON(text)));
    let race = peers::json::PEERS
        .into_iter()
        .fold(race, |race, (name, parse)| race.enter(name, move || Parsed::Tree(parse(text))));
    race.enter("simd-json's tape (the ceiling)", tape).run(|ours, theirs| match (ours, theirs) {
        (Parsed::Tree(Some(ours)), Parsed::Tree(Some(theirs))) => ours == theirs,
        (Parsed::Tree(Some(ours)), Parsed::Tape(length)) => entries(ours) == *length,
        _ => false,
    })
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
    let expression = &loads::expressions(1, 2_000_000)[0];
    let lua = &sources.join("\n");
    race!("expressions", expression, expr::ExprParser, peers::expr::token_sum);
    documents
        .iter()
        .for_each(|(name, text)| race!(name, text, json::JsonParser, peers::json::token_sum));
    if !lua.is_empty() {
        race!("Lua", lua, lua::BlockParser, peers::lua_tokens::token_sum);
    }
}
