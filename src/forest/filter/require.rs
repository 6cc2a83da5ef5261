//! Keeping the trees that have some node.
//!
//! No single node can be blamed for lacking it. So each cell gets two copies: one for its trees
//! without the node, and one for those with it. A tree has it if either half does.

use super::copier::Copier;
use crate::Error;
use crate::chart::Pointer;
use crate::forest::Forest;
use crate::forest::node::Node;

const WITHOUT: usize = 0;
const WITH: usize = 1;

impl Forest {
    /// The forest of the trees that have at least one node or leaf that `is_wanted`, or `None` if
    /// no tree has. It costs the forest's size. To leave such trees out, [filter](Self::filter).
    ///
    /// A node that has subtrees with and without what is wanted can become two nodes. If every tree
    /// that is left goes round a cycle, [`trees`](Self::trees) lists the smallest all the same.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"E -> E '+' E | 'n'".parse()?)?.parse("n + n + n + n")?;
    /// let bracketed = forest.require(|node| node.span() == (2..5))?.unwrap();
    /// assert_eq!((forest.count()?.to_string(), bracketed.count()?.to_string()), ("5".into(), "2".into()));
    /// assert!(bracketed.require(|node| node.span() == (0..3))?.is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the memory limit.
    pub fn require<'f>(
        &'f self,
        mut is_wanted: impl FnMut(Node<'f>) -> bool,
    ) -> Result<Option<Forest>, Error> {
        let chart = &*self.chart;
        Copier::<2>::run(self, |copier, key| {
            let site = copier.graph.sites[key];
            let is_here = chart.symbol(site.cell).is_some() && is_wanted(self.node(site));
            if copier.is_leaf(key) {
                let leaf = copier.new.leaf(site, chart.scores.of_leaf(site.cell));
                copier.copies[key][if is_here { WITH } else { WITHOUT }] = Some(leaf);
                return Ok(());
            }
            let copies = copier.copies[key];
            chart.store.for_each_pointer(site.cell, |old| {
                let [lefts, rights] =
                    chart.children(old, site.end).map(|child| copier.copies_of(child));
                let score = chart.scores.of(site.cell, old);
                for (in_right, right) in rights.into_iter().enumerate() {
                    for (in_left, left) in lefts.into_iter().enumerate() {
                        let which = if is_here { WITH } else { in_left.max(in_right) };
                        if let [Some(cell), Some(left), Some(right)] = [copies[which], left, right]
                        {
                            copier.new.offer(cell, Pointer { left, right, ..old }, score);
                        }
                    }
                }
            });
            Ok(())
        })
    }
}
