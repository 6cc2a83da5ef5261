//! The search from the shortest sentences up.
//!
//! It works like CYK without an input. For each vertex and each length, it works out the set of all
//! words of that length which the vertex derives. Two trees of one sentence must part somewhere, and
//! there one vertex derives the same word in two ways. So the search looks for sets that overlap.
//!
//! Take `E -> E '+' E | 'n'`. The words of `E` are `n` at length 1, and `n+n` at length 3. At length
//! 5 the first `E` of the rule can take one token or three. The first way gives `n` then `+n+n`, and
//! the second gives `n+n` then `+n`. Both hold the word `n+n+n`, so that word has two trees. The search
//! puts it in the shortest sentence that has an `E`, and the parser confirms the finding.
//!
//! The automata are deterministic, so two trees part exactly where two splits of a state's cell
//! share a word. [`diagram`](super::diagram) stores the sets compactly.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use super::diagram::{Diagrams, Product, Words};
use crate::grammar::{RuleId, Vertex};
use crate::language::join::Spelled;
use crate::language::outline::{Outline, Role};
use crate::language::table::{FillOrder, Layout, LengthCell, Table};
use crate::{Limits, Parser, Result};

/// A word that a state derives in two ways, which end in these rules.
#[derive(Debug)]
pub(super) struct Overlap {
    pub(super) rules: [RuleId; 2],
    vertex: Vertex,
    word: Vec<u32>,
}

#[derive(Debug)]
pub(in crate::language) struct WordTable {
    layout: Arc<Layout>,
    pub(super) alphabet: Alphabet,
    diagrams: Diagrams,
    /// A state's words are marked with the rules that they complete.
    words: Table<Words>,
    order: FillOrder,
    /// The leading cells of the current total that are not yet filled.
    cells: std::vec::IntoIter<LengthCell>,
    /// The pairs of rules that are known to overlap.
    causes: FxHashSet<[RuleId; 2]>,
    /// The first overlap of each pair of rules, until it is taken.
    untold: VecDeque<Overlap>,
}

impl WordTable {
    pub(super) fn new(parser: &Parser, limits: &Limits) -> Result<WordTable> {
        let outline = Outline::new(&parser.engine.tables);
        let alphabet = Alphabet::new(parser, &outline.terminals(), limits)?;
        WordTable::over(outline, alphabet, limits)
    }

    pub(super) fn over(outline: Outline, alphabet: Alphabet, limits: &Limits) -> Result<WordTable> {
        let layout = Layout::new(outline, |terminal| alphabet.lengths(terminal), limits)?;
        Ok(WordTable::of_layout(Arc::new(layout), alphabet))
    }

    /// For a network in which each token is a letter of its own.
    pub(in crate::language) fn of_letters(layout: Arc<Layout>) -> WordTable {
        let alphabet = Alphabet::of_terminals(layout.outline.network.tokens, |_| true);
        WordTable::of_layout(layout, alphabet)
    }

    fn of_layout(layout: Arc<Layout>, alphabet: Alphabet) -> WordTable {
        WordTable {
            alphabet,
            diagrams: Diagrams::new(),
            words: Table::new(&layout),
            order: FillOrder::new(&layout),
            cells: Default::default(),
            causes: FxHashSet::default(),
            untold: VecDeque::new(),
            layout,
        }
    }

    /// The next total to be filled, or `None` while one is partly filled. Every cell of a lower total
    /// is finished.
    pub(in crate::language) fn next_total(&self) -> Option<usize> {
        (self.cells.len() == 0).then_some(self.order.total)
    }

    pub(super) fn has_sentence(&self) -> bool {
        !self.layout.outline.network.links(self.layout.outline.start).is_empty()
    }

    /// No sentence is longer than this.
    pub(super) fn longest(&self) -> usize {
        self.layout.bounds.longest[self.layout.outline.start]
    }

    /// The number of sentences of a finished length, modulo 2⁶⁴.
    pub(super) fn count(&self, length: usize) -> u64 {
        self.diagrams
            .count(self.words.get(LengthCell { vertex: self.layout.outline.start, length }))
    }

    /// Some words of a finished length that one vertex has and another lacks. They have no marks.
    pub(in crate::language) fn only_of(
        &mut self,
        vertices: [Vertex; 2],
        length: usize,
        most: usize,
        limits: &Limits,
    ) -> Result<Vec<Vec<u32>>> {
        let [own, other] = vertices.map(|vertex| self.words.get(LengthCell { vertex, length }));
        let only = self.diagrams.difference(own, other, limits)?;
        Ok(self.diagrams.first_words(only, most))
    }

    /// The work done so far.
    pub(in crate::language) fn steps(&self) -> usize {
        self.diagrams.steps
    }

    pub(super) fn bytes(&self) -> usize {
        self.diagrams.bytes()
    }

    /// Says whether a cause that was found elsewhere is new, and sees that it is not told again.
    pub(super) fn claim(&mut self, rules: [RuleId; 2]) -> bool {
        self.causes.insert(rules)
    }

    /// An overlap of a new pair of rules, from the cells filled so far.
    pub(super) fn take_overlap(&mut self) -> Option<Overlap> {
        self.untold.pop_front()
    }

    /// Fills the cells of one more group.
    pub(in crate::language) fn advance(&mut self, limits: &mut Limits) -> Result<()> {
        if self.next_total().is_some() {
            self.cells = self.order.advance(&self.layout).into_iter();
        }
        let leader = self.cells.next().expect("the start symbol has a cell of each total");
        let mut members = self.layout.members(leader.vertex).to_vec();
        limits.take(members.len() * size_of::<Words>())?;
        // On a cycle, the members pass words to each other until none gets more. Changing direction
        // each time makes that quick along a chain.
        loop {
            members.reverse();
            let mut has_grown = false;
            for &vertex in &members {
                let cell = LengthCell { vertex, ..leader };
                let words = self.words_of(cell, limits)?;
                has_grown |= words != self.words.get(cell);
                self.words.set(cell, words);
            }
            if !(has_grown && self.layout.is_cyclic(leader.vertex)) {
                return Ok(());
            }
        }
    }

    fn words_of(&mut self, cell: LengthCell, limits: &mut Limits) -> Result<Words> {
        let product = |[head, tail]: [LengthCell; 2]| {
            Product::new(self.words.get(head), self.words.get(tail))
        };
        let mut products: Vec<Product> = self.layout.splits(cell).filter_map(product).collect();
        match self.layout.outline.roles[cell.vertex] {
            Role::Terminal(terminal) => {
                return self.alphabet.words(terminal, cell.length, &mut self.diagrams, limits);
            }
            Role::End => return Ok(Words::EMPTY),
            Role::State(Some(accept)) if cell.length == 0 => {
                products.push(Product::of(self.diagrams.mark(accept.rule)));
            }
            Role::State(None)
                if cell.length == 0 && self.layout.outline.network.accepts[cell.vertex] =>
            {
                products.push(Product::of(Words::EMPTY));
            }
            Role::State(_) | Role::Nonterminal(_) => {}
        }
        let mut bytes = 0;
        let mut file = |rules: [RuleId; 2], word: &dyn Fn() -> Vec<u32>| {
            if self.causes.insert(rules) {
                let word = word();
                bytes += size_of::<Overlap>() + size_of_val(&word[..]);
                self.untold.push_back(Overlap { rules, vertex: cell.vertex, word });
                limits.check_memory(bytes)?;
            }
            Ok(())
        };
        let words = self.diagrams.union(&products, &mut file, limits)?;
        limits.take(bytes)?;
        Ok(words)
    }

    /// The tokens of the shortest sentence around an overlap, and the span of its node.
    pub(super) fn sentence(
        &self,
        overlap: &Overlap,
        limits: &Limits,
    ) -> Result<(Vec<&Spelled>, Range<usize>)> {
        let (outline, bounds) = (&self.layout.outline, &self.layout.bounds);
        let context = bounds.contexts[overlap.vertex].length;
        limits.check_memory(context.saturating_mul(size_of::<(&str, u32)>()))?;
        let (before, after) = bounds.around(overlap.vertex);
        let mut letters = self.spell(before);
        letters.extend(&overlap.word);
        let end = letters.len();
        letters.extend(self.spell(after));

        // The node begins where the nearest nonterminal above the overlap does.
        let mut above =
            std::iter::successors(Some(overlap.vertex), |&it| Some(bounds.contexts[it].parent?.0));
        let node = above.find(|&it| matches!(outline.roles[it], Role::Nonterminal(_)));
        let (before_node, _) = bounds.around(node.expect("a state has a nonterminal above it"));
        let texts = letters.iter().map(|&letter| &self.alphabet.texts[letter as usize]).collect();
        Ok((texts, self.spell(before_node).len()..end))
    }

    /// The shortest words of some vertices.
    fn spell(&self, vertices: Vec<Vertex>) -> Vec<u32> {
        let terminals = self.layout.shortest_terminals(vertices);
        terminals
            .into_iter()
            .flat_map(|terminal| self.alphabet.shortest(terminal))
            .copied()
            .collect()
    }
}
