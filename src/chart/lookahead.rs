//! The look-ahead filter: sets of the terminals that may come next, as rows of bits.
//!
//! Terminals that the same states read share a bit. In a grammar so large that the rows would
//! not fit, unrelated ones do too, which lets more through and changes no answer.

use rustc_hash::FxHashMap;

use super::empties::Empties;
use super::trim::Trimmed;
use crate::grammar::automaton::State;
use crate::grammar::symbol::Sym;
use crate::graph::components;
use crate::index::{Lists, narrow};
use crate::input::Reading;

/// In every word of every set but `NEVER`: the bit that turns the filter off.
const ANY: u64 = 1;
/// In every word of a set: the end of the input.
const END: u64 = 2;
const TERMINALS_PER_WORD: usize = 62;
/// The most words that all rows together may take.
const MOST_WORDS: usize = 1 << 23;

/// Where a set's row starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SetId(u32);

impl SetId {
    pub(super) const NEVER: SetId = SetId(0);
}

#[derive(Debug)]
pub(super) struct LookSets {
    rows: Vec<u64>,
    /// By symbol: a terminal's word and bit.
    bits: Vec<(u32, u64)>,
}

/// The set for each symbol and state.
pub(super) struct SetIds {
    symbols: usize,
    /// FIRST by symbol, FOLLOW by symbol, then what may come next by state.
    ids: Vec<SetId>,
}

impl SetIds {
    pub(super) fn first(&self, symbol: Sym) -> SetId {
        self.ids[symbol]
    }

    pub(super) fn follow(&self, symbol: Sym) -> SetId {
        self.ids[self.symbols + symbol.index()]
    }

    pub(super) fn ahead(&self, state: State) -> SetId {
        self.ids[2 * self.symbols + state.index()]
    }
}

impl LookSets {
    pub(super) fn new(trimmed: &Trimmed<'_>, empties: &Empties) -> (LookSets, SetIds) {
        let symbols = trimmed.symbols();
        let includes = inclusions(trimmed, empties);
        let (classes, class_count) = terminal_classes(trimmed);
        let width =
            class_count.div_ceil(TERMINALS_PER_WORD).min(MOST_WORDS / includes.len()).max(1);
        let bit = |class: &usize| {
            (narrow(class / TERMINALS_PER_WORD % width), 4 << (class % TERMINALS_PER_WORD))
        };
        let mut sets = LookSets { rows: vec![0; width], bits: classes.iter().map(bit).collect() };

        let order = components(&includes);
        let mut ids = vec![SetId::NEVER; includes.len()];
        let mut parts: Vec<SetId> = Vec::new();
        for members in order.order.chunk_by(|&a, &b| order.of[a as usize] == order.of[b as usize]) {
            parts.clear();
            for &member in members {
                let included = includes.get(member as usize).iter().map(|&set| ids[set as usize]);
                parts.extend(included.filter(|&id| id != SetId::NEVER));
            }
            parts.sort_unstable();
            parts.dedup();
            let terminal = trimmed.is_terminal.get(members[0] as usize) == Some(&true);
            let ends = members.contains(&narrow(symbols + trimmed.start.index()));
            let id = match parts[..] {
                [only] if !ends => only,
                _ => sets.add_union(width, if ends { ANY | END } else { ANY }, &parts),
            };
            if terminal {
                let (word, bit) = sets.bits[members[0] as usize];
                sets.rows[(id.0 + word) as usize] |= bit;
            }
            members.iter().for_each(|&member| ids[member as usize] = id);
        }
        (sets, SetIds { symbols, ids })
    }

    fn add_union(&mut self, width: usize, in_every_word: u64, parts: &[SetId]) -> SetId {
        let id = self.rows.len();
        self.rows.resize(id + width, in_every_word);
        let (earlier, row) = self.rows.split_at_mut(id);
        for part in parts {
            row.iter_mut().zip(&earlier[part.0 as usize..]).for_each(|(word, more)| *word |= more);
        }
        SetId(narrow(id))
    }
}

/// Leads from each set, numbered as in [`SetIds`], to those that it includes.
fn inclusions(trimmed: &Trimmed<'_>, empties: &Empties) -> Lists<u32> {
    let symbols = narrow(trimmed.symbols());
    let follow = |symbol: Sym| symbols + symbol.0;
    let ahead = |state: State| 2 * symbols + state.0;
    let mut graph = Vec::new();
    for (state, edge) in trimmed.all_edges() {
        let owner = trimmed.automata.owner[state];
        let accepts = trimmed.automata.accept[edge.target].map(|_| follow(owner));
        let goes_on = (!trimmed.edges(edge.target).is_empty()).then(|| ahead(edge.target));
        let after = accepts.into_iter().chain(goes_on);
        if empties.of_state(state).is_some() {
            graph.push((owner.0, edge.symbol.0));
        }
        if !trimmed.is_terminal[edge.symbol] {
            graph.extend(after.clone().map(|set| (follow(edge.symbol), set)));
        }
        if !trimmed.is_start(state) {
            graph.push((ahead(state), edge.symbol.0));
            if empties.of_symbol(edge.symbol).is_some() {
                graph.extend(after.map(|set| (ahead(state), set)));
            }
        }
    }
    // Sets that nothing asks for share one row, that of the start symbol's FIRST.
    let unused_follows = (0..symbols).map(Sym).filter(|&id| trimmed.is_terminal[id]).map(follow);
    let is_unused = |&state: &State| trimmed.is_start(state) || trimmed.edges(state).is_empty();
    let unused = unused_follows.chain(trimmed.states().filter(is_unused).map(ahead));
    graph.extend(unused.map(|set| (set, trimmed.start.0)));
    Lists::grouped(trimmed.symbols() + trimmed.labels(), &graph)
}

/// By symbol: a number shared by the terminals that the same states read. And how many there are.
fn terminal_classes(trimmed: &Trimmed<'_>) -> (Vec<usize>, usize) {
    let reads = trimmed.all_edges().filter(|(_, edge)| trimmed.is_terminal[edge.symbol]);
    let reads: Vec<(u32, State)> = reads.map(|(state, edge)| (edge.symbol.0, state)).collect();
    let readers = Lists::grouped(trimmed.symbols(), &reads);
    let mut known: FxHashMap<&[State], usize> = FxHashMap::default();
    let classes = (0..trimmed.symbols()).map(|symbol| {
        let fresh = known.len();
        *known.entry(readers.get(symbol)).or_insert(fresh)
    });
    (classes.collect(), known.len())
}

/// What comes after one column.
#[derive(Debug)]
pub(super) struct Lookahead<'t> {
    sets: &'t LookSets,
    /// The rows from the first terminal's word on, so that a set's id finds that word.
    words: &'t [u64],
    mask: u64,
    /// Terminals in other words.
    others: Vec<(u32, u64)>,
}

impl<'t> Lookahead<'t> {
    pub(super) fn new(sets: &'t LookSets) -> Self {
        Lookahead { sets, words: &sets.rows, mask: ANY, others: Vec::new() }
    }

    /// Lets everything through.
    pub(super) fn turn_off(&mut self) {
        self.mask = ANY;
    }

    /// Lets through what can come before one of `readings`, or before the end if `may_end`.
    #[inline(always)]
    pub(super) fn expect(&mut self, readings: &[Reading], may_end: bool) {
        self.others.clear();
        self.mask = if may_end { END } else { 0 };
        let Some((first, rest)) = readings.split_first() else { return };
        let (word, bit) = self.sets.bits[first.terminal];
        self.words = &self.sets.rows[word as usize..];
        self.mask |= bit;
        for reading in rest {
            match self.sets.bits[reading.terminal] {
                (same, bit) if same == word => self.mask |= bit,
                (other, bit) => match self.others.iter_mut().find(|known| known.0 == other) {
                    Some(known) => known.1 |= bit,
                    None => self.others.push((other, bit)),
                },
            }
        }
    }

    #[inline(always)]
    pub(super) fn allows(&self, set: SetId) -> bool {
        self.words[set.0 as usize] & self.mask != 0
            || (!self.others.is_empty() && self.another_word_allows(set))
    }

    #[inline(never)]
    fn another_word_allows(&self, set: SetId) -> bool {
        self.others.iter().any(|&(word, mask)| self.sets.rows[(set.0 + word) as usize] & mask != 0)
    }
}
