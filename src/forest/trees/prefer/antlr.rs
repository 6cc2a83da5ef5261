//! ANTLR's tree: from left to right, each decision takes the first side with which the text can
//! still be finished.
//!
//! A child's own decisions come before its end is known. So all the children that could come next
//! are walked together, and those that are left at the end tell their parent where to go on. They
//! can be several, since precedence makes copies of a symbol.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::ways::{Finder, Move, Picks, StateName, Ways};
use crate::chart::Site;
use crate::grammar::NfaNode;
use crate::{Limits, Result};

/// So many bytes of ways are always kept.
const SMALL: usize = 1 << 20;

/// The decisions of some nodes with one symbol and one start, as far as they are made.
struct Walk {
    nodes: Vec<Site>,
    /// The states of their ways that the decisions lead to, all at one node of the program.
    states: Vec<u32>,
    /// The same states, while it has given up its ways.
    resting: Vec<StateName>,
}

impl Walk {
    fn bytes(&self) -> usize {
        size_of::<Walk>() + self.nodes.capacity() * size_of::<Site>()
    }

    /// Decides all forks up to the next child, or up to the end.
    fn decide(&mut self, ways: &Ways<'_>) {
        let states = &mut self.states;
        let mut todo = Vec::from_iter(states.first().map(|&it| ways.node(it)));
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        while let Some(node) = todo.pop() {
            found.clear();
            found.extend(states.iter().filter_map(|&state| ways.beside(state, node)));
            if found.is_empty() || !seen.insert(node) {
                continue;
            }
            match ways.program.nodes[node as usize] {
                NfaNode::Fork(first, second) => todo.extend([second, first]),
                // `EOF` reads nothing, so a loop round it would be taken again and again.
                NfaNode::Read(_, next) if ways.reads_nothing(found[0]) => todo.push(next),
                _ => break,
            }
        }
        *states = found;
    }

    fn moves<'w>(&self, ways: &'w Ways<'_>) -> impl Iterator<Item = &'w Move> {
        self.states.iter().flat_map(|&state| ways.moves.get(state as usize))
    }

    /// Goes on over the next child, if there is one, as any of these sorted nodes.
    fn take(&mut self, ways: &Ways<'_>, children: &[Site], picks: &mut Picks) {
        let is_taken = |child: Site| children.binary_search(&child).is_ok();
        let mut taken = Vec::from_iter(
            self.moves(ways).filter(|it| it.step.and_then(|step| step.child).is_none_or(is_taken)),
        );
        taken.sort_by_key(|it| it.to);
        taken.dedup_by_key(|it| it.to);
        picks.pointers.extend(taken.iter().filter_map(|it| it.step?.pointer));
        self.states = taken.iter().map(|it| it.to).collect();
    }
}

/// Walks that wait for each other, the innermost last.
///
/// All their ways together can be as large as the forest with its bundles unpacked. So an outer walk
/// gives up its ways once those inside it are larger, and finds them again when its turn comes.
/// That costs no more than the inner ones did.
#[derive(Default)]
struct Nest<'c> {
    walks: Vec<Walk>,
    walk_bytes: usize,
    /// The ways of the last few walks.
    kept: VecDeque<Ways<'c>>,
    kept_bytes: usize,
}

impl<'c> Nest<'c> {
    fn enter(&mut self, mut nodes: Vec<Site>, finder: &Finder<'c>, limits: &Limits) -> Result<()> {
        nodes.shrink_to_fit();
        self.walk_bytes +=
            self.walks.push_mut(Walk { nodes, states: vec![0], resting: Vec::new() }).bytes();
        self.find_ways(finder, limits)?;
        while let Some(outermost) = self.kept.front().map(Ways::bytes)
            && self.kept_bytes - outermost > outermost.max(SMALL)
        {
            let walk = self.walks.len() - self.kept.len();
            let walk = &mut self.walks[walk];
            let ways = self.kept.pop_front().expect("it has just been seen");
            walk.resting = walk.states.iter().map(|&state| ways.name(state)).collect();
            self.kept_bytes -= outermost;
        }
        Ok(())
    }

    /// Ends the innermost walk, whose node ends no earlier than `end`.
    fn leave(&mut self, end: u32, finder: &Finder<'c>, limits: &Limits) -> Result<()> {
        self.walk_bytes -= self.walks.pop().map_or(0, |walk| walk.bytes());
        self.kept_bytes -= self.kept.pop_back().map_or(0, |ways| ways.bytes());
        let Some(walk) = self.walks.last_mut().filter(|_| self.kept.is_empty()) else {
            return Ok(());
        };
        // A node that ends before its child is out of the race, and most are.
        walk.nodes.retain(|node| node.end >= end);
        self.find_ways(finder, limits)?;
        if let Some((walk, ways)) = self.innermost() {
            let resting = std::mem::take(&mut walk.resting);
            walk.states = resting.into_iter().filter_map(|name| ways.named(name)).collect();
        }
        Ok(())
    }

    /// Finds the ways of the innermost walk.
    fn find_ways(&mut self, finder: &Finder<'c>, limits: &Limits) -> Result<()> {
        let Some(walk) = self.walks.last() else { return Ok(()) };
        let limits = limits.beside_more(self.walk_bytes + self.kept_bytes);
        let ways = finder.ways(&walk.nodes, &limits, |_, _| true)?;
        self.kept_bytes += ways.bytes();
        self.kept.push_back(ways);
        Ok(())
    }

    fn innermost(&mut self) -> Option<(&mut Walk, &Ways<'c>)> {
        self.walks.last_mut().zip(self.kept.back())
    }
}

/// Picks the derivation of a node, and those of the descendants whose ends depend on them.
pub(super) fn pick(
    node: Site,
    finder: &Finder<'_>,
    picks: &mut Picks,
    limits: &Limits,
) -> Result<()> {
    let mut nest = Nest::default();
    nest.enter(vec![node], finder, limits)?;
    while let Some((walk, ways)) = nest.innermost() {
        limits.check_room(picks.bytes())?;
        limits.check_cancel()?;
        walk.decide(ways);
        let mut children = Vec::from_iter(walk.moves(ways).filter_map(|it| it.step?.child));
        if walk.moves(ways).next().is_none() {
            children.extend(walk.states.iter().filter_map(|&state| ways.done(state)));
            children.sort_unstable();
            let end = children.iter().map(|child| child.end).min();
            nest.leave(end.unwrap_or(0), finder, limits)?;
        } else {
            children.sort_unstable();
            children.dedup();
            if children.len() > 1 && !finder.chart.is_leaf(children[0].cell) {
                nest.enter(children, finder, limits)?;
                continue;
            }
            children.truncate(1);
            picks.todo.extend(&children);
        }
        if let Some((walk, ways)) = nest.innermost() {
            walk.take(ways, &children, picks);
        }
    }
    Ok(())
}
