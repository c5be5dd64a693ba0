//! What is remembered at offsets of a text.
//!
//! A `BTreeMap` would do, but each kind of one adds 10 KB or more to a program. Offsets are dense,
//! so they can index a list.

use alloc::{collections::VecDeque, vec::Vec};

/// The notes within so many bytes share a page.
const PAGE: usize = 256;

/// An offset, and what tells the notes there apart.
pub(crate) type Key = (usize, usize);

/// A map from keys to `V`.
#[derive(Debug)]
pub(crate) struct Notes<V> {
    /// The number of the first page.
    first: usize,
    /// Each ascending.
    pages: VecDeque<Vec<(Key, V)>>,
}

impl<V> Default for Notes<V> {
    fn default() -> Self {
        Self { first: 0, pages: VecDeque::new() }
    }
}

impl<V> Notes<V> {
    /// The page that has `key`, and its index there.
    fn find(&self, key: Key) -> Option<(usize, usize)> {
        let page = (key.0 / PAGE).checked_sub(self.first)?;
        Some((page, self.pages.get(page)?.binary_search_by_key(&key, |note| note.0).ok()?))
    }

    pub fn get(&self, key: Key) -> Option<&V> {
        self.find(key).map(|(page, index)| &self.pages[page][index].1)
    }

    pub fn get_mut(&mut self, key: Key) -> Option<&mut V> {
        self.find(key).map(|(page, index)| &mut self.pages[page][index].1)
    }

    /// The note at `key`, which is `value` unless there is one.
    pub fn get_or_insert(&mut self, key: Key, value: V) -> &mut V {
        let number = key.0 / PAGE;
        if self.pages.is_empty() {
            self.first = number;
        }
        while self.first > number {
            self.pages.push_front(Vec::new());
            self.first -= 1;
        }
        while self.first + self.pages.len() <= number {
            self.pages.push_back(Vec::new());
        }
        let page = &mut self.pages[number - self.first];
        let found = page.binary_search_by_key(&key, |note| note.0);
        let index = found.unwrap_or_else(|index| {
            page.insert(index, (key, value));
            index
        });
        &mut page[index].1
    }

    /// Forgets the notes before `offset`.
    pub fn forget_before(&mut self, offset: usize) {
        while self.first < offset / PAGE && self.pages.pop_front().is_some() {
            self.first += 1;
        }
        if let Some(page) = self.pages.front_mut()
            && page.first().is_some_and(|note| note.0.0 < offset)
        {
            page.retain(|note| note.0.0 >= offset);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::collections::BTreeMap;

    #[test]
    fn notes_agree_with_a_sorted_map() {
        let mut seed = 1_u32;
        let mut below = |limit: usize| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 8) as usize % limit
        };
        let (mut notes, mut map) = (Notes::default(), BTreeMap::<Key, usize>::new());
        for value in 0..20_000 {
            let key = (value / 10 + below(4 * PAGE), below(2));
            assert_eq!(notes.get(key), map.get(&key));
            assert_eq!(notes.get_mut(key), map.get_mut(&key));
            if below(200) == 0 {
                let offset = key.0 + below(2) * 2 * PAGE;
                notes.forget_before(offset);
                map.retain(|key, _| key.0 >= offset);
            } else {
                assert_eq!(notes.get_or_insert(key, value), map.entry(key).or_insert(value));
            }
        }
    }
}
