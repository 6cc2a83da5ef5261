//! The packed forest as a flat list, for writing out.

use std::ops::Range;

use slotmap::SecondaryMap;

use super::Forest;
use super::graph::{Graph, Key};
use super::node::Node;
use crate::chart::{CellId, Pointer};
use crate::grammar::RuleId;
use crate::{Limit, Result};

/// A node, a leaf, or without a node a prefix.
pub(crate) struct Vertex<'f> {
    pub(crate) node: Option<Node<'f>>,
    pub(crate) span: Range<usize>,
    /// A leaf has one, without a rule or children.
    pub(crate) ways: Vec<Way>,
}

/// One back-pointer, with the prefixes spelled out that are not listed.
pub(crate) struct Way {
    pub(crate) rule: Option<RuleId>,
    /// Their places in the list. The first may be a prefix.
    pub(crate) children: Vec<usize>,
    pub(crate) log_weight: f64,
}

/// The vertices that are written. A prefix is spelled out in its parent where that repeats nothing
/// long, so only an ambiguity leaves any.
pub(crate) struct Listing<'f> {
    forest: &'f Forest,
    graph: &'f Graph,
    listed: Vec<Key>,
    ids: SecondaryMap<Key, usize>,
}

impl<'f> Listing<'f> {
    /// `limit` bounds its vertices and their ways together.
    pub(crate) fn new(forest: &'f Forest, limit: Option<Limit>) -> Result<Self> {
        let (chart, graph) = (&*forest.chart, forest.graph()?);
        forest
            .check_room(graph.order.len() * (size_of::<Key>() + 2 * size_of::<(Key, usize)>()))?;
        let mut uses = SecondaryMap::from_iter(graph.order.iter().map(|&key| (key, 0usize)));
        let mut size = 0;
        for &key in &graph.order {
            forest.limits().check_cancel()?;
            let cell = graph.sites[key].cell;
            let counts = usize::from(chart.symbol(cell).is_some() || chart.store.has_several(cell));
            size += counts;
            for (_, [left, _]) in graph.pointers(chart, key) {
                size += counts;
                left.into_iter().for_each(|prefix| uses[prefix] += 1);
            }
            limit.map_or(Ok(()), |limit| forest.limits().check(limit, size))?;
        }
        let is_listed = |&key: &Key| {
            let cell = graph.sites[key].cell;
            let is_long = chart.store.first_pointer(cell).left != CellId::NOTHING;
            chart.symbol(cell).is_some()
                || chart.store.has_several(cell)
                || is_long && uses[key] > 1
        };
        let listed = Vec::from_iter(graph.order.iter().copied().filter(is_listed));
        let ids = listed.iter().copied().zip(0..).collect();
        Ok(Listing { forest, graph, listed, ids })
    }

    pub(crate) fn root(&self) -> usize {
        self.ids[self.graph.root]
    }

    /// The rules that it uses, in their order.
    #[cfg(feature = "serde")]
    pub(super) fn rules(&self) -> impl Iterator<Item = crate::grammar::Rule<'f>> {
        let (forest, mut is_used) = (self.forest, vec![false; self.forest.grammar().rules().len()]);
        for &key in &self.listed {
            forest.store().for_each_pointer(self.graph.sites[key].cell, |pointer| {
                if let Some(rule) = forest.tables().rule(pointer.production) {
                    is_used[rule] = true;
                }
            });
        }
        forest.grammar().rules().filter(move |rule| is_used[rule.id])
    }

    /// Children come before their parents, unless they are on a cycle together.
    pub(crate) fn vertices(&self) -> impl Iterator<Item = Vertex<'f>> {
        let (forest, chart) = (self.forest, &*self.forest.chart);
        self.listed.iter().map(move |&key| {
            let site = self.graph.sites[key];
            let ways = chart.store.pointers(site.cell, 0).map(|(_, pointer)| Way {
                rule: forest.tables().rule(pointer.production),
                children: self.children(pointer, site.end),
                log_weight: chart.log_weight(site.cell, pointer),
            });
            let node = chart.symbol(site.cell).map(|_| forest.node(site));
            Vertex { node, span: chart.span(site), ways: ways.collect() }
        })
    }

    /// The stretches of the list whose vertices are each other's descendants.
    #[cfg(feature = "explore")]
    pub(crate) fn cycles(&self) -> impl Iterator<Item = Range<usize>> {
        self.graph.cycles.iter().filter_map(|cycle| {
            let mut ids = self.graph.order[cycle.clone()].iter().filter_map(|&it| self.ids.get(it));
            let first = *ids.next()?;
            Some(first..first + 1 + ids.count())
        })
    }

    /// The ids of the children of a back-pointer, of which the first may be a prefix.
    fn children(&self, pointer: Pointer, end: u32) -> Vec<usize> {
        let chart = &self.forest.chart;
        let id = |site| self.ids.get(self.graph.key(site)?).copied();
        let mut children = Vec::new();
        for (step, end) in chart.first_steps(pointer, end) {
            let [prefix, child] = chart.children(step, end).map(id);
            children.extend(child.into_iter().chain(prefix));
            if prefix.is_some() {
                break;
            }
        }
        children.reverse();
        children
    }
}
