//! A parser that follows the definitions and shares no code with the chart.

use std::collections::BTreeSet;

use crate::random::{LETTERS, NONTERMINALS, Rules, TERMINALS, matches};

/// Every word of up to `length` letters.
pub fn words(length: usize) -> Vec<String> {
    let word = |(n, bits): (usize, usize)| (0..n).map(|at| LETTERS[bits >> at & 1]).collect();
    (0..=length).flat_map(|n| (0..1 << n).map(move |bits| (n, bits))).map(word).collect()
}

/// A symbol, a start and an end.
pub type Node = (char, usize, usize);

/// Every stretch of a text that a terminal matches. Each letter also stands for itself.
pub fn leaves_in_text(text: &str) -> BTreeSet<Node> {
    let spans =
        (0..text.len()).flat_map(|start| (start + 1..=text.len()).map(move |end| (start, end)));
    let all = spans.flat_map(|(start, end)| TERMINALS.map(|(letter, _)| (letter, start, end)));
    let single = text.chars().enumerate().map(|(at, c)| (c, at, at + 1));
    all.filter(|&(letter, start, end)| matches(letter, &text[start..end])).chain(single).collect()
}

/// Every terminal that matches one whole token.
pub fn leaves_in_tokens(tokens: &[&str]) -> BTreeSet<Node> {
    let all = (0..tokens.len()).flat_map(|at| TERMINALS.map(|(letter, _)| (letter, at, at + 1)));
    all.filter(|&(letter, at, _)| matches(letter, tokens[at])).collect()
}

/// The rules with at most so many terminals.
fn short_rules(rules: &Rules, most: usize) -> Vec<(char, &str, f64)> {
    let all = rules.plain.iter().map(|((lhs, rhs), &weight)| (*lhs, rhs.as_str(), weight));
    all.filter(|rule| rule.1.bytes().filter(u8::is_ascii_lowercase).count() <= most).collect()
}

pub struct Naive<'r> {
    rules: Vec<(char, &'r str, f64)>,
    pub derived: BTreeSet<Node>,
    pub root: Node,
}

impl<'r> Naive<'r> {
    pub fn new(rules: &'r Rules, word: &str) -> Self {
        Naive::over(rules, leaves_in_text(word), word.len())
    }

    pub fn over(rules: &'r Rules, leaves: BTreeSet<Node>, length: usize) -> Self {
        let mut naive =
            Naive { rules: short_rules(rules, length), derived: leaves, root: ('S', 0, length) };
        for (start, end) in (0..=length).flat_map(|n| (n..=length).map(move |end| (end - n, end))) {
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
        for &(_, rhs, weight) in self.rules.iter().filter(|rule| rule.0 == symbol) {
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
            return Some(vec![(format!("{}{}", node.0, node.2 - node.1), 1.0)]);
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

/// Whether some sentence begins with `n` tokens that have these leaves.
pub fn is_viable(rules: &Rules, mut derived: BTreeSet<Node>, n: usize) -> bool {
    // Past the prefix, position `n` reads any terminal and stays where it is.
    derived.extend(TERMINALS.map(|(letter, _)| (letter, n, n)));
    // No rule needs more terminals than this after the tokens.
    let rules = short_rules(rules, n + 3);
    loop {
        let before = derived.len();
        for ((lhs, rhs, _), start) in
            rules.iter().flat_map(|rule| (0..=n).map(move |at| (rule, at)))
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
