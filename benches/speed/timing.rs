//! Timing, and how figures are written.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::Outcome;

const BUDGET: Duration = Duration::from_secs(2);

/// The least time of `work` in seconds, over the runs that fit in the budget, and its last result.
/// Neither `prepare` nor any freeing is timed.
pub fn fastest<P, T>(
    mut prepare: impl FnMut() -> Outcome<P>,
    mut work: impl FnMut(&P) -> Outcome<T>,
) -> Outcome<(f64, T)> {
    let (began, mut least) = (Instant::now(), f64::INFINITY);
    loop {
        let prepared = prepare()?;
        let clock = Instant::now();
        let result = black_box(work(black_box(&prepared))?);
        least = least.min(clock.elapsed().as_secs_f64());
        if began.elapsed() >= BUDGET {
            return Ok((least, result));
        }
    }
}

/// The same for work that needs no preparing.
pub fn time<T>(mut work: impl FnMut() -> Outcome<T>) -> Outcome<(f64, T)> {
    fastest(|| Ok(()), |()| work())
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
