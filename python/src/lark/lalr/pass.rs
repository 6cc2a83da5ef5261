//! Lark's tree from the reductions of its LALR parser, in one pass that no callback interrupts.

use cyk_forest::grammar::{Rule, Symbol};
use cyk_forest::stand_in::{LrStack, LrTable, Machine, Next};
use cyk_forest::tree::{Fate, Role, Shaper};
use pyo3::prelude::*;

use crate::lark::objects::builder::{Builder, ItemId};
use crate::lark::objects::style::Style;
use crate::runtime::Fault;

/// What a reduction does with the children of its rule.
pub struct Plan {
    pub fates: Box<[Fate]>,
    /// By child.
    pub are_spliced: Box<[bool]>,
    pub role: Role,
    /// Whether it just hands on its only child. In an expression, most reductions do.
    pub is_idle: bool,
}

impl Plan {
    pub fn new(rule: Rule<'_>, shaper: &mut Shaper<'_>, style: &Style) -> Plan {
        let fates = Box::from(shaper.fates(rule, rule.rhs()));
        // Lark goes by the name, whatever alias the child's own rule has.
        let is_spliced = |it: Symbol<'_>| !it.is_terminal() && it.name().starts_with('_');
        let are_spliced = Box::from_iter(rule.rhs().map(is_spliced));
        let gives_way = rule.role() == Role::Collapsed && *fates == [Fate::Kept];
        let is_idle = gives_way && !are_spliced[0] && !style.calls_back();
        Plan { fates, are_spliced, role: rule.role(), is_idle }
    }
}

pub struct Pass<'m, 'py> {
    pub machine: &'m Machine,
    /// By rule.
    pub plans: &'m [Plan],
    pub builder: Builder<'m, 'py>,
    pub states: Vec<u32>,
    pub items: Vec<ItemId>,
}

impl LrStack for Pass<'_, '_> {
    type Error = PyErr;

    fn state(&self) -> PyResult<u32> {
        Ok(self.states[self.states.len() - 1])
    }

    fn reduce(&mut self, rule: u32, children: usize) -> PyResult<()> {
        let first = self.items.len() - children;
        self.states.truncate(first + 1);
        let Plan { fates, role, is_idle: false, .. } = &self.plans[rule as usize] else {
            return Ok(());
        };
        let item = self.builder.node_by_fates(rule as usize, *role, fates, &self.items[first..])?;
        self.items.truncate(first);
        self.items.push(item);
        Ok(())
    }

    fn push(&mut self, state: u32) -> PyResult<()> {
        self.states.push(state);
        Ok(())
    }
}

impl<'py> Pass<'_, 'py> {
    /// The tree of a text from a byte on, which is accepted in the state `last`. There is none if
    /// Lark would raise an exception, or would place a token in a way of its own.
    pub fn read(
        mut self,
        py: Python<'py>,
        table: &LrTable,
        text: &str,
        mut at: usize,
        last: u32,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let mut cutter = self.machine.cutter();
        // The value of the last dedents then depends on which of them the margin has caused.
        let ends_in_margin = text.ends_with([' ', '\t']);
        loop {
            let next = cutter.next(text, at, self.state()?).map_err(|it| it.into_exception(py))?;
            let (terminal, bytes) = match next {
                Next::Token(_, bytes) if bytes.start == text.len() && ends_in_margin => {
                    return Ok(None);
                }
                Next::Token(terminal, bytes) => (terminal, bytes),
                Next::End => break,
                Next::Trouble => return Ok(None),
            };
            if !table.feed(&mut self, terminal, None)? {
                return Ok(None);
            }
            at = bytes.end;
            let terminal = self.machine.symbol(terminal);
            self.items.push(match bytes.is_empty() {
                true => self.builder.margin(terminal),
                false => self.builder.leaf(terminal, 0, bytes),
            });
        }
        let is_accepted = table.feed(&mut self, table.end(), Some(last))?;
        is_accepted.then(|| self.builder.object(self.items[0])).transpose()
    }
}
