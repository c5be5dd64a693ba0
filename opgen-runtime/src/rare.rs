//! What few parses need.

use alloc::boxed::Box;
use core::ops::{Deref, DerefMut};

/// A box that is mostly absent. Dropping it is one test in place, and the code that drops a `T` is
/// in the program once.
#[derive(Debug, Default)]
pub(crate) struct Rare<T>(pub Option<Box<T>>);

impl<T> Deref for Rare<T> {
    type Target = Option<Box<T>>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Rare<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<T> Drop for Rare<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(content) = self.0.take() {
            release(content);
        }
    }
}

#[cold]
#[inline(never)]
fn release<T>(content: T) {
    drop(content);
}
