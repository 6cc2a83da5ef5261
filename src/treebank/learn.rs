//! A weighted grammar from the rules that a treebank's trees use, and how often.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::lexicon::{Entry, Lexicon};
use super::names::Category;
use super::{Piece, Treebank, stripped};
use crate::grammar::{Body, Draft, GrammarErrorKind, Op, Result, Role, Split, Sym, is_rule_name};
use crate::util::narrow;
use crate::{Grammar, GrammarError, Limits};

/// The share of the start symbol's weight that goes to sentences which are only fragments.
const SHARE_OF_FRAGMENTS: f64 = 1e-9;

/// How a [learned](Treebank::learn) grammar departs from the plain relative frequencies. By default it
/// does not. Its marks undo all of this, so its [shaped](crate::Tree::shaped) trees have the treebank's
/// own labels.
///
/// ```
/// # use cyk_forest::{Limits, Parser, treebank::{Refinements, Treebank}};
/// let treebank: Treebank = "(S (NP-SBJ (PRP$ our) (NNS dogs)) (VP (VBP bark)))".parse()?;
/// let grammar = treebank.learn(Refinements::tuned().siblings(2), &Limits::default())?;
/// let tree = Parser::new(&grammar)?.parse("our cats bark")?.best()?.next().unwrap()?;
/// assert_eq!(tree.shaped().to_string(), "(S (NP (PRP$ our) (NNS cats)) (VP (VBP bark)))");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Refinements {
    strips: bool,
    has_parents: bool,
    siblings: Option<usize>,
    rare: usize,
    smooths: bool,
}

impl Refinements {
    /// Those that have parsed best: all of them, with one sibling, and with classes from the words
    /// that were seen once.
    pub fn tuned() -> Self {
        Refinements { strips: true, has_parents: true, siblings: Some(1), rare: 1, smooths: true }
    }

    /// Leaves out function tags, as in `NP-SBJ`, and traces with the nodes that then have no word.
    pub fn strip(self) -> Self {
        Refinements { strips: true, ..self }
    }

    /// Tells each label apart by that of its parent, so that a subject is an `NP^S`.
    pub fn parents(self) -> Self {
        Refinements { has_parents: true, ..self }
    }

    /// Cuts long rules into steps that remember only so many children, which is *markovising* them.
    pub fn siblings(self, remembered: usize) -> Self {
        Refinements { siblings: Some(remembered), ..self }
    }

    /// Pools the words that were seen at most so many times into classes by shape and ending. Those
    /// classes then take every word that the treebank lacks.
    pub fn rare(self, most_times: usize) -> Self {
        Refinements { rare: most_times, ..self }
    }

    /// Lets a word have likely tags that it was not seen with, and lets any row of words be a
    /// sentence, with a very small weight.
    pub fn smooth(self) -> Self {
        Refinements { smooths: true, ..self }
    }
}

impl Treebank {
    /// The grammar in which each rule weighs as much as its share of its nonterminal's nodes. It splits
    /// text into words. Linear in the treebank. [`Treebank`] has an example.
    ///
    /// # Errors
    /// If there is no tree, or at the memory limit.
    pub fn learn(
        &self,
        refinements: Refinements,
        limits: &Limits,
    ) -> Result<Grammar, GrammarError> {
        let mut trees = Vec::from_iter(self.trees.iter().map(|tree| &tree[..]));
        let bare: Vec<_> =
            trees.iter().filter(|_| refinements.strips).map(|it| stripped(it)).collect();
        if refinements.strips {
            trees = bare.iter().map(|tree| &tree[..]).filter(|tree| !tree.is_empty()).collect();
        }
        let Some(first) = trees.first() else {
            return Err(GrammarError::new(
                GrammarErrorKind::NoRules,
                "there is no tree with a word",
            ));
        };
        let mut counts = Counts { refinements, limits: limits.clone(), ..Counts::default() };
        let roots_differ = trees.iter().any(|tree| tree[0] != first[0]);
        let top = roots_differ.then(|| counts.number(Category::Top));
        for tree in trees {
            let root = counts.add_tree(tree)?;
            top.into_iter().for_each(|top| counts.add_rule(top, vec![Child::Node(root)], 1.0));
        }
        counts.into_grammar()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Child<'t> {
    /// With the number of its category.
    Node(usize),
    Word(&'t str),
    /// With its number among the patterns.
    Class(usize),
}

/// A node whose children are being read.
struct Open<'t> {
    label: &'t str,
    category: usize,
    children: Vec<Child<'t>>,
}

#[derive(Default)]
struct Counts<'t> {
    refinements: Refinements,
    /// The first is the start symbol.
    categories: IndexSet<Category<'t>, FxBuildHasher>,
    /// By category and children.
    rules: IndexMap<(usize, Vec<Child<'t>>), f64, FxBuildHasher>,
    lexicon: Lexicon<'t>,
    limits: Limits,
}

impl<'t> Counts<'t> {
    fn number(&mut self, category: Category<'t>) -> usize {
        self.categories.insert_full(category).0
    }

    fn add_rule(&mut self, category: usize, children: Vec<Child<'t>>, count: f64) {
        *self.rules.entry((category, children)).or_default() += count;
    }

    /// Gives the category of its root.
    fn add_tree(&mut self, tree: &'t [Piece]) -> Result<usize> {
        self.limits.check_cancel()?;
        let mut path: Vec<Open<'t>> = Vec::new();
        let mut category = 0;
        for piece in tree {
            let child = match piece {
                Piece::Open(label) => {
                    let parent = path.last().filter(|_| self.refinements.has_parents);
                    let parent = parent.map(|it| it.label);
                    let category = self.number(Category::Node { label, parent });
                    path.push(Open { label, category, children: Vec::new() });
                    continue;
                }
                Piece::Word(word) => Child::Word(word),
                Piece::Close => {
                    let node = path.pop().expect("the brackets match");
                    category = node.category;
                    self.add_node(node)?;
                    Child::Node(category)
                }
            };
            path.last_mut().into_iter().for_each(|parent| parent.children.push(child));
        }
        Ok(category)
    }

    fn add_node(&mut self, Open { label, mut category, mut children }: Open<'t>) -> Result<()> {
        if let [Child::Word(word)] = children[..] {
            self.lexicon.count(word, category, label);
            return Ok(());
        }
        if let Some(remembered) = self.refinements.siblings.filter(|_| children.len() > 2) {
            let labels = Vec::from_iter(children.iter().map(|&child| self.label_of(child)));
            let last_two = children.split_off(children.len() - 2);
            for (done, child) in (1..).zip(children) {
                let siblings = labels[done - remembered.min(done)..done].to_vec();
                self.limits.check_memory(self.categories.len() * size_of_val(&siblings[..]))?;
                let rest = self.number(Category::Rest { label, siblings });
                self.add_rule(category, vec![child, Child::Node(rest)], 1.0);
                category = rest;
            }
            children = last_two;
        }
        self.add_rule(category, children, 1.0);
        Ok(())
    }

    fn label_of(&self, child: Child<'t>) -> &'t str {
        match child {
            Child::Node(category) => self.categories[category].label().unwrap_or_default(),
            Child::Word(word) => word,
            Child::Class(_) => "",
        }
    }

    /// Adds the rules of the tags, and gives the patterns of the classes.
    fn add_lexicon(&mut self) -> Vec<String> {
        let Refinements { rare, smooths, .. } = self.refinements;
        let mut patterns = Vec::new();
        let mut frequencies = IndexMap::<usize, f64, FxBuildHasher>::default();
        for (entry, tags) in self.lexicon.entries(rare, smooths) {
            let child = match entry {
                Entry::Word(word) => Child::Word(word),
                Entry::Pattern(pattern) => {
                    patterns.push(pattern);
                    Child::Class(patterns.len() - 1)
                }
            };
            for (tag, count) in tags {
                self.add_rule(tag, vec![child], count);
                *frequencies.entry(tag).or_default() += count;
            }
        }
        if smooths && !frequencies.is_empty() {
            let fragments = self.number(Category::Fragments);
            let sentences: f64 = self.rules.iter().filter(|it| it.0.0 == 0).map(|it| it.1).sum();
            self.add_rule(0, vec![Child::Node(fragments)], SHARE_OF_FRAGMENTS * sentences);
            for (tag, count) in frequencies.into_iter().filter(|it| it.0 != 0) {
                self.add_rule(fragments, vec![Child::Node(fragments), Child::Node(tag)], count);
                self.add_rule(fragments, vec![Child::Node(tag)], count);
            }
        }
        patterns
    }

    fn into_grammar(mut self) -> Result<Grammar> {
        let patterns = self.add_lexicon();
        self.rules.sort_by(|one, count, other, other_count| {
            one.0.cmp(&other.0).then(other_count.total_cmp(count))
        });
        let mut sums = vec![0.0; self.categories.len()];
        self.rules.iter().for_each(|((category, _), count)| sums[*category] += count);

        let mut draft = Draft::default();
        draft.lexing.split = Split::Words;
        let named =
            self.categories.iter().map(|category| draft.fresh_nonterminal(&category.name()));
        let symbols: Vec<Sym> = named.collect();
        let classes = patterns.iter().map(|pattern| Ok(draft.pattern(pattern, None)?[0]));
        let classes: Vec<Op> = classes.collect::<Result<_>>()?;
        for ((number, children), count) in &self.rules {
            let ops = children.iter().map(|&child| match child {
                Child::Node(category) => Op::Symbol(symbols[category]),
                Child::Word(word) => draft.literal(word, None),
                Child::Class(class) => classes[class],
            });
            let ops = Vec::from_iter(ops.chain([Op::Sequence(narrow(children.len()))]));
            let (lhs, category) = (symbols[*number], &self.categories[*number]);
            let differs =
                |label: &&str| *draft.symbols()[lhs].name != **label && is_rule_name(label);
            let label = category.label().filter(differs);
            let rule = draft.rule(lhs, Body::from_ops(&ops), None);
            rule.weight = Some(count / sums[*number]);
            if label.is_some() || category.role() != Role::Stays {
                let marks = rule.marks_mut();
                marks.name = label.map(Box::from);
                marks.role = category.role();
            }
        }
        if !classes.is_empty() {
            draft.reserve_all();
        }
        Ok(draft.finish_derived(symbols[0]))
    }
}
