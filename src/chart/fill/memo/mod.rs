//! Remembering what a column does, as an LR table does.
//!
//! In `[1, 2, 3]` the recurrence does the same after the `2` as after the `1`, only with other ids.
//! What it does depends on the token before the column, the token after it, and the waiting columns
//! that it looks at. Of those it sees only the *shape*: which prefixes wait there, and how far down
//! the stack each begins. A shape is what an LR parser calls a state.
//!
//! So the first time, the recurrence fills the column and leaves a [`script`]. It is
//! filed under the two tokens and the shapes, from the top of the stack down. Later columns play it,
//! which takes a chain of unit rules in one step. The forest is the same either way, and an ambiguous
//! column can have a script too. Large columns are seldom alike, and get none.
//!
//! If the column turns out to have no use for the token after it, that refusal is filed in place of
//! a script. So a lexer can ask what may come next at the cost of a lookup.

pub(super) mod script;
pub(super) mod shapes;

use rustc_hash::FxHashMap;

use super::column::Column;
use super::waiting::{ColumnIndex, Shape, Waiting};
use crate::chart::store::{CellId, Store};
use crate::input::Lexeme;
use crate::util::narrow;
use script::{Lines, Script, at_depth, useful_cells};
pub(crate) use shapes::Kind;
use shapes::Shapes;

/// A column gets no script with more cells than this, or more split points.
const MOST_CELLS: usize = 128;
const MOST_SPLITS: usize = 24;
/// A larger memo learns no more, and is dropped before the next sentence.
const MOST_BYTES: usize = 4 << 20;
/// So many of the last answers of the table are kept where a quicker hash says.
const MOST_CACHED: usize = 1 << 14;

/// What is known of a column on the way down the stack: at first the kinds of its two tokens, and
/// after that a number.
#[derive(Clone, Copy, Debug)]
struct Situation(u32);

impl Situation {
    /// No script is for a column after a token without a kind, so those situations are free.
    #[inline(always)]
    fn numbered(number: u16) -> Situation {
        Situation::between(Kind::NONE, Kind(number))
    }

    #[inline(always)]
    fn between(behind: Kind, ahead: Kind) -> Situation {
        Situation(u32::from(behind.0) << 16 | u32::from(ahead.0))
    }

    #[inline(always)]
    fn with(self, shape: Shape) -> u64 {
        u64::from(self.0) << 32 | u64::from(shape.0)
    }
}

/// What the table has for a situation with a shape.
#[derive(Clone, Copy, Debug)]
enum Next {
    /// The recurrence next looks at the column at this depth, in the situation with this number.
    LookAt(u16, u16),
    Play(Script),
    Refuse,
}

/// What is known of a token at the end of the sentence so far.
#[derive(Clone, Copy, Debug)]
pub(super) enum Known {
    /// The sentence can go on with it, and this makes the column before it.
    Taken(Script),
    Refused,
    Nothing,
}

/// It outlives a sentence. The recogniser has its own, since its scripts have no children.
#[derive(Debug, Default)]
pub(super) struct Memo {
    table: FxHashMap<u64, Next>,
    cache: Vec<(u64, Next)>,
    numbers: u16,
    lines: Lines,
    shapes: Shapes,
    /// That of the predictions which its shapes name.
    generation: u64,
}

impl Memo {
    /// Makes ready for a sentence, whose column 0 is finished.
    pub(super) fn begin(&mut self, store: &Store, waiting: &mut Waiting) {
        let generation = waiting.predictions.generation;
        if !self.has_room() || self.generation != generation {
            *self = Memo { generation, ..Memo::default() };
            self.grow_cache();
        }
        let shape = self.shape_of_last(store, waiting, 0);
        let (first, _) = waiting.column_mut(0);
        first.shape = shape;
        first.end_cell = store.next_id().0;
    }

    /// The cache grows with the table, so that a sentence which teaches little pays little.
    fn grow_cache(&mut self) {
        if self.cache.len() < MOST_CACHED.min(4 * self.table.len() + 1) {
            let entries = MOST_CACHED.min(4 * self.cache.len().max(16));
            self.cache = vec![(u64::MAX, Next::Refuse); entries];
        }
    }

    fn has_room(&self) -> bool {
        let table = self.table.capacity() * size_of::<(u64, Next)>();
        table + self.lines.bytes() + self.shapes.bytes() <= MOST_BYTES
            && usize::from(self.numbers) + MOST_SPLITS < usize::from(u16::MAX)
    }

    #[inline]
    pub(super) fn kind(&mut self, lexemes: &[Lexeme]) -> Kind {
        let is_room = lexemes.len() == 1 || self.has_room();
        self.shapes.kind(lexemes, is_room)
    }

    pub(super) fn lexemes(&self, kind: Kind) -> &[Lexeme] {
        self.shapes.lexemes(kind)
    }

    /// The shape that the last column has once it has popped so many.
    pub(super) fn shape_of_last(
        &mut self,
        store: &Store,
        waiting: &Waiting,
        popped: usize,
    ) -> Shape {
        let is_room = self.has_room();
        let back = |cell: CellId| store.next_id().0 - cell.0;
        self.shapes.of_last(store, waiting, popped, back, is_room).unwrap_or(Shape::NONE)
    }

    /// What is known of the column between two tokens.
    #[inline(always)]
    pub(super) fn recall(&mut self, behind: Kind, ahead: Kind, stack: &[ColumnIndex]) -> Known {
        if behind == Kind::NONE {
            return Known::Nothing;
        }
        let mut situation = Situation::between(behind, ahead);
        let mut depth = 0;
        loop {
            let key = situation.with(at_depth(stack, depth).shape);
            // Fibonacci hashing.
            let hash = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 50) as usize;
            let last_slot = self.cache.len() - 1;
            let cached = &mut self.cache[hash & last_slot];
            if cached.0 != key {
                let Some(next) = look_up(&self.table, key) else { return Known::Nothing };
                *cached = (key, next);
            }
            match cached.1 {
                Next::Play(script) => return Known::Taken(script),
                Next::Refuse => return Known::Refused,
                Next::LookAt(deeper, number) => {
                    depth = deeper.into();
                    situation = Situation::numbered(number);
                }
            }
        }
    }

    /// Makes the column at `end` by its script, and pushes it.
    #[inline(always)]
    pub(super) fn play<const RECORD: bool>(
        &self,
        script: Script,
        end: u32,
        column: &mut Column<'_, RECORD>,
        waiting: &mut Waiting,
    ) {
        let (store, extras) = column.filing();
        self.lines.play(script, waiting.columns(), store, extras);
        let played = ColumnIndex::of_shape(end, Shape(script.shape.into()), store.next_id().0);
        waiting.replace_top(script.popped.into(), played);
    }

    /// Gives played columns their records. Most are popped without ever needing them.
    #[inline]
    pub(super) fn fill_in(&self, waiting: &mut Waiting) {
        waiting.fill_in(|column| self.shapes.contents(column.shape, column.end_cell));
    }

    /// Files what the last column did between two tokens: it took the second and would pop so many
    /// columns, or it refused it. Returns nothing if the column is not of a sort to be remembered.
    pub(super) fn learn<const RECORD: bool>(
        &mut self,
        [behind, ahead]: [Kind; 2],
        popped: Option<usize>,
        column: &Column<'_, RECORD>,
        waiting: &Waiting,
    ) -> Option<()> {
        let store = &column.store;
        if store.column(column.end).len() > MOST_CELLS || !column.is_plain() || !self.has_room() {
            return None;
        }
        let key = self.key_of_last(Situation::between(behind, ahead), column, waiting)?;
        if self.table.contains_key(&key) {
            return None;
        }
        let next = match popped {
            None => Next::Refuse,
            Some(popped) => {
                let useful = useful_cells(store, waiting);
                let back =
                    |cell: CellId| narrow(useful.len() - useful.partition_point(|&it| it < cell));
                Next::Play(Script {
                    shape: self
                        .shapes
                        .of_last(store, waiting, popped, back, true)?
                        .0
                        .try_into()
                        .ok()?,
                    popped: popped.try_into().ok()?,
                    cells: useful.len().try_into().ok()?,
                    lines: self.lines.write(store, waiting, &useful).try_into().ok()?,
                })
            }
        };
        self.table.insert(key, next);
        self.grow_cache();
        Some(())
    }

    /// Files the way down the stack that the last column took, and returns the key at its end.
    fn key_of_last<const RECORD: bool>(
        &mut self,
        mut situation: Situation,
        column: &Column<'_, RECORD>,
        waiting: &Waiting,
    ) -> Option<u64> {
        let cells = column.store.column(column.end).map(CellId);
        let symbols = cells.filter(|&cell| column.is_symbol(cell));
        let splits = symbols.map(|cell| column.store.start(cell));
        let mut depths = Vec::from_iter(splits.map(|split| narrow(waiting.depth(split))));
        depths.push(0);
        depths.sort_unstable();
        depths.dedup();
        let shape_at = |depth: u32| at_depth(waiting.columns(), depth).shape;
        if depths.len() > MOST_SPLITS || depths.iter().any(|&it| shape_at(it) == Shape::NONE) {
            return None;
        }
        for &[depth, deeper] in depths.array_windows() {
            let deeper = u16::try_from(deeper).ok()?;
            let next = self.table.entry(situation.with(shape_at(depth))).or_insert_with(|| {
                self.numbers += 1;
                Next::LookAt(deeper, self.numbers)
            });
            debug_assert!(
                matches!(next, Next::LookAt(it, _) if *it == deeper),
                "shapes decide that"
            );
            let Next::LookAt(_, number) = *next else { return None };
            situation = Situation::numbered(number);
        }
        Some(situation.with(shape_at(*depths.last()?)))
    }
}

#[cold]
#[inline(never)]
fn look_up(table: &FxHashMap<u64, Next>, key: u64) -> Option<Next> {
    table.get(&key).copied()
}
