//! Counting the trees of a dense chart, a bundle at a time.
//!
//! The count of a cell is the sum, over its back-pointers, of the left count times the right count.
//! To find one cell's back-pointers, one would have to search every bundle of its column. So the loop
//! is turned inside out: each bundle adds its products to all of its cells at once.
//!
//! Say that a bundle has prefixes from the starts 0, 1 and 2, with the counts 5, 2 and 1, and a right
//! cell with the count 14. It adds 70, 28 and 14 to the running sums of the cells that start at 0, 1
//! and 2. The counts lie side by side in memory, and so do the sums. When every bundle that reaches a
//! cell has been added, that cell's sum is its count.
//!
//! The order of this work is the same whatever kind of number is used. So it is worked out once, as a
//! [`Plan`] of instructions, and is then run first with floats and after that modulo several primes.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::arithmetic::Arithmetic;
use crate::chart::{Bundle, CellId, Filled, Pointer, Site, Store};
use crate::error::Error;
use crate::limits::Limits;
use crate::util::index::narrow;

/// A chart is dense if its cells have about this many further back-pointers each.
const POINTERS_PER_CELL: usize = 3;
/// A plan covers the whole chart, so it pays only if the forest has at least one in so many of the
/// chart's back-pointers.
const LEAST_SHARE: usize = 64;
/// A sum is reduced after this many products from bundles, or as many other products, so that it
/// cannot overflow.
pub(super) const TERMS_PER_REDUCTION: usize = 500;
const INSTRUCTIONS_BETWEEN_CHECKS: usize = 4096;

#[derive(Clone, Debug)]
enum Instruction {
    /// Finishes the count in `slot`. It is what bundles have added to `sum`, plus the products of
    /// the next so many entries of the plan's `factors`.
    Cell { slot: u32, sum: u32, factors: u32 },
    /// Adds `left * right` for each left cell to the sum at `origin` plus its start.
    Bundle { origin: u32, left: Range<u32>, right: u32 },
    /// Makes room in these sums for more products.
    Reduce { sums: Range<u32> },
}

/// The sums of one label in one column, by start.
#[derive(Debug)]
struct Union {
    /// Where the sum of start 0 would be, in wrapping arithmetic.
    origin: u32,
    sums: Range<u32>,
    terms: usize,
}

/// Values are kept by *slot*. Slot 0 is for leaves, and the members of each run follow side by side.
#[derive(Debug)]
pub(super) struct Plan {
    instructions: Vec<Instruction>,
    /// The slots of the left and right cell of each back-pointer outside bundles.
    factors: Vec<[u32; 2]>,
    /// By cell.
    slots: Vec<u32>,
    /// By slot, for the members of runs.
    starts: Vec<u32>,
    used_slots: u32,
    /// The most sums that a column needs. Sum 0 stays zero.
    sums: u32,
    root: u32,
}

impl Plan {
    /// A plan for the forest under `root`, if that is dense. The forest must have no cycle.
    /// Cells outside it get values too, which mean nothing and are never used.
    pub(super) fn new(chart: &Filled, root: Site, limits: &Limits) -> Result<Option<Plan>, Error> {
        let store = &chart.store;
        let (cells, pointers) = (store.len(), store.further_pointers());
        if pointers < POINTERS_PER_CELL * cells
            || !holds_pointers(store, root.cell, pointers / LEAST_SHARE)
        {
            return Ok(None);
        }
        let mut plan = Plan {
            instructions: Vec::with_capacity(cells + store.bundles().len()),
            factors: Vec::new(),
            slots: vec![0; cells],
            starts: vec![0],
            used_slots: 0,
            sums: 1,
            root: 0,
        };
        for member in store.all_members() {
            plan.slots[member] = narrow(plan.starts.len());
            plan.starts.push(store.start(member));
        }
        plan.used_slots = narrow(plan.starts.len());
        for end in 0..=root.end {
            limits.check_cancel()?;
            if plan.add_column(chart, end).is_none() {
                return Ok(None);
            }
        }
        plan.root = plan.slots[root.cell];
        Ok(Some(plan))
    }

    /// Goes from the latest start to the earliest. A bundle is taken as soon as its right cell is
    /// finished, which is before any of its own cells. Gives up if their starts lie too far apart.
    fn add_column(&mut self, chart: &Filled, end: u32) -> Option<()> {
        let store = &chart.store;
        let mut cells: Vec<CellId> = store.column(end).map(CellId).collect();
        cells.sort_by_cached_key(|&cell| (Reverse(store.start(cell)), chart.rank(cell)));

        let mut unions: FxHashMap<usize, Union> = FxHashMap::default();
        let mut bundles: Vec<(u32, usize, &Bundle)> = Vec::new();
        let mut sums: u32 = 1;
        for &cell in &cells {
            let range = store.bundles_of(cell);
            if range.is_empty() || unions.contains_key(&range.start) {
                continue;
            }
            let (key, all) = (range.start, &store.bundles()[range]);
            let lowest = all.iter().map(|bundle| bundle.left.lowest).min()?;
            let first = sums;
            sums += all[0].left.highest - lowest + 1;
            if sums as usize > 2 * store.len() {
                return None;
            }
            let origin = first.wrapping_sub(lowest);
            unions.insert(key, Union { origin, sums: first..sums, terms: 0 });
            bundles.extend(all.iter().map(|b| (store.start_before(b.right, end), key, b)));
        }
        self.sums = self.sums.max(sums);
        bundles.sort_by_key(|&(split, ..)| Reverse(split));

        let mut bundles = bundles.into_iter().peekable();
        for cell in cells {
            while let Some((_, key, bundle)) = bundles.next_if(|next| next.0 > store.start(cell)) {
                self.add_bundle(store, bundle, unions.get_mut(&key)?);
            }
            let range = store.bundles_of(cell);
            let union = unions.get(&range.start).filter(|_| !range.is_empty());
            self.add_cell(store, cell, union);
        }
        Some(())
    }

    fn add_bundle(&mut self, store: &Store, bundle: &Bundle, union: &mut Union) {
        let [first, last] = store.ends_of(bundle.left).map(|member| self.slots[member]);
        debug_assert!(0 < first && first <= last, "the members of a run have slots side by side");
        let (origin, right) = (union.origin, self.slots[bundle.right]);
        self.instructions.push(Instruction::Bundle { origin, left: first..last + 1, right });
        union.terms += 1;
        if union.terms.is_multiple_of(TERMS_PER_REDUCTION) {
            self.instructions.push(Instruction::Reduce { sums: union.sums.clone() });
        }
    }

    fn add_cell(&mut self, store: &Store, cell: CellId, union: Option<&Union>) {
        let first = store.first_pointer(cell);
        // The first back-pointer may also be in a bundle, and must not be counted twice. It is, if
        // its left cell is in a run and its right cell is not empty.
        let is_member = (1..self.starts.len()).contains(&(self.slots[first.left] as usize));
        let is_bundled = union.is_some() && is_member && !store.is_empty(first.right);
        let pointers = (!is_bundled).then_some(&first).into_iter().chain(store.extras_of(cell));
        let known = self.factors.len();
        let slots = |pointer: &Pointer| [self.slots[pointer.left], self.slots[pointer.right]];
        self.factors.extend(pointers.map(slots));
        if self.slots[cell] == 0 {
            self.slots[cell] = self.used_slots;
            self.used_slots += 1;
        }
        self.instructions.push(Instruction::Cell {
            slot: self.slots[cell],
            sum: union.map_or(0, |union| union.origin.wrapping_add(store.start(cell))),
            factors: narrow(self.factors.len() - known),
        });
    }

    /// The bytes that one run takes.
    pub(super) fn bytes<A: Arithmetic>(&self) -> usize {
        self.used_slots as usize * size_of::<A::Value>() + self.sums as usize * size_of::<A::Sum>()
    }

    /// The number of trees. `values` is room to work in, which may come from an earlier run.
    #[inline(always)]
    pub(super) fn run<A: Arithmetic>(
        &self,
        arithmetic: &A,
        values: &mut Vec<A::Value>,
        limits: &Limits,
    ) -> Result<A::Value, Error> {
        values.resize(self.used_slots as usize, A::ONE);
        let (values, mut factors) = (&mut values[..], &self.factors[..]);
        let sums = &mut vec![A::ZERO; self.sums as usize][..];
        let indices = |range: &Range<u32>| range.start as usize..range.end as usize;
        for instructions in self.instructions.chunks(INSTRUCTIONS_BETWEEN_CHECKS) {
            limits.check_cancel()?;
            for instruction in instructions {
                match instruction {
                    Instruction::Bundle { origin, left, right } => {
                        let (starts, right) =
                            (&self.starts[indices(left)], values[*right as usize]);
                        for (left, start) in values[indices(left)].iter().zip(starts) {
                            let sum = &mut sums[origin.wrapping_add(*start) as usize];
                            A::add_product(sum, left, &right);
                        }
                    }
                    Instruction::Cell { slot, sum, factors: count } => {
                        let mut sum = std::mem::replace(&mut sums[*sum as usize], A::ZERO);
                        let mine;
                        (mine, factors) = factors.split_at(*count as usize);
                        for (&[left, right], term) in mine.iter().zip(1usize..) {
                            A::add_product(
                                &mut sum,
                                &values[left as usize],
                                &values[right as usize],
                            );
                            if term.is_multiple_of(TERMS_PER_REDUCTION) {
                                arithmetic.reduce(&mut sum);
                            }
                        }
                        arithmetic.reduce(&mut sum);
                        values[*slot as usize] = A::value(sum);
                    }
                    Instruction::Reduce { sums: range } => {
                        for sum in &mut sums[indices(range)] {
                            arithmetic.reduce(sum);
                        }
                    }
                }
            }
        }
        debug_assert!(factors.is_empty(), "each factor belongs to one cell");
        Ok(values[self.root as usize])
    }
}

/// Whether the forest under `root` has more than so many back-pointers. It visits no more.
fn holds_pointers(store: &Store, root: CellId, wanted: usize) -> bool {
    let (mut seen, mut todo, mut found) = (vec![false; store.len()], vec![root], 0);
    while let Some(cell) = todo.pop().filter(|_| found <= wanted) {
        store.for_each_pointer(cell, |pointer| {
            found += 1;
            for child in [pointer.left, pointer.right] {
                if !std::mem::replace(&mut seen[child], true) {
                    todo.push(child);
                }
            }
        });
    }
    found > wanted
}
