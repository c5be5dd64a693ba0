//! Random lexers, compiled and in `opgen parse`, against the regex crate.

use crate::postorder;
use opgen_tests::command::parse_each;
use opgen_tests::lexers::{Lexeme, grammar, lexemes, texts};
use opgen_tests::lexers::{long_texts, scouted_grammar, usual_lexemes};
use regex::RegexSet;

type Tokens = Vec<(usize, std::ops::Range<usize>)>;
type Lexer = fn(&str, &mut Tokens) -> Result<(), opgen_runtime::ParseError>;

include!(concat!(env!("OUT_DIR"), "/lexers.rs"));
include!(concat!(env!("OUT_DIR"), "/scouted_lexers.rs"));

struct Oracle<'a> {
    lexemes: &'a [Lexeme],
    /// Each lexeme, as all of a text.
    whole: RegexSet,
    /// The class after each `unless`, at the start of a text.
    classes: RegexSet,
}

impl<'a> Oracle<'a> {
    fn new(lexemes: &'a [Lexeme]) -> Self {
        let whole = RegexSet::new(lexemes.iter().map(|lexeme| match lexeme {
            Lexeme::Literal(text, true) => format!("^(?i-u:{})$", regex::escape(text)),
            Lexeme::Literal(text, false) => format!("^{}$", regex::escape(text)),
            Lexeme::Pattern(pattern, _) | Lexeme::Guarded(pattern, _) | Lexeme::Soft(pattern) => {
                format!("^(?:{pattern})$")
            }
        }));
        let classes = RegexSet::new(lexemes.iter().map(|lexeme| match lexeme {
            Lexeme::Guarded(_, class) => format!("^{class}"),
            _ => "^".into(),
        }));
        Self { lexemes, whole: whole.unwrap(), classes: classes.unwrap() }
    }

    /// The tokens, and the offset of the first text that is none.
    fn tokens(&self, text: &str) -> (Tokens, Option<usize>) {
        let Self { lexemes, whole, classes } = self;
        let mut tokens = Tokens::new();
        let mut start = 0;
        while start < text.len() {
            let mut ends = (start + 1..=text.len()).rev().filter(|&end| text.is_char_boundary(end));
            let counts = |index: usize, end: usize| match lexemes[index] {
                Lexeme::Guarded(..) => !classes.matches(&text[end..]).matched(index),
                Lexeme::Soft(_) => tokens.is_empty(),
                _ => true,
            };
            let winner = |end| {
                Some((
                    whole.matches(&text[start..end]).iter().find(|&index| counts(index, end))?,
                    end,
                ))
            };
            let Some((index, end)) = ends.find_map(winner) else { return (tokens, Some(start)) };
            if !matches!(lexemes[index], Lexeme::Pattern(_, true)) {
                tokens.push((index, start..end));
            }
            start = end;
        }
        (tokens, None)
    }
}

#[test]
fn the_longest_match_is_that_of_the_regex_crate() {
    for (seed, lexer) in (0..).zip(LEXERS) {
        // A file that began with NULs would be taken for UTF-16.
        let texts = [vec!["abab".into()], texts(seed, 40)].concat();
        let lexemes = lexemes(seed);
        let oracle = Oracle::new(&lexemes);
        let grammar = grammar(&lexemes);
        for (text, result) in texts.iter().zip(parse_each(&grammar, &texts).unwrap()) {
            let (wanted, fault) = oracle.tokens(text);
            let mut log = Tokens::new();
            let error = lexer(text, &mut log).err().map(|error| error.span().start);
            assert_eq!((&log, error), (&wanted, fault), "{text:?}\n{grammar}");

            assert_eq!(result["error"]["span"][0].as_u64().map(|at| at as usize), fault);
            if fault.is_none() {
                let mut nodes = Vec::new();
                postorder(&result, &mut nodes);
                let spans = nodes
                    .into_iter()
                    .filter(|node| matches!(node.0, "Token" | "First") && !node.1.is_empty())
                    .map(|node| node.1);
                assert!(spans.eq(wanted.into_iter().map(|token| token.1)), "{text:?}\n{grammar}");
            }
        }
    }
}

#[test]
fn a_scout_finds_the_tokens_of_the_regex_crate_across_its_blocks() {
    for (seed, lexer) in (0..).zip(SCOUTED) {
        let lexemes = usual_lexemes(seed);
        let oracle = Oracle::new(&lexemes);
        for text in long_texts(seed, 60) {
            let (mut wanted, mut fault) = oracle.tokens(&text);
            let is_paired = |token: &&(usize, _)| !matches!(lexemes[token.0], Lexeme::Soft(_));
            if wanted.iter().filter(is_paired).count() % 2 == 1 {
                wanted.pop();
                fault = fault.or(Some(text.len()));
            }
            let mut log = Tokens::new();
            let error = lexer(&text, &mut log).err().map(|error| error.span().start);
            log.sort_by_key(|token| token.1.start);
            assert_eq!((log, error), (wanted, fault), "{text:?}\n{}", scouted_grammar(&lexemes));
        }
    }
}
