//! The languages: each is an example's parser, and a grammar for tree-sitter.

use opgen_runtime::Tree;
use opgen_runtime::rowan::ast::AstNode;
use std::fmt::Debug;
use std::ops::Range;

pub struct Language<R, E> {
    pub name: &'static str,
    pub parse_tree: fn(&str) -> Tree<R, E>,
    /// The verdict of `parse`, in which repairs have no part.
    pub parses: fn(&str) -> bool,
    /// The tokens of a text, without comments and layout.
    pub tokens: fn(&str) -> Vec<Range<usize>>,
    pub peer: tree_sitter::Language,
}

fn written(tokens: impl Iterator<Item = (&'static str, Range<usize>)>) -> Vec<Range<usize>> {
    let code =
        tokens.filter(|(name, _)| !["COMMENT", "NEWLINE", "INDENT", "DEDENT"].contains(name));
    code.map(|(_, span)| span).collect()
}

pub fn lua() -> Language<impl AstNode + 'static, impl Debug + 'static> {
    Language {
        name: "Lua",
        parse_tree: |text| lua::BlockParser::new().parse_tree(text),
        parses: |text| lua::parse(text).is_ok(),
        tokens: |text| written(lua::BlockParser::new().tokens(text)),
        peer: tree_sitter_lua::LANGUAGE.into(),
    }
}

pub fn jq() -> Language<impl AstNode + 'static, impl Debug + 'static> {
    Language {
        name: "jq",
        parse_tree: |text| jq::ProgramParser::new().parse_tree(text),
        parses: |text| jq::parse(text).is_ok(),
        tokens: |text| written(jq::ProgramParser::new().tokens(text)),
        peer: tree_sitter_jq::LANGUAGE.into(),
    }
}

pub fn starlark() -> Language<impl AstNode + 'static, impl Debug + 'static> {
    Language {
        name: "Starlark",
        parse_tree: |text| starlark::FileParser::new().parse_tree(text),
        parses: |text| starlark::FileParser::new().parse(text).is_ok(),
        tokens: |text| written(starlark::FileParser::new().tokens(text)),
        peer: tree_sitter_starlark::LANGUAGE.into(),
    }
}
