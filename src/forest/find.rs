//! The stretches of a text that are sentences.

use super::Forest;
use crate::chart::{CellId, Chart, Site};
use crate::util::narrow;

/// The forest of each stretch that [`Parser::find`](crate::Parser::find) found, sorted by start,
/// then by end. They share one chart, so each comes in constant time.
///
/// ```
/// # use cyk_forest::Parser;
/// let parser = Parser::new(&"S -> 'a' S 'b' | 'a' 'b'".parse()?)?;
/// let matches = parser.find("a a b b ? a b")?;
/// assert!(matches.chart_bytes() > 0);
/// assert_eq!(matches.clone().map(|found| found.span()).collect::<Vec<_>>(), [0..4, 1..3, 5..7]);
/// assert_eq!(matches.longest().map(|found| found.span()).collect::<Vec<_>>(), [0..4, 5..7]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matches {
    chart: Chart,
    roots: std::vec::IntoIter<Site>,
}

impl Matches {
    pub(crate) fn new(chart: Chart) -> Matches {
        let store = &chart.filled.store;
        let column = |end: u32| store.column(end).map(move |cell| Site { cell: CellId(cell), end });
        let cells = (1..=narrow(chart.tokens().len())).flat_map(column);
        let is_root =
            |site: &Site| chart.filled.engine.tables.makes_start(store.production(site.cell));
        let mut roots: Vec<Site> = cells.filter(is_root).collect();
        roots.sort_by_key(|site| store.start(site.cell));
        Matches { chart, roots: roots.into_iter() }
    }

    /// Keeps the leftmost longest matches that do not overlap, as grep would. Linear in the matches.
    #[must_use]
    pub fn longest(self) -> Matches {
        let start = |site: &Site| self.chart.filled.store.start(site.cell);
        let mut kept: Vec<Site> = Vec::new();
        for same_start in self.roots.as_slice().chunk_by(|a, b| start(a) == start(b)) {
            if kept.last().is_none_or(|last| last.end <= start(&same_start[0])) {
                kept.extend(same_start.last());
            }
        }
        Matches { roots: kept.into_iter(), ..self }
    }

    /// The bytes that the chart took.
    pub fn chart_bytes(&self) -> usize {
        self.chart.bytes()
    }
}

impl Iterator for Matches {
    type Item = Forest;

    fn next(&mut self) -> Option<Forest> {
        self.roots.next().map(|root| Forest::new(&self.chart.filled, root, &self.chart.limits))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.roots.size_hint()
    }
}

impl ExactSizeIterator for Matches {}

impl std::iter::FusedIterator for Matches {}
