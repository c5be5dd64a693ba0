//! Reads patterns, in the syntax of the `regex` crate.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{Grammar, Outcome, Pattern, PatternSource};
use crate::limits;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

pub(super) fn parse(grammar: &Grammar, pattern: &Pattern) -> Fallible<Hir> {
    let (regex, any_case) = match &pattern.source {
        PatternSource::Literal(literal) if literal.any_case => {
            return Ok(Hir::concat(literal.text.chars().map(in_any_case).collect()));
        }
        PatternSource::Literal(literal) => return Ok(Hir::literal(literal.text.as_bytes())),
        PatternSource::Name(name) => return Ok(Hir::literal(name.as_bytes())),
        PatternSource::Regex(regex, any_case) => (regex.as_str(), *any_case),
        PatternSource::DefaultSkip => (r"\s+", false),
    };
    let owner = match pattern.outcome {
        Outcome::Terminal(terminal) => {
            format!("the pattern of `{}`", grammar.terminals[terminal].name)
        }
        Outcome::Skip => "the pattern of this skip".into(),
    };
    if regex.len() > limits::PATTERN_BYTES {
        return Err(
            Diagnostic::limit(pattern.loc, "bytes in one pattern", limits::PATTERN_BYTES).into()
        );
    }
    let hir =
        ParserBuilder::new().case_insensitive(any_case).build().parse(regex).map_err(|error| {
            let (reason, span) = match &error {
                regex_syntax::Error::Parse(error) => {
                    (error.kind().to_string(), Some(*error.span()))
                }
                regex_syntax::Error::Translate(error) => {
                    (error.kind().to_string(), Some(*error.span()))
                }
                other => (other.to_string(), None),
            };
            let place = span.map(|span| {
                format!(
                    "at character {} of the pattern",
                    1 + regex[..span.start.offset].chars().count()
                )
            });
            Diagnostic::error("bad-pattern", pattern.loc, format!("{owner} is invalid: {reason}"))
                .here(place.unwrap_or_default())
        })?;
    if !hir.properties().look_set().is_empty() {
        let error = Diagnostic::error("bad-pattern", pattern.loc, format!("{owner} has an anchor or a word boundary"))
            .note("a token begins where the last one ended and is as long as it can be, so `iffy` is never `if`")
            .help("leave `^`, `$` and `\\b` out; to look at the text around a token, use `scan`");
        return Err(error.into());
    }
    if hir.properties().minimum_len() == Some(0) {
        let error = Diagnostic::error(
            "empty-pattern",
            pattern.loc,
            format!("{owner} matches the empty string"),
        );
        return Err(error.help("make it match at least one character, as with `+` for `*`").into());
    }
    Ok(hir)
}

/// An ASCII letter has two cases only: the Kelvin sign is no `k` in a keyword.
fn in_any_case(c: char) -> Hir {
    let both = [c.to_ascii_lowercase(), c.to_ascii_uppercase()];
    let mut class = ClassUnicode::new(both.map(|c| ClassUnicodeRange::new(c, c)));
    if !c.is_ascii() {
        class.case_fold_simple();
    }
    Hir::class(Class::Unicode(class))
}

/// The default skip of a grammar in which a line break is a token.
pub(super) fn space_within_a_line() -> Hir {
    regex_syntax::parse(r"[^\S\n]+").expect("the pattern is valid")
}
