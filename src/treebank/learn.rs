//! A weighted grammar from the rules that a treebank's trees use, and how often.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::lexicon::{Entry, LEAST_SHARE, Lexicon};
use super::names::Category;
use super::steps::{Child, Steps};
use super::twins::{Twins, ways};
use super::{Refinements, Treebank, stripped};
use crate::grammar::{Body, Draft, GrammarErrorKind, Op, Result, Role, Split, Sym, is_rule_name};
use crate::util::narrow;
use crate::{Grammar, GrammarError, Limits};

/// The share of the start symbol's weight that goes to sentences which are only fragments.
const SHARE_OF_FRAGMENTS: f64 = 1e-9;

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
        let bare: Vec<_>;
        if refinements.strips {
            bare = trees.iter().map(|tree| stripped(tree)).collect();
            trees = bare.iter().map(|tree| &tree[..]).filter(|tree| !tree.is_empty()).collect();
        }
        if trees.is_empty() {
            return Err(GrammarError::new(
                GrammarErrorKind::NoRules,
                "there is no tree with a word",
            ));
        }
        let steps = Steps::new(&trees, refinements, limits)?;
        let mut counts = Counts { refinements, steps, ..Counts::default() };
        if refinements.has_twins {
            counts.add_twins(&Twins::new(&counts.steps, limits)?);
        } else {
            counts.add_steps();
        }
        counts.into_grammar()
    }
}

#[derive(Default)]
struct Counts<'t> {
    refinements: Refinements,
    steps: Steps<'t>,
    /// By category and children.
    rules: IndexMap<(usize, Vec<Child<'t>>), f64, FxBuildHasher>,
    lexicon: Lexicon<'t>,
}

impl<'t> Counts<'t> {
    fn add_rule(&mut self, category: usize, children: Vec<Child<'t>>, count: f64) {
        *self.rules.entry((category, children)).or_default() += count;
    }

    /// Counts a word whose tag has these shares.
    fn add_word(&mut self, word: &'t str, tags: &[(usize, f64)]) {
        let label = self.steps.categories[tags[0].0].label().unwrap_or_default();
        self.lexicon.count(word, label, tags);
    }

    fn add_steps(&mut self) {
        for index in 0..self.steps.all.len() {
            let step = &self.steps.all[index];
            match step.word() {
                Some(word) => self.add_word(word, &[(step.category, 1.0)]),
                None => self.add_rule(step.category, self.steps.rule_of(step), 1.0),
            }
        }
    }

    fn add_twins(&mut self, twins: &Twins<'t>) {
        // By category: the numbers of its twins.
        let mut numbers = Vec::new();
        for (category, &is_split) in twins.is_split.iter().enumerate() {
            let twin = Category::Twin(Box::new(self.steps.categories[category].clone()));
            numbers.push([category, if is_split { self.steps.number(twin) } else { category }]);
        }
        for (index, &shares) in twins.shares.iter().enumerate() {
            let step = &self.steps.all[index];
            let Some(word) = step.word() else { continue };
            let tags = numbers[step.category].into_iter().zip(shares);
            self.add_word(word, &Vec::from_iter(tags.filter(|it| it.1 >= LEAST_SHARE)));
        }
        let of_phrases = twins.rules.iter().filter(|it| !matches!(it.0.1[..], [Child::Word(_)]));
        for ((category, children), counts) in of_phrases {
            let least = LEAST_SHARE * counts.iter().copied().fold(0.0, f64::max);
            for (way, [top, below @ ..]) in ways().filter(|it| counts[it.0] >= least) {
                let twin = |(&child, twin): (&Child<'t>, usize)| match child {
                    Child::Node(category) => Child::Node(numbers[category][twin]),
                    word => word,
                };
                let children = children.iter().zip(below).map(twin).collect();
                self.add_rule(numbers[*category][top], children, counts[way]);
            }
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
            let fragments = self.steps.number(Category::Fragments);
            let sentences: f64 = self.rules.iter().filter(|it| it.0.0 == 0).map(|it| it.1).sum();
            self.add_rule(0, vec![Child::Node(fragments)], SHARE_OF_FRAGMENTS * sentences);
            for (tag, count) in frequencies {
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
        let mut sums = vec![0.0; self.steps.categories.len()];
        self.rules.iter().for_each(|((category, _), count)| sums[*category] += count);

        let mut draft = Draft::default();
        draft.lexing.split = Split::Words;
        let named =
            self.steps.categories.iter().map(|category| draft.fresh_nonterminal(&category.name()));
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
            let (lhs, category) = (symbols[*number], &self.steps.categories[*number]);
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
