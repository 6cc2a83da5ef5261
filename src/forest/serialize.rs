//! `serde` for forests and counts.

use serde::ser::{Error as _, Serialize, SerializeStruct, Serializer};
use slotmap::SecondaryMap;

use super::Forest;
use super::count::Count;
use super::graph::{Graph, Key};
use crate::chart::{CellId, Pointer};
use crate::error::Error;
use crate::grammar::Rule;

/// A string, since few formats hold a number of any size: the decimal number, or `infinite`.
impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The packed forest, as the [manual](crate::manual::library#the-forest-as-data) describes it. It is
/// flat, so no depth makes a serializer recurse, and its size is that of the forest.
impl Serialize for Forest {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let listing = &Listing::new(self).map_err(S::Error::custom)?;
        let used = self.grammar().rules().filter(|rule| listing.is_used[rule.id]);
        let nodes = || listing.listed.iter().map(|&key| NodeEntry { listing, key });
        let mut forest = serializer.serialize_struct("Forest", 3)?;
        forest.serialize_field("root", &listing.ids[listing.graph.root])?;
        forest.serialize_field("rules", &Vec::from_iter(used.map(RuleEntry)))?;
        forest.serialize_field("nodes", &List(nodes))?;
        forest.end()
    }
}

/// The items that a function gives, which need not all be held at once.
struct List<F>(F);

impl<F: Fn() -> I, I: IntoIterator<Item: Serialize>> Serialize for List<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// The vertices that are written. A prefix is spelled out in its parent where that repeats nothing
/// long, so only an ambiguity leaves any.
struct Listing<'f> {
    forest: &'f Forest,
    graph: &'f Graph,
    listed: Vec<Key>,
    ids: SecondaryMap<Key, usize>,
    /// By rule.
    is_used: Vec<bool>,
}

impl<'f> Listing<'f> {
    fn new(forest: &'f Forest) -> Result<Self, Error> {
        let (chart, graph) = (&*forest.chart, forest.graph()?);
        forest
            .check_room(graph.order.len() * (size_of::<Key>() + 2 * size_of::<(Key, usize)>()))?;
        let mut uses = SecondaryMap::from_iter(graph.order.iter().map(|&key| (key, 0usize)));
        let mut is_used = vec![false; forest.grammar().rules().len()];
        for &key in &graph.order {
            forest.limits().check_cancel()?;
            for (pointer, [left, _]) in graph.pointers(chart, key) {
                left.into_iter().for_each(|prefix| uses[prefix] += 1);
                forest
                    .tables()
                    .rule(pointer.production)
                    .into_iter()
                    .for_each(|rule| is_used[rule] = true);
            }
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
        Ok(Listing { forest, graph, listed, ids, is_used })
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

struct RuleEntry<'f>(Rule<'f>);

impl Serialize for RuleEntry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut rule = serializer.serialize_struct("Rule", 3)?;
        rule.serialize_field("index", &self.0.index())?;
        rule.serialize_field("name", &self.0.name())?;
        rule.serialize_field("text", &self.0.to_string())?;
        rule.end()
    }
}

struct NodeEntry<'l, 'f> {
    listing: &'l Listing<'f>,
    key: Key,
}

impl Serialize for NodeEntry<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Listing { forest, graph, .. } = *self.listing;
        let (chart, site) = (&*forest.chart, graph.sites[self.key]);
        let node = chart.symbol(site.cell).map(|_| forest.node(site));
        let alternative = |(_, pointer): (u32, Pointer)| AlternativeEntry {
            rule: forest.tables().rule(pointer.production).map(|rule| rule.index()),
            children: self.listing.children(pointer, site.end),
            log_weight: chart.log_weight(site.cell, pointer),
        };
        let alternatives = Vec::from_iter(chart.store.pointers(site.cell, 0).map(alternative));
        let mut entry = serializer.serialize_struct("Node", 5)?;
        entry.serialize_field("symbol", &node.map(|node| node.symbol().name()))?;
        entry.serialize_field("start", &chart.span(site).start)?;
        entry.serialize_field("end", &chart.span(site).end)?;
        entry
            .serialize_field("text", &node.filter(|node| node.is_leaf()).map(|leaf| leaf.text()))?;
        entry.serialize_field("alternatives", &alternatives)?;
        entry.end()
    }
}

struct AlternativeEntry {
    rule: Option<usize>,
    children: Vec<usize>,
    log_weight: f64,
}

impl Serialize for AlternativeEntry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut alternative = serializer.serialize_struct("Alternative", 3)?;
        alternative.serialize_field("rule", &self.rule)?;
        alternative.serialize_field("children", &self.children)?;
        alternative.serialize_field("log_weight", &self.log_weight)?;
        alternative.end()
    }
}
