//! *Idle rounds*: turns of a repeat in which every child is empty.
//!
//! With `S -> A*` and an `A` that can be empty, such rounds could be added without end, so listed
//! trees leave them out. A rule's steps are chosen from the last to the first. Some steps are a round
//! if they could as well be left out, and can be taken again and again.

use rustc_hash::FxHashSet;

use super::filled::Filled;
use super::store::{CellId, Pointer};
use crate::grammar::{State, Sym};

/// The search for a way out of the empty steps is given up after so many tries for each state.
const TRIES_PER_STATE: usize = 64;

/// All that matters of a run of empty steps. For the target of each step, it has the states from
/// which the run's symbols up to that step lead there. The pairs are sorted, with the source first.
type Run = Vec<(State, State)>;

/// Whether `pointer` begins an idle round, or every way to go on from it soon makes one. Without that
/// look ahead, each way through a long round would be tried. `later` holds the steps of the rule
/// after `pointer`, the last one first.
pub(crate) fn is_idle(chart: &Filled, pointer: Pointer, later: &[Pointer]) -> bool {
    let (tables, store) = (&chart.engine.tables, &chart.store);
    let is_empty = |step: &Pointer| step.right != CellId::NOTHING && store.is_empty(step.right);
    if !tables.has_cycles || !is_empty(&pointer) {
        return false;
    }
    // Plain rules have no repeats.
    if !tables.automata.is_regular(target(chart, pointer)) {
        return false;
    }
    let rounds = Rounds::new(chart, pointer);
    let first = later.iter().rposition(|step| !is_empty(step)).map_or(0, |at| at + 1);
    // The search is slow on a long repeat, where the shortest way out mostly has no round at all.
    let before =
        |step: &Pointer| chart.is_cyclic(step.left).then(|| store.first_pointer(step.left));
    let mut targets = Vec::from_iter(later[first..].iter().map(|&step| target(chart, step)));
    if std::iter::successors(Some(pointer), before).take_while(is_empty).all(|step| {
        targets.push(target(chart, step));
        let source = rounds.source(step);
        !targets.iter().any(|&target| tables.automata.covers(source, target))
    }) {
        return false;
    }
    let run = later[first..].iter().fold(Run::new(), |run, &step| rounds.after(step, &run));
    let (mut todo, mut seen) = (vec![(pointer, run)], FxHashSet::default());
    while let Some((step, run)) = todo.pop() {
        if !is_empty(&step) || seen.len() > TRIES_PER_STATE * rounds.states.len() {
            return false;
        }
        let run = rounds.after(step, &run);
        if rounds.begins_round(step, &run) {
            continue;
        } else if !chart.is_cyclic(step.left) {
            return false;
        } else if seen.insert((step.left, run.clone())) {
            todo.extend(store.pointers(step.left, 0).map(|(_, before)| (before, run.clone())));
        }
    }
    true
}

/// The automaton of one nonterminal.
struct Rounds<'c> {
    chart: &'c Filled,
    /// The first is its start state.
    states: std::ops::Range<u32>,
}

impl<'c> Rounds<'c> {
    fn new(chart: &'c Filled, step: Pointer) -> Self {
        let (automata, target) = (&chart.engine.tables.automata, target(chart, step));
        let owner = automata.owner[target];
        let start = automata.start[owner].expect("it has rules").0;
        let count = automata.owner[start as usize..].partition_point(|&other| other == owner);
        Rounds { chart, states: start..start + count as u32 }
    }

    /// The run with one more step before it.
    fn after(&self, step: Pointer, run: &Run) -> Run {
        let (tables, own) = (&self.chart.engine.tables, target(self.chart, step));
        let symbol = Sym(tables.label(self.chart.store.production(step.right)).0);
        // A round ends in a state that empty steps lead back to.
        let can_end_round = tables.ordering(tables.extension(own)).is_cyclic;
        let mut longer = Run::new();
        for source in
            self.states.clone().map(State).take_while(|_| can_end_round || !run.is_empty())
        {
            let edges = tables.automata.edges(source);
            let Ok(edge) = edges.binary_search_by_key(&symbol, |edge| edge.symbol) else {
                continue;
            };
            let next = edges[edge].target;
            let onward = run[run.partition_point(|pair| pair.0 < next)..].iter();
            longer.extend(onward.take_while(|pair| pair.0 == next).map(|pair| (source, pair.1)));
            if can_end_round && next == own {
                longer.push((source, own));
            }
        }
        longer.sort_unstable();
        longer.dedup();
        longer
    }

    fn source(&self, step: Pointer) -> State {
        match step.left {
            CellId::NOTHING => State(self.states.start),
            left => target(self.chart, self.chart.store.first_pointer(left)),
        }
    }

    /// `run` begins with this step.
    fn begins_round(&self, step: Pointer, run: &Run) -> bool {
        let (automata, source) = (&self.chart.engine.tables.automata, self.source(step));
        run.iter().any(|&(from, to)| from == to && automata.covers(source, to))
    }
}

fn target(chart: &Filled, step: Pointer) -> State {
    chart.engine.tables.state(step.production).expect("a step has a target")
}
