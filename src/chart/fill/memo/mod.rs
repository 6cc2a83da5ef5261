//! Remembering what a column does, as an LR table does.
//!
//! In `[1, 2, 3]` the recurrence does the same after the `2` as after the `1`, only with other ids.
//! What it does depends on the token before the column, the token after it, and the waiting columns
//! that it looks at. Of those it sees only the *shape*: which prefixes wait there, and how far down
//! the stack each begins. A shape is what an LR parser calls a state.
//!
//! So the first time, the recurrence fills the column and leaves a [`script`]. It is
//! filed under the two tokens and the shapes, from the top of the stack down. Later columns play it,
//! which takes a chain of unit rules in one step. The chart is the same either way, and an ambiguous
//! column can have a script too. Large columns are seldom alike, and get none.

pub(super) mod script;
pub(super) mod shapes;

use rustc_hash::FxHashMap;

use super::column::Column;
use super::waiting::{ColumnIndex, Shape, Waiting};
use crate::chart::store::{CellId, Store};
use crate::input::Tokens;
use crate::util::narrow;
use script::{Lines, Script, at_depth};
use shapes::{Kind, Shapes};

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
}

/// A script that is being written.
pub(super) struct Lesson {
    key: u64,
    lines: u32,
    cells: usize,
    /// That of the stack before the column.
    height: usize,
}

/// It outlives a sentence. The recogniser has its own, since its scripts have no children.
#[derive(Debug, Default)]
pub(super) struct Memo {
    table: FxHashMap<u64, Next>,
    cache: Vec<(u64, Next)>,
    numbers: u16,
    lines: Lines,
    shapes: Shapes,
    /// By the number of one of this sentence's lists of lexemes.
    kinds: Vec<Kind>,
    /// That of the predictions which its shapes name.
    generation: u64,
}

impl Memo {
    /// Makes ready for a sentence, whose column 0 is finished.
    pub(super) fn begin(&mut self, tokens: &Tokens, store: &Store, waiting: &mut Waiting) {
        let generation = waiting.predictions.generation;
        if !self.has_room() || self.generation != generation {
            *self = Memo { generation, ..Memo::default() };
        }
        self.kinds.clear();
        for list in tokens.lists() {
            let is_room = list.len() == 1 || self.has_room();
            self.kinds.push(self.shapes.kind(list, is_room));
        }
        self.shapes.name_top(store, waiting, true);
    }

    fn has_room(&self) -> bool {
        let table = self.table.capacity() * size_of::<(u64, Next)>();
        table + self.lines.bytes() + self.shapes.bytes() <= MOST_BYTES
            && usize::from(self.numbers) + MOST_SPLITS < usize::from(u16::MAX)
    }

    /// Makes the columns from `end` on, for as long as it knows them and `steps` stays below `most`.
    /// Returns the position of the first that it has not made.
    #[inline(never)]
    pub(super) fn play<const RECORD: bool>(
        &mut self,
        tokens: &Tokens,
        mut end: u32,
        (steps, most): (&mut u64, u64),
        column: &mut Column<'_, RECORD>,
        waiting: &mut Waiting,
    ) -> u32 {
        let Memo { table, cache, lines, kinds, .. } = self;
        // The cache grows with the table, so that a sentence which teaches little pays little.
        if cache.len() < MOST_CACHED.min(4 * table.len() + 1) {
            *cache = vec![(u64::MAX, Next::LookAt(0, 0)); MOST_CACHED.min(4 * cache.len().max(16))];
        }
        let mut kinds = tokens.lists_from(end as usize - 1).map(|list| kinds[list as usize]);
        let Some(mut behind) = kinds.next().filter(|&kind| kind != Kind::NONE) else { return end };
        let ((store, extras), stack) = (column.filing(), waiting.columns_mut());
        let (mut untouched, mut steps_left) = (stack.len(), most.saturating_sub(*steps));
        let allowed = steps_left;
        for ahead in kinds {
            let script = recall(table, cache, Situation::between(behind, ahead), stack);
            let Some(script) = script.filter(|it| u64::from(it.steps.get()) < steps_left) else {
                break;
            };
            lines.play(script, stack, store, extras);
            stack.truncate(stack.len() - script.popped as usize);
            untouched = untouched.min(stack.len());
            stack.push(ColumnIndex::of_shape(end, Shape(script.shape.into()), store.next_id().0));
            (behind, end, steps_left) =
                (ahead, end + 1, steps_left - u64::from(script.steps.get()));
        }
        *steps += allowed - steps_left;
        // Most of these columns have been popped without ever needing their records.
        waiting.fill_in(untouched, |it| self.shapes.contents(it.shape, it.end_cell));
        end
    }

    /// Begins a script for a column whose prefixes have yet to wait, if it can have one.
    pub(super) fn watch<const RECORD: bool>(
        &mut self,
        tokens: &Tokens,
        column: &Column<'_, RECORD>,
        waiting: &Waiting,
    ) -> Option<Lesson> {
        let (store, new) = (&column.store, column.store.column(column.end));
        let kinds = tokens.lists_from(column.end as usize - 1).map(|it| self.kinds[it as usize]);
        let mut kinds = kinds.take_while(|&kind| kind != Kind::NONE);
        let mut situation = Situation::between(kinds.next()?, kinds.next()?);
        let cells = new.len();
        if cells > MOST_CELLS || column.buffers.prefixes.is_empty() || !self.has_room() {
            return None;
        }
        let symbols = new.map(CellId).filter(|&cell| column.is_symbol(cell));
        let mut depths =
            Vec::from_iter(symbols.map(|cell| narrow(waiting.depth(store.start(cell)))));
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
        let (key, height) = (situation.with(shape_at(*depths.last()?)), waiting.columns().len());
        let is_new = !self.table.contains_key(&key);
        is_new.then(|| Lesson {
            key,
            lines: self.lines.write(store, waiting, column.end),
            cells,
            height,
        })
    }

    /// Gives a finished column its shape, and files its script, which took so many steps.
    pub(super) fn learn(
        &mut self,
        lesson: Option<Lesson>,
        steps: u32,
        store: &Store,
        waiting: &mut Waiting,
    ) {
        let is_room = self.has_room();
        self.shapes.name_top(store, waiting, is_room);
        let script = |lesson: &Lesson| {
            Some(Script {
                lines: lesson.lines.try_into().ok()?,
                cells: lesson.cells.try_into().ok()?,
                popped: (lesson.height + 1 - waiting.columns().len()).try_into().ok()?,
                shape: waiting.top().shape.0.try_into().ok()?,
                steps: u16::try_from(steps).ok()?.try_into().ok()?,
            })
        };
        self.table.extend(lesson.and_then(|it| Some((it.key, Next::Play(script(&it)?)))));
    }
}

/// The script for the next column, if one is known.
#[inline(always)]
fn recall(
    table: &FxHashMap<u64, Next>,
    cache: &mut [(u64, Next)],
    mut situation: Situation,
    stack: &[ColumnIndex],
) -> Option<Script> {
    let mut depth = 0;
    loop {
        let key = situation.with(at_depth(stack, depth).shape);
        // Fibonacci hashing.
        let hash = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 50) as usize;
        let cached = &mut cache[hash & (cache.len() - 1)];
        if cached.0 != key {
            *cached = (key, look_up(table, key)?);
        }
        match cached.1 {
            Next::Play(script) => return Some(script),
            Next::LookAt(deeper, number) => {
                (depth, situation) = (deeper.into(), Situation::numbered(number))
            }
        }
    }
}

#[cold]
#[inline(never)]
fn look_up(table: &FxHashMap<u64, Next>, key: u64) -> Option<Next> {
    table.get(&key).copied()
}
