//! The edit that mends a syntax error.

use crate::snippet::{Excerpt, Help, Snippet, WINDOW, boundary, line_column};
use alloc::string::{String, ToString};
use alloc::vec::Vec;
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
    show: fn(&Snippet, &Repair, &mut fmt::Formatter) -> fmt::Result,
}

impl Repair {
    #[doc(hidden)]
    pub fn __new(
        span: Range<usize>,
        inserted: Vec<&'static str>,
        help: String,
        edits: Vec<Edit>,
    ) -> Self {
        Self { span, inserted, help, edits, show }
    }

    /// The tokens that are left out. If there are none it is empty, and stands where tokens are
    /// put in. It can lie a few tokens before the error.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The terminals that are put in, spelled as in [`ParseError::expected`](crate::ParseError::expected).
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

impl Help for Repair {
    fn show(&self, snippet: &Snippet, f: &mut fmt::Formatter) -> fmt::Result {
        (self.show)(snippet, self, f)
    }
}

/// The repair in words, and its line: with `+` under what is put in, `~` under what replaces
/// something, or `-` under what is left out.
fn show(snippet: &Snippet, repair: &Repair, f: &mut fmt::Formatter) -> fmt::Result {
    let source = snippet.source;
    let [start, end] = [repair.span.start, repair.span.end].map(|at| boundary(source, at));
    let line = line_column(source, start).0.saturating_add(snippet.lines_before);
    let width = line.max(snippet.line_column().0).to_string().len();
    let is_here = |edit: &(Range<usize>, &str)| edit.0.end >= start && edit.0.start <= end;
    let mut here = repair.edits().filter(is_here);
    let first = here.next();
    let new = first.iter().map(|edit| edit.1).chain(here.map(|edit| edit.1)).collect::<String>();
    let visible = new.trim_matches(' ');
    let (excerpt, mark) = if new.contains('\n') || visible.is_empty() {
        (Excerpt::new(source, start..end), if start < end { '-' } else { '^' })
    } else {
        let [from, to] =
            [start.saturating_sub(8 * WINDOW), end + 8 * WINDOW].map(|at| boundary(source, at));
        let at = start - from + new.len() - new.trim_start_matches(' ').len();
        let edited = [&source[from..start], &new, &source[end.max(start)..to.max(start)]].concat();
        (Excerpt::new(&edited, at..at + visible.len()), if start < end { '~' } else { '+' })
    };
    write!(f, "\nhelp: {repair}\n{line:width$} | {}", excerpt.text)?;
    write!(f, "\n{:width$} | {}", "", excerpt.marks(mark))
}
