//! The best tree of every cell.

use std::ops::Range;

use crate::chart::{CellId, Pointer};
use crate::error::Error;
use crate::forest::Forest;
use crate::forest::schedule::Schedule;

/// A smaller relative gain on a cycle is rounding: `ln 2 + ln 0.5` need not be 0.
const ROUNDING: f64 = 1e-13;

/// By slot: the greatest log weight of a cell's trees, and the back-pointer of the first with it.
#[derive(Debug)]
pub(super) struct Viterbi {
    pub(super) scores: Vec<f64>,
    pub(super) pointers: Vec<Pointer>,
}

impl Viterbi {
    pub(super) fn new(forest: &Forest) -> Result<Viterbi, Error> {
        let schedule = forest.schedule()?;
        let pointers = schedule.order.iter().map(|&cell| forest.store().first_pointer(cell));
        let mut viterbi =
            Viterbi { scores: vec![0.0; pointers.len()], pointers: pointers.collect() };
        for (block, is_cycle) in schedule.blocks() {
            for slot in block.clone() {
                viterbi.scores[slot] =
                    viterbi.score(forest, schedule, schedule.order[slot], viterbi.pointers[slot]);
            }
            if is_cycle {
                viterbi.settle(forest, schedule, block)?;
            } else if forest.store().is_packed(schedule.order[block.start]) {
                viterbi.improve(forest, schedule, block.start, 0.0);
                forest.limits().check_cancel()?;
            }
        }
        Ok(viterbi)
    }

    /// The log weight of the best tree that begins with a back-pointer.
    #[inline(always)]
    fn score(&self, forest: &Forest, schedule: &Schedule, cell: CellId, pointer: Pointer) -> f64 {
        self.scores[schedule.slot(pointer.left)]
            + self.scores[schedule.slot(pointer.right)]
            + forest.chart.log_weight(cell, pointer)
    }

    /// Tries each back-pointer of a cell, and returns whether one gained more than `margin`.
    fn improve(&mut self, forest: &Forest, schedule: &Schedule, slot: usize, margin: f64) -> bool {
        let known = self.scores[slot];
        let mut best =
            (if known.is_finite() { known + margin * (1.0 + known.abs()) } else { known }, None);
        let cell = schedule.order[slot];
        forest.store().for_each_pointer(cell, |pointer| {
            let score = self.score(forest, schedule, cell, pointer);
            if score > best.0 {
                best = (score, Some(pointer));
            }
        });
        if let (score, Some(pointer)) = best {
            (self.scores[slot], self.pointers[slot]) = (score, pointer);
        }
        best.1.is_some()
    }

    /// Bellman and Ford's rounds. Unless a cycle gains, no best tree has more levels in the block
    /// than the block has cells.
    fn settle(
        &mut self,
        forest: &Forest,
        schedule: &Schedule,
        block: Range<usize>,
    ) -> Result<(), Error> {
        for _ in 0..=block.len() {
            forest.limits().check_cancel()?;
            if block.clone().filter(|&slot| self.improve(forest, schedule, slot, ROUNDING)).count()
                == 0
            {
                return Ok(());
            }
        }
        let symbol = forest.chart.owner_name(schedule.order[block.start]).to_owned();
        Err(Error::GainingCycle { symbol })
    }
}
