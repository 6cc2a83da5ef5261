//! What is the same for all trees of one parser: Lark's classes, the names, and the options.

use cyk_forest::Grammar;
use cyk_forest::grammar::{Rule, Symbol, TerminalId};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyList, PyString, PyTuple};
use rustc_hash::FxHashMap;

use super::shortcuts::{Maker, PlainClass, Slot, hide_from_collector};

/// The line, the column and the offset at which something begins or ends.
pub type Point<'py> = [Bound<'py, PyAny>; 3];

/// Python shares its objects for numbers up to 256. Here that is done up to this.
const SHARED_NUMBERS: usize = 1 << 14;

/// A line, a column or an offset.
#[inline]
pub fn number(py: Python<'_>, value: usize) -> Bound<'_, PyAny> {
    static SHARED: PyOnceLock<Vec<Py<PyInt>>> = PyOnceLock::new();
    let all = || (0..SHARED_NUMBERS).map(|it| PyInt::new(py, it).unbind()).collect();
    match SHARED.get_or_init(py, all).get(value) {
        Some(shared) => shared.bind(py).clone().into_any(),
        None => PyInt::new(py, value).into_any(),
    }
}

/// The names of three attributes for a start, and of three for an end.
pub struct Attributes(&'static str, PyOnceLock<[Py<PyString>; 6]>);

pub static PLACE: Attributes = Attributes("", PyOnceLock::new());
/// Those of a `Meta` that take in what a `?rule` has dropped around its tree.
pub static CONTAINER: Attributes = Attributes("container_", PyOnceLock::new());

impl Attributes {
    pub fn names(&self, py: Python<'_>) -> &[Py<PyString>; 6] {
        self.1.get_or_init(py, || {
            ["line", "column", "start_pos", "end_line", "end_column", "end_pos"]
                .map(|name| PyString::intern(py, &format!("{}{name}", self.0)).unbind())
        })
    }

    /// Lets an object begin with one place and end with another.
    pub fn set(
        &self,
        object: &Bound<'_, PyAny>,
        first: &Point<'_>,
        last: &Point<'_>,
    ) -> PyResult<()> {
        let mut pairs = self.names(object.py()).iter().zip(first.iter().chain(last));
        pairs.try_for_each(|(name, value)| object.setattr(name, value))
    }
}

pub enum Positions {
    Off,
    On,
    /// From the children that this function accepts.
    Picked(Py<PyAny>),
}

pub struct Style {
    pub positions: Positions,
    pub has_placeholders: bool,
    /// The user's, which is called in place of Lark's `Tree`.
    pub own_tree_class: Option<Py<PyAny>>,
    /// Lark's own constructors take several times as long.
    tree_maker: Maker,
    token_maker: Maker,
    /// A token's type and value, and then those of its [`PLACE`].
    token_slots: Vec<Slot>,
    meta_class: PlainClass,
    /// By rule: the `data` of its trees.
    pub data: Vec<Py<PyAny>>,
    token_types: FxHashMap<TerminalId, Py<PyString>>,
}

impl Style {
    pub fn new(
        grammar: &Grammar,
        positions: Bound<'_, PyAny>,
        has_placeholders: bool,
        own_tree_class: Option<Py<PyAny>>,
    ) -> PyResult<Style> {
        let py = positions.py();
        let lark = py.import("lark")?;
        let token_class = lark.getattr("Token")?;
        let mut by_symbol = FxHashMap::<_, Py<PyAny>>::default();
        let mut data = |rule: Rule<'_>| {
            // The node of `list{item}` is called by its template.
            let own = rule.lhs().name().split('{').next().unwrap_or_default();
            if rule.name().is_some() || rule.file().is_some() {
                return Ok(PyString::new(py, rule.name().unwrap_or(own)).into_any().unbind());
            } else if !by_symbol.contains_key(own) {
                by_symbol.insert(own.to_owned(), token_class.call1(("RULE", own))?.unbind());
            }
            Ok(by_symbol[own].clone_ref(py))
        };
        let token_type = |it: Symbol<'_>| {
            Some((it.terminal_id()?, PyString::intern(py, it.lark_name()?).unbind()))
        };
        let of_place = PLACE.names(py).iter().map(|name| name.bind(py));
        let slots = [intern!(py, "type"), intern!(py, "value")].into_iter().chain(of_place);
        Ok(Style {
            positions: match positions.extract() {
                Ok(true) => Positions::On,
                Ok(false) => Positions::Off,
                Err(_) => Positions::Picked(positions.unbind()),
            },
            has_placeholders,
            own_tree_class,
            tree_maker: Maker::new::<PyAny>(&lark.getattr("Tree")?)?,
            token_maker: Maker::new::<PyString>(&token_class)?,
            meta_class: PlainClass::new(py.import("lark.tree")?.getattr("Meta")?)?,
            token_slots: slots
                .map(|name| Slot::new(&token_class, name))
                .collect::<PyResult<_>>()?,
            data: grammar.rules().map(&mut data).collect::<PyResult<_>>()?,
            token_types: grammar.terminals().filter_map(token_type).collect(),
        })
    }

    /// Whether the user's code runs while a tree is built.
    pub fn calls_back(&self) -> bool {
        matches!(self.positions, Positions::Picked(_)) || self.own_tree_class.is_some()
    }

    /// A tree of this rule, or without one an `_ambig`.
    pub fn tree<'py>(
        &self,
        rule: Option<usize>,
        children: Bound<'py, PyList>,
        meta: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = children.py();
        let data = rule.map_or(intern!(py, "_ambig").as_any(), |rule| self.data[rule].bind(py));
        if let Some(class) = &self.own_tree_class {
            let tree = class.bind(py).call1((data, children))?;
            if let Some(meta) = meta {
                tree.setattr(intern!(py, "_meta"), meta)?;
            }
            return Ok(tree);
        }
        let tree = self.tree_maker.make(&PyTuple::empty(py))?;
        tree.setattr(intern!(py, "data"), data)?;
        tree.setattr(intern!(py, "children"), children)?;
        tree.setattr(intern!(py, "_meta"), meta)?;
        Ok(tree)
    }

    /// A `Meta` without any attribute.
    pub fn meta<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.meta_class.instance(py)
    }

    pub fn token_type<'py>(
        &self,
        py: Python<'py>,
        terminal: Symbol<'_>,
    ) -> PyResult<&Bound<'py, PyString>> {
        let name = terminal.terminal_id().and_then(|id| self.token_types.get(&id));
        Ok(name.ok_or_else(|| PyValueError::new_err("the forest is of another grammar"))?.bind(py))
    }

    /// A token of a type, between two points.
    pub fn token<'py>(
        &self,
        name: &Bound<'py, PyString>,
        value: &Bound<'py, PyString>,
        [start, end]: [&Point<'py>; 2],
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = name.py();
        let token = self.token_maker.make(&PyTuple::new(py, [value])?)?;
        let values = [name.as_any(), value.as_any()].into_iter().chain(start).chain(end);
        for (slot, value) in self.token_slots.iter().zip(values) {
            slot.fill(&token, value)?;
        }
        hide_from_collector(&token);
        Ok(token)
    }
}
