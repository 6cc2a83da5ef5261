//! All trees, one after another, as an odometer over the choices that make a tree.

use super::cycles::is_allowed;
use crate::error::Error;
use crate::forest::Forest;
use crate::tree::Tree;

/// A choice between back-pointers, as their cursors.
#[derive(Clone, Copy, Debug)]
struct Digit {
    now: u32,
    next: Option<u32>,
}

/// The trees of a [`Forest`]; [`Forest::trees`] has an example. It ends after an error.
#[derive(Clone, Debug)]
pub struct Trees<'f> {
    forest: &'f Forest,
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
        Trees { forest: self, digits: Some(Vec::new()) }
    }

    /// The first of the [`trees`](Self::trees), at the cost of its size.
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

    /// Builds the first tree that begins with these choices, and adds the rest of its choices.
    fn complete(&self, digits: &mut Vec<Digit>) -> Result<Option<Tree>, Error> {
        let (store, mut made) = (self.store(), 0);
        self.build((), |point, ()| {
            let cell = point.site.cell;
            if !store.is_packed(cell) {
                let only = store.first_pointer(cell);
                return is_allowed(&self.chart, point, only).then_some((only, [(), ()]));
            }
            made += 1;
            if let Some(digit) = digits.get(made - 1).filter(|_| made < digits.len()) {
                return store.pointers(cell, digit.now).next().map(|(_, known)| (known, [(), ()]));
            }
            let from = digits.drain(made - 1..).next().map_or(0, |turned| turned.now);
            let mut allowed =
                store.pointers(cell, from).filter(|&(_, p)| is_allowed(&self.chart, point, p));
            let (now, pointer) = allowed.next()?;
            digits.push(Digit { now, next: allowed.next().map(|(cursor, _)| cursor) });
            Some((pointer, [(), ()]))
        })
    }
}

impl Iterator for Trees<'_> {
    type Item = Result<Tree, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let mut digits = self.digits.take()?;
            let tree = match self.forest.complete(&mut digits) {
                Ok(tree) => tree,
                Err(error) => return Some(Err(error)),
            };
            let turning = digits.iter().enumerate().rev().find_map(|(at, d)| Some((at, d.next?)));
            if let Some((at, now)) = turning {
                digits.truncate(at);
                digits.push(Digit { now, next: None });
                self.digits = Some(digits);
            }
            // No tree comes of choices that leave a repeat only rounds that read nothing.
            if let Some(tree) = tree {
                return Some(Ok(tree));
            }
        }
    }
}

impl std::iter::FusedIterator for Trees<'_> {}
