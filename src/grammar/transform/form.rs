//! The forms that a grammar can be converted to.

use crate::util::known_by_name;

/// A shape of rules, for [`Grammar::convert`](crate::Grammar::convert). It displays as its
/// [name](Self::name).
///
/// ```
/// # use cyk_forest::grammar::Form;
/// assert_eq!("no-unit".parse(), Ok(Form::NoUnit));
/// assert_eq!(Form::NoUnit.description(), "remove unit rules");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// No operators, groups or precedence, and for each sentence as many trees as before. Every
    /// other form is plain too. Linear in the automata of the right-hand sides.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> 'a' 'b'*".parse()?;
    /// let converted = grammar.convert(Form::Plain, &Limits::default())?;
    /// assert_eq!(converted.to_string(), "%start S\nS -> 'a' S_1\nS_1 -> 'b' S_1 |\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    Plain,
    /// Chomsky normal form: each rule is `A -> B C` or `A -> 'a'`, but for an empty rule of a start
    /// symbol that is on no right-hand side. At most quadratic in size.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> 'a' S 'b' |".parse()?;
    /// let converted = grammar.convert(Form::Cnf, &Limits::default())?;
    /// assert!(converted.analyze(&Limits::default())?.is_cnf());
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    Cnf,
    /// No empty rule, but for one of a start symbol that is on no right-hand side. Linear: a rule
    /// with more than six nullable symbols is binarised first.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> 'a' B \n B -> 'b' |".parse()?;
    /// let converted = grammar.convert(Form::NoEmpty, &Limits::default())?;
    /// assert_eq!(converted.to_string(), "%start S\nS -> 'a' B | 'a'\nB -> 'b'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    NoEmpty,
    /// No rule of the form `A -> B`. At most quadratic in size.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> 'a' | B \n B -> 'b'".parse()?;
    /// let converted = grammar.convert(Form::NoUnit, &Limits::default())?;
    /// assert_eq!(converted.to_string(), "%start S\nS -> 'a' | 'b'\nB -> 'b'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    NoUnit,
    /// At most two symbols on each right-hand side. Rules that end alike share new symbols. Linear.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> 'a' 'b' 'c'".parse()?;
    /// let converted = grammar.convert(Form::Binary, &Limits::default())?;
    /// assert_eq!(converted.to_string(), "%start S\nS -> 'a' S_1\nS_1 -> 'b' 'c'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    Binary,
    /// Terminals only in rules of the form `A -> 'a'`. Linear.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> 'a' S | 'b'".parse()?;
    /// let converted = grammar.convert(Form::Separated, &Limits::default())?;
    /// assert_eq!(converted.to_string(), "%start S\nS -> T_a S | 'b'\nT_a -> 'a'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    Separated,
    /// Each symbol is in some sentence's tree. An empty language is left with the one rule
    /// `S -> S S`. Linear.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> 'a' | B \n B -> B 'b'".parse()?;
    /// let converted = grammar.convert(Form::Reduced, &Limits::default())?;
    /// assert_eq!(converted.to_string(), "%start S\nS -> 'a'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    Reduced,
    /// Each nonterminal that has a single rule, is not recursive and is not the start symbol is
    /// replaced by that rule's right-hand side. It can be exponential in size.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> A A \n A -> 'a' 'b'".parse()?;
    /// let converted = grammar.convert(Form::Inlined, &Limits::default())?;
    /// assert_eq!(converted.to_string(), "%start S\nS -> 'a' 'b' 'a' 'b'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    Inlined,
    /// Greibach normal form: each rule is a terminal and then any number of nonterminals, but for an
    /// empty rule as in [`Cnf`](Self::Cnf). Polynomial in size, but often very large.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> A 'b' \n A -> 'a' | 'c'".parse()?;
    /// let converted = grammar.convert(Form::Greibach, &Limits::default())?;
    /// assert_eq!(converted.to_string(), "%start S\nS -> 'a' T_b | 'c' T_b\nT_b -> 'b'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    Greibach,
    /// No nonterminal derives anything that begins with itself. Empty rules and unit rules are
    /// removed first only if they hide left recursion or make a cycle. The new symbol for `A` is `A'`,
    /// which is written `A_prime`. Polynomial in size, and linear if all left recursion is direct and
    /// there is no cycle.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> S 'a' | 'b'".parse()?;
    /// let converted = grammar.convert(Form::NoLeftRecursion, &Limits::default())?;
    /// assert_eq!(converted.to_string(), "%start S\nS -> 'b' S_prime\nS_prime -> 'a' S_prime |\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    NoLeftRecursion,
    /// No two rules of one nonterminal begin with the same symbol. Linear.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits, grammar::Form};
    /// let grammar: Grammar = "S -> 'a' 'b' | 'a'".parse()?;
    /// let converted = grammar.convert(Form::LeftFactored, &Limits::default())?;
    /// assert_eq!(converted.to_string(), "%start S\nS -> 'a' S_prime\nS_prime -> 'b' |\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    LeftFactored,
}

impl Form {
    /// Every form.
    pub const ALL: &'static [Form] = {
        use Form::*;
        &[
            Plain,
            Cnf,
            NoEmpty,
            NoUnit,
            Binary,
            Separated,
            Reduced,
            Inlined,
            Greibach,
            NoLeftRecursion,
            LeftFactored,
        ]
    };

    /// Its name in lower case, which [`str::parse`] reads back.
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
            Form::Greibach => {
                ("greibach", "substitute first symbols to reach Greibach normal form")
            }
            Form::NoLeftRecursion => ("no-left-recursion", "remove left recursion"),
            Form::LeftFactored => ("left-factored", "factor out common prefixes"),
        }
    }

    /// The steps that can be needed to reach it from a plain grammar.
    pub(super) fn steps(self) -> Vec<Form> {
        use Form::*;
        match self {
            Plain => Vec::new(),
            // Binarising before empty rules go is what keeps the size polynomial.
            Cnf => vec![Reduced, Separated, Binary, NoEmpty, NoUnit, Reduced],
            Greibach => vec![Reduced, NoEmpty, NoUnit, Reduced, NoLeftRecursion, NoEmpty, Greibach],
            NoLeftRecursion => vec![NoEmpty, NoUnit, NoLeftRecursion],
            step => vec![step],
        }
    }
}

known_by_name!(Form, "form");
