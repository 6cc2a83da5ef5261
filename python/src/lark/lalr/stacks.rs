//! The two lists that are the state of Lark's LALR parser, which a program may read and change.

use cyk_forest::stand_in::LrStack;
use pyo3::prelude::*;
use pyo3::types::PyList;

pub struct Stacks<'a, 'py> {
    pub states: &'a Bound<'py, PyList>,
    pub values: &'a Bound<'py, PyList>,
    /// By rule: what makes its value of a list of children. Without these, the list is the value.
    pub callbacks: Option<&'a Bound<'py, PyList>>,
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
        let children = split_off(self.values, children)?;
        self.values.append(match self.callbacks {
            Some(callbacks) => callbacks.get_item(rule as usize)?.call1((children,))?,
            None => children.into_any(),
        })
    }

    fn push(&mut self, state: u32) -> PyResult<()> {
        self.states.append(state)
    }
}
