//! One deterministic automaton for the right-hand sides of each nonterminal.
//!
//! Its states are the private binarisation. Each sequence of children has at most one path, which
//! is what keeps trees distinct however the rules overlap.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, VecDeque};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::grammar::rule::add_weights;
use crate::grammar::{
    Body, Grammar, GrammarError, Nfa, NfaNode, Result, Rewritten, RuleData, RuleId, Sym,
};
use crate::util::{Lists, index_type};
use crate::{Limit, Limits};

index_type!(
    /// A state of one of the automata.
    State
);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) symbol: Sym,
    pub(crate) target: State,
}

/// What a state completes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accept {
    /// The first rule that matches the children read.
    pub(crate) rule: RuleId,
    /// The weights of all rules that match them, added.
    pub(crate) weight: Option<f64>,
}

/// No edge leads to a start state. A state may be a dead end.
#[derive(Debug, Default)]
pub(crate) struct Automata {
    /// By symbol: its start state, if it has rules. Its other states follow that one.
    pub(crate) start: Vec<Option<State>>,
    /// By state: the nonterminal that it belongs to.
    pub(crate) owner: Vec<Sym>,
    /// By state.
    pub(crate) accept: Vec<Option<Accept>>,
    /// By state: its edges, sorted by symbol.
    pub(crate) edges: Lists<Edge>,
    /// By state: the places in regular bodies that it stands for; none for plain rules.
    places: Lists<u32>,
    /// By a state that completes several of the user's rules at once: those rules.
    pub(crate) joint_rules: FxHashMap<State, Box<[RuleId]>>,
    /// How much of the expansion limit is used.
    spent: usize,
    /// By a rule that some state completes along with an earlier rule: that earlier rule.
    overlaps: BTreeMap<RuleId, RuleId>,
}

impl Automata {
    /// A tail gets no automaton: its rules go on from those that end in it.
    pub(crate) fn new(source: &Rewritten, limits: &Limits) -> Result<Automata> {
        let grammar = &source.grammar;
        let mut automata = Automata::default();
        let mut plain: Vec<(&[Sym], RuleId)> = Vec::new();
        for lhs in grammar.syms() {
            let rules = if source.is_tail(lhs) { &[] } else { grammar.rules_of(lhs) };
            automata.start.push((!rules.is_empty()).then(|| State::new(automata.len())));
            plain.clear();
            plain.extend(rules.iter().map_while(|&id| {
                let body = &grammar.rule_data(id).body;
                Some((body.plain().filter(|_| source.split_tail(body).is_none())?, id))
            }));
            if plain.len() < rules.len() {
                let added = automata.add_subsets(source, lhs, limits);
                added.map_err(|error| error.among(&grammar.data().files))?;
            } else if !rules.is_empty() {
                automata.add_trie(source, lhs, &mut plain);
            }
        }
        Ok(automata)
    }

    /// The rules that can match the same children as an earlier rule, each with such a rule.
    ///
    /// Only operators make that possible. Finding out expands them, so a nonterminal that is past
    /// `limits` is passed over.
    pub(crate) fn overlapping_rules(
        grammar: &Grammar,
        limits: &Limits,
    ) -> BTreeMap<RuleId, RuleId> {
        let (source, mut automata) = (Rewritten::unchanged(grammar), Automata::default());
        for lhs in grammar.syms() {
            let rules = grammar.rules_of(lhs);
            let has_operators = |&id: &RuleId| grammar.rule_data(id).body.plain().is_none();
            if rules.len() > 1 && rules.iter().any(has_operators) {
                // Compiling reports the limit, where it matters.
                let _ = automata.add_subsets(&source, lhs, limits);
            }
        }
        automata.overlaps
    }

    /// The number of states.
    pub(crate) fn len(&self) -> usize {
        self.owner.len()
    }

    pub(crate) fn edges(&self, state: State) -> &[Edge] {
        self.edges.get(state.index())
    }

    /// Whether a state comes from rules with operators.
    pub(crate) fn is_regular(&self, state: State) -> bool {
        !self.places.get(state.index()).is_empty()
    }

    /// Whether `wide` is known to accept whatever `narrow`, of the same automaton, does.
    pub(crate) fn covers(&self, wide: State, narrow: State) -> bool {
        let (wide, narrow) = (self.places.get(wide.index()), self.places.get(narrow.index()));
        !narrow.is_empty() && narrow.iter().all(|place| wide.binary_search(place).is_ok())
    }

    /// A prefix tree, breadth first: a state is a run of the sorted rules and a depth.
    fn add_trie(&mut self, source: &Rewritten, lhs: Sym, rules: &mut [(&[Sym], RuleId)]) {
        rules.sort_unstable();
        let mut todo = VecDeque::from([(&*rules, 0)]);
        while let Some((run, depth)) = todo.pop_front() {
            let (ended, longer) =
                run.split_at(run.iter().take_while(|rule| rule.0.len() == depth).count());
            self.owner.push(lhs);
            self.push_accept(source, ended.iter().map(|&(_, id)| id));
            self.places.push([]);
            let known = self.owner.len();
            self.edges.push(longer.chunk_by(|a, b| a.0[depth] == b.0[depth]).map(|branch| {
                let target = State::new(known + todo.len());
                todo.push_back((branch, depth + 1));
                Edge { symbol: branch[0].0[depth], target }
            }));
        }
    }

    /// Thompson's automaton for a nonterminal and its tails. Also gives the nonterminal's entries,
    /// and the rules by their numbers in the automaton.
    fn nfa(
        &self,
        source: &Rewritten,
        lhs: Sym,
        limits: &Limits,
    ) -> Result<(Nfa, Vec<u32>, Vec<RuleId>)> {
        let (mut nfa, mut rules) = (Nfa::default(), Vec::new());
        let mut entries = IndexMap::<Sym, Vec<u32>, FxBuildHasher>::from_iter([(lhs, Vec::new())]);
        let mut before_tails = Vec::new();
        let mut next = 0;
        while let Some((&symbol, _)) = entries.get_index(next) {
            for &id in source.grammar.rules_of(symbol) {
                let RuleData { body, place, .. } = source.grammar.rule_data(id);
                let split = source.split_tail(body);
                let ops =
                    split.map_or_else(|| body.ops(), |(row, _)| Body::Plain(row.into()).ops());
                let entry = nfa.add(&ops, rules.len(), self.spent, limits);
                entries[next].push(entry.map_err(|error| GrammarError::from(error).at(*place))?);
                rules.push(id);
                if let Some((_, tail)) = split {
                    entries.entry(tail).or_default();
                    before_tails.push((nfa.last_accept(), tail));
                }
            }
            next += 1;
        }
        let forks: Vec<u32> = entries.values().skip(1).map(|all| nfa.fork(all)).collect();
        for (accept, tail) in before_tails {
            nfa.lead(accept, forks[entries.get_index_of(&tail).expect("it was added") - 1]);
        }
        Ok((nfa, std::mem::take(&mut entries[0]), rules))
    }

    /// The subset construction.
    fn add_subsets(&mut self, source: &Rewritten, lhs: Sym, limits: &Limits) -> Result<()> {
        let (mut nfa, entries, rules) = self.nfa(source, lhs, limits)?;
        self.spent += nfa.nodes.len();

        // The start state is left out of `known`, so that nothing leads back to it.
        let mut known: FxHashMap<Box<[u32]>, State> = FxHashMap::default();
        // Each branch of a wide repeated choice leads back to all of them: one closure must serve.
        let mut by_kernel: FxHashMap<Vec<u32>, State> = FxHashMap::default();
        let mut todo = VecDeque::from([nfa.closure(entries)]);
        let first = self.len();
        while let Some(places) = todo.pop_front() {
            limits.check_cancel()?;
            let mut reads: Vec<(Sym, u32)> = Vec::new();
            let mut ended: Vec<RuleId> = Vec::new();
            for &place in &places {
                match nfa.nodes[place as usize] {
                    NfaNode::Read(symbol, next) => reads.push((symbol, next)),
                    NfaNode::Accept(number) => ended.push(rules[number as usize]),
                    NfaNode::Fork(..) => {}
                }
            }
            reads.sort_unstable();
            let mut edges = Vec::new();
            for branch in reads.chunk_by(|a, b| a.0 == b.0) {
                let target = match by_kernel.entry(nfa.kernel(branch.iter().map(|read| read.1))) {
                    Entry::Occupied(seen) => *seen.get(),
                    Entry::Vacant(new) => {
                        let next = nfa.closure(new.key().clone());
                        let room = limits.check(Limit::Expansion, self.spent + nfa.work);
                        if let Err(error) = room {
                            self.spent += nfa.work;
                            let place = source.grammar.rule_data(rules[0]).place;
                            return Err(GrammarError::from(error).at(place));
                        }
                        let fresh = State::new(first + 1 + known.len());
                        *new.insert(*known.entry(next).or_insert_with_key(|next| {
                            todo.push_back(next.clone());
                            fresh
                        }))
                    }
                };
                edges.push(Edge { symbol: branch[0].0, target });
            }
            for &later in ended.iter().skip(1) {
                self.overlaps.entry(later).or_insert(ended[0]);
            }
            self.owner.push(lhs);
            self.push_accept(source, ended.into_iter());
            self.edges.push(edges);
            self.places.push(places);
        }
        self.spent += nfa.work;
        Ok(())
    }

    /// Says what the next state completes. Rules that were made from one rule of the user's stand
    /// side by side, and count once.
    fn push_accept(&mut self, source: &Rewritten, rules: impl Iterator<Item = RuleId> + Clone) {
        let mut last = None;
        let rules = rules.filter(move |&rule| last.replace(source.rule_origin(rule)) != last);
        if rules.clone().nth(1).is_some() {
            let origins = rules.clone().map(|rule| source.rule_origin(rule));
            self.joint_rules.insert(State::new(self.accept.len()), origins.collect());
        }
        let each = rules.map(|rule| Accept { rule, weight: source.grammar.rule_data(rule).weight });
        self.accept.push(each.reduce(|first, next| Accept {
            weight: add_weights(first.weight, next.weight),
            ..first
        }));
    }
}
