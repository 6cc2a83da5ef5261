//! The items of the LALR(1) automaton.
//!
//! Bison's item is one rule with a dot in it. Here an *item* is a state of a nonterminal's
//! [automaton](crate::grammar::automata::automaton): all its rules that begin alike, with the dot after what
//! they share. That gives the same LR states, and it works for rules with repeats too.

use super::rank::Rank;
use super::spell::Spelled;
use crate::Limits;
use crate::grammar::{Accept, Automata, Network, Result, Sym, Vertex};

#[derive(Debug)]
pub(crate) struct Items {
    /// Its points are the items. Their links are sorted by symbol. Unless it is Lark's, each is in
    /// some tree.
    pub(crate) network: Network,
    /// By vertex: the token that it is, or the nonterminal whose item it is.
    pub(crate) symbols: Vec<Sym>,
    /// By symbol: its token, or its first item if it derives a word.
    pub(crate) begins: Vec<Option<Vertex>>,
    /// By vertex: the user's rule that it completes.
    pub(crate) completes: Vec<Option<Accept>>,
    /// By vertex: that rule's precedence.
    pub(super) ranks: Vec<Option<Rank>>,
    /// The first item of the rule that reads the start symbol and then the end of the text.
    pub(crate) root: Vertex,
    pub(crate) end: Vertex,
    pub(crate) error: Vertex,
}

impl Items {
    pub(super) fn new(spelled: &Spelled, trims: bool, limits: &Limits) -> Result<Items> {
        let grammar = &spelled.rewritten.grammar;
        let automata = Automata::new(&spelled.rewritten, limits)?;
        let tokens = grammar.symbol_count();
        let begin = |symbol: Sym| Network::beginning(grammar, &automata, symbol);
        let mut network = Network::of_automata(grammar, &automata);
        let mut completes = vec![None; tokens];
        let mut ranks = vec![None; tokens];
        for accept in &automata.accept {
            let origin =
                |own: Accept| Accept { rule: spelled.rewritten.rule_origin(own.rule), ..own };
            completes.push(accept.map(origin));
            ranks.push(accept.and_then(|accept| spelled.rule_ranks[accept.rule]));
        }
        // Bison drops the rules that derive no word, but Lark does not.
        let productive = if trims { network.trim() } else { vec![true; network.len()] };
        Ok(Items {
            symbols: grammar.syms().chain(automata.owner.iter().copied()).collect(),
            begins: grammar.syms().map(|s| begin(s).filter(|&first| productive[first])).collect(),
            root: begin(grammar.start).expect("it has a rule"),
            end: Vertex(spelled.end.0),
            error: Vertex(spelled.error.0),
            network,
            completes,
            ranks,
        })
    }

    /// Whether an item is of the rule that reads the whole text.
    pub(crate) fn is_of_root(&self, item: Vertex) -> bool {
        self.symbols[item] == self.symbols[self.root]
    }

    /// Whether this is the first item of its nonterminal.
    pub(crate) fn is_first(&self, item: Vertex) -> bool {
        self.begins[self.symbols[item]] == Some(item)
    }
}
