//! The cells of a chart and their back-pointers.
//!
//! A cell says that a label derives a span. Cells are stored column by column, so a cell holds only
//! its start. The leaf of a terminal over one token is the same at every position, and so is a cell
//! over the empty span. These *shared* cells are stored once, before the first column.
//!
//! A cell holds its first back-pointer itself, and in an unambiguous parse that is all. A cell with
//! more is *packed*: it also has a [`Pack`], which lists *extras* and *bundles*. An extra is one more
//! back-pointer. A bundle stands for many.
//!
//! Take `S -> S S` and a column in which an `S` over `9..12` has just been made. Say that the prefix
//! `S •` ends at 9 and has each of the starts 0 to 8. Those nine prefixes are a [`Run`], and their
//! ids lie side by side in `members`. The new `S` extends every one of them, which gives a
//! back-pointer to each of the nine cells `S` over `0..12`, `1..12`, … `8..12`. One [`Bundle`] records
//! all nine, as the production, the run and the right cell. To read the back-pointer of `S` over
//! `3..12` out of it, take the run's member for the start 3. This is how a cubic number of
//! back-pointers fits in quadratic space.

use std::ops::Range;

use crate::grammar::symbol::Sym;
use crate::util::index::{index_type, narrow};

index_type!(
    /// A cell of one chart.
    CellId
);

index_type!(
    /// What a back-pointer makes: a leaf, a longer prefix of a rule, or a whole rule.
    /// [`Tables`](super::Tables) tells which.
    Production
);

impl CellId {
    /// Stands in for a missing child: the prefix before a rule's first child, the child of an
    /// empty rule, and both children of a leaf.
    pub(crate) const NOTHING: CellId = CellId(0);

    /// The leaf of a terminal over one token.
    #[inline(always)]
    pub(super) fn leaf(terminal: Sym) -> CellId {
        CellId(terminal.0 + 1)
    }
}

/// A back-pointer. Its split point is where the right cell starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pointer {
    pub(crate) production: Production,
    /// The prefix of the rule, before the split point.
    pub(crate) left: CellId,
    /// The symbol after the split point.
    pub(crate) right: CellId,
}

impl Pointer {
    pub(super) fn childless(production: Production) -> Pointer {
        Pointer { production, left: CellId::NOTHING, right: CellId::NOTHING }
    }
}

/// Marks a cell that may have more than one back-pointer.
const PACKED: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
pub(super) struct StoredCell {
    /// The production of its first back-pointer, and the mark `PACKED`.
    production: u32,
    start: u32,
}

/// The left cell of a packed cell's first back-pointer. It is kept in the pack, because its usual
/// place in `children` holds the pack's index.
#[derive(Clone, Copy, Debug)]
enum FirstLeft {
    Cell(CellId),
    /// The cells that one bundle made share a pack. Each finds its left cell in `members`, at this
    /// index plus its start, in wrapping arithmetic.
    Member(u32),
}

/// The back-pointers of a packed cell after the first.
#[derive(Clone, Debug)]
pub(super) struct Pack {
    first_left: FirstLeft,
    pub(super) extras: Range<u32>,
    /// The bundles of its label and column, sorted by their highest start, from high to low.
    pub(super) bundles: Range<u32>,
}

/// Cells of one state and one column whose starts lie close together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) lowest: u32,
    pub(crate) highest: u32,
    /// Where its cells begin in the store's `members`. There is one entry for each start from
    /// `lowest` to `highest`, which is `NOTHING` where the run has a gap.
    pub(super) members: u32,
}

impl Run {
    /// The number of its starts, gaps included.
    pub(super) fn width(self) -> usize {
        (self.highest - self.lowest) as usize + 1
    }
}

/// One back-pointer for each cell of a run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bundle {
    pub(super) production: Production,
    pub(crate) left: Run,
    pub(crate) right: CellId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    pub(super) cells: Vec<StoredCell>,
    /// By cell: the children of its first back-pointer, which were stored before it. The
    /// recogniser adds only to `cells` and `columns`.
    pub(super) children: Vec<[CellId; 2]>,
    /// By position: the id after the last cell that ends there. Column 0 holds the shared cells.
    pub(super) columns: Vec<u32>,
    pub(super) packs: Vec<Pack>,
    pub(super) extras: Vec<Pointer>,
    pub(super) bundles: Vec<Bundle>,
    pub(super) members: Vec<CellId>,
    /// The widths of all bundles together.
    pub(super) bundled: usize,
    /// The id after those of the shared leaves, where the empty cells begin.
    pub(crate) first_empty: u32,
}

/// Cells and their back-pointers, one at a time.
impl Store {
    /// The production of a cell's first back-pointer, which gives its label.
    #[inline]
    pub(crate) fn production(&self, cell: CellId) -> Production {
        Production(self.cells[cell].production & !PACKED)
    }

    /// Where a cell that is not shared starts.
    #[inline]
    pub(crate) fn start(&self, cell: CellId) -> u32 {
        self.cells[cell].start
    }

    /// Where a cell that is not shared ends, by binary search.
    pub(crate) fn end(&self, cell: CellId) -> u32 {
        debug_assert!(cell.index() < self.cells.len());
        narrow(self.columns.partition_point(|&end| end <= cell.0))
    }

    /// Where a cell that ends at `end` starts.
    #[inline]
    pub(crate) fn start_before(&self, cell: CellId, end: u32) -> u32 {
        match self.start(cell) {
            Store::ONE_BACK => end - 1,
            start => start.min(end),
        }
    }

    /// Whether it spans no token.
    #[inline]
    pub(crate) fn is_empty(&self, cell: CellId) -> bool {
        self.start(cell) == Store::ANYWHERE
    }

    /// Whether it is `NOTHING` or a shared leaf. Such a cell has exactly one tree, of weight 1.
    #[inline]
    pub(crate) fn is_atom(&self, cell: CellId) -> bool {
        cell.0 < self.first_empty
    }

    /// Whether it is the same at every position.
    #[inline]
    pub(crate) fn is_shared(&self, cell: CellId) -> bool {
        self.start(cell) >= Store::ONE_BACK
    }

    /// The ids of the cells that end at `end`; for 0, of the empty ones.
    #[inline]
    pub(crate) fn column(&self, end: u32) -> Range<u32> {
        end.checked_sub(1).map_or(self.first_empty, |before| self.columns[before as usize])
            ..self.columns[end as usize]
    }

    /// Whether a cell may have more than one back-pointer.
    #[inline]
    pub(crate) fn is_packed(&self, cell: CellId) -> bool {
        self.cells[cell].production & PACKED != 0
    }

    /// Whether a cell does have more than one back-pointer.
    #[inline]
    pub(crate) fn has_several(&self, cell: CellId) -> bool {
        self.is_packed(cell) && self.pointers(cell, 1).next().is_some()
    }

    /// Whether any cell may have more than one back-pointer.
    pub(crate) fn has_packs(&self) -> bool {
        !self.packs.is_empty()
    }

    #[inline]
    fn pack(&self, cell: CellId) -> Option<&Pack> {
        self.is_packed(cell).then(|| &self.packs[self.children[cell][0].index()])
    }

    /// The back-pointer that made the cell. Following these always ends at leaves.
    #[inline]
    pub(crate) fn first_pointer(&self, cell: CellId) -> Pointer {
        let [left, right] = self.children[cell];
        let left = match self.pack(cell).map(|pack| pack.first_left) {
            None => left,
            Some(FirstLeft::Cell(left)) => left,
            Some(FirstLeft::Member(origin)) => {
                self.members[origin.wrapping_add(self.start(cell)) as usize]
            }
        };
        Pointer { production: self.production(cell), left, right }
    }

    /// Visits each back-pointer of a cell once, in the order of [`pointers`](Self::pointers).
    #[inline(always)]
    pub(crate) fn for_each_pointer(&self, cell: CellId, mut visit: impl FnMut(Pointer)) {
        let first = self.first_pointer(cell);
        visit(first);
        let Some(pack) = self.pack(cell) else { return };
        for &pointer in slice(&self.extras, &pack.extras) {
            visit(pointer);
        }
        let start = self.start(cell);
        for bundle in slice(&self.bundles, &pack.bundles) {
            if bundle.left.highest < start {
                break;
            }
            if let Some(pointer) = self.unbundle(bundle, start, first) {
                visit(pointer);
            }
        }
    }

    /// The back-pointers of a cell from the cursor `from` on, each with its cursor. The first
    /// one's is 0.
    pub(crate) fn pointers(&self, cell: CellId, from: u32) -> impl Iterator<Item = (u32, Pointer)> {
        let (first, start) = (self.first_pointer(cell), self.start(cell));
        let (extras, bundles) = self.pack(cell).map_or((&[][..], &[][..]), |pack| {
            (slice(&self.extras, &pack.extras), slice(&self.bundles, &pack.bundles))
        });
        let candidate = move |cursor: u32| match (cursor as usize).checked_sub(1) {
            None => Some(Some((cursor, first))),
            Some(index) if index < extras.len() => Some(Some((cursor, extras[index]))),
            Some(index) => {
                let bundle = bundles.get(index - extras.len())?;
                let pointer = self.unbundle(bundle, start, first);
                (bundle.left.highest >= start).then_some(pointer.map(|pointer| (cursor, pointer)))
            }
        };
        (from..).map_while(candidate).flatten()
    }

    /// The bundle's back-pointer for the cell at `start`, unless that is the cell's `first`.
    #[inline(always)]
    fn unbundle(&self, bundle: &Bundle, start: u32, first: Pointer) -> Option<Pointer> {
        let left = self.member(bundle.left, start)?;
        let is_first = left == first.left && bundle.right == first.right;
        (!is_first).then_some(Pointer { production: bundle.production, left, right: bundle.right })
    }

    /// The bundle's back-pointer for one of its starts.
    #[inline(always)]
    pub(super) fn pointer_in(&self, bundle: &Bundle, start: u32) -> Pointer {
        let left = self.members[(bundle.left.members + (start - bundle.left.lowest)) as usize];
        debug_assert_eq!(Some(left), self.member(bundle.left, start), "the run has this start");
        Pointer { production: bundle.production, left, right: bundle.right }
    }

    #[inline(always)]
    fn member(&self, run: Run, start: u32) -> Option<CellId> {
        let inside = (run.lowest..=run.highest).contains(&start);
        let cell = inside.then(|| self.members[(run.members + (start - run.lowest)) as usize]);
        cell.filter(|&cell| cell != CellId::NOTHING)
    }

    /// Roughly the memory that the store holds, given that its chart uses `used` bytes. An earlier,
    /// larger chart may have left it much more.
    pub(super) fn held_bytes(&self, used: usize) -> usize {
        used.max(self.cells.capacity() * size_of::<StoredCell>())
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
            + size_of_val(&self.children[..])
            + size_of_val(&self.columns[..])
            + size_of_val(&self.packs[..])
            + size_of_val(&self.extras[..])
            + size_of_val(&self.bundles[..])
            + size_of_val(&self.members[..])
    }
}

/// Whole bundles, for the dense count.
impl Store {
    /// The number of cells.
    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// About how many back-pointers there are besides the first of each cell.
    pub(crate) fn further_pointers(&self) -> usize {
        self.extras.len() + self.bundled
    }

    pub(crate) fn bundles(&self) -> &[Bundle] {
        &self.bundles
    }

    /// Which of the bundles may hold back-pointers of a cell, its first one among them.
    #[inline]
    pub(crate) fn bundles_of(&self, cell: CellId) -> Range<usize> {
        self.pack(cell).map_or(0..0, |pack| pack.bundles.start as usize..pack.bundles.end as usize)
    }

    /// The back-pointers of a cell that are neither its first nor in a bundle.
    #[inline]
    pub(crate) fn extras_of(&self, cell: CellId) -> &[Pointer] {
        self.pack(cell).map_or(&[], |pack| slice(&self.extras, &pack.extras))
    }

    /// The cells of all runs, run by run and the lowest start first.
    pub(crate) fn all_members(&self) -> impl Iterator<Item = CellId> {
        self.members.iter().copied().filter(|&cell| cell != CellId::NOTHING)
    }

    /// The first and the last cell of a run.
    pub(crate) fn ends_of(&self, run: Run) -> [CellId; 2] {
        [0, run.width() - 1].map(|offset| self.members[run.members as usize + offset])
    }
}

/// Adding to the store.
impl Store {
    /// Ids have 31 bits; this leaves room for what is added between two checks.
    pub(super) const MOST_ENTRIES: usize = 1 << 30;
    /// The start that marks an empty cell. It is past every position.
    pub(super) const ANYWHERE: u32 = u32::MAX;
    /// The start that marks a shared leaf.
    const ONE_BACK: u32 = u32::MAX - 1;

    /// A store with `NOTHING`, and a leaf for each of so many symbols.
    pub(super) fn with_leaves(symbols: usize) -> Store {
        let mut store = Store { first_empty: narrow(symbols + 1), ..Store::default() };
        store.push::<true>(Store::ANYWHERE, Pointer::childless(Production(0)));
        for symbol in 0..symbols {
            store.push::<true>(Store::ONE_BACK, Pointer::childless(Production::new(symbol)));
        }
        store
    }

    /// Makes room for so many columns of a few cells.
    pub(super) fn reserve<const RECORD: bool>(&mut self, columns: usize) {
        self.columns.reserve(columns);
        self.cells.reserve(4 * columns);
        self.children.reserve(if RECORD { 4 * columns } else { 0 });
    }

    /// The id that the next cell gets. The fill keeps their number within 31 bits.
    #[inline(always)]
    pub(super) fn next_id(&self) -> CellId {
        CellId(self.cells.len() as u32)
    }

    #[inline(always)]
    pub(super) fn push<const RECORD: bool>(&mut self, start: u32, pointer: Pointer) -> CellId {
        let id = self.next_id();
        self.cells.push(StoredCell { production: pointer.production.0, start });
        if RECORD {
            debug_assert_eq!(self.children.len(), id.index(), "every cell has its children");
            debug_assert!(pointer.left <= id && pointer.right <= id, "children are stored first");
            self.children.push([pointer.left, pointer.right]);
        }
        id
    }

    /// The pack of a cell, made if it has none.
    pub(super) fn pack_mut(&mut self, cell: CellId) -> &mut Pack {
        if !self.is_packed(cell) {
            self.cells[cell].production |= PACKED;
            let index = CellId::new(self.packs.len());
            let first_left = FirstLeft::Cell(std::mem::replace(&mut self.children[cell][0], index));
            self.packs.push(Pack { first_left, extras: 0..0, bundles: 0..0 });
        }
        &mut self.packs[self.children[cell][0].index()]
    }

    /// Gives `bundles` to the cells that a bundle with the run `left` made.
    pub(super) fn share_pack(&mut self, cells: Range<usize>, left: Run, bundles: &Range<u32>) {
        let (shared, origin) =
            (CellId::new(self.packs.len()), left.members.wrapping_sub(left.lowest));
        let first_left = FirstLeft::Member(origin);
        self.packs.push(Pack { first_left, extras: 0..0, bundles: bundles.clone() });
        for (cell, [left, _]) in self.cells[cells.clone()].iter_mut().zip(&mut self.children[cells])
        {
            if cell.production & PACKED == 0 {
                (cell.production, *left) = (cell.production | PACKED, shared);
            } else {
                self.packs[left.index()].bundles = bundles.clone();
            }
        }
    }

    /// Files further back-pointers under their cells, keeping their order, and empties the list.
    pub(super) fn file_extras(&mut self, extras: &mut Vec<(CellId, Pointer)>) {
        // A counting sort: each pack's range first counts its pointers, then grows over them.
        let (first_pack, mut next) = (self.packs.len(), narrow(self.extras.len()));
        debug_assert!(extras.iter().all(|extra| !self.is_packed(extra.0)), "extras are filed once");
        for &(cell, _) in extras.iter() {
            self.pack_mut(cell).extras.end += 1;
        }
        for pack in &mut self.packs[first_pack..] {
            next += std::mem::replace(&mut pack.extras, next..next).end;
        }
        self.extras.extend(extras.iter().map(|extra| extra.1));
        for (cell, pointer) in extras.drain(..) {
            let range = &mut self.packs[self.children[cell][0].index()].extras;
            self.extras[range.end as usize] = pointer;
            range.end += 1;
        }
    }

    /// Goes back to the shared cells alone, keeping the memory.
    pub(super) fn reset(&mut self, shared: &Store) {
        if self.cells.is_empty() {
            self.clone_from(shared);
        }
        self.cells.truncate(shared.cells.len());
        self.children.truncate(shared.children.len());
        self.columns.truncate(1);
        self.packs.truncate(shared.packs.len());
        self.extras.truncate(shared.extras.len());
        self.bundles.clear();
        self.members.clear();
        self.bundled = 0;
    }
}

#[inline(always)]
fn slice<'s, T>(all: &'s [T], range: &Range<u32>) -> &'s [T] {
    &all[range.start as usize..range.end as usize]
}
