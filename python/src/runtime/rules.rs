//! A grammar's rules as instances of the package's class `Rule`.

use std::sync::{Mutex, MutexGuard, PoisonError};

use cyk_forest::Notation;
use cyk_forest::grammar::{Expr, Rule, Symbol};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use rustc_hash::FxHashMap;

use super::classes::{record, symbol};

/// Makes each rule once, since that takes far longer than the rest of a visit to a node.
pub struct Rules {
    /// The native module's `Grammar` that has them.
    grammar: Py<PyAny>,
    /// The style in which they are shown.
    pub notation: Notation,
    /// By index: the rule, and the weight that it had where it was last seen.
    known: Mutex<FxHashMap<usize, (f64, Py<PyAny>)>>,
}

impl Rules {
    pub fn new(grammar: &Bound<'_, PyAny>, notation: Notation) -> Rules {
        Rules { grammar: grammar.clone().unbind(), notation, known: Mutex::default() }
    }

    pub fn one(&self, py: Python<'_>, rule: Rule<'_>) -> PyResult<Py<PyAny>> {
        if let Some((weight, known)) = self.known().get(&rule.index())
            && *weight == rule.weight()
        {
            return Ok(known.clone_ref(py));
        }
        let made = self.make(py, rule)?;
        let outdated = self.known().insert(rule.index(), (rule.weight(), made.clone_ref(py)));
        // Freeing an object can run Python, which must not happen under the lock.
        drop(outdated);
        Ok(made)
    }

    pub fn all<'g>(
        &self,
        py: Python<'_>,
        rules: impl IntoIterator<Item = Rule<'g>>,
    ) -> PyResult<Vec<Py<PyAny>>> {
        rules.into_iter().map(|rule| self.one(py, rule)).collect()
    }

    fn known(&self) -> MutexGuard<'_, FxHashMap<usize, (f64, Py<PyAny>)>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn make(&self, py: Python<'_>, rule: Rule<'_>) -> PyResult<Py<PyAny>> {
        let symbols = rule.rhs().map(|it| symbol(py, it)).collect::<PyResult<Vec<_>>>()?;
        let text = rule.written_in(self.notation);
        let mut rhs = PyTuple::new(py, symbols)?.into_any();
        let expr = rule.to_expr();
        if expr != Some(bare_symbols(rule)) {
            let copy = expr.map(|_| (&self.grammar, rule.index()));
            let source = (rhs, &text, copy);
            rhs = py.import("cyk_forest._sources")?.call_method1("with_source", source)?;
        }
        let line = rule.place().map(|place| place.line());
        let column = rule.place().map(|place| place.column());
        let lhs = rule.lhs().name();
        let fields =
            (rule.index(), lhs, rhs, rule.weight(), rule.name(), text, line, column, rule.file());
        record(py, "Rule", fields)
    }
}

/// What a rule would be without its operators, patterns and marks.
fn bare_symbols(rule: Rule<'_>) -> Expr {
    let plain = |symbol: Symbol<'_>| match symbol.is_terminal() {
        true => Expr::terminal(symbol.name()),
        false => Expr::nonterminal(symbol.name()),
    };
    Expr::sequence(rule.rhs().map(plain))
}
