//! The total weight of what stands around each vertex: the outside algorithm.
//!
//! It goes from the root down. For each back-pointer, a vertex gives to either child its own outside
//! weight, times the rule's weight, times the inside weight of the other child.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::chart::{CellId, Filled, Pointer, Site, Store};
use crate::forest::Forest;
use crate::forest::graph::Graph;
use crate::forest::schedule::Values;
use crate::util::{Magnitude, Term, solve};

const VERTICES_BETWEEN_CHECKS: usize = 256;

#[derive(Clone, Debug)]
pub(super) struct Outside {
    of_cell: Values<Magnitude>,
    /// A shared cell has another weight at each position.
    of_shared: FxHashMap<Site, Magnitude>,
    /// By state: the weight of all trees, each as often as a rule of it ends there.
    pub(super) endings: Vec<Magnitude>,
}

impl Outside {
    pub(super) fn new(forest: &Forest, graph: &Graph, inside: &Values<Magnitude>) -> Result<Self> {
        let chart = &*forest.chart;
        forest.check_room(2 * inside.bytes())?;
        let mut outside = Outside {
            of_cell: inside.filled_with(Magnitude::ZERO),
            of_shared: FxHashMap::default(),
            endings: vec![Magnitude::ZERO; chart.engine.tables.automata.len()],
        };
        *outside.at(&chart.store, forest.root) = Magnitude::ONE;
        let mut cycles = graph.cycles.iter().rev().peekable();
        let mut end = graph.order.len();
        while end > 0 {
            if let Some(cycle) = cycles.next_if(|cycle| cycle.end == end) {
                forest.limits().check_cancel()?;
                let sites =
                    Vec::from_iter(graph.order[cycle.clone()].iter().map(|&it| graph.sites[it]));
                outside.settle(forest, &sites, inside)?;
                end = cycle.start;
                continue;
            }
            if end.is_multiple_of(VERTICES_BETWEEN_CHECKS) {
                forest.limits().check_cancel()?;
            }
            end -= 1;
            let site = graph.sites[graph.order[end]];
            outside.hand_down(chart, site, outside.of(&chart.store, site).normal(), inside);
        }
        Ok(outside)
    }

    pub(super) fn of(&self, store: &Store, site: Site) -> Magnitude {
        match store.is_shared(site.cell) {
            true => self.of_shared.get(&site).copied().unwrap_or_default(),
            false => self.of_cell[site.cell],
        }
    }

    #[inline]
    fn at(&mut self, store: &Store, site: Site) -> &mut Magnitude {
        match store.is_shared(site.cell) {
            true => self.of_shared.entry(site).or_default(),
            false => &mut self.of_cell[site.cell],
        }
    }

    /// Works out what the vertices of a cycle give to each other, and lets them give to the rest.
    fn settle(
        &mut self,
        forest: &Forest,
        cycle: &[Site],
        inside: &Values<Magnitude>,
    ) -> Result<()> {
        let (chart, store) = (&*forest.chart, forest.store());
        let rows: FxHashMap<Site, usize> = cycle.iter().copied().zip(0..).collect();
        let mut terms = Vec::new();
        for (unknown, &site) in cycle.iter().enumerate() {
            for pointer in store.unbundled(site.cell) {
                let [left, right] = chart.children(pointer, site.end);
                for (child, sibling) in [(left, right), (right, left)] {
                    let Some(&row) = rows.get(&child) else { continue };
                    let weight = chart.weight(site.cell, pointer) * inside[sibling.cell];
                    terms.push(Term { row, weight, unknowns: [Some(unknown), None] });
                }
            }
        }
        let given = cycle.iter().map(|&site| self.of(store, site)).collect();
        let solved = solve(given, &terms, forest.limits())?;
        for (&site, &weight) in cycle.iter().zip(&solved) {
            self.hand_down(chart, site, weight, inside);
        }
        // The solution already holds what a cycle gives to itself.
        cycle.iter().zip(solved).for_each(|(&site, weight)| *self.at(store, site) = weight);
        Ok(())
    }

    /// Gives to the children of a vertex with this outside weight.
    fn hand_down(
        &mut self,
        chart: &Filled,
        site: Site,
        weight: Magnitude,
        inside: &Values<Magnitude>,
    ) {
        let (store, tables, cell) = (&*chart.store, &chart.engine.tables, site.cell);
        for pointer in store.unbundled(cell) {
            let [left, right] = chart.children(pointer, site.end);
            let gifts = self.gifts(chart, pointer, weight * chart.weight(cell, pointer), inside);
            for (child, gift) in [left, right].into_iter().zip(gifts) {
                if child.cell != CellId::NOTHING {
                    *self.at(store, child) += gift;
                }
            }
        }
        // Nearly all back-pointers are in bundles, which mostly have one score.
        let is_even = !chart.scores.is_uneven(cell);
        let scored = weight * chart.weight(cell, Pointer::NEUTRAL);
        for pointer in store.bundled(cell, |_| true) {
            let above = match is_even {
                true => scored * tables.magnitude(pointer.production),
                false => weight * chart.weight(cell, pointer),
            };
            let [to_left, to_right] = self.gifts(chart, pointer, above, inside);
            self.of_cell[pointer.left] += to_left;
            *self.at(store, Site { cell: pointer.right, ..site }) += to_right;
        }
    }

    /// What a back-pointer with this weight above it gives to its two children. It is counted too.
    #[inline(always)]
    fn gifts(
        &mut self,
        chart: &Filled,
        pointer: Pointer,
        above: Magnitude,
        inside: &Values<Magnitude>,
    ) -> [Magnitude; 2] {
        let to_right = above * inside[pointer.left];
        if let Some(state) = pointer.production.0.checked_sub(chart.engine.tables.labels) {
            self.endings[state as usize] += to_right * inside[pointer.right];
        }
        [above * inside[pointer.right], to_right]
    }
}
