//! What the generator tells of a grammar with `option tree;`.
//!
//! While a tree grows, each symbol on the parser's stack but a gap has a *mark*: the place in a row of
//! nodes and tokens where the symbol begins. The actions of a production work on the last mark.

use crate::engine::mended::Mendable;
use crate::engine::skips::GapLexer;
use crate::parser::tables::Effect;
pub use opgen_terms::Act;

/// The raw kind of a node of tokens that a repair has left out.
pub const ERROR: u16 = 0;
/// The raw kind of white space that is skipped.
pub const WHITESPACE: u16 = 1;
/// The raw kind of other skipped text with no name. Those of the skips with a name follow it.
pub const SKIP: u16 = 2;

/// A grammar's tables for trees.
#[derive(Debug)]
pub struct TreeGrammar {
    /// The parser, with a table whose cells tell all productions apart.
    pub parser: Mendable,
    /// By the bits of a cell that are in `mask`.
    pub growths: &'static [Growth],
    /// Those bits.
    pub mask: u32,
    /// The node of each rule that matches nothing: its raw kind, and the indices here of its
    /// children, which come before it.
    pub empties: &'static [(u16, &'static [u16])],
    /// The raw kind of each terminal, and of each number after them that `gap_lexer` gives.
    pub kinds: &'static [u16],
    /// The raw kinds below this are of what is *aside*: skipped text, and error nodes.
    pub asides: u16,
    /// Takes skipped text apart.
    pub gap_lexer: GapLexer,
    /// Whether no skip that begins with white space has a name, or goes on with anything else.
    pub space_is_plain: bool,
}

/// What a cell does to the tree.
#[derive(Debug)]
pub struct Growth {
    /// What it does to the stack.
    pub effect: Effect,
    /// What the unit rules do first, by the kind of the pending operand, ascending.
    pub units: &'static [(u16, &'static [Act])],
    /// What its production does.
    pub acts: &'static [Act],
}
