//! Lark's own `Tree` and `Token` objects, from a forest.
//!
//! The [`builder`] makes one node from its children, in Lark's shape, and [`leaves`] has the tokens.
//! It is driven by the first tree, or by all alternatives in [`explicit`].

mod builder;
mod collector;
mod explicit;
mod leaves;
mod style;

use cyk_forest::tree::Event;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::forest::handle::Forest;
use crate::grammar::Grammar;
use crate::runtime::{run, run_with_gil};
use builder::Builder;
use leaves::Leaves;
use style::{Positions, Style};

#[pyclass(frozen, module = "cyk_forest._native")]
pub struct LarkTrees {
    style: Style,
    is_explicit: bool,
}

#[pymethods]
impl LarkTrees {
    /// `positions` is Lark's `propagate_positions`: a `bool`, or a function that picks children.
    #[new]
    fn new(
        grammar: &Grammar,
        positions: Bound<'_, PyAny>,
        placeholders: bool,
        explicit: bool,
    ) -> PyResult<LarkTrees> {
        let style = Style::new(&grammar.inner, positions, placeholders)?;
        Ok(LarkTrees { style, is_explicit: explicit })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        if let Positions::Picked(pick) = &self.style.positions { visit.call(pick) } else { Ok(()) }
    }

    /// `tokens` are those that were parsed, if Lark's lexer has made them.
    fn build<'py>(
        &self,
        py: Python<'py>,
        forest: &Forest,
        tokens: Option<Vec<Bound<'py, PyAny>>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let tree = run(py, || forest.inner.tree())?;
        let mut builder = Builder::new(py, &self.style, forest, Leaves::new(forest, tokens));
        run_with_gil(py, || {
            if self.is_explicit && forest.inner.is_ambiguous() {
                let root = explicit::build(&mut builder, &forest.inner, &tree)?;
                return builder.object(root);
            }
            let mut items = Vec::new();
            for event in tree.walk() {
                let Event::Leave(node) = event else { continue };
                let Some(rule) = node.rule() else {
                    items.push(builder.leaf(node.symbol(), node.span().start, node.byte_range()));
                    continue;
                };
                let symbols = node.children().map(|child| child.symbol());
                let first = items.len() - symbols.clone().count();
                let item = builder.node(rule, symbols, &items[first..])?;
                items.truncate(first);
                items.push(item);
            }
            builder.object(items[0])
        })
    }
}
