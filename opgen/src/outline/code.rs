//! Where a Rust expression ends, by its words alone.

use super::{Class, Outline};
use std::ops::Range;

/// What the commas at a place belong to.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Expression,
    /// `|a, b|`
    Parameters,
    /// `<A, B>`, so many deep.
    Arguments(usize),
    /// After `as`, where a `<` opens arguments.
    Cast,
}

impl Outline<'_> {
    /// The end of the action that `words` begin with.
    pub(super) fn action_end(&self, words: Range<usize>) -> usize {
        let first = self.outermost(words.clone()).next().map_or("", |first| self.word(first));
        let ends_itself =
            matches!(first, "{" | "if" | "match" | "loop" | "unsafe" | "for" | "while" | "const");
        let mut within = Within::Expression;
        let mut end = words.start;
        let mut last = "=>";
        let mut after_operand = false;
        for index in self.outermost(words) {
            let word = self.word(index);
            let goes_on = matches!(word, "else" | "." | "?" | "=");
            if ends_itself && last == "{" && !goes_on {
                break;
            }
            within = match (within, word) {
                (Within::Expression | Within::Cast, ",") => break,
                (Within::Expression, "|") if !after_operand && last != "|" => Within::Parameters,
                (Within::Expression, "<") if !after_operand && last != "<" => Within::Arguments(1),
                (Within::Expression, "as" | "->") => Within::Cast,
                (Within::Cast, "<") => Within::Arguments(1),
                (Within::Cast, _) if word == "::" || self.class(index) == Some(Class::Name) => {
                    within
                }
                (Within::Cast, _) | (Within::Parameters, "|") | (Within::Arguments(1), ">") => {
                    Within::Expression
                }
                (Within::Arguments(depth), "<") => Within::Arguments(depth + 1),
                (Within::Arguments(depth), ">") => Within::Arguments(depth - 1),
                _ => within,
            };
            after_operand = match self.class(index) {
                Some(Class::Sign) => matches!(word, "(" | "[" | "{" | "?"),
                _ => !matches!(word, "move" | "return"),
            };
            last = word;
            end = self.after(index);
        }
        end
    }
}
