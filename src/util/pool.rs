//! Spare buffers, kept for the next sentence.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Buffers of a larger chart are freed, not kept.
const MOST_KEPT_BYTES: usize = 256 << 20;
const MOST_SHARED: usize = 64;
/// A buffer up to this size stays with its thread, in whose cache it is.
const MOST_OWN_BYTES: usize = 1 << 20;
const SHELVES: usize = 32;

/// On cache lines of its own, so that threads do not slow each other.
#[derive(Debug, Default)]
#[repr(align(128))]
struct Shelf<T>(Mutex<Option<Box<T>>>);

#[derive(Debug, Default)]
pub(crate) struct Pool<T> {
    own: [Shelf<T>; SHELVES],
    shared: Mutex<Vec<T>>,
}

impl<T: Default> Pool<T> {
    pub(crate) fn take(&self) -> T {
        let own = self.own().take();
        own.map_or_else(|| lock(&self.shared).pop().unwrap_or_default(), |own| *own)
    }

    pub(crate) fn give(&self, spare: T, bytes: usize) {
        if bytes <= MOST_OWN_BYTES
            && let free @ None = &mut *self.own()
        {
            *free = Some(Box::new(spare));
            return;
        }
        let mut shared = lock(&self.shared);
        if bytes <= MOST_KEPT_BYTES / (1 + shared.len()) && shared.len() < MOST_SHARED {
            shared.push(spare);
        }
    }

    fn own(&self) -> MutexGuard<'_, Option<Box<T>>> {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        thread_local!(static SHELF: usize = THREADS.fetch_add(1, Ordering::Relaxed) % SHELVES);
        lock(&self.own[SHELF.with(|shelf| *shelf)].0)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buffers_come_back_unless_they_are_too_large() {
        let pool = Pool::<u8>::default();
        for (spare, bytes) in [(1, 10), (2, 10), (3, MOST_OWN_BYTES + 1), (4, MOST_KEPT_BYTES)] {
            pool.give(spare, bytes);
        }
        assert_eq!([(); 4].map(|()| pool.take()), [1, 3, 2, 0]);
    }
}
