//! Reads patterns, in the syntax of the `regex` crate.

use super::nfa::{CharSet, Nfa, class_of};
use super::{branches, line_breaks};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{ByName, Grammar, Pattern, PatternSource, Regex};
use crate::limits;
use crate::vecs::{IntoVec, PushAll};
use regex_syntax::ast::{self, Ast, ErrorKind};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use std::fmt::Display;

/// What one pattern of the grammar matches.
pub(crate) struct Parsed {
    pub branches: Vec<Branch>,
    /// The characters that no match ends before.
    pub unless: Option<CharSet>,
}

pub(crate) struct Branch {
    pub hir: Hir,
    /// As it is written, without comments.
    pub text: String,
}

impl Parsed {
    fn plain(hir: Hir) -> Self {
        Self { branches: vec![Branch { hir, text: String::new() }], unless: None }
    }

    /// All that it matches, if each branch is one word.
    pub(super) fn words(&self) -> Option<Vec<&str>> {
        let words = self.branches.iter().map(|branch| match branch.hir.kind() {
            HirKind::Literal(literal) => {
                str::from_utf8(&literal.0).ok().filter(|word| word.contains(char::is_alphabetic))
            }
            _ => None,
        });
        words.collect()
    }

    /// A pattern of opgen's own.
    pub(super) fn fixed(pattern: &str) -> Self {
        Self::plain(regex_syntax::parse(pattern).expect("the pattern is valid"))
    }
}

pub(super) fn parse(grammar: &Grammar, named: &ByName, pattern: &Pattern) -> Fallible<Parsed> {
    let regex = match &pattern.source {
        PatternSource::Literal(literal) if literal.any_case => {
            return Ok(Parsed::plain(Hir::concat(
                literal.text.chars().map(in_any_case).into_vec(),
            )));
        }
        PatternSource::Literal(literal) => {
            return Ok(Parsed::plain(Hir::literal(literal.text.as_bytes())));
        }
        PatternSource::Name(name) => return Ok(Parsed::plain(Hir::literal(name.as_bytes()))),
        PatternSource::LineBreak => return Ok(Parsed::fixed(line_breaks::LINE_BREAK)),
        PatternSource::DefaultSkip if grammar.indentation.is_some() => {
            return Ok(Parsed::fixed(line_breaks::SPACE));
        }
        PatternSource::DefaultSkip => return Ok(Parsed::fixed(r"\s+")),
        PatternSource::Regex(regex) => regex,
    };
    let owner = format!("the pattern of {}", grammar.pattern_name(pattern));
    let branches = read(regex, named, &owner)?;
    if branches.iter().any(|branch| Nfa::matches_empty(&branch.hir)) {
        let message = format!("{owner} matches the empty string");
        let error = Diagnostic::error("empty-pattern", pattern.loc, message);
        return Err(error.help("make it match at least one character, as with `+` for `*`").into());
    }
    let unless = pattern.unless.as_ref().map(|regex| class(regex, named)).transpose()?;
    Ok(Parsed { branches, unless })
}

/// The branches of `regex`. Messages call it `owner`.
pub(super) fn read(regex: &Regex, named: &ByName, owner: &str) -> Fallible<Vec<Branch>> {
    let Regex { text, any_case, loc } = regex;
    if text.len() > limits::PATTERN_BYTES {
        return Err(Diagnostic::limit(*loc, "bytes in one pattern", limits::PATTERN_BYTES).into());
    }
    let invalid = |reason: &dyn Display, at: Option<usize>| {
        let place = match at {
            Some(at) => format!("at character {} of the pattern", 1 + text[..at].chars().count()),
            None => "in a named pattern, under the flags that hold here".into(),
        };
        Diagnostic::error("bad-pattern", *loc, format!("{owner} is invalid: {reason}")).here(place)
    };
    let translate = |tree: &Ast| {
        let mut translator = TranslatorBuilder::new().case_insensitive(*any_case).build();
        translator.translate(text, tree).map_err(Box::new)
    };
    let whole = regex.tree(named).map_err(|(kind, at)| match kind {
        ErrorKind::UnsupportedLookAround => {
            invalid(&"a pattern cannot look around", Some(at)).help(for_look_around(&text[at..]))
        }
        _ => invalid(&kind, Some(at)),
    })?;
    let mut all = Vec::new();
    for (branch, text) in branches::split(&whole) {
        let hir = translate(&branch).map_err(|error| {
            match regex.own_tree().ok().and_then(|own| translate(&own).err()) {
                Some(own) => invalid(own.kind(), Some(own.span().start.offset)),
                None => invalid(error.kind(), None),
            }
        })?;
        if !hir.properties().look_set().is_empty() {
            let error = Diagnostic::error("bad-pattern", *loc, format!("{owner} has an anchor or a word boundary"))
                .note("a token begins where the last one ended and is as long as it can be, so `iffy` is never `if`")
                .help("leave `^`, `$` and `\\b` out; to look at the character after a token, write `unless r\"\\w\"`");
            return Err(error.into());
        }
        all.push(Branch { hir, text });
    }
    Ok(all)
}

/// What to write for the look-around that `rest`, the end of a pattern, begins with.
fn for_look_around(rest: &str) -> String {
    let (_, rest) = rest.split_once('?').unwrap_or_default();
    let Some(ahead) = rest.strip_prefix(['=', '!']) else {
        return "leave it out, and write `soft X;` to have the token `X` read only where it can stand"
            .into();
    };
    let is_class = |text: &&str| {
        matches!(
            ast::parse::Parser::new().parse(text),
            Ok(Ast::Literal(_) | Ast::ClassPerl(_) | Ast::ClassUnicode(_) | Ast::ClassBracketed(_))
        )
    };
    let class = match (ahead.strip_suffix(')').filter(is_class), rest.starts_with('!')) {
        (Some(class), true) => class.into(),
        (Some(class), false) => format!("[^{class}]"),
        (None, _) => "[…]".into(),
    };
    let hash = if class.contains('"') { "#" } else { "" };
    format!(
        "leave it out, and write `unless r{hash}\"{class}\"{hash}` after the pattern, for the characters \
         that cannot come next; or write `soft X;` to have the token `X` read only where it can stand"
    )
}

/// The characters of the pattern after `unless`.
fn class(regex: &Regex, named: &ByName) -> Fallible<CharSet> {
    let mut all = CharSet::new();
    for branch in read(regex, named, "the pattern after `unless`")? {
        all.push_all(class_of(&branch.hir).ok_or_else(|| {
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
