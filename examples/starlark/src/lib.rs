//! Checks, outlines and renames Starlark. The grammar has no actions: all works on its tree.
//!
//! ```
//! assert!(starlark::check("def twice(x):\n    return 2 * x\n").is_empty());
//! assert_eq!(starlark::check("a == not b")[0].message, "`not` needs parentheses here");
//!
//! let renamed = starlark::rename("def f(): pass\nf( a.f,f=f ) # f\n", "f", "g");
//! assert_eq!(renamed.unwrap(), "def g(): pass\ng( a.f,f=g ) # f\n");
//! ```

mod limits;
mod outline;
mod rename;
mod scopes;
opgen_runtime::include_parser!(starlark);

pub use crate::starlark::{FileParser, SyntaxKind, ast};
use opgen_runtime::{Snippet, Tree};
pub use outline::{Item, outline};
pub use rename::{Refusal, rename};
use std::ops::Range;

/// A mistake in a module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// The bytes at fault.
    pub span: Range<usize>,
    /// What is wrong with them.
    pub message: String,
}

/// Gives the mistakes of a module, in the order of its text.
pub fn check(source: &str) -> Vec<Mistake> {
    let tree = parse(source);
    let errors = tree.errors().iter();
    let errors = errors.map(|error| Mistake { span: error.span(), message: error.to_string() });
    let mut mistakes = Vec::from_iter(errors.chain(limits::check(&tree)));
    mistakes.sort_by_key(|mistake| mistake.span.start);
    mistakes
}

/// Shows each mistake of [`check`] over its line, and a syntax error with its repair.
pub fn report(source: &str) -> Vec<String> {
    let tree = parse(source);
    let errors = tree.errors().iter();
    let errors = errors.map(|error| (error.span().start, error.snippet(source).to_string()));
    let others = limits::check(&tree).map(|Mistake { span, message }| {
        (span.start, Snippet::new(source, span, &message).to_string())
    });
    let mut shown = Vec::from_iter(errors.chain(others));
    shown.sort_by_key(|&(start, _)| start);
    shown.into_iter().map(|(_, text)| text).collect()
}

fn parse(source: &str) -> Tree<ast::File> {
    FileParser::new().parse_tree(source)
}
