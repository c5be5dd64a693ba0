//! `--trace`: a row for each step, with the stack, the relation, the remaining input and the action.

use crate::grammar::{Grammar, Symbol};
use crate::ids::RuleId;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// A row shows the top of a long stack and the start of a long input, so a trace stays linear.
const STACK_SYMBOLS: usize = 16;
const INPUT_CHARACTERS: usize = 40;
/// Rows are aligned and written so many at a time.
const PAGE: usize = 1_000;

pub(crate) struct Trace<'a> {
    out: &'a mut dyn Write,
    rows: Vec<[String; 4]>,
    written: io::Result<()>,
}

impl<'a> Trace<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self {
            out,
            rows: vec![["stack", "relation", "input", "action"].map(String::from)],
            written: Ok(()),
        }
    }

    /// `stack` runs from the top down.
    pub(super) fn row<'s>(
        &mut self,
        stack: impl Iterator<Item = &'s str>,
        relation: String,
        rest: &str,
        action: String,
    ) {
        let mut symbols: Vec<&str> = stack.take(STACK_SYMBOLS + 1).collect();
        if symbols.len() > STACK_SYMBOLS {
            symbols[STACK_SYMBOLS] = "…";
        }
        symbols.reverse();
        let mut characters = rest.chars().map(|c| if c.is_control() { ' ' } else { c });
        let shown: String = characters.by_ref().take(INPUT_CHARACTERS).collect();
        let input =
            format!("{} {}", shown.trim_end(), if characters.next().is_some() { '…' } else { '$' });
        self.rows.push([symbols.join(" "), relation, input.trim_start().into(), action]);
        if self.rows.len() == PAGE {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let widths = [0, 1, 2]
            .map(|column| self.rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
        for row in self.rows.drain(..) {
            let [a, b, c] =
                [0, 1, 2].map(|column| " ".repeat(widths[column] - row[column].width()));
            if self.written.is_ok() {
                self.written =
                    writeln!(self.out, "{}{a}  {}{b}  {c}{}  {}", row[0], row[1], row[2], row[3]);
            }
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.flush();
        self.written
    }
}

/// `reduce E → E "+" T`
pub(super) fn reduction(grammar: &Grammar, rule: RuleId, symbols: &[Symbol]) -> String {
    let names: Vec<&str> = symbols.iter().map(|&symbol| grammar.name(symbol)).collect();
    format!("reduce {} → {}", grammar.rules[rule].name, names.join(" "))
}
