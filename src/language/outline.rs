//! The parser's automata as a [`Network`], in which each nonterminal has a point of its own.
//!
//! A state stands for the children that can still follow it. A nonterminal has one link: over its
//! start state, to a point that derives only the empty word.

use std::ops::RangeInclusive;

use super::bounds::Measure;
use crate::chart::Tables;
use crate::grammar::{Accept, Edge, Link, Network, State, Sym, Vertex};

#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    Terminal(Sym),
    /// The user's nonterminal, of which precedence may have made several copies.
    Nonterminal(Sym),
    /// With the user's rule that it completes, if any.
    State(Option<Accept>),
    End,
}

#[derive(Debug)]
pub(super) struct Outline {
    pub(super) network: Network,
    pub(super) start: Vertex,
    /// By vertex.
    pub(super) roles: Vec<Role>,
}

impl Outline {
    pub(super) fn new(tables: &Tables) -> Outline {
        let Tables { resolved, automata, .. } = tables;
        let grammar = &resolved.grammar;
        let symbols = grammar.symbol_count();
        // Each symbol has a token and then a point, and uses one of the two.
        let of_symbol = |symbol: Sym| {
            let first = if grammar.is_terminal(symbol) { 0 } else { symbols };
            Vertex::new(first + symbol.index())
        };
        let of_state = |state: State| Vertex::new(2 * symbols + state.index());
        let end = of_state(State::new(automata.len()));

        let mut network = Network::new(symbols);
        let mut roles = vec![Role::State(None); 2 * symbols];
        for symbol in grammar.syms() {
            let role = if grammar.is_terminal(symbol) { Role::Terminal } else { Role::Nonterminal };
            roles[of_symbol(symbol)] = role(resolved.symbol_origin(symbol));
            let link = |start| Link { child: of_state(start), target: end };
            network.push(false, automata.start[symbol].map(link));
        }
        for (accept, edges) in automata.accept.iter().zip(automata.edges.iter()) {
            let original = |it: Accept| Accept { rule: resolved.rule_origin(it.rule), ..it };
            roles.push(Role::State(accept.map(original)));
            let link =
                |edge: &Edge| Link { child: of_symbol(edge.symbol), target: of_state(edge.target) };
            network.push(accept.is_some(), edges.iter().map(link));
        }
        roles.push(Role::End);
        network.push(true, []);
        Outline { network, start: of_symbol(grammar.start), roles }
    }

    /// The terminals that some link reads, in the grammar's order.
    pub(super) fn terminals(&self) -> Vec<Sym> {
        let terminal = |(_, link): (Vertex, Link)| match self.roles[link.child] {
            Role::Terminal(terminal) => Some(terminal),
            _ => None,
        };
        let mut terminals: Vec<Sym> = self.network.all_links().filter_map(terminal).collect();
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }

    /// What each vertex adds to a tree. `lengths` is `None` for a terminal with no text.
    pub(super) fn measures(
        &self,
        lengths: impl Fn(Sym) -> Option<RangeInclusive<usize>>,
    ) -> Vec<Measure> {
        let measure = |role: &Role| match *role {
            Role::Terminal(terminal) => Measure::Token(lengths(terminal)),
            Role::Nonterminal(_) => Measure::Node,
            Role::State(_) | Role::End => Measure::Nothing,
        };
        self.roles.iter().map(measure).collect()
    }
}
