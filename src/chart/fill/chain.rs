//! Leo's shortcut, which keeps right recursion linear where look-ahead does not settle it.
//!
//! A *link* is a symbol at a split point that has one use, which can only complete a rule. Along
//! a long chain of links the fill makes the top cell alone. That leaves holes, so if a parse turns
//! out to use a shortcut, the chart is filled again with just those chains written out.

use std::num::NonZeroU32;

use rustc_hash::{FxHashMap, FxHashSet};

use super::waiting::{Prefixes, Waiting};
use crate::chart::compile::{Label, Tables};
use crate::chart::store::{CellId, Store};
use crate::grammar::automaton::State;
use crate::grammar::symbol::Sym;

/// A shorter chain is followed step by step.
const LONG: u32 = 16;

/// The one use of a symbol at a split point, or the last of a chain of them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    left: CellId,
    pub(super) target: State,
    pub(super) start: u32,
    /// The number of links up to this one.
    length: NonZeroU32,
}

/// A chain's top cell, as its label, start and end.
pub(super) type Top = (Label, u32, u32);

/// A symbol and the split point at which it starts.
type Start = (Sym, u32);

/// A map in which the first symbol of each split point is not hashed, so that a long list's
/// entries lie in order in memory.
#[derive(Debug)]
struct ByStart<T> {
    first: Vec<Option<(Sym, T)>>,
    others: FxHashMap<Start, T>,
}

impl<T> Default for ByStart<T> {
    fn default() -> Self {
        ByStart { first: Vec::new(), others: FxHashMap::default() }
    }
}

impl<T: Copy> ByStart<T> {
    fn get(&self, at @ (symbol, split): Start) -> Option<T> {
        let (first, value) = (*self.first.get(split as usize)?)?;
        if first == symbol { Some(value) } else { self.others.get(&at).copied() }
    }

    /// Adds a key that it does not have.
    fn insert(&mut self, at @ (symbol, split): Start, value: T) {
        self.first.resize(self.first.len().max(split as usize + 1), None);
        match &mut self.first[split as usize] {
            Some(_) => drop(self.others.insert(at, value)),
            free => *free = Some((symbol, value)),
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.first[..]) + self.others.len() * size_of::<(Start, T)>()
    }
}

#[derive(Debug, Default)]
pub(super) struct Chains {
    /// The last link of the chain from each start.
    tops: ByStart<Link>,
    /// The links whose top is being sought.
    path: Vec<(Start, Link)>,
    /// The top and the bottom cell of each shortcut taken.
    pub(super) taken: Vec<(CellId, CellId)>,
    /// The chains that must be written out.
    pub(super) needed: FxHashSet<Top>,
}

/// What chains are made of.
#[derive(Clone, Copy)]
pub(super) struct Links<'a> {
    pub(super) tables: &'a Tables,
    pub(super) waiting: &'a Waiting,
    pub(super) store: &'a Store,
}

#[inline(always)]
fn link(Links { tables, waiting, store }: Links<'_>, (symbol, split): Start) -> Option<Link> {
    if tables.is_cyclic(Label(symbol.0)) || (symbol, split) == (tables.start, 0) {
        return None;
    }
    let (mut records, mut begins) = waiting.users(split, symbol, tables);
    let (left, target, start) = match (records.next(), begins.next()) {
        (Some(record), None) if records.next().is_none() => match waiting.prefixes(record) {
            Prefixes::One(cell) => (cell, record.target, store.start(cell)),
            Prefixes::Wide { .. } => return None,
        },
        (None, Some(step)) if begins.next().is_none() => (step.left, step.target, split),
        _ => return None,
    };
    let only_completes = !tables.reads_more[tables.label_of(target)];
    only_completes.then_some(Link { left, target, start, length: NonZeroU32::MIN })
}

impl Chains {
    /// The last link of the chain from a symbol over `split..end`, if it is one to skip.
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

    /// The tops of the shortcuts that lie under `root`.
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

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        self.tops.bytes() + size_of_val(&self.taken[..])
    }
}
