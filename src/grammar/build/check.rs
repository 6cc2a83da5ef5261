//! Turning a draft into a grammar: the checks, and the warnings.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::grammar::rule::add_weights;
use crate::grammar::{
    Automata, Draft, Grammar, GrammarError, GrammarErrorKind, Kind, Operator, Place, Preference,
    Result, RuleData, RuleId, Sym, SymbolData, Warning, WarningKind,
};
use crate::util::shortened;
use crate::{Limit, Limits};

impl Draft {
    /// Checks what a user wrote, and warns of what is probably not meant. Without a `start`,
    /// the first rule gives it.
    pub(crate) fn finish(mut self, start: Option<Sym>) -> Result<Grammar> {
        let Some(first) = self.rules.first() else {
            let error = GrammarError::new(GrammarErrorKind::NoRules, "the grammar has no rules");
            return Err(error.with_hint("a rule looks like `S -> NP 'runs'`"));
        };
        let start = start.unwrap_or(first.lhs);
        self.check_weights()?;
        self.check_precedence()?;
        for duplicate in self.merge_duplicates() {
            let lhs = &self.symbols[duplicate.lhs].name;
            let message = format!("this rule for `{lhs}` is written twice, and counts once");
            self.warn(WarningKind::Duplicate, message, duplicate.place);
        }
        self.check_weights()?;
        self.warn_of_undefined();
        let mut grammar = Grammar::from_checked(self, start);
        grammar.add_warnings(overlap_warnings(&grammar));
        let start = grammar.symbol_data(start);
        grammar.with_start(&start.name).map_err(|error| error.at(start.place))
    }

    /// Freezes what a transform made. Equal rules merge silently, and nothing is checked.
    pub(crate) fn finish_derived(mut self, start: Sym) -> Grammar {
        self.merge_duplicates();
        Grammar::from_checked(self, start)
    }

    pub(crate) fn check_weights(&self) -> Result<()> {
        for rule in &self.rules {
            if let Some(weight) = rule.weight.filter(|w| !(w.is_finite() && *w >= 0.0)) {
                let lhs = &self.symbols[rule.lhs].name;
                let message = format!("a rule for `{lhs}` has the weight {weight}");
                let error = GrammarError::new(GrammarErrorKind::Weight, message).at(rule.place);
                return Err(error.with_hint("a weight is a finite number, zero or more"));
            }
        }
        Ok(())
    }

    fn check_precedence(&self) -> Result<()> {
        let fail = |operator: &Operator, what: &str, place: Option<Place>| {
            let name = match operator {
                Operator::Terminal(id) => &*self.symbols[*id].name,
                Operator::Marker(name) => name,
                Operator::End => "%end",
                Operator::Nothing => "%none",
            };
            GrammarError::new(GrammarErrorKind::Precedence, format!("`{name}` {what}")).at(place)
        };
        let mut declared = FxHashSet::from_iter([&Operator::Nothing]);
        for level in &self.levels {
            if let Some(again) = level.operators.iter().find(|&op| !declared.insert(op)) {
                return Err(fail(again, "is given a precedence twice", level.place));
            }
        }
        for rule in &self.rules {
            if let Some(unknown) = rule.precedence.as_ref().filter(|op| !declared.contains(op)) {
                return Err(fail(unknown, "has no precedence", rule.place)
                    .with_hint("declare it with %left, %right, %nonassoc or %precedence"));
            }
        }
        Ok(())
    }

    /// Removes and returns each rule that repeats an earlier one, which takes its weight.
    fn merge_duplicates(&mut self) -> Vec<RuleData> {
        let mut kept: Vec<RuleData> = Vec::with_capacity(self.rules.len());
        let mut seen: HashTable<usize> = HashTable::with_capacity(self.rules.len());
        let mut duplicates = Vec::new();
        let hash = |rule: &RuleData| FxBuildHasher.hash_one((rule.lhs, &rule.body));
        for rule in std::mem::take(&mut self.rules) {
            let same = |&at: &usize| kept[at].lhs == rule.lhs && kept[at].body == rule.body;
            match seen.entry(hash(&rule), same, |&at| hash(&kept[at])) {
                Entry::Occupied(entry) => {
                    let first = &mut kept[*entry.get()];
                    first.weight = add_weights(first.weight, rule.weight);
                    if first.needs_end() && !rule.needs_end() {
                        first.silent = rule.silent.clone();
                    }
                    duplicates.push(rule);
                }
                Entry::Vacant(entry) => {
                    entry.insert(kept.len());
                    kept.push(rule);
                }
            }
        }
        self.rules = kept;
        duplicates
    }

    fn warn_of_undefined(&mut self) {
        let mut settled: Vec<bool> =
            self.symbols.iter().map(|symbol| symbol.kind != Kind::Nonterminal).collect();
        self.rules.iter().for_each(|rule| settled[rule.lhs] = true);
        for id in self.rules.iter().flat_map(|rule| rule.body.symbols()) {
            if !std::mem::replace(&mut settled[id], true) {
                let SymbolData { name, place, .. } = &self.symbols[id];
                let message = format!("`{name}` has no rules, so it derives nothing");
                self.warnings.push(Warning::new(WarningKind::Undefined, message, *place));
            }
        }
    }
}

/// A warning for each rule that can match the same children as an earlier one.
fn overlap_warnings(grammar: &Grammar) -> Vec<Warning> {
    // Other tools take the first of such rules without a word, and their users rely on it.
    // But to Lark, two aliases over the same children are two trees.
    let preference = grammar.data().preference;
    let has_aliases = || grammar.rules().any(|rule| rule.name().is_some());
    if preference.is_some_and(|it| it != Preference::Priorities || !has_aliases()) {
        return Vec::new();
    }
    let is_telling = |&(later, earlier): &(RuleId, RuleId)| {
        preference.is_none() || grammar.rule(later).name() != grammar.rule(earlier).name()
    };
    // Reading a grammar must stay about linear, so huge repeats are not expanded for this.
    let mentions: usize = grammar.data().rules.iter().map(|r| r.body.symbols().count()).sum();
    let limits = Limits::default().with(Limit::Expansion, 200_000 + 100 * mentions as u64);
    let warning = |(later, earlier): (RuleId, RuleId)| {
        let (later, earlier) = (grammar.rule(later), grammar.rule(earlier));
        let weights = if later.data().weight.or(earlier.data().weight).is_some() {
            ", and their weights add"
        } else {
            ""
        };
        let [one, other] = [later, earlier].map(|rule| shortened(&rule.to_string(), 80));
        let message =
            format!("`{one}` and `{other}` can match the same children, which count once{weights}");
        Warning::new(WarningKind::Overlap, message, later.place())
    };
    Automata::overlapping_rules(grammar, &limits)
        .into_iter()
        .filter(is_telling)
        .map(warning)
        .collect()
}
