//! A cure, as a change to a grammar.

use crate::grammar::{Grammar, Level, RuleData, RuleId, Sym};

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
    pub(super) fn applied(&self, grammar: &Grammar, rule: RuleId) -> Grammar {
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
