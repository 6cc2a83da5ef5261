//! Bounds on the work that a grammar or a sentence can ask for.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::meter::{Meter, Reporter, Stage};

/// A sentence and the answer to a question about it may take twice the memory limit, and this.
const SPARE_BYTES: u64 = 4 << 20;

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
    /// The bytes that earlier stages hold for the same sentence.
    held: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            values: [
                2 << 30,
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
            held: 0,
        }
    }
}

impl Limits {
    /// Sets one limit. A value that 32-bit indices cannot serve is lowered to the highest that
    /// they can: 16 GiB of memory, or 2<sup>30</sup> of anything that is not bytes.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        let ceiling = match limit {
            Limit::Memory | Limit::Output => 16 << 30,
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

    pub(crate) fn begin(&self, stage: Stage) -> Reporter<'_> {
        Meter::begin(self.meter.as_ref(), stage)
    }

    /// The value of one limit.
    pub fn get(&self, limit: Limit) -> u64 {
        self.values[limit as usize]
    }

    /// For doing again what has been done once within some limits, and so cannot get out of hand.
    pub(crate) fn for_repeating() -> Limits {
        Limits::default().with(Limit::Memory, u64::MAX)
    }

    /// The same limits, which nothing can cancel.
    pub(crate) fn without_cancel(&self) -> Limits {
        Limits { cancel: None, ..self.clone() }
    }

    /// How many threads work under these limits may use.
    pub(crate) fn threads(&self) -> usize {
        let has_condition = self.cancel.as_ref().is_some_and(|it| it.0.condition.is_some());
        if has_condition { 1 } else { rayon::current_num_threads() }
    }

    /// Fails if `needed` is past the limit.
    #[inline]
    pub(crate) fn check(&self, limit: Limit, needed: usize) -> Result<(), LimitError> {
        match limit {
            _ if needed as u64 > self.get(limit) => Err(self.exceeded(limit)),
            Limit::Memory => self.check_room(needed),
            // A text is put together from its lines.
            Limit::Output => self.check_room(needed.saturating_mul(2)),
            _ => Ok(()),
        }
    }

    /// The same limits, for work that is done while so many bytes are held for its sentence.
    pub(crate) fn beside(&self, held: usize) -> Limits {
        Limits { held, ..self.clone() }
    }

    /// The same, for so many more bytes.
    pub(crate) fn beside_more(&self, bytes: usize) -> Limits {
        self.beside(self.held + bytes)
    }

    /// The bytes that such work may take.
    #[inline]
    pub(crate) fn room(&self) -> usize {
        let all = usize::try_from(2 * self.get(Limit::Memory) + SPARE_BYTES).unwrap_or(usize::MAX);
        all.saturating_sub(self.held)
    }

    #[inline]
    pub(crate) fn check_room(&self, needed: usize) -> Result<(), LimitError> {
        if needed > self.room() { Err(self.exceeded(Limit::Memory)) } else { Ok(()) }
    }

    pub(crate) fn exceeded(&self, limit: Limit) -> LimitError {
        LimitError { limit, value: self.get(limit) }
    }

    #[inline]
    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }
}

/// A switch that stops a long parse, count, search or conversion from another thread.
/// Clones share it. Every method takes constant time.
///
/// ```
/// # use cyk_forest::{Cancel, Error, Limits, Parser};
/// let cancel = Cancel::new();
/// let limits = Limits::default().with_cancel(&cancel);
/// let parser = Parser::builder(&"S -> S S | 'a'".parse()?).limits(limits).build()?;
/// let forest = parser.parse("a".repeat(100))?;
/// let endless = std::thread::spawn(move || forest.trees().last());
/// cancel.cancel();
/// assert!(cancel.is_cancelled());
/// assert_eq!(endless.join().unwrap(), Some(Err(Error::Cancelled)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Cancel(Arc<Switch>);

#[derive(Default)]
struct Switch {
    is_triggered: AtomicBool,
    condition: Option<Box<dyn Fn() -> bool + Send + Sync + RefUnwindSafe>>,
}

impl Cancel {
    /// A switch that has not been triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// A switch that also counts as triggered whenever `condition` holds, so that stopping needs no
    /// second thread. Work under it stays on the thread that called for it, and asks very often.
    /// Once the condition holds, it must go on holding until that work has ended.
    ///
    /// ```
    /// # use std::time::{Duration, Instant};
    /// # use cyk_forest::{Cancel, Error, Limits, Parser};
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a".repeat(100))?;
    /// let deadline = Instant::now() + Duration::from_millis(10);
    /// let limits = Limits::default().with_cancel(&Cancel::when(move || Instant::now() > deadline));
    /// assert_eq!(forest.with_limits(limits).trees().last(), Some(Err(Error::Cancelled)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn when(condition: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Cancel(Arc::new(Switch { condition: Some(Box::new(condition)), ..Switch::default() }))
    }

    /// Triggers the switch, for good.
    pub fn cancel(&self) {
        self.0.is_triggered.store(true, Ordering::Relaxed);
    }

    /// Whether the switch has been triggered.
    pub fn is_cancelled(&self) -> bool {
        let Switch { is_triggered, condition } = &*self.0;
        is_triggered.load(Ordering::Relaxed) || condition.as_ref().is_some_and(|holds| holds())
    }
}

impl fmt::Debug for Cancel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cancel").field(&self.0.is_triggered).finish()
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
