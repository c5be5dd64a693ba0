//! What a repair has to know of a grammar beyond its table.

use crate::lex::nested::Nested;
use crate::parser::language::Automaton;
use crate::parser::tables::Role;
use opgen_terms::Debt;

/// The tokens that can be put in, and how many are needed.
#[derive(Clone, Copy, Debug)]
pub struct Stock<'a> {
    /// By terminal, a short text of it, if one is known. Those of `indentation` have the empty one.
    pub spellings: &'a [Option<&'a str>],
    /// What is skipped between two tokens; empty if nothing is.
    pub space: &'a str,
    /// Each `nested` pattern, with its terminal unless it is a skip.
    pub nested: &'a [(Nested<'a>, Option<u16>)],
    /// By state.
    pub debts: &'a [Debt],
}

/// What a repair does with a token, the likeliest to be meant first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likelihood {
    /// Only the margin of a line changes.
    Margin,
    Closer,
    Separator,
    /// A token that was typed twice is left out.
    Repetition,
    Value,
    Word,
    Operator,
    Opener,
    LeftOut,
}

impl Stock<'_> {
    /// How likely it is that a token of `terminal` is missing, unless none can be put in.
    pub(super) fn likelihood(
        &self,
        automaton: &dyn Automaton,
        terminal: usize,
    ) -> Option<Likelihood> {
        let is_word = || self.spelling(terminal).starts_with(char::is_alphabetic);
        Some(match automaton.role_of(terminal) {
            Role::Recovery | Role::End | Role::Invalid => return None,
            Role::Close(_) => Likelihood::Closer,
            Role::Landmark if is_word() => Likelihood::Word,
            Role::Landmark | Role::Separator => Likelihood::Separator,
            Role::Token => Likelihood::Value,
            Role::Operator => Likelihood::Operator,
            Role::Open(_) => Likelihood::Opener,
        })
    }

    pub(super) fn spelling(&self, terminal: usize) -> &str {
        self.spellings[terminal].unwrap_or_default()
    }
}
