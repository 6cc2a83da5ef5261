//! Terminals as one automaton over classes of characters, to find the texts that they match.
//!
//! It takes every assertion, such as `\b`, to hold, so the lexer has the last word on a text.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rand::{Rng, RngExt};
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::grammar::{Grammar, Kind, Nfa, NfaNode, Op, Split, Sym, parts_upward};
use crate::lexer::terminal_hir;
use crate::util::{Lists, characters_in, narrow, ranges_of};
use crate::{Limits, Parser, Result};

pub(super) type RangeSlice = [(char, char)];

/// The characters that examples are made of where there is a choice, the best first.
const PLAIN: [(char, char); 6] =
    [('a', 'z'), ('1', '9'), ('0', '0'), ('A', 'Z'), ('!', '~'), (' ', ' ')];

/// After so many choices, a random text takes the shortest way to its end.
const MOST_CHOICES: usize = 64;

/// Its nodes read the numbers of classes, and accept the numbers of terminals.
#[derive(Debug, Default)]
pub(super) struct Patterns {
    pub(super) nfa: Nfa,
    pub(super) classes: IndexSet<Box<RangeSlice>, FxBuildHasher>,
    pub(super) entries: FxHashMap<Sym, u32>,
    /// By terminal that matches anything: the node that reads the start of its shortest text.
    openings: FxHashMap<Sym, u32>,
    /// By node that can reach an end: the characters until then, and the next node on the way.
    ways_out: Vec<Option<(usize, u32)>>,
    /// Whether characters stand for bytes, so that none is above U+00FF.
    is_bytes: bool,
}

/// Whether a terminal is sure to match its own name and nothing else.
pub(super) fn is_literal(grammar: &Grammar, terminal: Sym) -> bool {
    matches!(
        grammar.symbol_data(terminal).kind,
        Kind::Literal | Kind::Placeholder(_) | Kind::Layout
    )
}

/// The best character of a class for an example, after its rank among all characters.
pub(super) fn plainest(ranges: &RangeSlice) -> (usize, char) {
    let within = |(rank, &(low, high)): (usize, &(char, char))| {
        let range = ranges.get(ranges.partition_point(|range| range.1 < low))?;
        (range.0 <= high).then(|| (rank, range.0.max(low)))
    };
    let others = [('\u{A1}', char::MAX), ('\t', '\r'), ('\0', char::MAX)];
    PLAIN.iter().chain(&others).enumerate().find_map(within).expect("no class is empty")
}

/// Mostly a printable ASCII character if the class has one, and now and then any of its letters.
fn random_char<R: Rng + ?Sized>(ranges: &RangeSlice, rng: &mut R) -> char {
    let printable = ranges.iter().take_while(|range| range.0 <= '~');
    let printable: Vec<char> =
        printable.flat_map(|&(low, high)| low.max(' ')..=high.min('~')).collect();
    let (low, high) = ranges[rng.random_range(0..ranges.len())];
    let any = rng.random_range(low..=high);
    if printable.is_empty() || (rng.random_ratio(1, 8) && any.is_alphanumeric()) {
        return any;
    }
    printable[rng.random_range(0..printable.len())]
}

/// What a terminal matches, as postfix operations over the numbers of classes, and those classes.
pub(crate) fn by_characters(parser: &Parser, terminal: Sym) -> (Vec<Op>, Vec<Box<RangeSlice>>) {
    let grammar = parser.grammar();
    let split = parser.lexer.split;
    let mut patterns = Patterns::empty(split);
    let ops = patterns.lowered(&terminal_hir(
        grammar.symbol_data(terminal),
        &grammar.data().lexing,
        split,
    ));
    (ops, patterns.classes.into_iter().collect())
}

impl Patterns {
    pub(super) fn empty(split: Split) -> Patterns {
        Patterns { is_bytes: split == Split::Bytes, ..Patterns::default() }
    }

    pub(super) fn new(parser: &Parser, terminals: &[Sym]) -> Result<Patterns> {
        let (grammar, split) = (parser.grammar(), parser.lexer.split);
        let own =
            |terminal| terminal_hir(grammar.symbol_data(terminal), &grammar.data().lexing, split);
        Patterns::of_spellings(parser, terminals, own)
    }

    /// The same where each terminal is `spelled` in some other way.
    pub(super) fn of_spellings(
        parser: &Parser,
        terminals: &[Sym],
        spelled: impl Fn(Sym) -> Hir,
    ) -> Result<Patterns> {
        let mut patterns = Patterns::empty(parser.lexer.split);
        for &terminal in terminals {
            patterns.add(terminal, &spelled(terminal), &parser.limits)?;
        }
        patterns.find_ways_out();
        for &terminal in terminals {
            let first = patterns.nfa.closure(vec![patterns.entries[&terminal]]);
            let ways = first.iter().filter_map(|&node| Some((patterns.way_out(node)?.0, node)));
            let opening = ways.filter(|&(length, _)| length > 0).min();
            patterns.openings.extend(opening.map(|(_, node)| (terminal, node)));
        }
        Ok(patterns)
    }

    /// Adds an expression that accepts as `number`.
    pub(super) fn add(&mut self, number: Sym, hir: &Hir, limits: &Limits) -> Result<()> {
        let ops = self.lowered(hir);
        let entry = self.nfa.add(&ops, number.index(), 0, limits)?;
        self.entries.insert(number, entry);
        Ok(())
    }

    /// The classes of the characters in a terminal's shortest text, if it matches any.
    pub(super) fn shortest(&self, terminal: Sym) -> Option<Vec<usize>> {
        Some(self.walk(*self.openings.get(&terminal)?, || None))
    }

    /// A text of a terminal that matches some. It may be empty, which no terminal matches.
    pub(super) fn random_text<R: Rng + ?Sized>(&self, terminal: Sym, rng: &mut R) -> String {
        let mut choices = (0..MOST_CHOICES).map(|_| rng.random());
        let classes = self.walk(self.entries[&terminal], || choices.next());
        classes.into_iter().map(|class| random_char(&self.classes[class], rng)).collect()
    }

    /// The classes read on the way to the end. Where `choose` has no answer, the way is shortest.
    fn walk(&self, mut node: u32, mut choose: impl FnMut() -> Option<bool>) -> Vec<usize> {
        let mut classes = Vec::new();
        while let Some((_, nearer)) = self.way_out(node) {
            node = match self.nfa.nodes[node as usize] {
                NfaNode::Accept(_) => break,
                NfaNode::Read(class, next) => {
                    classes.push(class.index());
                    next
                }
                NfaNode::Fork(one, other)
                    if self.way_out(one).and(self.way_out(other)).is_some() =>
                {
                    choose().map_or(nearer, |first| if first { one } else { other })
                }
                NfaNode::Fork(..) => nearer,
            };
        }
        classes
    }

    fn way_out(&self, node: u32) -> Option<(usize, u32)> {
        *self.ways_out.get(node as usize)?
    }

    /// A breadth-first search backwards, in which a fork costs nothing.
    fn find_ways_out(&mut self) {
        let size = self.nfa.nodes.len();
        let (mut edges, mut todo) = (Vec::new(), VecDeque::new());
        self.ways_out = vec![None; size];
        for (at, &node) in (0..).zip(&self.nfa.nodes) {
            match node {
                NfaNode::Accept(_) => todo.push_back((at, 0, at)),
                NfaNode::Read(_, next) => edges.push((next, at)),
                NfaNode::Fork(one, other) => edges.extend([(one, at), (other, at)]),
            }
        }
        edges.retain(|&(target, _)| (target as usize) < size);
        let sources = Lists::grouped(size, &edges);
        while let Some((node, length, nearer)) = todo.pop_front() {
            if self.way_out(node).is_some() {
                continue;
            }
            self.ways_out[node as usize] = Some((length, nearer));
            for &source in sources.get(node as usize) {
                match self.nfa.nodes[source as usize] {
                    NfaNode::Read(..) => todo.push_back((source, length + 1, node)),
                    _ => todo.push_front((source, length, node)),
                }
            }
        }
    }

    fn read(&mut self, mut ranges: Box<RangeSlice>) -> Op {
        if self.is_bytes {
            let low = ranges.iter().filter(|range| range.0 <= '\u{FF}');
            ranges = low.map(|&(low, high)| (low, high.min('\u{FF}'))).collect();
        }
        if ranges.is_empty() {
            return Op::Choice(0);
        }
        Op::Symbol(Sym::new(self.classes.insert_full(ranges).0))
    }

    /// A regular expression as the postfix operations that rules are made of.
    fn lowered(&mut self, hir: &Hir) -> Vec<Op> {
        let mut ops = Vec::new();
        for part in parts_upward(hir) {
            let op = match part.kind() {
                HirKind::Literal(literal) => {
                    let text = String::from_utf8_lossy(&literal.0);
                    ops.extend(text.chars().map(|c| self.read([(c, c)].into())));
                    Op::Sequence(narrow(text.chars().count()))
                }
                HirKind::Class(class) => self.read(ranges_of(&characters_in(class)).into()),
                HirKind::Repetition(repeat) => Op::Repeat { min: repeat.min, max: repeat.max },
                HirKind::Alternation(parts) => Op::Choice(narrow(parts.len())),
                other => Op::Sequence(narrow(other.subs().len())),
            };
            ops.push(op);
        }
        ops
    }
}
