//! Two readings of an ambiguous node side by side, cut down to where they differ.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::sketch::{Canvas, Sketch};
use super::{LONGEST_LABEL, excerpt, phrase};
use crate::error::Error;
use crate::forest::{Alternative, Cause, Node};
use crate::grammar::Symbol;

/// A reading opens no more nodes than this, apart from chains of only children.
const MOST_OPENED: usize = 6;
/// Of a longer chain of only children, the ends are shown.
const LONGEST_CHAIN: usize = 4;
const LONGEST_PHRASE: usize = 24;
const GUTTER: usize = 5;

impl Cause<'_> {
    /// The example's readings, side by side if that fits in `width` columns. A part that both
    /// have is not opened, and a token that they take for different terminals stands under its
    /// terminal. It costs the size of their trees.
    ///
    /// # Errors
    /// At the limit on output.
    pub fn drawing(&self, width: usize) -> Result<String, Error> {
        const TALLEST: usize = 11;
        let readings = self.readings();
        let below: Vec<FxHashSet<Node<'_>>> =
            readings.iter().map(Alternative::descendants).collect();
        let is_shared = |node: Node<'_>| {
            node == self.example()
                || (below.len() > 1 && below.iter().all(|nodes| nodes.contains(&node)))
        };
        let mut takers: FxHashMap<Range<usize>, FxHashSet<Symbol<'_>>> = FxHashMap::default();
        for leaf in below.iter().flatten().filter(|node| node.is_leaf()) {
            takers.entry(leaf.span()).or_default().insert(leaf.symbol());
        }
        let is_contested = |node: Node<'_>| {
            node.is_leaf() && takers.get(&node.span()).is_some_and(|all| all.len() > 1)
        };
        let sketches = |quote: &'static str| {
            readings.iter().map(move |reading| sketch(reading, quote, &is_shared, &is_contested))
        };
        let sizes: Vec<(usize, usize)> =
            sketches("").map(|sketch| sketch.top_down_size()).collect();
        let is_small = sizes.iter().map(|size| size.0 + GUTTER).sum::<usize>() <= width
            && sizes.iter().all(|size| size.1 <= TALLEST);
        let drawings: Vec<String> = if is_small {
            sketches("").map(|sketch| sketch.top_down()).collect()
        } else {
            let limits = self.example().limits();
            sketches("'").map(|sketch| sketch.outline(limits)).collect::<Result<_, _>>()?
        };

        let widest = |drawing: &String| drawing.lines().map(str::width).max().unwrap_or(0);
        if drawings.iter().map(|drawing| widest(drawing) + GUTTER).sum::<usize>()
            > width.saturating_add(GUTTER)
        {
            return Ok(drawings.join("\n"));
        }
        let (mut canvas, mut column) = (Canvas::default(), 0);
        for drawing in &drawings {
            drawing.lines().enumerate().for_each(|(row, line)| canvas.put(row, column, line));
            column += widest(drawing) + GUTTER;
        }
        Ok(canvas.finish())
    }
}

fn sketch<'f>(
    reading: &Alternative<'f>,
    quote: &str,
    is_shared: &impl Fn(Node<'f>) -> bool,
    is_contested: &impl Fn(Node<'f>) -> bool,
) -> Sketch {
    let children = |node: Node<'f>| {
        let first = node.alternatives().next().filter(|_| !is_shared(node));
        first.map(|alternative| alternative.children().to_vec())
    };
    // Breadth first, so that what is left closed is far from the place where the readings part.
    let (mut opened, mut branching) = (FxHashSet::default(), 0);
    let mut queue = std::collections::VecDeque::from_iter(reading.children().iter().copied());
    while let Some(node) = queue.pop_front().filter(|_| branching < MOST_OPENED) {
        if let Some(children) = children(node).filter(|_| opened.insert(node)) {
            branching += usize::from(children.len() > 1);
            queue.extend(children);
        }
    }

    let name = |node: Node<'_>| excerpt(node.symbol().name(), LONGEST_LABEL);
    let mut sketch = Sketch::default();
    let root = sketch.add(None, excerpt(reading.rule().lhs().name(), LONGEST_LABEL));
    let mut todo: Vec<(usize, Node<'_>)> =
        reading.children().iter().rev().map(|&c| (root, c)).collect();
    if todo.is_empty() {
        sketch.add(Some(root), "ε".to_owned());
    }
    while let Some((mut parent, node)) = todo.pop() {
        let (mut chain, mut last) = (vec![node], node);
        let below = loop {
            match children(last).filter(|_| opened.remove(&last)).as_deref() {
                Some(&[only]) if !only.is_leaf() => {
                    chain.push(only);
                    last = only;
                }
                other => break other.map(<[_]>::to_vec),
            }
        };
        let mut names: Vec<String> =
            chain.iter().filter(|node| !node.is_leaf()).map(|&n| name(n)).collect();
        if names.len() > LONGEST_CHAIN {
            names.splice(1..names.len() - 2, ["⋮".to_owned()]);
        }
        if is_contested(last) {
            names.push(excerpt(&last.symbol().to_string(), LONGEST_LABEL));
        }
        for name in names {
            parent = sketch.add(Some(parent), name);
        }
        match below.filter(|below| !below.is_empty()) {
            Some(below) => todo.extend(below.iter().rev().map(|&child| (parent, child))),
            None if last.span().is_empty() => drop(sketch.add(Some(parent), "ε".to_owned())),
            None => drop(sketch.add(
                Some(parent),
                format!("{quote}{}{quote}", phrase(last.text(), LONGEST_PHRASE)),
            )),
        }
    }
    sketch
}
