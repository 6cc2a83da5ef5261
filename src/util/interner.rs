//! Numbers for lists, the same for equal ones.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::{Lists, narrow};

#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    lists: Lists<T>,
    /// Each list's number and hash.
    numbers: HashTable<(u32, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { lists: Lists::default(), numbers: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    /// With room for so many lists of one value each.
    pub(crate) fn with_capacity(lists: usize) -> Self {
        Interner {
            lists: Lists::with_capacity(lists, lists),
            numbers: HashTable::with_capacity(lists),
        }
    }

    /// The list's number, counted from 0, and whether it is new.
    pub(crate) fn intern(&mut self, list: &[T]) -> (u32, bool) {
        let hash = FxBuildHasher.hash_one(list) as u32;
        let is_equal =
            |known: &(u32, u32)| known.1 == hash && self.lists.get(known.0 as usize) == list;
        match self.numbers.entry(wide(hash), is_equal, |known| wide(known.1)) {
            Entry::Occupied(known) => (known.get().0, false),
            Entry::Vacant(free) => {
                let number = narrow(self.lists.len());
                free.insert((number, hash));
                self.lists.push(list.iter().copied());
                (number, true)
            }
        }
    }

    /// The list's number. A new list gets one only if there `is_room`.
    pub(crate) fn find_or_add(&mut self, list: &[T], is_room: bool) -> Option<u32> {
        if is_room {
            return Some(self.intern(list).0);
        }
        let is_equal = |known: &(u32, u32)| self.lists.get(known.0 as usize) == list;
        let hash = wide(FxBuildHasher.hash_one(list) as u32);
        self.numbers.find(hash, is_equal).map(|known| known.0)
    }

    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[T] {
        self.lists.get(number as usize)
    }

    /// The lists, in the order of their numbers.
    pub(crate) fn lists(&self) -> &Lists<T> {
        &self.lists
    }

    pub(crate) fn len(&self) -> usize {
        self.lists.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.lists.values()) + 4 * self.len() + self.numbers.allocation_size()
    }
}

/// The table looks at both ends of a hash.
fn wide(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
