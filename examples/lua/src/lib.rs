//! All of Lua 5.4's syntax, into a typed tree.
//!
//! ```
//! let (tree, root) = lua::parse("x = -a ^ 2 + 1").unwrap();
//! assert_eq!(lua::print(&tree, root), "x = ((- (a ^ 2)) + 1);\n");
//! ```

mod print;
pub mod scan;
pub mod tree;
opgen_runtime::include_parser!(lua);

pub use crate::lua::BlockParser;
use opgen_runtime::ParseError;
pub use print::print;
use tree::{BlockId, Tree};

/// Parses a chunk, and gives its tree and its outermost block.
pub fn parse(source: &str) -> Result<(Tree<'_>, BlockId), ParseError<&'static str>> {
    let mut tree = Tree::default();
    let root = lua::parse_block(source, &mut tree)?;
    Ok((tree, root))
}
