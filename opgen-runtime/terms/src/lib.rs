//! Internal to opgen: the plain types that the generator writes into a parser and the runtime reads.
//! Depend on `opgen-runtime`, and not on this crate.
//!
//! They are a crate of their own so that a build script's generator does not wait for the runtime
//! to compile. Generated files that people have checked in spell them, so nothing here may change
//! or go.

#![no_std]

mod table;
mod tokens;

pub use table::{Act, Debt, Effect, Parentheses, Role, Step};
pub use tokens::{Form, Indentation, Keyword, LinePart};
