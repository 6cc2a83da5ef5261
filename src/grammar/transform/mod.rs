//! Normal forms, each a function from a grammar to one with the same language and weights.

mod binary;
mod empty;
mod expand;
mod form;
mod inline;
mod left;
mod plain;
mod unit;
mod weights;

pub use form::Form;

use super::{Grammar, GrammarError};
use crate::Limits;
use crate::grammar::Result;
use left::{factor, greibach, recursion};
use plain::Plain;

impl Grammar {
    /// The grammar in a normal form. Each [`Form`] has an example, and says how large the result
    /// can be; the time is near linear in that.
    ///
    /// It keeps the language, the empty word included, and in a weighted grammar the total weight
    /// of each sentence. New names never collide with old ones. If the language is empty, the
    /// result has a [warning](Self::warnings).
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> A | 'b' \n A -> 'a'".parse()?;
    /// let inlined = grammar.convert(Form::Inlined, &Limits::default())?;
    /// assert_eq!(inlined.to_string(), "%start S\nS -> 'a' | 'b'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// If precedence cannot be applied, the result is past the expansion limit, or the weights
    /// cannot be kept: their sum round a cycle diverges, or one leaves the range of `f64`.
    pub fn convert(&self, form: Form, limits: &Limits) -> Result<Grammar, GrammarError> {
        let mut plain = expand::expand(self, limits)?;
        for step in form.steps() {
            if is_needed(&plain, step, form) {
                take_step(&mut plain, step, form)?;
            }
        }
        plain.finish()
    }

    /// The grammar after each step of [`convert`](Self::convert), with the form that the step
    /// reaches. [`Form::Plain`] comes first if there are operators or precedence to expand.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> 'a' S 'b' |".parse()?;
    /// let steps = grammar.convert_in_steps(Form::Cnf, &Limits::default())?;
    /// let names: Vec<_> = steps.iter().map(|(form, _)| form.name()).collect();
    /// assert_eq!(names, ["reduced", "separated", "binary", "no-empty", "no-unit", "reduced"]);
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert).
    pub fn convert_in_steps(
        &self,
        form: Form,
        limits: &Limits,
    ) -> Result<Vec<(Form, Grammar)>, GrammarError> {
        let mut plain = expand::expand(self, limits)?;
        let mut steps = Vec::new();
        let was_plain = !self.has_conditions() && self.rules().all(|rule| rule.is_plain());
        if form == Form::Plain || !was_plain {
            steps.push((Form::Plain, plain.finish()?));
        }
        for step in form.steps() {
            if is_needed(&plain, step, form) {
                take_step(&mut plain, step, form)?;
                steps.push((step, plain.finish()?));
            }
        }
        Ok(steps)
    }
}

/// Empty rules and unit rules stay, unless they stand in the way of removing left recursion.
fn is_needed(plain: &Plain, step: Form, goal: Form) -> bool {
    match (goal, step) {
        (Form::NoLeftRecursion, Form::NoEmpty) => {
            recursion::is_hidden(plain) || recursion::has_cycle(plain)
        }
        (Form::NoLeftRecursion, Form::NoUnit) => recursion::has_cycle(plain),
        _ => true,
    }
}

fn take_step(plain: &mut Plain, step: Form, goal: Form) -> Result<()> {
    match step {
        Form::NoEmpty => empty::remove(plain)?,
        Form::NoUnit => unit::remove(plain, !matches!(goal, Form::Cnf | Form::Greibach))?,
        Form::Binary => binary::binarize(plain, |_| true)?,
        Form::Separated => binary::separate(plain, 0)?,
        Form::Reduced => plain.remove_useless(),
        Form::Inlined => inline::inline(plain)?,
        Form::Greibach => greibach::substitute(plain)?,
        Form::NoLeftRecursion => recursion::remove(plain, goal == Form::Greibach)?,
        Form::LeftFactored => factor::factor(plain)?,
        Form::Plain | Form::Cnf => unreachable!("these are not steps"),
    }
    plain.tidy();
    if matches!(step, Form::Greibach | Form::NoLeftRecursion) {
        plain.keep_start()?;
    }
    Ok(())
}
