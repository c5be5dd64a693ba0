//! A parser generator for operator-precedence grammars.
//!
//! This crate is the generator: a build script calls [`build`] or a [`Builder`], and the crate
//! being built takes in the parser with `opgen_runtime::include_parser!`.
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), opgen::Error> {
//!     opgen::build()
//! }
//! ```
//!
//! As a build dependency it wants `default-features = false`, which leaves the command line out.

// Much of the analysis is only ever shown, and only by the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod analysis;
mod build_script;
#[cfg(feature = "cli")]
mod cli;
mod configuration;
mod diagnostic;
mod emit;
mod explain;
#[cfg(feature = "cli")]
mod format;
mod grammar;
mod ids;
mod in_macro;
#[cfg(feature = "cli")]
mod interpret;
mod lexer;
mod limits;
#[cfg(feature = "cli")]
mod lsp;
mod manifest;
#[cfg(feature = "cli")]
mod outline;
mod pipeline;
mod report;
#[cfg(feature = "cli")]
mod sample;
mod source;
mod syntax;
mod table;
mod vecs;
mod visit;

pub use build_script::{Builder, Error, build};

/// The doors of `opgen!` and of the `opgen` command. They are no part of the interface.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "cli")]
    pub use crate::cli::{Streams, run};
    pub use crate::in_macro::expand;
}
