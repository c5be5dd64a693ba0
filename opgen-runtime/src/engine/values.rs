//! How the generated loop moves its values.

use alloc::vec::Vec;
use core::mem;

/// A generated type that can hold nothing.
pub trait Empty {
    /// The value that holds nothing.
    const EMPTY: Self;
}

/// A value that is never `Copy`. Matching an enum for a `Copy` field leaves the enum to be dropped,
/// which costs a call and a copy of all of it.
#[derive(Debug)]
pub struct Moved<T>(pub T);

/// Moves the value out of `slot`.
#[inline(always)]
pub fn take<T: Empty>(slot: &mut T) -> T {
    mem::replace(slot, T::EMPTY)
}

/// Fills a slot that is known to be empty, which saves the call to drop its content.
#[inline(always)]
pub fn put<T>(slot: &mut T, value: T) {
    mem::forget(mem::replace(slot, value));
}

/// A list with its first item. Asking for the room at once is quicker than growing from nothing.
#[inline(always)]
pub fn list<T>(first: T) -> Vec<T> {
    let mut list = Vec::with_capacity(4);
    list.push(first);
    list
}

/// `list` with one more item.
#[inline(always)]
pub fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

/// Ends a path that the tables rule out. Leaking the value keeps its drop code off every such path.
#[inline(always)]
pub fn ruled_out<T>(value: T) -> ! {
    mem::forget(value);
    corrupt()
}

#[cold]
#[inline(never)]
fn corrupt() -> ! {
    unreachable!("the generated parser's stack does not match its tables")
}
