//! The syntax of jq 1.8: [`parse`] makes a typed tree, which `Display` prints back as text.
//! [`ProgramParser::parse_tree`] makes a lossless tree of any text, with all its errors.
//!
//! Nothing here recurses, so a program may nest to any depth.

mod print;
mod text;
pub mod tree;

opgen_runtime::include_parser!(jq);

pub use crate::jq::{ProgramParser, SyntaxKind, ast};
use std::convert::Infallible;
use tree::{Program, Tree};

/// A program, and the tree that holds its terms and patterns.
#[derive(Debug, PartialEq)]
pub struct Syntax<'a> {
    /// The top of the tree.
    pub program: Program<'a>,
    /// All beneath it.
    pub tree: Tree<'a>,
}

/// Parses a program or a library.
pub fn parse(source: &str) -> Result<Syntax<'_>, opgen_runtime::ParseError<Infallible>> {
    let mut tree = Tree::for_source(source);
    let program = jq::ProgramParser::new().max_depth(usize::MAX).parse(source, &mut tree)?;
    Ok(Syntax { program, tree })
}
