//! Random grammars, and a parser that follows the definitions and shares no code with the chart.

use std::collections::{BTreeMap, BTreeSet};

use cyk_forest::{Grammar, Parser, Split};
use proptest::prelude::*;

/// Capitals are nonterminals; `S` is the start.
pub const NONTERMINALS: [char; 4] = ['S', 'A', 'B', 'C'];
pub const TERMINALS: [char; 2] = ['a', 'b'];

/// Weights by left-hand and right-hand side.
#[derive(Clone, Debug)]
pub struct Rules(pub BTreeMap<(char, String), f64>);

impl Rules {
    pub fn grammar(&self) -> Grammar {
        let mut text = String::from("%start S\n");
        for ((lhs, rhs), weight) in &self.0 {
            let word = |c: char| if c.is_lowercase() { format!("'{c}' ") } else { format!("{c} ") };
            text += &format!("{lhs} -> {}[{weight}]\n", rhs.chars().map(word).collect::<String>());
        }
        text.parse().unwrap()
    }

    pub fn parser(&self) -> Parser {
        Parser::builder(&self.grammar()).split(Split::Chars).build().unwrap()
    }
}

/// Grammars with empty rules, unit rules, cycles and undefined names.
pub fn rules() -> impl Strategy<Value = Rules> {
    let weight = || (1..12).prop_map(|n| f64::from(n) / 50.0);
    let rhs = "[SSABCaab]{0,3}|[ab]|[SA][SB]";
    let others =
        prop::collection::btree_map((prop::sample::select(&NONTERMINALS), rhs), weight(), 2..9);
    (rhs, weight(), others).prop_map(|(first, weight, mut rules)| {
        rules.insert(('S', first), weight);
        Rules(rules)
    })
}

/// Every word of up to `length` terminals.
pub fn words(length: usize) -> Vec<String> {
    let word = |(n, bits): (usize, usize)| (0..n).map(|at| TERMINALS[bits >> at & 1]).collect();
    (0..=length).flat_map(|n| (0..1 << n).map(move |bits| (n, bits))).map(word).collect()
}

/// A symbol, a start and an end.
pub type Node = (char, usize, usize);

pub struct Naive<'r> {
    rules: &'r Rules,
    pub derived: BTreeSet<Node>,
    pub root: Node,
}

impl<'r> Naive<'r> {
    pub fn new(rules: &'r Rules, word: &str) -> Self {
        let derived = word.chars().enumerate().map(|(at, c)| (c, at, at + 1)).collect();
        let mut naive = Naive { rules, derived, root: ('S', 0, word.len()) };
        for (start, end) in
            (0..=word.len()).flat_map(|n| (n..=word.len()).map(move |end| (end - n, end)))
        {
            let nodes = NONTERMINALS.map(|symbol| (symbol, start, end));
            while let Some(&new) = nodes.iter().find(|&node| {
                !naive.derived.contains(node) && !naive.alternatives(*node).is_empty()
            }) {
                naive.derived.insert(new);
            }
        }
        naive
    }

    pub fn accepts(&self) -> bool {
        self.derived.contains(&self.root)
    }

    /// Each choice of children, with its rule's weight.
    pub fn alternatives(&self, (symbol, start, end): Node) -> Vec<(Vec<Node>, f64)> {
        let mut all = Vec::new();
        for ((_, rhs), &weight) in self.rules.0.iter().filter(|((lhs, _), _)| *lhs == symbol) {
            let mut partial = vec![(start, Vec::new())];
            for child in rhs.chars() {
                let longer = |(from, children): &(usize, Vec<Node>)| {
                    let nodes = self.derived.range((child, *from, 0)..=(child, *from, end));
                    nodes
                        .map(|&node| (node.2, [&children[..], &[node]].concat()))
                        .collect::<Vec<_>>()
                };
                partial = partial.iter().flat_map(longer).collect();
            }
            all.extend(partial.into_iter().filter(|(to, _)| *to == end).map(|(_, c)| (c, weight)));
        }
        all
    }

    /// The nodes strictly below one.
    pub fn descendants(&self, node: Node) -> BTreeSet<Node> {
        let (mut found, mut todo) = (BTreeSet::new(), vec![node]);
        while let Some(node) = todo.pop() {
            let children = self.alternatives(node).into_iter().flat_map(|(children, _)| children);
            todo.extend(children.filter(|&child| found.insert(child)));
        }
        found
    }

    pub fn is_infinite(&self) -> bool {
        self.descendants(self.root).iter().any(|node| self.descendants(*node).contains(node))
    }

    /// The trees in which no node is its own descendant, with their weights; none if too many.
    pub fn trees(&self) -> Option<Vec<(String, f64)>> {
        self.trees_of(self.root, &[], &mut 20_000)
    }

    fn trees_of(
        &self,
        node: Node,
        above: &[Node],
        budget: &mut usize,
    ) -> Option<Vec<(String, f64)>> {
        if node.0.is_lowercase() {
            return Some(vec![(node.0.to_string(), 1.0)]);
        }
        let mut trees = Vec::new();
        for (children, weight) in
            self.alternatives(node).into_iter().filter(|_| !above.contains(&node))
        {
            let mut partial = vec![(format!("({}", node.0), weight)];
            for child in children {
                let subtrees = self.trees_of(child, &[above, &[node]].concat(), budget)?;
                *budget = budget.checked_sub(1 + 10 * partial.len() * subtrees.len())?;
                let pairs =
                    partial.iter().flat_map(|left| subtrees.iter().map(move |right| (left, right)));
                partial = pairs.map(|(l, r)| (format!("{} {}", l.0, r.0), l.1 * r.1)).collect();
            }
            trees.extend(partial.into_iter().map(|(text, weight)| (text + ")", weight)));
        }
        Some(trees)
    }

    /// Each node's value after `rounds` of updating all from the last round's.
    pub fn iterate(
        &self,
        rounds: usize,
        merge: fn(f64, f64) -> f64,
        scale: impl Fn(Node) -> f64,
    ) -> f64 {
        let mut nodes = self.descendants(self.root);
        nodes.insert(self.root);
        let nodes: Vec<Node> = nodes.into_iter().collect();
        let index = |node: &Node| nodes.binary_search(node).unwrap();
        let indexed = |(children, w): &(Vec<Node>, f64)| (children.iter().map(index).collect(), *w);
        let choices: Vec<Vec<(Vec<usize>, f64)>> = nodes
            .iter()
            .map(|&node| self.alternatives(node).iter().map(indexed).collect())
            .collect();
        let mut values = vec![0.0; nodes.len()];
        for _ in 0..rounds {
            let product =
                |(children, w): &(Vec<usize>, f64)| children.iter().fold(*w, |p, &c| p * values[c]);
            let value = |(&node, choices): (&Node, &Vec<_>)| {
                scale(node) * choices.iter().map(product).reduce(merge).unwrap_or(1.0)
            };
            let next: Vec<f64> = nodes.iter().zip(&choices).map(value).collect();
            if std::mem::replace(&mut values, next) == values {
                break;
            }
        }
        values[index(&self.root)]
    }
}

/// Whether some sentence begins with `prefix`.
pub fn is_viable(rules: &Rules, prefix: &str) -> bool {
    // Past the prefix, position `n` reads any terminal and stays where it is.
    let n = prefix.len();
    let mut derived: BTreeSet<Node> =
        prefix.chars().enumerate().map(|(at, c)| (c, at, at + 1)).collect();
    derived.extend(TERMINALS.map(|c| (c, n, n)));
    loop {
        let before = derived.len();
        for ((lhs, rhs), start) in rules.0.keys().flat_map(|rule| (0..=n).map(move |at| (rule, at)))
        {
            let ends = rhs.chars().fold(BTreeSet::from([start]), |ends, c| {
                let steps =
                    ends.iter().flat_map(|&from| derived.range((c, from, 0)..=(c, from, n)));
                steps.map(|node| node.2).collect()
            });
            derived.extend(ends.into_iter().map(|end| (*lhs, start, end)));
        }
        if derived.len() == before {
            return derived.contains(&('S', 0, n));
        }
    }
}
