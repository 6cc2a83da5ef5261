//! The methods of the class `Forest`.

use std::hash::BuildHasher;
use std::sync::Arc;

use cyk_forest::forest::{Alternative, Judgement};
use cyk_forest::render::Page;
use cyk_forest::{BigUint, Count, Error};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PySlice};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::answers::Answers;
use super::candidate::judged;
use super::cause::{Cause, causes};
use super::handle::Forest;
use super::history::{Step, node_at};
use super::spans::{SpanScores, marginals};
use crate::runtime::classes;
use crate::runtime::{
    Fault, Lazy, call_back, count_object, draw, list, natural, run, run_with_gil, take_turns,
};
use crate::tree::{Tree, samples, samples_by_weight};

type Alternatives<'f> = Box<dyn Iterator<Item = Alternative<'f>> + Send + 'f>;

self_cell::self_cell!(
    struct OwnedAlternatives {
        owner: Forest,
        #[not_covariant]
        dependent: Alternatives,
    }
);

impl Forest {
    fn lazily(
        &self,
        trees: impl Iterator<Item = Result<cyk_forest::Tree, Error>> + Send + 'static,
    ) -> Lazy {
        let origin = Arc::clone(&self.origin);
        Lazy::of(trees.map(move |tree| Ok(Tree::new(tree?, &origin))))
    }

    fn one_tree(
        &self,
        py: Python<'_>,
        choose: impl FnOnce(&cyk_forest::Forest) -> Result<cyk_forest::Tree, Error> + Send,
    ) -> PyResult<Tree> {
        Ok(Tree::new(run(py, || choose(&self.inner))?, &self.origin))
    }

    fn finite_count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match run(py, || self.inner.count())? {
            Count::Infinite => Err(Error::Infinite.into_exception(py)),
            finite => count_object(py, &finite),
        }
    }

    fn nth(&self, py: Python<'_>, index: &BigUint) -> PyResult<Tree> {
        self.one_tree(py, |forest| forest.nth(index))
    }
}

#[pymethods]
impl Forest {
    /// The name of its root's nonterminal, or of a leaf's terminal.
    #[getter]
    pub fn symbol(&self) -> &str {
        self.inner.root().symbol().name()
    }

    /// The number of tokens before it.
    #[getter]
    pub fn start(&self) -> usize {
        self.inner.span().start
    }

    /// The number of tokens up to its end.
    #[getter]
    pub fn end(&self) -> usize {
        self.inner.span().end
    }

    /// Its start and end as indices into the parsed text; `None` if there was only a list of tokens.
    #[getter]
    fn offsets(&self) -> Option<(usize, usize)> {
        self.origin.offsets(self.inner.root().byte_range())
    }

    /// The line on which it begins, from 1.
    #[getter]
    fn line(&self) -> usize {
        self.inner.root().place().line()
    }

    /// The column at which it begins, in characters and from 1.
    #[getter]
    fn column(&self) -> usize {
        self.inner.root().place().column()
    }

    /// The text that it spans.
    #[getter]
    pub fn text(&self) -> &str {
        self.inner.root().text()
    }

    /// A new list of the tokens that it spans.
    #[getter]
    fn tokens<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        list(py, self.inner.span().map(|at| self.inner.tokens().text_of(at..at + 1)))
    }

    /// Whether it is a piece of the input.
    #[getter]
    pub fn is_leaf(&self) -> bool {
        self.inner.root().is_leaf()
    }

    /// Whether it is a leaf that a repair has put in.
    #[getter]
    pub fn is_missing(&self) -> bool {
        self.inner.root().is_missing()
    }

    /// Whether it has more than one tree. This counts nothing.
    #[getter]
    fn is_ambiguous(&self, py: Python<'_>) -> bool {
        py.detach(|| self.inner.is_ambiguous())
    }

    /// Whether some node is its own descendant, so that the trees have no end.
    #[getter]
    fn is_infinite(&self, py: Python<'_>) -> PyResult<bool> {
        run(py, || self.inner.is_infinite())
    }

    /// The exact number of trees as an `int`, without listing them; `math.inf` if they have no end.
    fn count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        count_object(py, &run(py, || self.inner.count())?)
    }

    /// The first tree. With a grammar for Lark or ANTLR, it is the one that this tool prefers.
    fn tree(&self, py: Python<'_>) -> PyResult<Tree> {
        self.one_tree(py, cyk_forest::Forest::tree)
    }

    /// The tree of the greatest weight, or a list of the `k` best.
    #[pyo3(signature = (k = None))]
    fn best(&self, py: Python<'_>, k: Option<usize>) -> PyResult<Py<PyAny>> {
        let best = || self.inner.best()?.take(k.unwrap_or(1)).collect::<Result<Vec<_>, _>>();
        let mut trees = run(py, best)?.into_iter().map(|tree| Tree::new(tree, &self.origin));
        match k {
            Some(_) => list(py, trees)?.into_py_any(py),
            None => trees.next().into_py_any(py),
        }
    }

    /// Every tree, lazily, by falling weight. Those that go round a cycle come too, without end.
    fn ranked(&self, py: Python<'_>) -> PyResult<Lazy> {
        Ok(self.lazily(run(py, || self.inner.clone().into_best())?))
    }

    /// A tree at random, or a list of `k` such draws. Each tree is exactly as likely as any other.
    ///
    /// If they are `weighted`, each is as likely as its share of the total weight, and there may be
    /// infinitely many. Without a `seed`, one is taken from the module `random`.
    #[pyo3(signature = (k = None, *, seed = None, weighted = false))]
    fn sample(
        &self,
        py: Python<'_>,
        k: Option<usize>,
        seed: Option<u64>,
        weighted: bool,
    ) -> PyResult<Py<PyAny>> {
        if weighted {
            return samples_by_weight(py, (k, seed), &self.origin, |rng| {
                self.inner.samples_by_weight(rng)
            });
        }
        samples(py, k, seed, |generator| self.one_tree(py, |forest| forest.sample(generator)))
    }

    /// The natural logarithm of the sum of all trees' weights.
    fn log_total(&self, py: Python<'_>) -> PyResult<f64> {
        run(py, || self.inner.log_total())
    }

    /// For each `(symbol, start, end)`: the weight of the trees that have that node, over the total.
    ///
    /// A leaf's symbol is a `Terminal`. A tree that has a node twice, as on a cycle, counts twice.
    fn shares<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let listed = run(py, || {
            // Precedence and filters can make several nodes of one symbol and span.
            let (shares, mut sums) = (self.inner.shares()?, FxHashMap::default());
            for node in self.inner.nodes()? {
                *sums.entry((node.symbol(), node.span())).or_insert(0.0) += shares.of(node);
            }
            let keys = self.inner.nodes()?.rev().map(|node| (node.symbol(), node.span()));
            Ok::<_, Error>(Vec::from_iter(keys.filter_map(|key| sums.remove_entry(&key))))
        })?;
        let shares = PyDict::new(py);
        for (done, ((symbol, span), share)) in listed.into_iter().enumerate() {
            take_turns(py, done)?;
            shares.set_item((classes::symbol(py, symbol)?, span.start, span.end), share)?;
        }
        Ok(shares)
    }

    /// The `shares` of the nonterminals as an array of floats, in the form that `score` takes.
    fn marginals<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        marginals(py, &self.inner, &self.origin.limits)
    }

    /// By each rule's `index`: how often a tree uses it, on average by weight.
    fn expected_uses(&self, py: Python<'_>) -> PyResult<Vec<f64>> {
        run(py, || self.inner.shares().map(|shares| shares.expected_uses()))
    }

    /// The forest of the trees whose every node `keep(candidate)` accepts; `None` if none is left.
    ///
    /// The same `Candidate` must always get the same answer.
    fn filter(&self, keep: &Bound<'_, PyAny>) -> PyResult<Option<Forest>> {
        judged(self, keep, |answer| answer.is_truthy().map(Judgement::from))
    }

    /// The same trees, with `score(candidate)` added to their `log_weight` at every node.
    ///
    /// The same `Candidate` must always get the same answer. In place of a function, an array such
    /// as NumPy's can give `score[start, end, symbol]`, where the symbol is an index into the
    /// grammar's `nonterminals`. That is much faster.
    fn score(&self, score: &Bound<'_, PyAny>) -> PyResult<Forest> {
        if !score.is_callable() {
            let step = Step::Scored(SpanScores::of_array(score, &self.inner)?);
            let inner = run(score.py(), || step.take_again(&self.inner))?;
            return Ok(self.after(step, inner));
        }
        let scored = judged(self, score, |answer| answer.extract().map(Judgement::Score))?;
        Ok(scored.expect("a score takes no tree away"))
    }

    /// The forest of the trees with a node for which `is_wanted(node)` holds; `None` if none has.
    fn require(&self, py: Python<'_>, is_wanted: &Bound<'_, PyAny>) -> PyResult<Option<Forest>> {
        let mut answers = Answers::default();
        let ask = |node| {
            let answer = call_back(|| is_wanted.call1((self.at(node),))?.is_truthy()) == Some(true);
            answers.note_wish(node, answer);
            answer
        };
        let kept = run_with_gil(py, || self.inner.require(ask))?;
        Ok(kept.map(|inner| self.after(Step::Required(answers), inner)))
    }

    /// The causes of its ambiguity, the most frequent first.
    fn explain(&self, py: Python<'_>) -> PyResult<Vec<Cause>> {
        run(py, || causes(self))
    }

    /// Every node and leaf once, children before their parents unless they are on a cycle together.
    fn nodes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        list(py, run(py, || self.inner.nodes())?.map(|node| self.at(node)))
    }

    /// Each way to choose the children of its root, lazily.
    fn alternatives(&self) -> Lazy {
        let mut all =
            OwnedAlternatives::new(self.clone(), |it| Box::new(it.inner.root().alternatives()));
        Lazy::new(move |py| {
            all.with_dependent_mut(|forest, all| {
                all.next().map(|it| forest.alternative(py, &it)).transpose()
            })
        })
    }

    /// The forest as source for Graphviz.
    fn dot(&self, py: Python<'_>) -> PyResult<String> {
        run(py, || self.inner.dot())
    }

    /// The web page of `cyk explore`, which shows one tree at a time and needs no network. Of a
    /// forest with more than `most_items` nodes and alternatives, it shows what the best trees use.
    /// By default that is 100,000 if the forest has weights.
    #[pyo3(signature = (*, most_items = None))]
    fn html(&self, py: Python<'_>, most_items: Option<usize>) -> PyResult<String> {
        let page = Page::of_forest(&self.inner).notation(self.origin.rules.notation);
        run(py, || most_items.map_or(page, |most| page.most_items(most)).html())
    }

    fn _repr_html_<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        draw("forest_html", this)
    }

    fn __iter__(&self) -> Lazy {
        self.lazily(self.inner.clone().into_trees())
    }

    fn __bool__(&self) -> bool {
        true
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        // `list` asks for the length, and goes on without it only after this error.
        if self.is_infinite(py)? {
            return Err(PyTypeError::new_err("the trees have no end, so there is no len()"));
        }
        let length = self.count(py)?.extract::<isize>().map(isize::unsigned_abs);
        length.map_err(|_| {
            PyOverflowError::new_err("there are too many trees for len() or a list; use count()")
        })
    }

    fn __getitem__(&self, py: Python<'_>, index: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        if index.is_instance_of::<PySlice>() {
            // A `range` knows how to slice numbers of any size.
            let all = py.import("builtins")?.call_method1("range", (self.finite_count(py)?,))?;
            let trees = all.get_item(index)?.try_iter()?.map(|it| self.nth(py, &natural(&it?)?));
            return trees.collect::<PyResult<Vec<_>>>()?.into_py_any(py);
        }
        let mut index = py.import("operator")?.call_method1("index", (index,))?;
        if index.lt(0)? {
            index = index.add(self.finite_count(py)?)?;
        }
        if index.lt(0)? {
            return Err(PyIndexError::new_err("the index is before the first tree"));
        }
        self.nth(py, &natural(&index)?)?.into_py_any(py)
    }

    fn __reduce__(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.history.reduce(py, &self.origin, &self.inner)
    }

    /// The forest after a step that a pickle holds.
    fn _after(&self, py: Python<'_>, kind: &str, detail: &Bound<'_, PyAny>) -> PyResult<Forest> {
        if kind == "part" {
            let address = detail.extract()?;
            return Ok(self.at(run(py, || node_at(&self.inner, &address))?));
        }
        let step = match kind {
            "scored" => Step::Scored(SpanScores::of_bytes(detail.extract()?)),
            "judged" => Step::Judged(Answers(detail.extract()?)),
            _ => Step::Required(Answers(detail.extract()?)),
        };
        let inner = run(py, || step.take_again(&self.inner))?;
        Ok(self.after(step, inner))
    }

    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: &Bound<'py, PyAny>) -> Bound<'py, Self> {
        this
    }

    fn __repr__(&self) -> String {
        format!("<Forest {:?}>", self.inner.root())
    }

    fn __eq__(&self, other: &Forest) -> bool {
        self.inner.root() == other.inner.root()
    }

    fn __hash__(&self) -> u64 {
        FxBuildHasher.hash_one(self.inner.root())
    }
}
