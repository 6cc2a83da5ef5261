//! Leo's shortcut, which keeps right recursion linear where look-ahead does not settle it.
//!
//! A *link* is a symbol at a split point that has one use, which can only complete a rule. Along
//! a long chain of links the fill makes the top cell alone. That leaves holes, so if a parse turns
//! out to use a shortcut, the chart is filled again with just those chains written out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{CellId, Store};
use super::tables::{Label, Tables};
use super::waiting::{Prefixes, Waiting};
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
    length: u32,
}

/// A chain's top cell, as its label, start and end.
pub(super) type Top = (Label, u32, u32);

#[derive(Debug, Default)]
pub(super) struct Chains {
    /// By symbol and split point: the last link of the chain from there.
    tops: FxHashMap<(Sym, u32), Link>,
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

fn link(Links { tables, waiting, store }: Links<'_>, (symbol, split): (Sym, u32)) -> Option<Link> {
    if tables.is_cyclic(Label(symbol.0)) || (symbol, split) == (tables.start, 0) {
        return None;
    }
    let (records, begins) = waiting.users(split, symbol, tables);
    let waits = records.map(|record| match waiting.prefixes(record) {
        Prefixes::One(cell) => Some((cell, record.target, store.start(cell))),
        Prefixes::Wide { .. } => None,
    });
    let mut uses = waits.chain(begins.map(|step| Some((step.left, step.target, split))));
    let (left, target, start) = uses.next()??;
    let only_completes = !tables.reads_more[tables.label_of(target)];
    (only_completes && uses.next().is_none()).then_some(Link { left, target, start, length: 1 })
}

impl Chains {
    /// The last link of the chain from a symbol over `split..end`, if it is one to skip.
    pub(super) fn shortcut(
        &mut self,
        links @ Links { tables, .. }: Links<'_>,
        (symbol, split, end): (Sym, u32, u32),
    ) -> Option<Link> {
        let (mut at, mut unknown) = ((symbol, split), Vec::new());
        let mut top: Option<Link> = None;
        while let Some(link) = link(links, at) {
            top = self.tops.get(&at).copied();
            if top.is_some() {
                break;
            }
            unknown.push((at, link));
            at = (tables.automata.owner[link.target], link.start);
        }
        for (at, link) in unknown.into_iter().rev() {
            let longer = top.map_or(link, |top| Link { length: top.length + 1, ..top });
            self.tops.insert(at, longer);
            top = Some(longer);
        }
        let label = |top: &Link| Label(tables.automata.owner[top.target].0);
        top.filter(|top| top.length >= LONG && !self.needed.contains(&(label(top), top.start, end)))
    }

    /// The tops of the shortcuts that lie under `root`.
    pub(super) fn under(
        &mut self,
        root: CellId,
        links @ Links { tables, store, .. }: Links<'_>,
    ) -> FxHashSet<Top> {
        self.taken.sort_unstable();
        let (mut tops, mut walked) = (FxHashSet::default(), FxHashSet::default());
        let mut seen = vec![false; store.next_id().index()];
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
            let from = self.taken.partition_point(|&(top, _)| top < cell);
            for &(_, bottom) in self.taken[from..].iter().take_while(|&&(top, _)| top == cell) {
                tops.insert((
                    tables.label(store.production(cell)),
                    store.start(cell),
                    store.end(cell),
                ));
                todo.push(bottom);
                let mut at = (Sym(tables.label(store.production(bottom)).0), store.start(bottom));
                while let Some(link) = link(links, at).filter(|_| walked.insert(at)) {
                    todo.push(link.left);
                    at = (tables.automata.owner[link.target], link.start);
                }
            }
        }
        tops
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        self.tops.len() * size_of::<((Sym, u32), Link)>() + size_of_val(&self.taken[..])
    }
}
