//! Lark's basic or contextual lexer, and its LALR parser.

use std::iter::repeat_with;

use crate::lark::objects::style::Positions;
use cyk_forest::grammar::Symbol;
use cyk_forest::stand_in::{Action, LrTable, Machine};
use cyk_forest::tree::{Fate, Role, Shaper};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use pyo3::{PyTraverseError, PyVisit, intern};
use rustc_hash::FxHashMap;

use super::cursor::{LarkCursor, byte_after};
use super::pass::{Pass, Plan};
use super::stacks::Stacks;
use crate::grammar::Grammar;
use crate::lark::objects::builder::Builder;
use crate::lark::objects::leaves::{Leaves, Lexed};
use crate::lark::trees::LarkTrees;
use crate::runtime::{Characters, Limits, run, run_with_gil, take_turns};

/// A symbol's name, whether it is shifted, and the state or the rule that it leads to.
type NamedAction<'m> = (&'m str, bool, u32);

/// What Lark calls the end of the text.
const END: &str = "$END";

/// A rule's left side, its trees' `data`, whether that is an alias and whether it gives way to an
/// only child, and its entries. Each has a name, whether that is a terminal's, and whether it is
/// dropped. A null has no name.
type RuleFacts<'m> = (&'m str, Py<PyAny>, bool, bool, Vec<(Option<&'m str>, bool, bool)>);

#[pyclass(frozen, module = "cyk_forest._native")]
pub struct LarkMachine {
    inner: Machine,
    trees: Py<LarkTrees>,
    limits: Limits,
    /// By rule, for LALR.
    plans: Vec<Plan>,
    /// The number of each terminal, by Lark's name for it.
    numbers: FxHashMap<String, u32>,
    ranked_names: Vec<Py<PyString>>,
}

fn lark_name(symbol: Symbol<'_>) -> &str {
    symbol.lark_name().unwrap_or(symbol.name())
}

impl LarkMachine {
    fn table(&self) -> PyResult<&LrTable> {
        self.inner.table().ok_or_else(|| PyValueError::new_err("the grammar is not for LALR"))
    }
}

#[pymethods]
impl LarkMachine {
    #[new]
    fn new(
        py: Python<'_>,
        grammar: &Grammar,
        trees: Py<LarkTrees>,
        limits: Limits,
    ) -> PyResult<Self> {
        let inner = run(py, || Machine::new(&grammar.inner, &limits.inner))?;
        let mut shaper = Shaper::new(&grammar.inner);
        let plain_rules = grammar.inner.rules().filter(|_| inner.table().is_some());
        let plans =
            plain_rules.map(|rule| Plan::new(rule, &mut shaper, &trees.get().style)).collect();
        let terminals = inner.symbols().zip(0..).filter(|it| it.0.is_terminal());
        let numbers = terminals.map(|(terminal, number)| (lark_name(terminal).to_owned(), number));
        let end = inner.table().map(|table| (END.to_owned(), table.end()));
        Ok(LarkMachine {
            numbers: numbers.chain(end).collect(),
            ranked_names: inner
                .ranked_names()
                .map(|it| PyString::intern(py, it).unbind())
                .collect(),
            inner,
            trees,
            limits,
            plans,
        })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.trees)
    }

    /// The terminals that the lexer knows, by rank.
    fn ranked_names(&self) -> &[Py<PyString>] {
        &self.ranked_names
    }

    fn ignored_names(&self) -> Vec<&str> {
        self.inner.ignored_names().collect()
    }

    /// Those that it tries in a state, or else in any, and does not ignore.
    fn tried(&self, state: Option<u32>) -> Vec<&str> {
        self.inner.tried(state).collect()
    }

    /// The tokens from where one of Lark's `LexerState`s stands. The lexer is contextual if it has a
    /// `ParserState`. The callbacks go by rank.
    fn cursor(
        &self,
        lexer_state: Bound<'_, PyAny>,
        parser_state: Option<Py<PyAny>>,
        callbacks: Vec<Option<Py<PyAny>>>,
        last_with_callback: Option<u32>,
    ) -> PyResult<LarkCursor> {
        let py = lexer_state.py();
        let part = lexer_state.getattr("text")?;
        let text = part.getattr("text")?.cast_into::<PyString>()?;
        let names = self.ranked_names.iter().map(|it| it.clone_ref(py));
        Ok(LarkCursor {
            cutter: self.inner.cutter(),
            trees: self.trees.clone_ref(py),
            terminals: names.zip(callbacks.into_iter().chain(repeat_with(|| None))).collect(),
            last_with_callback,
            end: byte_after(&text, part.getattr("end")?.extract()?)?,
            text: text.unbind(),
            lexer_state: lexer_state.unbind(),
            parser_state,
            reached: (0, 0),
        })
    }

    fn rules(&self, py: Python<'_>) -> Vec<RuleFacts<'_>> {
        let mut all = Vec::new();
        for (rule, Plan { fates, .. }) in self.inner.grammar().rules().zip(&self.plans) {
            let mut symbols = rule.rhs();
            let entry = |&fate: &Fate| {
                let symbol = if fate == Fate::Null { None } else { symbols.next() };
                (
                    symbol.map(lark_name),
                    symbol.is_some_and(Symbol::is_terminal),
                    fate == Fate::Dropped,
                )
            };
            let entries = fates.iter().map(entry).collect();
            let data = self.trees.get().style.data[rule.index()].clone_ref(py);
            let collapses = rule.role() == Role::Collapsed;
            all.push((rule.lhs().name(), data, rule.name().is_some(), collapses, entries));
        }
        all
    }

    /// By state.
    fn actions(&self) -> PyResult<Vec<Vec<NamedAction<'_>>>> {
        let table = self.table()?;
        let described = |(symbol, action): (u32, Action)| {
            let name =
                if symbol == table.end() { END } else { lark_name(self.inner.symbol(symbol)) };
            match action {
                Action::Shift(state) => (name, true, state),
                Action::Reduce(rule) => (name, false, rule),
            }
        };
        let states = (0..).take(table.states());
        Ok(states.map(|state| table.actions(state).map(described).collect()).collect())
    }

    /// The states before and after the start symbol of this number.
    fn start(&self, number: usize) -> PyResult<[u32; 2]> {
        Ok(self.table()?.start(number))
    }

    /// Feeds tokens to one of Lark's `ParserState`s, as far as it takes them. Gives the last that it
    /// was fed, and whether it took that. The end is taken in the state `last`.
    fn feed<'py>(
        &self,
        parser_state: &Bound<'py, PyAny>,
        tokens: &Bound<'py, PyAny>,
        last: Option<u32>,
    ) -> PyResult<(Option<Bound<'py, PyAny>>, bool)> {
        let py = tokens.py();
        let table = self.table()?;
        let style = &self.trees.get().style;
        let conf = parser_state.getattr(intern!(py, "parse_conf"))?;
        let by_name = conf.getattr(intern!(py, "callbacks"))?.cast_into::<PyDict>()?;
        let by_rule = conf.getattr(intern!(py, "parse_table"))?.getattr(intern!(py, "by_rule"))?;
        let mut stacks = Stacks {
            states: parser_state.getattr(intern!(py, "state_stack"))?.cast_into()?,
            values: parser_state.getattr(intern!(py, "value_stack"))?.cast_into()?,
            callbacks: (!by_name.is_empty()).then(|| by_rule.cast_into()).transpose()?,
            plans: if let Positions::Off = style.positions { &self.plans } else { &[] },
            style,
        };
        let mut fed = None;
        for (done, token) in tokens.try_iter()?.enumerate() {
            take_turns(py, done)?;
            let token = fed.insert(token?);
            let name = token.getattr(intern!(py, "type"))?;
            let number = name.extract::<&str>().ok().and_then(|name| self.numbers.get(name));
            if number.map(|&terminal| table.feed(&mut stacks, terminal, last)).transpose()?
                != Some(true)
            {
                return Ok((fed, false));
            } else if last.is_none() {
                let value = by_name.get_item(name)?.map(|callback| callback.call1((&*token,)));
                stacks.values.append(value.transpose()?.as_ref().unwrap_or(token))?;
            }
        }
        Ok((fed, true))
    }

    /// The tree of a part of a text, as the start symbol of this number. It is
    /// `NotImplemented` if the text has to be taken token by token.
    fn parse<'py>(
        &self,
        text: Bound<'py, PyString>,
        start: usize,
        end: usize,
        number: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = text.py();
        let table = self.table()?;
        let [first, last] = table.start(number);
        let at = byte_after(&text, start)?;
        let text = &text.to_str()?[..byte_after(&text, end)?];
        let characters = Characters::of(text);
        let leaves = Leaves::new(py, text, &characters, Lexed::Basic);
        let grammar = self.inner.grammar();
        let pass = Pass {
            machine: &self.inner,
            plans: &self.plans,
            builder: Builder::new(py, &self.trees.get().style, grammar, &self.limits, leaves),
            states: vec![first],
            items: Vec::new(),
        };
        let tree = run_with_gil(py, || pass.read(py, table, text, at, last))?;
        Ok(tree.unwrap_or_else(|| py.NotImplemented().into_bound(py)))
    }
}
