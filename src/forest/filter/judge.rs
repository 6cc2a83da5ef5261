//! Keeping, rejecting and weighing by the user's own judgement.
//!
//! A node's alternatives share their prefixes, which is what keeps a forest small. A judge that does
//! not look at the children cannot tell apart the alternatives of one rule, so it is asked once for
//! them all, and they stay packed. Only where it does look are they taken one by one.
//!
//! As long as the judge only weighs, its scores are [noted in place](super::weigher). The chart is
//! copied once it rejects something, or tells apart what shares a cell.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use slotmap::SecondaryMap;

use super::candidate::{Candidate, Judgement};
use super::copier::Copier;
use crate::chart::{Branches, CellId, Pointer, Production, Scores};
use crate::forest::Forest;
use crate::forest::graph::Key;
use crate::forest::node::Node;
use crate::{Error, Result};

impl Forest {
    /// The forest of the trees whose every node `judge` keeps, with the weights that it gives, or
    /// `None` if no tree is left. Every question can be asked of the result, which has nodes of
    /// its own. Unless the grammar has cycles, its trees keep their order.
    ///
    /// `judge` is asked about each leaf, and about each node once for each of its rules, from the
    /// leaves up. That costs the forest's size. Where it looks at the
    /// [children](Candidate::children), it is asked about each of the node's
    /// [alternatives](crate::forest::Node::alternatives) by that rule, and a long rule can have
    /// many. So look at the symbol or the rule first. The same candidate must always get the
    /// same answer.
    ///
    /// ```
    /// # use cyk_forest::{Parser, forest::Judgement};
    /// let forest = Parser::new(&"E -> E '-' E | 'n'".parse()?)?.parse("n - n - n - n")?;
    /// // A right operand must be a single token.
    /// let leftward = forest.filter(|it| it.children().last().is_none_or(|last| last.span().len() == 1))?;
    /// assert_eq!(leftward.unwrap().count()?, 1u32);
    ///
    /// let scored = forest.filter(|it| Judgement::Score(if it.span() == (2..7) { 3.0 } else { 0.0 }))?;
    /// assert_eq!(scored.unwrap().best()?.next().unwrap()?.log_weight(), 3.0);
    /// assert!(forest.filter(|it| it.symbol().name() != "n")?.is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a weight is negative, infinite or not a number, or at the memory limit, which also
    /// bounds the number of alternatives that are asked about.
    pub fn filter<'f, J: Into<Judgement>>(
        &'f self,
        mut judge: impl FnMut(&Candidate<'f>) -> J,
    ) -> Result<Option<Forest>, Error> {
        let mut pass = Pass {
            judge: &mut |it| judge(it).into(),
            of_rules: FxHashMap::default(),
            looked_at: FxHashMap::default(),
            scores: None,
            weighed: SecondaryMap::new(),
        };
        if pass.weigh_in_place(self)? {
            let scores = pass.scores.unwrap_or_else(|| self.chart.scores.clone());
            return Ok(Some(self.with_scores(scores)));
        }
        Copier::run(self, |copier, key| pass.visit(copier, key))
    }

    pub(super) fn with_scores(&self, scores: Scores) -> Forest {
        let chart = Arc::new(self.chart.with_scores(scores));
        Forest { limits: self.limits.beside(chart.bytes()), chart, ..self.clone() }
    }
}

pub(super) struct Pass<'j, 'f> {
    judge: &'j mut dyn FnMut(&Candidate<'f>) -> Judgement,
    /// What was last said of each production without a look at the children, and at which vertex.
    of_rules: FxHashMap<Production, (Key, Judgement)>,
    /// The back-pointers of a vertex whose children the judge has looked at before they are copied.
    pub(super) looked_at: FxHashMap<Pointer, (Key, Judgement)>,
    /// The old chart's scores with those of the vertices that are `weighed`, once they differ.
    pub(super) scores: Option<Scores>,
    pub(super) weighed: SecondaryMap<Key, ()>,
}

impl<'f> Pass<'_, 'f> {
    fn visit(&mut self, copier: &mut Copier<'f, 1>, key: Key) -> Result<()> {
        let (forest, site) = (copier.forest, copier.graph.sites[key]);
        let candidate =
            |last| Candidate { node: forest.node(site), last, children: OnceCell::new() };
        let [Some(cell)] = copier.copies[key] else {
            let leaf = candidate(forest.store().first_pointer(site.cell));
            let judgement = self.ask(&leaf, key);
            let score = self.score(&leaf, judgement, key)?;
            copier.copies[key] = [score.map(|score| copier.new.leaf(site, score))];
            return Ok(());
        };
        let bundled = self.judge_bundles(forest, key, |old| copier.pointer(old, site.end))?;
        let (first, extras, _) = forest.store().parts(site.cell);
        let listed = if bundled.is_some() { 1 + extras.len() } else { usize::MAX };
        for (cursor, old) in forest.store().pointers(site.cell, 0).take(listed) {
            let Some(new) = copier.pointer(old, site.end) else { continue };
            let candidate = candidate(old);
            let judgement = self.ask(&candidate, key);
            if candidate.children.get().is_some() && candidate.stands_for_several() {
                self.unpack(copier, cell, cursor, (&candidate, judgement))?;
            } else if let Some(score) = self.score(&candidate, judgement, key)? {
                match bundled.is_some() && cursor == 0 && first.is_none() {
                    true => copier.new.offer_bundled(cell, new, score),
                    false => copier.new.offer(cell, new, score),
                }
            }
        }
        for (new, score) in bundled.unwrap_or_default() {
            copier.new.offer_bundled(cell, new, score);
        }
        if !self.weighed.contains_key(key) {
            self.looked_at.clear();
        }
        Ok(())
    }

    /// The offers that let a vertex keep its bundles. There are none if the judge rejects one of
    /// their rules or looks at their children, for they then have to be taken apart.
    pub(super) fn judge_bundles(
        &mut self,
        forest: &'f Forest,
        key: Key,
        copy_of: impl Fn(Pointer) -> Option<Pointer>,
    ) -> Result<Option<Vec<(Pointer, f64)>>> {
        let site = forest.graph()?.sites[key];
        let judged = RefCell::new(Vec::new());
        let is_wanted =
            |production| forest.tables().has_cycles || !judged.borrow().contains(&production);
        let mut offers = Vec::new();
        for last in forest.store().bundled(site.cell, is_wanted) {
            let Some(new) = copy_of(last) else { continue };
            let candidate = Candidate { node: forest.node(site), last, children: OnceCell::new() };
            let judgement = self.ask(&candidate, key);
            if candidate.children.get().is_some() {
                self.looked_at.insert(last, (key, judgement));
                return Ok(None);
            }
            let Some(score) = self.score(&candidate, judgement, key)? else { return Ok(None) };
            judged.borrow_mut().push(last.production);
            offers.push((new, score));
        }
        Ok(Some(offers))
    }

    /// The score that a judgement gives, unless the vertex has got its scores before.
    fn score(&self, it: &Candidate<'f>, judgement: Judgement, key: Key) -> Result<Option<f64>> {
        match self.scores.as_ref().filter(|_| self.weighed.contains_key(key)) {
            Some(scores) => Ok(Some(scores.of(it.node.site.cell, it.last))),
            None => it.score(judgement),
        }
    }

    pub(super) fn ask(&mut self, candidate: &Candidate<'f>, key: Key) -> Judgement {
        let Node { forest, site } = candidate.node;
        if forest.chart.symbol(site.cell).is_none() || self.weighed.contains_key(key) {
            return Judgement::Keep;
        } else if let Some(&(_, known)) =
            self.looked_at.get(&candidate.last).filter(|known| known.0 == key)
        {
            candidate.children();
            return known;
        }
        let production = candidate.last.production;
        if let Some(&(_, known)) = self.of_rules.get(&production).filter(|known| known.0 == key) {
            return known;
        }
        let judgement = (self.judge)(candidate);
        if candidate.children.get().is_none() {
            self.of_rules.insert(production, (key, judgement));
        }
        judgement
    }

    /// Asks about each alternative that ends in the back-pointer at `cursor`, but for the one that
    /// has been `asked` about. Each that is kept gets prefixes that lead to it alone.
    fn unpack(
        &mut self,
        copier: &mut Copier<'f, 1>,
        cell: CellId,
        cursor: u32,
        (asked, answer): (&Candidate<'f>, Judgement),
    ) -> Result<()> {
        let (forest, node) = (copier.forest, asked.node);
        let mut branches = Branches::ending_in(&forest.chart, node.site, cursor..cursor + 1);
        while let Some(last) = branches.advance(|step, end| copier.pointer(step, end).is_some()) {
            let children = Vec::from_iter(branches.children().map(|child| forest.node(child)));
            copier.new.charge(children.len())?;
            let is_asked = children == asked.children();
            let candidate = Candidate { node, last, children: children.into() };
            let judgement = if is_asked { answer } else { (self.judge)(&candidate) };
            let Some(score) = candidate.score(judgement)? else { continue };
            let mut left = CellId::NOTHING;
            for (step, made) in branches.steps() {
                let step = copier.pointer(step, made.end).expect("its children live");
                match made == node.site {
                    true => copier.new.offer(cell, Pointer { left, ..step }, score),
                    false => left = copier.new.prefix(made, Pointer { left, ..step }),
                }
            }
        }
        Ok(())
    }
}
