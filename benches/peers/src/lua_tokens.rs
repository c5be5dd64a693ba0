//! Lua's tokens for logos, with the patterns and scanning functions of the `lua` example.

use logos::{FilterResult, Lexer, Logos};
use lua::scan;

fn extend(lexer: &mut Lexer<Token>, scan: fn(&str) -> Option<usize>) -> bool {
    let length = scan(&lexer.source()[lexer.span().start..]);
    length.map(|length| lexer.bump(length - lexer.span().len())).is_some()
}

#[derive(Logos)]
#[logos(skip r"[ \t\r\n\x0b\x0c]+")]
enum Token {
    #[token("--", |lexer| if extend(lexer, scan::comment) { FilterResult::Skip } else { FilterResult::<(), ()>::Error(()) })]
    Comment,
    #[regex(r"\[=*\[", |lexer| extend(lexer, scan::long_bracket))]
    LongString,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(r"0[xX]([0-9A-Za-z_.]|[pP][+-])*|(\.[0-9]|[1-9]|0[0-9.]|0[eE][+-]?)([0-9A-Za-z_.]|[eE][+-])*|0[A-Za-z_]?")]
    Numeral,
    #[regex(r#"(?s)"([^"\\\r\n]|\\(.|\r\n|\n\r|z[ \t-\r]*))*"|'([^'\\\r\n]|\\(.|\r\n|\n\r|z[ \t-\r]*))*'"#)]
    String,
    #[token("and")]
    And,
    #[token("break")]
    Break,
    #[token("do")]
    Do,
    #[token("else")]
    Else,
    #[token("elseif")]
    Elseif,
    #[token("end")]
    End,
    #[token("false")]
    False,
    #[token("for")]
    For,
    #[token("function")]
    Function,
    #[token("goto")]
    Goto,
    #[token("if")]
    If,
    #[token("in")]
    In,
    #[token("local")]
    Local,
    #[token("nil")]
    Nil,
    #[token("not")]
    Not,
    #[token("or")]
    Or,
    #[token("repeat")]
    Repeat,
    #[token("return")]
    Return,
    #[token("then")]
    Then,
    #[token("true")]
    True,
    #[token("until")]
    Until,
    #[token("while")]
    While,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
    #[token("#")]
    Hash,
    #[token("&")]
    Ampersand,
    #[token("~")]
    Tilde,
    #[token("|")]
    Bar,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[token("//")]
    Floor,
    #[token("==")]
    Equal,
    #[token("~=")]
    Unequal,
    #[token("<=")]
    AtMost,
    #[token(">=")]
    AtLeast,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token("=")]
    Assign,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("::")]
    Label,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    Concat,
    #[token("...")]
    Varargs,
}

pub fn token_sum(text: &str) -> usize {
    crate::token_sum::<Token>(text)
}
