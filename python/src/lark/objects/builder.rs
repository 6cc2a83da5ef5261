//! One node of Lark's tree from the items of its children.
//!
//! A node lies between the first and the last of its children that have a place, whether they are
//! dropped or not. When a `?rule` gives way to a tree, that tree remembers the rule's place as its
//! *container*, and shows that to its parent. A token cannot, so for `?atom: "(" NUMBER ")"` the
//! parent sees no brackets. That is why the places cannot be read off a shaped tree.

use std::ops::Range;

use cyk_forest::grammar::{Rule, Symbol};
use cyk_forest::tree::{Fate, Role, Shaper};
use cyk_forest::{Error, Grammar, Limit};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::collector::CollectorPause;
use super::leaves::Leaves;
use super::metas::Metas;
use super::style::{CONTAINER, Positions, Style};
use crate::runtime::{Fault, Limits, ROUNDS_PER_TURN, exception, name_of};

/// About what an item takes with its objects, and what a child takes in the lists.
const ITEM_BYTES: usize = 400;
const CHILD_BYTES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ItemId(usize);

const NULL: ItemId = ItemId(0);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Null,
    /// With its number among the leaves.
    Leaf(usize),
    /// With the index of its rule.
    Node(usize),
    /// A node whose parts take its place.
    Spliced(usize),
    /// A choice among its parts.
    Ambiguous,
}

struct Item<'py> {
    kind: Kind,
    /// In `Builder::parts`.
    parts: Range<usize>,
    /// The first and the last leaf of its container.
    extent: Option<[usize; 2]>,
    object: Option<Bound<'py, PyAny>>,
}

pub struct Builder<'f, 'py> {
    py: Python<'py>,
    style: &'f Style,
    limits: &'f Limits,
    shaper: Shaper<'f>,
    fates: Vec<Fate>,
    leaves: Leaves<'f, 'py>,
    items: Vec<Item<'py>>,
    parts: Vec<ItemId>,
    /// The children of the trees that are being made.
    objects: Vec<Bound<'py, PyAny>>,
    /// What `splice_from` has yet to look at.
    unspliced: Vec<ItemId>,
    metas: Metas<'py>,
    nodes: usize,
    /// It never lasts while other code can run, so nobody can tell.
    pause: Option<CollectorPause<'py>>,
}

impl<'f, 'py> Builder<'f, 'py> {
    pub fn new(
        py: Python<'py>,
        style: &'f Style,
        grammar: &'f Grammar,
        limits: &'f Limits,
        leaves: Leaves<'f, 'py>,
    ) -> Self {
        let null = Item { kind: Kind::Null, parts: 0..0, extent: None, object: None };
        let mut items = Vec::with_capacity(2 * leaves.room());
        items.push(null);
        let parts = Vec::with_capacity(items.capacity());
        Builder {
            py,
            style,
            limits,
            shaper: Shaper::new(grammar),
            fates: Vec::new(),
            leaves,
            items,
            parts,
            objects: Vec::new(),
            unspliced: Vec::new(),
            metas: Metas::default(),
            nodes: 0,
            pause: None,
        }
    }

    pub fn leaf(&mut self, terminal: Symbol<'f>, position: usize, bytes: Range<usize>) -> ItemId {
        let leaf = self.leaves.add(terminal, position, bytes);
        self.add(Kind::Leaf(leaf), self.parts.len(), Some([leaf; 2]))
    }

    /// The leaf for an indent or a dedent.
    pub fn margin(&mut self, terminal: Symbol<'f>) -> ItemId {
        let leaf = self.leaves.add_margin(terminal);
        self.add(Kind::Leaf(leaf), self.parts.len(), Some([leaf; 2]))
    }

    /// The item for a rule with these children, of which none has [options](Self::lifted_options).
    pub fn node<'c>(
        &mut self,
        rule: Rule<'_>,
        symbols: impl Iterator<Item = Symbol<'c>> + Clone,
        children: &[ItemId],
    ) -> PyResult<ItemId> {
        let mut fates = std::mem::take(&mut self.fates);
        fates.clear();
        fates.extend_from_slice(self.shaper.fates(rule, symbols));
        let item = self.node_by_fates(rule.index(), rule.role(), &fates, children);
        self.fates = fates;
        item
    }

    /// The same for the rule of an index, where it is known what becomes of each child.
    pub fn node_by_fates(
        &mut self,
        rule: usize,
        role: Role,
        fates: &[Fate],
        children: &[ItemId],
    ) -> PyResult<ItemId> {
        self.take_turns()?;
        let extent = self.extent(children)?;
        let first = self.parts.len();
        let mut rest = children.iter();
        for fate in fates {
            match fate {
                Fate::Null => self.parts.extend(self.style.has_placeholders.then_some(NULL)),
                Fate::Dropped => drop(rest.next()),
                _ => self.parts.extend(rest.next()),
            }
        }
        if role == Role::Spliced {
            return Ok(self.add(Kind::Spliced(rule), first, extent));
        }
        self.splice_from(first);
        if let (Role::Collapsed, &[only]) = (role, &self.parts[first..]) {
            self.parts.truncate(first);
            return self.widen(only, extent).map(|()| only);
        }
        let item = self.add(Kind::Node(rule), first, extent);
        self.object(item).map(|_| item)
    }

    /// The item that is any of these, of which there is at least one.
    pub fn choice(&mut self, options: &[ItemId]) -> ItemId {
        if let [only] = options {
            return *only;
        }
        let first = self.parts.len();
        for option in options {
            match &self.items[option.0] {
                Item { kind: Kind::Ambiguous, parts, .. } => {
                    self.parts.extend_from_within(parts.clone())
                }
                _ => self.parts.push(*option),
            }
        }
        self.add(Kind::Ambiguous, first, None)
    }

    /// The options of a child, if it is a choice that a node of this rule must make for it.
    pub fn lifted_options(&self, rule: Rule<'_>, child: ItemId) -> Option<&[ItemId]> {
        let Item { kind: Kind::Ambiguous, parts, .. } = &self.items[child.0] else { return None };
        let options = &self.parts[parts.clone()];
        let is_spliced = matches!(self.items[options[0].0].kind, Kind::Spliced(_));
        (is_spliced || rule.lark_keeps_tokens()).then_some(options)
    }

    /// An item as Lark has it. Every node gets its object when it is made, so this hardly recurses.
    pub fn object(&mut self, item: ItemId) -> PyResult<Bound<'py, PyAny>> {
        let Item { kind, ref parts, extent, ref object } = self.items[item.0];
        let rule = match (object, kind) {
            (Some(known), _) => return Ok(known.clone()),
            (_, Kind::Null) => return Ok(self.py.None().into_bound(self.py)),
            (_, Kind::Leaf(leaf)) => {
                let token = self.leaves.token(self.py, self.style, leaf)?;
                return Ok(self.items[item.0].object.insert(token).clone());
            }
            (_, Kind::Node(rule) | Kind::Spliced(rule)) => Some(rule),
            (_, Kind::Ambiguous) => None,
        };
        let (mut parts, kept) = (parts.clone(), self.parts.len());
        if let Kind::Spliced(_) = kind {
            self.parts.extend_from_within(parts);
            self.splice_from(kept);
            parts = kept..self.parts.len();
        }
        let first_object = self.objects.len();
        for part in parts {
            let object = self.object(self.parts[part])?;
            self.objects.push(object);
        }
        let children = PyList::new(self.py, self.objects.drain(first_object..))?;
        self.parts.truncate(kept);
        let meta = extent.map(|extent| self.meta(extent)).transpose()?;
        let tree = self.style.tree(rule, children, meta.as_ref())?;
        // Only a function that picks children wants a spliced one, and each holds those before it.
        if !matches!(kind, Kind::Spliced(_)) {
            self.items[item.0].object = Some(tree.clone());
        }
        Ok(tree)
    }

    /// Fails if what has been made, and so many more bytes, are past the memory limit.
    pub fn check_memory(&mut self, more: usize) -> PyResult<()> {
        let most = self.limits.inner.get(Limit::Memory);
        if (self.items.len() * ITEM_BYTES + self.parts.len() * CHILD_BYTES + more) as u64 > most {
            let message = format!("the `_ambig` trees are past the memory limit of {most} bytes");
            return Err(exception(self.py, "LimitError", (message, name_of(Limit::Memory), most)));
        }
        self.take_turns()
    }

    fn take_turns(&mut self) -> PyResult<()> {
        if self.nodes.is_multiple_of(ROUNDS_PER_TURN) {
            self.pause = None;
            let cancel = &self.limits.cancel;
            if self.nodes > 0 && self.py.detach(|| cancel.is_cancelled()) {
                return Err(Error::Cancelled.into_exception(self.py));
            }
            if !self.style.calls_back() {
                self.pause = Some(CollectorPause::begin(self.py)?);
            }
        }
        self.nodes += 1;
        Ok(())
    }

    /// Adds an item whose parts are all from `first` on.
    fn add(&mut self, kind: Kind, first: usize, extent: Option<[usize; 2]>) -> ItemId {
        self.items.push(Item { kind, parts: first..self.parts.len(), extent, object: None });
        ItemId(self.items.len() - 1)
    }

    /// Among the parts from `first` on, puts in the place of each spliced one what that holds.
    fn splice_from(&mut self, first: usize) {
        let is_spliced = |part: &ItemId| matches!(self.items[part.0].kind, Kind::Spliced(_));
        let Some(before) = self.parts[first..].iter().position(is_spliced) else { return };
        let todo = &mut self.unspliced;
        todo.extend(self.parts.drain(first + before..).rev());
        while let Some(part) = todo.pop() {
            match is_spliced(&part) {
                true => todo.extend(self.parts[self.items[part.0].parts.clone()].iter().rev()),
                false => self.parts.push(part),
            }
        }
    }

    /// The extent of a node with these children, if places are wanted and some child has one.
    fn extent(&mut self, children: &[ItemId]) -> PyResult<Option<[usize; 2]>> {
        let first = self.first_extent(children.iter())?;
        Ok(first
            .zip(self.first_extent(children.iter().rev())?)
            .map(|(first, last)| [first[0], last[1]]))
    }

    fn first_extent<'c>(
        &mut self,
        children: impl Iterator<Item = &'c ItemId>,
    ) -> PyResult<Option<[usize; 2]>> {
        for &child in children {
            let counts = match &self.style.positions {
                Positions::Off => break,
                Positions::On => true,
                Positions::Picked(pick) => {
                    pick.bind(self.py).call1((self.object(child)?,))?.is_truthy()?
                }
            };
            if let Some(extent) = self.items[child.0].extent.filter(|_| counts) {
                return Ok(Some(extent));
            }
        }
        Ok(None)
    }

    /// Gives a tree the extent of a rule that has given way to it.
    fn widen(&mut self, item: ItemId, extent: Option<[usize; 2]>) -> PyResult<()> {
        let Item { kind, extent: own, .. } = self.items[item.0];
        if let Some(extent) =
            extent.filter(|&it| Some(it) != own && matches!(kind, Kind::Node(_) | Kind::Ambiguous))
        {
            let (tree, name) = (self.object(item)?, intern!(self.py, "_meta"));
            if own.is_none() {
                tree.setattr(name, self.meta(extent)?)?;
            } else {
                let [start, end] = self.leaves.points(self.py, extent)?;
                CONTAINER.set(&tree.getattr(name)?, start, end)?;
            }
            self.items[item.0].extent = Some(extent);
        }
        Ok(())
    }

    fn meta(&mut self, extent: [usize; 2]) -> PyResult<Bound<'py, PyAny>> {
        self.metas.make(self.style, self.leaves.points(self.py, extent)?)
    }
}
