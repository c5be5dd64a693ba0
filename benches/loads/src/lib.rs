//! The inputs of the benchmarks, and the actions that all expression parsers share.

mod conditions;
mod files;
mod formulas;
pub mod ops;

pub use conditions::conditions;
pub use files::{files, jq_programs, penlight};
pub use formulas::formulas;

use fastrand::Rng;
use std::fmt::Write;

/// The binary operators, by level, loosest first.
const LEVELS: [&[&str]; 8] =
    [&["|"], &["^"], &["&"], &["==", "!="], &["<", ">"], &["<<", ">>"], &["+", "-"], &["*", "/"]];
const NAMES: [&str; 10] =
    ["x", "y", "n", "idx", "rate", "total", "width", "offset", "max_len", "item_count"];

fn operand(rng: &mut Rng, depth: usize, out: &mut String) {
    match rng.u8(..20) {
        0..3 if depth < 6 => {
            out.push('(');
            operand(rng, depth + 1, out);
            (0..rng.u8(1..4)).for_each(|_| operation(rng, depth + 1, out));
            out.push(')');
        }
        0..12 => {
            let digits = rng.u32(1..6);
            write!(out, "{}", rng.u32(..10_u32.pow(digits))).unwrap();
        }
        _ => out.push_str(NAMES[rng.usize(..NAMES.len())]),
    }
}

fn operation(rng: &mut Rng, depth: usize, out: &mut String) {
    let level = LEVELS[rng.usize(..LEVELS.len())];
    write!(out, " {} ", level[rng.usize(..level.len())]).unwrap();
    operand(rng, depth, out);
}

/// `count` expressions of at least `bytes` each, with names, numbers, parentheses and operators in
/// random order.
pub fn expressions(count: usize, bytes: usize) -> Vec<String> {
    chains(1, count, bytes, [operand, operation])
}

/// Appends an operand, or an operator and its operand, at some depth of parentheses.
type Step = fn(&mut Rng, usize, &mut String);

fn chains(seed: u64, count: usize, bytes: usize, [operand, operation]: [Step; 2]) -> Vec<String> {
    let rng = &mut Rng::with_seed(seed);
    let one = |_| {
        let mut out = String::new();
        operand(rng, 0, &mut out);
        while out.len() < bytes {
            operation(rng, 0, &mut out);
        }
        out
    };
    (0..count).map(one).collect()
}

/// Each of `expressions` with one operator too many, at some space.
pub fn spoiled(expressions: &[String]) -> Vec<String> {
    let rng = &mut Rng::with_seed(5);
    let spoil = |text: &String| {
        let spaces = Vec::from_iter(text.match_indices(' ').map(|found| found.0));
        let (before, after) = text.split_at(rng.choice(spaces).unwrap_or(0));
        format!("{before} *{after}")
    };
    expressions.iter().map(spoil).collect()
}

/// A JSON array of records, of at least `bytes`.
pub fn records(bytes: usize, indented: bool) -> String {
    let rng = &mut Rng::with_seed(2);
    let mut out = String::from("[");
    let line =
        |depth: usize| if indented { format!("\n{}", "  ".repeat(depth)) } else { String::new() };
    let [one, two, three] = [1, 2, 3].map(line);
    let colon = if indented { ": " } else { ":" };
    for id in 0.. {
        let mut words = |most| {
            (0..rng.usize(1..most))
                .map(|_| NAMES[rng.usize(..NAMES.len())])
                .collect::<Vec<_>>()
                .join(" ")
        };
        let [name, tag, note] = [3, 2, 14].map(&mut words);
        let quote = if rng.u8(..8) == 0 { r#", \"é\": [1, 2]\n"# } else { "" };
        let x = rng.i32(-90_000..90_000);
        let y = rng.u32(..1000);
        let active = rng.bool();
        let members = [
            ("id", id.to_string()),
            ("name", format!("\"{name}\"")),
            ("active", active.to_string()),
            ("note", format!("\"{note}{quote}\"")),
            ("tags", format!("[{three}\"{tag}\",{three}null{two}]")),
            (
                "place",
                format!(
                    "{{{three}\"x\"{colon}{},{three}\"y\"{colon}{y}{two}}}",
                    f64::from(x) / 1000.0
                ),
            ),
        ];
        let members = members.map(|(key, value)| format!("{two}\"{key}\"{colon}{value}")).join(",");
        write!(out, "{}{one}{{{members}{one}}}", if id == 0 { "" } else { "," }).unwrap();
        if out.len() >= bytes {
            break;
        }
    }
    out + &line(0) + "]"
}

/// A JSON array of long strings whose content is JSON too, so that every cut falls inside a string
/// and looks right.
pub fn disguised(bytes: usize, each: usize) -> String {
    let content = "[1,[2,3],[4.5,true,null],[[6],7]],".repeat(each / 34);
    format!("[{}]", vec![format!("\"{content}\""); bytes / each].join(","))
}
