//! The rules that are most likely to be why only one grammar has a sentence.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::grammar::{Rule, RuleId, Symbol};
use crate::tree::TreeNode;
use crate::{Grammar, Rejection, Tree};

/// So many rules of each grammar are named.
const MOST_RULES: usize = 3;

#[derive(Clone, Debug, Default)]
pub(super) struct Blame {
    /// Of the grammar that has the sentence.
    pub(super) own: Vec<RuleId>,
    pub(super) others: Vec<RuleId>,
}

impl Blame {
    pub(super) fn new(tree: &Tree, rejection: &Rejection, other: &Grammar) -> Blame {
        let grammar = tree.grammar();
        let around = rules_around(tree, rejection);
        let mut used = around.clone();
        used.extend(tree.nodes().filter_map(TreeNode::rule).map(|rule| rule.id));

        let names =
            IndexSet::<Symbol<'_>>::from_iter(used.iter().map(|&it| grammar.rule(it).lhs()));
        let namesakes = names.iter().filter_map(|it| other.nonterminal(it.name()));
        let shared = texts(namesakes.flat_map(Symbol::rules));
        let is_changed = |&rule: &RuleId| !shared.contains(&grammar.rule(rule).to_string());
        let changed = Vec::from_iter(used.iter().copied().filter(is_changed));
        let are_versions = !changed.is_empty() && 2 * changed.len() <= used.len();
        let mut own = if are_versions { changed } else { Vec::from_iter(around) };
        own.truncate(MOST_RULES);

        let mut others = IndexSet::new();
        for name in own.iter().map(|&rule| grammar.rule(rule).lhs()) {
            let known = texts(name.rules());
            let namesakes = other.nonterminal(name.name()).into_iter().flat_map(Symbol::rules);
            others.extend(namesakes.filter(|it| !known.contains(&it.to_string())).map(|it| it.id));
        }
        Blame { own, others: others.into_iter().take(MOST_RULES).collect() }
    }
}

fn texts<'g>(rules: impl Iterator<Item = Rule<'g>>) -> FxHashSet<String> {
    rules.map(|rule| rule.to_string()).collect()
}

/// The rules above the token at which the other grammar gives up, the innermost first.
fn rules_around(tree: &Tree, rejection: &Rejection) -> IndexSet<RuleId> {
    let position = rejection.position();
    let offset = rejection.tokens().byte_range(position..position).start;
    let leaf = tree.leaves().find(|leaf| leaf.byte_range().end > offset);
    let lowest = leaf.or(tree.leaves().next_back()).and_then(TreeNode::parent);
    let lowest = lowest.unwrap_or(tree.root());
    // A long chain of unit rules would hide the rules that put something together.
    let above = std::iter::successors(lowest.parent(), |node| node.parent());
    let joining = above.filter(|node| node.children().nth(1).is_some());
    std::iter::once(lowest).chain(joining).filter_map(TreeNode::rule).map(|rule| rule.id).collect()
}
