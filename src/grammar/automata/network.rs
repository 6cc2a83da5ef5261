//! A grammar as one graph.
//!
//! A vertex is a token, or a point inside the rules of a nonterminal. A link from a point reads one
//! *child* and leads to the next point, its *target*. The child is a token, or the point at which
//! the rules of a nonterminal begin. So `E -> E '+' E | 'n'` is this network, in which 3 and 4 accept:
//!
//! ```text
//! 0 --(0)--> 1 --'+'--> 2 --(0)--> 3
//! 0 --'n'--> 4
//! ```
//!
//! To copy a nonterminal is to copy its points, and to restrict a copy is to leave links out.

use crate::Limits;
use crate::grammar::{Automata, Edge, Grammar, Result, SetId, Sets, Sym};
use crate::util::{Lists, derivable, index_type, narrow};

index_type!(
    /// A token or a point. A token has the number of its terminal in every network.
    Vertex
);

/// In a set of first tokens, this member stands for the empty word.
pub(crate) const EMPTY_WORD: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Link {
    pub(crate) child: Vertex,
    pub(crate) target: Vertex,
}

impl Link {
    /// What a step over this link, if there is one, is derived from.
    pub(crate) fn parts(link: Option<Link>) -> impl Iterator<Item = u32> {
        link.into_iter().flat_map(|link| [link.child.0, link.target.0])
    }
}

#[derive(Debug)]
pub(crate) struct Network {
    /// The vertices below this number are tokens.
    pub(crate) tokens: usize,
    /// By vertex.
    links: Lists<Link>,
    /// By vertex: whether a rule can end there.
    pub(crate) accepts: Vec<bool>,
}

impl Network {
    /// A network of tokens alone.
    pub(crate) fn new(tokens: usize) -> Network {
        Network { tokens, links: Lists::grouped(tokens, &[]), accepts: vec![false; tokens] }
    }

    /// The automata of a grammar. Their states follow its symbols, in their own order.
    pub(crate) fn of_automata(grammar: &Grammar, automata: &Automata) -> Network {
        let mut network = Network::new(grammar.symbol_count());
        let link = |edge: &Edge| {
            let child = Network::beginning(grammar, automata, edge.symbol)?;
            Some(Link { child, target: Vertex::new(grammar.symbol_count() + edge.target.index()) })
        };
        for (accept, edges) in automata.accept.iter().zip(automata.edges.iter()) {
            network.push(accept.is_some(), edges.iter().filter_map(link));
        }
        network
    }

    /// In such a network: a terminal's token, or the point at which a nonterminal's rules begin.
    pub(crate) fn beginning(grammar: &Grammar, automata: &Automata, symbol: Sym) -> Option<Vertex> {
        if grammar.is_terminal(symbol) {
            return Some(Vertex(symbol.0));
        }
        automata.start[symbol].map(|start| Vertex::new(grammar.symbol_count() + start.index()))
    }

    /// Adds the next point.
    pub(crate) fn push(&mut self, accepts: bool, links: impl IntoIterator<Item = Link>) {
        self.accepts.push(accepts);
        self.links.push(links);
    }

    pub(crate) fn len(&self) -> usize {
        self.accepts.len()
    }

    pub(crate) fn is_token(&self, vertex: Vertex) -> bool {
        vertex.index() < self.tokens
    }

    pub(crate) fn vertices(&self) -> impl Iterator<Item = Vertex> + Clone + use<> {
        (0..narrow(self.len())).map(Vertex)
    }

    pub(crate) fn points(&self) -> impl DoubleEndedIterator<Item = Vertex> + Clone + use<> {
        (narrow(self.tokens)..narrow(self.len())).map(Vertex)
    }

    pub(crate) fn links(&self, point: Vertex) -> &[Link] {
        self.links.get(point.index())
    }

    /// Every link, with the point that it leaves.
    pub(crate) fn all_links(&self) -> impl Iterator<Item = (Vertex, Link)> + Clone {
        self.points().flat_map(|point| self.links(point).iter().map(move |&link| (point, link)))
    }

    /// The graph that has an edge to each vertex that `successors` gives for a link.
    pub(crate) fn graph<const N: usize>(
        &self,
        successors: impl Fn(Link) -> [Option<Vertex>; N],
    ) -> Lists<u32> {
        let mut graph = Lists::default();
        for links in self.links.iter() {
            graph.push(links.iter().flat_map(|&link| successors(link)).flatten().map(|v| v.0));
        }
        graph
    }

    /// Drops each link that is in no tree, and says by vertex whether it derives any word.
    pub(crate) fn trim(&mut self) -> Vec<bool> {
        let productive = self.derivable(true);
        self.retain(|link| productive[link.child] && productive[link.target]);
        productive
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(Link) -> bool) {
        self.links.retain(keep);
    }

    /// By vertex: whether it derives a word, which may have tokens only if `with_tokens` says so.
    fn derivable(&self, with_tokens: bool) -> Vec<bool> {
        let is_given =
            |&it: &Vertex| if self.is_token(it) { with_tokens } else { self.accepts[it] };
        let given = self.vertices().filter(is_given).map(|vertex| (vertex, None));
        let linked = self.all_links().map(|(point, link)| (point, Some(link)));
        let steps = given.chain(linked).map(|(vertex, link)| (vertex.index(), Link::parts(link)));
        derivable(self.len(), steps)
    }

    /// By vertex of a trimmed network: the tokens that its words begin with, and [`EMPTY_WORD`].
    pub(crate) fn firsts(&self, sets: &mut Sets, limits: &mut Limits) -> Result<Vec<SetId>> {
        let nullable = self.derivable(false);
        let graph =
            self.graph(|link| [Some(link.child), nullable[link.child].then_some(link.target)]);
        let own: Vec<_> = (0..narrow(self.tokens)).map(|token| (token, sets.of([token]))).collect();
        let mut firsts = sets.gather(&graph, &own, limits)?;
        let empty = sets.of([EMPTY_WORD]);
        for point in self.points().filter(|&point| nullable[point]) {
            firsts[point] = sets.union([firsts[point], empty]);
            sets.pay(limits)?;
        }
        Ok(firsts)
    }
}
