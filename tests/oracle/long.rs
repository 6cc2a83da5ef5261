//! Input too long, or grammars too large, for the naive parser: what the fill's tuning is for.

use cyk_forest::{BigUint, Count, Forest, Limit, Limits, Parser};
use proptest::prelude::*;

use crate::random::Rules;
use crate::support::{parser, seeded};
use crate::{Counting, plain};

fn count(grammar: &str, word: &str) -> Count {
    parser(grammar).parse(word).unwrap().count().unwrap()
}

/// The number of binary trees with so many leaves.
fn catalan(leaves: u32) -> BigUint {
    (1..leaves).fold(BigUint::from(1u32), |trees, n| trees * (4 * n - 2) / (n + 1))
}

#[test]
fn counts_are_exact_on_both_sides_of_what_a_word_or_a_float_holds() {
    for leaves in 28..36 {
        assert_eq!(
            count("S -> S S | 'a'", &"a".repeat(leaves as usize)),
            Count::from(catalan(leaves))
        );
    }
    for length in [19, 20, 21, 41, 700] {
        let threes =
            count("S -> S A | A\nA -> 'a' | B | C\nB -> 'a'\nC -> 'a'", &"a".repeat(length));
        assert_eq!(threes, Count::from(BigUint::from(3u32).pow(length as u32)));
    }
}

#[test]
fn a_dense_count_may_pass_the_range_of_floats() {
    // E5 derives the empty word in 2^32 ways.
    let doubling = (1..=5).map(|n| format!("E{n} -> E{0} E{0}\n", n - 1)).collect::<String>();
    let grammar = format!("S -> S S | 'a' E5\n{doubling}E0 -> | F\nF ->");
    assert_eq!(count(&grammar, &"a".repeat(40)), Count::from(catalan(40) << (32 * 40)));
}

#[test]
fn a_long_list_does_not_keep_the_count_of_each_prefix() {
    // Together those counts would take 25 MB.
    let grammar = "S -> S A | A\nA -> 'a' | B\nB -> 'a'".parse().unwrap();
    let limits = Limits::default().with(Limit::Memory, 8 << 20);
    let parser = Parser::builder(&grammar).limits(limits).build().unwrap();
    let count = parser.parse("a".repeat(20_000)).unwrap().count().unwrap();
    assert_eq!(count, Count::from(BigUint::from(1u32) << 20_000));
}

#[test]
fn a_total_weight_neither_underflows_nor_overflows() {
    // Each token has a light reading, a far lighter one and a weightless one, in some order.
    let weights = [1e-30, 1e-200, 0.0, 1e-30, 1e-200];
    for (order, scale) in weights.windows(3).zip([1.0, 1e100, 1e-100]) {
        let readings = order.iter().zip(["X", "Y", "Z"]);
        let rules = readings.map(|(w, x)| format!("A -> {x} [{:e}]\n{x} -> 'a'\n", w * scale));
        let grammar = format!("S -> S A | A\n{}", rules.collect::<String>());
        let total = parser(&grammar).parse("a".repeat(500)).unwrap().log_total().unwrap();
        assert!((total / 500.0 - f64::ln(1e-30 * scale)).abs() < 1e-9, "{order:?}");
    }
    let far_apart = "L -> L 'a' [1e-9] |\nH -> H 'a' [1e-3] |\nZ -> Z 'a' [0] |";
    for start in ["S -> L | H | Z", "S -> Z | H | L", "S -> H | Z | L"] {
        let grammar = format!("{start}\n{far_apart}");
        let total = parser(&grammar).parse("a".repeat(500)).unwrap().log_total().unwrap();
        assert!((total / 500.0 - f64::ln(1e-3)).abs() < 1e-9, "{start}");
    }
}

#[test]
fn one_cell_may_have_over_a_thousand_back_pointers() {
    let rules = (0..120).map(|n| format!("S -> S X{n}\nX{n} -> S\n")).collect::<String>();
    let trees = catalan(18) * BigUint::from(120u32).pow(17);
    assert_eq!(count(&format!("{rules}S -> 'a'"), &"a".repeat(18)), Count::from(trees));
}

#[test]
fn cells_that_start_far_back_are_found_again() {
    let grammar = "S -> 'a' S | 'a' 'a' S | 'a' 'a' 'a' S | B\nB -> B 'b' | 'b'";
    let parser = parser(grammar);
    for length in [1, 4090, 5000, 2] {
        let forest = parser.parse("a".repeat(12) + &"b".repeat(length)).unwrap();
        // The ways to write 12 as a sum of ones, twos and threes.
        assert_eq!(forest.count().unwrap(), 927u32);
        assert_ne!(forest.count().unwrap(), 926u32);
    }
}

#[test]
fn a_chain_stops_where_a_symbol_has_a_second_use() {
    // After the 'b', the list can end the outer list, or be followed by "a c". The parse needs that.
    let uses = [("L", "L"), ("L", "Q"), ("M", "L"), ("M", "Q")];
    for (ends, goes_on) in uses {
        let mut rules = [format!("L -> 'b' {ends}"), format!("L -> 'b' {goes_on} 'a' 'c'")];
        for _ in 0..2 {
            let rest = "S -> L 'a' 'b'\nL -> 'a' L |\nM -> L\nQ -> L";
            let word = format!("{0}b{0}acab", "a".repeat(150));
            assert_eq!(count(&format!("%start S\n{}\n{rest}", rules.join("\n")), &word), 1u32);
            rules.reverse();
        }
    }
}

#[test]
fn look_ahead_tells_many_terminals_apart() {
    let rules = (0..150).map(|n| format!("S -> A{n} 't{n}'\nA{n} -> 'x'\n")).collect::<String>();
    let grammar = format!("{rules}S -> B /t[0-9]*7/\nB -> 'x'").parse().unwrap();
    let parser = Parser::builder(&grammar).wildcard("_").build().unwrap();
    for n in 0..150 {
        let chart = parser.chart(format!("x t{n}")).unwrap();
        let readings = if n % 10 == 7 { 2 } else { 1 };
        assert_eq!(chart.cell(0..1).symbols().count(), readings);
        assert_eq!(chart.forest().unwrap().count().unwrap(), readings as u64);
    }
    assert_eq!(parser.parse("x _").unwrap().count().unwrap(), 151u32);
}

#[test]
fn charts_grow_no_faster_than_promised() {
    // A recogniser's chart is the smaller, unless each back-pointer fits in its own cell.
    let cases = [
        ("S -> S 'a' | 'a' | S 'b'", 2000, 2.2, 0),
        ("S -> 'a' S | 'b'", 2000, 2.2, 0),
        ("S -> L 'a' 'b'\nL -> 'a' L |", 2000, 2.2, 1),
        ("S -> S S | 'a' | 'b'", 100, 4.2, 1),
    ];
    for (grammar, length, most, least_saved) in cases {
        let parser = parser(grammar);
        let [short, long] = [length, 2 * length].map(|length| {
            let word = "a".repeat(length) + "b";
            let forest = parser.parse(&word).unwrap().chart_bytes();
            let recogniser = parser.recognize(&word).unwrap().chart_bytes();
            assert!(recogniser + least_saved <= forest, "{grammar}: {recogniser} and {forest}");
            forest as f64
        });
        assert!((1.5..most).contains(&(long / short)), "{grammar}: {short} and {long} bytes");
    }
}

/// The count of a long word by dynamic programming over the rules; there must be no cycle.
fn count_by_rules(rules: &Rules, word: &[u8]) -> u64 {
    const MODULUS: u64 = 1_000_003;
    type Memo<'r> = std::collections::HashMap<(&'r [u8], usize, usize), u64>;
    fn ways<'r>(
        rules: &'r Rules,
        word: &[u8],
        key: (&'r [u8], usize, usize),
        memo: &mut Memo<'r>,
    ) -> u64 {
        if let Some(&known) = memo.get(&key) {
            return known;
        }
        let (symbols, start, end) = key;
        let total: u64 = match symbols {
            [c] if c.is_ascii_lowercase() => u64::from(end == start + 1 && word[start] == *c),
            [c] => {
                let bodies = rules.plain.keys().filter(|rule| rule.0 == char::from(*c));
                bodies.map(|rule| ways(rules, word, (rule.1.as_bytes(), start, end), memo)).sum()
            }
            _ => (start + 1..end)
                .map(|split| match ways(rules, word, (&symbols[..1], start, split), memo) {
                    0 => 0,
                    first => first * ways(rules, word, (&symbols[1..], split, end), memo),
                })
                .sum(),
        };
        memo.insert(key, total % MODULUS);
        total % MODULUS
    }
    ways(rules, word, (b"S", 0, word.len()), &mut Memo::new())
}

proptest! {
    #![proptest_config(seeded(16))]

    /// Long enough for sets of starts to be wide, and to pass a word of bits.
    #[test]
    fn dense_counts_are_right(
        bodies in prop::collection::btree_set(("[SA]", "[SAab]{2,3}"), 2..5),
        word in "[aab]{20,70}",
    ) {
        let base = [("S", "SA"), ("S", "a"), ("A", "b"), ("A", "a")].map(|(l, r)| (l.into(), r.into()));
        let rules = bodies.into_iter().chain(base).map(|(l, r)| ((l.chars().next().unwrap(), r), 1.0));
        let (rules, word) = (Rules::from_plain(rules), format!("a{word}"));
        let forest = rules.parser().parse(&word)?;
        let count = forest.count()?.finite().unwrap().clone();
        prop_assert_eq!(&count % 1_000_003u32, count_by_rules(&rules, word.as_bytes()).into());
    }

    /// Counting takes a bundle at a time, and the other questions a cell at a time.
    #[test]
    fn bundles_read_the_same_both_ways(
        extra in prop::collection::btree_set(prop::sample::select(&[
            "S -> S E S\nE -> | F | 'b'\nF ->", "S -> S S G\nG -> | 'a'", "S -> T\nT -> S 'a' S",
            "S -> 'b' C 'c'\nC -> C | S", "S -> S 'b' | 'b' S", "S -> 'a' S S 'b'", "S -> 'a' 'a' 'a'",
        ]), 0..4),
        word in "[aaab]{24,32}",
    ) {
        let text = ["S -> S S | 'a' | 'b'"].into_iter().chain(extra).collect::<Vec<_>>();
        let parser = parser(&text.join("\n"));
        let forest = parser.parse(&word)?;
        prop_assert_eq!(forest.count()?, Count::from(forest.fold(&mut Counting)?));
        for (index, tree) in forest.trees().take(5).enumerate() {
            prop_assert_eq!(forest.nth(&index.into())?, tree?);
        }
        for found in parser.find(&word)?.step_by(47) {
            prop_assert_eq!(found.count()?, parser.parse(&word[found.span()])?.count()?);
        }
    }

    /// Right recursion that look-ahead does not settle takes shortcuts; the full chart takes none.
    #[test]
    fn shortcuts_change_no_forest(
        extra in prop::collection::btree_set(prop::sample::select(&[
            "L -> 'b' L", "L -> 'a' M\nM -> L", "L -> 'b' 'a' L", "L -> 'b' L N\nN -> | O\nO ->",
            "L -> 'a' 'b'", "S -> L 'b' S", "L -> 'b' W L\nW -> 'a' W | 'b'", "S -> 'a' L 'a' 'b'",
        ]), 0..4),
        runs in prop::collection::vec(0..150usize, 1..4),
    ) {
        let text = ["S -> L 'a' 'b'", "L -> 'a' L |"].into_iter().chain(extra).collect::<Vec<_>>();
        let parser = parser(&text.join("\n"));
        let word: String = runs.iter().map(|&run| "a".repeat(run + 1) + "b").collect();
        let word = "a".repeat(120) + &word;
        let (forest, full) = (parser.parse(&word).ok(), parser.chart(&word)?.forest());
        let summary = |forest: &Forest| {
            let nodes = forest.nodes().unwrap();
            let mut nodes: Vec<_> = nodes.map(|n| (plain(n.symbol(), n.span()), n.alternative_count())).collect();
            nodes.sort();
            (forest.count().unwrap(), nodes)
        };
        prop_assert_eq!(parser.recognize(&word)?.is_accepted(), full.is_some());
        prop_assert_eq!(forest.as_ref().map(summary), full.as_ref().map(summary));
    }
}
