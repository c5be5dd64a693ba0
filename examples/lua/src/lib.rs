//! All of Lua 5.4's syntax, into a typed tree.
//!
//! ```
//! let (tree, root) = lua::parse("x = -a ^ 2 + 1").unwrap();
//! assert_eq!(lua::print(&tree, root), "x = ((- (a ^ 2)) + 1);\n");
//! ```
//!
//! The same grammar gives a lossless tree of any text, with all its errors:
//!
//! ```
//! let tree = lua::BlockParser::new().parse_tree("f(1 -- one\nx = 2");
//! assert_eq!(tree.errors()[0].repair().unwrap().to_string(), "insert `)`");
//! assert!(matches!(tree.root().statements().last(), Some(lua::ast::Stat::Assign(_))));
//! ```

mod print;
pub mod scan;
pub mod tree;
opgen_runtime::include_parser!(lua);

pub use crate::lua::{BlockParser, SyntaxKind, ast};
use opgen_runtime::ParseError;
pub use print::print;
use tree::{BlockId, Tree};

/// Parses a chunk, and gives its tree and its outermost block.
pub fn parse(source: &str) -> Result<(Tree<'_>, BlockId), ParseError<&'static str>> {
    let mut tree = Tree::default();
    let root = lua::parse_block(source, &mut tree)?;
    Ok((tree, root))
}
