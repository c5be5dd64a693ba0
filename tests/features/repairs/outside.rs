//! Repairs of tokens from the user's own lexer.

use super::helps;
use opgen_runtime::ErrorKind;
use std::ops::Range;

fn lex(text: &str) -> impl Iterator<Item = (Result<char, String>, Range<usize>)> {
    let signs = text.char_indices().filter(|pair| pair.1 != ' ');
    signs.map(|(at, c)| (if c == '?' { Err("stray mark".into()) } else { Ok(c) }, at..at + 1))
}

opgen_macros::opgen! {
    error String;
    extern char { "q" = 'q', WORD as "a word" = 'a'..='z', "+" = '+', ";" = ';', "(" = '(', ")" = ')' }
    soft "q" as WORD;
    pub Lines = { (Sum ";" | "q" WORD WORD ";")* }
    Sum = { left { Sum "+" Sum } "(" Sum ")", WORD }
}

#[test]
fn errors_and_repairs_have_the_spans_of_the_lexer() {
    let errors = LinesParser::new().errors(lex("(a + q ; q q q; b + + c; d + e % ; f; g "));
    assert_eq!(helps(&errors), "insert `)`; remove `+`; remove this token; insert `;`");
    let spans = errors.iter().map(|error| [error.span(), error.repair().unwrap().span()]);
    assert_eq!(
        Vec::from_iter(spans),
        [[7..8, 6..6], [20..21, 20..21], [31..32, 31..32], [39..39, 39..39]]
    );
    assert!(errors.iter().all(|error| error.repair().unwrap().edits().len() == 0));
}

#[test]
fn each_error_of_the_lexer_is_among_them() {
    let errors = LinesParser::new().errors(lex("a + ? b; c d; e ? ? ;"));
    let found = errors.iter().map(|error| (error.span().start, error.kind() == ErrorKind::User));
    assert_eq!(Vec::from_iter(found), [(4, true), (11, false), (16, true), (18, true)]);
    assert_eq!(errors[0].user_error().unwrap(), "stray mark");
}

#[test]
fn soft_tokens_fall_back_after_a_mistake() {
    let parser = LinesParser::new();
    let names = parser.tokens(lex("(a; q q b;")).map(|token| token.0.trim_matches('"'));
    assert_eq!(Vec::from_iter(names), ["(", "WORD", ";", "q", "WORD", "WORD", ";"]);
    assert_eq!(parser.expected_at(lex("(a; q q b;"), 7), ["WORD"]);
}
