//! A tree at random: from the root down, each split is as likely as its share of the trees.

use std::collections::VecDeque;

use num_bigint::BigRng010;
use rand::Rng;
use rustc_hash::FxHashMap;

use super::Generator;
use super::slice::{Counts, Slice};
use crate::grammar::{Kind, Rule};
use crate::language::join::join;
use crate::language::outline::Role;
use crate::language::table::LengthCell;
use crate::tree::{LocalWeights, NodeData, Tree};
use crate::util::narrow;
use crate::{Error, Limit};

impl Slice {
    /// One of the trees, each exactly as likely as any other; `None` if the slice is
    /// empty. Classes and patterns get random text. Where the trees [have no
    /// end](Self::is_infinite), every sentence can still come, but not uniformly.
    ///
    /// The first call counts the trees; later ones cost the splits of the tree's own nodes.
    ///
    /// ```
    /// # use cyk_forest::{Parser, rand::{SeedableRng, rngs::ChaCha8Rng}};
    /// let parser = Parser::new(&"E -> E '+' E | '(' E ')' | /[0-9]+/".parse()?)?;
    /// let slice = parser.generator()?.of_length(21)?;
    /// let tree = slice.sample(&mut ChaCha8Rng::seed_from_u64(1))?.unwrap();
    /// assert_eq!(tree.leaves().count(), 21);
    /// assert!(parser.recognize(tree.tokens().text())?.is_accepted());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on digits, on memory or on a tree's nodes.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Option<Tree>, Error> {
        if self.is_empty() {
            return Ok(None);
        }
        let mut chooser = Chooser {
            slice: self,
            counts: self.counts()?,
            is_infinite: self.is_infinite()?,
            route: Vec::new(),
        };
        let root = chooser.root(rng);
        self.generator.build(root, rng, |cell, rng| chooser.choose(cell, rng)).map(Some)
    }
}

impl Generator {
    /// The tree in which `choose` splits each cell. It gives no split for a terminal, or to end a rule.
    pub(super) fn build<R: Rng + ?Sized>(
        &self,
        root: LengthCell,
        rng: &mut R,
        mut choose: impl FnMut(LengthCell, &mut R) -> Option<[LengthCell; 2]>,
    ) -> Result<Tree, Error> {
        let (layout, parser, limits) = (&*self.layout, &self.parser, self.limits());
        let grammar = parser.grammar();
        let (mut nodes, mut open) = (Vec::<NodeData>::new(), Vec::new());
        let (mut texts, mut position, mut log_weight) = (Vec::new(), 0, 0.0);
        let (mut text_bytes, mut local_weights) = (0, LocalWeights::default());
        let mut todo = vec![root];
        while let Some(cell) = todo.pop() {
            let smallest = layout.bounds.shortest[cell.vertex];
            let fewest = if cell.length == smallest.length { smallest.nodes } else { cell.length };
            limits.check(Limit::TreeNodes, fewest.saturating_add(nodes.len()))?;
            limits.check_cancel()?;
            let split = choose(cell, rng);
            todo.extend(split.into_iter().flatten().rev());
            let (start, after) = (position, narrow(nodes.len() + 1));
            match layout.outline.roles[cell.vertex] {
                Role::Nonterminal(symbol) => {
                    open.push(nodes.len());
                    nodes.push(NodeData { symbol, rule: None, start, end: start, after });
                }
                Role::Terminal(symbol) => {
                    let spelled = self.examples.random(parser, symbol, rng)?;
                    text_bytes += size_of_val(&spelled) + spelled.text.len();
                    limits.check(Limit::Memory, text_bytes)?;
                    let is_exact = parser.lexer.split.is_exact();
                    let width = if is_exact { narrow(spelled.text.chars().count()) } else { 1 };
                    position = start.saturating_add(width);
                    texts.push(spelled);
                    // In a sentential form, the nonterminal above is itself the leaf.
                    if !matches!(grammar.symbol_data(symbol).kind, Kind::Placeholder(_)) {
                        nodes.push(NodeData { symbol, rule: None, start, end: position, after });
                    }
                }
                Role::State(Some(accept)) if split.is_none() => {
                    let (at, after) = (open.pop().expect("a state has a node"), nodes.len());
                    let node = &mut nodes[at];
                    let is_leaf = after == at + 1 && node.start < position;
                    node.rule = (!is_leaf).then_some(accept.rule);
                    (node.end, node.after) = (position, narrow(after));
                    let weight = accept.weight.unwrap_or(1.0);
                    log_weight += weight.ln();
                    let rule = Rule { weight_here: Some(weight), ..grammar.rule(accept.rule) };
                    local_weights.note(at, Some(rule));
                }
                Role::State(_) | Role::End => {}
            }
        }
        let tokens = join(parser, &Vec::from_iter(&texts))?;
        Ok(Tree::new(nodes, log_weight, local_weights, grammar, &tokens, limits.clone()))
    }
}

struct Chooser<'s> {
    slice: &'s Slice,
    counts: &'s Counts,
    is_infinite: bool,
    /// The splits that lead through a cycle and out of it, the next one last.
    route: Vec<[LengthCell; 2]>,
}

impl Chooser<'_> {
    /// Each length is as likely as its share of the trees.
    fn root<R: Rng + ?Sized>(&self, rng: &mut R) -> LengthCell {
        let (&longest, others) = self.slice.roots.split_last().expect("the slice has a sentence");
        if others.is_empty() {
            return longest;
        }
        let mut index = rng.random_biguint_below(&self.counts.total);
        for &root in others {
            let trees = self.counts.of(self.slice.layout(), root);
            if index < *trees {
                return root;
            }
            index -= trees;
        }
        longest
    }

    fn choose<R: Rng + ?Sized>(
        &mut self,
        cell: LengthCell,
        rng: &mut R,
    ) -> Option<[LengthCell; 2]> {
        let layout = self.slice.layout();
        if self.is_infinite && cell.length == 0 {
            let link = layout.bounds.shortest[cell.vertex].link?;
            return Some([link.child, link.target].map(|vertex| LengthCell { vertex, length: 0 }));
        }
        if let Some(split) = self.route.pop() {
            return Some(split);
        }
        let mut index = rng.random_biguint_below(self.counts.of(layout, cell));
        for (member, split) in self.slice.exits(cell) {
            let trees = self.counts.product(layout, split);
            if index < trees {
                self.route.push(split);
                self.find_route(cell, member);
                return self.route.pop();
            }
            index -= trees;
        }
        None
    }

    /// Adds the fewest splits that lead from one cell of a group to another.
    fn find_route(&mut self, from: LengthCell, mut to: LengthCell) {
        if from == to {
            return;
        }
        let (mut came_by, mut todo) = (FxHashMap::default(), VecDeque::from([from]));
        while let Some(cell) = todo.pop_front().filter(|&cell| cell != to) {
            for split in self.slice.splits(cell) {
                if let Some(next) = self.slice.stays(cell, split) {
                    came_by.entry(next.vertex).or_insert_with(|| {
                        todo.push_back(next);
                        (cell, split)
                    });
                }
            }
        }
        while to != from {
            let (cell, split) = came_by[&to.vertex];
            self.route.push(split);
            to = cell;
        }
    }
}
