//! All trees, one after another.
//!
//! A tree is a sequence of choices, one for each packed cell that building it meets. The choices are
//! like the digits of an odometer. For the next tree, the last choice that has another back-pointer
//! moves on to it, and all choices after that one start afresh.

use std::borrow::Cow;

use super::build::Builder;
use super::cycles::{is_allowed, repeats_copy};
use super::walk::Visitor;
use crate::forest::Forest;
use crate::{Error, Limit, Result, Tree};

/// One choice: the cursor of the back-pointer that is taken, and that of the next, if there is one.
#[derive(Clone, Copy, Debug)]
struct Digit {
    now: u32,
    next: Option<u32>,
}

/// The trees of a [`Forest`]; [`Forest::trees`] has an example. It ends after an error.
#[derive(Clone, Debug)]
pub struct Trees<'f> {
    forest: Cow<'f, Forest>,
    /// The choices that the next tree begins with; none once all trees are out.
    digits: Option<Vec<Digit>>,
}

impl Forest {
    /// Every tree, lazily, no two equal, in an order that is the same on every run. Each costs
    /// about its own size. If there is no end of trees, these are the ones in which no node is its
    /// own descendant and no repeat goes round without reading.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a".repeat(100))?;
    /// let some: Vec<_> = forest.trees().take(3).collect::<Result<_, _>>()?;
    /// assert_ne!(some[0], some[1]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn trees(&self) -> Trees<'_> {
        Trees { forest: Cow::Borrowed(self), digits: Some(Vec::new()) }
    }

    /// The same [`trees`](Self::trees) from an iterator that owns the forest, so that a function
    /// can return it or send it to another thread.
    ///
    /// ```
    /// # use cyk_forest::{ParseError, Parser, forest::Trees};
    /// fn parses(parser: &Parser, text: &str) -> Result<Trees<'static>, ParseError> {
    ///     Ok(parser.parse(text)?.into_trees())
    /// }
    /// assert_eq!(parses(&Parser::new(&"S -> S S | 'a'".parse()?)?, "a a a")?.count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn into_trees(self) -> Trees<'static> {
        Trees { forest: Cow::Owned(self), digits: Some(Vec::new()) }
    }

    /// The first of the [`trees`](Self::trees), at the cost of its size. With a grammar for ANTLR or
    /// Lark it is the tree that this tool prefers, which can cost the forest's size to find.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"S -> 'a' S |".parse()?)?.parse("a a")?;
    /// assert_eq!(forest.tree()?.to_string(), "(S a (S a (S)))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on a tree's nodes.
    pub fn tree(&self) -> Result<Tree, Error> {
        self.trees().next().expect("a forest has a tree")
    }

    /// The first tree, once it is sure that walking it will not fail.
    pub(crate) fn first_tree(&self) -> Result<FirstTree> {
        let mut digits = Vec::new();
        // A cell that is not empty is used once at most, and has one empty child at most. Another
        // tool may prefer a larger empty tree than the first.
        let (tables, leaves) = (self.tables(), self.span().len().max(1));
        let most_nodes =
            self.store().len().saturating_mul(tables.empties.most_nodes().saturating_add(1));
        let most_nodes = most_nodes.saturating_add(leaves);
        let is_plain =
            !tables.has_cycles && self.chart.rebuilt.is_none() && self.preferred()?.is_empty();
        if !is_plain || self.limits().check(Limit::TreeNodes, most_nodes).is_err() {
            while !self.complete(&mut (), &mut digits)? {
                digits = turned(digits).expect("a forest has a tree");
            }
        }
        Ok(FirstTree { forest: self.with_limits(self.limits().without_cancel()), digits })
    }

    /// Walks the first tree that begins with these choices, and adds the rest of its choices. Some
    /// give no tree, because they can only go on with an idle round.
    fn complete(&self, visitor: &mut impl Visitor, digits: &mut Vec<Digit>) -> Result<bool> {
        let (store, preferred, mut made) = (self.store(), self.preferred()?, 0);
        if !store.has_packs() && !self.tables().has_cycles {
            return self.walk(visitor, (), |point, ()| {
                Some((store.first_pointer(point.site.cell), [(), ()]))
            });
        }
        self.walk(visitor, (), |point, ()| {
            let cell = point.site.cell;
            let pointers = |from| preferred.pointers(&self.chart, point.site, from);
            // The first tree is the smallest, and stays even if it cannot avoid a cycle.
            if repeats_copy(&self.chart, point) && digits[..made].iter().any(|digit| digit.now > 0)
            {
                digits.truncate(made);
                return None;
            }
            if !store.is_packed(cell) {
                let only = store.first_pointer(cell);
                return is_allowed(&self.chart, point, only).then_some((only, [(), ()]));
            }
            made += 1;
            if let Some(digit) = digits.get(made - 1).filter(|_| made < digits.len()) {
                return pointers(digit.now).next().map(|(_, known)| (known, [(), ()]));
            }
            let from = digits.drain(made - 1..).next().map_or(0, |turned| turned.now);
            let mut allowed = pointers(from).filter(|&(_, p)| is_allowed(&self.chart, point, p));
            let (now, pointer) = allowed.next()?;
            digits.push(Digit { now, next: allowed.next().map(|(cursor, _)| cursor) });
            Some((pointer, [(), ()]))
        })
    }
}

/// The choices that the next tree begins with, if there is one.
fn turned(mut digits: Vec<Digit>) -> Option<Vec<Digit>> {
    let (at, now) = digits.iter().enumerate().rev().find_map(|(at, it)| Some((at, it.next?)))?;
    digits.truncate(at);
    digits.push(Digit { now, next: None });
    Some(digits)
}

/// The first tree of a forest, which can be walked without being built.
pub(crate) struct FirstTree {
    forest: Forest,
    digits: Vec<Digit>,
}

impl FirstTree {
    pub(crate) fn forest(&self) -> &Forest {
        &self.forest
    }

    /// It fails only if the visitor does.
    pub(crate) fn walk(&self, visitor: &mut impl Visitor) -> Result<()> {
        self.forest.complete(visitor, &mut self.digits.clone()).map(drop)
    }
}

impl Iterator for Trees<'_> {
    type Item = Result<Tree, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (mut digits, mut builder) =
                (self.digits.take()?, Builder::new(&self.forest, self.forest.limits_left()));
            let is_whole = match self.forest.complete(&mut builder, &mut digits) {
                Ok(is_whole) => is_whole,
                Err(error) => return Some(Err(error)),
            };
            self.digits = turned(digits);
            if is_whole {
                return Some(Ok(builder.finish()));
            }
        }
    }
}

impl std::iter::FusedIterator for Trees<'_> {}
