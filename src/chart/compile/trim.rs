//! The automata without the steps that no sentence can take. With those gone, the fill stops at
//! exactly the first token that cannot be continued.

use crate::grammar::{Automata, Edge, Grammar, Network, State, Sym, Vertex};
use crate::util::{Lists, index_type, narrow, reachable};

index_type!(
    /// What a cell holds: a symbol or a state. The symbols are numbered first, and then the states.
    Label
);

pub(super) struct Trimmed<'a> {
    pub(super) automata: &'a Automata,
    pub(super) start: Sym,
    /// By symbol.
    pub(super) is_terminal: Vec<bool>,
    edges: Lists<Edge>,
}

impl<'a> Trimmed<'a> {
    pub(super) fn new(grammar: &Grammar, automata: &'a Automata) -> Trimmed<'a> {
        // A state's vertex has the number of its label.
        let mut network = Network::of_automata(grammar, automata);
        let productive = network.trim();
        let vertex = |state: State| Vertex::new(network.tokens + state.index());
        let is_usable = |edge: &Edge| {
            let child = Network::beginning(grammar, automata, edge.symbol);
            child.is_some_and(|child| productive[child]) && productive[vertex(edge.target)]
        };
        let starts = automata.start.iter().flatten().map(|&start| vertex(start).0);
        let is_entered = reachable(&network.graph(|link| [Some(link.target)]), starts);
        let mut edges = Lists::default();
        for state in (0..automata.len()).map(State::new) {
            let all = if is_entered[vertex(state)] { automata.edges(state) } else { &[] };
            edges.push(all.iter().copied().filter(is_usable));
        }
        let is_terminal = grammar.syms().map(|id| grammar.is_terminal(id)).collect();
        Trimmed { automata, start: grammar.start, is_terminal, edges }
    }

    pub(super) fn symbols(&self) -> usize {
        self.is_terminal.len()
    }

    pub(super) fn labels(&self) -> usize {
        self.symbols() + self.automata.len()
    }

    pub(super) fn label(&self, state: State) -> Label {
        Label::new(self.symbols() + state.index())
    }

    pub(super) fn states(&self) -> impl Iterator<Item = State> + use<> {
        (0..narrow(self.automata.len())).map(State)
    }

    pub(super) fn is_start(&self, state: State) -> bool {
        self.automata.start[self.automata.owner[state]] == Some(state)
    }

    pub(super) fn edges(&self, state: State) -> &[Edge] {
        self.edges.get(state.index())
    }

    /// Every edge, with its source.
    pub(super) fn all_edges(&self) -> impl Iterator<Item = (State, Edge)> {
        self.states().flat_map(|state| self.edges(state).iter().map(move |&edge| (state, edge)))
    }

    /// The labels of the cells that reaching a state makes: its nonterminal if it accepts, and
    /// itself if it goes on.
    pub(super) fn made_at(&self, state: State) -> impl Iterator<Item = Label> + use<> {
        let symbol = self.automata.accept[state].map(|_| Label(self.automata.owner[state].0));
        let goes_on = !self.edges(state).is_empty() && !self.is_start(state);
        symbol.into_iter().chain(goes_on.then(|| self.label(state)))
    }
}
