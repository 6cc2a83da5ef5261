//! Telling another thread how far long work has got.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// A kind of work whose length is known ahead. It displays as a word, such as `counting`.
/// [`Meter`] has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Filling a chart, measured in tokens.
    Parsing,
    /// Counting the trees of a dense forest.
    Counting,
    /// Finding the best trees, or the total weight.
    Weighing,
}

const STAGES: [Stage; 3] = [Stage::Parsing, Stage::Counting, Stage::Weighing];
const PARTS: u32 = 1 << 16;

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Stage::Parsing => "parsing",
            Stage::Counting => "counting",
            Stage::Weighing => "weighing",
        })
    }
}

/// Shows another thread how far the work under some [`Limits`](crate::Limits) has got. Clones share
/// it. Every method takes constant time.
///
/// ```
/// # use cyk_forest::{Limits, Meter, Parser};
/// let meter = Meter::new();
/// let parser = Parser::new(&"S -> S S | 'a'".parse()?)?;
/// let forest = parser.with_limits(Limits::default().with_meter(&meter)).parse("a".repeat(100))?;
/// let work = std::thread::spawn(move || forest.count());
/// while !work.is_finished() {
///     if let Some((stage, share)) = meter.read() {
///         eprintln!("{stage}: {:.0}%", 100.0 * share);
///     }
///     std::thread::sleep(std::time::Duration::from_millis(50));
/// }
/// assert_eq!(meter.read(), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Meter(Arc<AtomicU32>);

impl Meter {
    /// A meter that shows no work.
    pub fn new() -> Self {
        Self::default()
    }

    /// The stage that is under way, and the share of it that is done, from 0 to 1. None between
    /// stages, and during work of another kind.
    pub fn read(&self) -> Option<(Stage, f64)> {
        let reading = self.0.load(Ordering::Relaxed).checked_sub(PARTS)?;
        Some((STAGES[(reading / PARTS) as usize], f64::from(reading % PARTS) / f64::from(PARTS)))
    }

    pub(crate) fn begin(meter: Option<&Meter>, stage: Stage) -> Reporter {
        Reporter { meter: meter.cloned(), stage }
    }
}

/// One stage of work, which ends when this is dropped.
#[derive(Debug)]
pub(crate) struct Reporter {
    meter: Option<Meter>,
    stage: Stage,
}

impl Reporter {
    pub(crate) fn report(&self, share: f64) {
        if let Some(meter) = &self.meter {
            let parts = ((share * f64::from(PARTS)) as u32).min(PARTS - 1);
            meter.0.store((self.stage as u32 + 1) * PARTS + parts, Ordering::Relaxed);
        }
    }
}

impl Drop for Reporter {
    fn drop(&mut self) {
        // Short work reports nothing, and so threads that share a meter need not write to it.
        if let Some(meter) = self.meter.as_ref().filter(|meter| meter.read().is_some()) {
            meter.0.store(0, Ordering::Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stage_shows_until_it_ends() {
        let meter = Meter::new();
        for stage in STAGES {
            let reporter = Meter::begin(Some(&meter), stage);
            reporter.report(0.25);
            assert_eq!(meter.read(), Some((stage, 0.25)));
            reporter.report(1.0);
            assert!(meter.read().is_some_and(|reading| reading.0 == stage && reading.1 > 0.99));
            drop(reporter);
            assert_eq!(meter.read(), None);
        }
    }
}
