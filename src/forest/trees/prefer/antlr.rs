//! ANTLR's tree: from left to right, each decision takes the first side with which the text can
//! still be finished.
//!
//! A child's own decisions come before its end is known. So all the children that could come next
//! are walked together, and those that are left at the end tell their parent where to go on. They
//! can be several, since precedence makes copies of a symbol.

use rustc_hash::FxHashSet;

use super::ways::{Move, Picks, Programs, Ways};
use crate::chart::Site;
use crate::error::Error;
use crate::grammar::automata::nfa::NfaNode;

/// The decisions of one node, as far as they are made.
struct Walk {
    ways: Ways,
    /// The states that they lead to, all at one node of the program.
    states: Vec<u32>,
}

impl Walk {
    fn new(nodes: &[Site], programs: &mut Programs<'_>) -> Result<Walk, Error> {
        Ok(Walk { ways: programs.ways(nodes, |_, _| true)?, states: vec![0] })
    }

    /// Decides all forks up to the next child, or up to the end.
    fn decide(&mut self) {
        let Walk { ways, states } = self;
        let (mut todo, mut seen) =
            (Vec::from_iter(states.first().map(|&it| ways.node(it))), FxHashSet::default());
        let mut found = Vec::new();
        while let Some(node) = todo.pop() {
            found.clear();
            found.extend(states.iter().filter_map(|&state| ways.beside(state, node)));
            if found.is_empty() || !seen.insert(node) {
                continue;
            }
            match ways.program.nodes[node as usize] {
                NfaNode::Fork(first, second) => todo.extend([second, first]),
                _ => break,
            }
        }
        *states = found;
    }

    fn moves(&self) -> impl Iterator<Item = &Move> {
        self.states.iter().flat_map(|&state| self.ways.moves.get(state as usize))
    }

    /// Goes on over the next child, if there is one, as any of these sorted nodes.
    fn take(&mut self, children: &[Site], picks: &mut Picks) {
        let is_taken = |child: Site| children.binary_search(&child).is_ok();
        let mut taken = Vec::from_iter(
            self.moves().filter(|it| it.step.and_then(|step| step.child).is_none_or(is_taken)),
        );
        taken.sort_by_key(|it| it.to);
        taken.dedup_by_key(|it| it.to);
        picks.pointers.extend(taken.iter().filter_map(|it| it.step?.pointer));
        self.states = taken.iter().map(|it| it.to).collect();
    }
}

/// Picks the derivation of a node, and those of the descendants whose ends depend on them.
pub(super) fn pick(
    node: Site,
    programs: &mut Programs<'_>,
    picks: &mut Picks,
) -> Result<(), Error> {
    let mut walks = vec![Walk::new(&[node], programs)?];
    while let Some(walk) = walks.last_mut() {
        programs.limits.check_cancel()?;
        walk.decide();
        let mut children = Vec::from_iter(walk.moves().filter_map(|it| it.step?.child));
        if walk.moves().next().is_none() {
            children.extend(walk.states.iter().filter_map(|&state| walk.ways.done(state)));
            children.sort_unstable();
            walks.pop();
        } else {
            children.sort_unstable();
            children.dedup();
            if children.len() > 1 && !programs.chart.is_leaf(children[0].cell) {
                walks.push(Walk::new(&children, programs)?);
                continue;
            }
            children.truncate(1);
            picks.todo.extend(&children);
        }
        walks.last_mut().into_iter().for_each(|walk| walk.take(&children, picks));
    }
    Ok(())
}
