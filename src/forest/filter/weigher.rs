//! Scores on the chart that a forest has, so that a judge which only weighs costs no copy.

use std::cell::OnceCell;

use super::candidate::Candidate;
use super::judge::Pass;
use crate::Result;
use crate::chart::{CellId, Pointer, Scores};
use crate::forest::Forest;
use crate::forest::graph::Key;

const VERTICES_BETWEEN_CHECKS: usize = 256;

impl<'f> Pass<'_, 'f> {
    /// Notes the scores of one vertex after another. Says whether it came to the end without an
    /// answer that needs other cells.
    pub(super) fn weigh_in_place(&mut self, forest: &'f Forest) -> Result<bool> {
        let graph = forest.graph()?;
        let mut offers = Offers::default();
        for &key in &graph.order {
            let cell = graph.sites[key].cell;
            if !self.gather(forest, key, &mut offers)? {
                return Ok(false);
            }
            if offers.differ_from(&forest.chart.scores, cell) {
                // Such a cell stands at many places, each of which may get another score.
                if forest.store().is_shared(cell) {
                    return Ok(false);
                }
                let scores = self.scores.get_or_insert_with(|| forest.chart.scores.clone());
                scores.set(forest.store().len(), cell, &offers.bundled, &offers.listed);
            }
            self.weighed.insert(key, ());
            self.looked_at.clear();
            if self.weighed.len().is_multiple_of(VERTICES_BETWEEN_CHECKS) {
                forest.check_room(self.scores.as_ref().map_or(0, Scores::bytes))?;
                forest.limits().check_cancel()?;
            }
        }
        Ok(true)
    }

    /// Asks about all back-pointers of a vertex, and says whether each can stay as it is.
    fn gather(&mut self, forest: &'f Forest, key: Key, offers: &mut Offers) -> Result<bool> {
        let site = forest.graph()?.sites[key];
        offers.listed.clear();
        let Some(bundled) = self.judge_bundles(forest, key, Some)? else { return Ok(false) };
        offers.bundled = bundled;
        for last in forest.store().unbundled(site.cell) {
            let candidate = Candidate { node: forest.node(site), last, children: OnceCell::new() };
            let judgement = self.ask(&candidate, key);
            if candidate.children.get().is_some() {
                self.looked_at.insert(last, (key, judgement));
                if candidate.stands_for_several() {
                    return Ok(false);
                }
            }
            let Some(score) = candidate.score(judgement)? else { return Ok(false) };
            offers.listed.push((last, score));
        }
        Ok(true)
    }
}

/// The back-pointers of a vertex, with their new scores.
#[derive(Default)]
struct Offers {
    /// At least one for each production that the vertex has in bundles.
    bundled: Vec<(Pointer, f64)>,
    listed: Vec<(Pointer, f64)>,
}

impl Offers {
    fn differ_from(&self, old: &Scores, cell: CellId) -> bool {
        let mut all = self.bundled.iter().chain(&self.listed);
        all.any(|&(pointer, score)| old.of(cell, pointer) != score)
    }
}
