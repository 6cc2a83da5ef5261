//! The cells over the empty span, which every position of every chart shares.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::label::Label;
use super::trim::Trimmed;
use crate::chart::store::{CellId, Pointer, Production, Store};
use crate::grammar::automata::automaton::State;
use crate::grammar::symbol::Sym;
use crate::util::index::{Lists, narrow};

#[derive(Debug)]
pub(crate) struct Empties {
    /// The shared leaves and the empty cells. Each cell's first back-pointer leads to its
    /// smallest tree.
    pub(crate) store: Store,
    symbols: usize,
    /// By label: its empty cell, if it can be empty. That of a start state is `NOTHING`.
    cells: Vec<Option<CellId>>,
    /// By cell: the nodes in its smallest tree.
    sizes: Vec<usize>,
    /// By state: its steps over nullable symbols, as the empty cell and the target.
    skips: Lists<(CellId, State)>,
}

/// Back-pointers that are ready, the one with the smallest tree first.
type Queue = BinaryHeap<Reverse<(usize, Label, State, CellId, CellId)>>;

impl Empties {
    /// Finds the empty cells, those with the smallest trees first, by Knuth's generalisation of
    /// Dijkstra's algorithm.
    pub(super) fn new(trimmed: &Trimmed<'_>) -> Empties {
        let nothing = CellId::NOTHING;
        let mut empties = Empties {
            store: Store::with_leaves(trimmed.symbols(), trimmed.labels()),
            symbols: trimmed.symbols(),
            cells: vec![None; trimmed.labels()],
            sizes: [0].into_iter().chain(trimmed.is_terminal.iter().map(|_| 1)).collect(),
            skips: Lists::default(),
        };

        let mut queue = Queue::new();
        for &start in trimmed.automata.start.iter().flatten() {
            empties.cells[trimmed.label(start)] = Some(nothing);
            empties.offer(trimmed, &mut queue, start, nothing, nothing);
        }
        let over_nonterminals = trimmed.all_edges().filter(|(_, e)| !trimmed.is_terminal[e.symbol]);
        let uses: Vec<_> = over_nonterminals
            .take(if queue.is_empty() { 0 } else { usize::MAX })
            .map(|(source, edge)| (edge.symbol.0, (source, edge.target)))
            .collect();
        let uses = Lists::grouped(trimmed.symbols(), &uses);

        let mut extras = Vec::new();
        while let Some(Reverse((size, label, state, left, right))) = queue.pop() {
            let is_symbol = label.index() < trimmed.symbols();
            let production =
                if is_symbol { trimmed.labels() + state.index() } else { label.index() };
            let pointer = Pointer { production: Production::new(production), left, right };
            if let Some(cell) = empties.cells[label] {
                extras.push((cell, pointer));
                continue;
            }
            let cell = empties.store.push::<true>(Store::ANYWHERE, pointer);
            empties.cells[label] = Some(cell);
            empties.sizes.push(size);
            if is_symbol {
                for &(source, target) in uses.get(label.index()) {
                    if let Some(left) = empties.of_state(source) {
                        empties.offer(trimmed, &mut queue, target, left, cell);
                    }
                }
            } else {
                for edge in trimmed.edges(state) {
                    if let Some(right) = empties.of_symbol(edge.symbol) {
                        empties.offer(trimmed, &mut queue, edge.target, cell, right);
                    }
                }
            }
        }
        empties.store.file_extras(&mut extras);
        empties.store.columns.push(narrow(empties.sizes.len()));

        for state in trimmed.states() {
            let edges = trimmed.edges(state).iter();
            let skips = edges.filter_map(|edge| Some((empties.cells[edge.symbol]?, edge.target)));
            empties.skips.push(skips);
        }
        empties
    }

    fn offer(
        &self,
        trimmed: &Trimmed<'_>,
        queue: &mut Queue,
        to: State,
        left: CellId,
        right: CellId,
    ) {
        let children = self.sizes[left].saturating_add(self.sizes[right]);
        for label in trimmed.made_at(to) {
            let size = children.saturating_add(usize::from(label.index() < self.symbols));
            queue.push(Reverse((size, label, to, left, right)));
        }
    }

    pub(crate) fn of_symbol(&self, symbol: Sym) -> Option<CellId> {
        self.cells[symbol]
    }

    pub(super) fn of_state(&self, state: State) -> Option<CellId> {
        self.cells[self.symbols + state.index()]
    }

    pub(crate) fn skips(&self, state: State) -> &[(CellId, State)] {
        self.skips.get(state.index())
    }

    /// The most nodes that the smallest tree of an empty cell has.
    pub(crate) fn most_nodes(&self) -> usize {
        self.sizes[self.store.first_empty as usize..].last().copied().unwrap_or(0)
    }

    /// The nodes in the smallest tree of a shared cell, or 1 for any other.
    #[inline]
    pub(crate) fn fewest_nodes(&self, cell: CellId) -> usize {
        self.sizes.get(cell.index()).copied().unwrap_or(1)
    }
}
