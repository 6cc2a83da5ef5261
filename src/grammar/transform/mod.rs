//! Normal forms, each a function from a grammar to one with the same language and weights.

mod binary;
mod empty;
mod expand;
mod form;
mod inline;
mod plain;
mod unit;

pub use form::Form;

use super::{Grammar, GrammarError};
use crate::Limits;
use crate::grammar::Result;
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
        form.steps().into_iter().try_for_each(|step| take_step(&mut plain, step, form))?;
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
            take_step(&mut plain, step, form)?;
            steps.push((step, plain.finish()?));
        }
        Ok(steps)
    }
}

fn take_step(plain: &mut Plain, step: Form, goal: Form) -> Result<()> {
    match step {
        Form::NoEmpty => empty::remove(plain)?,
        Form::NoUnit => unit::remove(plain, goal != Form::Cnf)?,
        Form::Binary => binary::binarize(plain, |_| true)?,
        Form::Separated => binary::separate(plain)?,
        Form::Reduced => plain.remove_useless(),
        Form::Inlined => inline::inline(plain)?,
        Form::Plain | Form::Cnf => unreachable!("these are not steps"),
    }
    plain.tidy();
    Ok(())
}
