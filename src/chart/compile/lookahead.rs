//! The look-ahead filter: a cell is made only if the next token can follow it.
//!
//! With `S -> NP 'ran'`, an `NP` is of use only before `'ran'`. So each nonterminal has the set of
//! terminals that can follow it, and each state has the set that its rules can go on with. A set is
//! a row of bits, and the test is whether it has the bit of the next token.
//!
//! Terminals that are read by the same states share a bit, since nothing here can tell them apart.
//! If a grammar is so large that the rows would not fit, unrelated terminals share bits too. That
//! lets a few more cells through, and changes no answer.

use super::empties::Empties;
use super::trim::Trimmed;
use crate::grammar::{State, Sym};
use crate::input::Lexeme;
use crate::util::{Interner, Lists, components, narrow};

/// A bit that every set but `NEVER` has in every word. Testing for it turns the filter off.
const ANY: u64 = 1;
/// The bit for the end of the input. A set that has it has it in every word.
const END: u64 = 2;
const TERMINALS_PER_WORD: usize = 62;
/// The most words that all rows together may take.
const MOST_WORDS: usize = 1 << 23;

/// A set of terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub(crate) struct LookSet {
    /// Where its row starts.
    row: u32,
    /// The bitwise OR of the row's words. A bit that is missing here is missing from the whole
    /// row, so most tests never read the row.
    summary: u64,
}

impl LookSet {
    pub(crate) const NEVER: LookSet = LookSet { row: 0, summary: 0 };
}

#[derive(Debug)]
pub(crate) struct LookSets {
    rows: Vec<u64>,
    width: usize,
    /// By symbol: a terminal's word and bit.
    bits: Vec<(u32, u64)>,
}

/// The set for each symbol and state.
pub(super) struct Assigned {
    symbols: usize,
    /// First each symbol's FIRST set, then each symbol's FOLLOW set, and then for each state the
    /// terminals that can come next.
    sets: Vec<LookSet>,
}

impl Assigned {
    pub(super) fn first(&self, symbol: Sym) -> LookSet {
        self.sets[symbol]
    }

    pub(super) fn follow(&self, symbol: Sym) -> LookSet {
        self.sets[self.symbols + symbol.index()]
    }

    pub(super) fn ahead(&self, state: State) -> LookSet {
        self.sets[2 * self.symbols + state.index()]
    }
}

impl LookSets {
    pub(super) fn new(trimmed: &Trimmed<'_>, empties: &Empties) -> (LookSets, Assigned) {
        let symbols = trimmed.symbols();
        let includes = inclusions(trimmed, empties);
        let (classes, class_count) = terminal_classes(trimmed);
        let width =
            class_count.div_ceil(TERMINALS_PER_WORD).min(MOST_WORDS / includes.len()).max(1);
        let bit = |class: &usize| {
            (narrow(class / TERMINALS_PER_WORD % width), 4 << (class % TERMINALS_PER_WORD))
        };
        let bits = classes.iter().map(bit).collect();
        let mut all = LookSets { rows: vec![0; width], width, bits };

        let order = components(&includes);
        let mut sets = vec![LookSet::NEVER; includes.len()];
        let mut parts: Vec<LookSet> = Vec::new();
        for members in order.members() {
            parts.clear();
            for &member in members {
                let included = includes.get(member as usize).iter().map(|&set| sets[set as usize]);
                parts.extend(included.filter(|&set| set != LookSet::NEVER));
            }
            parts.sort_unstable_by_key(|part| part.row);
            parts.dedup();
            let terminal = trimmed.is_terminal.get(members[0] as usize) == Some(&true);
            let ends = members.contains(&narrow(symbols + trimmed.start.index()));
            let mut set = match parts[..] {
                [only] if !ends => only,
                _ => all.add_union(if ends { ANY | END } else { ANY }, &parts),
            };
            if terminal {
                let (word, bit) = all.bits[members[0] as usize];
                all.rows[(set.row + word) as usize] |= bit;
                set.summary |= bit;
            }
            members.iter().for_each(|&member| sets[member as usize] = set);
        }
        (all, Assigned { symbols, sets })
    }

    fn add_union(&mut self, in_every_word: u64, parts: &[LookSet]) -> LookSet {
        let mut set = LookSet { row: narrow(self.rows.len()), summary: in_every_word };
        self.rows.resize(self.rows.len() + self.width, in_every_word);
        let (earlier, row) = self.rows.split_at_mut(set.row as usize);
        for part in parts {
            let more = &earlier[part.row as usize..];
            row.iter_mut().zip(more).for_each(|(word, more)| *word |= more);
            set.summary |= part.summary;
        }
        set
    }
}

/// A graph with an edge from each set to every set that it includes, numbered as in [`Assigned`].
fn inclusions(trimmed: &Trimmed<'_>, empties: &Empties) -> Lists<u32> {
    let symbols = narrow(trimmed.symbols());
    let follow = |symbol: Sym| symbols + symbol.0;
    let ahead = |state: State| 2 * symbols + state.0;
    let mut graph = Vec::new();
    for (state, edge) in trimmed.all_edges() {
        let owner = trimmed.automata.owner[state];
        let accepts = trimmed.automata.accept[edge.target].map(|_| follow(owner));
        let goes_on = (!trimmed.edges(edge.target).is_empty()).then(|| ahead(edge.target));
        let after = accepts.into_iter().chain(goes_on);
        if empties.of_state(state).is_some() {
            graph.push((owner.0, edge.symbol.0));
        }
        if !trimmed.is_terminal[edge.symbol] {
            graph.extend(after.clone().map(|set| (follow(edge.symbol), set)));
        }
        if !trimmed.is_start(state) {
            graph.push((ahead(state), edge.symbol.0));
            if empties.of_symbol(edge.symbol).is_some() {
                graph.extend(after.map(|set| (ahead(state), set)));
            }
        }
    }
    // Sets that nothing asks for share one row, that of the start symbol's FIRST.
    let unused_follows = (0..symbols).map(Sym).filter(|&id| trimmed.is_terminal[id]).map(follow);
    let is_unused = |&state: &State| trimmed.is_start(state) || trimmed.edges(state).is_empty();
    let unused = unused_follows.chain(trimmed.states().filter(is_unused).map(ahead));
    graph.extend(unused.map(|set| (set, trimmed.start.0)));
    Lists::grouped(trimmed.symbols() + trimmed.labels(), &graph)
}

/// The class of each symbol, and the number of classes. Terminals are in one class if the same
/// states read them.
fn terminal_classes(trimmed: &Trimmed<'_>) -> (Vec<usize>, usize) {
    let reads = trimmed.all_edges().filter(|(_, edge)| trimmed.is_terminal[edge.symbol]);
    let reads: Vec<(u32, State)> = reads.map(|(state, edge)| (edge.symbol.0, state)).collect();
    let readers = Lists::grouped(trimmed.symbols(), &reads);
    let mut known = Interner::default();
    let classes = readers.iter().map(|states| known.intern(states).0 as usize);
    (classes.collect(), known.len())
}

/// The terminals that the next token can be, in a form that is quick to test against a set.
#[derive(Debug)]
pub(crate) struct Lookahead<'t> {
    rows: &'t [u64],
    bits: &'t [(u32, u64)],
    /// Whether rows have one word, so that a summary is the whole set.
    is_narrow: bool,
    /// The bitwise OR of their bits, to test against a set's summary.
    summary: u64,
    /// The word of a row that holds the first terminal, and the bits to test in it.
    first: (u32, u64),
    /// The same for terminals in other words. There are seldom any.
    others: Vec<(u32, u64)>,
}

impl<'t> Lookahead<'t> {
    pub(crate) fn new(LookSets { rows, width, bits }: &'t LookSets) -> Self {
        let (is_narrow, others) = (*width == 1, Vec::new());
        Lookahead { rows, bits, is_narrow, summary: ANY, first: (0, ANY), others }
    }

    /// Lets everything through.
    pub(crate) fn turn_off(&mut self) {
        (self.summary, self.first.1) = (ANY, ANY);
    }

    pub(crate) fn is_off(&self) -> bool {
        self.summary == ANY
    }

    /// Lets through what can come before one of `lexemes`.
    #[inline(always)]
    pub(crate) fn expect(&mut self, lexemes: &[Lexeme]) {
        self.others.clear();
        self.first = lexemes.first().map_or((0, 0), |first| self.bits[first.terminal]);
        self.summary = self.first.1;
        if lexemes.len() > 1 {
            self.expect_too(&lexemes[1..]);
        }
    }

    #[inline(never)]
    fn expect_too(&mut self, lexemes: &[Lexeme]) {
        for lexeme in lexemes {
            let (word, bit) = self.bits[lexeme.terminal];
            self.summary |= bit;
            let mut known = std::iter::once(&mut self.first).chain(&mut self.others);
            match known.find(|known| known.0 == word) {
                Some(known) => known.1 |= bit,
                None => self.others.push((word, bit)),
            }
        }
    }

    /// Lets through what can come before the end too.
    pub(crate) fn expect_end(&mut self) {
        self.summary |= END;
        self.first.1 |= END;
    }

    #[inline(always)]
    pub(crate) fn allows(&self, set: &LookSet) -> bool {
        set.summary & self.summary != 0
            && (self.is_narrow
                || self.word_allows(set.row, self.first)
                || (!self.others.is_empty() && self.another_word_allows(set.row)))
    }

    #[inline(always)]
    fn word_allows(&self, row: u32, (word, mask): (u32, u64)) -> bool {
        self.rows[(row + word) as usize] & mask != 0
    }

    #[inline(never)]
    fn another_word_allows(&self, row: u32) -> bool {
        self.others.iter().any(|&other| self.word_allows(row, other))
    }
}
