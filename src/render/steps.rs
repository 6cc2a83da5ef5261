//! The steps to a normal form, as a course shows them.

use super::visible;
use crate::grammar::{Form, Symbol};
use crate::{Grammar, GrammarError, Limits};

/// There can be quadratically many unit pairs.
const MOST_LISTED: usize = 200;

/// One step of a conversion; [`Grammar::changing_steps`] has an example.
#[derive(Clone, Debug)]
pub struct Step {
    form: Form,
    before: Grammar,
    after: Grammar,
    limits: Limits,
}

impl Grammar {
    /// Those steps of [`convert_in_steps`](Self::convert_in_steps) that change a rule or a weight.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> A A\nA -> 'a' |".parse()?;
    /// let steps = grammar.changing_steps(Form::Cnf, &Limits::default())?;
    /// assert_eq!(steps[0].form(), Form::NoEmpty);
    /// assert_eq!(steps[0].uses()?.unwrap(), "nullable: A, S");
    /// assert!(steps[0].grammar().rules().len() > grammar.rules().len());
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert).
    pub fn changing_steps(&self, form: Form, limits: &Limits) -> Result<Vec<Step>, GrammarError> {
        let mut steps = Vec::new();
        let mut latest = self.clone();
        for (form, after) in self.convert_in_steps(form, limits)? {
            let before = std::mem::replace(&mut latest, after.clone());
            if form == Form::Plain || content(&before) != content(&after) {
                steps.push(Step { form, before, after, limits: limits.clone() });
            }
        }
        Ok(steps)
    }
}

/// The start, the rules and their weights, in whatever order they were written.
fn content(grammar: &Grammar) -> (String, Vec<(String, u64)>) {
    let rules = grammar.rules().map(|rule| (rule.to_string(), rule.weight().to_bits()));
    let mut rules = Vec::from_iter(rules);
    rules.sort_unstable();
    (grammar.start().to_string(), rules)
}

impl Step {
    /// The form that it reaches.
    pub fn form(&self) -> Form {
        self.form
    }

    /// The grammar after it.
    pub fn grammar(&self) -> &Grammar {
        &self.after
    }

    /// The set that it takes from the grammar before it, such as the nullable symbols, as one line.
    /// It costs an [analysis](Grammar::analyze).
    ///
    /// # Errors
    /// As for that.
    pub fn uses(&self) -> Result<Option<String>, GrammarError> {
        self.set_with(|symbol| visible(symbol.name()).into_owned())
    }

    /// The same line for LaTeX.
    ///
    /// # Errors
    /// As for [`uses`](Self::uses).
    pub fn uses_in_latex(&self) -> Result<Option<String>, GrammarError> {
        self.set_with(|symbol| symbol.latex())
    }

    fn set_with(&self, name: fn(Symbol<'_>) -> String) -> Result<Option<String>, GrammarError> {
        let analysis = || self.before.analyze(&self.limits);
        let names = |symbols: &[Symbol<'_>]| Vec::from_iter(symbols.iter().copied().map(name));
        let (title, mut members) = match self.form {
            Form::NoEmpty => ("nullable", names(analysis()?.nullable())),
            Form::Reduced => ("useless", names(analysis()?.useless())),
            Form::NoLeftRecursion => ("left-recursive", names(analysis()?.left_recursive())),
            Form::NoUnit => {
                let pairs = self.before.unit_pairs().take(MOST_LISTED + 1);
                let written = pairs.map(|(a, b)| format!("({}, {})", name(a), name(b)));
                ("unit pairs", written.collect())
            }
            _ => return Ok(None),
        };
        if members.len() > MOST_LISTED {
            members.splice(MOST_LISTED.., ["and more".to_owned()]);
        }
        Ok((!members.is_empty()).then(|| format!("{title}: {}", members.join(", "))))
    }
}
