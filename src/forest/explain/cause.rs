//! The causes of a forest's ambiguity.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::parting::{Parting, parting};
use super::suspect::{Diagnosis, Suspect, diagnose};
use crate::Error;
use crate::forest::Forest;
use crate::forest::node::{Alternative, Node};
use crate::grammar::{Rule, RuleId};

/// Among more competing rules than this, each is paired with the first only.
const MOST_PAIRED: usize = 6;

/// One reason why a forest is ambiguous: two rules that compete for a span, or one rule that
/// splits a span in two ways. Its methods take constant time unless they say otherwise.
///
/// ```
/// # use cyk_forest::{Parser, forest::Suspect};
/// let forest = Parser::new(&"E -> E '+' E | 'n'".parse()?)?.parse("n + n + n + n")?;
/// let cause = &forest.explain()?[0];
/// assert_eq!(cause.rules()[0].to_string(), "E -> E '+' E");
/// assert_eq!((cause.occurrences(), cause.example().text()), (3, "n + n + n"));
/// assert_eq!(cause.suspect(), Some(Suspect::Associativity));
/// println!("{}", cause.drawing(80)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cause<'f> {
    rules: Vec<Rule<'f>>,
    occurrences: usize,
    example: Node<'f>,
}

impl<'f> Cause<'f> {
    /// The two rules that compete, or the one that can be split in two ways.
    pub fn rules(&self) -> &[Rule<'f>] {
        &self.rules
    }

    /// The number of nodes at which it arises.
    pub fn occurrences(&self) -> usize {
        self.occurrences
    }

    /// The shortest of those nodes.
    pub fn example(&self) -> Node<'f> {
        self.example
    }

    /// Two alternatives of the example; only one where the others are empty rounds of a repeat.
    /// It costs the example's back-pointers.
    pub fn readings(&self) -> Vec<Alternative<'f>> {
        let each = 2 / self.rules.len();
        let of_rule = |rule: &Rule<'f>| self.example.alternatives_of(Some(rule.id)).take(each);
        let mut readings = Vec::from_iter(self.rules.iter().flat_map(of_rule));
        if self.rules.len() == 1 {
            readings
                .sort_by_key(|reading| Reverse(reading.children().first().map(|c| c.span().end)));
        }
        readings
    }

    /// Which of the usual kinds of ambiguity it is, if any. It costs a walk down the readings' edges.
    pub fn suspect(&self) -> Option<Suspect> {
        self.diagnosis().as_ref().map(Diagnosis::suspect)
    }

    pub(crate) fn diagnosis(&self) -> Option<Diagnosis<'f>> {
        diagnose(self.example, &self.readings())
    }

    /// Where the readings part, given this cause's diagnosis.
    pub(crate) fn parting(&self, diagnosis: Option<&Diagnosis<'f>>) -> Option<Parting<'f>> {
        // A usual kind names its own place, which other ambiguities inside the readings cannot blur.
        match diagnosis {
            Some(Diagnosis::Operators { parting, .. }) => parting.clone(),
            Some(Diagnosis::DanglingElse(parting)) => Some(parting.clone()),
            Some(_) => None,
            None => {
                let [one, other] = &self.readings()[..] else { return None };
                parting(one, other)
            }
        }
    }

    pub(crate) fn forest(&self) -> &'f Forest {
        self.example.forest
    }
}

impl Forest {
    /// The causes of its ambiguity, the most frequent first. It costs about the forest's size.
    /// The ambiguous nodes themselves are those [`nodes`](Self::nodes) that
    /// [say so](Node::is_ambiguous).
    ///
    /// # Errors
    /// At the memory limit.
    pub fn explain(&self) -> Result<Vec<Cause<'_>>, Error> {
        let mut found: FxHashMap<[RuleId; 2], (usize, Node<'_>)> = FxHashMap::default();
        let size = |node: Node<'_>| (node.span().len(), node.span().start);
        for node in self.nodes()?.filter(|node| node.is_ambiguous()) {
            self.limits().check_cancel()?;
            for pair in self.competing(node) {
                let (occurrences, example) = found.entry(pair).or_insert((0, node));
                *occurrences += 1;
                *example = std::cmp::min_by_key(*example, node, |&node| size(node));
            }
        }
        let mut found: Vec<_> = found.into_iter().collect();
        found.sort_by_key(|&(pair, (occurrences, example))| {
            (Reverse(occurrences), size(example).0, pair)
        });
        let causes = found.into_iter().map(|(pair, (occurrences, example))| {
            let mut rules = Vec::from(pair.map(|rule| self.grammar().rule(rule)));
            rules.dedup();
            Cause { rules, occurrences, example }
        });
        Ok(causes.collect())
    }

    /// The pairs of rules that compete at a node. A rule with several splits is paired with itself.
    fn competing(&self, node: Node<'_>) -> Vec<[RuleId; 2]> {
        let mut last_steps = Vec::new();
        self.store().for_each_pointer(node.site.cell, |pointer| {
            last_steps
                .extend(self.tables().rule(pointer.production).map(|rule| (rule, pointer.left)));
        });
        last_steps.sort_by_key(|step| step.0);
        let by_rule: Vec<_> = last_steps.chunk_by(|a, b| a.0 == b.0).collect();
        let mut pairs = Vec::new();
        for (index, steps) in by_rule.iter().enumerate() {
            let (rule, prefix) = steps[0];
            if steps.len() > 1 || self.branches_out(prefix) {
                pairs.push([rule, rule]);
            }
            let rivals = if by_rule.len() > MOST_PAIRED { index.min(1) } else { index };
            pairs.extend(by_rule[..rivals].iter().map(|rival| [rival[0].0, rule]));
        }
        pairs
    }
}
