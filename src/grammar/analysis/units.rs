//! What unit rules lead to.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::grammar::{Grammar, Rule, Symbol};

impl Grammar {
    /// Each pair of different nonterminals of which the first derives the second by unit rules
    /// alone, lazily. The pairs of one nonterminal cost the rules of all that it so derives.
    ///
    /// ```
    /// let grammar: cyk_forest::Grammar = "S -> A | 'b'\nA -> B\nB -> 'a'".parse()?;
    /// let pairs = grammar.unit_pairs().map(|(from, to)| format!("{from}{to}"));
    /// assert_eq!(Vec::from_iter(pairs), ["SA", "SB", "AB"]);
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    pub fn unit_pairs(&self) -> impl Iterator<Item = (Symbol<'_>, Symbol<'_>)> {
        self.nonterminals().flat_map(|from| {
            let (mut reached, mut done) = (IndexSet::<_, FxBuildHasher>::from_iter([from]), 0);
            while let Some(&symbol) = reached.get_index(done) {
                reached.extend(symbol.rules().filter_map(unit_target));
                done += 1;
            }
            reached.into_iter().skip(1).map(move |to| (from, to))
        })
    }
}

fn unit_target(rule: Rule<'_>) -> Option<Symbol<'_>> {
    let is_unit = rule.is_plain() && rule.rhs().count() == 1;
    rule.rhs().next().filter(|only| is_unit && !only.is_terminal())
}
