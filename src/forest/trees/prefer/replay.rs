//! The order in which Lark finds the nodes that end at one place.
//!
//! Where one alternative can be split in two ways, Lark keeps the split whose last child it found
//! first. No simple rule tells which that is: its Earley parser takes its work from a stack, so the
//! order can turn round with every token. To know it, that parser's steps are taken again over the
//! node in question. Nothing is built, and the order only decides among the forest's own trees.
//!
//! In a right-recursive list, one completion brings on the next, all the way back to the list's start.
//! Nothing else happens meanwhile, so such a *chain* is taken in one step, as in Leo's parser. It is
//! unrolled only at a position where an order is asked for.

use std::hash::BuildHasher;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::chart::{Filled, Site};
use crate::grammar::{NfaNode, OPEN, Program, Sym};
use crate::input::Lexeme;
use crate::util::{Lists, narrow};
use crate::{Limits, Result};

const SHORT_CHAIN: usize = 16;
/// A rule can have exponentially many alternatives, so only so many items of a column are told apart
/// by theirs.
const MOST_WITH_HISTORY: usize = 10_000;

/// A rule that is under way.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    /// How far it has got, as a node of the program.
    node: u32,
    /// The position at which it began.
    origin: u32,
    /// A hash of the symbols that it has read. Lark multiplies out the groups of a rule, so that to
    /// it `(a | b) c` has two items before the `c`, and two after it.
    history: u32,
}

impl Item {
    /// The same once it has read a symbol, and come to a node.
    fn after(self, symbol: Sym, node: u32) -> Item {
        Item { node, history: FxBuildHasher.hash_one((self.history, symbol)) as u32, ..self }
    }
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
    seen: FxHashSet<Item>,
    /// What is still to be predicted or completed.
    stack: Vec<Item>,
    for_nonterminals: Vec<Waiting>,
    for_terminals: Vec<Waiting>,
    predicted: FxHashSet<Sym>,
    /// The nonterminals that have been found to be empty here.
    empties: FxHashSet<Sym>,
}

/// A node of the forest: its symbol, its start and its end.
pub(super) type Key = (Sym, u32, u32);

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
    /// By position from the first: the symbol and the start of each node in the order found, without
    /// those inside chains.
    found: Lists<(Sym, u32)>,
    /// The same for this position.
    found_here: Vec<(Sym, u32)>,
    /// By the symbol and the start of a node in a chain: the item that the chain ends in.
    chain_ends: FxHashMap<(Sym, u32), Item>,
    /// The order of all nodes that end at the `unrolled` positions.
    times: IndexSet<Key, FxBuildHasher>,
    unrolled: FxHashSet<u32>,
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
            found: Lists::default(),
            found_here: Vec::new(),
            chain_ends: FxHashMap::default(),
            times: IndexSet::default(),
            unrolled: FxHashSet::default(),
        }
    }

    fn begin(&mut self, symbol: Sym, position: u32) {
        self.first = position;
        self.position = position;
        self.earlier.truncate(0);
        self.scanned.clear();
        self.found.truncate(0);
        // Clearing a large table for each small node would take too long.
        self.chain_ends = FxHashMap::default();
        self.times = IndexSet::default();
        self.unrolled = FxHashSet::default();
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
                        self.advance(item.after(symbol, next));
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
        self.add(&places, Item { node: OPEN, origin: self.position, history: 0 });
    }

    fn complete(&mut self, symbol: Sym, origin: u32) {
        self.found_here.push((symbol, origin));
        if origin < self.position
            && let Some(item) = self.chain_end((symbol, origin))
        {
            return self.advance(item);
        }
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

    /// If just one item waits for a node and is complete after it: that item, and its own node.
    fn link(&self, (symbol, origin): (Sym, u32)) -> Option<(Item, (Sym, u32))> {
        // At the first position, the node in question waits too.
        let waiting =
            self.earlier.get((origin - self.first) as usize).iter().filter(|_| origin > self.first);
        let mut users = waiting.filter(|it| it.symbol == symbol);
        let item = users.next().filter(|_| users.next().is_none())?.then;
        let &[place] = self.program.places(item.node) else { return None };
        let NfaNode::Accept(parent) = self.program.nodes[place as usize] else { return None };
        Some((item, (Sym(parent), item.origin)))
    }

    /// The last item of the chain that a node begins, if it does.
    fn chain_end(&mut self, mut node: (Sym, u32)) -> Option<Item> {
        let mut passed = Vec::new();
        let mut last = None;
        while let Some((item, parent)) = self.link(node) {
            if let Some(&known) = self.chain_ends.get(&node) {
                last = Some(known);
                break;
            }
            passed.push(node);
            last = Some(item);
            node = parent;
        }
        // Most chains are a few unit rules, which are not worth remembering.
        if let Some(last) = last.filter(|_| passed.len() > SHORT_CHAIN) {
            self.chain_ends.extend(passed.into_iter().map(|node| (node, last)));
        }
        last
    }

    fn time(&mut self, key @ (.., end): Key) -> Option<usize> {
        let column = end
            .checked_sub(self.first)
            .map(|it| it as usize)
            .filter(|&it| it < self.found.len())?;
        if self.unrolled.insert(end) {
            for &(mut node) in self.found.get(column) {
                while self.times.insert((node.0, node.1, end))
                    && node.1 < end
                    && let Some((_, parent)) = self.link(node)
                {
                    node = parent;
                }
            }
        }
        self.times.get_index_of(&key)
    }

    /// Reads the terminals that start here, and moves on to the next position.
    fn scan(&mut self, lexemes: &[Lexeme]) {
        for Waiting { symbol, then } in self.column.for_terminals.drain(..) {
            for lexeme in lexemes.iter().filter(|lexeme| lexeme.terminal == symbol) {
                self.scanned.entry(self.position + lexeme.length).or_default().push(then);
            }
        }
        self.earlier.push(self.column.for_nonterminals.drain(..));
        self.found.push(self.found_here.drain(..));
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
            let history = if self.column.seen.len() < MOST_WITH_HISTORY { from.history } else { 0 };
            let item = Item { node, history, ..from };
            if !self.column.seen.insert(item) {
                continue;
            }
            if let NfaNode::Read(symbol, next) = self.program.nodes[node as usize] {
                let waiting = Waiting { symbol, then: item.after(symbol, next) };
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
        let lists = size_of_val(self.earlier.values()) + size_of_val(self.found.values());
        2 * lists + 4 * (self.times.capacity() + self.chain_ends.capacity()) * size_of::<Key>()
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
    pub(super) fn time_of(&mut self, node: Site) -> Option<usize> {
        self.time(self.key(node)?)
    }

    /// The same by its key. Only the times of nodes with one end can be compared.
    pub(super) fn time(&mut self, key: Key) -> Option<usize> {
        self.parser.as_mut()?.time(key)
    }

    /// Finds the times of all that lies under a node, unless they are known.
    pub(super) fn run(&mut self, node: Site, limits: &Limits) -> Result<()> {
        if self.time_of(node).is_some() {
            return Ok(());
        }
        let Some((symbol, start, end)) = self.key(node) else { return Ok(()) };
        let grammar = &self.chart.engine.tables.grammar;
        let new = || Earley::new(&grammar.programs().with_recursion(grammar.data()).program);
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
