//! The chart and the forest against a naive parser, on random grammars.

mod dense;
mod filters;
mod forms;
mod lattices;
mod long;
mod marks;
mod memo;
mod naive;
mod random;
mod repairs;
mod steering;
#[path = "../support/mod.rs"]
mod support;

use std::collections::{BTreeMap, BTreeSet};

use cyk_forest::forest::{Node, Semiring};
use cyk_forest::grammar::{Rule, Symbol};
use cyk_forest::tree::Event;
use cyk_forest::{BigUint, Count, Error, Forest, ParseError, Tree};
use naive::{Naive, is_viable, leaves_in_text, leaves_in_tokens, words};
use proptest::prelude::*;
use random::{Rules, TERMINALS, can_go_on, letter, rules};
use support::seeded;

fn plain(symbol: Symbol<'_>, span: std::ops::Range<usize>) -> naive::Node {
    (letter(symbol), span.start, span.end)
}

/// Each word of up to `length` terminals that the naive parser accepts, parsed both ways.
fn accepted(rules: &Rules, length: usize) -> impl Iterator<Item = (String, Naive<'_>, Forest)> {
    let parser = rules.parser();
    words(length).into_iter().filter_map(move |word| {
        let naive = Naive::new(rules, &word);
        naive.accepts().then(|| (word.clone(), naive, parser.parse(&word).unwrap()))
    })
}

/// A tree in brackets, with each leaf as its terminal's letter and its length.
fn shape(tree: &Tree) -> String {
    let piece = |event| match event {
        Event::Enter(node) if node.is_leaf() => {
            format!(" {}{}", letter(node.symbol()), node.span().len())
        }
        Event::Enter(node) => format!(" ({}", node.symbol()),
        Event::Leave(node) => if node.is_leaf() { "" } else { ")" }.to_owned(),
    };
    tree.walk().map(piece).collect::<String>().split_off(1)
}

/// Every sequence of up to three of some tokens, most of which several terminals match.
fn token_lists() -> Vec<Vec<&'static str>> {
    let mut lists = vec![Vec::new()];
    for at in 0..1 + 4 + 16 {
        lists.extend(["a", "b", "ab", "bba"].map(|token| [&lists[at][..], &[token]].concat()));
    }
    lists
}

fn close(one: f64, other: f64) -> bool {
    (one - other).abs() < 1e-7
}

struct Counting;

impl Semiring for Counting {
    type Value = BigUint;

    fn leaf(&mut self, _: Node<'_>) -> BigUint {
        1u32.into()
    }

    fn one(&mut self) -> BigUint {
        1u32.into()
    }

    fn times(&mut self, before: &BigUint, child: &BigUint) -> BigUint {
        before * child
    }

    fn rule(&mut self, node: Node<'_>, rule: Rule<'_>, children: BigUint) -> BigUint {
        assert_eq!(node.symbol(), rule.lhs());
        children
    }

    fn plus(&mut self, one: BigUint, other: BigUint) -> BigUint {
        one + other
    }
}

/// The sum of all trees' weights.
struct Weighing;

impl Semiring for Weighing {
    type Value = f64;

    fn leaf(&mut self, leaf: Node<'_>) -> f64 {
        leaf.leaf_weight()
    }

    fn one(&mut self) -> f64 {
        1.0
    }

    fn times(&mut self, before: &f64, child: &f64) -> f64 {
        before * child
    }

    fn rule(&mut self, _: Node<'_>, rule: Rule<'_>, children: f64) -> f64 {
        rule.weight() * children
    }

    fn plus(&mut self, one: f64, other: f64) -> f64 {
        one + other
    }

    fn is_settled(&mut self, before: &f64, after: &f64) -> Option<bool> {
        Some((after - before).abs() <= 1e-13 * after)
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn verdicts_on_text_are_right(rules in rules()) {
        let parser = rules.parser();
        for word in words(4) {
            let accepts = Naive::new(&rules, &word).accepts();
            prop_assert_eq!(parser.recognize(&word)?.is_accepted(), accepts, "{}", word);
            prop_assert_eq!(parser.parse(&word).is_ok(), accepts, "{}", word);
        }
    }

    #[test]
    fn trees_and_counts_are_right(rules in rules()) {
        for (word, naive, forest) in accepted(&rules, 4) {
            prop_assert_eq!(forest.is_infinite()?, naive.is_infinite());
            let Some(wanted) = naive.trees() else { continue };
            let trees: Vec<Tree> = forest.trees().collect::<Result<_, _>>()?;
            let mut got: Vec<String> = trees.iter().map(shape).collect();
            let mut wanted: Vec<String> = wanted.into_iter().map(|tree| tree.0).collect();
            got.sort();
            wanted.sort();
            prop_assert_eq!(&got, &wanted);
            prop_assert_eq!(forest.is_ambiguous(), naive.is_infinite() || wanted.len() > 1);
            for tree in &trees {
                prop_assert_eq!(&tree.leaves().map(|leaf| leaf.text()).collect::<String>(), &word);
            }
            if naive.is_infinite() {
                prop_assert_eq!(forest.count()?, Count::Infinite);
                prop_assert_eq!(forest.fold(&mut Counting), Err(Error::Infinite));
                continue;
            }
            prop_assert_eq!(forest.count()?, wanted.len() as u64);
            prop_assert_eq!(forest.fold(&mut Counting)?, wanted.len().into());
            for (index, tree) in trees.iter().enumerate() {
                prop_assert_eq!(&forest.nth(&index.into())?, tree);
            }
        }
    }

    #[test]
    fn nodes_and_alternatives_are_right(rules in rules()) {
        for (_, naive, forest) in accepted(&rules, 4) {
            let mut wanted = naive.descendants(naive.root);
            wanted.insert(naive.root);
            let mut got: Vec<_> = forest.nodes()?.map(|n| plain(n.symbol(), n.span())).collect();
            got.sort();
            prop_assert_eq!(got, Vec::from_iter(wanted));
            for node in forest.nodes()? {
                let wanted = naive.alternatives(plain(node.symbol(), node.span()));
                let rounded = |weight: f64| (weight * 1e6).round() as i64;
                let mut wanted: Vec<_> = wanted.into_iter().map(|(c, w)| (c, rounded(w))).collect();
                let mut got = Vec::new();
                for way in node.alternatives() {
                    let children = way.children().iter().map(|c| plain(c.symbol(), c.span()));
                    got.push((children.collect::<Vec<_>>(), rounded(way.rule().weight())));
                }
                wanted.sort();
                got.sort();
                prop_assert_eq!(node.alternative_count(), wanted.len() as u64);
                prop_assert_eq!(node.is_ambiguous(), wanted.len() > 1);
                prop_assert_eq!(got, wanted);
            }
        }
    }

    #[test]
    fn the_table_holds_what_derives_each_span_and_how(rules in rules(), word in "[ab]{0,11}") {
        let (parser, naive) = (rules.parser(), Naive::new(&rules, &word));
        let table = parser.table(&word)?;
        let mut held = BTreeSet::new();
        for cell in table.cells().chain((0..=word.len()).map(|at| table.cell(at..at))) {
            let nodes: Vec<_> = cell.symbols().map(|symbol| plain(symbol, cell.span())).collect();
            let choices = |&node: &naive::Node| naive.alternatives(node).into_iter().map(move |c| (node, c.0));
            let mut wanted: Vec<_> = nodes.iter().flat_map(choices).collect();
            let mut got = Vec::new();
            for pointer in cell.back_pointers() {
                let symbols = pointer.children().map(|child| child.0);
                prop_assert!(!pointer.rule().is_plain() || pointer.rule().rhs().eq(symbols));
                let children = pointer.children().map(|(symbol, span)| plain(symbol, span));
                got.push((plain(pointer.rule().lhs(), cell.span()), children.collect::<Vec<_>>()));
            }
            wanted.sort();
            got.sort();
            prop_assert_eq!(got, wanted);
            held.extend(nodes);
        }
        let wanted: BTreeSet<_> = naive.derived.iter().filter(|n| n.0.is_uppercase()).copied().collect();
        prop_assert_eq!(&held, &wanted);
        for cell in parser.chart(&word)?.cells() {
            prop_assert!(cell.symbols().all(|symbol| wanted.contains(&plain(symbol, cell.span()))));
        }
    }

    #[test]
    fn find_gives_every_stretch_that_is_a_sentence(rules in rules(), word in "[aaabbbz]{0,9}") {
        let (parser, naive) = (rules.parser(), Naive::new(&rules, &word));
        let wanted = naive.derived.iter().filter(|node| node.0 == 'S' && node.1 < node.2);
        let wanted: Vec<_> = wanted.map(|node| node.1..node.2).collect();
        prop_assert_eq!(parser.find(&word)?.size_hint(), (wanted.len(), Some(wanted.len())));
        prop_assert_eq!(parser.find(&word)?.map(|found| found.span()).collect::<Vec<_>>(), wanted);
        for found in parser.find(&word)? {
            prop_assert_eq!(found.count()?, parser.parse(&word[found.span()])?.count()?);
        }
    }

    #[test]
    fn the_longest_matches_alone_are_those_among_all(rules in rules(), word in "[aaabbbz]{0,14}") {
        let (parser, found) = (rules.parser(), |forest: Forest| (forest.span(), forest.count()));
        let wanted = Vec::from_iter(parser.find(&word)?.longest().map(found));
        prop_assert_eq!(Vec::from_iter(parser.find_longest(&word)?.map(found)), wanted);
    }

    #[test]
    fn best_is_all_trees_sorted_and_the_total_their_sum(rules in rules()) {
        for (_, naive, forest) in accepted(&rules, 3) {
            let greatest = naive.iterate(100, f64::max, |_| 1.0);
            let best: Vec<Tree> = forest.best()?.take(60).collect::<Result<_, _>>()?;
            prop_assert!(close(best[0].log_weight(), greatest.ln()));
            prop_assert!(best.is_sorted_by(|a, b| a.log_weight() >= b.log_weight()));
            let texts: BTreeMap<_, _> = best.iter().map(|t| (shape(t), t.log_weight())).collect();
            prop_assert_eq!(texts.len(), best.len());
            for tree in &best {
                let weights = tree.nodes().filter_map(|node| Some(node.rule()?.weight().ln()));
                prop_assert!(close(tree.log_weight(), weights.sum()));
            }
            if let Ok(total) = forest.log_total() {
                prop_assert!(close(total, naive.iterate(3000, |a, b| a + b, |_| 1.0).ln()));
            } else {
                prop_assert!(naive.iterate(3000, |a, b| a + b, |_| 1.0) > 10.0);
            }
            match forest.fold(&mut Weighing) {
                Ok(sum) if sum.is_finite() => prop_assert!(close(sum.ln(), forest.log_total()?)),
                _ => prop_assert!(naive.is_infinite()),
            }
            let Some(trees) = naive.trees() else { continue };
            prop_assert_eq!(best.len(), if naive.is_infinite() { 60 } else { trees.len().min(60) });
            let cut = if best.len() < 60 { f64::NEG_INFINITY } else { best[59].log_weight() + 1e-9 };
            for (text, weight) in trees.iter().filter(|(_, weight)| weight.ln() > cut) {
                prop_assert!(texts.get(text).is_some_and(|&got| close(got, weight.ln())), "{}", text);
            }
        }
    }

    #[test]
    fn a_share_is_how_the_total_answers_to_the_node(rules in rules()) {
        for (_, naive, forest) in accepted(&rules, 2) {
            let Ok(shares) = forest.shares() else { continue };
            for node in forest.nodes()? {
                let this = plain(node.symbol(), node.span());
                let total = |nudge: f64| {
                    naive.iterate(3000, |a, b| a + b, |n| if n == this { nudge.exp() } else { 1.0 }).ln()
                };
                let slope = (total(1e-5) - total(-1e-5)) / 2e-5;
                prop_assert!((shares.of(node) - slope).abs() < 1e-5, "{:?}", node);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn rejections_and_next_terminals_of_text_are_right(rules in rules()) {
        let parser = rules.parser();
        // Whether a sentence begins with a text, if one more leaf reaches past the end of it.
        let is_viable_with = |text: &str, (terminal, start): (char, usize)| {
            let leaves = leaves_in_text(text).into_iter().chain([(terminal, start, text.len() + 1)]);
            can_go_on(terminal, &text[start..]) && is_viable(&rules, leaves.collect(), text.len() + 1)
        };
        let next = |text: &str| {
            let follows = |&terminal: &char| (0..=text.len()).any(|start| is_viable_with(text, (terminal, start)));
            TERMINALS.iter().map(|t| t.0).filter(follows).collect::<Vec<char>>()
        };
        let known: BTreeMap<_, _> =
            words(3).into_iter().map(|w| (w.clone(), (next(&w), Naive::new(&rules, &w).accepts()))).collect();
        let goes_on = |text: &str| !known[text].0.is_empty() || known[text].1;
        for word in words(3) {
            let got = parser.next_terminals(&word).ok().map(|all| all.into_iter().map(letter).collect());
            prop_assert_eq!(got, goes_on(&word).then(|| known[&word].0.clone()), "{}", word);
            if let Some(rejection) = parser.recognize(&word)?.rejection() {
                let at = (0..=word.len()).rfind(|&n| goes_on(&word[..n])).unwrap_or(0);
                prop_assert_eq!(rejection.position(), at, "{}", word);
                let got = (rejection.expected().map(letter).collect::<Vec<_>>(), rejection.could_end());
                prop_assert_eq!(&got, &known[&word[..at]], "{}", word);
            }
        }
    }

    #[test]
    fn rejections_and_next_terminals_of_tokens_are_right(rules in rules()) {
        let parser = rules.parser();
        let accepts = |tokens: &[&str]| Naive::over(&rules, leaves_in_tokens(tokens), tokens.len()).accepts();
        for tokens in token_lists() {
            let goes_on = |n: &usize| is_viable(&rules, leaves_in_tokens(&tokens[..*n]), *n);
            let position = (0..=tokens.len()).rfind(goes_on);
            let at = position.unwrap_or(0);
            let can_follow = |&terminal: &char| {
                let leaves = leaves_in_tokens(&tokens[..at]).into_iter().chain([(terminal, at, at + 1)]);
                is_viable(&rules, leaves.collect(), at + 1)
            };
            let next: Vec<char> = TERMINALS.iter().map(|t| t.0).filter(can_follow).collect();
            let got = parser.next_terminals(&tokens).ok().map(|all| all.into_iter().map(letter).collect());
            prop_assert_eq!(got, (position == Some(tokens.len())).then(|| next.clone()), "{:?}", tokens);
            match parser.parse(&tokens) {
                Err(ParseError::Rejected(rejection)) => {
                    prop_assert!(!accepts(&tokens));
                    prop_assert_eq!(rejection.position(), at, "{:?}", tokens);
                    prop_assert_eq!(rejection.expected().map(letter).collect::<Vec<_>>(), next);
                    prop_assert_eq!(rejection.could_end(), accepts(&tokens[..at]));
                }
                other => prop_assert!(accepts(&tokens) && other.is_ok()),
            }
        }
    }
}
