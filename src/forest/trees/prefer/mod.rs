//! The tree that ANTLR or Lark would build, which comes first among a forest's trees.
//!
//! The chart knows only which children a node can have. Those tools choose by *how* a rule matches
//! them: which alternative of a group is taken, how often a loop goes round. So where a node has
//! several derivations, they are matched against its rules again, all at once, which gives its
//! [`ways`]. [`antlr`] and [`lark`] each pick one of those. Nodes with one derivation are passed by.

mod antlr;
mod lark;
mod replay;
mod route;
mod ways;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::chart::{CellId, Filled, Pointer, Site};
use crate::grammar::Preference;
use crate::{Limits, Result};
use ways::{Finder, Picks};

/// The back-pointers that go before the others of their cell.
#[derive(Debug, Default)]
pub(in crate::forest) struct Preferred(FxHashMap<Site, Pointer>);

impl Preferred {
    pub(in crate::forest) fn new(chart: &Filled, root: Site, limits: &Limits) -> Result<Preferred> {
        let store = &chart.store;
        let Some(preference) =
            chart.engine.tables.grammar.data().preference.filter(|_| store.has_packs())
        else {
            return Ok(Preferred::default());
        };
        let finder = Finder::new(chart, root);
        let mut priorities = lark::Priorities::new(chart);
        let mut picks = Picks { pointers: FxHashMap::default(), todo: vec![root] };
        let mut replay = replay::Replay::new(chart);
        let mut seen_empties = FxHashSet::default();
        while let Some(node) = picks.todo.pop() {
            limits.check_cancel()?;
            if store.is_atom(node.cell) || store.is_empty(node.cell) && !seen_empties.insert(node) {
                continue;
            }
            let mut site = node;
            let siblings = picks.todo.len();
            while site.cell != CellId::NOTHING && !store.has_several(site.cell) {
                let [prefix, child] = chart.children(store.first_pointer(site.cell), site.end);
                if !store.is_atom(child.cell) {
                    picks.todo.push(child);
                }
                site = prefix;
            }
            if site.cell != CellId::NOTHING {
                picks.todo.truncate(siblings);
                match preference {
                    Preference::Decisions => antlr::pick(node, &finder, &mut picks, limits)?,
                    Preference::Priorities => {
                        lark::pick(node, &finder, &mut priorities, &mut replay, &mut picks, limits)?
                    }
                }
            }
        }
        picks.pointers.retain(|site, pointer| store.first_pointer(site.cell) != *pointer);
        Ok(Preferred(picks.pointers))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The back-pointers of a site in the order of its trees, from the cursor `from` on, each with
    /// its cursor. The first one's is 0.
    pub(super) fn pointers<'c>(
        &self,
        chart: &'c Filled,
        site: Site,
        from: u32,
    ) -> impl Iterator<Item = (u32, Pointer)> + use<'c> {
        let first = self.0.get(&site).copied();
        let shift = u32::from(first.is_some());
        let others = chart.store.pointers(site.cell, from.saturating_sub(shift));
        let others = others.filter(move |other| Some(other.1) != first);
        let first = first.filter(|_| from == 0).map(|pointer| (0, pointer));
        first.into_iter().chain(others.map(move |(cursor, pointer)| (cursor + shift, pointer)))
    }
}
