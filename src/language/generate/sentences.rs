//! Each sentence once: a depth-first walk over prefixes, which keeps every way to go on from each.
//!
//! A *need* is a cell that begins after the prefix and has a fixed end. Only cells that have a word
//! become needs, so no prefix is a dead end.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::slice::Slice;
use crate::grammar::Vertex;
use crate::language::join::join;
use crate::language::outline::Role;
use crate::language::table::LengthCell;
use crate::util::{Lists, narrow};
use crate::{Error, Limit, Result, Tokens};

#[derive(Clone, Copy)]
struct Need {
    vertex: Vertex,
    start: u32,
    end: u32,
}

/// What a need is part of.
#[derive(Clone, Copy)]
struct PartOf {
    parent: u32,
    /// What the parent still needs after it.
    rest: Option<Vertex>,
}

/// One position of the sentence.
#[derive(Clone)]
struct Position {
    /// The needs of terminals that are not yet tried, after their examples; the next one last.
    untried: Vec<(usize, u32)>,
    /// The needs that start here.
    needs: Range<usize>,
    /// By need among those.
    users: Lists<PartOf>,
    /// The bytes of its users and of all earlier ones.
    bytes: usize,
}

/// The sentences of a [`Slice`], from [`Slice::sentences`]. It ends after an error.
#[derive(Clone)]
pub struct Sentences {
    slice: Slice,
    /// How many of the slice's roots have been begun.
    begun: usize,
    positions: Vec<Position>,
    /// The example chosen in each position before the last.
    prefix: Vec<usize>,
    needs: Vec<Need>,
    /// The needs of the position that is being made: the index of each among them, by vertex and end.
    entered: FxHashMap<(Vertex, u32), u32>,
    /// The users of that position, each with the index of its need.
    users: Vec<(u32, PartOf)>,
}

impl Slice {
    /// Each sentence once, however many trees it has, the shortest first and in the same order on
    /// every run. A class or pattern appears as one example of its text. [Parse](crate::Parser::parse) a sentence for
    /// its trees.
    ///
    /// Time for each sentence, and memory, are at most the grammar's size times the cube of the
    /// length. Neither follows the number of sentences.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> S S | 'a' | 'b'".parse()?)?;
    /// let tokens = parser.generator()?.of_length(3)?.sentences().nth(1).unwrap()?;
    /// assert_eq!(tokens.text(), "a a b");
    /// assert_eq!(parser.parse(&tokens)?.trees().count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sentences(&self) -> Sentences {
        let (positions, prefix, needs, users, entered) = Default::default();
        Sentences { slice: self.clone(), begun: 0, positions, prefix, needs, users, entered }
    }
}

impl Sentences {
    fn advance(&mut self) -> Result<Option<Tokens>> {
        while !self.complete_prefix()? {
            let Some(&root) = self.slice.roots.get(self.begun) else { return Ok(None) };
            self.begun += 1;
            self.prefix.clear();
            self.needs.clear();
            if root.length == 0 {
                break;
            }
            self.slice.generator.limits().check(Limit::TreeNodes, root.length)?;
            self.enter(root.vertex, narrow(root.length), None);
            self.add_position()?;
        }
        let generator = &self.slice.generator;
        let texts = Vec::from_iter(self.prefix.iter().map(|&at| &generator.examples.texts[at]));
        join(&generator.parser, &texts).map(Some)
    }

    /// Makes the prefix the next sentence of the present length, if there is one.
    fn complete_prefix(&mut self) -> Result<bool> {
        while let Some(position) = self.positions.len().checked_sub(1) {
            let Position { untried, needs, .. } = &mut self.positions[position];
            let Some(&(example, _)) = untried.last() else {
                self.positions.pop();
                continue;
            };
            let read = untried.split_off(untried.partition_point(|other| other.0 > example));
            self.prefix.truncate(position);
            self.prefix.push(example);
            if self.prefix.len() == self.slice.roots[self.begun - 1].length {
                return Ok(true);
            }
            self.needs.truncate(needs.end);
            self.finish(read.into_iter().map(|(_, need)| need).collect());
            self.add_position()?;
        }
        Ok(false)
    }

    /// The texts of the terminals in the sentence that came last.
    pub(super) fn examples(&self) -> impl Iterator<Item = &str> {
        self.prefix.iter().map(|&at| self.slice.generator.examples.texts[at].text.as_str())
    }

    /// Follows needs that end with the prefix up to those that go on, and enters what those need.
    fn finish(&mut self, mut finished: Vec<u32>) {
        let mut seen = FxHashSet::default();
        let positions = std::mem::take(&mut self.positions);
        while let Some(need) = finished.pop() {
            let here = &positions[self.needs[need as usize].start as usize];
            for &PartOf { parent, rest } in here.users.get(need as usize - here.needs.start) {
                let user = Some(PartOf { parent, rest: None });
                match rest {
                    Some(vertex) => self.enter(vertex, self.needs[parent as usize].end, user),
                    None => finished.extend(seen.insert(parent).then_some(parent)),
                }
            }
        }
        self.positions = positions;
    }

    /// Splits the needs that start after the prefix, until only terminals are left.
    fn add_position(&mut self) -> Result<()> {
        let (slice, position) = (self.slice.clone(), self.prefix.len());
        let (limits, mut untried) = (slice.generator.limits(), Vec::new());
        let (first, held) =
            self.positions.last().map_or((0, 0), |last| (last.needs.end, last.bytes));
        for at in first.. {
            let Some(&Need { vertex, end, .. }) = self.needs.get(at) else { break };
            let parent = narrow(at);
            // Needs and new users are each in two places.
            let new = size_of_val(&self.needs[..]) + size_of_val(&self.users[..]);
            limits.check_memory(held + 2 * new)?;
            if let Role::Terminal(terminal) = slice.layout().outline.roles[vertex] {
                untried.extend(slice.generator.examples.number(terminal).map(|at| (at, parent)));
            }
            for [head, tail] in slice.splits(LengthCell { vertex, length: end as usize - position })
            {
                let (next, rest) = match head.length {
                    0 => (tail, None),
                    _ => (head, (tail.length > 0).then_some(tail.vertex)),
                };
                let user = PartOf { parent, rest };
                self.enter(next.vertex, narrow(position + next.length), Some(user));
            }
        }
        let needs = first..self.needs.len();
        let users = Lists::grouped(needs.len(), &self.users);
        let bytes = held + size_of::<Position>() + size_of_val(users.values());
        // Clearing would cost the largest position's size each time.
        for need in &self.needs[first..] {
            self.entered.remove(&(need.vertex, need.end));
        }
        self.users.clear();
        untried.sort_unstable_by(|a, b| b.cmp(a));
        self.positions.push(Position { untried, needs, users, bytes });
        Ok(())
    }

    fn enter(&mut self, vertex: Vertex, end: u32, user: Option<PartOf>) {
        let next = narrow(self.entered.len());
        let place = *self.entered.entry((vertex, end)).or_insert_with(|| {
            self.needs.push(Need { vertex, start: narrow(self.prefix.len()), end });
            next
        });
        self.users.extend(user.map(|user| (place, user)));
    }
}

impl Iterator for Sentences {
    type Item = Result<Tokens, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.advance();
        if next.is_err() {
            self.positions.clear();
            self.begun = self.slice.roots.len();
        }
        next.transpose()
    }
}

impl FusedIterator for Sentences {}

impl fmt::Debug for Sentences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sentences").field("slice", &self.slice).finish_non_exhaustive()
    }
}
