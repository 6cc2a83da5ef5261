//! Which rules, and which branches inside rules, the trees of some sentences use.

mod branches;
mod lcov;
mod mentions;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Forest;
use crate::grammar::{Grammar, Place, Rule, RuleId, Sym};
use crate::util::{Lists, narrow};
use crate::{Error, Result};
use branches::Branch;

/// Adds up what the trees of many sentences use of a grammar. A *branch* is an alternative inside a
/// group, or a part that may be left out, such as the `'b'` of `'b'?` or `'b'*`. An empty alternative
/// in a group is none. Several threads can add to one coverage.
///
/// ```
/// # use cyk_forest::{Grammar, Parser, forest::Coverage};
/// let grammar: Grammar = "S -> 'a' ('b' | 'c' 'd'?)\nS -> 'x'".parse()?;
/// let coverage = Coverage::new(&grammar);
/// coverage.add(&Parser::new(&grammar)?.parse("a b")?)?;
/// let unused = coverage.unused().map(|part| format!("{} {part}", part.place().unwrap()));
/// assert!(unused.eq(["1:17 'c' 'd'?", "2:6 S -> 'x'"]));
/// assert_eq!(coverage.parts().filter(|part| part.sentences() > 0).count(), 2);
/// assert!(coverage.lcov(|_| "g.cfg".into()).contains("DA:1,1\nDA:2,0\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Coverage {
    grammar: Grammar,
    /// By rule, in the order written, so each comes before those inside it.
    branches: Lists<Branch>,
    /// By rule: the number of its own part. Those of its branches follow.
    first_parts: Vec<usize>,
    /// By part: how many sentences use it.
    sentences: Vec<AtomicU64>,
}

impl Coverage {
    /// With nothing used yet. Linear in the grammar.
    pub fn new(grammar: &Grammar) -> Coverage {
        let mut branches = Lists::default();
        let mut first_parts = Vec::new();
        for (index, rule) in grammar.data().rules.iter().enumerate() {
            first_parts.push(index + branches.values().len());
            branches.push(branches::of(rule));
        }
        let parts = 0..branches.len() + branches.values().len();
        let sentences = parts.map(|_| AtomicU64::new(0)).collect();
        Coverage { grammar: grammar.clone(), branches, first_parts, sentences }
    }

    /// Counts a sentence for all that any of its trees uses. It costs about the size of the forest.
    ///
    /// # Errors
    /// At the memory limit, or if the forest is of another grammar.
    pub fn add(&self, forest: &Forest) -> Result<(), Error> {
        self.count(&self.parts_used_by(forest)?);
        Ok(())
    }

    /// Adds a sentence only if it uses something that none before it has, and says so.
    pub(crate) fn add_if_new(&self, forest: &Forest) -> Result<bool> {
        let parts = self.parts_used_by(forest)?;
        let is_new = parts.iter().any(|&part| self.sentences[part].load(Ordering::Relaxed) == 0);
        self.count(if is_new { &parts } else { &[] });
        Ok(is_new)
    }

    fn count(&self, parts: &[usize]) {
        for &part in parts {
            self.sentences[part].fetch_add(1, Ordering::Relaxed);
        }
    }

    fn parts_used_by(&self, forest: &Forest) -> Result<Vec<usize>> {
        if forest.grammar().tag() != self.grammar.tag() {
            return Err(Error::ForeignTokens);
        }
        let has_branches = |rule: RuleId| !self.branches.get(rule.index()).is_empty();
        let mut parts = Vec::new();
        for (rule, mentions) in mentions::used(forest, has_branches)? {
            let first = self.first_parts[rule];
            parts.push(first);
            let branches = self.branches.get(rule.index()).iter().zip(first + 1..);
            parts.extend(branches.filter(|(branch, _)| branch.is_among(&mentions)).map(|it| it.1));
        }
        Ok(parts)
    }

    /// Every rule in the grammar's order, each followed by its branches.
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> + Clone {
        (0..self.first_parts.len()).flat_map(|rule| self.parts_of(RuleId::new(rule)))
    }

    /// The parts that no sentence uses, without those inside another such part.
    pub fn unused(&self) -> impl Iterator<Item = Part<'_>> + Clone {
        self.parts().filter(|part| {
            part.sentences() == 0 && part.outer().is_none_or(|it| it.sentences() > 0)
        })
    }

    pub(crate) fn parts_of(&self, rule: RuleId) -> impl Iterator<Item = Part<'_>> + Clone {
        let branches = (0..narrow(self.branches.get(rule.index()).len())).map(Some);
        std::iter::once(None).chain(branches).map(move |branch| Part {
            coverage: self,
            rule,
            branch,
        })
    }
}

impl fmt::Debug for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coverage")
            .field("unused", &Vec::from_iter(self.unused()))
            .finish_non_exhaustive()
    }
}

/// A rule or a branch of one in a [`Coverage`]. It is displayed in the native notation.
#[derive(Clone, Copy)]
pub struct Part<'c> {
    coverage: &'c Coverage,
    rule: RuleId,
    branch: Option<u32>,
}

impl<'c> Part<'c> {
    /// The rule that it is, or is in.
    pub fn rule(self) -> Rule<'c> {
        self.coverage.grammar.rule(self.rule)
    }

    /// Whether it is only a part of that rule.
    pub fn is_branch(self) -> bool {
        self.branch.is_some()
    }

    /// Where its first symbol is written, in the rule's [file](Rule::file).
    pub fn place(self) -> Option<Place> {
        self.data().and_then(|branch| branch.place).or(self.rule().place())
    }

    /// How many sentences have a tree that uses it.
    pub fn sentences(self) -> u64 {
        let offset = self.branch.map_or(0, |branch| branch as usize + 1);
        self.coverage.sentences[self.coverage.first_parts[self.rule] + offset]
            .load(Ordering::Relaxed)
    }

    /// If it is a branch: the cheapest children that its rule can have with it.
    pub(crate) fn cheapest_row(self, cost: impl Fn(Sym) -> usize) -> Option<Vec<Sym>> {
        Some(self.data()?.cheapest_row(self.rule().data(), cost))
    }

    fn data(self) -> Option<&'c Branch> {
        Some(&self.coverage.branches.get(self.rule.index())[self.branch? as usize])
    }

    /// The smallest part around it.
    fn outer(self) -> Option<Part<'c>> {
        Some(Part { branch: self.data()?.outer, ..self })
    }
}

impl fmt::Display for Part<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.data() {
            Some(branch) => f.write_str(&branch.written(self.rule())),
            None => self.rule().fmt(f),
        }
    }
}

impl fmt::Debug for Part<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
