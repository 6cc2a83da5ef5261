//! Timing, and how figures are written.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::Outcome;

/// Each contender runs at least so often, and until the budget is spent.
const FEWEST_ROUNDS: usize = 3;
const BUDGET: Duration = Duration::from_secs(4);

/// Does some work once, and returns its time in seconds.
pub type Contender<'c> = &'c mut dyn FnMut() -> Outcome<f64>;

/// The least time of each. They take turns, so that a slow spell of the machine falls on all alike.
pub fn fastest<const N: usize>(mut contenders: [Contender<'_>; N]) -> Outcome<[f64; N]> {
    let (began, mut least, mut rounds) = (Instant::now(), [f64::INFINITY; N], 0);
    while rounds < FEWEST_ROUNDS || began.elapsed() < BUDGET {
        for (contender, least) in contenders.iter_mut().zip(&mut least) {
            *least = least.min(contender()?);
        }
        rounds += 1;
    }
    Ok(least)
}

/// The seconds that `work` takes. Freeing its result is not timed.
pub fn time<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<f64> {
    let clock = Instant::now();
    let result = black_box(work()?);
    let seconds = clock.elapsed().as_secs_f64();
    drop(result);
    Ok(seconds)
}

/// Two significant digits, or all that stand before the point.
pub fn figure(value: f64) -> String {
    let decimals = (1.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}

pub fn ms(seconds: f64) -> String {
    figure(seconds * 1e3)
}

pub fn mb(bytes: usize) -> String {
    figure(bytes as f64 / 1e6)
}

pub fn heading(columns: &[&str]) {
    println!("\n| {} |\n|---|{}", columns.join(" | "), "---:|".repeat(columns.len() - 1));
}

pub fn row(name: &str, cells: &[String]) {
    println!("| {name} | {} |", cells.join(" | "));
}
