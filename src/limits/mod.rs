//! Bounds on the work that a grammar or a sentence can ask for.

mod budget;
mod cancel;
mod clock;
mod meter;

use std::fmt;
use std::time::Instant;

pub(crate) use budget::Stop;
pub use cancel::Cancel;
pub(crate) use clock::deadline_after;
pub(crate) use meter::Reporter;
pub use meter::{Meter, Stage};

/// With 32-bit addresses, all that is held for a sentence must still fit: twice this, and its text.
const MOST_BYTES: u64 = if usize::BITS < 64 { 1 << 30 } else { 16 << 30 };

/// One thing that [`Limits`] bounds.
///
/// ```
/// # use cyk_forest::{Limit, Limits};
/// assert_eq!(Limits::default().get(Limit::Nesting), 10_000);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in one sentence's chart, or in the tables of one search. By default 2 GiB. The text,
    /// the chart and the answer to a question may together take twice as much.
    Memory,
    /// Levels of groups inside groups in a grammar's text. By default 10,000.
    Nesting,
    /// States, rules and symbols that repeats, automata and transforms expand to.
    /// By default 10,000,000.
    Expansion,
    /// Decimal digits in a count. By default 1,000,000.
    Digits,
    /// Nodes in one tree. By default 50,000,000.
    TreeNodes,
    /// Nodes and alternatives in one picture. By default 10,000.
    Picture,
    /// Bytes in one drawing, table or derivation, which can be quadratic in the input.
    /// By default 256 MiB.
    Output,
    /// Nodes and alternatives in one page of `cyk explore`. By default 1,000,000.
    Page,
}

impl Limit {
    /// What is too large, and its unit.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Limit::Memory => ("the work is past the memory limit", "bytes"),
            Limit::Nesting => ("the grammar is past the nesting limit", "levels"),
            Limit::Expansion => ("the grammar expands past the limit", "states and symbols"),
            Limit::Digits => ("the count is past the limit", "digits"),
            Limit::TreeNodes => ("the tree is past the limit", "nodes"),
            Limit::Picture => ("the picture is past the limit", "nodes and alternatives"),
            Limit::Output => ("the output is past the limit", "bytes"),
            Limit::Page => ("the page is past the limit", "nodes and alternatives"),
        }
    }
}

/// A value for each [`Limit`], and ways to cancel and to watch. Every method takes constant time.
///
/// ```
/// # use cyk_forest::{Limit, Limits};
/// let limits = Limits::default().with(Limit::Memory, 64 << 20);
/// assert_eq!(limits.get(Limit::Memory), 64 << 20);
/// ```
#[derive(Clone, Debug)]
pub struct Limits {
    /// In the order of [`Limit`]'s variants.
    values: [u64; 8],
    cancel: Option<Cancel>,
    meter: Option<Meter>,
    deadline: Option<Instant>,
    /// The bytes that earlier stages hold for the same sentence.
    held: usize,
    /// The bytes that the present job has taken.
    taken: usize,
    /// What the present job has spent of the expansion limit.
    spent: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            values: [
                MOST_BYTES.min(2 << 30),
                10_000,
                10_000_000,
                1_000_000,
                50_000_000,
                10_000,
                256 << 20,
                1_000_000,
            ],
            cancel: None,
            meter: None,
            deadline: None,
            held: 0,
            taken: 0,
            spent: 0,
        }
    }
}

impl Limits {
    /// Sets one limit. A value that 32-bit indices cannot serve is lowered to the highest that
    /// they can: 16 GiB of memory, or 2<sup>30</sup> of anything that is not bytes. On a 32-bit
    /// target, such as WebAssembly, memory has at most 1 GiB.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        let ceiling = match limit {
            Limit::Memory | Limit::Output => MOST_BYTES,
            _ => 1 << 30,
        };
        self.values[limit as usize] = value.min(ceiling);
        self
    }

    /// Makes work under these limits stop soon after `cancel` is triggered.
    #[must_use]
    pub fn with_cancel(mut self, cancel: &Cancel) -> Self {
        self.cancel = Some(cancel.clone());
        self
    }

    /// Makes work under these limits show on `meter` how far it has got.
    #[must_use]
    pub fn with_meter(mut self, meter: &Meter) -> Self {
        self.meter = Some(meter.clone());
        self
    }

    pub(crate) fn begin(&self, stage: Stage) -> Reporter {
        Meter::begin(self.meter.as_ref(), stage)
    }

    /// The value of one limit.
    pub fn get(&self, limit: Limit) -> u64 {
        self.values[limit as usize]
    }

    /// How many threads work under these limits may use.
    pub(crate) fn threads(&self) -> usize {
        let has_condition = self.cancel.as_ref().is_some_and(Cancel::has_condition);
        if has_condition { 1 } else { rayon::current_num_threads() }
    }
}

/// Work that would go past a [`Limit`]. The message ends by saying how to raise it in code;
/// the alternate form, `{:#}`, leaves that out.
///
/// ```
/// # use cyk_forest::{Error, Limit, Limits, Parser};
/// let limits = Limits::default().with(Limit::TreeNodes, 3);
/// let parser = Parser::builder(&"S -> 'a' S |".parse()?).limits(limits).build()?;
/// let Err(Error::Limit(error)) = parser.parse("a a")?.tree() else { panic!() };
/// assert_eq!((error.limit(), error.value()), (Limit::TreeNodes, 3));
/// assert_eq!(format!("{error:#}"), "the tree is past the limit of 3 nodes");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub struct LimitError {
    limit: Limit,
    value: u64,
}

impl LimitError {
    /// The limit that was reached.
    pub fn limit(&self) -> Limit {
        self.limit
    }

    /// The value that the limit had.
    pub fn value(&self) -> u64 {
        self.value
    }
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, unit) = self.limit.words();
        write!(f, "{what} of {} {unit}", self.value)?;
        if !f.alternate() {
            write!(f, "; raise it with `Limits::with(Limit::{:?}, ..)`", self.limit)?;
        }
        Ok(())
    }
}
