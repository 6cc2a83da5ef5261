//! Lark's trees from a forest.

use cyk_forest::tree::Event;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::explicit;
use crate::forest::handle::Forest;
use crate::grammar::Grammar;
use crate::lark::objects::builder::Builder;
use crate::lark::objects::leaves::{Leaves, Lexed};
use crate::lark::objects::style::{Positions, Style};
use crate::runtime::{Characters, Origin, run, run_with_gil};

#[pyclass(frozen, module = "cyk_forest._native")]
pub struct LarkTrees {
    pub(in crate::lark) style: Style,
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
        tree_class: Option<Py<PyAny>>,
    ) -> PyResult<LarkTrees> {
        let style = Style::new(&grammar.inner, positions, placeholders, tree_class)?;
        Ok(LarkTrees { style, is_explicit: explicit })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.style.own_tree_class)?;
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
        let Origin { characters, limits, .. } = &*forest.origin;
        let unchanged = Characters::default();
        let lexed = tokens.map_or(Lexed::Dynamic, Lexed::Given);
        let text = forest.inner.tokens().text();
        let leaves = Leaves::new(py, text, characters.as_ref().unwrap_or(&unchanged), lexed);
        let mut builder = Builder::new(py, &self.style, forest.inner.grammar(), limits, leaves);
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
