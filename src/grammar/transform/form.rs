//! The forms that a grammar can be converted to.

use std::fmt;

/// A shape of rules, for [`Grammar::convert`](crate::Grammar::convert). It displays as its
/// [name](Self::name).
///
/// ```
/// # use cyk_forest::grammar::Form;
/// let named = Form::ALL.iter().find(|form| form.name() == "no-unit");
/// assert_eq!(named, Some(&Form::NoUnit));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// No operators, groups or precedence. Every other form is plain too.
    Plain,
    /// Chomsky normal form.
    Cnf,
    /// No empty rule, but for one of a start symbol that is on no right-hand side.
    NoEmpty,
    /// No rule of the form `A -> B`.
    NoUnit,
    /// At most two symbols on each right-hand side.
    Binary,
    /// A terminal stands only alone.
    Separated,
    /// Each symbol is in some sentence's tree.
    Reduced,
    /// No use of a nonterminal that has a single, non-recursive rule.
    Inlined,
}

impl Form {
    /// Every form.
    pub const ALL: &'static [Form] = {
        use Form::*;
        &[Plain, Cnf, NoEmpty, NoUnit, Binary, Separated, Reduced, Inlined]
    };

    /// Its word for the command's `--to`.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What converting to it does, such as `remove unit rules`.
    pub fn description(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Form::Plain => ("plain", "expand operators and precedence"),
            Form::Cnf => ("cnf", "convert to Chomsky normal form"),
            Form::NoEmpty => ("no-empty", "remove empty rules"),
            Form::NoUnit => ("no-unit", "remove unit rules"),
            Form::Binary => ("binary", "cut long rules into pairs"),
            Form::Separated => ("separated", "give terminals rules of their own"),
            Form::Reduced => ("reduced", "remove useless symbols"),
            Form::Inlined => ("inlined", "inline nonterminals that have a single rule"),
        }
    }

    /// The steps that lead to it from a plain grammar.
    pub(super) fn steps(self) -> Vec<Form> {
        use Form::*;
        match self {
            Plain => Vec::new(),
            // Binarising before empty rules go is what keeps the size polynomial.
            Cnf => vec![Reduced, Separated, Binary, NoEmpty, NoUnit, Reduced],
            step => vec![step],
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
