//! Each sentence once: a depth-first walk over prefixes, which keeps every way to go on from each.
//!
//! A *goal* is a cell that begins after the prefix and has a fixed end. Only cells that have a word
//! become goals, so no prefix is a dead end.

use std::fmt;
use std::iter::FusedIterator;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Slice;
use crate::error::Error;
use crate::index::narrow;
use crate::input::Tokens;
use crate::language::join;
use crate::language::steps::{Label, Role};
use crate::language::table::Cell;
use crate::limits::Limit;

#[derive(Clone, Copy)]
struct Goal {
    label: Label,
    end: usize,
    last_link: Option<u32>,
}

/// What a goal is part of.
#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    /// What the parent still needs after it.
    rest: Option<Label>,
    earlier: Option<u32>,
}

/// One position of the sentence.
#[derive(Clone)]
struct Column {
    /// The goals of terminals that are not yet tried, after their examples; the next one last.
    untried: Vec<(usize, u32)>,
    /// The numbers of goals and of links, with its own.
    sizes: (usize, usize),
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
    links: Vec<Link>,
    /// The goals of the column that is being made, by label and end.
    entered: FxHashMap<(Label, usize), u32>,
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
            self.goals.push(Goal { label: root.label, end: root.length, last_link: None });
            self.entered.insert((root.label, root.length), 0);
            self.add_column(0)?;
        }
        while let Some(position) = self.columns.len().checked_sub(1) {
            let Column { untried, sizes: (goals, links) } = &mut self.columns[position];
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
            self.goals.truncate(*goals);
            self.links.truncate(*links);
            let first = self.goals.len();
            self.finish(read.into_iter().map(|(_, goal)| goal).collect());
            self.add_column(first)?;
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
        while let Some(goal) = finished.pop() {
            let mut next = self.goals[goal as usize].last_link;
            while let Some(Link { parent, rest, earlier }) = next.map(|at| self.links[at as usize])
            {
                match rest {
                    Some(label) => self.enter(label, self.goals[parent as usize].end, parent, None),
                    None => finished.extend(seen.insert(parent).then_some(parent)),
                }
                next = earlier;
            }
        }
    }

    /// Splits the goals from `first` on, until only terminals are left.
    fn add_column(&mut self, first: usize) -> Result<(), Error> {
        let (slice, position) = (self.slice.clone(), self.prefix.len());
        let (limits, mut untried) = (slice.generator.limits(), Vec::new());
        for at in first.. {
            let Some(&Goal { label, end, .. }) = self.goals.get(at) else { break };
            let goal = narrow(at);
            // Each goal may also be in `entered` or in a column.
            let bytes = 2 * size_of_val(&self.goals[..]) + size_of_val(&self.links[..]);
            limits.check(Limit::Memory, bytes)?;
            limits.check_cancel()?;
            if let Role::Terminal(terminal) = slice.layout().steps.roles[label] {
                untried.extend(slice.generator.examples.number(terminal).map(|text| (text, goal)));
            }
            for [head, tail] in slice.splits(Cell { label, length: end - position }) {
                let rest = (tail.length > 0).then_some(tail.label);
                match head.length {
                    0 => self.enter(tail.label, end, goal, None),
                    length => self.enter(head.label, position + length, goal, rest),
                }
            }
        }
        for goal in &self.goals[first..] {
            self.entered.remove(&(goal.label, goal.end));
        }
        untried.sort_unstable_by(|a, b| b.cmp(a));
        self.columns.push(Column { untried, sizes: (self.goals.len(), self.links.len()) });
        Ok(())
    }

    fn enter(&mut self, label: Label, end: usize, parent: u32, rest: Option<Label>) {
        let goal = *self.entered.entry((label, end)).or_insert_with(|| {
            self.goals.push(Goal { label, end, last_link: None });
            narrow(self.goals.len() - 1)
        });
        let earlier = self.goals[goal as usize].last_link.replace(narrow(self.links.len()));
        self.links.push(Link { parent, rest, earlier });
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
