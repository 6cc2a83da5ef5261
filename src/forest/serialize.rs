//! `serde` for forests and counts.

use serde::ser::{Error as _, Serialize, SerializeStruct, Serializer};

use super::Forest;
use super::count::Count;
use super::listing::{Listing, Vertex, Way};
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
        let listing = &Listing::new(self, None).map_err(S::Error::custom)?;
        let mut forest = serializer.serialize_struct("Forest", 3)?;
        forest.serialize_field("root", &listing.root())?;
        forest.serialize_field("rules", &Vec::from_iter(listing.rules().map(RuleEntry)))?;
        forest.serialize_field("nodes", &List(|| listing.vertices()))?;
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

impl Serialize for Vertex<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let leaf = self.node.filter(|node| node.is_leaf());
        let is_missing = leaf.is_some_and(|leaf| leaf.is_missing());
        let mut entry = serializer.serialize_struct("Node", 5 + usize::from(is_missing))?;
        entry.serialize_field("symbol", &self.node.map(|node| node.symbol().name()))?;
        entry.serialize_field("start", &self.span.start)?;
        entry.serialize_field("end", &self.span.end)?;
        entry.serialize_field("text", &leaf.map(|leaf| leaf.text()))?;
        if is_missing {
            entry.serialize_field("missing", &true)?;
        }
        entry.serialize_field("alternatives", &self.ways)?;
        entry.end()
    }
}

impl Serialize for Way {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut alternative = serializer.serialize_struct("Alternative", 3)?;
        alternative.serialize_field("rule", &self.rule.map(|rule| rule.index()))?;
        alternative.serialize_field("children", &self.children)?;
        alternative.serialize_field("log_weight", &self.log_weight)?;
        alternative.end()
    }
}
