//! With `indentation`, no other pattern may take every line break.

use super::Lexer;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Outcome, PatternSource};

/// As Python's reference has it, each of the three usual forms ends a line.
pub(super) const LINE_BREAK: &str = r"\r\n|\n|\r";
/// The default skip beside it.
pub(super) const SPACE: &str = r"[^\S\r\n]+";

pub(super) fn fault(grammar: &Grammar, lexer: &Lexer) -> Option<Diagnostic> {
    let indentation = grammar.indentation?;
    let winner = &grammar.patterns[lexer.dfa.winner("\n")?];
    let newline = &grammar.terminals[indentation.newline].name;
    let help = match (&winner.source, winner.outcome) {
        (PatternSource::LineBreak, _) => return None,
        (_, Outcome::Skip) => r#"leave line breaks out of it, as in `skip r"[ \t]+";`"#.into(),
        (_, Outcome::Terminal(_)) => format!("write `{newline}` for the end of a line"),
    };
    let what = grammar.pattern_name(winner);
    let message = format!("{what} swallows the line breaks that `indentation` needs");
    let error = Diagnostic::error("indentation", winner.loc, message);
    Some(error.label(indentation.loc, format!("so there would be no `{newline}`")).help(help))
}
