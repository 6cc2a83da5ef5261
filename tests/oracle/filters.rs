//! Filtered forests, and the questions about weights, against listing every tree.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use cyk_forest::forest::Judgement;
use cyk_forest::tree::TreeNode;
use cyk_forest::{Count, Forest, Parser, Tree};
use proptest::prelude::*;

use crate::random::rules;
use crate::support::{read, seeded};
use crate::{Weighing, accepted, close, plain, shape};

const MOST_LISTED: usize = 300;

/// An arbitrary factor for a node, which is 0 for one that is rejected. It depends on the children
/// if `seed` is odd.
fn factor(
    seed: u8,
    node: (&str, Range<usize>, Option<usize>),
    ends: impl FnOnce() -> Vec<usize>,
) -> f64 {
    let mut hasher = DefaultHasher::new();
    (seed, node, (seed % 2 == 1).then(ends)).hash(&mut hasher);
    [0.0, 0.5, 0.25, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0][hasher.finish() as usize % 10]
}

fn factor_in_tree(seed: u8, node: TreeNode<'_>) -> f64 {
    let key = (node.symbol().name(), node.span(), node.rule().map(|rule| rule.index()));
    factor(seed, key, || node.children().map(|child| child.span().end).collect())
}

fn filtered(forest: &Forest, seed: u8) -> Option<Forest> {
    let judged = forest.filter(|it| {
        let key = (it.symbol().name(), it.span(), it.rule().map(|rule| rule.index()));
        match factor(seed, key, || it.children().iter().map(|child| child.span().end).collect()) {
            0.0 => Judgement::Reject,
            weight => Judgement::Weigh(weight),
        }
    });
    judged.unwrap()
}

/// The listed trees, unless there are too many.
fn listed(forest: &Forest) -> Option<Vec<Tree>> {
    let trees: Vec<Tree> = forest.trees().take(MOST_LISTED).map(Result::unwrap).collect();
    (trees.len() < MOST_LISTED).then_some(trees)
}

/// Asks every question of a forest that should list these trees, each with its log weight.
pub fn assert_holds(forest: Option<&Forest>, wanted: &[(String, f64)]) {
    let Some(forest) = forest else { return assert_eq!(wanted, []) };
    let trees: Vec<Tree> = forest.trees().map(Result::unwrap).collect();
    let weights = BTreeMap::from_iter(wanted.iter().cloned());
    assert_eq!(trees.len(), wanted.len());
    assert!(trees.iter().all(|tree| close(tree.log_weight(), weights[&shape(tree)])));
    let can_be_drawn = forest.explain().unwrap().iter().all(|cause| cause.drawing(80).is_ok());
    assert!(can_be_drawn && forest.dot().is_ok());
    if forest.is_infinite().unwrap() {
        return assert_eq!(forest.count().unwrap(), Count::Infinite);
    }
    assert_eq!(forest.count().unwrap(), trees.len() as u64);
    assert_eq!(forest.is_ambiguous(), trees.len() > 1);
    assert!(trees.iter().zip(0usize..).all(|(tree, at)| forest.nth(&at.into()).unwrap() == *tree));
    let best: Vec<Tree> = forest.best().unwrap().map(Result::unwrap).collect();
    assert!(
        best.len() == trees.len() && best.is_sorted_by(|a, b| a.log_weight() >= b.log_weight())
    );
    assert!(best.iter().all(|tree| close(tree.log_weight(), weights[&shape(tree)])));
    let total: f64 = wanted.iter().map(|(_, weight)| weight.exp()).sum();
    assert!(close(forest.log_total().unwrap(), total.ln()));
    assert!(close(forest.fold(&mut Weighing).unwrap().ln(), total.ln()));
    assert_shares(forest, &trees, total);
}

fn assert_shares(forest: &Forest, trees: &[Tree], total: f64) {
    let (mut uses, mut families) = (vec![0.0; forest.grammar().rules().len()], BTreeMap::new());
    for (tree, node) in trees.iter().flat_map(|tree| tree.nodes().map(move |node| (tree, node))) {
        let Some(rule) = node.rule() else { continue };
        let family = [node].into_iter().chain(node.children()).map(|n| plain(n.symbol(), n.span()));
        *families.entry(Vec::from_iter(family)).or_insert(0.0) += tree.log_weight().exp() / total;
        uses[rule.index()] += tree.log_weight().exp() / total;
    }
    let shares = forest.shares().unwrap();
    assert!(shares.expected_uses().iter().zip(uses).all(|(&got, wanted)| close(got, wanted)));
    for node in forest.nodes().unwrap() {
        for way in node.alternatives() {
            let family =
                [&node].into_iter().chain(way.children()).map(|n| plain(n.symbol(), n.span()));
            *families.get_mut(&Vec::from_iter(family)).unwrap() -= shares.of_alternative(&way);
        }
    }
    assert!(families.values().all(|&rest| close(rest, 0.0)));
}

fn weighed(tree: &Tree, factor: f64) -> (String, f64) {
    (shape(tree), tree.log_weight() + factor.ln())
}

/// The trees that the filters with these seeds leave.
fn left_by(seeds: &[u8], trees: &[Tree]) -> Vec<(String, f64)> {
    let of_node = |node| seeds.iter().map(move |&seed| factor_in_tree(seed, node));
    let all = trees.iter().map(|tree| weighed(tree, tree.nodes().flat_map(of_node).product()));
    all.filter(|(_, weight)| weight.is_finite()).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_filter_leaves_the_trees_that_it_approves(rules in rules(), seeds in any::<[u8; 2]>()) {
        for (_, _, forest) in accepted(&rules, 3) {
            let Some(trees) = listed(&forest) else { continue };
            let once = filtered(&forest, seeds[0]);
            assert_holds(once.as_ref(), &left_by(&seeds[..1], &trees));
            let twice = once.and_then(|once| filtered(&once, seeds[1]));
            assert_holds(twice.as_ref(), &left_by(&seeds, &trees));
        }
    }

    #[test]
    fn a_filter_breaks_or_keeps_cycles_rightly(rules in rules(), seed in any::<u8>()) {
        let factor = |node| factor(seed & !1, (&format!("{node:?}"), 0..0, None), Vec::new);
        for (_, naive, forest) in accepted(&rules, 3).filter(|(_, naive, _)| naive.is_infinite()) {
            let judged = forest.filter(|it| match factor(plain(it.symbol(), it.span())) {
                0.0 => Judgement::Reject,
                weight => Judgement::Weigh(weight),
            })?;
            let total = naive.iterate(3000, |a, b| a + b, factor);
            prop_assert_eq!(judged.is_some(), total > 0.0);
            let Some(judged) = judged.filter(|_| total < 10.0) else { continue };
            prop_assert!(close(judged.log_total()?, total.ln()));
            let trees = judged.best()?.take(MOST_LISTED).count();
            prop_assert!(trees == MOST_LISTED || judged.count()? == trees as u64);
            prop_assert!(trees < MOST_LISTED || judged.count()? >= Count::Finite(trees.into()));
        }
    }

    #[test]
    fn requiring_a_node_leaves_the_trees_that_have_it(rules in rules(), picks in any::<[usize; 2]>()) {
        for (_, _, forest) in accepted(&rules, 3) {
            let Some(trees) = listed(&forest) else { continue };
            let nodes = Vec::from_iter(forest.nodes()?.map(|node| plain(node.symbol(), node.span())));
            let wanted = picks.map(|pick| nodes[pick % nodes.len()]);
            let require = |forest: &Forest, it| forest.require(|n| plain(n.symbol(), n.span()) == it).unwrap();
            let has = |tree: &Tree, it| tree.nodes().any(|n| plain(n.symbol(), n.span()) == it);
            let first = require(&forest, wanted[0]).unwrap();
            let both = require(&first, wanted[1]);
            let left = trees.iter().filter(|tree| wanted.iter().all(|&it| has(tree, it)));
            let left = Vec::from_iter(left.map(|tree| weighed(tree, 1.0)));
            if !forest.is_infinite()? {
                assert_holds(both.as_ref(), &left);
                continue;
            }
            if let Some(got) = both.as_ref().map_or(Some(Vec::new()), listed) {
                prop_assert!(got.iter().all(|tree| wanted.iter().all(|&it| has(tree, it))));
                prop_assert!(left.iter().all(|(text, _)| got.iter().any(|tree| shape(tree) == *text)));
            }
            if let Ok(total) = forest.log_total() {
                let without = forest.filter(|it| plain(it.symbol(), it.span()) != wanted[0])?;
                let without = without.map_or(0.0, |forest| forest.log_total().unwrap().exp());
                prop_assert!(close((first.log_total()?.exp() + without).ln(), total));
            }
        }
    }

    #[test]
    #[cfg(feature = "serde")]
    fn a_serialised_forest_has_the_same_trees(rules in rules()) {
        for (_, naive, forest) in accepted(&rules, 3).filter(|(_, naive, _)| !naive.is_infinite()) {
            let json = serde_json::to_value(&forest)?;
            let mut totals: Vec<(u64, f64)> = Vec::new();
            for node in json["nodes"].as_array().unwrap() {
                let ways = node["alternatives"].as_array().unwrap().iter().map(|way| {
                    let children = way["children"].as_array().unwrap().iter();
                    let children = children.map(|id| totals[id.as_u64().unwrap() as usize]);
                    children.fold((1, way["log_weight"].as_f64().unwrap().exp()), |a, b| (a.0 * b.0, a.1 * b.1))
                });
                totals.push(ways.fold((0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1)));
            }
            let (count, total) = totals[json["root"].as_u64().unwrap() as usize];
            prop_assert_eq!(forest.count()?, count);
            prop_assert!(close(total, naive.iterate(100, |a, b| a + b, |_| 1.0)));
        }
    }
}

#[test]
fn repeats_and_precedence_are_filtered_rightly() {
    let cases = [
        ("S -> A*\nA -> 'a' | 'a' 'a' | 'a' 'a' 'a'", "a a a a a a"),
        ("S -> (A B)* A?\nA -> 'a' |\nB -> 'a' | 'b'", "a a b a"),
        ("S -> A* 'b' A*\nA -> 'a' | 'a' 'a' |", "a a b a"),
        ("%left '+'\nS -> S '+' S | S '*' S | S S S | 'a'", "a + a * a a a + a"),
    ];
    for (grammar, text) in cases {
        let forest = Parser::new(&read(grammar)).unwrap().parse(text).unwrap();
        let trees = listed(&forest).unwrap();
        for seed in 0..100 {
            assert_holds(filtered(&forest, seed).as_ref(), &left_by(&[seed], &trees));
        }
    }
}
