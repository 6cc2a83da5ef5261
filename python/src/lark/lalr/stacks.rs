//! The two lists that are the state of Lark's LALR parser, which a program may read and change.

use cyk_forest::stand_in::LrStack;
use cyk_forest::tree::{Fate, Role};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::pass::Plan;
use crate::lark::objects::style::Style;

pub struct Stacks<'a, 'py> {
    pub states: Bound<'py, PyList>,
    pub values: Bound<'py, PyList>,
    /// By rule: the function that makes its value, or `None` for a tree. Without these, the value is
    /// the list of children.
    pub callbacks: Option<Bound<'py, PyList>>,
    /// By rule. There are none if the functions shape their children themselves.
    pub plans: &'a [Plan],
    pub style: &'a Style,
}

impl<'py> Stacks<'_, 'py> {
    /// The children that a rule keeps, with its nulls, and with the children of those it splices.
    fn shaped(&self, plan: &Plan, children: &Bound<'py, PyList>) -> PyResult<Bound<'py, PyList>> {
        let py = children.py();
        let mut kept = PyList::empty(py);
        let mut rest = children.iter().zip(&plan.are_spliced);
        for &fate in &plan.fates {
            match (fate, if fate == Fate::Null { None } else { rest.next() }) {
                (Fate::Null, _) if self.style.has_placeholders => kept.append(py.None())?,
                (Fate::Kept, Some((child, false))) => kept.append(child)?,
                (Fate::Kept, Some((child, true))) => {
                    let inner = child.getattr(intern!(py, "children"))?;
                    match inner.cast::<PyList>() {
                        // A loop grows its one list, or it would take quadratic time.
                        Ok(list) if kept.is_empty() => kept = list.clone(),
                        _ => kept.set_slice(kept.len(), kept.len(), &inner)?,
                    }
                }
                _ => {}
            }
        }
        Ok(kept)
    }

    fn value(&self, rule: usize, mut children: Bound<'py, PyList>) -> PyResult<Bound<'py, PyAny>> {
        let Some(callbacks) = &self.callbacks else { return Ok(children.into_any()) };
        if let Some(plan) = self.plans.get(rule) {
            children = self.shaped(plan, &children)?;
            if plan.role == Role::Collapsed && children.len() == 1 {
                return children.get_item(0);
            }
        }
        match callbacks.get_item(rule)? {
            none if none.is_none() => self.style.tree(Some(rule), children, None),
            callback => callback.call1((children,)),
        }
    }
}

/// Takes off the last so many items.
fn split_off<'py>(list: &Bound<'py, PyList>, count: usize) -> PyResult<Bound<'py, PyList>> {
    let first = list.len().saturating_sub(count);
    let taken = list.get_slice(first, list.len());
    list.del_slice(first, list.len()).map(|()| taken)
}

impl LrStack for Stacks<'_, '_> {
    type Error = PyErr;

    fn state(&self) -> PyResult<u32> {
        self.states.get_item(self.states.len().saturating_sub(1))?.extract()
    }

    fn reduce(&mut self, rule: u32, children: usize) -> PyResult<()> {
        self.states.del_slice(self.states.len().saturating_sub(children), self.states.len())?;
        if self.callbacks.is_some() && self.plans.get(rule as usize).is_some_and(|it| it.is_idle) {
            return Ok(());
        }
        let children = split_off(&self.values, children)?;
        self.values.append(self.value(rule as usize, children)?)
    }

    fn push(&mut self, state: u32) -> PyResult<()> {
        self.states.append(state)
    }
}
