//! Mending a rejected text with the fewest edits, for any grammar and without error rules.
//!
//! [`Parser::repair`](crate::Parser::repair) gives the edits, the mended text and its forest. A
//! [`Repairer`] has the options, and lists every cheapest repair.

mod alphabet;
mod answer;
mod likelihood;
mod mending;
mod repairer;
mod search;
mod spelled;
mod task;
mod text;

pub use answer::{Edit, Operation, Repair};
pub use repairer::Repairer;

pub(crate) fn tune(name: &'static str, default: f64) -> f64 {
    thread_local!(static KNOWN: std::cell::RefCell<Vec<(&'static str, f64)>> = Default::default());
    KNOWN.with_borrow_mut(|known| {
        if let Some(it) = known.iter().find(|it| it.0 == name) {
            return it.1;
        }
        let value = std::env::var(name).ok().and_then(|it| it.parse().ok()).unwrap_or(default);
        known.push((name, value));
        value
    })
}
