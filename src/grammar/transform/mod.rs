//! Normal forms, each a function from a grammar to one with the same language and weights.

mod binary;
mod empty;
mod expand;
mod form;
mod inline;
mod plain;
mod unit;
mod weight;

pub use form::Form;

use super::{Grammar, GrammarError};
use crate::limits::{LimitError, Limits};
use plain::Plain;

/// Conversions to normal forms.
///
/// Each first does what [`to_plain`](Self::to_plain) does. It keeps the language, the empty word
/// included, and in a weighted grammar the total weight of each sentence. New names never collide
/// with old ones. If the language is empty, the result has a [warning](Self::warnings).
impl Grammar {
    /// Converts to a form that is chosen at run time, as the method of that name does.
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
        let was_plain = self.data().levels.is_empty() && self.rules().all(|rule| rule.is_plain());
        if form == Form::Plain || !was_plain {
            steps.push((Form::Plain, plain.finish()?));
        }
        for step in form.steps() {
            take_step(&mut plain, step, form)?;
            steps.push((step, plain.finish()?));
        }
        Ok(steps)
    }

    /// Expands operators, groups and precedence into plain rules. Each sentence keeps its number
    /// of trees. Linear in the automata of the right-hand sides.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let plain = "S -> 'a' 'b'*".parse::<Grammar>()?.to_plain(&Limits::default())?;
    /// assert_eq!(plain.to_string(), "%start S\nS -> 'a' S_1\nS_1 -> 'b' S_1 |\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert).
    pub fn to_plain(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        self.convert(Form::Plain, limits)
    }

    /// Removes empty rules, but for one of a start symbol that is on no right-hand side. Linear:
    /// a rule with more than six nullable symbols is binarised first.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let grammar = "S -> 'a' B \n B -> 'b' |".parse::<Grammar>()?.to_no_empty(&Limits::default())?;
    /// assert_eq!(grammar.to_string(), "%start S\nS -> 'a' B | 'a'\nB -> 'b'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert).
    pub fn to_no_empty(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        self.convert(Form::NoEmpty, limits)
    }

    /// Removes rules of the form `A -> B`. The result can be quadratic in size.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let grammar = "S -> 'a' | B \n B -> 'b'".parse::<Grammar>()?.to_no_unit(&Limits::default())?;
    /// assert_eq!(grammar.to_string(), "%start S\nS -> 'a' | 'b'\nB -> 'b'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert).
    pub fn to_no_unit(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        self.convert(Form::NoUnit, limits)
    }

    /// Cuts rules down to two symbols at most. Rules that end alike share new symbols. Linear.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let grammar = "S -> 'a' 'b' 'c'".parse::<Grammar>()?.to_binary(&Limits::default())?;
    /// assert_eq!(grammar.to_string(), "%start S\nS -> 'a' S_1\nS_1 -> 'b' 'c'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert).
    pub fn to_binary(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        self.convert(Form::Binary, limits)
    }

    /// Leaves terminals only in rules of the form `A -> 'a'`. Linear.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let grammar = "S -> 'a' S | 'b'".parse::<Grammar>()?.to_separated(&Limits::default())?;
    /// assert_eq!(grammar.to_string(), "%start S\nS -> T_a S | 'b'\nT_a -> 'a'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert).
    pub fn to_separated(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        self.convert(Form::Separated, limits)
    }

    /// Removes the symbols that are in no sentence's tree. An empty language is left with the one
    /// rule `S -> S S`. Linear.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let grammar = "S -> 'a' | B \n B -> B 'b'".parse::<Grammar>()?.to_reduced(&Limits::default())?;
    /// assert_eq!(grammar.to_string(), "%start S\nS -> 'a'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert).
    pub fn to_reduced(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        self.convert(Form::Reduced, limits)
    }

    /// Replaces each nonterminal that has a single rule, is not recursive and is not the start
    /// symbol by that rule's right-hand side. The result can be exponential in size.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let grammar = "S -> A A \n A -> 'a' 'b'".parse::<Grammar>()?.to_inlined(&Limits::default())?;
    /// assert_eq!(grammar.to_string(), "%start S\nS -> 'a' 'b' 'a' 'b'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert).
    pub fn to_inlined(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        self.convert(Form::Inlined, limits)
    }

    /// Chomsky normal form: each rule is `A -> B C` or `A -> 'a'`, but for an empty rule of a start
    /// symbol that is on no right-hand side. The result is at most quadratic in size.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let limits = Limits::default();
    /// let cnf = "S -> 'a' S 'b' |".parse::<Grammar>()?.to_cnf(&limits)?;
    /// assert!(cnf.analyze(&limits)?.is_cnf());
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert).
    pub fn to_cnf(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        self.convert(Form::Cnf, limits)
    }
}

fn take_step(plain: &mut Plain<'_>, step: Form, goal: Form) -> Result<(), LimitError> {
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
