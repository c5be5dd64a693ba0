//! The lexer as a generated parser has it, so that errors in tokens get the same words.

use crate::grammar::Grammar;
use crate::lexer::{FlatDfa, Keyword, Lexer, forms, split_keywords};
use opgen_runtime::__format3::{Form, Spelling};

pub(super) struct Spellings {
    flat: FlatDfa,
    patterns: Vec<(Form, Option<u16>)>,
    keywords: Vec<Keyword>,
}

impl Spellings {
    /// `None` if no parser can be generated for the size of the automaton.
    pub fn new(grammar: &Grammar, lexer: &Lexer) -> Option<Self> {
        let (dfa, keywords) = split_keywords(grammar, lexer).ok()?;
        Some(Self { flat: dfa.flatten(), patterns: forms(grammar), keywords })
    }

    /// What `ask` makes of them.
    pub fn with<T>(&self, grammar: &Grammar, ask: impl FnOnce(Spelling) -> T) -> T {
        let keywords = &Vec::from_iter(self.keywords.iter().map(|own| own.for_runtime(grammar)));
        self.flat
            .with_lexicon(|lexicon| ask(Spelling { lexicon, patterns: &self.patterns, keywords }))
    }
}
