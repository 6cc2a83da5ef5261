//! Reading and building grammars, for the class `Grammar` and the stand-in for Lark.

mod ll1;

use std::io;
use std::panic::AssertUnwindSafe;
use std::str::FromStr;

use cyk_forest::grammar::{Expr, Form, Warning};
use cyk_forest::notation::{LarkLexer, LarkOptions, Reader};
use cyk_forest::stand_in::StandIn;
use cyk_forest::{GrammarError, Notation, UnknownName};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::runtime::{Limits, Rules, call_back, run};

/// A rule's left side, its right side, its weight and its name.
type GivenRule = (String, RightSide, Option<f64>, Option<String>);

#[derive(FromPyObject)]
enum RightSide {
    /// That of another grammar's rule, by its index.
    Copied(Py<Grammar>, usize),
    /// Names, with whether each is a terminal's.
    Symbols(Vec<(String, bool)>),
}

impl RightSide {
    fn into_parts(self) -> PyResult<Vec<Expr>> {
        let symbol = |(name, is_terminal): (String, bool)| match is_terminal {
            true => Expr::terminal(name),
            false => Expr::nonterminal(name),
        };
        match self {
            RightSide::Symbols(symbols) => Ok(symbols.into_iter().map(symbol).collect()),
            RightSide::Copied(grammar, index) => {
                let rule = grammar.get().inner.rules().nth(index);
                let expr = rule.and_then(|rule| rule.to_expr());
                Ok(vec![
                    expr.ok_or_else(|| PyValueError::new_err("there is no such rule to copy"))?,
                ])
            }
        }
    }
}

/// The package's class of this name.
#[derive(FromPyObject)]
struct LarkSettings {
    lalr: bool,
    lexer: String,
    indent: Option<[String; 3]>,
    keep_all_tokens: bool,
    flags: String,
    find: Option<Py<PyAny>>,
    starts: Vec<String>,
    always_accepted: Vec<String>,
    priority_factor: i32,
    indenter: Option<(Vec<String>, Vec<String>, u32)>,
}

impl LarkSettings {
    fn into_options(self) -> LarkOptions {
        let lexer = match &*self.lexer {
            "basic" => LarkLexer::Basic,
            "dynamic_complete" => LarkLexer::DynamicComplete,
            _ => LarkLexer::Auto,
        };
        let mut options = LarkOptions::new()
            .lalr(self.lalr)
            .lexer(lexer)
            .keep_all_tokens(self.keep_all_tokens)
            .pattern_flags(&self.flags);
        if let Some([newline, indent, dedent]) = &self.indent {
            options = options.indent(newline, indent, dedent);
        }
        if let Some(find) = self.find.map(AssertUnwindSafe) {
            options = options.finder(move |path, importer| {
                call_back(|| Python::attach(|py| find.call1(py, (path, importer))?.extract(py)))?
            });
        }
        let LarkSettings { starts, always_accepted, indenter, .. } = self;
        let priority_factor = Some(self.priority_factor);
        StandIn { starts, always_accepted, priority_factor, indenter }.with(options)
    }
}

#[pyclass(frozen, weakref, module = "cyk_forest._native")]
pub struct Grammar {
    pub inner: cyk_forest::Grammar,
    pub notation: Notation,
}

#[pymethods]
impl Grammar {
    #[staticmethod]
    #[pyo3(signature = (text, load, limits, *, extension = "", notation = None, split = None, lark = None))]
    fn read(
        text: &str,
        load: Bound<'_, PyAny>,
        limits: Limits,
        extension: &str,
        notation: Option<&str>,
        split: Option<&str>,
        lark: Option<LarkSettings>,
    ) -> PyResult<Grammar> {
        let (py, load) = (load.py(), AssertUnwindSafe(load.unbind()));
        let mut reader =
            Reader::new().limits(limits.inner).extension(extension).loader(move |name| {
                let text = call_back(|| Python::attach(|py| load.call1(py, (name,))?.extract(py)));
                text.flatten().ok_or(io::ErrorKind::NotFound.into())
            });
        if let Some(notation) = notation {
            reader = reader.notation(named(notation)?);
        }
        if let Some(split) = split {
            reader = reader.split(named(split)?);
        }
        if let Some(settings) = lark {
            reader = reader.lark(settings.into_options());
        }
        let (inner, notation, _) = run(py, || reader.read_with_reason(text))?;
        Ok(Grammar { inner, notation })
    }

    #[staticmethod]
    fn build(py: Python<'_>, rules: Vec<GivenRule>) -> PyResult<Grammar> {
        let mut builder = cyk_forest::Grammar::builder();
        for (lhs, rhs, weight, name) in rules {
            let rule = builder.rule(lhs, rhs.into_parts()?);
            if let Some(weight) = weight {
                rule.weight(weight);
            }
            if let Some(name) = name {
                rule.name(name);
            }
        }
        let inner = run(py, || builder.build())?;
        Ok(Grammar { inner, notation: Notation::Cfg })
    }

    #[pyo3(signature = (start, ignore_case = false, reserved = false, precedence = true))]
    fn adjusted(
        &self,
        py: Python<'_>,
        start: Option<&str>,
        ignore_case: bool,
        reserved: bool,
        precedence: bool,
    ) -> PyResult<Grammar> {
        run(py, || {
            let mut inner = start.map_or(Ok(self.inner.clone()), |it| self.inner.with_start(it))?;
            if ignore_case {
                inner = inner.ignoring_case();
            }
            if reserved {
                inner = inner.with_reserved_literals();
            }
            if !precedence {
                inner = inner.without_precedence();
            }
            Ok::<_, GrammarError>(Grammar { inner, notation: self.notation })
        })
    }

    fn with_weights(&self, py: Python<'_>, weights: Vec<f64>) -> PyResult<Grammar> {
        let inner = run(py, || self.inner.with_weights(weights))?;
        Ok(Grammar { inner, notation: self.notation })
    }

    fn convert(&self, py: Python<'_>, form: &str, limits: Limits) -> PyResult<Grammar> {
        let form = named(form)?;
        let inner = run(py, || self.inner.convert(form, &limits.inner))?;
        Ok(Grammar { inner, notation: Notation::Cfg })
    }

    fn convert_in_steps(
        &self,
        py: Python<'_>,
        form: &str,
        limits: Limits,
    ) -> PyResult<Vec<(&'static str, Grammar)>> {
        let form = named(form)?;
        let steps = run(py, || self.inner.convert_in_steps(form, &limits.inner))?;
        let step = |(form, inner)| (Form::name(form), Grammar { inner, notation: Notation::Cfg });
        Ok(steps.into_iter().map(step).collect())
    }

    fn analyze_ll1(this: &Bound<'_, Self>, limits: Limits) -> PyResult<Py<PyAny>> {
        let Grammar { inner, notation } = this.get();
        let sets = run(this.py(), || inner.analyze_ll1(&limits.inner))?;
        let nonterminals = Vec::from_iter(inner.nonterminals());
        ll1::ll1_record(this.py(), &sets, &nonterminals, &Rules::new(this, *notation))
    }

    fn latex(&self, py: Python<'_>) -> String {
        py.detach(|| self.inner.latex())
    }

    fn start(&self) -> &str {
        self.inner.start().name()
    }

    fn notation(&self) -> &'static str {
        self.notation.name()
    }

    fn rules(this: &Bound<'_, Self>) -> PyResult<Vec<Py<PyAny>>> {
        let Grammar { inner, notation } = this.get();
        Rules::new(this, *notation).all(this.py(), inner.rules())
    }

    fn nonterminals(&self) -> Vec<&str> {
        self.inner.nonterminals().map(|it| it.name()).collect()
    }

    fn terminals(&self) -> Vec<&str> {
        self.inner.terminals().map(|it| it.name()).collect()
    }

    fn out_of_reach(&self) -> Vec<&str> {
        self.inner.out_of_reach().into_iter().map(|it| it.name()).collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.inner.warnings().iter().map(Warning::to_string).collect()
    }

    fn lark_ignored(&self) -> Vec<&str> {
        self.inner.lark_ignored().collect()
    }

    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| self.inner.to_string())
    }
}

/// The notation, the split or the form of this name.
pub fn named<T: FromStr<Err = UnknownName>>(name: &str) -> PyResult<T> {
    name.parse().map_err(|error: UnknownName| PyValueError::new_err(error.to_string()))
}

#[pyfunction]
pub fn decode(data: &[u8]) -> String {
    cyk_forest::decode(data).into_owned()
}
