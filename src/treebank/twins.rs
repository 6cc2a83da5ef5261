//! Splitting each frequent category into two *twins*, which the treebank does not tell apart.
//!
//! The twins begin nearly alike. Each round works out, for every node of the given trees, how likely
//! each twin is there, and takes those shares as the new counts. So the twins drift apart in whatever
//! way explains the trees best. This is the latent annotation of Matsuzaki and of Petrov and others.

use indexmap::IndexMap;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::steps::{Child, Step, Steps};
use crate::Limits;
use crate::grammar::Result;

/// A category is split if it has so many nodes.
const FEWEST_NODES: usize = 100;
/// Rarer words count as one here, or each would pick a twin by chance.
const FEWEST_SIGHTINGS: usize = 4;
const ROUNDS: usize = 50;
/// The first counts are off by up to this share, so that the twins can part.
const NOISE: f64 = 0.1;
/// This share of each count is divided evenly between the twins.
const SHARED: f64 = 0.12;

/// A number for each twin. A category that is not split has only the first.
pub(super) type Pair = [f64; 2];
/// A number for each way to use a rule: by the twin of its category, and of each of two children.
pub(super) type Ways = [f64; 8];

/// Those three twins, for each way.
pub(super) fn ways() -> impl Iterator<Item = (usize, [usize; 3])> {
    (0..8).map(|way| (way, [way >> 2, way >> 1 & 1, way & 1]))
}

/// What stands in for a child that is a word, or is not there.
const ONLY_FIRST: Pair = [1.0, 0.0];

pub(super) struct Twins<'t> {
    /// By category.
    pub(super) is_split: Vec<bool>,
    /// By category and children: how often each way is used.
    pub(super) rules: IndexMap<(usize, Vec<Child<'t>>), Ways, FxBuildHasher>,
    /// By step: how likely each twin is there.
    pub(super) shares: Vec<Pair>,
    /// By step: the number of its rule.
    rule_of_step: Vec<usize>,
}

impl<'t> Twins<'t> {
    /// No step has more than two children.
    pub(super) fn new(steps: &Steps<'t>, limits: &Limits) -> Result<Self> {
        let mut twins = Twins::alike(steps);
        for _ in 0..ROUNDS {
            limits.check_cancel()?;
            twins.round(steps);
        }
        Ok(twins)
    }

    fn alike(steps: &Steps<'t>) -> Self {
        let mut nodes = vec![0; steps.categories.len()];
        let mut sightings = FxHashMap::<Option<&str>, usize>::default();
        for step in &steps.all {
            nodes[step.category] += 1;
            *sightings.entry(step.word()).or_default() += 1;
        }
        let mut is_split = Vec::from_iter(nodes.iter().map(|&count| count >= FEWEST_NODES));
        // A grammar has just one start symbol.
        is_split[0] = false;

        let mut rules = IndexMap::<_, Ways, FxBuildHasher>::default();
        let mut rule_of_step = Vec::new();
        for step in &steps.all {
            let is_rare = step.word().is_some() && sightings[&step.word()] < FEWEST_SIGHTINGS;
            let children = if is_rare { vec![Child::Word("")] } else { steps.rule_of(step) };
            let entry = rules.entry((step.category, children));
            rule_of_step.push(entry.index());
            entry.or_default()[0] += 1.0;
        }
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        for ((category, children), counts) in &mut rules {
            let has_twin =
                |at: usize| matches!(children.get(at), Some(&Child::Node(it)) if is_split[it]);
            let has_twins = [is_split[*category], has_twin(0), has_twin(1)];
            let exists =
                |twins: &[usize; 3]| twins.iter().zip(has_twins).all(|it| *it.0 == 0 || it.1);
            let each = counts[0] / ways().filter(|it| exists(&it.1)).count() as f64;
            for (way, _) in ways().filter(|it| exists(&it.1)) {
                counts[way] = each * (1.0 + rng.random_range(-NOISE..NOISE));
            }
        }
        Twins { is_split, rules, shares: Vec::new(), rule_of_step }
    }

    fn round(&mut self, steps: &Steps<'t>) {
        let weights = self.take_weights();
        let weights_of = |step: usize| &weights[self.rule_of_step[step]];
        // Only the ratio of a step's twins matters, so each pair is scaled, and none underflows.
        let mut inside: Vec<Pair> = Vec::with_capacity(steps.all.len());
        for (index, step) in steps.all.iter().enumerate() {
            let [left, right] = of_children(step, &inside);
            let mut own = [0.0; 2];
            for (way, [top, first, second]) in ways() {
                own[top] += weights_of(index)[way] * left[first] * right[second];
            }
            inside.push(scaled(own));
        }

        let mut outside = vec![[1.0; 2]; steps.all.len()];
        self.shares.resize(steps.all.len(), ONLY_FIRST);
        for (index, step) in steps.all.iter().enumerate().rev() {
            let [left, right] = of_children(step, &inside);
            let (mut whole, mut gifts) = (Ways::default(), [[0.0; 2]; 2]);
            for (way, [top, first, second]) in ways() {
                let above = outside[index][top] * weights_of(index)[way];
                gifts[0][first] += above * right[second];
                gifts[1][second] += above * left[first];
                whole[way] = above * left[first] * right[second];
            }
            for (child, gift) in step.children.iter().zip(gifts) {
                if let Child::Node(child) = *child {
                    outside[child] = scaled(gift);
                }
            }
            let whole = scaled(whole);
            let counts = &mut self.rules[self.rule_of_step[index]];
            counts.iter_mut().zip(whole).for_each(|(count, share)| *count += share);
            self.shares[index] = [whole[..4].iter().sum(), whole[4..].iter().sum()];
        }
        self.share_counts();
    }

    /// By rule: its counts as weights. The counts begin again at zero.
    fn take_weights(&mut self) -> Vec<Ways> {
        let mut sums = vec![[0.0; 2]; self.is_split.len()];
        for ((category, _), counts) in &self.rules {
            ways().for_each(|(way, [top, ..])| sums[*category][top] += counts[way]);
        }
        let weights = self.rules.iter_mut().map(|((category, _), counts)| {
            let mut weights = std::mem::take(counts);
            for (way, [top, ..]) in ways() {
                weights[way] /= f64::max(sums[*category][top], f64::MIN_POSITIVE);
            }
            weights
        });
        weights.collect()
    }

    /// Draws the twins a little together, so that neither learns the trees by heart.
    fn share_counts(&mut self) {
        for (_, counts) in self.rules.iter_mut().filter(|it| self.is_split[it.0.0]) {
            let (first, second) = counts.split_at_mut(4);
            for (one, other) in first.iter_mut().zip(second) {
                let moved = SHARED * (*one - *other) / 2.0;
                *one -= moved;
                *other += moved;
            }
        }
    }
}

/// The pairs that the two children of a step have, among those of all steps.
fn of_children(step: &Step<'_>, pairs: &[Pair]) -> [Pair; 2] {
    let pair = |at: usize| match step.children.get(at) {
        Some(&Child::Node(child)) => pairs[child],
        _ => ONLY_FIRST,
    };
    [pair(0), pair(1)]
}

fn scaled<const N: usize>(mut numbers: [f64; N]) -> [f64; N] {
    let sum = f64::max(numbers.iter().sum(), f64::MIN_POSITIVE);
    numbers.iter_mut().for_each(|number| *number /= sum);
    numbers
}
