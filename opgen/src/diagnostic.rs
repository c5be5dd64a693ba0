//! A fault in a grammar, as data. It is made where it is found, and rendered in `report`.

use crate::ids::FileId;
use crate::vecs::vec_of;
use proc_macro2::Span;
use quote::ToTokens;
use std::ops::Range;

/// A stretch of a grammar.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Loc {
    /// From one token to another. Stable Rust cannot join two spans in a macro.
    Tokens(Span, Span),
    /// Where text is to be put in: the bytes between two offsets of the file that the span is in.
    Edit(Span, usize, usize),
    /// Text that could not be split into tokens.
    Bytes(FileId, usize, usize),
}

impl Loc {
    /// The start of the grammar, for faults of the whole.
    pub const START: Self = Self::Bytes(FileId::ROOT, 0, 0);

    pub fn of(tokens: &impl ToTokens) -> Self {
        let mut spans = tokens.to_token_stream().into_iter().map(|token| token.span());
        let first = spans.next().unwrap_or_else(Span::call_site);
        Self::Tokens(first, spans.last().unwrap_or(first))
    }

    pub fn spans(self) -> (Span, Span) {
        match self {
            Self::Tokens(first, last) => (first, last),
            Self::Edit(span, ..) => (span, span),
            Self::Bytes(..) => (Span::call_site(), Span::call_site()),
        }
    }

    /// Only meaningful for a grammar that was read from text.
    pub fn bytes(self) -> Range<usize> {
        match self {
            Self::Tokens(first, last) => {
                let start = first.byte_range().start;
                start..last.byte_range().end.max(start)
            }
            Self::Edit(_, start, end) | Self::Bytes(_, start, end) => start..end,
        }
    }

    /// Whether both begin at one line and column, which spans tell in a macro too.
    pub fn starts_with(self, other: Self) -> bool {
        self.spans().0.start() == other.spans().0.start()
    }

    /// The empty place just before this one.
    pub fn before(self) -> Self {
        Self::Edit(self.spans().0, self.bytes().start, self.bytes().start)
    }

    /// The empty place just after this one.
    pub fn after(self) -> Self {
        Self::Edit(self.spans().0, self.bytes().end, self.bytes().end)
    }

    /// From this place to the end of a later one in the same file.
    pub fn through(self, later: Self) -> Self {
        Self::Edit(self.spans().0, self.bytes().start, later.bytes().end)
    }
}

impl From<Span> for Loc {
    fn from(span: Span) -> Self {
        Self::Tokens(span, span)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    Error,
    Warning,
    Note,
}

/// The codes of all warnings, which `#[allow(opgen::…)]` can name.
pub(crate) const WARNINGS: [&str; 16] = [
    "dead-alternative",
    "dead-branch",
    "idle-binding",
    "idle-level",
    "inverted-level",
    "missing-comma",
    "never-wins",
    "recovery",
    "skipped-newline",
    "soft-loses-tie",
    "spaced-literal",
    "tail-takes-operator",
    "unknown-attribute",
    "unless-backs-up",
    "unused-rule",
    "unused-token",
];

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub severity: Severity,
    /// Stable: programs match on it.
    pub code: &'static str,
    pub message: String,
    /// The first is the place of the fault.
    pub labels: Vec<(Loc, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub example: Option<Example>,
    /// The precedence relations that hold at once in a conflict, as `"+" ⋗ "*"`.
    pub relations: Vec<String>,
    /// Replacements that carry out `help`.
    pub fix: Vec<(Loc, String)>,
    /// An input that would no longer parse after `help`, which then has no `fix`.
    pub loses: Option<String>,
}

/// An input that reaches a conflict.
#[derive(Clone, Debug)]
pub(crate) struct Example {
    pub text: String,
    /// Two ways to group it if it is ambiguous; otherwise one input grouped for each choice.
    pub groupings: Vec<String>,
    pub ambiguous: bool,
}

impl Diagnostic {
    pub fn error(code: &'static str, loc: impl Into<Loc>, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            labels: vec![(loc.into(), String::new())],
            notes: Vec::new(),
            help: None,
            example: None,
            relations: Vec::new(),
            fix: Vec::new(),
            loses: None,
        }
    }

    pub fn warning(code: &'static str, loc: impl Into<Loc>, message: impl Into<String>) -> Self {
        debug_assert!(WARNINGS.contains(&code), "`{code}` is missing from `WARNINGS`");
        Self { severity: Severity::Warning, ..Self::error(code, loc, message) }
    }

    /// The refusal of a grammar that has more than `limit` of `what`.
    pub fn limit(loc: impl Into<Loc>, what: &str, limit: usize) -> Self {
        Self::error("limit", loc, format!("too many {what}: the limit is {limit}"))
    }

    /// Says something at the place of the fault.
    pub fn here(mut self, text: impl Into<String>) -> Self {
        self.labels[0].1 = text.into();
        self
    }

    pub fn label(mut self, loc: impl Into<Loc>, text: impl Into<String>) -> Self {
        self.labels.push((loc.into(), text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// Names the use of a rule with parameters, if that is what made the rule at fault.
    pub fn within(self, instance: Option<(&str, Loc)>) -> Self {
        match instance {
            Some((name, used_at)) => {
                self.label(used_at, format!("in `{name}`, which is used here"))
            }
            None => self,
        }
    }

    /// Suggests the one of `names` that `name` is likely a slip for.
    pub fn suggest<'a>(self, name: &str, names: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, &vec_of(names)) {
            Some(other) => self.help(format!("did you mean `{other}`?")),
            None => self,
        }
    }

    pub fn loc(&self) -> Loc {
        self.labels[0].0
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl From<syn::Error> for Diagnostic {
    fn from(error: syn::Error) -> Self {
        Self::error("syntax", error.span(), error.to_string())
    }
}

/// The one of `names` that `name` is likely a slip for.
pub(crate) fn nearest<'a>(name: &str, names: &[&'a str]) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let distance = |other: &str| strsim::osa_distance(&lower, &other.to_lowercase());
    let reach = (name.chars().count() / 3).max(1);
    let near = names.iter().copied().filter(|other| other.len().abs_diff(name.len()) <= 4 * reach);
    let short = near.filter(|other| other.len() <= 100);
    let best = short.map(|other| (distance(other), other)).min_by_key(|found| found.0);
    best.filter(|found| found.0 <= reach).map(|found| found.1)
}

/// The outcome of a step that stops at its first fault.
pub(crate) type Fallible<T> = Result<T, Box<Diagnostic>>;

/// "a", "a and b", "a, b and c".
pub(crate) fn listing(items: &[String], conjunction: &str) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

/// `text` with its line breaks as escapes.
pub(crate) fn one_line(text: &str) -> String {
    text.replace('\n', "\\n").replace('\r', "\\r")
}
