//! `opgen parse`: runs the tables directly, and builds a tree in place of the actions' values.

mod automaton;
mod builder;
mod floyd;
mod mended;
pub(crate) mod print;
mod simple;
mod spelling;
mod tokens;
mod trace;
mod tree;

use crate::grammar::Grammar;
use crate::ids::TerminalId;
use opgen_runtime::__parser::{depth_message, syntax_message};
use std::ops::Range;
use tokens::Token;

pub(crate) use floyd::Floyd;
pub(crate) use mended::Remedy;
pub(crate) use simple::parse as parse_simple;
pub(crate) use tokens::Tokens;
pub(crate) use trace::Trace;
pub(crate) use tree::Tree;

/// A fault in the input, worded as by a generated parser.
pub(crate) struct Fault {
    pub message: String,
    pub span: Range<usize>,
    pub expected: Vec<String>,
    /// An opening bracket that is not closed.
    pub unclosed: Option<Range<usize>>,
    /// Whether more text could still make a sentence.
    pub is_incomplete: bool,
    /// Whether the table has refused a token, so that a repair can follow.
    is_refusal: bool,
    pub remedy: Option<Box<Remedy>>,
}

impl Fault {
    pub fn plain(message: String, span: Range<usize>) -> Self {
        Self {
            message,
            span,
            expected: Vec::new(),
            unclosed: None,
            is_incomplete: false,
            is_refusal: false,
            remedy: None,
        }
    }

    fn too_deep(limit: usize, token: &Token) -> Self {
        Self::plain(depth_message(limit), token.span.clone())
    }

    /// For a parser that has no table to ask more of.
    fn syntax(
        grammar: &Grammar,
        text: &str,
        token: &Token,
        could_stand: impl Fn(TerminalId) -> bool,
    ) -> Self {
        let recovery = grammar.recovery();
        let real = grammar
            .terminals
            .entries()
            .filter(|&(id, _)| id != grammar.gap() && Some(id) != recovery);
        let expected = real.filter(|&(id, _)| could_stand(id));
        let (expected, labels): (Vec<_>, Vec<_>) =
            expected.map(|(_, t)| (t.name.clone(), t.label.as_str())).unzip();
        let message = syntax_message(&labels, token.found(grammar, text));
        Self {
            expected,
            is_incomplete: token.terminal == grammar.end(),
            ..Self::plain(message, token.span.clone())
        }
    }
}
