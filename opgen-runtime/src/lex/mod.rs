//! The parts of a generated lexer that are the same for every grammar.

pub mod block;
pub mod contest;
pub mod dfa;
pub mod guide;
pub mod lanes;
pub mod lines;
pub mod nested;
pub(crate) mod notes;
pub(crate) mod overruns;
pub mod scan;
pub mod spelling;
