//! A large vector whose memory goes to the next one once it is dropped.
//!
//! Touching new memory for the first time takes as long as all the rest of building a large tree.

use std::ops::{Deref, DerefMut, RangeInclusive};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// The allocator itself reuses less than this, and more is not worth holding on to.
const KEPT_BYTES: RangeInclusive<usize> = 1 << 20..=256 << 20;

/// The memory of the last such vector that was dropped.
#[derive(Debug)]
pub(crate) struct Spare<T>(Arc<Mutex<Vec<T>>>);

impl<T> Default for Spare<T> {
    fn default() -> Self {
        Spare(Arc::default())
    }
}

impl<T> Spare<T> {
    /// An empty vector with room for about so many items.
    pub(crate) fn take(&self, items: usize) -> Reused<T> {
        if !KEPT_BYTES.contains(&(items * size_of::<T>())) {
            return Vec::with_capacity(items).into();
        }
        let spare = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        // A small vector must not hold the memory of a much larger one.
        let mut vector = if spare.capacity() <= 4 * items { spare } else { Vec::new() };
        vector.reserve(items);
        Reused { vector, home: Arc::downgrade(&self.0) }
    }
}

#[derive(Debug)]
pub(crate) struct Reused<T> {
    vector: Vec<T>,
    home: Weak<Mutex<Vec<T>>>,
}

impl<T> From<Vec<T>> for Reused<T> {
    fn from(vector: Vec<T>) -> Self {
        Reused { vector, home: Weak::new() }
    }
}

impl<T: Clone> Clone for Reused<T> {
    fn clone(&self) -> Self {
        self.vector.clone().into()
    }
}

impl<T> Deref for Reused<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.vector
    }
}

impl<T> DerefMut for Reused<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.vector
    }
}

impl<T> Drop for Reused<T> {
    fn drop(&mut self) {
        let is_kept = KEPT_BYTES.contains(&(self.vector.capacity() * size_of::<T>()));
        if let Some(home) = self.home.upgrade().filter(|_| is_kept) {
            self.vector.clear();
            *home.lock().unwrap_or_else(PoisonError::into_inner) = std::mem::take(&mut self.vector);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_goes_only_to_a_vector_of_about_its_size() {
        let spare = Spare::<u8>::default();
        let mut first = spare.take(8 << 20);
        first.push(1);
        drop(first);
        let second = spare.take(4 << 20);
        assert!(second.is_empty() && second.capacity() >= 8 << 20);
        drop(second);
        assert!(spare.take(1 << 20).capacity() < 8 << 20);
    }
}
