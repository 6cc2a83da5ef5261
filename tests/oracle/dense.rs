//! Weights and indices in charts that are swept a strip at a time.

use cyk_forest::forest::{Candidate, Judgement};
use cyk_forest::{BigUint, Count, Error, Forest, Limit, Limits};

use crate::support::parser;

const WEIGHTED: &str = "
    S -> S S [0.3] | T S [0.1] | T [0.2] | 'a' [0.25] | 'b' [0.15]
    T -> S [0.5] | S 'b' [0.4] | 'a' [0.1]
";

/// The value of `S` under that grammar, by the textbook's loops. The cycle is gone round often.
fn by_hand(word: &[u8], plus: fn(f64, f64) -> f64) -> f64 {
    let mut table = vec![vec![[0.0; 2]; word.len() + 1]; word.len()];
    for (start, end) in (1..=word.len()).flat_map(|end| (0..end).rev().map(move |it| (it, end))) {
        let [mut s, mut t] = match word[start..end] {
            [b'a'] => [0.25, 0.1],
            [_] => [0.15, 0.0],
            [.., b'b'] => [0.0, 0.4 * table[start][end - 1][0]],
            _ => [0.0, 0.0],
        };
        let halves = (start + 1..end).map(|split| (table[start][split], table[split][end][0]));
        for (left, right) in halves {
            s = plus(s, plus(0.3 * left[0] * right, 0.1 * left[1] * right));
        }
        let alone = [s, t];
        for _ in 0..40 {
            [s, t] = [plus(alone[0], 0.2 * t), plus(alone[1], 0.5 * s)];
        }
        table[start][end] = [s, t];
    }
    table[0][word.len()][0]
}

#[test]
fn the_best_and_the_total_weight_are_those_of_the_textbook() {
    let parser = parser(WEIGHTED);
    for length in [7, 8, 9, 17, 40, 63, 64, 65, 90] {
        let word = String::from_iter((0..length).map(|at| if at * at % 7 < 3 { 'a' } else { 'b' }));
        // The second forest has found out which cells are used, and the first has not.
        let [whole, marked] = [(); 2].map(|()| parser.parse(&word).unwrap());
        assert!(marked.is_infinite().unwrap());
        for forest in [whole, marked] {
            let best = forest.best().unwrap().next().unwrap().unwrap();
            let of_rules: f64 = best.nodes().filter_map(|it| Some(it.rule()?.weight().ln())).sum();
            let [most, total] =
                [f64::max, |a, b| a + b].map(|it| by_hand(word.as_bytes(), it).ln());
            assert!((best.log_weight() - most).abs() < 1e-9 && (of_rules - most).abs() < 1e-9);
            assert!((forest.log_total().unwrap() - total).abs() < 1e-9, "{length}");
        }
    }
}

#[test]
fn a_cycle_that_no_parse_uses_neither_gains_nor_diverges() {
    let parser = parser("S -> S S [0.5] | 'a' [0.5] | C 'a' 'b'\nC -> C [2] | S");
    let forest = || parser.parse("a".repeat(40)).unwrap();
    let best = forest().best().unwrap().next().unwrap().unwrap();
    assert!((best.log_weight() - 79.0 * 0.5f64.ln()).abs() < 1e-9);
    assert!(forest().log_total().unwrap() < 0.0);
    let used = parser.parse("a".repeat(40) + "b").unwrap();
    assert!(matches!(used.best(), Err(Error::GainingCycle { .. })));
}

#[test]
fn an_index_of_many_digits_finds_its_tree() {
    let forest = parser("S -> S S | 'a'").parse("a".repeat(150)).unwrap();
    let Count::Finite(count) = forest.count().unwrap() else { panic!() };
    assert!(count.bits() > 280, "it takes more than one group of primes");
    for (index, tree) in forest.trees().take(30).enumerate() {
        assert_eq!(forest.nth(&BigUint::from(index)).unwrap(), tree.unwrap());
    }
    // Each of the root's alternatives has a known number of trees, so the next begins just there.
    let split =
        |index: &BigUint| forest.nth(index).unwrap().root().children().next().unwrap().span();
    let mut first = BigUint::ZERO;
    for alternative in forest.root().alternatives().take(4) {
        let counts = alternative.children().iter().map(|it| it.subforest().count().unwrap());
        let last = &first
            + counts.map(|it| it.to_string().parse::<BigUint>().unwrap()).product::<BigUint>()
            - 1u32;
        let span = alternative.children()[0].span();
        assert_eq!([split(&first), split(&last)], [span.clone(), span]);
        first = last + 1u32;
    }
    assert!(forest.nth(&(&count - 1u32)).is_ok() && forest.nth(&count).is_err());
}

#[test]
fn a_question_has_only_the_memory_that_the_chart_leaves() {
    let limits = Limits::default().with(Limit::Memory, 4 << 20);
    let forest = parser("S -> S S | 'a'").with_limits(limits).parse("a".repeat(400)).unwrap();
    assert_eq!(forest.count().unwrap().to_string().len(), 237);
    let refused = forest.nth(&BigUint::ZERO);
    assert!(matches!(refused, Err(Error::Limit(error)) if error.limit() == Limit::Memory));
}

#[test]
fn starts_with_gaps_between_them_count_as_those_without() {
    let pairs = parser("S -> S S | 'a'");
    let catalan = |operands: usize| pairs.parse("a".repeat(operands)).unwrap().count().unwrap();
    let sums = parser("E -> E '+' E | 'n' | 'x' 'y' 'z'");
    let operands = Vec::from_iter((0..90).map(|at| if at % 7 < 3 { "x y z" } else { "n" }));
    let forest = sums.parse(operands.join(" + ")).unwrap();
    assert_eq!(forest.count().unwrap(), catalan(90));
    // Its runs also have starts before such a part.
    for alternative in forest.root().alternatives().step_by(11) {
        let right = alternative.children()[2];
        let operands = right.text().matches('+').count() + 1;
        assert_eq!(right.subforest().count().unwrap(), catalan(operands));
    }
}

/// A filter whose answers depend on the span, and with `by_rule` on the rule too. Where it
/// `looks` at the children, the bundles have to be taken apart.
fn judged(forest: &Forest, seed: usize, by_rule: bool, looks: bool) -> Option<Forest> {
    let judge = |it: &Candidate<'_>| {
        if looks {
            it.children();
        }
        let rule = it.rule().filter(|_| by_rule).map_or(0, |rule| rule.index());
        match (it.span().start * 7 + it.span().end * 13 + rule * 5 + seed) % 11 {
            0 if (2..20).contains(&it.span().len()) => Judgement::Reject,
            1..6 => Judgement::Score(-0.1 * (rule + it.span().len() % 3) as f64),
            _ => Judgement::Keep,
        }
    };
    forest.filter(judge).unwrap()
}

#[test]
fn a_filter_that_keeps_bundles_agrees_with_one_that_takes_them_apart() {
    let acyclic = WEIGHTED.replace("T -> S [0.5]", "T -> S S [0.5]");
    let word = String::from_iter((0..70).map(|at| if at * at % 7 < 3 { 'a' } else { 'b' }));
    for (grammar, length) in [(WEIGHTED, 36), (&acyclic, 70)] {
        let whole = parser(grammar).parse(&word[..length]).unwrap();
        let part = whole.nodes().unwrap().find(|node| node.span() == (3..33)).unwrap().subforest();
        for (forest, by_rule) in [(&whole, false), (&whole, true), (&part, true)] {
            let [kept, apart] = [false, true].map(|looks| {
                let once = judged(forest, 1, by_rule, looks).unwrap();
                judged(&once, 4, !by_rule, looks).unwrap()
            });
            assert!(kept.chart_bytes() < apart.chart_bytes());
            assert_eq!(kept.count().unwrap(), apart.count().unwrap());
            assert_eq!(kept.nodes().unwrap().count(), apart.nodes().unwrap().count());
            let weights = |forest: &Forest| {
                let best = forest.best().unwrap().take(3).map(|tree| tree.unwrap().log_weight());
                Vec::from_iter(best.chain([forest.log_total().unwrap()]))
            };
            for (one, other) in weights(&kept).into_iter().zip(weights(&apart)) {
                assert!((one - other).abs() < 1e-9, "{one} {other}");
            }
            if grammar == acyclic {
                let first =
                    |forest: &Forest| Vec::from_iter(forest.trees().take(20).map(Result::unwrap));
                assert_eq!(first(&kept), first(&apart));
            }
        }
    }
}

#[test]
fn scoring_a_dense_forest_takes_quadratic_memory() {
    let bytes = |length: usize| {
        let forest = parser("S -> S S | 'a'").parse("a".repeat(length)).unwrap();
        let scored = forest.filter(|it| Judgement::Score(it.span().len() as f64)).unwrap();
        scored.unwrap().chart_bytes()
    };
    assert!(bytes(200) < 5 * bytes(100));
}

#[test]
fn long_repeats_are_ambiguous_only_where_they_part() {
    let forest = parser("S -> I+\nI -> 'a'+").parse("a".repeat(60)).unwrap();
    let ambiguous = forest.nodes().unwrap().filter(|node| node.is_ambiguous());
    assert_eq!(Vec::from_iter(ambiguous), [forest.root()]);
    let forest =
        parser("S -> A 'b'*\nA -> 'a' 'b'?").parse(format!("a{}", "b".repeat(30))).unwrap();
    assert!(forest.root().is_ambiguous());
}
