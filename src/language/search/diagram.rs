//! Sets of equally long words, as minimal acyclic automata that share their nodes.
//!
//! Prefixes that can go on in the same ways reach one node. So interchangeable terminals, and
//! whole interchangeable phrases, are one, and a set is far smaller than the list of its words.
//! A word may end in a *mark*, one more letter that names a rule.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::grammar::RuleId;
use crate::util::{Interner, Lists, narrow};
use crate::{Limits, Result};

/// The letters from here up are marks.
const FIRST_MARK: u32 = 1 << 31;
/// A bit that is set in a node at which the words have ended, so that only marks can follow.
const AT_END: u32 = 1 << 31;

/// The limits are looked at once for so many new nodes.
const CHECK_EVERY: u32 = 256;

/// A set of words: one more than the number of its node. By default, the set of none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Words(u32);

impl Words {
    pub(super) const NONE: Words = Words(0);
    /// The empty word, without a mark.
    pub(super) const EMPTY: Words = Words(1 | AT_END);

    fn is_at_end(self) -> bool {
        self.0 & AT_END != 0
    }
}

/// Any letter from `first` to `last`, then a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct LetterEdge<T> {
    first: u32,
    last: u32,
    target: T,
}

impl<T> LetterEdge<T> {
    fn leading_to<U>(&self, target: U) -> LetterEdge<U> {
        LetterEdge { first: self.first, last: self.last, target }
    }
}

/// The words of a head, without their marks, each followed by those of a tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Product {
    head: Words,
    /// If this is `NONE`, the product is just the head, with its marks.
    tail: Words,
}

impl Product {
    pub(super) fn new(head: Words, tail: Words) -> Option<Product> {
        (head != Words::NONE && tail != Words::NONE).then(|| Product::of(head).then(tail))
    }

    pub(super) fn of(words: Words) -> Product {
        Product { head: words, tail: Words::NONE }
    }

    fn then(self, tail: Words) -> Product {
        let is_over = self.head.is_at_end() && tail != Words::NONE;
        if is_over { Product::of(tail) } else { Product { tail, ..self } }
    }
}

/// Is told when two products of a union have a word in common. It gets two marks, and a function that
/// gives the first shared word with these marks in the two products.
type OnOverlap<'a> = dyn FnMut([RuleId; 2], &dyn Fn() -> Vec<u32>) -> Result<()> + 'a;

/// The subset construction of one union. A state is what remains of each product after a prefix.
#[derive(Default)]
struct Subsets {
    states: Interner<Product>,
    /// By state.
    edges: Lists<LetterEdge<u32>>,
    /// By state but the first: the state and the letter that first led to it.
    sources: Vec<(u32, u32)>,
}

impl Subsets {
    fn word(&self, state: u32) -> Vec<u32> {
        let source = |state: u32| Some(self.sources[state.checked_sub(1)? as usize]);
        let path = std::iter::successors(source(state), |&(state, _)| source(state));
        let mut word: Vec<u32> = path.map(|(_, letter)| letter).collect();
        word.reverse();
        word
    }

    fn bytes(&self) -> usize {
        self.states.bytes() + size_of_val(self.edges.values()) + 16 * self.sources.len()
    }

    /// Cuts overlapping edges into stretches of letters that lead to the same products.
    fn add_edges(&mut self, moves: &mut Vec<LetterEdge<Product>>, scratch: &mut Scratch) {
        let (Scratch { open, products, edges }, state) = (scratch, narrow(self.edges.len()));
        moves.sort_unstable_by_key(|edge| std::cmp::Reverse(edge.first));
        let mut first = 0;
        while !(moves.is_empty() && open.is_empty()) {
            if open.is_empty() {
                first = moves[moves.len() - 1].first;
            }
            open.extend(std::iter::from_fn(|| moves.pop_if(|edge| edge.first == first)));
            let before_next = moves.last().map_or(u32::MAX, |edge| edge.first - 1);
            let last = open.iter().map(|edge| edge.last).fold(before_next, u32::min);
            open.sort_unstable_by_key(|edge| edge.target);
            // Two equal products overlap, and a third adds nothing to that.
            let equal = open.chunk_by(|a, b| a.target == b.target);
            products.clear();
            products.extend(equal.flat_map(|run| run.iter().take(2).map(|edge| edge.target)));
            let (target, is_new) = self.states.intern(products);
            self.sources.extend(is_new.then_some((state, first)));
            edges.push(LetterEdge { first, last, target });
            open.retain(|edge| edge.last > last);
            first = last + 1;
        }
        self.edges.push(edges.drain(..));
    }
}

#[derive(Default)]
struct Scratch {
    open: Vec<LetterEdge<Product>>,
    products: Vec<Product>,
    edges: Vec<LetterEdge<u32>>,
}

#[derive(Debug)]
pub(super) struct Diagrams {
    nodes: Interner<LetterEdge<Words>>,
    /// A measure of the work that unions have done.
    pub(super) steps: usize,
}

impl Diagrams {
    pub(super) fn new() -> Diagrams {
        let mut nodes = Interner::default();
        nodes.intern(&[]);
        Diagrams { nodes, steps: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.nodes.bytes()
    }

    /// The words of one letter, out of a sorted list that is not empty.
    pub(super) fn letters(&mut self, letters: &[u32]) -> Words {
        let edge = |&letter: &u32| LetterEdge { first: letter, last: letter, target: Words::EMPTY };
        self.node(&mut letters.iter().map(edge).collect())
    }

    /// The empty word, marked with a rule.
    pub(super) fn mark(&mut self, rule: RuleId) -> Words {
        self.letters(&[FIRST_MARK + rule.0])
    }

    /// The words of all these products, which are equally long.
    pub(super) fn union(
        &mut self,
        products: &[Product],
        on_overlap: &mut OnOverlap<'_>,
        limits: &Limits,
    ) -> Result<Words> {
        limits.check_memory(self.bytes())?;
        self.steps += 1;
        if products.is_empty() {
            return Ok(Words::NONE);
        }
        let (mut subsets, mut scratch) = (Subsets::default(), Scratch::default());
        let mut moves = Vec::new();
        subsets.states.intern(products);
        while subsets.edges.len() < subsets.states.len() {
            let state = narrow(subsets.edges.len());
            if (state + 1).is_multiple_of(CHECK_EVERY) {
                limits.check_memory(self.bytes() + subsets.bytes())?;
            }
            let products = subsets.states.get(state);
            if known(products).is_none() {
                if products[0].head.is_at_end() {
                    self.report(products, on_overlap, || subsets.word(state), limits)?;
                }
                for product in products {
                    let rest = |head: Words| Product::of(head).then(product.tail);
                    let edges = self.edges(product.head).iter();
                    moves.extend(edges.map(|edge| edge.leading_to(rest(edge.target))));
                }
            }
            self.steps += 1 + moves.len();
            subsets.add_edges(&mut moves, &mut scratch);
        }

        // The words are equally long, so each edge leads to a later state.
        let (mut made, mut edges) = (vec![Words::NONE; subsets.states.len()], Vec::new());
        for state in (0..narrow(made.len())).rev() {
            if (state + 1).is_multiple_of(CHECK_EVERY) {
                limits.check_memory(self.bytes() + subsets.bytes())?;
            }
            made[state as usize] = known(subsets.states.get(state)).unwrap_or_else(|| {
                edges.clear();
                let own = subsets.edges.get(state as usize).iter();
                edges.extend(own.map(|edge| edge.leading_to(made[edge.target as usize])));
                self.node(&mut edges)
            });
        }
        Ok(made[0])
    }

    /// The words of `all` that are not in `some`. Both are equally long, and have no marks.
    pub(super) fn difference(&mut self, all: Words, some: Words, limits: &Limits) -> Result<Words> {
        // A state is what remains of both sets after a prefix.
        let mut states = IndexSet::<_, FxBuildHasher>::from_iter([(all, some)]);
        let mut moves: Lists<LetterEdge<usize>> = Lists::default();
        while let Some(&(all, some)) = states.get_index(moves.len()) {
            limits.check_memory(self.bytes() + size_of_val(moves.values()))?;
            let is_known = all == Words::NONE || some == Words::NONE || all == some;
            let both = if is_known { &[][..] } else { self.edges(all) };
            let letters =
                both.iter().flat_map(|edge| (edge.first..=edge.last).map(|l| (l, edge.target)));
            moves.push(letters.map(|(letter, rest)| {
                let others = self.edges(some);
                let shared = others.get(others.partition_point(|edge| edge.last < letter));
                let shared = shared.filter(|edge| edge.first <= letter);
                let target = states.insert_full((rest, shared.map_or(Words::NONE, |e| e.target))).0;
                LetterEdge { first: letter, last: letter, target }
            }));
        }
        // The words are equally long, so an edge leads to a later state, or to one that is whole.
        let mut made = Vec::from_iter(
            states.iter().map(|&(all, some)| if some == Words::NONE { all } else { Words::NONE }),
        );
        for state in (0..states.len()).rev().filter(|&state| states[state].1 != Words::NONE) {
            let edges = moves.get(state).iter().map(|edge| edge.leading_to(made[edge.target]));
            let mut edges = Vec::from_iter(edges.filter(|edge| edge.target != Words::NONE));
            made[state] = if edges.is_empty() { Words::NONE } else { self.node(&mut edges) };
        }
        Ok(made[0])
    }

    /// The first few words of a set that has no marks.
    pub(super) fn first_words(&self, words: Words, most: usize) -> Vec<Vec<u32>> {
        let mut prefixes = Vec::from_iter((words != Words::NONE).then(|| (Vec::new(), words)));
        while prefixes.first().is_some_and(|(_, rest)| !rest.is_at_end()) {
            let longer = prefixes.iter().flat_map(|(prefix, rest)| {
                let edges = self.edges(*rest).iter();
                let letters =
                    edges.flat_map(|edge| (edge.first..=edge.last).map(|it| (it, edge.target)));
                letters.map(move |(letter, rest)| ([&prefix[..], &[letter]].concat(), rest))
            });
            prefixes = longer.take(most).collect();
        }
        prefixes.into_iter().map(|(word, _)| word).collect()
    }

    /// Reports each pair of marks from two of the products, which have all read the same word.
    fn report(
        &self,
        products: &[Product],
        on_overlap: &mut OnOverlap<'_>,
        word: impl Fn() -> Vec<u32>,
        limits: &Limits,
    ) -> Result<()> {
        let rules = |product: &Product| {
            let marks = self.edges(product.head).iter().flat_map(|edge| edge.first..=edge.last);
            marks.map(|mark| RuleId(mark - FIRST_MARK))
        };
        for (at, product) in products.iter().enumerate() {
            for one in rules(product) {
                limits.check_memory(self.bytes())?;
                for other in products[..at].iter().flat_map(rules) {
                    on_overlap([one.min(other), one.max(other)], &word)?;
                }
            }
        }
        Ok(())
    }

    /// The number of words in a set, whatever their marks, modulo 2⁶⁴.
    pub(super) fn count(&self, words: Words) -> u64 {
        let of = |words: Words, counts: &[u64]| match words {
            Words::NONE => 0,
            _ if words.is_at_end() => 1,
            _ => counts[words.0 as usize - 1],
        };
        // A node is made after those that it leads to.
        let mut counts = Vec::new();
        for node in 0..narrow(self.nodes.len()) {
            let each = self.nodes.get(node).iter().map(|edge| {
                u64::from(edge.last - edge.first + 1).wrapping_mul(of(edge.target, &counts))
            });
            counts.push(each.fold(0, u64::wrapping_add));
        }
        of(words, &counts)
    }

    fn edges(&self, words: Words) -> &[LetterEdge<Words>] {
        self.nodes.get((words.0 & !AT_END) - 1)
    }

    fn node(&mut self, edges: &mut Vec<LetterEdge<Words>>) -> Words {
        edges.dedup_by(|next, edge| {
            let joins = edge.target == next.target && edge.last + 1 == next.first;
            edge.last = if joins { next.last } else { edge.last };
            joins
        });
        debug_assert!(edges.is_sorted_by(|a, b| a.last < b.first), "the edges do not overlap");
        let at_end = if edges[0].first >= FIRST_MARK { AT_END } else { 0 };
        Words((self.nodes.intern(edges).0 + 1) | at_end)
    }
}

/// The union of products, where it is a set that is already made.
fn known(products: &[Product]) -> Option<Words> {
    let Product { head, tail } = products[0];
    (tail == Words::NONE && (products.len() == 1 || head == Words::EMPTY)).then_some(head)
}
