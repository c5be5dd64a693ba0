//! The error of a generated parser.

use crate::rare::Rare;
use crate::repair::{Edit, Repair};
use crate::snippet::{Snippet, line_column};
use crate::telling::{Telling, Told};
use alloc::{boxed::Box, string::String, vec::Vec};
use core::{fmt, ops::Range};

/// The error type of actions in a grammar with no `error` declaration.
pub type BoxedError = Box<dyn core::error::Error + Send + Sync>;

/// Why a parse failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token stands where no sentence of the grammar could have it.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// The text here is no token of the grammar.
    InvalidToken,
    /// The input nests deeper than the parser's `max_depth`.
    TooDeep,
    /// An action, or your own lexer, failed: see [`ParseError::user_error`].
    User,
}

/// What went wrong, and where. `E` is the grammar's `error` type.
///
/// `Display` gives the message alone; [`snippet`](Self::snippet) adds the place and the source line.
/// Two errors that differ only in their [repair](Self::repair) are equal.
#[derive(Clone, PartialEq, Eq)]
pub struct ParseError<E = BoxedError>(Box<Details<E>>);

/// The repair, which no comparison looks at.
struct Remedy(Rare<Repair>);

impl Clone for Remedy {
    #[inline]
    fn clone(&self) -> Self {
        Self(Rare(Option::clone(&self.0)))
    }
}

impl PartialEq for Remedy {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Remedy {}

#[derive(Clone, PartialEq, Eq)]
struct Details<E> {
    kind: ErrorKind,
    span: Range<usize>,
    unclosed: Option<Range<usize>>,
    repair: Remedy,
    cause: Cause<E>,
}

#[derive(Clone, PartialEq, Eq)]
enum Cause<E> {
    Parser(Telling),
    User(E),
}

impl<E> ParseError<E> {
    /// One that is all said by its `message`.
    pub(crate) fn new(kind: ErrorKind, span: Range<usize>, message: String) -> Self {
        Self::told(kind, span, Telling::Done(Told { message, ..Told::default() }))
    }

    pub(crate) fn told(kind: ErrorKind, span: Range<usize>, telling: Telling) -> Self {
        Self::of(kind, span, Cause::Parser(telling))
    }

    fn of(kind: ErrorKind, span: Range<usize>, cause: Cause<E>) -> Self {
        Self(Box::new(Details { kind, span, unclosed: None, repair: Remedy(Rare(None)), cause }))
    }

    fn words(&self) -> Option<&Told> {
        match &self.0.cause {
            Cause::Parser(telling) => Some(telling.told()),
            Cause::User(_) => None,
        }
    }

    pub(crate) fn with_unclosed(mut self, bracket: Option<Range<usize>>) -> Self {
        self.0.unclosed = bracket;
        self
    }

    pub(crate) fn with_repair(mut self, repair: Option<Repair>) -> Self {
        self.0.repair = Remedy(Rare(repair.map(Box::new)));
        self
    }

    /// The error with each of its spans as `moved` gives it.
    pub(crate) fn with_spans(mut self, moved: &dyn Fn(Range<usize>) -> Range<usize>) -> Self {
        let Details { span, unclosed, repair: Remedy(repair), .. } = &mut *self.0;
        let of_repair = repair.iter_mut().flat_map(|repair| {
            let Repair { span, edits, .. } = &mut **repair;
            edits.iter_mut().map(|edit| &mut edit.span).chain([span])
        });
        for span in of_repair.chain(unclosed).chain([span]) {
            *span = moved(span.clone());
        }
        self
    }

    pub(crate) fn user(error: E, span: Range<usize>) -> Self {
        Self::of(ErrorKind::User, span, Cause::User(error))
    }

    /// Why the parse failed.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes at fault: the first token that no sentence could have there, or what the failed
    /// action matched. At the end of the input the range is empty.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// Exactly the terminals that could stand at [`span`](Self::span): a token by its name, a
    /// literal in its quotes, the end of the input as `$`. Empty unless this is a syntax error.
    pub fn expected(&self) -> &[&'static str] {
        self.words().map_or(&[], |told| &told.expected)
    }

    /// The innermost opening bracket, if the input ends or another kind of bracket closes before
    /// this one does.
    pub fn unclosed(&self) -> Option<Range<usize>> {
        self.0.unclosed.clone()
    }

    /// Whether more text could still make a sentence, so that a prompt should ask for another line.
    ///
    /// That is so if the input ends too early, also within a token that could stand there: in an
    /// open string or comment, in a keyword or a long operator, or in `1e` for `1e5`. It is never
    /// so for [`TooDeep`](ErrorKind::TooDeep) and [`User`](ErrorKind::User).
    pub fn is_incomplete(&self) -> bool {
        self.words().is_some_and(|told| told.is_incomplete)
    }

    /// The edit after which the parse went on, for an error from `errors` or from a tree.
    pub fn repair(&self) -> Option<&Repair> {
        self.0.repair.0.as_deref()
    }

    /// The error of the action or lexer that failed.
    pub fn user_error(&self) -> Option<&E> {
        match &self.0.cause {
            Cause::User(error) => Some(error),
            Cause::Parser(_) => None,
        }
    }

    /// Like [`user_error`](Self::user_error), by value.
    pub fn into_user_error(self) -> Option<E> {
        match self.0.cause {
            Cause::User(error) => Some(error),
            Cause::Parser(_) => None,
        }
    }

    /// The line and column of the error in `source`, both from 1. Columns count characters.
    pub fn line_column(&self, source: &str) -> (usize, usize) {
        line_column(source, self.0.span.start)
    }

    /// The message with its line and column, over the line of `source` with a caret. An
    /// [unclosed](Self::unclosed) bracket is pointed at too, and a [repair](Self::repair) is shown.
    pub fn snippet<'a>(&'a self, source: &'a str) -> Snippet<'a>
    where
        E: fmt::Display,
    {
        Snippet::new(source, self.span(), self)
            .with_unclosed(self.unclosed())
            .with_repair(self.repair())
    }
}

#[cfg(feature = "tree")]
impl ParseError<core::convert::Infallible> {
    /// A copy, with any type for the errors of actions.
    pub(crate) fn widened<E>(&self) -> ParseError<E> {
        let Details { kind, span, unclosed, repair, cause: Cause::Parser(telling) } =
            (*self.0).clone();
        ParseError(Box::new(Details {
            kind,
            span,
            unclosed,
            repair,
            cause: Cause::Parser(telling),
        }))
    }
}

impl<E: fmt::Display> fmt::Display for ParseError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.cause {
            Cause::Parser(telling) => f.write_str(&telling.told().message),
            Cause::User(error) => error.fmt(f),
        }
    }
}

impl<E: fmt::Debug> fmt::Debug for ParseError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct("ParseError");
        out.field("kind", &self.0.kind).field("span", &self.0.span);
        match &self.0.cause {
            Cause::Parser(telling) => out.field("message", &telling.told().message),
            Cause::User(error) => out.field("error", error),
        };
        out.finish()
    }
}

impl<E: fmt::Display + fmt::Debug> core::error::Error for ParseError<E> {}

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

/// The outcome of a parse that goes on after errors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Recovered<T, E = BoxedError> {
    /// The value, with stand-ins where errors were; `None` if no `@error` could take one of them.
    pub value: Option<T>,
    /// The errors, in the order in which they were met.
    pub errors: Vec<ParseError<E>>,
}
