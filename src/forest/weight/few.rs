//! The few trees that a person sees first.

use rustc_hash::FxHashSet;

use super::best::Best;
use crate::forest::Forest;
use crate::{Error, Result, Tree};

/// About what a node and its children take in two sets.
const BYTES_PER_FAMILY: usize = 200;

impl Forest {
    /// The trees by falling weight, as [`best`](Self::best) gives them. Without weights, or if a
    /// cycle gains so that no tree is the best, they come as from [`trees`](Self::trees).
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> A [0.1] | B [0.9]\nA -> 'a'\nB -> 'a'".parse()?)?;
    /// assert_eq!(parser.parse("a")?.best_first()?.next().unwrap()?.to_string(), "(S (B a))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the memory limit.
    pub fn best_first(&self) -> Result<impl Iterator<Item = Result<Tree, Error>>, Error> {
        let best = self.ranking()?;
        let in_order = best.is_none().then(|| self.trees());
        Ok(best.into_iter().flatten().chain(in_order.into_iter().flatten()))
    }

    /// The trees by falling weight, if weights make one of several the best.
    pub(crate) fn ranking(&self) -> Result<Option<Best<'_>>> {
        match (self.is_weighted() && self.is_ambiguous()).then(|| self.best()) {
            Some(Err(Error::GainingCycle { .. })) => Ok(None),
            other => other.transpose(),
        }
    }

    /// The forest of just the alternatives that the first `count` trees of
    /// [`best_first`](Self::best_first) use, or `None` for no trees. Those alternatives may also
    /// combine into further trees. It costs those trees and a [filter](Self::filter).
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a".repeat(30))?;
    /// assert_eq!(forest.narrowed_to_best(2)?.unwrap().count()?, 2u32);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on memory or on a tree's size.
    pub fn narrowed_to_best(&self, count: usize) -> Result<Option<Forest>, Error> {
        let (mut nodes, mut families) = (FxHashSet::default(), FxHashSet::default());
        for tree in self.best_first()?.take(count) {
            let tree = tree?;
            self.check_room((families.len() + tree.nodes().len()) * BYTES_PER_FAMILY)?;
            for family in tree.families() {
                nodes.insert(family[0].clone());
                families.insert(family);
            }
        }
        self.filter(|it| {
            it.node().is_placeholder()
                || nodes.contains(&(it.symbol().id, it.span()))
                    && families.contains(&it.node().family(it.children()))
        })
    }
}
