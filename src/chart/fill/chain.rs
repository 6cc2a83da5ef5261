//! Leo's shortcut, which keeps right recursion linear where look-ahead does not.
//!
//! Take `L -> 'a' L | 'a'` and the input `a a a a`, with no look-ahead. The fourth `a` is an `L` over
//! `3..4`. That completes an `L` over `2..4`, which completes one over `1..4`, and that one over
//! `0..4`. Every column has such a *chain*, so the work is quadratic.
//!
//! But at each of those split points, just one prefix waits for `L`, and all it can do with an `L`
//! is to complete its rule. Such a use is a *link*. Where a chain of links leads does not depend on
//! the column, so it is worked out once: an `L` from 3 leads to an `L` from 0. The fill then makes
//! only that top cell, and skips the cells between.
//!
//! Most chains belong to no parse, because the list goes on. If the finished parse does use a
//! shortcut, the chart is filled a second time with just those chains written out in full. So the
//! forest never sees a shortcut.

use std::num::NonZeroU32;

use rustc_hash::{FxHashMap, FxHashSet};

use super::waiting::{Prefixes, Waiting};
use crate::chart::compile::{Label, Tables};
use crate::chart::store::{CellId, Production, Store};
use crate::grammar::{State, Sym};
use crate::util::narrow;

/// A shorter chain is followed step by step.
const LONG: u32 = 16;

/// The only use of a symbol at a split point: the prefix `left`, which begins at `start`, takes the
/// symbol to reach `target` and so complete its rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    left: CellId,
    pub(super) target: State,
    pub(super) start: u32,
    /// For the last link of a chain, the number of links in that chain.
    length: NonZeroU32,
}

/// A chain's top cell, as its label, start and end.
pub(super) type Top = (Label, u32, u32);

/// A symbol and the split point at which it starts.
type Start = (Sym, u32);

/// A map from a symbol and a split point. The first symbol of each split point is kept in a vector,
/// not hashed, so that the entries of a long list lie side by side in memory.
#[derive(Debug)]
struct ByStart<T> {
    first: Vec<Option<(Sym, T)>>,
    /// Each with the symbol that was added here before it, at the same split point.
    others: FxHashMap<Start, (T, Option<Sym>)>,
    /// By split point: the last symbol that was added to `others`.
    latest: FxHashMap<u32, Sym>,
}

impl<T> Default for ByStart<T> {
    fn default() -> Self {
        ByStart { first: Vec::new(), others: FxHashMap::default(), latest: FxHashMap::default() }
    }
}

impl<T: Copy> ByStart<T> {
    fn get(&self, at @ (symbol, split): Start) -> Option<T> {
        let (first, value) = (*self.first.get(split as usize)?)?;
        if first == symbol { Some(value) } else { self.others.get(&at).map(|other| other.0) }
    }

    fn insert(&mut self, at @ (symbol, split): Start, value: T) {
        debug_assert!(self.get(at).is_none(), "each key is inserted once");
        self.first.resize(self.first.len().max(split as usize + 1), None);
        match &mut self.first[split as usize] {
            Some(_) => drop(self.others.insert(at, (value, self.latest.insert(split, symbol)))),
            free => *free = Some((symbol, value)),
        }
    }

    /// Removes the keys from a split point on.
    fn truncate(&mut self, from: u32) {
        for split in from..narrow(self.first.len()) {
            let mut next = self.latest.remove(&split);
            while let Some(symbol) = next {
                next = self.others.remove(&(symbol, split)).and_then(|other| other.1);
            }
        }
        self.first.truncate(from as usize);
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.first[..]) + self.others.len() * size_of::<(Start, T, Option<Sym>)>()
    }
}

#[derive(Debug, Default)]
pub(super) struct Chains {
    /// Whether the fill takes shortcuts.
    pub(super) are_taken: bool,
    /// The last link of the chain from each start.
    tops: ByStart<Link>,
    /// The links whose top is being sought.
    path: Vec<(Start, Link)>,
    /// The top and the bottom cell of each shortcut taken.
    pub(super) taken: Vec<(CellId, CellId)>,
    /// The chains that must be written out.
    pub(super) needed: FxHashSet<Top>,
}

/// The parts of a fill that links are read from.
#[derive(Clone, Copy)]
pub(super) struct Links<'a> {
    pub(super) tables: &'a Tables,
    pub(super) waiting: &'a Waiting,
    pub(super) store: &'a Store,
    /// No cell of the start symbol is skipped if it begins here or earlier.
    pub(super) last_root: u32,
}

/// The link of a symbol at a split point, if it has exactly one use there and that is a link.
#[inline(always)]
fn link(
    Links { tables, waiting, store, last_root }: Links<'_>,
    (symbol, split): Start,
) -> Option<Link> {
    if tables.ordering(Production(symbol.0)).is_cyclic
        || symbol == tables.start && split <= last_root
    {
        return None;
    }
    let (records, mut begins) = waiting.users(split, symbol, tables);
    let (left, target, start) = match (records, begins.next()) {
        ([record], None) => match record.prefixes() {
            Prefixes::One(cell) => (cell, record.target, store.start(cell)),
            Prefixes::Run(run) => {
                (store.lone_member(run)?, record.target, store.runs()[run].lowest)
            }
        },
        ([], Some(step)) if begins.next().is_none() => (step.left, step.target, split),
        _ => return None,
    };
    let only_completes = !tables.reads_more[tables.label_of(target)];
    only_completes.then_some(Link { left, target, start, length: NonZeroU32::MIN })
}

impl Chains {
    /// The last link of the chain that a symbol over `split..end` begins, if the chain is long and
    /// no parse is known to need it.
    pub(super) fn shortcut(
        &mut self,
        links @ Links { tables, .. }: Links<'_>,
        (symbol, split, end): (Sym, u32, u32),
    ) -> Option<Link> {
        let mut at = (symbol, split);
        let mut top = self.tops.get(at);
        while top.is_none()
            && let Some(link) = link(links, at)
        {
            self.path.push((at, link));
            at = (tables.automata.owner[link.target], link.start);
            top = self.tops.get(at);
        }
        while let Some((at, link)) = self.path.pop() {
            let longer =
                top.map_or(link, |top| Link { length: top.length.saturating_add(1), ..top });
            self.tops.insert(at, longer);
            top = Some(longer);
        }
        let label = |top: &Link| Label(tables.automata.owner[top.target].0);
        top.filter(|top| {
            top.length.get() >= LONG && !self.needed.contains(&(label(top), top.start, end))
        })
    }

    /// The top cells of the shortcuts that some tree of `root` uses.
    pub(super) fn under(
        &mut self,
        root: CellId,
        links @ Links { tables, store, .. }: Links<'_>,
    ) -> FxHashSet<Top> {
        self.taken.sort_unstable();
        let (mut tops, mut walked) = (FxHashSet::default(), ByStart::default());
        let mut seen = vec![false; store.len()];
        let mut is_top = vec![false; store.len()];
        self.taken.iter().for_each(|&(top, _)| is_top[top] = true);
        let mut todo = vec![root];
        while let Some(cell) = todo.pop() {
            if std::mem::replace(&mut seen[cell], true) {
                continue;
            }
            store.for_each_pointer(cell, |pointer| {
                todo.extend(
                    [pointer.left, pointer.right].into_iter().filter(|&child| !seen[child]),
                );
            });
            if !is_top[cell] {
                continue;
            }
            let from = self.taken.partition_point(|&(top, _)| top < cell);
            for &(_, bottom) in self.taken[from..].iter().take_while(|&&(top, _)| top == cell) {
                tops.insert((
                    tables.label(store.production(cell)),
                    store.start(cell),
                    store.end(cell),
                ));
                todo.push(bottom);
                let mut at = (Sym(tables.label(store.production(bottom)).0), store.start(bottom));
                while let (None, Some(link)) = (walked.get(at), link(links, at)) {
                    walked.insert(at, ());
                    todo.push(link.left);
                    at = (tables.automata.owner[link.target], link.start);
                }
            }
        }
        tops
    }

    /// Forgets the chains that begin at `end` or later, because those columns are dropped.
    pub(super) fn rewind(&mut self, end: u32) {
        self.tops.truncate(end);
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        self.tops.bytes() + size_of_val(&self.taken[..])
    }
}
