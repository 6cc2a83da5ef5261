//! Each analysis against brute force.

use std::collections::{BTreeMap, BTreeSet};

use cyk_forest::grammar::{Analysis, Expr, GrammarErrorKind, Symbol};
use cyk_forest::{BigUint, Grammar, Limit, Limits};
use proptest::prelude::*;

use crate::model::{Model, Part, any_models, chain};
use crate::support::{on_small_stack, read, seeded};

fn analyze(grammar: &Grammar) -> Analysis<'_> {
    grammar.analyze(&Limits::default()).unwrap()
}

fn names<'g>(symbols: &[Symbol<'g>]) -> Vec<&'g str> {
    symbols.iter().map(|symbol| symbol.name()).collect()
}

/// By name: the sizes of what it derives, where `size` gives that of a symbol left standing.
/// Sizes past `most` count as `most`.
fn sizes(
    model: &Model,
    most: usize,
    size: impl Fn(&Part) -> Option<usize>,
) -> BTreeMap<String, BTreeSet<usize>> {
    model.fixed_point(0, size, |left, right| {
        left.iter().flat_map(|a| right.iter().map(move |b| most.min(a + b))).collect()
    })
}

fn is(part: &Part, name: &str) -> bool {
    matches!(part, Part::Name(other) if other == name)
}

fn is_letter(part: &Part) -> bool {
    matches!(part, Part::Letter(_))
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_language_is_described_as_brute_force_finds_it(model in any_models()) {
        // No finite language of these small grammars has a sentence so long.
        const ENDLESS: usize = 64;
        let grammar = model.grammar();
        let analysis = analyze(&grammar);
        let lengths = &sizes(&model, ENDLESS, |part| is_letter(part).then_some(1))[model.start()];
        prop_assert_eq!(analysis.is_empty(), lengths.is_empty());
        prop_assert_eq!(analysis.is_finite(), !lengths.contains(&ENDLESS));
        prop_assert_eq!(analysis.shortest_length().cloned(), lengths.first().map(|&n| n.into()));
        let sentence = analysis.shortest_sentence().map(|terminals| names(terminals).concat());
        prop_assert_eq!(sentence.as_ref().map(String::len), lengths.first().copied());
        if let Some(sentence) = sentence.filter(|sentence| sentence.len() < 6) {
            prop_assert!(model.language(sentence.len()).contains(&sentence));
        }
    }

    #[test]
    fn symbols_are_listed_as_brute_force_finds_them(model in any_models()) {
        let grammar = model.grammar();
        let analysis = analyze(&grammar);
        let all: BTreeSet<&str> = grammar.nonterminals().map(Symbol::name).collect();
        let those = |wanted: &dyn Fn(&str) -> bool| -> Vec<&str> {
            all.iter().copied().filter(|name| wanted(name)).collect()
        };
        let derives = |name: &str, wanted: usize, size: &dyn Fn(&Part) -> Option<usize>| {
            sizes(&model, 2, size).get(name).is_some_and(|sizes| sizes.contains(&wanted))
        };
        let appears = |name: &str, may_stand: &dyn Fn(&Part) -> bool| {
            let size = |p: &Part| if is(p, name) { Some(2) } else { may_stand(p).then_some(0) };
            name == model.start() || derives(model.start(), 2, &size)
        };
        let productive = |name: &str| derives(name, 0, &|part| is_letter(part).then_some(0));
        let cyclic = |name: &str| derives(name, 1, &|part| is(part, name).then_some(1));
        let useful = |name: &str| productive(name) && appears(name, &is_letter);
        let defined = |name: &str| model.0.iter().any(|(lhs, _)| lhs == name);
        prop_assert_eq!(names(analysis.nullable()), those(&|name| derives(name, 0, &|_| None)));
        prop_assert_eq!(names(analysis.unproductive()), those(&|name| !productive(name)));
        prop_assert_eq!(names(analysis.unreachable()), those(&|name| !appears(name, &|_| true)));
        prop_assert_eq!(names(analysis.useless()), those(&|name| !useful(name)));
        prop_assert_eq!(names(analysis.cyclic()), those(&cyclic));
        prop_assert_eq!(names(analysis.undefined()), those(&|name| !defined(name)));
    }
}

#[test]
fn chomsky_normal_form_is_recognised() {
    for (text, is_cnf) in [
        ("S -> A A | 'a' |\nA -> 'a'", true),
        ("S -> S S | 'a'", true),
        ("S -> S S | 'a' |", false),
        ("S -> A A\nA -> 'a' |", false),
        ("S -> A\nA -> 'a'", false),
        ("S -> 'a' S | 'a'", false),
        ("S -> S S S | 'a'", false),
        ("S -> 'a'+", false),
    ] {
        assert_eq!(analyze(&read(text)).is_cnf(), is_cnf, "{text}");
    }
}

#[test]
fn weights_that_do_not_sum_to_one_are_reported() {
    let grammar = read("S -> A [0.3] | B [0.7]\nB -> 'b' [0.5] | X [0.25]\nA -> 'a' | 'b'");
    let analysis = analyze(&grammar);
    let sums: Vec<_> = analysis.unnormalized().iter().map(|&(s, sum)| (s.name(), sum)).collect();
    assert_eq!(sums, [("A", 2.0), ("B", 0.75)]);
    assert!(analyze(&read("S -> 'a' | 'b'")).unnormalized().is_empty());
}

#[test]
fn precedence_narrows_the_language() {
    let grammar = read("%nonassoc '<'\nE -> E '<' E | 'n'");
    assert!(analyze(&grammar).is_finite());
    assert!(analyze(&grammar).useless().is_empty());
    assert!(!analyze(&grammar.without_precedence()).is_finite());
}

#[test]
fn a_shortest_length_is_exact_at_any_size() {
    let doubling = chain(200, |next| format!("{next} {next}"), "'a'");
    assert_eq!(analyze(&doubling).shortest_length(), Some(&(BigUint::from(1u32) << 200)));
    assert_eq!(analyze(&doubling).shortest_sentence(), None);
    let error = doubling.analyze(&Limits::default().with(Limit::Digits, 50)).unwrap_err();
    assert!(matches!(error.kind(), GrammarErrorKind::Limit(e) if e.limit() == Limit::Digits));

    let mut builder = Grammar::builder();
    builder.rule("S", [Expr::terminal("a").repeat(4_000_000_000, None).repeat(3, Some(4))]);
    let grammar = builder.build().unwrap();
    assert_eq!(analyze(&grammar).shortest_length(), Some(&12_000_000_000u64.into()));
}

#[test]
fn a_huge_tree_of_empty_rules_is_not_walked() {
    let grammar = chain(200, |next| format!("{next} {next}"), "'a' |");
    assert_eq!(analyze(&grammar).shortest_sentence(), Some(&[][..]));
}

#[test]
fn a_long_cycle_needs_no_stack() {
    on_small_stack(|| {
        let grammar = chain(100_000, str::to_owned, "'a' | A0");
        let analysis = analyze(&grammar);
        assert_eq!(analysis.cyclic().len(), 100_001);
        assert_eq!(names(analysis.shortest_sentence().unwrap()), ["a"]);
    });
}
