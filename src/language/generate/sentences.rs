//! Each sentence once: a depth-first walk over prefixes, which keeps every way to go on from each.
//!
//! A *goal* is a cell that begins after the prefix and has a fixed end. Only cells that have a word
//! become goals, so no prefix is a dead end.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Slice;
use crate::error::Error;
use crate::index::{Lists, narrow};
use crate::input::Tokens;
use crate::language::join;
use crate::language::steps::{Label, Role};
use crate::language::table::Cell;
use crate::limits::Limit;

#[derive(Clone, Copy)]
struct Goal {
    label: Label,
    start: u32,
    end: u32,
}

/// What a goal is part of.
#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    /// What the parent still needs after it.
    rest: Option<Label>,
}

/// One position of the sentence.
#[derive(Clone)]
struct Column {
    /// The goals of terminals that are not yet tried, after their examples; the next one last.
    untried: Vec<(usize, u32)>,
    /// The goals that start here.
    goals: Range<usize>,
    /// By goal among those.
    links: Lists<Link>,
    /// The bytes of its links and of all earlier ones.
    bytes: usize,
}

/// The sentences of a [`Slice`], from [`Slice::sentences`]. It ends after an error.
#[derive(Clone)]
pub struct Sentences {
    slice: Slice,
    is_started: bool,
    columns: Vec<Column>,
    /// The example chosen in each column before the last.
    prefix: Vec<usize>,
    goals: Vec<Goal>,
    /// Of the column that is being made: its goals' places in it, by label and end.
    entered: FxHashMap<(Label, u32), u32>,
    /// Of that column: its links, each after its goal's place.
    links: Vec<(u32, Link)>,
}

impl Slice {
    /// Each sentence once, however many trees it has, in the same order on every run. A class or
    /// pattern appears as one example of its text. [Parse](crate::Parser::parse) a sentence for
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
        let (columns, prefix, goals, links, entered) = Default::default();
        let (slice, is_started) = (self.clone(), self.is_empty());
        Sentences { slice, is_started, columns, prefix, goals, links, entered }
    }
}

impl Sentences {
    fn advance(&mut self) -> Result<Option<Tokens>, Error> {
        let root = self.slice.root;
        if !std::mem::replace(&mut self.is_started, true) {
            if root.length == 0 {
                return self.sentence();
            }
            self.slice.generator.limits().check(Limit::TreeNodes, root.length)?;
            self.enter(root.label, narrow(root.length), None);
            self.add_column()?;
        }
        while let Some(position) = self.columns.len().checked_sub(1) {
            let Column { untried, goals, .. } = &mut self.columns[position];
            let Some(&(example, _)) = untried.last() else {
                self.columns.pop();
                continue;
            };
            let read = untried.split_off(untried.partition_point(|other| other.0 > example));
            self.prefix.truncate(position);
            self.prefix.push(example);
            if self.prefix.len() == root.length {
                return self.sentence();
            }
            self.goals.truncate(goals.end);
            self.finish(read.into_iter().map(|(_, goal)| goal).collect());
            self.add_column()?;
        }
        Ok(None)
    }

    fn sentence(&self) -> Result<Option<Tokens>, Error> {
        let generator = &self.slice.generator;
        let texts: Vec<&str> =
            self.prefix.iter().map(|&at| &*generator.examples.texts[at]).collect();
        join(&generator.parser, &texts).map(Some)
    }

    /// Follows goals that end with the prefix up to those that go on, and enters what those need.
    fn finish(&mut self, mut finished: Vec<u32>) {
        let mut seen = FxHashSet::default();
        let columns = std::mem::take(&mut self.columns);
        while let Some(goal) = finished.pop() {
            let column = &columns[self.goals[goal as usize].start as usize];
            for &Link { parent, rest } in column.links.get(goal as usize - column.goals.start) {
                let link = Some(Link { parent, rest: None });
                match rest {
                    Some(label) => self.enter(label, self.goals[parent as usize].end, link),
                    None => finished.extend(seen.insert(parent).then_some(parent)),
                }
            }
        }
        self.columns = columns;
    }

    /// Splits the goals that start after the prefix, until only terminals are left.
    fn add_column(&mut self) -> Result<(), Error> {
        let (slice, position) = (self.slice.clone(), self.prefix.len());
        let (limits, mut untried) = (slice.generator.limits(), Vec::new());
        let (first, held) = self.columns.last().map_or((0, 0), |last| (last.goals.end, last.bytes));
        for at in first.. {
            let Some(&Goal { label, end, .. }) = self.goals.get(at) else { break };
            let parent = narrow(at);
            // Goals and new links are each in two places.
            let new = size_of_val(&self.goals[..]) + size_of_val(&self.links[..]);
            limits.check(Limit::Memory, held + 2 * new)?;
            limits.check_cancel()?;
            if let Role::Terminal(terminal) = slice.layout().steps.roles[label] {
                untried.extend(slice.generator.examples.number(terminal).map(|at| (at, parent)));
            }
            for [head, tail] in slice.splits(Cell { label, length: end as usize - position }) {
                let (next, rest) = match head.length {
                    0 => (tail, None),
                    _ => (head, (tail.length > 0).then_some(tail.label)),
                };
                self.enter(next.label, narrow(position + next.length), Some(Link { parent, rest }));
            }
        }
        let goals = first..self.goals.len();
        let links = Lists::grouped(goals.len(), &self.links);
        let bytes = held + size_of::<Column>() + size_of_val(links.values());
        // Clearing would cost the largest column's size each time.
        for goal in &self.goals[first..] {
            self.entered.remove(&(goal.label, goal.end));
        }
        self.links.clear();
        untried.sort_unstable_by(|a, b| b.cmp(a));
        self.columns.push(Column { untried, goals, links, bytes });
        Ok(())
    }

    fn enter(&mut self, label: Label, end: u32, link: Option<Link>) {
        let next = narrow(self.entered.len());
        let place = *self.entered.entry((label, end)).or_insert_with(|| {
            self.goals.push(Goal { label, start: narrow(self.prefix.len()), end });
            next
        });
        self.links.extend(link.map(|link| (place, link)));
    }
}

impl Iterator for Sentences {
    type Item = Result<Tokens, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().inspect_err(|_| self.columns.clear()).transpose()
    }
}

impl FusedIterator for Sentences {}

impl fmt::Debug for Sentences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sentences").field("slice", &self.slice).finish_non_exhaustive()
    }
}
