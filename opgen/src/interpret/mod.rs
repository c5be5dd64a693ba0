//! `opgen parse`: runs the tables directly, and builds a tree in place of the actions' values.

mod floyd;
pub(crate) mod print;
mod simple;
mod tokens;
mod trace;
mod tree;

use crate::grammar::Grammar;
use crate::ids::TerminalId;
use opgen_runtime::__format1::{Found, depth_message, syntax_message};
use std::ops::Range;
use tokens::Token;

pub(crate) use floyd::Floyd;
pub(crate) use simple::parse as parse_simple;
pub(crate) use tokens::Tokens;
pub(crate) use trace::Trace;
pub(crate) use tree::Tree;

/// A fault in the input, worded as by a generated parser.
pub(crate) struct Fault {
    pub message: String,
    pub span: Range<usize>,
    pub expected: Vec<String>,
}

impl Fault {
    pub fn plain(message: String, span: Range<usize>) -> Self {
        Self { message, span, expected: Vec::new() }
    }

    fn too_deep(limit: usize, token: &Token) -> Self {
        Self::plain(depth_message(limit), token.span.clone())
    }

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
        let found = match &text[token.span.clone()] {
            _ if token.terminal == grammar.end() => Found::End,
            text if token.terminal == grammar.gap() => Found::Invalid(text),
            text => Found::Text(text),
        };
        Self { message: syntax_message(&labels, found), span: token.span.clone(), expected }
    }
}
