//! Trees in order of weight: the lazy algorithm of Huang and Chiang (2005).

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::fmt;
use std::pin::Pin;
use std::sync::mpsc::{Receiver, channel};
use std::task::{Context, Poll, Waker};

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::viterbi::{Viterbi, joined};
use crate::chart::{CellId, Pointer, Site};
use crate::forest::Forest;
use crate::{Error, Limit, Limits, Result, Tree};

/// A cell's tree: a back-pointer, and a tree for each child, which other trees share.
struct RankedTree<'a> {
    log_weight: f64,
    pointer: Pointer,
    /// The place of each child's tree in that child's order.
    ranks: [usize; 2],
    /// `None` is the child's best tree, which the Viterbi pass holds.
    children: [Option<&'a RankedTree<'a>>; 2],
}

impl RankedTree<'_> {
    fn tie_break(&self) -> impl Ord {
        (self.ranks[0] + self.ranks[1], self.ranks, self.pointer.left, self.pointer.right)
    }
}

impl Ord for RankedTree<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.log_weight
            .total_cmp(&other.log_weight)
            .then_with(|| other.tie_break().cmp(&self.tie_break()))
    }
}

impl PartialOrd for RankedTree<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for RankedTree<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for RankedTree<'_> {}

/// The trees of one cell that are known, best first, and those that may come next.
struct Ranking<'a> {
    found: Vec<&'a RankedTree<'a>>,
    candidates: BinaryHeap<RankedTree<'a>>,
    exhausted: bool,
}

struct Ranker<'a> {
    forest: &'a Forest,
    /// What is left beside the scores.
    limits: Limits,
    viterbi: Viterbi,
    rankings: FxHashMap<CellId, Ranking<'a>>,
    /// The derivations made, found or not.
    made: usize,
    /// The log weight of the last tree that was handed out.
    latest: f64,
}

impl<'a> Ranker<'a> {
    /// The root's tree of this rank, given that all better ones are out.
    fn tree(&mut self, rank: usize, arena: &'a Arena<RankedTree<'a>>) -> Result<Option<Tree>> {
        let root = self.forest.root.cell;
        let mut wanted = vec![(root, rank)];
        while let Some(&(cell, rank)) = wanted.last() {
            if self.is_known(cell, rank) {
                wanted.pop();
            } else {
                wanted.extend(self.find_next(cell, arena));
                self.limits.check(Limit::Memory, self.bytes() + size_of_val(&wanted[..]))?;
                self.forest.limits().check_cancel()?;
            }
        }
        let Some((log_weight, derivation)) = self.ranked(root, rank) else { return Ok(None) };
        let mut tree = self.forest.build_chosen(
            self.limits.beside_more(self.bytes()),
            derivation,
            |Site { cell, .. }, derivation| match derivation {
                Some(derivation) => (derivation.pointer, derivation.children),
                None => (self.viterbi.pointer(&self.forest.chart, cell), [None, None]),
            },
        )?;
        // Trees of equal weight add it up in different orders. Rounding must not make it rise.
        self.latest = self.latest.min(log_weight);
        tree.log_weight = self.latest;
        Ok(Some(tree))
    }

    /// About what the trees and their rankings take. A hash table that grows is there twice.
    fn bytes(&self) -> usize {
        self.made * (size_of::<RankedTree<'_>>() + size_of::<usize>())
            + self.rankings.capacity() * 3 * size_of::<Ranking<'_>>()
 // The least that a ranking's two lists take.
 + self.rankings.len() * 4 * (size_of::<RankedTree<'_>>() + size_of::<usize>())
    }

    /// Whether a cell's tree of this rank is found, or known not to exist.
    fn is_known(&self, cell: CellId, rank: usize) -> bool {
        let is_settled = |ranking: &Ranking<'_>| ranking.exhausted || rank < ranking.found.len();
        rank == 0
            || self.forest.store().is_atom(cell)
            || self.rankings.get(&cell).is_some_and(is_settled)
    }

    /// The log weight and the derivation of a known tree.
    fn ranked(&self, cell: CellId, rank: usize) -> Option<(f64, Option<&'a RankedTree<'a>>)> {
        if rank == 0 {
            return Some((self.viterbi.scores[cell], None));
        }
        let derivation = *self.rankings.get(&cell)?.found.get(rank)?;
        Some((derivation.log_weight, Some(derivation)))
    }

    fn derive(&self, cell: CellId, pointer: Pointer, ranks: [usize; 2]) -> Option<RankedTree<'a>> {
        let (left, right) =
            (self.ranked(pointer.left, ranks[0])?, self.ranked(pointer.right, ranks[1])?);
        let log_weight = joined(left.0, right.0, self.forest.chart.log_weight(cell, pointer));
        Some(RankedTree { log_weight, pointer, ranks, children: [left.1, right.1] })
    }

    /// Finds a cell's next tree, or returns a child's tree that must be known first. On a cycle
    /// that is always the successor of a smaller tree, so the demands end.
    fn find_next(
        &mut self,
        cell: CellId,
        arena: &'a Arena<RankedTree<'a>>,
    ) -> Option<(CellId, usize)> {
        if !self.rankings.contains_key(&cell) {
            self.begin_ranking(cell, arena);
        }
        let &RankedTree { pointer, ranks: [left, right], .. } =
            *self.rankings[&cell].found.last()?;
        // Each pair of ranks has one predecessor: the left rank grows only while the right is 0.
        let successors = [Some([left, right + 1]), (right == 0).then_some([left + 1, 0])];
        let needs =
            successors.iter().flatten().flat_map(|&[l, r]| [(pointer.left, l), (pointer.right, r)]);
        if let Some(unknown) = needs.into_iter().find(|&(child, rank)| !self.is_known(child, rank))
        {
            return Some(unknown);
        }
        let successors = successors.map(|ranks| self.derive(cell, pointer, ranks?));
        let ranking = self.rankings.get_mut(&cell)?;
        ranking.candidates.extend(successors.into_iter().flatten());
        match ranking.candidates.pop() {
            Some(next) => ranking.found.push(arena.alloc(next)),
            None => ranking.exhausted = true,
        }
        self.made += 2;
        None
    }

    fn begin_ranking(&mut self, cell: CellId, arena: &'a Arena<RankedTree<'a>>) {
        let best = self.viterbi.pointer(&self.forest.chart, cell);
        let others = self.forest.store().pointers(cell, 0).filter(|&(_, pointer)| pointer != best);
        let candidates: BinaryHeap<_> =
            others.filter_map(|(_, p)| self.derive(cell, p, [0, 0])).collect();
        let found = Vec::from_iter(self.derive(cell, best, [0, 0]).map(|best| &*arena.alloc(best)));
        self.made += 1 + candidates.len();
        self.rankings.insert(cell, Ranking { found, candidates, exhausted: false });
    }
}

/// The trees of a [`Forest`] by falling weight; [`Forest::best`] has an example. It ends
/// after an error.
pub struct Best<'f> {
    /// A coroutine, because its derivations borrow from an arena that it also owns.
    search: Option<Pin<Box<dyn Future<Output = ()> + Send + 'f>>>,
    /// Where it leaves each tree before it pauses.
    latest: Receiver<Result<Tree, Error>>,
}

impl Forest {
    /// Every tree, lazily, the greatest [weight](Tree::log_weight) first and ties in a fixed
    /// order. Unlike [`trees`](Self::trees), it includes those that go round a cycle, so it may
    /// never end. This call costs the forest's size; each tree then costs about its own.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"S -> S [0.5] | 'a' [0.5]".parse()?)?.parse("a")?;
    /// let third = forest.best()?.nth(2).unwrap()?;
    /// assert_eq!(third.to_string(), "(S (S (S a)))");
    /// assert!((third.log_weight().exp() - 0.125).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a cycle gains weight, so that no tree is the best.
    pub fn best(&self) -> Result<Best<'_>, Error> {
        Best::new(Cow::Borrowed(self))
    }

    /// The same trees as [`best`](Self::best), from an iterator that owns the forest.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let mut best = Parser::new(&"S -> S [0.5] | 'a'".parse()?)?.parse("a")?.into_best()?;
    /// let second = std::thread::spawn(move || best.nth(1)).join().unwrap();
    /// assert_eq!(second.unwrap()?.to_string(), "(S (S a))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a cycle gains weight, so that no tree is the best.
    pub fn into_best(self) -> Result<Best<'static>, Error> {
        Best::new(Cow::Owned(self))
    }
}

impl<'f> Best<'f> {
    fn new(forest: Cow<'f, Forest>) -> Result<Best<'f>> {
        let viterbi = Viterbi::new(&forest)?;
        let (outlet, latest) = channel();
        let search = async move {
            // A reference to the arena is not `Send`, so the ranker gets one only during a call.
            let (arena, rankings) = (Arena::new(), FxHashMap::default());
            let mut ranker = Ranker {
                forest: &forest,
                limits: forest.limits_left().beside_more(viterbi.scores.bytes()),
                viterbi,
                rankings,
                made: 0,
                latest: f64::INFINITY,
            };
            for rank in 0.. {
                let tree = ranker.tree(rank, &arena).transpose();
                if tree.is_none_or(|tree| outlet.send(tree).is_err()) {
                    return;
                }
                pause().await;
            }
        };
        Ok(Best { search: Some(Box::pin(search)), latest })
    }
}

/// Is pending once.
fn pause() -> impl Future<Output = ()> {
    let mut paused = false;
    std::future::poll_fn(move |_| {
        if std::mem::replace(&mut paused, true) { Poll::Ready(()) } else { Poll::Pending }
    })
}

impl Iterator for Best<'_> {
    type Item = Result<Tree, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let _paused = self.search.as_mut()?.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        let tree = self.latest.try_recv().ok();
        if !matches!(tree, Some(Ok(_))) {
            self.search = None;
        }
        tree
    }
}

impl std::iter::FusedIterator for Best<'_> {}

impl fmt::Debug for Best<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Best").finish_non_exhaustive()
    }
}
