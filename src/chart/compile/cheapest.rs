//! The cheapest terminals that make each symbol, and that finish the rule of each state.

use super::tables::Tables;
use crate::grammar::{Edge, State, Sym};
use crate::util::Agenda;
use crate::{Limits, Result};

/// How the cheapest terminals of a label begin.
#[derive(Clone, Copy, Debug)]
enum Way {
    Terminal,
    /// Those of a nonterminal are those of its start state.
    Enter(State),
    Step(Edge),
    Accept,
}

#[derive(Debug)]
pub(crate) struct Cheapest {
    symbols: usize,
    /// By label, unless the terminals that have a cost cannot make it.
    ways: Vec<Option<(u64, Way)>>,
}

/// A symbol, or the rest of a rule after a state.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lack {
    Symbol(Sym),
    Rest(State),
}

impl Cheapest {
    /// Only these terminals are used, each at its cost.
    pub(crate) fn new(tables: &Tables, costs: &[(Sym, u32)], limits: &Limits) -> Result<Cheapest> {
        let automata = &tables.automata;
        let symbols = tables.symbols as usize;
        let label = |state: State| tables.label_of(state).0;
        let leaves = costs.iter().map(|&(terminal, cost)| (terminal.0, Way::Terminal, cost));
        let mut steps = Vec::from_iter(leaves);
        for state in (0..automata.len()).map(State::new) {
            let owner = automata.owner[state];
            if automata.start[owner] == Some(state) {
                steps.push((owner.0, Way::Enter(state), 0));
            }
            if automata.accept[state].is_some() {
                steps.push((label(state), Way::Accept, 0));
            }
            let edges = automata.edges(state).iter();
            steps.extend(edges.map(|&edge| (label(state), Way::Step(edge), 0)));
        }
        limits.check_memory(2 * size_of_val(&steps[..]))?;

        let parts = |way: Way| {
            let parts = match way {
                Way::Terminal | Way::Accept => [None, None],
                Way::Enter(state) => [Some(label(state)), None],
                Way::Step(edge) => [Some(edge.symbol.0), Some(label(edge.target))],
            };
            parts.into_iter().flatten()
        };
        let mut ways: Vec<Option<(u64, Way)>> = vec![None; tables.labels as usize];
        let mut agenda = Agenda::new(ways.len(), steps.iter().map(|step| parts(step.1)));
        while let Some((cost, step)) = agenda.cheapest(|step| {
            let (_, way, own) = steps[step];
            let of_parts = parts(way).filter_map(|part| Some(ways[part as usize]?.0));
            Some(of_parts.fold(u64::from(own), u64::saturating_add))
        }) {
            let (made, way, _) = steps[step];
            if ways[made as usize].is_none() {
                ways[made as usize] = Some((cost, way));
                agenda.found(made as usize);
            }
        }
        Ok(Cheapest { symbols, ways })
    }

    fn way(&self, lack: Lack) -> Option<(u64, Way)> {
        match lack {
            Lack::Symbol(symbol) => self.ways[symbol],
            Lack::Rest(state) => self.ways[self.symbols + state.index()],
        }
    }

    pub(crate) fn can_make(&self, symbol: Sym) -> bool {
        self.ways[symbol].is_some()
    }

    pub(crate) fn cost(&self, lack: Lack) -> Option<u64> {
        Some(self.way(lack)?.0)
    }

    /// The terminals for some things that have a cost, which are listed from the last to the first.
    pub(crate) fn spell(&self, mut todo: Vec<Lack>, limits: &Limits) -> Result<Vec<Sym>> {
        let mut terminals = Vec::new();
        while let Some(lack) = todo.pop() {
            match (self.way(lack).expect("it has a cost"), lack) {
                // What costs nothing is empty, however large its tree.
                ((0, _), _) => {}
                ((_, Way::Enter(state)), _) => todo.push(Lack::Rest(state)),
                ((_, Way::Step(edge)), _) => {
                    todo.extend([Lack::Rest(edge.target), Lack::Symbol(edge.symbol)]);
                }
                (_, Lack::Symbol(terminal)) => terminals.push(terminal),
                (_, Lack::Rest(_)) => {}
            }
            limits.check_memory(terminals.len() * BYTES_PER_TERMINAL)?;
        }
        Ok(terminals)
    }
}

/// About what a repair takes for each terminal that it inserts.
const BYTES_PER_TERMINAL: usize = 256;
