//! Parses a tagger's output, in which a word can have several tags and a name several words.

use std::error::Error;

use cyk_forest::{Grammar, Lattice, Parser};

const GRAMMAR: &str = "
    S  -> NP VP | VP [0.2]
    NP -> 'Det'? 'Noun'+ | 'Name'
    VP -> 'Verb' NP? PP?
    PP -> 'Prep' NP
";

const TEXT: &str = "Time flies like New York";

/// The bytes of each word.
const WORDS: [(usize, usize); 5] = [(0, 4), (5, 10), (11, 15), (16, 19), (20, 24)];

/// What the tagger says: the first word, the word after the last, a tag, and its probability.
const TAGS: [(usize, usize, &str, f64); 9] = [
    (0, 1, "Noun", 0.9),
    (0, 1, "Verb", 0.1),
    (1, 2, "Verb", 0.6),
    (1, 2, "Noun", 0.4),
    (2, 3, "Prep", 0.7),
    (2, 3, "Verb", 0.3),
    (3, 4, "Noun", 0.1),
    (4, 5, "Noun", 1.0),
    (3, 5, "Name", 0.9),
];

fn main() -> Result<(), Box<dyn Error>> {
    let grammar: Grammar = GRAMMAR.parse()?;
    let mut lattice = Lattice::new(TEXT);
    for (start, end) in WORDS {
        lattice.token(start..end);
    }
    for (start, end, tag, probability) in TAGS {
        let terminal =
            grammar.terminal(tag).and_then(|it| it.terminal_id()).ok_or("no such tag")?;
        lattice.edge(start..end, terminal, probability);
    }

    let forest = Parser::new(&grammar)?.parse(&lattice)?;
    let total = forest.log_total()?;
    println!("{} trees", forest.count()?);
    for tree in forest.best()?.take(2) {
        let tree = tree?;
        let tags = tree.leaves().map(|leaf| format!("{}/{}", leaf.text(), leaf.name()));
        let percent = 100.0 * (tree.log_weight() - total).exp();
        println!("{percent:.0}%  {}", Vec::from_iter(tags).join("  "));
    }
    Ok(())
}
