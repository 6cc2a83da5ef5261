//! FIRST and FOLLOW sets and clashes, against the textbook's rounds.

use std::collections::{BTreeSet, HashMap};

use cyk_forest::grammar::{ClashKind, Form, GrammarErrorKind, Rule, Symbol};
use cyk_forest::{Grammar, Limit, Limits, Parser};
use proptest::prelude::*;

use crate::model::{any_models, chain, plain_models};
use crate::support::{on_small_stack, read, seeded};

type Set<'g> = BTreeSet<&'g str>;

/// The sets with `ε` and `$` in them.
#[derive(Clone, Default, PartialEq)]
struct Textbook<'g> {
    first: HashMap<Symbol<'g>, Set<'g>>,
    follow: HashMap<Symbol<'g>, Set<'g>>,
}

impl<'g> Textbook<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let first = grammar.terminals().map(|it| (it, [it.name()].into())).collect();
        let mut sets = Textbook { first, follow: [(grammar.start(), ["$"].into())].into() };
        loop {
            let old = sets.clone();
            for rule in grammar.rules() {
                sets.first.entry(rule.lhs()).or_default().extend(old.first_of(rule.rhs()));
                for (at, symbol) in rule.rhs().enumerate() {
                    sets.follow.entry(symbol).or_default().extend(old.ahead(rule, at + 1));
                }
            }
            if sets == old {
                return sets;
            }
        }
    }

    fn first_of(&self, symbols: impl Iterator<Item = Symbol<'g>>) -> Set<'g> {
        let mut set = Set::from(["ε"]);
        for symbol in symbols {
            if set.remove("ε") {
                set.extend(self.first.get(&symbol).into_iter().flatten());
            }
        }
        set
    }

    /// What can come next after so many symbols of a rule.
    fn ahead(&self, rule: Rule<'g>, passed: usize) -> Set<'g> {
        let mut set = self.first_of(rule.rhs().skip(passed));
        if set.remove("ε") {
            set.extend(self.follow.get(&rule.lhs()).into_iter().flatten());
        }
        set
    }
}

fn set<'g>(terminals: &[Symbol<'g>], mark: Option<&'g str>) -> Set<'g> {
    terminals.iter().map(|terminal| terminal.name()).chain(mark).collect()
}

fn clashes(text: &str) -> Vec<(String, Option<Form>)> {
    let grammar = read(text);
    let ll1 = grammar.analyze_ll1(&Limits::default()).unwrap();
    ll1.clashes().iter().map(|clash| (clash.to_string(), clash.remedy())).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_sets_and_the_clashes_are_those_of_the_textbook(model in plain_models()) {
        let grammar = model.grammar();
        let (ll1, book) = (grammar.analyze_ll1(&Limits::default())?, Textbook::new(&grammar));
        for symbol in grammar.nonterminals() {
            let first = set(ll1.first(symbol), ll1.is_nullable(symbol).then_some("ε"));
            prop_assert_eq!(first, book.first.get(&symbol).cloned().unwrap_or_default());
            let follow = set(ll1.follow(symbol), ll1.can_end(symbol).then_some("$"));
            prop_assert_eq!(follow, book.follow.get(&symbol).cloned().unwrap_or_default());
        }
        let (mut wanted, mut found) = (BTreeSet::new(), BTreeSet::new());
        for rule in grammar.rules() {
            for token in book.ahead(rule, 0) {
                let first = rule.lhs().rules().find(|&it| book.ahead(it, 0).contains(token)).unwrap();
                wanted.extend((first != rule).then_some((first.index(), rule.index(), token)));
            }
        }
        for clash in ll1.clashes() {
            let [one, other] = clash.rules().map(Rule::index);
            for token in set(clash.terminals(), clash.is_at_end().then_some("$")) {
                found.insert((one.min(other), one.max(other), token));
                let begins = clash.rules().map(|rule| book.first_of(rule.rhs()).contains(token));
                let kind = clash.kind();
                prop_assert_eq!(begins, [kind != ClashKind::BothEmpty, kind == ClashKind::FirstFirst]);
            }
        }
        prop_assert_eq!(found, wanted);
    }

    #[test]
    fn with_operators_the_sets_are_kept_and_no_clash_means_no_ambiguity(model in any_models()) {
        let (grammar, limits) = (model.grammar(), Limits::default());
        let ll1 = grammar.analyze_ll1(&limits)?;
        prop_assert!(ll1.clashes().iter().all(|clash| clash.to_string().contains("has a clash")));
        if ll1.clashes().is_empty() {
            prop_assert!(Parser::new(&grammar)?.search_ambiguity().max_length(6).next().is_none());
        }
        let plain = grammar.convert(Form::Plain, &limits)?;
        let book = Textbook::new(&plain);
        for symbol in grammar.nonterminals().filter(|it| it.rules().len() > 0) {
            let same = plain.nonterminal(symbol.name()).unwrap();
            let first = set(ll1.first(symbol), ll1.is_nullable(symbol).then_some("ε"));
            prop_assert_eq!(&first, &book.first[&same]);
            let follow = set(ll1.follow(symbol), ll1.can_end(symbol).then_some("$"));
            prop_assert!(follow.is_superset(book.follow.get(&same).unwrap_or(&Set::new())));
        }
    }
}

#[test]
fn a_clash_says_where_and_why_and_what_helps() {
    let wanted = "S has a clash on 'a': both rules can begin with it\n  line 1: S -> 'a' 'b'\n  line 2: S -> 'a'";
    assert_eq!(clashes("S -> 'a' 'b'\nS -> 'a'"), [(wanted.to_owned(), Some(Form::LeftFactored))]);
    for (text, words, remedy) in [
        ("S -> A 'x' | 'y'\nA -> S", "on 'y': both rules", Some(Form::NoLeftRecursion)),
        (
            "S -> | S 'x'",
            "the second can be empty, and it can follow S",
            Some(Form::NoLeftRecursion),
        ),
        ("S -> A | 'a'\nA -> 'a'", "on 'a': both rules", None),
        ("S -> A |\nA ->", "at the end: both rules can be empty", None),
        ("S -> 'a'* 'a'", "the optional or repeated `'a'` can begin with it", None),
        ("S -> 'x' ('a' 'b' | 'a')", "the branches `'a' 'b'` and `'a'`", Some(Form::LeftFactored)),
        ("S -> ('a' 'b'?)+ 'b'", "the optional or repeated `'b'`", None),
    ] {
        let found = clashes(text);
        assert!(found.len() == 1 && found[0].0.contains(words), "{text}: {found:?}");
        assert_eq!(found[0].1, remedy, "{text}");
    }
    assert_eq!(clashes("S -> 'a'{2} 'a' ('b' | 'c' S 'd')* 'e'?"), []);
}

#[test]
fn a_long_chain_needs_no_stack_and_large_sets_reach_a_limit() {
    on_small_stack(|| {
        let grammar = chain(20_000, |next| format!("{next} 'b'"), "'a'");
        let ll1 = grammar.analyze_ll1(&Limits::default()).unwrap();
        assert_eq!(set(ll1.first(grammar.start()), None), ["a"].into());
        let growing = chain(1_000, |next| format!("{next} | '{next}'"), "'a'");
        for limit in [Limit::Expansion, Limit::Memory] {
            let error = growing.analyze_ll1(&Limits::default().with(limit, 100_000)).unwrap_err();
            assert!(matches!(error.kind(), GrammarErrorKind::Limit(it) if it.limit() == limit));
        }
    });
}
