//! The cells over the empty span, which every position of every chart shares.

use super::trim::{Label, Trimmed};
use crate::chart::store::{CellId, Pointer, Production, Store};
use crate::grammar::{State, Sym};
use crate::util::{Agenda, Lists, narrow};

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

/// A way to make an empty cell: by going to a state, from another over a nonterminal or as a start.
#[derive(Clone, Copy)]
struct Step {
    label: Label,
    to: State,
    over: Option<(State, Sym)>,
}

/// Every step that could make an empty cell.
fn steps(trimmed: &Trimmed<'_>) -> Vec<Step> {
    let going = |to, over| trimmed.made_at(to).map(move |label| Step { label, to, over });
    let starts = trimmed.automata.start.iter().flatten();
    let mut steps = Vec::from_iter(starts.flat_map(|&start| going(start, None)));
    if !steps.is_empty() {
        let edges = trimmed.all_edges().filter(|(_, edge)| !trimmed.is_terminal[edge.symbol]);
        steps.extend(edges.flat_map(|(from, edge)| going(edge.target, Some((from, edge.symbol)))));
    }
    steps
}

impl Empties {
    /// Finds the empty cells, those with the smallest trees first.
    pub(super) fn new(trimmed: &Trimmed<'_>) -> Empties {
        let mut empties = Empties {
            store: Store::with_leaves(trimmed.symbols(), trimmed.labels()),
            symbols: trimmed.symbols(),
            cells: vec![None; trimmed.labels()],
            sizes: [0].into_iter().chain(trimmed.is_terminal.iter().map(|_| 1)).collect(),
            skips: Lists::default(),
        };

        let steps = steps(trimmed);
        let parts = |step: &Step| step.over.map(|(from, symbol)| [trimmed.label(from).0, symbol.0]);
        let mut agenda =
            Agenda::new(trimmed.labels(), steps.iter().map(|it| parts(it).into_iter().flatten()));
        for &start in trimmed.automata.start.iter().flatten() {
            empties.cells[trimmed.label(start)] = Some(CellId::NOTHING);
            agenda.found(trimmed.label(start).index());
        }

        let mut extras = Vec::new();
        while let Some(((size, label, state, left, right), _)) =
            agenda.cheapest(|step| empties.price(steps[step]))
        {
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
            agenda.found(label.index());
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

    /// The nodes in the smallest tree by a step, and then its back-pointer, which settles ties.
    fn price(
        &self,
        Step { label, to, over }: Step,
    ) -> Option<(usize, Label, State, CellId, CellId)> {
        let (left, right) = match over {
            Some((from, symbol)) => (self.of_state(from)?, self.of_symbol(symbol)?),
            None => (CellId::NOTHING, CellId::NOTHING),
        };
        let own = usize::from(label.index() < self.symbols);
        let size = self.sizes[left].saturating_add(self.sizes[right]).saturating_add(own);
        Some((size, label, to, left, right))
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
