//! What drives the generated shift-reduce loop.
//!
//! The generator emits one function, `run`, which works on [`registers::Registers`] and a slice of
//! frames until it has a reason to [stop](registers::Stop). It can be resumed after any stop. All
//! that is rare (a full stack, an error, recovery, the end of a prefix) happens here between two
//! calls of it, and so costs valid input nothing.

pub mod attempts;
pub mod drive;
pub mod ending;
pub mod frames;
pub mod indented;
pub mod input;
pub mod lexers;
pub mod mended;
pub mod noted_skips;
pub mod reader;
pub mod recover;
pub mod registers;
pub(crate) mod report;
pub mod skips;
mod snapshot;
mod source;
pub mod survey;
pub mod values;
pub mod verdicts;
