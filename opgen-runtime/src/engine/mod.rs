//! What drives the generated shift-reduce loop.
//!
//! The generator emits one function, `run`, which works on [`machine::Registers`] and a slice of
//! frames until it has a reason to [stop](machine::Stop). It can be resumed after any stop. All
//! that is rare (a full stack, an error, recovery, the end of a prefix) happens here between two
//! calls of it, and so costs valid input nothing.

pub mod drive;
pub mod input;
pub mod language;
pub mod machine;
mod parse;
mod reader;
pub mod recover;
pub mod survey;
pub mod tables;
pub mod verdicts;
