//! The lexer as a generated parser has it, so that errors in tokens get the same words.

use crate::grammar::Grammar;
use crate::lexer::{FlatDfa, Keyword, Lexer, forms, split_keywords};
use opgen_runtime::__format3::{Dfa, Form, Lexicon, Spelling};

pub(super) struct Spellings {
    flat: FlatDfa,
    classes: usize,
    patterns: Vec<(Form, Option<u16>)>,
    keywords: Vec<Keyword>,
}

impl Spellings {
    /// `None` if no parser can be generated for the size of the automaton.
    pub fn new(grammar: &Grammar, lexer: &Lexer) -> Option<Self> {
        let (dfa, keywords) = split_keywords(grammar, lexer).ok()?;
        let classes = dfa.classes.count;
        Some(Self { flat: dfa.flatten(), classes, patterns: forms(grammar), keywords })
    }

    /// What `ask` makes of them.
    pub fn with<T>(&self, grammar: &Grammar, ask: impl FnOnce(Spelling) -> T) -> T {
        let FlatDfa { ascii, run_starts, run_classes, next, accepts, vetoes, softs } = &self.flat;
        let dfa = &Dfa { ascii, run_starts, run_classes, classes: self.classes, next, accepts };
        let keywords = &Vec::from_iter(self.keywords.iter().map(|own| own.for_runtime(grammar)));
        ask(Spelling {
            lexicon: &Lexicon { dfa, vetoes, softs },
            patterns: &self.patterns,
            keywords,
        })
    }
}
