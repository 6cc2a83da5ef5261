//! Finding the place in its rule of each child of a node.
//!
//! A tree does not record this, since two ways to match the same children make one tree. So the
//! children are matched against the rule again, as a text is against a regular expression: all ways
//! are followed side by side, and of those that succeed, the first wins. That is the one with the
//! earliest choices and the longest repeats, from left to right.

use std::ops::Range;

use crate::grammar::{ChildMark, Grammar, NfaNode, OPEN, RuleId, Slots, Sym};
use crate::util::{Interner, narrow};

/// The slots of so many children or fewer are remembered, since the same ones keep coming.
const MOST_REMEMBERED: usize = 24;

/// One symbol or null in the body of a rule that has marks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub(super) rule: RuleId,
    pub(super) index: u32,
}

impl Slot {
    pub(super) fn label(self, grammar: &Grammar) -> Option<&str> {
        grammar.rule_data(self.rule).marks.as_ref()?.children[self.index as usize].label.as_deref()
    }
}

/// The slots that some children fill, in order and with the nulls between them.
#[derive(Clone, Debug)]
pub(super) struct Filling {
    /// Their indices, or where a matcher has those.
    range: Range<u32>,
    is_listed: bool,
}

/// A node of the automaton, and the index in the history of the last slot on the way to it.
type Way = (u32, Option<usize>);

pub(super) struct Matcher<'g> {
    grammar: &'g Grammar,
    /// The symbol for the end of the text, which has a slot but is no child.
    end: Option<Sym>,
    /// By node of a program: the last round in which a way reached it.
    reached: Vec<u64>,
    round: u64,
    /// Slots that were passed, each with the index of the one before it.
    history: Vec<(u32, Option<usize>)>,
    /// The ways to go on with, the first on top.
    ways: Vec<Way>,
    /// The ways that have read the present child, in order.
    next_ways: Vec<Way>,
    /// The indices of the slots of all fillings that are listed.
    listed: Vec<u32>,
    /// Each rule and children that have been matched, and by their number the result.
    known: Interner<u32>,
    fillings: Vec<Option<Filling>>,
    key: Vec<u32>,
}

impl<'g> Matcher<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        Matcher {
            grammar,
            end: grammar.end_symbol(),
            reached: Vec::new(),
            round: 0,
            history: Vec::new(),
            ways: Vec::new(),
            next_ways: Vec::new(),
            listed: Vec::new(),
            known: Interner::default(),
            fillings: Vec::new(),
            key: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.listed[..]) + self.known.bytes() + size_of_val(&self.fillings[..])
    }

    /// Takes the index of the next slot off a filling.
    #[inline(always)]
    pub(super) fn next_slot(&self, filling: &mut Filling) -> Option<u32> {
        let next = filling.range.next()?;
        Some(if filling.is_listed { self.listed[next as usize] } else { next })
    }

    /// The filling of a rule with marks that is known to match its children, if that needs no look at
    /// them. That is so for a row of symbols without nulls.
    #[inline(always)]
    pub(super) fn row(&self, rule: RuleId, marks: &[ChildMark]) -> Option<Filling> {
        let row = self.grammar.rule_data(rule).body.plain()?;
        let is_row = row.len() == marks.len() && self.end.is_none_or(|end| !row.contains(&end));
        is_row.then(|| Filling { range: 0..narrow(row.len()), is_listed: false })
    }

    /// None if the rule has no marks, or does not match these children.
    pub(super) fn filling(
        &mut self,
        rule: RuleId,
        children: impl Iterator<Item = Sym> + Clone,
    ) -> Option<Filling> {
        let data = self.grammar.rule_data(rule);
        if let Some(row) = self.row(rule, &data.marks.as_ref()?.children) {
            return data.body.symbols().eq(children).then_some(row);
        }
        self.key.clear();
        self.key.extend(children.clone().take(MOST_REMEMBERED + 1).map(|child| child.0));
        if self.key.len() > MOST_REMEMBERED {
            return self.follow_ways(rule, children);
        }
        self.key.push(narrow(rule.index()));
        let (number, is_new) = self.known.intern(&self.key);
        if is_new {
            let filling = self.follow_ways(rule, children);
            self.fillings.push(filling);
        }
        self.fillings[number as usize].clone()
    }

    fn follow_ways(
        &mut self,
        rule: RuleId,
        children: impl Iterator<Item = Sym>,
    ) -> Option<Filling> {
        let Slots { program, symbols } = self.grammar.programs().slots(self.grammar.data(), rule);
        self.reached.resize(self.reached.len().max(program.nodes.len()), 0);
        self.history.clear();
        self.ways.clear();
        self.ways.push((program.entry(), None));
        for child in children.map(Some).chain([None]) {
            self.round += 1;
            while let Some((node, past)) = self.ways.pop() {
                if node == OPEN
                    || std::mem::replace(&mut self.reached[node as usize], self.round) == self.round
                {
                    continue;
                }
                match program.nodes[node as usize] {
                    NfaNode::Fork(first, second) => {
                        self.ways.extend([(second, past), (first, past)])
                    }
                    NfaNode::Read(slot, next)
                        if self.end.is_some() && symbols[slot] == self.end =>
                    {
                        self.ways.push((next, past))
                    }
                    NfaNode::Read(slot, next) if [None, child].contains(&symbols[slot]) => {
                        let is_null = symbols[slot].is_none();
                        let ways = if is_null { &mut self.ways } else { &mut self.next_ways };
                        ways.push((next, Some(self.history.len())));
                        self.history.push((slot.0, past));
                    }
                    NfaNode::Accept(_) if child.is_none() => return Some(self.list(past)),
                    _ => {}
                }
            }
            self.ways.extend(self.next_ways.drain(..).rev());
        }
        None
    }

    fn list(&mut self, last: Option<usize>) -> Filling {
        let first = self.listed.len();
        let backwards = std::iter::successors(last, |&at| self.history[at].1);
        self.listed.extend(backwards.map(|at| self.history[at].0));
        self.listed[first..].reverse();
        Filling { range: narrow(first)..narrow(self.listed.len()), is_listed: true }
    }
}
