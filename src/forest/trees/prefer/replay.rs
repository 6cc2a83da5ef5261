//! The order in which Lark finds the nodes that end at one place.
//!
//! Where one alternative can be split in two ways, Lark keeps the split whose last child it found
//! first. No simple rule tells which that is: its Earley parser takes its work from a stack, so the
//! order can turn round with every token. To know it, that parser's steps are taken again over the
//! node in question. Nothing is built, and the order only decides among the forest's own trees.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::chart::{Filled, Site};
use crate::grammar::{NfaNode, OPEN, Program, Sym};
use crate::input::Lexeme;
use crate::util::{Lists, narrow};
use crate::{Limits, Result};

/// A rule that is under way.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    /// How far it has got, as a node of the program.
    node: u32,
    /// The position at which it began.
    origin: u32,
}

/// An item that goes on once a symbol has been read.
#[derive(Clone, Copy)]
struct Waiting {
    symbol: Sym,
    then: Item,
}

/// The items of one position.
#[derive(Default)]
struct Column {
    /// Each with the node that it was reached from. Lark multiplies out the groups of a rule, so
    /// that to it `(a | b) c` has two items before the `c`.
    seen: FxHashSet<(Item, u32)>,
    /// What is still to be predicted or completed.
    stack: Vec<Item>,
    for_nonterminals: Vec<Waiting>,
    for_terminals: Vec<Waiting>,
    predicted: FxHashSet<Sym>,
    /// The nonterminals that have been found to be empty here.
    empties: FxHashSet<Sym>,
}

/// A node of the forest: its symbol, its start and its end.
type Key = (Sym, u32, u32);

/// Earley's parser, with its steps in the order that Lark takes them.
struct Earley<'c> {
    program: &'c Program,
    /// By symbol, once needed: the places that predicting it adds.
    predictions: FxHashMap<Sym, Rc<[u32]>>,
    first: u32,
    position: u32,
    column: Column,
    /// By position from the first: the items that wait there for a nonterminal.
    earlier: Lists<Waiting>,
    /// By a later position: the items that a token brings there.
    scanned: FxHashMap<u32, Vec<Item>>,
    /// The nodes in the order in which they were found.
    found: IndexSet<Key, FxBuildHasher>,
}

impl<'c> Earley<'c> {
    fn new(program: &'c Program) -> Self {
        Earley {
            program,
            predictions: FxHashMap::default(),
            first: 0,
            position: 0,
            column: Column::default(),
            earlier: Lists::default(),
            scanned: FxHashMap::default(),
            found: IndexSet::default(),
        }
    }

    fn begin(&mut self, symbol: Sym, position: u32) {
        self.first = position;
        self.position = position;
        self.earlier.truncate(0);
        self.scanned.clear();
        self.found.clear();
        self.predict(symbol);
    }

    /// Predicts and completes until the column has nothing more.
    fn close_column(&mut self) {
        for item in self.scanned.remove(&self.position).unwrap_or_default() {
            self.advance(item);
        }
        while let Some(item) = self.column.stack.pop() {
            match self.program.nodes[item.node as usize] {
                NfaNode::Read(symbol, next) => {
                    if self.column.predicted.insert(symbol) {
                        self.predict(symbol);
                    }
                    if self.column.empties.contains(&symbol) {
                        self.advance(Item { node: next, ..item });
                    }
                }
                NfaNode::Accept(symbol) => self.complete(Sym(symbol), item.origin),
                NfaNode::Fork(..) => unreachable!("a fork is no place"),
            }
        }
    }

    fn predict(&mut self, symbol: Sym) {
        let known =
            self.predictions.entry(symbol).or_insert_with(|| predictions(self.program, symbol));
        let places = Rc::clone(known);
        self.add(&places, Item { node: OPEN, origin: self.position });
    }

    fn complete(&mut self, symbol: Sym, origin: u32) {
        self.found.insert((symbol, origin, self.position));
        let waiting = if origin == self.position {
            self.column.empties.insert(symbol);
            &self.column.for_nonterminals
        } else {
            self.earlier.get((origin - self.first) as usize)
        };
        let users = waiting.iter().filter(|it| it.symbol == symbol);
        for item in Vec::from_iter(users.map(|it| it.then)) {
            self.advance(item);
        }
    }

    /// Reads the terminals that start here, and moves on to the next position.
    fn scan(&mut self, lexemes: &[Lexeme]) {
        for Waiting { symbol, then } in self.column.for_terminals.drain(..) {
            for lexeme in lexemes.iter().filter(|lexeme| lexeme.terminal == symbol) {
                self.scanned.entry(self.position + lexeme.length).or_default().push(then);
            }
        }
        self.earlier.push(self.column.for_nonterminals.drain(..));
        self.column.seen.clear();
        self.column.predicted.clear();
        self.column.empties.clear();
        self.position += 1;
    }

    fn advance(&mut self, item: Item) {
        self.add(self.program.places(item.node), item);
    }

    /// Adds an item at each of these places, which are reached `from` another.
    fn add(&mut self, places: &[u32], from: Item) {
        for &node in places {
            let item = Item { node, ..from };
            if !self.column.seen.insert((item, from.node)) {
                continue;
            }
            if let NfaNode::Read(symbol, next) = self.program.nodes[node as usize] {
                let waiting = Waiting { symbol, then: Item { node: next, ..from } };
                if self.program.entries.get(symbol.index()).is_empty() {
                    self.column.for_terminals.push(waiting);
                    continue;
                }
                self.column.for_nonterminals.push(waiting);
            }
            self.column.stack.push(item);
        }
    }

    fn bytes(&self) -> usize {
        2 * size_of_val(self.earlier.values()) + 4 * self.found.capacity() * size_of::<Key>()
    }
}

/// The first places of a symbol's rules, and of all rules that those can begin with, breadth first.
fn predictions(program: &Program, symbol: Sym) -> Rc<[u32]> {
    let mut symbols = IndexSet::<Sym, FxBuildHasher>::from_iter([symbol]);
    let mut places = Vec::new();
    let mut done = 0;
    while let Some(&symbol) = symbols.get_index(done) {
        let entries = program.entries.get(symbol.index());
        for &place in entries.iter().flat_map(|&entry| program.places(entry)) {
            places.push(place);
            if let NfaNode::Read(first, _) = program.nodes[place as usize] {
                symbols.insert(first);
            }
        }
        done += 1;
    }
    places.into()
}

pub(super) struct Replay<'c> {
    chart: &'c Filled,
    /// Most forests have no tie that needs it.
    parser: Option<Earley<'c>>,
}

impl<'c> Replay<'c> {
    pub(super) fn new(chart: &'c Filled) -> Self {
        Replay { chart, parser: None }
    }

    fn key(&self, node: Site) -> Option<Key> {
        Some((self.chart.symbol(node.cell)?, narrow(self.chart.span(node).start), node.end))
    }

    /// When a node is found, if a replay has come by it. A leaf is there before all nodes.
    pub(super) fn time(&self, node: Site) -> Option<usize> {
        self.parser.as_ref()?.found.get_index_of(&self.key(node)?)
    }

    /// Finds the times of all that lies under a node, unless they are known.
    pub(super) fn run(&mut self, node: Site, limits: &Limits) -> Result<()> {
        if self.time(node).is_some() {
            return Ok(());
        }
        let Some((symbol, start, end)) = self.key(node) else { return Ok(()) };
        let grammar = &self.chart.engine.tables.grammar;
        let new = || Earley::new(grammar.programs().with_recursion(grammar.data()));
        let parser = self.parser.get_or_insert_with(new);
        parser.begin(symbol, start);
        for position in start..end {
            parser.close_column();
            parser.scan(self.chart.tokens.lexemes(position as usize));
            limits.check_room(parser.bytes())?;
            limits.check_cancel()?;
        }
        parser.close_column();
        parser.scan(&[]);
        Ok(())
    }
}
