//! Words to a text that is sure to be Rust tokens, so that the reader can take any text.

use super::words::{Class, Reading, Word, words};

/// A closing bracket closes at most so many that lack their own.
const REACH: usize = 8;

/// A text without comments, and with its brackets paired. A word whose spelling does not matter to
/// the reader, and may be broken, has a plain one instead.
pub(super) struct Mended {
    pub words: Vec<Word>,
    pub text: String,
    /// The offset of each word in `text`.
    pub starts: Vec<usize>,
}

pub(super) fn mend(text: &str) -> Mended {
    let mended = read(text, Reading::Exact).or_else(|| read(text, Reading::Wary));
    mended.expect("a wary reading takes any text")
}

/// `None` if the reading is exact and a string or a bracket is not closed.
fn read(text: &str, reading: Reading) -> Option<Mended> {
    let is_wary = reading == Reading::Wary;
    let words = words(text, reading)?;
    let (mut out, mut starts, mut closers) = (String::new(), Vec::new(), Vec::new());
    let mut done = 0;
    for Word { class, span } in &words {
        let (space, spelling) = (&text[done..span.start], &text[span.clone()]);
        done = span.end;
        let is_closer = matches!(spelling, ")" | "]" | "}");
        let inner = closers.iter().rev().take(REACH).position(|&closer| closer == spelling);
        if is_closer && inner != Some(0) && !is_wary {
            return None;
        }
        let begins_item = space.ends_with('\n') && (*class == Class::Name || spelling == "#");
        let lacking = if is_wary && begins_item { closers.len() } else { inner.unwrap_or(0) };
        out.extend(closers.drain(closers.len() - lacking..).rev());
        out.extend(space.chars().map(|c| if c == '\n' { c } else { ' ' }));
        starts.push(out.len());
        out += match is_closer {
            true => closers.pop_if(|_| inner.is_some()).unwrap_or(" "),
            false => plain(*class, spelling),
        };
        closers.extend("([{".find(spelling).map(|kind| &")]}"[kind..=kind]));
        // A name must not become the prefix of what follows, as `r` is of `r#"`. A number goes on.
        if *class == Class::Name && !out.ends_with('0') {
            out.push(' ');
        }
    }
    out.extend(closers.iter().rev().copied());
    (is_wary || closers.is_empty()).then_some(Mended { words, text: out, starts })
}

fn plain(class: Class, spelling: &str) -> &str {
    match class {
        Class::String => "\"x\"",
        Class::Quoted if spelling.ends_with('\'') => "'x' ",
        Class::Quoted => "'x ",
        Class::Name if spelling.starts_with(|c: char| c.is_ascii_digit()) => "0",
        Class::Name if spelling.chars().all(|c| c == '_' || c.is_ascii_alphanumeric()) => spelling,
        Class::Name => "x",
        Class::Sign if spelling.contains(|c| "([{~!@#$%^&*-=+|;:,<.>/?".contains(c)) => spelling,
        Class::Sign | Class::Comment => " ",
    }
}
