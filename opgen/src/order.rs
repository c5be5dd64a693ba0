//! Sorting that is quick to compile.
//!
//! Every user builds this crate, and each type that meets `slice::sort` or a `BTreeMap` adds some
//! seventy functions to compile. A heap takes far fewer. Hot paths still use `slice::sort`.

use std::collections::BinaryHeap;

/// The distinct items, in order.
pub(crate) fn ascending<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut all = Vec::new();
    for item in items {
        // Repeats mostly come in runs, which need not go through the heap.
        if all.last() != Some(&item) {
            all.push(item);
        }
    }
    let mut all = BinaryHeap::from(all).into_sorted_vec();
    all.dedup();
    all
}

/// The positions of `keys` by rising key, and among equals in their own order.
pub(crate) fn ranking<K: Ord>(keys: impl IntoIterator<Item = K>) -> impl Iterator<Item = usize> {
    ascending(keys.into_iter().zip(0..)).into_iter().map(|(_, position)| position)
}
