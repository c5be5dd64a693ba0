//! What all threads of one parse read.

use crate::engine::reader::Lexer;
use crate::parser::tables::Tables;

/// A shorter segment is quicker to parse again than to adopt.
pub(super) const SHORTEST_SEGMENT: usize = 12;

pub(super) struct Job<'a, R> {
    pub tables: &'static Tables,
    pub lexer: Lexer,
    pub text: &'a str,
    pub run: R,
    pub max_depth: usize,
    /// [`SHORTEST_SEGMENT`], or less where a test asks for tiny pieces.
    pub shortest_segment: usize,
}
