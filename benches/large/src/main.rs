//! Races opgen against LALRPOP on `large.opg`, and prints the standings as Markdown.
//!
//! `cargo run --release -p large -- [--check]`

mod node;

opgen_runtime::include_parser!(on_text);
opgen_runtime::include_parser!(on_tokens);
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    peer
);
include!(concat!(env!("OUT_DIR"), "/token.rs"));

use logos::Logos;
use node::Node;
use race::Race;
use std::error::Error;
use std::process::{Command, Stdio};

/// Too many for a processor to learn their branches.
const SAMPLES: &str = "2000";

type Spanned<'a> = (usize, Token<'a>, usize);

/// What `opgen sample` prints, in the build of this checkout.
fn samples() -> Result<Vec<String>, Box<dyn Error>> {
    let output = Command::new(env!("CARGO"))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
        .args(["run", "--quiet", "-p", "opgen", "--", "sample", "benches/src/large.opg"])
        .args(["--seed", "1", "--count", SAMPLES])
        .stderr(Stdio::inherit())
        .output()?;
    if !output.status.success() {
        return Err("`opgen sample` failed".into());
    }
    let lines = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    Ok(lines.collect::<Result<_, _>>()?)
}

fn lexed(text: &str) -> impl Iterator<Item = Result<Spanned<'_>, ()>> {
    let tokens = Token::lexer(text).spanned();
    tokens.map(|(token, span)| token.map(|token| (span.start, token, span.end)))
}

fn parse_all<'a, I, E: std::fmt::Debug>(
    inputs: &'a [I],
    parse: impl Fn(&'a I) -> Result<Node, E>,
) -> Vec<Node> {
    inputs.iter().map(|input| parse(input).expect("a sample is valid")).collect()
}

fn race(title: &str, texts: &[String]) {
    let bytes = texts.iter().map(String::len).sum();
    let lists = texts.iter().map(|text| lexed(text).collect());
    let lists: Vec<Vec<_>> = lists.collect::<Result<_, _>>().expect("a sample has only tokens");
    let peer = peer::UnitParser::new();

    Race::new(format!("{title}, on outside tokens"), bytes)
        .enter("opgen", || {
            parse_all(&lists, |list| {
                on_tokens::parse_unit(list.iter().map(|&(start, token, end)| (token, start..end)))
            })
        })
        .enter("LALRPOP", || parse_all(&lists, |list| peer.parse(list.iter().copied())))
        .run(Vec::eq);
    Race::new(format!("{title}, on text"), bytes)
        .enter("opgen", || parse_all(texts, |text| on_text::parse_unit(text)))
        .enter("LALRPOP with logos", || parse_all(texts, |text| peer.parse(lexed(text))))
        .run(Vec::eq);
}

fn main() -> Result<(), Box<dyn Error>> {
    let samples = samples()?;
    race("Each sample alone", &samples);

    // A package or an import can only begin a file.
    let is_types = |text: &&String| !text.starts_with("package") && !text.starts_with("import");
    let file = samples.iter().filter(is_types).map(|text| format!("{text}\n"));
    race("The samples as one file", &[file.collect()]);
    Ok(())
}
