//! JSON into the value type of the `json` example, with its functions for strings and numbers.

mod by_hand;
mod with_chumsky;
mod with_peg;
mod with_pest;
mod with_serde;
mod with_winnow;
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    own_lexer,
    "/json/own_lexer.rs"
);
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    on_logos,
    "/json/on_logos.rs"
);

use json::Value;
use logos::Logos;
use std::sync::LazyLock;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'a> {
    #[regex(r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String(&'a str),
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'a str),
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
}

pub type Parse = fn(&str) -> Option<Value<'_>>;

/// A reference, and no parser tool.
pub const SERDE_JSON: Parse = with_serde::parse;

pub const PEERS: [(&str, Parse); 7] = [
    ("winnow", with_winnow::parse),
    ("recursive descent on logos", by_hand::parse),
    ("peg", with_peg::parse),
    ("LALRPOP with logos", |text| on_logos::JsonParser::new().parse(crate::located(text)).ok()),
    ("LALRPOP", |text| {
        static PARSER: LazyLock<own_lexer::JsonParser> = LazyLock::new(own_lexer::JsonParser::new);
        PARSER.parse(text).ok()
    }),
    ("chumsky", with_chumsky::parse),
    ("pest", with_pest::parse),
];

pub fn token_sum(text: &str) -> usize {
    crate::token_sum::<Token>(text)
}
