//! Grammar to relations: the sets and the precedence matrix of the textbook.

#[cfg(feature = "cli")]
pub(crate) mod matrix;
pub(crate) mod relations;
pub(crate) mod sets;
pub(crate) mod shortest;
#[cfg(feature = "cli")]
pub(crate) mod simple;
