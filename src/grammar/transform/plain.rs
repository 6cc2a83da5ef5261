//! Plain rules between the steps of a conversion.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Limits;
use crate::grammar::analysis::circuit::Circuit;
use crate::grammar::analysis::stray_sum;
use crate::grammar::derive::copy::{Import, draft_like, finish};
use crate::grammar::{Body, Draft, Grammar, GrammarError, GrammarErrorKind, Kind, Op, Result, Sym};
use crate::util::{Lists, Magnitude, narrow};

/// A name with more primes than this is hard to read.
const MOST_PRIMES: usize = 3;

#[derive(Clone, Debug)]
pub(super) struct PlainRule {
    pub(super) lhs: Sym,
    pub(super) rhs: Vec<Sym>,
    /// It is infinite where a sum diverges, which counts only if it reaches a rule of the result.
    /// Without meaning in an unweighted grammar.
    pub(super) weight: Magnitude,
}

#[derive(Clone)]
pub(super) struct Plain {
    /// The user's grammar, whose symbols keep their indices.
    source: Grammar,
    /// Its symbols and the new ones; no rules.
    draft: Draft,
    pub(super) rules: Vec<PlainRule>,
    pub(super) start: Sym,
    pub(super) is_weighted: bool,
    /// Whether the user's weights are probabilities, which the result's should then be too.
    pub(super) is_normalized: bool,
    /// What the current step has taken.
    pub(super) limits: Limits,
    /// By name: the last number put after it.
    numbers: FxHashMap<String, usize>,
    /// By a [primed](Self::primed) symbol: the one that it is named after.
    owners: FxHashMap<Sym, Sym>,
}

impl Plain {
    /// No rules yet, and the symbols of `resolved`, which is `source` with precedence applied.
    pub(super) fn new(source: &Grammar, resolved: &Grammar, limits: &Limits) -> Self {
        Plain {
            source: source.clone(),
            draft: resolved.bare_draft(),
            rules: Vec::new(),
            start: source.start,
            is_weighted: source.is_weighted(),
            is_normalized: source.nonterminals().all(|symbol| stray_sum(symbol).is_none()),
            limits: limits.clone(),
            numbers: FxHashMap::default(),
            owners: FxHashMap::default(),
        }
    }

    pub(super) fn symbol_count(&self) -> usize {
        self.draft.symbols().len()
    }

    pub(super) fn name(&self, symbol: Sym) -> &str {
        &self.draft.symbols()[symbol].name
    }

    pub(super) fn is_terminal(&self, symbol: Sym) -> bool {
        self.draft.symbols()[symbol].kind != Kind::Nonterminal
    }

    /// By symbol: whether it is a terminal.
    pub(super) fn terminals(&self) -> Vec<bool> {
        (0..self.symbol_count()).map(|at| self.is_terminal(Sym::new(at))).collect()
    }

    /// A new nonterminal with this name, or with a number after it.
    pub(super) fn named(&mut self, name: &str) -> Sym {
        self.draft.fresh_nonterminal(name)
    }

    /// A new nonterminal with the next free number after `base`.
    pub(super) fn numbered(&mut self, base: String) -> Sym {
        let number = self.numbers.entry(base.clone()).or_default();
        loop {
            *number += 1;
            let name = format!("{base}_{number}");
            if is_free(&self.draft, &name) {
                return self.draft.nonterminal(&name, None);
            }
        }
    }

    /// A new nonterminal for part of a rule of `owner`.
    pub(super) fn helper(&mut self, owner: Sym) -> Sym {
        self.numbered(self.name(owner).to_owned())
    }

    /// A new nonterminal for the ends of rules of `owner`, which textbooks call `A'` or `A''`.
    pub(super) fn primed(&mut self, owner: Sym) -> Sym {
        let mut names = (1..=MOST_PRIMES).map(|n| self.name(owner).to_owned() + &"'".repeat(n));
        let symbol = match names.find(|name| is_free(&self.draft, name)) {
            Some(name) => self.named(&name),
            None => self.helper(owner),
        };
        self.owners.insert(symbol, owner);
        symbol
    }

    pub(super) fn add(&mut self, lhs: Sym, rhs: Vec<Sym>, weight: Magnitude) -> Result<()> {
        self.limits.spend(1 + rhs.len())?;
        self.rules.push(PlainRule { lhs, rhs, weight });
        Ok(())
    }

    /// Takes the rules out, grouped by their left-hand side.
    pub(super) fn take_by_lhs(&mut self) -> Vec<Vec<PlainRule>> {
        let mut by_lhs = vec![Vec::new(); self.symbol_count()];
        self.rules.drain(..).for_each(|rule| by_lhs[rule.lhs].push(rule));
        by_lhs
    }

    pub(super) fn circuit(&self) -> Circuit {
        let rules = self.rules.iter().map(|rule| {
            let symbols = rule.rhs.iter().map(|&symbol| Op::Symbol(symbol));
            (rule.lhs, symbols.chain([Op::Sequence(narrow(rule.rhs.len()))]))
        });
        Circuit::new(self.draft.symbols(), rules)
    }

    /// By symbol: the symbols in those of its rules that are `wanted`.
    pub(super) fn graph(&self, wanted: impl Fn(&PlainRule) -> bool) -> Lists<u32> {
        let rules = self.rules.iter().filter(|rule| wanted(rule));
        let pairs: Vec<_> = rules.flat_map(|r| r.rhs.iter().map(|s| (r.lhs.0, s.0))).collect();
        Lists::grouped(self.symbol_count(), &pairs)
    }

    /// By symbol: the symbols that its rules begin with.
    pub(super) fn first_symbols(&self) -> Lists<u32> {
        let pairs = self.rules.iter().filter_map(|rule| Some((rule.lhs.0, rule.rhs.first()?.0)));
        Lists::grouped(self.symbol_count(), &Vec::from_iter(pairs))
    }

    /// If the start symbol has no rule left, gives it `S -> 'a' S`. That derives nothing, as the
    /// usual `S -> S S` does, but it begins with a terminal.
    pub(super) fn keep_start(&mut self) -> Result<()> {
        if self.rules.iter().any(|rule| rule.lhs == self.start) {
            return Ok(());
        }
        let own = self.source.terminals().next().map(|terminal| terminal.id);
        let terminal = own.unwrap_or_else(|| self.draft.intern("a", Kind::Literal, None));
        self.add(self.start, vec![terminal, self.start], Magnitude::ONE)
    }

    pub(super) fn remove_useless(&mut self) {
        let circuit = self.circuit();
        let useful = circuit.useful(self.start, &circuit.productive());
        self.rules.retain(|rule| useful[rule.lhs] && rule.rhs.iter().all(|&symbol| useful[symbol]));
    }

    /// Ends a step: equal rules merge, and no symbol that lost all its rules is still used.
    pub(super) fn tidy(&mut self) {
        self.rules = merged(std::mem::take(&mut self.rules));
        self.limits = self.limits.unspent();

        let mut rules_left = vec![0usize; self.symbol_count()];
        let mut uses = Vec::new();
        for (at, rule) in self.rules.iter().enumerate() {
            rules_left[rule.lhs] += 1;
            uses.extend(rule.rhs.iter().map(|symbol| (symbol.0, at)));
        }
        let uses = Lists::grouped(self.symbol_count(), &uses);
        let never_had_rules = |symbol: Sym| {
            symbol.index() < self.source.symbol_count() && self.source.rules_of(symbol).is_empty()
        };
        let symbols = (0..self.symbol_count()).map(Sym::new);
        let mut emptied: Vec<Sym> =
            symbols.filter(|&symbol| rules_left[symbol] == 0 && !never_had_rules(symbol)).collect();
        let mut kept = vec![true; self.rules.len()];
        while let Some(symbol) = emptied.pop() {
            for &at in uses.get(symbol.index()) {
                let lhs = self.rules[at].lhs;
                if std::mem::take(&mut kept[at]) {
                    rules_left[lhs] -= 1;
                    emptied.extend((rules_left[lhs] == 0).then_some(lhs));
                }
            }
        }
        let mut kept = kept.into_iter();
        self.rules.retain(|_| kept.next() == Some(true));
    }

    /// Sorts the user's symbols as their rules were written, and the new ones after them.
    pub(super) fn rank(&self, symbol: Sym) -> impl Ord + use<> {
        let is_new = symbol.index() >= self.source.symbol_count();
        let first_rule = if is_new { None } else { self.source.rules_of(symbol).first().copied() };
        (is_new, first_rule, symbol)
    }

    /// The grammar: the start symbol's rules, then the others' by rank. `A'` comes right after `A`.
    pub(super) fn finish(&self) -> Result<Grammar> {
        let mut rules: Vec<&PlainRule> = self.rules.iter().collect();
        rules.sort_by_cached_key(|&&PlainRule { lhs, ref rhs, .. }| {
            let owner = self.owners.get(&lhs).copied().unwrap_or(lhs);
            (owner != self.start, self.rank(owner), lhs, rhs.is_empty())
        });
        let mut draft = draft_like(&self.draft);
        let mut import = Import::new(&self.draft);
        let start = import.symbol(self.start, &mut draft);
        for rule in rules {
            let weight = self.is_weighted.then(|| checked(self, rule)).transpose()?;
            let lhs = import.symbol(rule.lhs, &mut draft);
            let rhs = rule.rhs.iter().map(|&symbol| import.symbol(symbol, &mut draft)).collect();
            draft.rule(lhs, Body::Plain(rhs), None).weight = weight;
        }
        Ok(finish(draft, start, self.is_weighted))
    }
}

fn is_free(draft: &Draft, name: &str) -> bool {
    draft.find(name, |kind| *kind == Kind::Nonterminal).is_none()
}

/// A rule's weight, if it can be written down.
fn checked(plain: &Plain, rule: &PlainRule) -> Result<f64> {
    const ROUNDING: f64 = 1e-9;
    let weight = rule.weight.nearest();
    // NLTK refuses a probability that rounding has pushed past 1.
    if plain.is_normalized && (1.0..1.0 + ROUNDING).contains(&weight) {
        return Ok(1.0);
    }
    let is_exact = Magnitude::new(weight).log2() == rule.weight.normal().log2();
    if weight.is_normal() || weight.is_finite() && is_exact {
        return Ok(weight);
    }
    let (cause, hint) = if !rule.weight.is_infinite() {
        (
            "would be too small or too large for a floating-point number",
            "bring the weights nearer to 1",
        )
    } else {
        (
            "diverges round a cycle of unit or empty rules",
            "make the cycle weigh clearly less than 1",
        )
    };
    let name = plain.name(rule.lhs);
    let message = format!("the weights cannot be kept: that of a rule for `{name}` {cause}");
    Err(GrammarError::new(GrammarErrorKind::Weight, message).with_hint(hint))
}

/// Each rule once, where it first stood, with the sum of its weights.
pub(super) fn merged(rules: Vec<PlainRule>) -> Vec<PlainRule> {
    let mut sums = IndexMap::with_capacity_and_hasher(rules.len(), FxBuildHasher);
    for rule in rules {
        *sums.entry((rule.lhs, rule.rhs)).or_insert(Magnitude::ZERO) += rule.weight;
    }
    sums.into_iter().map(|((lhs, rhs), weight)| PlainRule { lhs, rhs, weight }).collect()
}
