//! Learns a grammar's probabilities from plain sentences, by the inside-outside algorithm.

use std::collections::HashMap;
use std::error::Error;

use cyk_forest::forest::Judgement;
use cyk_forest::{Grammar, Parser};

const GRAMMAR: &str = include_str!("grammars/english.cfg");

const CORPUS: [&str; 4] = [
    "I saw the fox with a telescope",
    "the fox in the garden saw the hill",
    "she drew the fox on the hill in the garden",
    "a fox on a hill saw the garden",
];

/// Scales a number for each rule so that those of each nonterminal add up to 1.
fn normalised(grammar: &Grammar, counts: &[f64]) -> Vec<f64> {
    let mut sums = HashMap::new();
    for rule in grammar.rules() {
        *sums.entry(rule.lhs()).or_insert(0.0) += counts[rule.index()];
    }
    grammar.rules().map(|rule| counts[rule.index()] / sums[&rule.lhs()]).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let grammar: Grammar = GRAMMAR.parse()?;
    let parser = Parser::new(&grammar)?;
    // Each sentence is parsed once. A round only gives its forest new weights.
    let forests = CORPUS.iter().map(|text| parser.parse(text)).collect::<Result<Vec<_>, _>>()?;

    let mut chances = normalised(&grammar, &vec![1.0; grammar.rules().len()]);
    for round in 0..4 {
        let (mut log_likelihood, mut counts) = (0.0, vec![0.0; chances.len()]);
        for forest in &forests {
            let weighed = forest.filter(|it| {
                Judgement::Weigh(it.rule().map_or(1.0, |rule| chances[rule.index()]))
            })?;
            let weighed = weighed.ok_or("weighing rejects no tree")?;
            log_likelihood += weighed.log_total()?;
            for (count, uses) in counts.iter_mut().zip(weighed.shares()?.expected_uses()) {
                *count += uses;
            }
        }
        println!("round {round}: log likelihood {log_likelihood:.3}");
        chances = normalised(&grammar, &counts);
    }
    for rule in grammar.rules().filter(|rule| rule.lhs().name() == "VP") {
        println!("{rule} [{:.2}]", chances[rule.index()]);
    }
    Ok(())
}
