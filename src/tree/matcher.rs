//! Finding the place in its rule of each child of a node.
//!
//! A tree does not record this, since two ways to match the same children make one tree. So the
//! children are matched against the rule again, as a text is against a regular expression: all ways
//! are followed side by side, and of those that succeed, the first wins. That is the one with the
//! earliest choices and the longest repeats, from left to right.

use crate::grammar::{ChildMark, Grammar, NfaNode, OPEN, RuleId, Slots, Sym};
use crate::util::narrow;

/// One symbol or null in the body of a rule that has marks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub(super) rule: RuleId,
    pub(super) index: u32,
}

impl Slot {
    pub(super) fn mark(self, grammar: &Grammar) -> Option<&ChildMark> {
        Some(&grammar.rule_data(self.rule).marks.as_ref()?.children[self.index as usize])
    }

    pub(super) fn label(self, grammar: &Grammar) -> Option<&str> {
        self.mark(grammar)?.label.as_deref()
    }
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
        }
    }

    /// The slots that these children fill, in order and with the nulls between them. None if the
    /// rule has no marks, or does not match them.
    pub(super) fn slots(
        &mut self,
        rule: RuleId,
        children: impl Iterator<Item = Sym>,
    ) -> Option<Vec<Slot>> {
        let data = self.grammar.rule_data(rule);
        let marks = data.marks.as_ref()?;
        // A row of symbols without nulls needs no automaton.
        if let Some(row) = data.body.plain().filter(|row| row.len() == marks.children.len()) {
            let is_child = |&index: &usize| Some(row[index]) != self.end;
            let indices = || (0..row.len()).filter(is_child);
            let slots = indices().map(|index| Slot { rule, index: narrow(index) });
            return indices().map(|index| row[index]).eq(children).then(|| slots.collect());
        }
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
                    NfaNode::Accept(_) if child.is_none() => return Some(self.path(rule, past)),
                    _ => {}
                }
            }
            self.ways.extend(self.next_ways.drain(..).rev());
        }
        None
    }

    fn path(&self, rule: RuleId, last: Option<usize>) -> Vec<Slot> {
        let backwards = std::iter::successors(last, |&at| self.history[at].1);
        let mut slots =
            Vec::from_iter(backwards.map(|at| Slot { rule, index: self.history[at].0 }));
        slots.reverse();
        slots
    }
}
