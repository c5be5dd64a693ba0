//! Tokens from the user's own lexer.

use opgen_runtime::ErrorKind;
use std::ops::Range;

/// Not `Clone`: payloads move into actions.
#[derive(Debug, PartialEq)]
pub enum Token {
    Word(String),
    Sign(char),
}

fn lex(text: &str) -> impl Iterator<Item = (Result<Token, String>, Range<usize>)> {
    text.char_indices().filter(|pair| pair.1 != ' ').map(|(at, c)| {
        let token = match c {
            'a'..='z' => Ok(Token::Word(c.into())),
            '?' => Err("stray mark".into()),
            _ => Ok(Token::Sign(c)),
        };
        (token, at..at + 1)
    })
}

opgen_macros::opgen! {
    error String;
    extern Token {
        "q" = Token::Word(word) if word == "q",
        WORD as "a word": String = Token::Word(word),
        "+" = Token::Sign('+' | '&'),
        ";" = Token::Sign(';'),
        "(" = Token::Sign('('),
        ")" = Token::Sign(')'),
    }
    soft "q" as WORD;
    pub Sum: String = {
        left { a:Sum sign:"+" b:Sum => format!("[{a}{sign}{b}]") }
        "q" word:WORD => format!("'{word}"),
        "(" Sum ")" | WORD,
    }
    pub Lines: Vec<String> = { Line* }
    Line: String = { Sum ";", @error ";" => format!("{span:?}") }
    pub Count: usize = { count:Count WORD => count + 1, () => 0 }
}

#[test]
fn patterns_bind_payloads_and_guards_make_keywords() {
    assert_eq!(parse_sum(lex("a & (q q + b)")).unwrap(), "[a+['q+b]]");
}

#[test]
fn errors_have_the_spans_of_the_lexer() {
    let error = parse_sum(lex("a + )")).unwrap_err();
    assert_eq!(
        (error.span(), error.to_string().as_str()),
        (4..5, "expected `q`, a word or `(`, found `)`")
    );
    assert_eq!(parse_sum(lex("a +")).unwrap_err().span(), 3..3);
    assert_eq!(parse_sum(lex("a % b")).unwrap_err().kind(), ErrorKind::InvalidToken);
    let error = parse_sum(lex("a + ? b")).unwrap_err();
    assert_eq!((error.span(), error.into_user_error().unwrap().as_str()), (4..5, "stray mark"));
}

#[test]
fn tokens_are_pulled_one_at_a_time() {
    let words = || (0..).map(|at| (Token::Word(String::new()), at..at + 1));
    assert_eq!(parse_sum(words()).unwrap_err().span(), 1..2);
    let counted =
        allocation_counter::measure(|| assert_eq!(parse_count(words().take(100_000)), Ok(100_000)));
    assert_eq!(counted.count_total, 0);
}

#[test]
fn a_prefix_leaves_the_next_token_in_the_iterator() {
    let parser = SumParser::new();
    let tokens = &mut lex("a + b ; + c ?").peekable();
    assert_eq!(parser.parse_prefix(tokens), Ok(("[a+b]".into(), 5)));
    assert_eq!(tokens.next(), Some((Ok(Token::Sign(';')), 6..7)));
    assert_eq!(parser.parse_after("host".into(), 6..7, tokens), Ok(("[host+c]".into(), 11)));
    assert_eq!(tokens.next(), Some((Err("stray mark".into()), 12..13)));
}

#[test]
fn recovery_goes_on_after_errors_of_the_lexer_too() {
    let recovered = LinesParser::new().parse_recovering(lex("a; b c (d; e); ? f; g+h; i +"));
    assert_eq!(
        Vec::from_iter(recovered.errors.iter().map(|error| error.span().start)),
        [5, 15, 28]
    );
    assert_eq!(recovered.value.unwrap(), ["a", "3..14", "15..19", "[g+h]", "25..28"]);
}
