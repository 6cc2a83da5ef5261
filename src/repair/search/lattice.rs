//! A lattice of edits in which the fill has found repairs, and its parse.
//!
//! Every tree of that parse is one of a cheapest repair. The edits are leaves, and get their
//! likelihood as a score. So the best tree is the likeliest repair, by the grammar's weights too.

use std::ops::Range;

use crate::forest::{Candidate, Judgement};
use crate::grammar::{Kind, Sym};
use crate::input::{Lexeme, Text, TokenList};
use crate::repair::task::{Step, Task};
use crate::repair::text::source::OfferId;
use crate::tree::TreeNode;
use crate::util::{Lists, narrow};
use crate::{Error, Forest, ParseError, Result};

/// A column, and the tokens that have been deleted since.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stand {
    pub(super) column: u32,
    /// The last of them, in the lattice's `deletions`.
    pub(super) deleted: Option<u32>,
}

impl Stand {
    pub(super) fn at(column: u32) -> Stand {
        Stand { column, deleted: None }
    }
}

/// A leaf that a step makes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) from: Stand,
    pub(super) terminal: Sym,
    pub(super) step: Step,
}

#[derive(Debug)]
pub(super) struct EditLattice {
    /// By the column at which they end.
    edges: Lists<Edge>,
    /// Each deleted token, with the one that was deleted before it.
    deletions: Vec<(OfferId, Option<u32>)>,
    /// Where a sentence ends with the text.
    pub(super) ends: Vec<Stand>,
}

/// An edge in the lattice that is parsed, which has one last column and no dead ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leaf {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) edge: Edge,
    /// If it ends the sentence: the last of the tokens that are deleted after it.
    deleted_after: Option<u32>,
}

impl Leaf {
    fn key(&self) -> (u32, u32, Sym) {
        (self.start, self.end, self.edge.terminal)
    }
}

impl EditLattice {
    pub(super) fn new() -> EditLattice {
        let mut edges = Lists::default();
        edges.push([]);
        EditLattice { edges, deletions: Vec::new(), ends: Vec::new() }
    }

    pub(super) fn columns(&self) -> usize {
        self.edges.len()
    }

    pub(super) fn add_column(&mut self, edges: impl IntoIterator<Item = Edge>) {
        self.edges.push(edges);
    }

    pub(super) fn truncate(&mut self, columns: usize) {
        self.edges.truncate(columns);
    }

    pub(super) fn after_deleting(&mut self, stand: Stand, old: OfferId) -> Stand {
        self.deletions.push((old, stand.deleted));
        Stand { deleted: Some(narrow(self.deletions.len() - 1)), ..stand }
    }

    pub(super) fn size(&self) -> usize {
        size_of_val(self.edges.values()) + size_of_val(&self.deletions[..])
    }

    fn add_deletions(&self, last: Option<u32>, way: &mut Vec<Step>) {
        let first = way.len();
        let links = std::iter::successors(last, |&link| self.deletions[link as usize].1);
        way.extend(links.map(|link| Step::Delete(self.deletions[link as usize].0)));
        way[first..].reverse();
    }

    /// Adds the steps of a leaf to a way.
    pub(super) fn add_steps(&self, leaf: &Leaf, way: &mut Vec<Step>) {
        self.add_deletions(leaf.edge.from.deleted, way);
        way.push(leaf.edge.step);
        self.add_deletions(leaf.deleted_after, way);
    }

    /// The way to the empty sentence, which has no leaf, if that is a cheapest repair.
    pub(super) fn way_to_nothing(&self) -> Option<Vec<Step>> {
        let end = self.ends.iter().find(|end| end.column == 0)?;
        let mut way = Vec::new();
        self.add_deletions(end.deleted, &mut way);
        Some(way)
    }

    /// The leaves that lead to an end, sorted by their keys.
    fn leaves(&self) -> Vec<Leaf> {
        let last = narrow(self.columns());
        let into = |column: u32, end: u32, deleted_after: Option<u32>| {
            let edges = self.edges.get(column as usize).iter();
            edges.map(move |&edge| Leaf { start: edge.from.column, end, edge, deleted_after })
        };
        let endings = self.ends.iter().flat_map(|end| into(end.column, last, end.deleted));
        let mut leaves = Vec::from_iter(endings);
        let mut is_used = vec![false; self.columns()];
        let mut marked = 0;
        for column in (0..last).rev() {
            leaves[marked..].iter().for_each(|leaf| is_used[leaf.start as usize] = true);
            marked = leaves.len();
            if is_used[column as usize] {
                leaves.extend(into(column, column, None));
            }
        }
        let mut numbers = vec![0];
        for (column, &is_used) in is_used.iter().enumerate() {
            numbers.push(numbers[column] + u32::from(is_used));
        }
        for leaf in &mut leaves {
            leaf.start = numbers[leaf.start as usize];
            leaf.end = numbers[leaf.end as usize];
        }
        leaves.sort_by_key(Leaf::key);
        leaves
    }

    /// The forest of all repairs that leave some token, if there are any.
    pub(super) fn parse(&self, task: &Task<'_>) -> Result<Option<Parsed<'_>>> {
        let leaves = self.leaves();
        let limits = task.limits().beside_more(self.size() + size_of_val(&leaves[..]));
        let mut list = TokenList::default();
        let mut lexemes = Vec::new();
        for column in leaves.chunk_by(|a, b| a.start == b.start) {
            let lexeme =
                |it: &Leaf| Lexeme { terminal: it.edge.terminal, length: it.end - it.start };
            lexemes.clear();
            lexemes.extend(column.iter().map(lexeme));
            lexemes.dedup();
            list.push(0..0, &lexemes, false, &limits)?;
        }
        let parser = task.alphabet.parser.with_limits(limits);
        match parser.parse(list.finish(Text::default(), parser.grammar())) {
            Ok(forest) if !leaves.is_empty() => Ok(Some(Parsed { lattice: self, leaves, forest })),
            Err(ParseError::Failed(error)) => Err(error),
            _ => Ok(None),
        }
    }
}

pub(super) struct Parsed<'l> {
    pub(super) lattice: &'l EditLattice,
    leaves: Vec<Leaf>,
    forest: Forest,
}

impl Parsed<'_> {
    /// The leaves that are one in the forest. All give the same sentence.
    fn alike(&self, span: Range<usize>, terminal: Sym) -> &[Leaf] {
        let key = (narrow(span.start), narrow(span.end), terminal);
        let later = &self.leaves[self.leaves.partition_point(|leaf| leaf.key() < key)..];
        &later[..later.iter().take_while(|leaf| leaf.key() == key).count()]
    }

    /// The terminal of a tree's leaf. In a sentential form, the tree shows a nonterminal in its place.
    fn terminal_of(&self, leaf: TreeNode<'_>) -> Sym {
        let symbol = leaf.symbol().id;
        if leaf.symbol().is_terminal() {
            return symbol;
        }
        let first = self.leaves.partition_point(|it| (it.start as usize) < leaf.span().start);
        let mut terminals = self.leaves[first..].iter().map(|it| it.edge.terminal);
        let is_name = |&it: &Sym| *self.kind(it) == Kind::Placeholder(symbol);
        terminals.find(is_name).expect("the forest has only these leaves")
    }

    fn kind(&self, terminal: Sym) -> &Kind {
        &self.forest.grammar().symbol_data(terminal).kind
    }

    /// The likeliest of the leaves that are alike, with its score.
    fn likeliest(&self, span: Range<usize>, terminal: Sym, task: &Task<'_>) -> (f64, &Leaf) {
        let mut steps = Vec::new();
        let scored = self.alike(span, terminal).iter().map(|leaf| {
            steps.clear();
            self.lattice.add_steps(leaf, &mut steps);
            (task.score(&steps), leaf)
        });
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).expect("the forest has only these leaves")
    }

    pub(super) fn best_way(&self, task: &Task<'_>) -> Result<Vec<Step>> {
        let judge = |it: &Candidate<'_>| match it.symbol().is_terminal() {
            true => Judgement::Score(self.likeliest(it.span(), it.symbol().id, task).0),
            false => Judgement::Keep,
        };
        let scored = self.forest.filter(judge)?.expect("nothing is rejected");
        let tree = match scored.best().and_then(|mut best| best.next().transpose()) {
            Ok(Some(tree)) => tree,
            Ok(None) | Err(Error::GainingCycle { .. }) => scored.tree()?,
            Err(error) => return Err(error),
        };
        let mut way = Vec::new();
        for leaf in tree.leaves() {
            let (_, likeliest) = self.likeliest(leaf.span(), self.terminal_of(leaf), task);
            self.lattice.add_steps(likeliest, &mut way);
        }
        Ok(way)
    }

    /// The leaves that some repair has, by the column at which they start.
    pub(super) fn used_leaves(&self, task: &Task<'_>) -> Result<Lists<Leaf>> {
        let leaves = self.forest.nodes()?.filter(|node| node.is_leaf());
        let used = leaves.map(|node| *self.likeliest(node.span(), node.symbol().id, task).1);
        // The forest has no nodes for the names of nonterminals.
        let is_name = |it: &Leaf| matches!(self.kind(it.edge.terminal), Kind::Placeholder(_));
        let used = used.chain(self.leaves.iter().copied().filter(is_name));
        let by_start = Vec::from_iter(used.map(|leaf| (leaf.start, leaf)));
        Ok(Lists::grouped(self.forest.span().end + 1, &by_start))
    }
}
