//! The edit that mends a syntax error.

use crate::error::ParseError;
use crate::snippet::{self, Help};
use alloc::{string::String, vec::Vec};
use core::{fmt, ops::Range};

/// Some bytes of a text, and what takes their place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// The bytes.
    pub span: Range<usize>,
    /// What takes their place.
    pub text: String,
}

impl Edit {
    /// Edits are applied in this order. Those that only insert at one place keep theirs.
    pub(crate) fn order(&self) -> (usize, usize) {
        (self.span.start, self.span.end)
    }
}

/// A few tokens that are put in or left out, so that a parse can go on after an error.
///
/// `Display` gives it in words, such as "insert `;`".
#[derive(Clone)]
pub struct Repair {
    pub(crate) span: Range<usize>,
    inserted: Vec<&'static str>,
    help: String,
    pub(crate) edits: Vec<Edit>,
    /// It is a field, so that only a program that makes repairs has the code that shows them.
    pub(crate) show: Help,
}

impl Repair {
    #[doc(hidden)]
    pub fn __new(
        span: Range<usize>,
        inserted: Vec<&'static str>,
        help: String,
        edits: Vec<Edit>,
    ) -> Self {
        Self { span, inserted, help, edits, show: snippet::help }
    }

    /// The tokens that are left out. If there are none it is empty, and stands where tokens are
    /// put in. It can lie a few tokens before the error.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The terminals that are put in, spelled as in [`ParseError::expected`].
    pub fn inserted(&self) -> &[&'static str] {
        &self.inserted
    }

    /// The repair as changes of the text: bytes, and what takes their place, in ascending order.
    ///
    /// Mostly there is one. Under `indentation` there is another for each line that has to move, and
    /// for tokens from outside there is none. A token with a pattern gets a short text of it.
    pub fn edits(&self) -> impl ExactSizeIterator<Item = (Range<usize>, &str)> {
        self.edits.iter().map(|edit| (edit.span.clone(), edit.text.as_str()))
    }
}

impl PartialEq for Repair {
    fn eq(&self, other: &Self) -> bool {
        (&self.span, &self.inserted, &self.help, &self.edits)
            == (&other.span, &other.inserted, &other.help, &other.edits)
    }
}

impl Eq for Repair {}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.help)
    }
}

impl fmt::Debug for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct("Repair");
        out.field("help", &self.help).field("span", &self.span).field("edits", &self.edits).finish()
    }
}

/// `text` with the [repairs](ParseError::repair) of its `errors` applied.
///
/// An edit that does not fit `text` is left out.
pub fn repaired<E>(text: &str, errors: &[ParseError<E>]) -> String {
    let repairs = errors.iter().filter_map(ParseError::repair);
    let mut edits = Vec::from_iter(repairs.flat_map(|repair| &repair.edits));
    edits.sort_by_key(|edit| edit.order());
    let (mut new, mut done) = (String::with_capacity(text.len()), 0);
    for Edit { span, text: replacement } in edits {
        if let Some(kept) = text.get(done..span.start).filter(|_| text.is_char_boundary(span.end)) {
            new.extend([kept, replacement]);
            done = span.end;
        }
    }
    new + &text[done..]
}
