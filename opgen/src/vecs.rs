//! Collecting and sorting that is quick to compile.
//!
//! Every user's build compiles the generator. `collect`, `extend` and an array's `map` have rustc
//! make a dozen functions for each call with a new type or closure, and `sort` makes about thirty.
//! These make two or three.

use std::cmp::Ordering;

/// The items, in their order.
pub(crate) fn vec_of<T>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut all = Vec::new();
    for item in items {
        all.push(item);
    }
    all
}

/// [`vec_of`] at the end of a chain.
pub(crate) trait IntoVec: Iterator + Sized {
    fn into_vec(self) -> Vec<Self::Item> {
        vec_of(self)
    }
}

impl<I: Iterator> IntoVec for I {}

/// In place of `extend`.
pub(crate) trait PushAll<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}

/// In place of an array's `map`, for a pair.
pub(crate) trait MapBoth<T> {
    fn map_both<U>(self, f: impl FnMut(T) -> U) -> [U; 2];
}

impl<T> MapBoth<T> for [T; 2] {
    fn map_both<U>(self, mut f: impl FnMut(T) -> U) -> [U; 2] {
        let [one, other] = self;
        [f(one), f(other)]
    }
}

/// The items in ascending order, each once.
pub(crate) fn sorted_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut all = sorted(items);
    all.dedup();
    all
}

/// The items in ascending order.
pub(crate) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut all = vec_of(items);
    let order = order_of(&all);
    arrange(&mut all, order);
    all
}

/// The items by ascending keys. Those with equal keys keep their order.
pub(crate) fn sorted_by_key<T, K: Ord>(
    items: impl IntoIterator<Item = T>,
    key: impl FnMut(&T) -> K,
) -> Vec<T> {
    let mut all = vec_of(items);
    sort_by_key(&mut all, key);
    all
}

/// [`sorted_by_key`] in place. Each key is made once.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], mut key: impl FnMut(&T) -> K) {
    let mut keys = Vec::with_capacity(items.len());
    for item in &*items {
        keys.push(key(item));
    }
    arrange(items, order_of(&keys));
}

/// The indices of `keys` from the least key to the greatest, or none if they are in order.
fn order_of<K: Ord>(keys: &[K]) -> Vec<usize> {
    sorted_indices(keys.len(), &|one, other| keys[one].cmp(&keys[other]))
}

/// The one sort that is compiled.
fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    let mut indices = Vec::from_iter(0..count);
    indices.sort_by(|&one, &other| compare(one, other));
    indices
}

/// Moves the item at `order[index]` to `index`, one cycle of the permutation after the other.
fn arrange<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..order.len() {
        let mut to = start;
        loop {
            let from = std::mem::replace(&mut order[to], to);
            if from == start {
                break;
            }
            items.swap(to, from);
            to = from;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn every_short_list_is_sorted_as_the_standard_library_sorts_it() {
        for length in 0..=5 {
            for number in 0..5_u32.pow(length) {
                let keys = Vec::from_iter((0..length).map(|digit| number / 5_u32.pow(digit) % 5));
                let mut stable = Vec::from_iter(keys.iter().enumerate());
                stable.sort_by_key(|one| *one.1);
                assert_eq!(sorted_by_key(keys.iter().enumerate(), |one| *one.1), stable);
                assert_eq!(sorted(&keys), Vec::from_iter(stable.iter().map(|one| one.1)));
                assert_eq!(sorted_set(&keys), Vec::from_iter(BTreeSet::from_iter(&keys)));
            }
        }
    }
}
