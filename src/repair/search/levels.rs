//! The lattice of edits, which the fill reads as it is made.
//!
//! A column of the chart stands for a spot of the text and a cost, its *level*. A token that is kept
//! is a leaf from one column to the next of the same level. An insertion is a leaf, of any terminal,
//! to the same offset one level up, and a replacement is one to the next offset there:
//!
//! ```text
//! level 1           o──b──▶o──c──▶o
//!                  ▲    ▲ ▲    ▲
//!                  │  ╱   │  ╱        any terminal
//! level 0   o──a──▶o──b──▶o
//! ```
//!
//! A deletion is no leaf. It lets the leaves from the next spot, one level up, begin at the old column.
//!
//! The levels are read one after another, each until the fill refuses all its tokens. So the first
//! level at which the end is accepted has the least cost. Edits lead up only from the last spots of a
//! level, its *window*. If every window is all of its level, nothing is missed.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashSet;

use super::lattice::{Edge, EditLattice, Stand};
use crate::Result;
use crate::chart::Stepwise;
use crate::grammar::Sym;
use crate::input::Lexeme;
use crate::repair::task::{Step, Task};
use crate::repair::text::source::{Fork, OfferId, Source, Spot};
use crate::util::narrow;

/// The limits are checked after so many tokens.
const RUN: u32 = 1 << 10;

/// How far one pass looks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    /// The offsets in a window.
    pub(super) window: usize,
    pub(super) highest_level: u64,
    /// In steps of the fill.
    pub(super) budget: u64,
    /// Whether a token may be taken where another way takes one that the lexer prefers. That can let
    /// through what the parser would reject, so it serves only to show that nothing is cheaper.
    pub(super) is_lenient: bool,
}

/// What a pass has found out.
pub(super) struct Pass {
    /// The repairs of the lowest level that has any, and their cost.
    pub(super) found: Option<(EditLattice, u64)>,
    /// It has missed no repair that costs less than this.
    pub(super) sure_below: u64,
    /// Whether a wider window, or more budget, would add nothing.
    pub(super) is_widest: bool,
    pub(super) work: u64,
}

/// What leads to one spot of a level.
#[derive(Clone, Debug, Default)]
struct Arrivals {
    edges: Vec<Edge>,
    /// The earlier columns from which only deletions lead here.
    stands: Vec<Stand>,
}

/// The spots of a level that are still to be visited, by their offsets.
type Level = BTreeMap<(u32, Spot), Arrivals>;

struct Search<'t, 'a> {
    task: &'t mut Task<'a>,
    scope: Scope,
    chart: Stepwise<'a, false>,
    lattice: EditLattice,
    cost: u64,
    level: Level,
    later: BTreeMap<u64, Level>,
    /// At least as many as the edits that lead to this level and to later ones.
    waiting_edges: usize,
    /// Where the window of this level begins. A level is read once to find that out.
    window_start: Option<u32>,
    /// The last offsets that this level has come to.
    offsets: VecDeque<u32>,
    /// The columns of windows at which a sentence ends.
    accepting: FxHashSet<u32>,
    sure_below: u64,
    is_widest: bool,
    /// The work beside that of the fill.
    work: u64,
}

pub(super) fn pass(task: &mut Task<'_>, scope: Scope) -> Result<Pass> {
    let first = Level::from([((0, Source::START), Arrivals::default())]);
    let mut search = Search {
        chart: task.chart(),
        task,
        scope,
        lattice: EditLattice::new(),
        cost: 0,
        level: Level::new(),
        later: BTreeMap::from([(0, first)]),
        waiting_edges: 0,
        window_start: None,
        offsets: VecDeque::new(),
        accepting: FxHashSet::default(),
        sure_below: scope.highest_level.saturating_add(1),
        is_widest: true,
        work: 0,
    };
    let is_found = search.read_levels()?;
    let work = search.work();
    let Search { lattice, cost, sure_below, is_widest, .. } = search;
    Ok(Pass { found: is_found.then_some((lattice, cost)), sure_below, is_widest, work })
}

impl Search<'_, '_> {
    fn work(&self) -> u64 {
        self.work + self.chart.work()
    }

    /// Notes that a repair of this level, or of a higher one, may be missed.
    fn may_miss(&mut self, cost: u64) {
        self.sure_below = self.sure_below.min(cost);
    }

    /// Says whether a level has accepted.
    fn read_levels(&mut self) -> Result<bool> {
        while let Some((cost, level)) = self.later.pop_first() {
            self.cost = cost;
            let waiting = self.later.values().chain([&level]).flat_map(Level::values);
            self.waiting_edges = waiting.map(|it| it.edges.len() + it.stands.len()).sum();
            let bookmark = self.chart.bookmark();
            let columns = self.lattice.columns();
            self.window_start = None;
            if !self.read_level(level.clone())? {
                return Ok(false);
            } else if !self.lattice.ends.is_empty() {
                return Ok(true);
            } else if cost >= self.scope.highest_level {
                break;
            }
            self.choose_window(&level);
            self.chart.go_back(&bookmark);
            self.chart.look_at_everything()?;
            self.lattice.truncate(columns);
            if !self.read_level(level)? {
                return Ok(false);
            }
        }
        Ok(false)
    }

    fn choose_window(&mut self, level: &Level) {
        let start = self.offsets[0];
        self.window_start = Some(start);
        if level.first_key_value().is_some_and(|(first, _)| first.0 < start) {
            self.is_widest = false;
            self.may_miss(self.cost + 1);
            // Dear edits from lower levels must not keep the columns before the window.
            self.later.values_mut().for_each(|level| level.retain(|key, _| key.0 >= start));
            self.later.retain(|_, level| !level.is_empty());
        }
    }

    /// Says whether the budget has lasted.
    fn read_level(&mut self, level: Level) -> Result<bool> {
        self.level = level;
        self.offsets.clear();
        while let Some(((_, mut spot), Arrivals { edges, mut stands })) = self.level.pop_first() {
            let has_column = !edges.is_empty() || stands.is_empty();
            if !edges.is_empty() {
                self.add_column(edges);
            }
            let is_holding = self.window_start.is_some() && !self.later.is_empty();
            if stands.is_empty() && self.level.is_empty() && !is_holding {
                spot = self.go_straight(spot)?;
            }
            self.come_to(spot);
            let fork = self.task.source.fork(spot)?;
            if has_column {
                stands.push(self.fill_column(spot, fork)?);
            }
            for stand in stands {
                self.leave(stand, spot, fork)?;
            }
            self.check_limits()?;
            if self.work() > self.scope.budget {
                self.may_miss(self.cost + u64::from(self.window_start.is_some()));
                self.is_widest = false;
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn check_limits(&mut self) -> Result<()> {
        // A level's edges are copied while it is read.
        let edges = 2 * self.waiting_edges * size_of::<Edge>() + self.lattice.size();
        self.chart.set_limits(self.task.limits().beside_more(edges));
        self.chart.tidy()
    }

    fn come_to(&mut self, spot: Spot) {
        let offset = self.task.source.offset(spot);
        self.work += 4;
        if self.offsets.back() != Some(&offset) {
            if self.offsets.len() == self.scope.window {
                self.offsets.pop_front();
            }
            self.offsets.push_back(offset);
        }
    }

    fn is_in_window(&self, spot: Spot) -> bool {
        self.window_start.is_some_and(|start| self.task.source.offset(spot) >= start)
    }

    fn column(&self) -> u32 {
        narrow(self.chart.len())
    }

    fn add_column(&mut self, edges: Vec<Edge>) {
        let column = self.column() + 1;
        let leaf =
            |edge: &Edge| Lexeme { terminal: edge.terminal, length: column - edge.from.column };
        self.chart.push(&Vec::from_iter(edges.iter().map(leaf)), true);
        self.lattice.add_column(edges);
    }

    /// Reads on as a plain parse does, with the memo, while just one token can be taken at a time.
    fn go_straight(&mut self, mut spot: Spot) -> Result<Spot> {
        while !self.is_in_window(spot)
            && let Some(offer) = self.only_offer(spot)?
        {
            self.come_to(spot);
            let from = Stand::at(self.column());
            let lexemes = self.task.source.lexemes(offer);
            self.chart.take(lexemes)?;
            let edge = |it: &Lexeme| Edge { from, terminal: it.terminal, step: Step::Keep(offer) };
            self.lattice.add_column(lexemes.iter().map(edge));
            spot = self.task.source.offer(offer).next;
            if from.column.is_multiple_of(RUN) {
                self.check_limits()?;
            }
        }
        Ok(spot)
    }

    fn only_offer(&mut self, spot: Spot) -> Result<Option<OfferId>> {
        let fork = self.task.source.fork(spot)?;
        let is_first_enough =
            self.takes_first_offer() && (self.cost == 0 || self.cost >= self.sure_below);
        let mut only = None;
        for offer in fork.offers().filter(|&offer| self.task.allows(Step::Keep(offer))) {
            if self.chart.would_take(self.task.source.lexemes(offer))? {
                if is_first_enough {
                    return Ok(Some(offer));
                } else if only.replace(offer).is_some() {
                    return Ok(None);
                }
            }
        }
        Ok(only.filter(|_| !fork.can_end))
    }

    fn takes_first_offer(&self) -> bool {
        !self.task.source.follows_all && (self.cost == 0 || !self.scope.is_lenient)
    }

    /// Fills the last column. In a window it must be ready for any terminal.
    fn fill_column(&mut self, spot: Spot, fork: Fork) -> Result<Stand> {
        let column = self.column();
        let is_accepting;
        if self.is_in_window(spot) {
            self.chart.look_at_everything()?;
            is_accepting = self.chart.can_end();
        } else {
            is_accepting = fork.can_end && self.chart.end_if(true)?;
            let lexemes = fork.offers().flat_map(|offer| self.task.source.lexemes(offer));
            self.chart.look_ahead(&Vec::from_iter(lexemes.copied()))?;
        }
        match is_accepting {
            true => self.accepting.insert(column),
            false => self.accepting.remove(&column),
        };
        Ok(Stand::at(column))
    }

    fn expects(&self, stand: Stand, terminal: Sym) -> bool {
        self.chart.expects(stand.column as usize, terminal)
    }

    /// Adds all edges from a spot that a column can go on with.
    fn leave(&mut self, stand: Stand, spot: Spot, fork: Fork) -> Result<()> {
        let fits = |&offer: &OfferId| {
            self.task.allows(Step::Keep(offer))
                && self.task.source.lexemes(offer).iter().any(|it| self.expects(stand, it.terminal))
        };
        let mut taken = Vec::from_iter(fork.offers().filter(fits));
        let mut ends = fork.can_end && self.accepting.contains(&stand.column);
        if self.takes_first_offer() && taken.len() + usize::from(ends) > 1 {
            // Above level 0 the column stands for many ways, of which some may want the other offer.
            if self.cost > 0 {
                self.may_miss(self.cost);
            }
            taken.truncate(1);
            ends = false;
        }
        if ends {
            self.lattice.ends.push(stand);
        }
        for &offer in &taken {
            let next = self.task.source.offer(offer).next;
            let arrivals = self.level.entry((self.task.source.offset(next), next)).or_default();
            let terminals = self.task.source.lexemes(offer).iter().map(|lexeme| lexeme.terminal);
            let expected = terminals.filter(|&it| self.chart.expects(stand.column as usize, it));
            let step = Step::Keep(offer);
            arrivals.edges.extend(expected.map(|terminal| Edge { from: stand, terminal, step }));
        }
        self.work += 8;
        if self.is_in_window(spot) { self.edit(stand, spot, &taken) } else { Ok(()) }
    }

    fn edit(&mut self, stand: Stand, spot: Spot, taken: &[OfferId]) -> Result<()> {
        // Putting something in after a deletion gives nothing that the other order does not.
        let is_fresh = stand.deleted.is_none();
        if is_fresh {
            self.put_in(stand, spot, None)?;
        }
        let mut removable = self.task.source.removable(spot, taken)?;
        if self.scope.is_lenient {
            removable.extend(self.task.source.plain(spot)?);
        }
        for old in removable {
            if is_fresh || self.task.alphabet.has_costs {
                self.put_in(stand, spot, Some(old))?;
            }
            self.add_edit(stand, Step::Delete(old))?;
        }
        for edit in self.task.openings(spot)? {
            self.add_edit(stand, edit)?;
        }
        Ok(())
    }

    fn add_edit(&mut self, from: Stand, step: Step) -> Result<()> {
        let next = self.task.spot_after(step)?;
        if let Step::Delete(old) = step {
            let after = self.lattice.after_deleting(from, old);
            // Deleting other tokens of the same text leads to the same.
            let is_new = |it: &&mut Arrivals| it.stands.iter().all(|it| it.column != from.column);
            if let Some(arrivals) = self.arrivals(step, next).filter(is_new) {
                arrivals.stands.push(after);
            }
        } else if let Some(terminal) = step.new_terminal().filter(|&it| self.expects(from, it))
            && let Some(arrivals) = self.arrivals(step, next)
        {
            arrivals.edges.push(Edge { from, terminal, step });
        }
        Ok(())
    }

    /// Adds an edge for each expected terminal, which is inserted at a spot or replaces a token.
    fn put_in(&mut self, from: Stand, spot: Spot, old: Option<OfferId>) -> Result<()> {
        let source = &mut self.task.source;
        let (offset, modes) = match old.map(|old| source.offer(old)) {
            Some(old) => (old.end, old.modes),
            None => (source.offset(spot), source.modes(spot)),
        };
        let insertions = source.insertions(modes)?;
        self.work += insertions.len() as u64 / 2;
        for &(terminal, later_modes) in insertions.iter() {
            let is_same = |old| self.task.source.lexemes(old).contains(&Lexeme::single(terminal));
            if !self.expects(from, terminal) || old.is_some_and(is_same) {
                continue;
            }
            let step = old.map_or(Step::Insert(spot, terminal), |old| Step::Replace(old, terminal));
            let next = self.task.source.spot(offset, later_modes);
            self.work += 4;
            if let Some(arrivals) = self.arrivals(step, next) {
                arrivals.edges.push(Edge { from, terminal, step });
            }
        }
        Ok(())
    }

    /// What leads to the spot after an edit, unless the edit is of no use.
    fn arrivals(&mut self, edit: Step, next: Spot) -> Option<&mut Arrivals> {
        let cost = self.cost + u64::from(self.task.cost(edit));
        (cost <= self.scope.highest_level && self.task.allows(edit)).then(|| {
            self.waiting_edges += 1;
            let level = self.later.entry(cost).or_default();
            level.entry((self.task.source.offset(next), next)).or_default()
        })
    }
}
