//! The parts of a generated lexer that are the same for every grammar.

pub mod block;
pub mod dfa;
pub mod guide;
pub mod lanes;
mod overruns;
pub mod scan;
