//! One parse tree.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use cyk_forest::Error;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::tree::{Field, TreeNode};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyKeyError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyIterator, PyList, PySlice, PyString};
use rustc_hash::FxBuildHasher;

use crate::runtime::{Fault, Origin, draw, generator, list, loader, run, run_aside, take_turns};

/// The `repr` of a tree with more nodes leaves them out.
const MOST_SHOWN_NODES: usize = 200;
/// A notebook gets no picture of a tree with more.
const MOST_DRAWN_NODES: usize = 3000;
/// Work on a tree with more can take long enough to want Ctrl-C.
const MANY_NODES: usize = 100_000;

/// A parse tree, or a part of one. Its children are trees too, down to the leaves.
///
/// It is a sequence of its children, and a label finds a child too. `str` gives one line of
/// brackets, which NLTK reads. Nothing about it recurses, so it can be pickled at any depth.
#[pyclass(frozen, sequence, module = "cyk_forest")]
pub struct Tree {
    whole: Arc<Whole>,
    index: usize,
    /// The indices of its children, listed when it is first indexed.
    children: OnceLock<Box<[usize]>>,
}

/// What the parts of one tree share.
struct Whole {
    tree: cyk_forest::Tree,
    origin: Arc<Origin>,
    /// One object for all parts, so that a pickle of many holds the tree once.
    stored: PyOnceLock<Py<PyAny>>,
}

impl Tree {
    pub fn new(tree: cyk_forest::Tree, origin: &Arc<Origin>) -> Tree {
        let whole = Whole { tree, origin: Arc::clone(origin), stored: PyOnceLock::new() };
        Tree { whole: Arc::new(whole), index: 0, children: OnceLock::new() }
    }

    fn node(&self) -> TreeNode<'_> {
        self.whole.tree.node(self.index).expect("the index is that of a node")
    }

    fn at(&self, node: TreeNode<'_>) -> Tree {
        self.numbered(node.index())
    }

    fn numbered(&self, index: usize) -> Tree {
        Tree { whole: Arc::clone(&self.whole), index, children: OnceLock::new() }
    }

    fn child_indices(&self) -> &[usize] {
        self.children.get_or_init(|| self.node().children().map(TreeNode::index).collect())
    }

    /// This part as a tree of its own.
    fn alone(&self) -> Cow<'_, cyk_forest::Tree> {
        if self.index == 0 {
            Cow::Borrowed(&self.whole.tree)
        } else {
            Cow::Owned(self.node().subtree())
        }
    }

    fn is_larger_than(&self, nodes: usize) -> bool {
        self.whole.tree.nodes().len() > nodes && self.below().nth(nodes).is_some()
    }

    /// Works on this part without the GIL. Much of what the library does with a tree cannot be stopped.
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&cyk_forest::Tree) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let part = self.at(self.node());
        let work = move || question(&part.alone());
        match self.is_larger_than(MANY_NODES) {
            true => run_aside(py, work)?.map_err(|error| error.into_exception(py)),
            false => run(py, work),
        }
    }

    /// Its nodes, each before its children.
    fn below(&self) -> impl Iterator<Item = TreeNode<'_>> {
        let mut unseen = 1;
        (self.index..).map_while(move |index| {
            let node = self.whole.tree.node(index).filter(|_| unseen > 0)?;
            unseen = unseen - 1 + node.children().count();
            Some(node)
        })
    }

    fn fold_nodes<'py>(
        &self,
        py: Python<'py>,
        mut build: impl FnMut(TreeNode<'_>, Bound<'py, PyList>) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        // Each open node, with the number of values that there are once its children have theirs.
        let (mut open, mut values) = (Vec::new(), Vec::new());
        for (done, node) in self.below().enumerate() {
            take_turns(py, done)?;
            open.push((node, values.len(), values.len() + node.children().count()));
            while let Some((node, first, _)) = open.pop_if(|it| it.2 == values.len()) {
                let children = PyList::new(py, values.drain(first..))?;
                values.push(build(node, children)?);
            }
        }
        Ok(values.pop().expect("a tree has a root"))
    }
}

#[pymethods]
impl Tree {
    #[classattr]
    #[pyo3(name = "__match_args__")]
    const MATCH_ARGS: (&'static str, &'static str) = ("name", "children");

    /// The name of its nonterminal, or of a leaf's terminal.
    #[getter]
    fn symbol(&self) -> &str {
        self.node().symbol().name()
    }

    /// The name that the grammar gives its alternative, or else its `symbol`.
    #[getter]
    fn name(&self) -> &str {
        self.node().name()
    }

    /// The name that its parent's rule gives it, as in `left:Sum`.
    #[getter]
    fn label(&self) -> Option<&str> {
        self.node().label()
    }

    /// The rule that gives it its children; `None` for a leaf or a null.
    #[getter]
    fn rule(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        self.node().rule().map(|rule| self.whole.origin.rules.one(py, rule)).transpose()
    }

    /// A new list of its children, from left to right.
    #[getter]
    fn children<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        list(py, self.node().children().map(|child| self.at(child)))
    }

    /// The node above it; `None` for the root.
    #[getter]
    fn parent(&self) -> Option<Tree> {
        self.node().parent().map(|parent| self.at(parent))
    }

    /// Whether it is a piece of the input. The node of an empty rule is not.
    #[getter]
    fn is_leaf(&self) -> bool {
        self.node().is_leaf()
    }

    /// Whether it stands for something absent, as it can in a shaped tree.
    #[getter]
    fn is_null(&self) -> bool {
        self.node().is_null()
    }

    /// Whether it is a leaf that a repair has put in.
    #[getter]
    fn is_missing(&self) -> bool {
        self.node().is_missing()
    }

    /// The number of tokens before it.
    #[getter]
    fn start(&self) -> usize {
        self.node().span().start
    }

    /// The number of tokens up to its end.
    #[getter]
    fn end(&self) -> usize {
        self.node().span().end
    }

    /// Its start and end as indices into the parsed text; `None` if there was only a list of tokens.
    #[getter]
    fn offsets(&self) -> Option<(usize, usize)> {
        self.whole.origin.offsets(self.node().byte_range())
    }

    /// The line on which it begins, from 1.
    #[getter]
    fn line(&self) -> usize {
        self.node().place().line()
    }

    /// The column at which it begins, in characters and from 1.
    #[getter]
    fn column(&self) -> usize {
        self.node().place().column()
    }

    /// The text that it spans.
    #[getter]
    fn text(&self) -> &str {
        self.node().text()
    }

    /// The natural logarithm of its weight. For a part of a tree, only the nodes' rules count.
    #[getter]
    fn log_weight(&self) -> f64 {
        self.alone().log_weight()
    }

    /// Its first child with this label that is not a null.
    fn child(&self, label: &str) -> Option<Tree> {
        self.node().child(label).map(|child| self.at(child))
    }

    /// Its children with this label that are not nulls, from left to right.
    fn children_labelled<'py>(&self, py: Python<'py>, label: &str) -> PyResult<Bound<'py, PyList>> {
        list(py, self.node().children_labelled(label).map(|child| self.at(child)))
    }

    /// Itself and every node below it, each before its children.
    fn nodes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        list(py, self.below().map(|node| self.at(node)))
    }

    /// Its leaves, from left to right.
    fn leaves<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        list(py, self.below().filter(|node| node.is_leaf()).map(|leaf| self.at(leaf)))
    }

    /// The tree with the grammar's marks applied: nodes are renamed, spliced, collapsed or dropped.
    fn shaped(&self, py: Python<'_>) -> PyResult<Tree> {
        Ok(Tree::new(self.ask(py, cyk_forest::Tree::try_shaped)?, &self.whole.origin))
    }

    /// Turn the tree into a value of your own, from the leaves up and without recursion.
    ///
    /// `build(node, values)` gets each node with the list of its children's values.
    fn fold<'py>(&self, build: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.fold_nodes(build.py(), |node, values| build.call1((self.at(node), values)))
    }

    /// Nested dicts in the form that `cyk parse --json` prints.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.fold_nodes(py, |node, children| {
            if node.is_null() {
                return Ok(py.None().into_bound(py));
            }
            let fields = PyDict::new(py);
            for (name, value) in node.fields() {
                match value {
                    Field::Text(text) => fields.set_item(name, text)?,
                    Field::Number(number) => fields.set_item(name, number)?,
                    Field::Flag => fields.set_item(name, true)?,
                    Field::Range(range) => fields.set_item(name, [range.start, range.end])?,
                    _ => unreachable!("the package is built with its own library"),
                }
            }
            if !node.is_leaf() {
                fields.set_item("children", children)?;
            }
            Ok(fields.into_any())
        })
    }

    /// The tree as an `nltk.Tree`. A leaf becomes its text, and a null `None`.
    fn to_nltk<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let class = py.import("nltk")?.getattr("Tree")?;
        self.fold_nodes(py, |node, children| {
            if node.is_null() {
                Ok(py.None().into_bound(py))
            } else if node.is_leaf() {
                node.text().into_bound_py_any(py)
            } else {
                class.call1((node.name(), children))
            }
        })
    }

    /// The tree drawn in text, for a terminal with so many columns.
    #[pyo3(signature = (width = 100))]
    fn drawing(&self, py: Python<'_>, width: usize) -> PyResult<String> {
        self.ask(py, move |tree| tree.drawing(width))
    }

    /// The tree as source for Graphviz.
    fn dot(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, cyk_forest::Tree::dot)
    }

    fn _repr_svg_<'py>(this: &Bound<'py, Self>) -> PyResult<Option<Bound<'py, PyAny>>> {
        (!this.get().is_larger_than(MOST_DRAWN_NODES)).then(|| draw("tree_svg", this)).transpose()
    }

    fn __len__(&self) -> usize {
        self.child_indices().len()
    }

    /// A leaf is true too, so that `if node.child(label)` tells whether there is one.
    fn __bool__(&self) -> bool {
        true
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.children(py)?.try_iter()
    }

    fn __getitem__(&self, py: Python<'_>, key: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        if key.is_instance_of::<PySlice>() {
            return self.children(py)?.as_any().get_item(key)?.into_py_any(py);
        }
        if let Ok(label) = key.cast::<PyString>() {
            let child = self.child(label.to_str()?);
            return child.ok_or_else(|| PyKeyError::new_err(label.to_string()))?.into_py_any(py);
        }
        let children = self.child_indices();
        let given: isize = key.extract()?;
        let position = usize::try_from(given).ok().or(children.len().checked_add_signed(given));
        let missing = || PyIndexError::new_err(format!("the node has no child {given}"));
        let index = position.and_then(|position| children.get(position)).ok_or_else(missing)?;
        self.numbered(*index).into_py_any(py)
    }

    fn __reduce__(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let Whole { tree, origin, stored } = &*self.whole;
        let whole = stored
            .get_or_try_init(py, || origin.stored(py, "tree", py.detach(|| tree.to_bytes())))?;
        (loader(py, "tree_node")?, (whole, self.index)).into_py_any(py)
    }

    /// The node of the same whole tree that has this index, for loading a pickle.
    fn _node(&self, index: usize) -> Option<Tree> {
        self.whole.tree.node(index).map(|node| self.at(node))
    }

    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: &Bound<'py, PyAny>) -> Bound<'py, Self> {
        this
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |tree| Ok(tree.to_string()))
    }

    fn __repr__(&self) -> String {
        match self.is_larger_than(MOST_SHOWN_NODES) {
            true => format!("<Tree {:?}>", self.node()),
            false => format!("<Tree {}>", self.alone()),
        }
    }

    fn __eq__(&self, other: &Tree) -> bool {
        self.node() == other.node()
            || self.node().span() == other.node().span() && self.alone() == other.alone()
    }

    fn __hash__(&self) -> u64 {
        FxBuildHasher.hash_one(self.alone())
    }
}

/// A fold that calls `make(labels[symbol], values)` for each node, and takes each leaf from `leaves`
/// by its position. That spares the stand-ins for NLTK a `Tree` and a call for every node.
#[pyfunction]
pub fn relabelled<'py>(
    tree: &Tree,
    make: &Bound<'py, PyAny>,
    labels: &Bound<'py, PyAny>,
    leaves: &Bound<'py, PyList>,
) -> PyResult<Bound<'py, PyAny>> {
    tree.fold_nodes(make.py(), |node, values| match node.is_leaf() {
        true => leaves.get_item(node.span().start),
        false => make.call1((labels.get_item(node.symbol().name())?, values)),
    })
}

/// One tree that `draw` makes, or a list of `k`.
pub fn samples(
    py: Python<'_>,
    k: Option<usize>,
    seed: Option<u64>,
    mut draw: impl FnMut(&mut ChaCha8Rng) -> PyResult<Tree>,
) -> PyResult<Py<PyAny>> {
    let generator = &mut generator(py, seed)?;
    one_or_list(py, k, || draw(generator))
}

fn one_or_list(
    py: Python<'_>,
    k: Option<usize>,
    mut draw: impl FnMut() -> PyResult<Tree>,
) -> PyResult<Py<PyAny>> {
    match k {
        Some(k) => (0..k).map(|_| draw()).collect::<PyResult<Vec<_>>>()?.into_py_any(py),
        None => draw()?.into_py_any(py),
    }
}

/// The same from the trees that `begin` draws by their weights.
pub fn samples_by_weight<I: Iterator<Item = Result<cyk_forest::Tree, cyk_forest::Error>> + Send>(
    py: Python<'_>,
    (k, seed): (Option<usize>, Option<u64>),
    origin: &Arc<Origin>,
    begin: impl FnOnce(ChaCha8Rng) -> Result<I, cyk_forest::Error> + Send,
) -> PyResult<Py<PyAny>> {
    let generator = generator(py, seed)?;
    let mut trees = run(py, || begin(generator))?;
    one_or_list(py, k, || {
        let none = || pyo3::exceptions::PyValueError::new_err("no tree has a weight above zero");
        Ok(Tree::new(run(py, || trees.next().transpose())?.ok_or_else(none)?, origin))
    })
}
