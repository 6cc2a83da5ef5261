//! The user's own lattices against the naive parser.

use std::collections::BTreeMap;

use cyk_forest::{Lattice, Parser, Split};
use proptest::prelude::*;

use crate::filters::assert_holds;
use crate::naive::Naive;
use crate::random::{letter, rules};
use crate::support::seeded;
use crate::{close, plain, shape};

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_lattice_has_the_trees_of_all_its_paths(
        rules in rules(),
        length in 1..5usize,
        edges in prop::collection::vec((0..6usize, 0..4usize, 1..3usize, 0..3usize), 0..24),
        is_weighted in any::<bool>(),
    ) {
        let grammar = rules.grammar();
        let terminals = Vec::from_iter(grammar.terminals());
        let (mut lattice, mut weights) = (Lattice::new("é ".repeat(length)), BTreeMap::new());
        (0..length).for_each(|at| _ = lattice.token(3 * at..3 * at + 2));
        for (terminal, start, width, weight) in edges {
            let (span, weight) = (start..start + width, if is_weighted { [1.0, 0.5, 0.125][weight] } else { 1.0 });
            if let Some(terminal) = terminals.get(terminal).filter(|_| span.end <= length) {
                lattice.edge(span.clone(), terminal.terminal_id().unwrap(), weight);
                *weights.entry((letter(*terminal), span.start, span.end)).or_insert(0.0) += weight;
            }
        }
        let naive = Naive::over(&rules, weights.keys().copied().collect(), length);
        let parser = Parser::builder(&grammar).split(Split::Words).build()?;
        prop_assert_eq!(parser.recognize(&lattice)?.is_accepted(), naive.accepts());
        let Ok(forest) = parser.parse(&lattice) else { return Ok(()) };
        let Some(plain_trees) = naive.trees().filter(|trees| trees.len() < 300) else { return Ok(()) };
        let of_rules = BTreeMap::from_iter(plain_trees);
        let mut wanted = Vec::new();
        for tree in forest.trees() {
            let tree = tree?;
            let leaves = tree.leaves().map(|leaf| weights[&plain(leaf.symbol(), leaf.span())]);
            wanted.push((shape(&tree), (of_rules[&shape(&tree)] * leaves.product::<f64>()).ln()));
            prop_assert!(tree.leaves().all(|it| it.byte_range() == (3 * it.span().start..3 * it.span().end - 1)));
        }
        prop_assert_eq!(wanted.len(), of_rules.len());
        assert_holds(Some(&forest), &wanted);
        let mut progress = parser.begin();
        prop_assert!(progress.push(&lattice)?);
        if let Ok(total) = forest.log_total() {
            prop_assert!(close(progress.forest()?.log_total()?, total));
        }
    }
}
