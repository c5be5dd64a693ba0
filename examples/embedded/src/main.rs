//! Runs statements such as `x = 6; x * 7;`, from its argument or its input.
//!
//! logos makes the tokens, hand-written code reads the statements, and a generated parser reads
//! each expression and leaves the token after it.

opgen_runtime::include_parser!(expr);

use expr::ExprParser;
use logos::{Logos, SpannedIter};
use opgen_runtime::{ParseError, Snippet};
use std::{collections::HashMap, iter::Peekable, ops::Range, process::ExitCode};

#[derive(Logos, Debug, PartialEq)]
#[logos(error(String, |lexer| format!("`{}` is no token", lexer.slice())))]
#[logos(skip r"\s+")]
enum Token<'a> {
    #[regex("[0-9]+", |lexer| lexer.slice().parse::<i64>().map_err(|error| error.to_string()))]
    Number(i64),
    #[regex("[a-z_]+")]
    Name(&'a str),
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("<")]
    Less,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
}

#[derive(Default)]
struct Variables<'a>(HashMap<&'a str, i64>);

impl Variables<'_> {
    fn get(&self, name: &str) -> Result<i64, String> {
        self.0.get(name).copied().ok_or_else(|| format!("`{name}` has no value"))
    }
}

type Tokens<'a> = Peekable<SpannedIter<'a, Token<'a>>>;
type Fault = (String, Range<usize>);

/// `name = expression ;` or `expression ;`. Gives the value of the latter.
fn statement<'a>(
    tokens: &mut Tokens<'a>,
    variables: &mut Variables<'a>,
) -> Result<Option<i64>, Fault> {
    let fault = |error: ParseError<String>| (error.to_string(), error.span());
    let parser = ExprParser::new();
    let (shown, end) = match tokens.next_if(|(token, _)| matches!(token, Ok(Token::Name(_)))) {
        Some((Ok(Token::Name(name)), span)) => {
            if tokens.next_if(|(token, _)| *token == Ok(Token::Equals)).is_some() {
                let (value, end) = parser.parse_prefix(tokens, variables).map_err(fault)?;
                variables.0.insert(name, value);
                (None, end)
            } else {
                // The name was taken to look for `=`, so it is handed in as the first operand.
                let first = variables.get(name).map_err(|message| (message, span.clone()))?;
                let (value, end) =
                    parser.parse_after(first, span, tokens, variables).map_err(fault)?;
                (Some(value), end)
            }
        }
        _ => parser
            .parse_prefix(tokens, variables)
            .map(|(value, end)| (Some(value), end))
            .map_err(fault)?,
    };
    match tokens.next() {
        Some((Ok(Token::Semicolon), _)) => Ok(shown),
        Some((token, span)) => {
            Err((token.err().unwrap_or("expected an operator or `;`".into()), span))
        }
        None => Err(("expected `;`".into(), end..end)),
    }
}

fn run(program: &str) -> Result<Vec<i64>, Fault> {
    let mut tokens = Token::lexer(program).spanned().peekable();
    let mut variables = Variables::default();
    let mut shown = Vec::new();
    while tokens.peek().is_some() {
        shown.extend(statement(&mut tokens, &mut variables)?);
    }
    Ok(shown)
}

fn main() -> std::io::Result<ExitCode> {
    let program =
        std::env::args().nth(1).map_or_else(|| std::io::read_to_string(std::io::stdin()), Ok)?;
    let outcome = run(&program);
    match &outcome {
        Ok(values) => values.iter().for_each(|value| println!("{value}")),
        Err((message, span)) => {
            eprintln!("error: {}", Snippet::new(&program, span.clone(), message))
        }
    }
    Ok(ExitCode::from(u8::from(outcome.is_err())))
}

#[cfg(test)]
mod tests {
    use super::run;

    #[test]
    fn statements_and_expressions_share_the_tokens() {
        assert_eq!(run("x = 2 + 4; x * 7 - 1; x; -x < 0;"), Ok(vec![41, 6, 1]));
        assert_eq!(run(&("1 + ".repeat(500_000) + "1;")), Ok(vec![500_001]));
    }

    #[test]
    fn errors_come_from_all_three() {
        assert_eq!(
            run("1 + ;"),
            Err(("expected a number, a name, `-` or `(`, found another token".into(), 4..5))
        );
        assert_eq!(run("1 + ?;"), Err(("`?` is no token".into(), 4..5)));
        assert_eq!(run("1 2;"), Err(("expected an operator or `;`".into(), 2..3)));
    }
}
