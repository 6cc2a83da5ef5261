//! The time, where there is a clock.

use std::time::{Duration, Instant};

/// WebAssembly without a system has none, and `Instant::now` traps there.
const HAS_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

/// The moment at which so much time will have passed, if that can be told.
pub(crate) fn deadline_after(time: Duration) -> Option<Instant> {
    HAS_CLOCK.then(Instant::now)?.checked_add(time)
}
