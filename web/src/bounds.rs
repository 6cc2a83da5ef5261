//! How much work a browser's tab is asked to do.

use std::sync::atomic::{AtomicU32, Ordering};

use cyk_forest::{Cancel, Limit, Limits};
use wasm_bindgen::prelude::wasm_bindgen;

/// The page narrows a forest on the thread that takes the keys, so that has to be quick.
pub const MOST_ITEMS: usize = 30_000;
/// On a cycle, that can take time quadratic in its size.
pub const MOST_ITEMS_WITH_CYCLES: usize = 3_000;
/// Reading the clock calls out of WebAssembly, which is slow.
const CHECKS_PER_READING: u32 = 64;

#[wasm_bindgen]
extern "C" {
    /// In milliseconds.
    #[wasm_bindgen(js_namespace = Date)]
    fn now() -> f64;
}

pub fn limits() -> Limits {
    Limits::default()
        .with(Limit::Memory, 256 << 20)
        .with(Limit::Expansion, 2_000_000)
        .with(Limit::Digits, 10_000)
        .with(Limit::TreeNodes, 500_000)
        .with(Limit::Output, 16 << 20)
        .with(Limit::Page, 200_000)
}

/// The same, under which work is cancelled after so long.
pub fn limits_for(seconds: u32) -> Limits {
    let deadline = now() + 1000.0 * f64::from(seconds);
    let checks = AtomicU32::new(0);
    let is_late = move || {
        let is_due = checks.load(Ordering::Relaxed).is_multiple_of(CHECKS_PER_READING);
        // Once it is late the checks are no longer counted, so it stays late.
        if is_due && now() > deadline {
            return true;
        }
        checks.fetch_add(1, Ordering::Relaxed);
        false
    };
    limits().with_cancel(&Cancel::when(is_late))
}
