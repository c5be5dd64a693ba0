//! The parts of a generated lexer that are the same for every grammar.

pub mod dfa;
pub mod lanes;
pub mod scan;
