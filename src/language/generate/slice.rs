//! The cells that the sentences of some lengths are made of.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::Generator;
use crate::language::bounds::UNBOUNDED;
use crate::language::table::{FillOrder, Layout, LengthCell, Table};
use crate::{Error, Limits, Result};

/// What is charged for a cell: whether it has a word, and the place of its count.
const CELL_BYTES: usize = 8;

/// All sentences of one length, or up to one, with their trees. It is `Send + Sync` and cheap to
/// clone, and what one question works out is kept for the next.
///
/// ```
/// # use cyk_forest::Parser;
/// let generator = Parser::new(&"E -> E '+' E | 'x' | 'y'".parse()?)?.generator()?;
/// let slice = generator.of_length(5)?;
/// assert_eq!(slice.length(), 5);
/// assert_eq!(slice.sentences().count(), 8);
/// assert_eq!(slice.count()?, 16u32);
/// assert!(generator.of_length(4)?.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Slice {
    pub(super) generator: Generator,
    pub(super) lengths: RangeInclusive<usize>,
    /// The start symbol's cell for each of those that has a sentence, rising.
    pub(super) roots: Arc<[LengthCell]>,
    /// Whether a cell has a word.
    derives: Arc<Table<bool>>,
    pub(super) is_infinite: OnceLock<bool>,
    pub(super) counts: OnceLock<Arc<Counts>>,
}

/// The trees of each cell that is used. Where there is no end of them, it counts the empty word
/// once, and one way through each cycle to each of its exits.
#[derive(Debug)]
pub(super) struct Counts {
    /// By leading cell: its place in `values`.
    pub(super) places: Table<u32>,
    pub(super) values: Vec<BigUint>,
    /// The trees of all roots.
    pub(super) total: BigUint,
}

impl Counts {
    pub(super) fn of(&self, layout: &Layout, cell: LengthCell) -> &BigUint {
        &self.values[self.places.get(layout.leader(cell)) as usize]
    }

    pub(super) fn product(&self, layout: &Layout, [head, tail]: [LengthCell; 2]) -> BigUint {
        self.of(layout, head) * self.of(layout, tail)
    }
}

impl Generator {
    /// The sentences of exactly `length` terminals. It costs at most the grammar's size times the
    /// square of the length.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn of_length(&self, length: usize) -> Result<Slice, Error> {
        self.slice(length..=length)
    }

    /// The sentences of at most `length` terminals, at the same cost. The shortest are listed first,
    /// and all trees are counted and sampled together.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let slice = Parser::new(&"S -> 'a' S 'b' |".parse()?)?.generator()?.up_to_length(5)?;
    /// assert_eq!(slice.count()?, 3u32);
    /// assert_eq!(slice.sentences().last().unwrap()?.text(), "a a b b");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the memory limit.
    pub fn up_to_length(&self, length: usize) -> Result<Slice, Error> {
        self.slice(0..=length)
    }

    pub(super) fn slice(&self, lengths: RangeInclusive<usize>) -> Result<Slice> {
        let layout = &*self.layout;
        let vertex = layout.outline.start;
        let bounds = layout.bounds.lengths(vertex);
        let longest = *lengths.end().min(bounds.end());
        let possible = *lengths.start().max(bounds.start())..=longest;
        let mut derives = Table::new(layout);
        if !possible.is_empty() {
            let mut limits = self.limits().clone();
            let cells = if longest == UNBOUNDED { longest } else { layout.cells_up_to(longest) };
            limits.take(cells.saturating_mul(CELL_BYTES))?;
            let mut order = FillOrder::new(layout);
            while order.total <= longest {
                for cell in order.advance(layout) {
                    limits.check_cancel()?;
                    fill(layout, &mut derives, cell);
                }
            }
        }
        let cells = possible.map(|length| LengthCell { vertex, length });
        let roots = cells.filter(|&cell| derives.get(cell)).collect();
        let (generator, derives) = (self.clone(), Arc::new(derives));
        let (is_infinite, counts) = Default::default();
        Ok(Slice { generator, lengths, roots, derives, is_infinite, counts })
    }
}

fn fill(layout: &Layout, derives: &mut Table<bool>, leader: LengthCell) {
    let cells = layout.members(leader.vertex).iter().map(|&vertex| LengthCell { vertex, ..leader });
    let mut splits = cells.clone().flat_map(|cell| layout.splits(cell));
    if leader.length == layout.bounds.shortest[leader.vertex].length
        || splits.any(|[head, tail]| derives.get(head) && derives.get(tail))
    {
        cells.for_each(|cell| derives.set(cell, true));
    }
}

impl Slice {
    /// The number of terminals in each of its sentences, or the most that they may have.
    pub fn length(&self) -> usize {
        *self.lengths.end()
    }

    /// Whether it has no sentence. Constant time.
    pub fn is_empty(&self) -> bool {
        self.roots.is_empty()
    }

    /// The same slice under other limits, in constant time.
    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Slice {
        Slice { generator: self.generator.with_limits(limits), ..self.clone() }
    }

    pub(super) fn layout(&self) -> &Layout {
        &self.generator.layout
    }

    /// The splits of a cell whose two sides both have a word.
    pub(super) fn splits(&self, cell: LengthCell) -> impl Iterator<Item = [LengthCell; 2]> {
        self.layout().splits(cell).filter(|split| split.iter().all(|&side| self.derives.get(side)))
    }

    /// The splits of a cell's whole group that lead out of it, each with the cell that it splits.
    pub(super) fn exits(
        &self,
        cell: LengthCell,
    ) -> impl Iterator<Item = (LengthCell, [LengthCell; 2])> {
        let members = self.layout().members(cell.vertex);
        let cells = members.iter().map(move |&vertex| LengthCell { vertex, ..cell });
        let splits = cells.flat_map(|cell| self.splits(cell).map(move |split| (cell, split)));
        splits.filter(|&(cell, split)| self.stays(cell, split).is_none())
    }

    /// The side of a split that is in the same group as the cell, and as long.
    pub(super) fn stays(&self, cell: LengthCell, split: [LengthCell; 2]) -> Option<LengthCell> {
        let group = |cell: LengthCell| self.layout().group(cell.vertex);
        split.into_iter().find(|&side| side.length == cell.length && group(side) == group(cell))
    }
}

impl fmt::Debug for Slice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Slice").field("length", &self.length()).finish_non_exhaustive()
    }
}
