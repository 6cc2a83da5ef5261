//! The chart as users read it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Goal;
use super::branches::{Branches, Site};
use super::filled::Filled;
use super::store::CellId;
use crate::grammar::{Grammar, Rule, Sym, Symbol};
use crate::util::narrow;
use crate::{Limits, Tokens};

/// A filled CYK chart, from [`Parser::chart`](crate::Parser::chart) or
/// [`Parser::table`](crate::Parser::table). Cheap to clone. Its methods take constant time
/// unless they say otherwise.
///
/// ```
/// # use cyk_forest::Parser;
/// let parser = Parser::new(&"S -> A B\nA -> 'a'\nB -> 'b'".parse()?)?;
/// let chart = parser.table("a b")?;
/// assert!(chart.is_accepted() && chart.bytes() > 0);
/// assert_eq!(chart.cells().map(|cell| cell.span()).collect::<Vec<_>>(), [0..1, 0..2, 1..2]);
/// let whole = chart.cell(0..chart.tokens().len());
/// assert!(whole.symbols().eq([chart.grammar().start()]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Chart {
    pub(crate) filled: Arc<Filled>,
    pub(crate) limits: Limits,
}

impl Chart {
    /// The grammar that it speaks of.
    pub fn grammar(&self) -> &Grammar {
        &self.filled.engine.tables.grammar
    }

    /// The sentence.
    pub fn tokens(&self) -> &Tokens {
        &self.filled.tokens
    }

    /// Whether the start symbol derives the whole sentence.
    pub fn is_accepted(&self) -> bool {
        self.filled.outcome.root.is_some()
    }

    /// The bytes that the cells, their back-pointers and the fill's indices took.
    pub fn bytes(&self) -> usize {
        self.filled.outcome.bytes
    }

    /// The cell for a span of tokens. It costs the size of the column at which the span ends.
    ///
    /// # Panics
    /// If the span runs backwards or past the last token.
    pub fn cell(&self, span: Range<usize>) -> Cell<'_> {
        assert!(span.start <= span.end && span.end <= self.tokens().len(), "no such span");
        let (column, end) = (if span.is_empty() { 0 } else { span.end }, narrow(span.end));
        let here = |&cell: &CellId| self.filled.span(Site { cell, end }) == span;
        Cell::new(&self.filled, span.clone(), self.nonterminal_cells(column).filter(here).collect())
    }

    /// Every cell of one token or more that holds a nonterminal, by end, then by start.
    /// All of them together cost a sort of the chart.
    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        let start = |cell: &CellId| self.filled.store.start(*cell) as usize;
        (1..=self.tokens().len()).flat_map(move |end| {
            let mut entries: Vec<CellId> = self.nonterminal_cells(end).collect();
            entries.sort_by_key(start);
            let cells = entries.chunk_by(|a, b| start(a) == start(b));
            cells
                .map(|cell| Cell::new(&self.filled, start(&cell[0])..end, cell.to_vec()))
                .collect::<Vec<_>>()
        })
    }

    /// The same chart under other limits, which bound its drawings and its forest.
    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Chart {
        Chart { filled: Arc::clone(&self.filled), limits: limits.beside(self.filled.bytes()) }
    }

    fn nonterminal_cells(&self, end: usize) -> impl Iterator<Item = CellId> {
        let Filled { store, engine, goal, .. } = &*self.filled;
        // The fill stops early where no sentence can go on.
        let cells = if end < store.columns.len() { store.column(narrow(end)) } else { 0..0 };
        // A table has the start symbol just where a stretch is a sentence, so it hides the copies
        // that precedence made for other places.
        let is_hidden = move |cell: CellId, symbol: Sym| {
            let tables = &engine.tables;
            let is_copy = symbol == tables.start && !tables.makes_start(store.production(cell));
            tables.grammar.is_terminal(symbol) || (is_copy && matches!(goal, Goal::Table))
        };
        cells.map(CellId).filter(move |&cell| {
            self.filled.symbol(cell).is_some_and(|symbol| !is_hidden(cell, symbol))
        })
    }
}

impl fmt::Debug for Chart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chart").field("tokens", self.tokens()).finish_non_exhaustive()
    }
}

/// The nonterminals of a [`Chart`] that derive one span, and how. Each item of its iterators
/// costs about its own size.
///
/// ```
/// # use cyk_forest::Parser;
/// let table = Parser::new(&"S -> A | 'a'\nA -> 'a'".parse()?)?.table("a")?;
/// let cell = table.cell(0..1);
/// assert_eq!(cell.symbols().map(|symbol| symbol.name()).collect::<Vec<_>>(), ["A", "S"]);
/// assert_eq!(cell.back_pointers().count(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Cell<'c> {
    pub(crate) chart: &'c Filled,
    span: Range<usize>,
    /// Sorted by name. Precedence can give one symbol several.
    entries: Vec<(Symbol<'c>, CellId)>,
}

impl<'c> Cell<'c> {
    fn new(chart: &'c Filled, span: Range<usize>, cells: Vec<CellId>) -> Cell<'c> {
        let entry =
            |cell: CellId| Some((chart.engine.tables.grammar.symbol(chart.symbol(cell)?), cell));
        let mut entries: Vec<_> = cells.into_iter().filter_map(entry).collect();
        entries.sort_by_key(|(symbol, _)| symbol.name());
        Cell { chart, span, entries }
    }

    /// Its tokens, counted from 0.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Its nonterminals, sorted by name.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol<'c>> + use<'c> {
        self.by_symbol().map(|(symbol, _)| symbol)
    }

    /// Each symbol with its entries. The iterator does not borrow this cell.
    pub(crate) fn by_symbol(&self) -> impl Iterator<Item = (Symbol<'c>, Vec<CellId>)> + use<'c> {
        let groups = self.entries.chunk_by(|a, b| a.0 == b.0);
        let groups = groups.map(|same| (same[0].0, same.iter().map(|entry| entry.1).collect()));
        groups.collect::<Vec<_>>().into_iter()
    }

    /// Each rule and choice of split points that puts one of its symbols there, lazily, in the
    /// order of the symbols.
    pub fn back_pointers(&self) -> impl Iterator<Item = BackPointer<'c>> + use<'c> {
        self.entries().flat_map(|(_, pointers)| pointers)
    }

    /// Each symbol with its back-pointers.
    pub(crate) fn entries(
        &self,
    ) -> impl Iterator<Item = (Symbol<'c>, impl Iterator<Item = BackPointer<'c>> + use<'c>)> + use<'c>
    {
        let (chart, end) = (self.chart, narrow(self.span.end));
        let grammar = &chart.engine.tables.grammar;
        let child =
            move |site: Site| Some((grammar.symbol(chart.symbol(site.cell)?), chart.span(site)));
        self.by_symbol().map(move |(symbol, copies)| {
            let (mut seen, is_alone) = (FxHashSet::default(), copies.len() == 1);
            let of_copy = move |cell: CellId| {
                let mut branches = Branches::new(chart, Site { cell, end });
                std::iter::from_fn(move || {
                    let rule = chart.applied_rule(cell, branches.advance(|_, _| true)?)?;
                    Some(BackPointer {
                        rule,
                        children: branches.children().filter_map(child).collect(),
                    })
                })
            };
            let all = copies.into_iter().flat_map(of_copy);
            (symbol, all.filter(move |pointer| is_alone || seen.insert(pointer.clone())))
        })
    }
}

impl fmt::Debug for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} ", self.span)?;
        f.debug_set().entries(self.symbols()).finish()
    }
}

/// One derivation step in a [`Cell`]: a rule, and the points at which its span is split.
/// No method costs more than the number of its children.
///
/// ```
/// # use cyk_forest::Parser;
/// let table = Parser::new(&"S -> A 'b'\nA -> 'a'".parse()?)?.table("a b")?;
/// let pointer = table.cell(0..2).back_pointers().next().unwrap();
/// assert_eq!(pointer.rule().to_string(), "S -> A 'b'");
/// assert_eq!(pointer.split_points().collect::<Vec<_>>(), [1]);
/// assert_eq!(pointer.children().map(|(_, span)| span).collect::<Vec<_>>(), [0..1, 1..2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BackPointer<'c> {
    rule: Rule<'c>,
    children: Vec<(Symbol<'c>, Range<usize>)>,
}

impl<'c> BackPointer<'c> {
    /// The rule.
    pub fn rule(&self) -> Rule<'c> {
        self.rule
    }

    /// The positions between its children: one for a binary rule, none for a unit rule.
    pub fn split_points(&self) -> impl Iterator<Item = usize> + use<'c> {
        self.children().skip(1).map(|(_, span)| span.start)
    }

    /// Each child's symbol and span, from left to right.
    pub fn children(&self) -> impl ExactSizeIterator<Item = (Symbol<'c>, Range<usize>)> + use<'c> {
        self.children.clone().into_iter()
    }
}
