//! The automata without the steps that no sentence can take. With those gone, the fill stops at
//! exactly the first token that cannot be continued.

use super::label::Label;
use crate::grammar::Grammar;
use crate::grammar::automata::automaton::{Automata, Edge, State};
use crate::grammar::symbol::Sym;
use crate::util::index::{Lists, narrow};

pub(super) struct Trimmed<'a> {
    pub(super) automata: &'a Automata,
    pub(super) start: Sym,
    /// By symbol.
    pub(super) is_terminal: Vec<bool>,
    edges: Lists<Edge>,
}

impl<'a> Trimmed<'a> {
    pub(super) fn new(grammar: &Grammar, automata: &'a Automata) -> Trimmed<'a> {
        let is_terminal: Vec<bool> = grammar.syms().map(|id| grammar.is_terminal(id)).collect();
        let mut trimmed =
            Trimmed { automata, start: grammar.start, is_terminal, edges: Lists::default() };
        let productive = trimmed.productive();
        // The states of an automaton are numbered breadth first, but one that is cut off by its
        // first edge in may still be entered by a later one.
        let usable =
            |edge: &&Edge| productive[edge.symbol] && productive[trimmed.label(edge.target)];
        let mut entered = vec![false; automata.len()];
        let mut todo: Vec<State> = automata.start.iter().flatten().copied().collect();
        while let Some(state) = todo.pop() {
            if !std::mem::replace(&mut entered[state], true) {
                todo.extend(automata.edges(state).iter().filter(usable).map(|edge| edge.target));
            }
        }
        let mut edges = Lists::default();
        for state in trimmed.states() {
            edges.push(
                automata.edges(state).iter().filter(|e| entered[state] && usable(e)).copied(),
            );
        }
        trimmed.edges = edges;
        trimmed
    }

    /// By label: whether a symbol derives some sentence, or a state can be completed by one.
    fn productive(&self) -> Vec<bool> {
        // An edge makes its source productive once its symbol and its target both are.
        let mut needs = Vec::with_capacity(2 * self.automata.edges.values().len());
        for state in self.states() {
            for edge in self.automata.edges(state) {
                let (symbol, target) = (Label(edge.symbol.0), self.label(edge.target));
                needs.extend([(symbol.0, (target, state)), (target.0, (symbol, state))]);
            }
        }
        let needs = Lists::grouped(self.labels(), &needs);
        let accepting = self.automata.accept.iter().map(Option::is_some);
        let mut productive: Vec<bool> = self.is_terminal.iter().copied().chain(accepting).collect();
        let mut todo: Vec<Label> =
            (0..narrow(self.labels())).map(Label).filter(|&label| productive[label]).collect();
        while let Some(label) = todo.pop() {
            let state = label.index().checked_sub(self.symbols()).map(State::new);
            if let Some(start) = state.filter(|&state| self.is_start(state)) {
                let owner = Label(self.automata.owner[start].0);
                productive[owner] = true;
                todo.push(owner);
            }
            for &(other, source) in needs.get(label.index()) {
                let source = self.label(source);
                if productive[other] && !std::mem::replace(&mut productive[source], true) {
                    todo.push(source);
                }
            }
        }
        productive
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
