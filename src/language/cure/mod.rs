//! Changes to a grammar that settle an ambiguity. [`candidates`] proposes them, and each must pass
//! a [`trial`] before it is advised.

mod candidates;
mod trial;

use crate::forest::{Cause, Parting};
use crate::grammar::Grammar;
use crate::grammar::rule::{Associativity, Level, Operator, RuleData, RuleId};
use crate::grammar::symbol::Sym;
use trial::Trial;

/// How a cure settles the choice between ending a rule and reading on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    /// The rule and the token get one level, which is left-associative.
    Associate,
    /// The rule binds tighter.
    Reduce,
    /// The token binds tighter.
    Shift,
    /// The rule is written once for each operator that this nonterminal hides.
    Spread(Sym),
}

#[derive(Clone, Debug)]
pub(crate) struct Cure {
    pub(crate) remedy: Remedy,
    /// The new declarations, the loosest first.
    pub(crate) levels: Vec<Level>,
    pub(crate) placement: Placement,
    /// What stands in place of the rule, unless that stays as it is.
    pub(crate) rules: Vec<RuleData>,
}

/// Where new declarations go. The old ones always keep their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    First,
    Last,
    /// In place of the declaration with this index.
    Instead(usize),
}

impl Cure {
    /// The first candidate that cures the cause and is found to do no harm.
    pub(crate) fn find(cause: &Cause<'_>, parting: &Parting<'_>) -> Option<Cure> {
        let rule = parting.reduced.rule().id;
        let mut trial = Trial::new(cause, rule)?;
        let rivals = trial.probe.rivals(rule, parting.shifted.symbol().id);
        let mut candidates = candidates::propose(cause, parting, &rivals).into_iter();
        candidates.find(|cure| trial.is_passed_by(cure) == Some(true))
    }

    fn applied(&self, grammar: &Grammar, rule: RuleId) -> Grammar {
        grammar.edited(|data| {
            let replaced = match self.placement {
                Placement::First => 0..0,
                Placement::Last => data.levels.len()..data.levels.len(),
                Placement::Instead(index) => index..index + 1,
            };
            data.levels.splice(replaced, self.levels.iter().cloned());
            if !self.rules.is_empty() {
                data.rules.splice(rule.index()..=rule.index(), self.rules.iter().cloned());
            }
        })
    }
}

/// A declaration, unless it would be empty.
fn level(associativity: Associativity, operators: Vec<Operator>) -> Option<Level> {
    (!operators.is_empty()).then_some(Level { associativity, operators, place: None })
}
