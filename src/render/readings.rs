//! Two readings of an ambiguous node side by side, cut down to where they differ.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::sketch::{Canvas, Role, Sketch};
use super::{LONGEST_LABEL, excerpt, phrase};
use crate::Error;
use crate::forest::{Alternative, Cause, Node};
use crate::grammar::Symbol;
use crate::util::visible;

/// A reading opens no more nodes than this, apart from chains of only children.
const MOST_OPENED: usize = 6;
/// Of a longer chain of only children, the ends are shown.
const LONGEST_CHAIN: usize = 4;
/// Of more children than this, some are left out.
const LONGEST_ROW: usize = 12;
const LONGEST_PHRASE: usize = 24;
const GUTTER: usize = 5;

impl Cause<'_> {
    /// What it is in a few words, such as `Two rules of VP compete`.
    pub fn headline(&self) -> String {
        let symbol = visible(self.example().symbol().name());
        match self.rules() {
            [_] => format!("One rule of {symbol} fits in two ways"),
            _ => format!("Two rules of {symbol} compete"),
        }
    }

    /// The example's readings, side by side if that fits in `width` columns. A part that both
    /// have is not opened, and a token that they take for different terminals stands under its
    /// terminal. It costs the size of their trees.
    ///
    /// # Errors
    /// At the limit on output.
    pub fn drawing(&self, width: usize) -> Result<String, Error> {
        const TALLEST: usize = 11;
        let mut sketches = self.sketches();
        let sizes: Vec<(usize, usize)> = sketches.iter().map(Sketch::top_down_size).collect();
        let is_small = sizes.iter().map(|size| size.0 + GUTTER).sum::<usize>() <= width
            && sizes.iter().all(|size| size.1 <= TALLEST);
        let drawings: Vec<String> = if is_small {
            sketches.iter().map(Sketch::top_down).collect()
        } else {
            let limits = self.example().limits();
            let captions = sketches.iter_mut().flat_map(|sketch| &mut sketch.captions);
            for text in captions.filter(|caption| caption.role == Role::Text) {
                text.text = format!("'{}'", text.text);
            }
            sketches.iter().map(|sketch| sketch.outline(limits)).collect::<Result<_, _>>()?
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

    /// The example's readings, opened only where they differ.
    pub(super) fn sketches(&self) -> Vec<Sketch> {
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
        readings.iter().map(|reading| sketch(reading, &is_shared, &is_contested)).collect()
    }
}

fn sketch<'f>(
    reading: &Alternative<'f>,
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
    let root = sketch.add(None, Role::Symbol, excerpt(reading.rule().lhs().name(), LONGEST_LABEL));
    let mut todo = Vec::new();
    let add_children = |parent: usize, all: &[Node<'f>], todo: &mut Vec<_>| {
        todo.extend(without_long_rows(all, is_shared).into_iter().rev().map(|it| (parent, it)));
    };
    add_children(root, reading.children(), &mut todo);
    if todo.is_empty() {
        sketch.add_epsilon(root);
    }
    while let Some((mut parent, node)) = todo.pop() {
        let Some(node) = node else {
            sketch.add(Some(parent), Role::Nothing, "…".to_owned());
            continue;
        };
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
        let inner = chain.iter().filter(|node| !node.is_leaf());
        let mut names = Vec::from_iter(inner.map(|&node| (name(node), !is_shared(node))));
        if names.len() > LONGEST_CHAIN {
            names.splice(1..names.len() - 2, [("⋮".to_owned(), false)]);
        }
        if is_contested(last) {
            names.push((excerpt(&last.symbol().to_string(), LONGEST_LABEL), true));
        }
        for (name, differs) in names {
            parent = sketch.add(Some(parent), Role::Symbol, name);
            sketch.captions[parent].differs = differs;
        }
        match below.filter(|below| !below.is_empty()) {
            Some(below) => add_children(parent, &below, &mut todo),
            None if last.span().is_empty() => sketch.add_epsilon(parent),
            None => {
                let text = phrase(last.text(), LONGEST_PHRASE);
                sketch.add(Some(parent), Role::Text, text);
            }
        }
    }
    sketch
}

/// Some children, with `None` for each stretch that is left out of a long row. What stays is its
/// ends, and the first few children at which the readings differ, with their neighbours.
fn without_long_rows<'f>(
    children: &[Node<'f>],
    is_shared: &impl Fn(Node<'f>) -> bool,
) -> Vec<Option<Node<'f>>> {
    let differing = (0..children.len()).filter(|&at| !is_shared(children[at]));
    let differing = Vec::from_iter(differing.take(LONGEST_ROW / 3));
    let stays = |at: usize| {
        children.len() <= LONGEST_ROW
            || [0, children.len() - 1].contains(&at)
            || differing.iter().any(|near| near.abs_diff(at) <= 1)
    };
    let mut row = Vec::from_iter((0..children.len()).map(|at| stays(at).then(|| children[at])));
    row.dedup_by(|a, b| a.is_none() && b.is_none());
    row
}
