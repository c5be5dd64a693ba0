//! Integer expressions of eight levels, evaluated as they are parsed.

mod by_hand;
mod with_chumsky;
mod with_peg;
mod with_pest;
mod with_winnow;
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    own_lexer,
    "/expr/own_lexer.rs"
);
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    on_logos,
    "/expr/on_logos.rs"
);

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'a> {
    #[regex("[0-9]+")]
    Number(&'a str),
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'a str),
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("|")]
    Or,
    #[token("^")]
    Xor,
    #[token("&")]
    And,
    #[token("==")]
    Eq,
    #[token("!=")]
    Ne,
    #[token("<")]
    Lt,
    #[token(">")]
    Gt,
    #[token("<<")]
    Shl,
    #[token(">>")]
    Shr,
    #[token("+")]
    Add,
    #[token("-")]
    Sub,
    #[token("*")]
    Mul,
    #[token("/")]
    Div,
}

/// Evaluates each input. A parser is set up once for all of them.
pub type Evaluator = fn(&[String]) -> Vec<Option<i64>>;

pub const PEERS: [(&str, Evaluator); 8] = [
    ("winnow", |inputs| inputs.iter().map(|text| with_winnow::evaluate(text)).collect()),
    ("Pratt loop on logos", |inputs| inputs.iter().map(|text| by_hand::pratt(text)).collect()),
    ("recursive descent on logos", |inputs| {
        inputs.iter().map(|text| by_hand::descent(text)).collect()
    }),
    ("peg", |inputs| inputs.iter().map(|text| with_peg::evaluate(text)).collect()),
    ("LALRPOP with logos", |inputs| {
        let parser = on_logos::ExprParser::new();
        inputs.iter().map(|text| parser.parse(crate::located(text)).ok()).collect()
    }),
    ("LALRPOP", |inputs| {
        static PARSER: std::sync::LazyLock<own_lexer::ExprParser> =
            std::sync::LazyLock::new(own_lexer::ExprParser::new);
        inputs.iter().map(|text| PARSER.parse(text).ok()).collect()
    }),
    ("chumsky", with_chumsky::evaluate),
    ("pest", with_pest::evaluate),
];

pub fn token_sum(text: &str) -> usize {
    crate::token_sum::<Token>(text)
}
