//! All of Starlark's syntax, with indentation and no lexer of its own.
//!
//! ```
//! assert!(starlark::check("def twice(x):\n    return 2 * x\n").is_empty());
//! assert_eq!(starlark::check("a == not b")[0].message, "`not` needs parentheses here");
//! ```

mod limits;
opgen_runtime::include_parser!(starlark);

pub use crate::starlark::FileParser;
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
    let parser = FileParser::new();
    let errors = parser.parse_recovering(source).errors.into_iter();
    let mut mistakes: Vec<Mistake> = errors
        .map(|error| Mistake { span: error.span(), message: error.to_string() })
        .chain(parser.tokens(source).filter_map(|(name, span)| limits::check(source, name, span)))
        .collect();
    mistakes.sort_by_key(|mistake| mistake.span.start);
    mistakes
}
