//! A grammar under construction. Every reader, builder and transform fills one in.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use regex_syntax::hir::Hir;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::rule::{Body, Level, Op, Operator, RuleData, add_weights};
use super::symbol::{Kind, Sym, SymbolData, class_name, merge_ranges};
use super::{Grammar, GrammarError, GrammarErrorKind, Place, Split, Warning, WarningKind};

#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    symbols: Vec<SymbolData>,
    by_name: HashTable<Sym>,
    pub(crate) rules: Vec<RuleData>,
    /// Precedence declarations, the loosest first.
    pub(crate) levels: Vec<Level>,
    /// Valid regular expressions for text that is skipped between tokens.
    pub(crate) ignored: Vec<Box<str>>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) split: Split,
    /// Whether the notation takes names in any case.
    pub(crate) caseless_names: bool,
}

impl Draft {
    pub(crate) fn symbols(&self) -> &[SymbolData] {
        &self.symbols
    }

    pub(crate) fn find(&self, name: &str, fits: impl Fn(&Kind) -> bool) -> Option<Sym> {
        let same = |&id: &Sym| &*self.symbols[id].name == name && fits(&self.symbols[id].kind);
        self.by_name.find(FxBuildHasher.hash_one(name), same).copied()
    }

    /// The symbol of this name and kind, added if it is new.
    pub(crate) fn intern(&mut self, name: &str, kind: Kind, place: Option<Place>) -> Sym {
        if let Some(id) = self.find(name, |other| *other == kind) {
            return id;
        }
        let id = Sym::new(self.symbols.len());
        self.symbols.push(SymbolData { name: name.into(), kind, place });
        let hash = |&id: &Sym| FxBuildHasher.hash_one(&*self.symbols[id].name);
        self.by_name.insert_unique(hash(&id), id, hash);
        id
    }

    pub(crate) fn nonterminal(&mut self, name: &str, place: Option<Place>) -> Sym {
        self.intern(name, Kind::Nonterminal, place)
    }

    /// A nonterminal that is new: `base`, or `base` with a number after it.
    pub(crate) fn fresh_nonterminal(&mut self, base: &str) -> Sym {
        let taken = |name: &str| self.find(name, |kind| *kind == Kind::Nonterminal).is_some();
        // Starting from the table's size keeps many requests for one base from being quadratic.
        let numbers = (1..10).chain(self.symbols.len()..);
        let mut names = [base.to_owned()].into_iter().chain(numbers.map(|n| format!("{base}_{n}")));
        let name = names.find(|name| !taken(name)).expect("the numbers do not end");
        self.nonterminal(&name, None)
    }

    /// What matches exactly this text: a terminal, or the empty word.
    pub(crate) fn literal(&mut self, text: &str, place: Option<Place>) -> Op {
        if text.is_empty() {
            return Op::Sequence(0);
        }
        Op::Symbol(self.intern(text, Kind::Literal, place))
    }

    /// What matches this text with its ASCII letters in either case.
    pub(crate) fn caseless(&mut self, text: &str, place: Option<Place>) -> Op {
        if !text.contains(|c: char| c.is_ascii_alphabetic()) {
            return self.literal(text, place);
        }
        Op::Symbol(self.intern(&text.to_ascii_lowercase(), Kind::Caseless, place))
    }

    /// What matches one character of these inclusive ranges: a terminal, or nothing.
    pub(crate) fn class(&mut self, ranges: &[(char, char)], place: Option<Place>) -> Op {
        let ranges = merge_ranges(ranges.iter().copied());
        match ranges[..] {
            [] => Op::Choice(0),
            [(low, high)] if low == high => self.literal(low.encode_utf8(&mut [0; 4]), place),
            _ => Op::Symbol(self.intern(&class_name(&ranges), Kind::Class(ranges.into()), place)),
        }
    }

    /// What matches this regular expression. A token is never empty, so a pattern that can
    /// match the empty text is an optional terminal.
    pub(crate) fn pattern(
        &mut self,
        source: &str,
        place: Option<Place>,
    ) -> Result<Vec<Op>, GrammarError> {
        let hir = parse_pattern(source).map_err(|error| error.at(place))?;
        let shortest = hir.properties().minimum_len();
        if hir == Hir::fail() {
            return Ok(vec![Op::Choice(0)]);
        }
        let name = format!("/{}/", on_one_line(source, &hir));
        let mut ops = vec![Op::Symbol(self.intern(&name, Kind::Pattern, place))];
        ops.extend((shortest == Some(0)).then_some(Op::Repeat { min: 0, max: Some(1) }));
        Ok(ops)
    }

    /// Skips what this regular expression matches between tokens.
    pub(crate) fn ignore(
        &mut self,
        source: &str,
        place: Option<Place>,
    ) -> Result<(), GrammarError> {
        let hir = parse_pattern(source).map_err(|error| error.at(place))?;
        self.ignored.push(on_one_line(source, &hir).into());
        Ok(())
    }

    /// Adds a rule, and lends it out for a weight or a precedence.
    pub(crate) fn rule(&mut self, lhs: Sym, body: Body, place: Option<Place>) -> &mut RuleData {
        self.rules.push_mut(RuleData { lhs, body, weight: None, precedence: None, place })
    }

    pub(crate) fn warn(&mut self, kind: WarningKind, message: String, place: Option<Place>) {
        self.warnings.push(Warning::new(kind, message, place));
    }

    /// Checks what a user wrote, and warns of what is probably not meant. Without a `start`,
    /// the first rule gives it.
    pub(crate) fn finish(mut self, start: Option<Sym>) -> Result<Grammar, GrammarError> {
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
        self.warnings.sort_by_key(Warning::place);
        let grammar = Grammar::from_checked(self, start);
        let start = grammar.symbol_data(start);
        grammar.with_start(&start.name).map_err(|error| error.at(start.place))
    }

    /// Freezes what a transform made. Equal rules merge silently, and nothing is checked.
    pub(crate) fn finish_derived(mut self, start: Sym) -> Grammar {
        self.merge_duplicates();
        Grammar::from_checked(self, start)
    }

    fn check_weights(&self) -> Result<(), GrammarError> {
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

    fn check_precedence(&self) -> Result<(), GrammarError> {
        let fail = |operator: &Operator, what: &str, place: Option<Place>| {
            let name = match operator {
                Operator::Terminal(id) => &self.symbols[*id].name,
                Operator::Marker(name) => name,
            };
            GrammarError::new(GrammarErrorKind::Precedence, format!("`{name}` {what}")).at(place)
        };
        let mut declared = FxHashSet::default();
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

/// Parses the regular expression of a pattern.
pub(crate) fn parse_pattern(source: &str) -> Result<Hir, GrammarError> {
    regex_syntax::parse(source).map_err(|error| {
        let cause = match &error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        };
        GrammarError::new(GrammarErrorKind::Pattern, format!("bad pattern: {cause}"))
    })
}

/// Makes a regular expression fit between slashes on one line.
fn on_one_line(source: &str, hir: &Hir) -> String {
    let escaped = escape_slashes(source);
    // Under `(?x)` a line end is layout, and ends a comment.
    let has_changed = || parse_pattern(&escaped).ok().as_ref() != Some(hir);
    if source.contains(['\n', '\r']) && has_changed() {
        escape_slashes(&hir.to_string())
    } else {
        escaped
    }
}

fn escape_slashes(source: &str) -> String {
    let mut escaped = String::with_capacity(source.len());
    let mut after_backslash = false;
    for c in source.chars() {
        if !after_backslash && matches!(c, '/' | '\n' | '\r') {
            escaped.push('\\');
        }
        escaped.push(match c {
            '\n' => 'n',
            '\r' => 'r',
            _ => c,
        });
        after_backslash = c == '\\' && !after_backslash;
    }
    escaped
}
