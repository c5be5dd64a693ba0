//! Seeded sets of files with mistakes: a token deleted, inserted or replaced.

use crate::language::Language;
use fastrand::Rng;
use std::iter;
use std::ops::Range;

const FILES: usize = 300;
/// A text takes a mistake for so many of its tokens at most, so that mistakes can be told apart.
const TOKENS_PER_MISTAKE: usize = 10;
/// After so many changes that leave a text valid, another text is drawn.
const TRIES: usize = 50;

/// The bytes that go, and the token that comes, if any.
type Mistake<'a> = (Range<usize>, &'a str);

/// Copies of valid `texts` with `count` mistakes, one in each of as many equal runs of tokens. Each
/// mistake alone makes its text invalid, and so do all together.
pub fn set<R, E>(language: &Language<R, E>, texts: &[&str], count: usize) -> Vec<String> {
    let mut texts = Vec::from_iter(texts.iter().map(|&text| (text, (language.tokens)(text))));
    texts.retain(|(_, tokens)| tokens.len() >= count * TOKENS_PER_MISTAKE);
    let rng = &mut Rng::with_seed(count as u64);
    let copy = || {
        let (text, tokens) = rng.choice(&texts).expect("some text is long enough");
        let breaks = |mistake: &Mistake| !(language.parses)(&with(text, mistake));
        let in_run = |run: usize| {
            let run = &tokens[run * tokens.len() / count..(run + 1) * tokens.len() / count];
            iter::repeat_with(|| draw(text, run, tokens, rng)).take(TRIES).find(breaks)
        };
        let mistakes: Vec<Mistake> = (0..count).map(in_run).collect::<Option<_>>()?;
        let copy = mistakes.iter().rfold(text.to_string(), |copy, mistake| with(&copy, mistake));
        (!(language.parses)(&copy)).then_some(copy)
    };
    iter::repeat_with(copy).flatten().take(FILES).collect()
}

/// A change at a token of `run`. What it puts in is one of `tokens`.
fn draw<'a>(
    text: &'a str,
    run: &[Range<usize>],
    tokens: &[Range<usize>],
    rng: &mut Rng,
) -> Mistake<'a> {
    let [place, other] = [run, tokens].map(|among| among[rng.usize(..among.len())].clone());
    match rng.u8(..3) {
        0 => (place, ""),
        1 => (place.start..place.start, &text[other]),
        _ => (place, &text[other]),
    }
}

/// `text` with a mistake. No two tokens run together, and the line keeps its indentation.
fn with(text: &str, (place, token): &Mistake) -> String {
    let (before, after) = (&text[..place.start], text[place.end..].trim_start_matches(' '));
    let space = |needed| if needed { " " } else { "" };
    let touches = before.ends_with(|last: char| !last.is_whitespace());
    [before, space(touches), token, space(!token.is_empty()), after].concat()
}
