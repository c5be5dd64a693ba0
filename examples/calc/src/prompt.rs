//! Completion and colour for the prompt, both from the parser.

use crate::calc::LineParser;
use crate::env::{Env, FUNCTIONS};
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::{Context, Helper, hint::Hinter, validate::Validator};
use std::borrow::Cow;

/// What the line editor asks while a line is typed.
pub struct Prompt(pub Env);

impl Prompt {
    /// Where the word at the end of `typed` begins, and what can stand there.
    fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let parser = LineParser::new();
        let word = parser
            .tokens(typed)
            .last()
            .filter(|(name, at)| *name == "NAME" && at.end == typed.len());
        let start = word.map_or(typed.len(), |(_, at)| at.start);
        let mut words = Vec::new();
        for terminal in parser.expected_after(&typed[..start]).unwrap_or_default() {
            if terminal == "NAME" {
                words.extend(self.0.names().map(String::from));
                words.extend(FUNCTIONS.map(|function| format!("{function}(")));
            } else if terminal.starts_with('"') {
                words.push(terminal.trim_matches('"').into());
            }
        }
        words.retain(|word| word.starts_with(&typed[start..]));
        (start, words)
    }
}

impl Completer for Prompt {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..at]))
    }
}

impl Highlighter for Prompt {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let mut coloured = String::new();
        let mut done = 0;
        for (name, at) in LineParser::new().tokens(line) {
            let colour = match name {
                "NUM" => 33,
                "NAME" => 36,
                "@error" => 41,
                _ => 1,
            };
            coloured +=
                &format!("{}\x1b[{colour}m{}\x1b[0m", &line[done..at.start], &line[at.clone()]);
            done = at.end;
        }
        (coloured + &line[done..]).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Hinter for Prompt {
    type Hint = String;
}

impl Validator for Prompt {}
impl Helper for Prompt {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completes_what_can_stand_there() {
        let prompt = Prompt(Env::new());
        assert_eq!(prompt.completions("1 + p"), (4, vec!["pi".into(), "pow(".into()]));
        assert_eq!(prompt.completions("1 p"), (2, vec![]));
        let after_argument = prompt.completions("max(1 ").1;
        assert!(after_argument.contains(&")".into()) && !after_argument.contains(&";".into()));
    }

    #[test]
    fn colours_tokens_and_leaves_the_rest() {
        let line = Prompt(Env::new()).highlight("1 ? # one", 0).into_owned();
        assert_eq!(line, "\x1b[33m1\x1b[0m \x1b[41m?\x1b[0m # one");
    }
}
