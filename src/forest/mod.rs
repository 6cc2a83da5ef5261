//! The packed forest over a chart, and the questions that can be asked of it.

pub mod borrowing;
mod count;
mod cover;
mod explain;
mod filter;
mod find;
mod fold;
mod graph;
#[cfg(any(feature = "explore", feature = "serde"))]
pub(crate) mod listing;
mod node;
mod schedule;
#[cfg(feature = "serde")]
mod serialize;
mod sweep;
mod trees;
mod weight;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use pulp::Arch;
use rustc_hash::FxHashSet;

pub use count::Count;
pub use cover::{Coverage, Part};
pub use explain::{Cause, Suspect};
pub(crate) use explain::{Diagnosis, Parting};
pub use filter::{Candidate, Judgement};
pub use find::Matches;
pub use fold::semiring::Semiring;
pub use node::{Alternative, Node};
pub use trees::Trees;
pub(crate) use trees::{Visit, Visitor};
pub use weight::{Best, BestWeights, Shares};

use crate::chart::{Chart, Filled, Site, Store, Tables};
use crate::util::narrow;
use crate::{Error, Grammar, Limits, Result, Tokens};
use count::Counts;
use graph::Graph;
use schedule::Schedule;
use sweep::{Arithmetic, Sweep};
use trees::Preferred;

/// Every parse of one sentence, with what they have in common stored once. It is a view of the
/// chart, so making it costs nothing. It is `Send + Sync`, and outlives its parser.
///
/// "The forest's size" in the costs below is the number of back-pointers that some parse uses:
/// linear in an unambiguous sentence, and at most cubic. No cost follows the number of trees,
/// and a method that names no cost takes constant time.
///
/// ```
/// # use cyk_forest::Parser;
/// let forest = Parser::new(&"E -> E '+' E | 'n'".parse()?)?.parse("n + n + n")?;
/// assert!(forest.is_ambiguous());
/// assert_eq!((forest.span(), forest.tokens().text()), (0..5, "n + n + n"));
/// assert_eq!(forest.root().symbol(), forest.grammar().start());
/// assert_eq!(forest.count()?, 2u32);
/// assert_eq!(forest.root().alternatives().count(), 2);
/// for tree in forest.trees() {
///     assert_eq!(tree?.leaves().count(), 5);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Forest {
    chart: Arc<Filled>,
    root: Site,
    limits: Limits,
    // What one question works out is kept for the next.
    schedule: OnceLock<Arc<Schedule>>,
    whole_chart: OnceLock<Arc<Option<Schedule>>>,
    graph: OnceLock<Arc<Graph>>,
    counts: OnceLock<Arc<Counts>>,
    preferred: OnceLock<Arc<Preferred>>,
}

impl Chart {
    /// The parses of the whole sentence, if it is accepted. Constant time.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> 'a' 'b'".parse()?)?;
    /// assert!(parser.table("a b")?.forest().is_some());
    /// assert!(parser.table("b a")?.forest().is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn forest(&self) -> Option<Forest> {
        let end = narrow(self.tokens().len());
        Some(Forest::new(&self.filled, Site { cell: self.filled.outcome.root?, end }, &self.limits))
    }

    /// Runs a sweep over every cell.
    fn sweep_all<A: Arithmetic, T>(&self, run: impl FnOnce(Sweep<'_>) -> Result<T>) -> Result<T> {
        let chart = &*self.filled;
        // The fill stops early where no sentence can go on.
        let schedule = Schedule::of_all_cells(chart, 0..chart.store.last_column(), &self.limits)?;
        let limits = self.limits.beside_more(schedule.bytes());
        let sweep = Sweep { chart, schedule: &schedule, limits: &limits, arch: Arch::new() };
        limits.check_room(sweep.bytes::<A>())?;
        run(sweep)
    }
}

impl Forest {
    fn new(chart: &Arc<Filled>, root: Site, limits: &Limits) -> Forest {
        let (schedule, whole_chart, graph, counts, preferred) = Default::default();
        Forest {
            chart: Arc::clone(chart),
            root,
            limits: limits.beside(chart.bytes()),
            schedule,
            whole_chart,
            graph,
            counts,
            preferred,
        }
    }

    /// The same forest under other limits. A forest starts with those of the parser that made it,
    /// so use this to ask a stored forest a new question with a new [`Cancel`](crate::Cancel) switch.
    ///
    /// ```
    /// # use cyk_forest::{Limit, Limits, Parser};
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a".repeat(50))?;
    /// assert!(forest.with_limits(Limits::default().with(Limit::Digits, 9)).count().is_err());
    /// assert!(forest.count().is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Forest {
        Forest { limits: limits.beside(self.chart.bytes()), ..self.clone() }
    }

    /// The grammar that it speaks of.
    pub fn grammar(&self) -> &Grammar {
        &self.tables().grammar
    }

    /// The sentence, or for a match the whole text.
    pub fn tokens(&self) -> &Tokens {
        &self.chart.tokens
    }

    /// The tokens that its trees span, counted from 0.
    pub fn span(&self) -> Range<usize> {
        self.chart.span(self.root)
    }

    /// The bytes that the chart took: its cells, their back-pointers and the fill's indices.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> S S | 'a'".parse()?)?;
    /// assert!(parser.parse("a".repeat(100))?.chart_bytes() < 1 << 20);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn chart_bytes(&self) -> usize {
        self.chart.outcome.bytes
    }

    /// Whether the grammar, a [lattice](crate::Lattice) or a [filter](Self::filter) has given any
    /// weight.
    pub fn is_weighted(&self) -> bool {
        self.chart.is_weighted()
    }

    /// Whether it has more than one tree. It counts nothing, and costs at most one tree's size.
    pub fn is_ambiguous(&self) -> bool {
        let store = self.store();
        let mut seen_empties = FxHashSet::default();
        let mut todo = Vec::from_iter(store.has_packs().then_some(self.root.cell));
        while let Some(cell) = todo.pop() {
            if store.is_atom(cell) || (store.is_empty(cell) && !seen_empties.insert(cell)) {
                continue;
            }
            if store.has_several(cell) {
                return true;
            }
            let only = store.first_pointer(cell);
            todo.extend([only.left, only.right]);
        }
        false
    }

    /// Whether some node is its own descendant, so that there is no end of trees. Constant time
    /// unless the grammar has a cycle, and then linear in the forest's size.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> A | 'b'\nA -> A | 'a'".parse()?)?;
    /// assert!(parser.parse("a")?.is_infinite()?);
    /// assert!(!parser.parse("b")?.is_infinite()?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If cancelled.
    pub fn is_infinite(&self) -> Result<bool, Error> {
        Ok(self.tables().has_cycles && !self.schedule()?.cycles.is_empty())
    }

    /// The textbook's table of its tokens.
    #[cfg(feature = "explore")]
    pub(crate) fn table(&self) -> Result<Chart> {
        let (engine, goal) = (&self.chart.engine, crate::chart::Goal::Table);
        let filled = Filled::new(engine, self.tokens().clone(), &self.limits, goal)?;
        Ok(Chart { limits: self.limits.beside_more(filled.bytes()), filled: Arc::new(filled) })
    }

    fn store(&self) -> &Store {
        &self.chart.store
    }

    pub(crate) fn tables(&self) -> &Tables {
        &self.chart.engine.tables
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.limits
    }

    fn schedule(&self) -> Result<&Schedule> {
        cached(&self.schedule, || Schedule::new(&self.chart, self.root, &self.limits))
    }

    /// Makes ready for a sweep in this arithmetic. Unless the [schedule](Self::schedule) has been
    /// made, it may also visit cells that no parse uses.
    fn sweep<A: Arithmetic>(&self) -> Result<Sweep<'_>> {
        let (chart, limits) = (&*self.chart, &self.limits);
        let whole_chart = match self.schedule.get() {
            Some(_) => &None,
            None => {
                cached(&self.whole_chart, || Schedule::of_whole_chart(chart, self.root, limits))?
            }
        };
        let schedule = whole_chart.as_ref().map_or_else(|| self.schedule(), Ok)?;
        let sweep = Sweep { chart, schedule, limits, arch: Arch::new() };
        self.check_room(sweep.bytes::<A>())?;
        Ok(sweep)
    }

    /// Its limits, less the memory of what earlier questions have left.
    fn limits_left(&self) -> Limits {
        let whole_chart = self.whole_chart.get().and_then(|it| Option::as_ref(it));
        let schedules = whole_chart.into_iter().chain(self.schedule.get().map(|it| &**it));
        let kept = schedules.map(Schedule::bytes).sum::<usize>()
            + self.graph.get().map_or(0, |graph| graph.bytes)
            + self.counts.get().map_or(0, |counts| counts.bytes);
        self.limits.beside_more(kept)
    }

    fn check_room(&self, bytes: usize) -> Result<()> {
        Ok(self.limits_left().check_room(bytes)?)
    }

    fn preferred(&self) -> Result<&Preferred> {
        cached(&self.preferred, || Preferred::new(&self.chart, self.root, &self.limits))
    }

    fn graph(&self) -> Result<&Graph> {
        cached(&self.graph, || {
            Graph::new(&self.chart, self.root, self.schedule()?, &self.limits_left())
        })
    }
}

fn cached<T>(cache: &OnceLock<Arc<T>>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    if let Some(known) = cache.get() {
        return Ok(known);
    }
    let made = make()?;
    Ok(cache.get_or_init(|| Arc::new(made)))
}

impl fmt::Debug for Forest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("root", &self.root()).finish_non_exhaustive()
    }
}
