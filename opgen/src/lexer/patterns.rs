//! Reads patterns, in the syntax of the `regex` crate.

use super::branches;
use super::nfa::{CharSet, Nfa, class_of};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{Grammar, Outcome, Pattern, PatternSource, Regex};
use crate::limits;
use regex_syntax::ast;
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

/// What one pattern of the grammar matches.
pub(crate) struct Parsed {
    pub branches: Vec<Branch>,
    /// The characters that no match ends before.
    pub unless: Option<CharSet>,
}

pub(crate) struct Branch {
    pub hir: Hir,
    /// As it is written.
    pub text: String,
}

impl Parsed {
    fn plain(hir: Hir) -> Self {
        Self { branches: vec![Branch { hir, text: String::new() }], unless: None }
    }

    /// A pattern of opgen's own.
    pub(super) fn fixed(pattern: &str) -> Self {
        Self::plain(regex_syntax::parse(pattern).expect("the pattern is valid"))
    }
}

pub(super) fn parse(grammar: &Grammar, pattern: &Pattern) -> Fallible<Parsed> {
    let regex = match &pattern.source {
        PatternSource::Literal(literal) if literal.any_case => {
            return Ok(Parsed::plain(Hir::concat(literal.text.chars().map(in_any_case).collect())));
        }
        PatternSource::Literal(literal) => {
            return Ok(Parsed::plain(Hir::literal(literal.text.as_bytes())));
        }
        PatternSource::Name(name) => return Ok(Parsed::plain(Hir::literal(name.as_bytes()))),
        PatternSource::DefaultSkip => return Ok(Parsed::fixed(r"\s+")),
        PatternSource::Regex(regex) => regex,
    };
    let owner = match pattern.outcome {
        Outcome::Terminal(terminal) => {
            format!("the pattern of `{}`", grammar.terminals[terminal].name)
        }
        Outcome::Skip => "the pattern of this skip".into(),
    };
    let branches = read(regex, &owner)?;
    if branches.iter().any(|branch| Nfa::matches_empty(&branch.hir)) {
        let message = format!("{owner} matches the empty string");
        let error = Diagnostic::error("empty-pattern", pattern.loc, message);
        return Err(error.help("make it match at least one character, as with `+` for `*`").into());
    }
    Ok(Parsed { branches, unless: pattern.unless.as_ref().map(class).transpose()? })
}

/// The branches of `regex`. Messages call it `owner`.
pub(super) fn read(regex: &Regex, owner: &str) -> Fallible<Vec<Branch>> {
    let Regex { text, any_case, loc } = regex;
    if text.len() > limits::PATTERN_BYTES {
        return Err(Diagnostic::limit(*loc, "bytes in one pattern", limits::PATTERN_BYTES).into());
    }
    let invalid = |reason: String, span: &ast::Span| {
        let column = 1 + text[..span.start.offset].chars().count();
        Diagnostic::error("bad-pattern", *loc, format!("{owner} is invalid: {reason}"))
            .here(format!("at character {column} of the pattern"))
    };
    let whole = ast::parse::Parser::new().parse(text);
    let whole = whole.map_err(|error| invalid(error.kind().to_string(), error.span()))?;
    let mut all = Vec::new();
    for (branch, span) in branches::split(&whole) {
        let hir =
            TranslatorBuilder::new().case_insensitive(*any_case).build().translate(text, &branch);
        let hir = hir.map_err(|error| invalid(error.kind().to_string(), error.span()))?;
        if !hir.properties().look_set().is_empty() {
            let error = Diagnostic::error("bad-pattern", *loc, format!("{owner} has an anchor or a word boundary"))
                .note("a token begins where the last one ended and is as long as it can be, so `iffy` is never `if`")
                .help("leave `^`, `$` and `\\b` out; to look at the character after a token, write `unless r\"\\w\"`");
            return Err(error.into());
        }
        all.push(Branch { hir, text: text[span.start.offset..span.end.offset].into() });
    }
    Ok(all)
}

/// The characters of the pattern after `unless`.
fn class(regex: &Regex) -> Fallible<CharSet> {
    let mut all = CharSet::new();
    for branch in read(regex, "the pattern after `unless`")? {
        all.extend(class_of(&branch.hir).ok_or_else(|| {
            Diagnostic::error("bad-pattern", regex.loc, "`unless` looks at one character")
                .here("this can match more, or fewer")
                .help("write a class of characters, such as `r\"[.a-z]\"`")
        })?);
    }
    Ok(all)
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
