//! The examples against parsers of their languages that are in use. Each builds a tree of its own,
//! so only their verdicts are compared.

use race::{Race, Standings};
use sqlparser::{dialect::GenericDialect, parser::Parser, tokenizer::Token};
use std::{hint::black_box, io, process::Command};

/// The valid ones of jq's test programs, without those that jaq refuses. Each tree is dropped before
/// the next is made, as a program that runs them would do.
pub fn jq(mut programs: Vec<String>) -> Standings {
    let by_jaq =
        |text: &str| black_box(jaq_core::load::parse(text, |parser| parser.term())).is_some();
    programs.retain(|text| by_jaq(text));
    let count = |parse: &dyn Fn(&str) -> bool| programs.iter().filter(|text| parse(text)).count();
    let race =
        Race::new(format!("{} test programs of jq", programs.len()), programs.concat().len())
            .enter("opgen", || count(&|text| black_box(jq::parse(text)).is_ok()))
            .enter("jaq-core", || count(&by_jaq));
    race.run(|_, accepted| *accepted == programs.len())
}

pub fn filter() -> Standings {
    let conditions = loads::conditions(5_000);
    let by_sqlparser = |text: &str| {
        let Ok(mut parser) = Parser::new(&GenericDialect).try_with_sql(text) else { return false };
        black_box(parser.parse_expr()).is_ok() && parser.peek_token_ref().token == Token::EOF
    };
    let count = |parse: &dyn Fn(&str) -> bool| conditions.iter().filter(|text| parse(text)).count();
    Race::new("SQL conditions", conditions.concat().len())
        .enter("opgen", || count(&|text| black_box(filter::compile(text)).is_ok()))
        .enter("sqlparser", || count(&by_sqlparser))
        .run(|_, accepted| *accepted == conditions.len())
}

/// The copies make the time that `luac` takes to start count for little.
pub fn lua(sources: &[String]) -> io::Result<Standings> {
    let chunk: String =
        sources.iter().map(|source| format!("_ = function(...)\n{source}\nend\n")).collect();
    let chunk = chunk.repeat(8);
    let file = tempfile::NamedTempFile::new()?;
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
