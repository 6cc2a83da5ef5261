//! The parser's automata as binary rules.
//!
//! A state stands for the children that can still follow it. Each of its edges is a *pair*: the
//! edge's symbol as the head, then the edge's target as the tail. A nonterminal has one pair: its
//! start state, then a label that derives only the empty word.

use crate::chart::{Label, Tables};
use crate::grammar::automata::automaton::{Accept, State};
use crate::grammar::symbol::Sym;
use crate::util::index::Lists;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pair {
    pub(super) head: Label,
    pub(super) tail: Label,
}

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
pub(super) struct Pairs {
    pub(super) start: Label,
    /// By label.
    pub(super) roles: Vec<Role>,
    /// By label.
    pairs: Lists<Pair>,
}

impl Pairs {
    pub(super) fn new(tables: &Tables) -> Pairs {
        let (resolved, automata) = (&tables.resolved, &tables.automata);
        let symbols = resolved.grammar.symbol_count();
        let label = |state: State| Label::new(symbols + state.index());
        let end = Label::new(symbols + automata.len());
        let (mut roles, mut pairs) = (Vec::new(), Lists::default());
        for symbol in resolved.grammar.syms() {
            let is_terminal = resolved.grammar.is_terminal(symbol);
            let role = if is_terminal { Role::Terminal } else { Role::Nonterminal };
            roles.push(role(resolved.symbol_origin(symbol)));
            pairs.push(automata.start[symbol].map(|start| Pair { head: label(start), tail: end }));
        }
        for state in (0..automata.len()).map(State::new) {
            let original =
                |accept: Accept| Accept { rule: resolved.rule_origin(accept.rule), ..accept };
            roles.push(Role::State(automata.accept[state].map(original)));
            let edges = automata.edges(state).iter();
            pairs.push(edges.map(|e| Pair { head: Label(e.symbol.0), tail: label(e.target) }));
        }
        roles.push(Role::End);
        pairs.push([]);
        Pairs { start: Label(resolved.grammar.start.0), roles, pairs }
    }

    /// Both lists are by label.
    pub(super) fn from_lists(start: Label, roles: Vec<Role>, pairs: Lists<Pair>) -> Pairs {
        Pairs { start, roles, pairs }
    }

    /// The number of labels.
    pub(super) fn len(&self) -> usize {
        self.roles.len()
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = Label> + use<> {
        (0..self.len()).map(Label::new)
    }

    pub(super) fn of(&self, label: Label) -> &[Pair] {
        self.pairs.get(label.index())
    }

    /// Every pair, with the label that it belongs to.
    pub(super) fn all(&self) -> impl Iterator<Item = (Label, Pair)> {
        self.labels().flat_map(|label| self.of(label).iter().map(move |&pair| (label, pair)))
    }

    /// Whether a label derives the empty word without any pair.
    pub(super) fn ends(&self, label: Label) -> bool {
        matches!(self.roles[label], Role::State(Some(_)) | Role::End)
    }

    /// The terminals that some pair reads, in the grammar's order.
    pub(super) fn terminals(&self) -> Vec<Sym> {
        let terminal = |pair: &Pair| match self.roles[pair.head] {
            Role::Terminal(terminal) => Some(terminal),
            _ => None,
        };
        let mut terminals: Vec<Sym> = self.pairs.values().iter().filter_map(terminal).collect();
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }

    /// Drops every pair that is not to be kept.
    pub(super) fn retain(&mut self, keep: impl Fn(Pair) -> bool) {
        self.pairs.retain(keep);
    }
}
