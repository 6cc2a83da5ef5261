//! Thompson's automaton for regular right-hand sides.

use std::ops::Range;

use crate::grammar::{Op, Sym};
use crate::util::narrow;
use crate::{Limit, LimitError, Limits};

/// No successor (yet).
pub(crate) const OPEN: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) enum NfaNode {
    /// Reads a symbol, then goes on.
    Read(Sym, u32),
    /// Goes on to either successor without reading.
    Fork(u32, u32),
    /// The end of the body with this number.
    Accept(u32),
}

/// The nodes `first..` as they stand when it is built, entered at `entry`. It is left through
/// `exit`, a fork whose first successor is open.
#[derive(Clone, Copy)]
struct Fragment {
    first: u32,
    entry: u32,
    exit: u32,
}

/// A repeat without an upper bound.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    /// The nodes of a round.
    pub(crate) round: Range<u32>,
    /// The fork after each round.
    pub(crate) head: u32,
    /// The number of such repeats before it in its body.
    pub(crate) number: usize,
}

impl Loop {
    pub(crate) fn has(&self, node: u32) -> bool {
        self.round.contains(&node) || node == self.head
    }
}

#[derive(Debug, Default)]
pub(crate) struct Nfa {
    pub(crate) nodes: Vec<NfaNode>,
    /// By rising head, so each comes after those inside it.
    pub(crate) loops: Vec<Loop>,
    /// The repeats without an upper bound in the body at work, so far.
    loops_in_body: usize,
    /// By node: the last closure that reached it.
    visited: Vec<u32>,
    closures: u32,
    /// The nodes that closures have visited, in all.
    pub(crate) work: usize,
}

impl Nfa {
    /// Adds a body that ends in `Accept(number)`, and returns its entry. `spent` is how much of
    /// the expansion limit is already used.
    pub(crate) fn add(
        &mut self,
        ops: &[Op],
        number: usize,
        spent: usize,
        limits: &Limits,
    ) -> Result<u32, LimitError> {
        self.add_with_lazy(ops, &[], number, spent, limits)
    }

    /// The same for a body that a parser has expanded already, under its own limit.
    ///
    /// A fork's first successor is the one to prefer. A repeat prefers to go round, unless its index
    /// among the operations is in the sorted list `lazy`.
    pub(crate) fn add_again(&mut self, ops: &[Op], lazy: &[usize], number: usize) -> u32 {
        let unlimited = Limits::default().with(Limit::Expansion, u64::MAX);
        self.add_with_lazy(ops, lazy, number, 0, &unlimited).expect("there is no limit")
    }

    fn add_with_lazy(
        &mut self,
        ops: &[Op],
        lazy: &[usize],
        number: usize,
        spent: usize,
        limits: &Limits,
    ) -> Result<u32, LimitError> {
        let mut operands: Vec<Fragment> = Vec::new();
        self.loops_in_body = 0;
        for (index, &op) in ops.iter().enumerate() {
            let taken = operands.split_off(operands.len() - op.arity());
            let first = taken.first().map_or(narrow(self.nodes.len()), |part| part.first);
            let size = self.nodes.len() - first as usize;
            let exit = self.push(NfaNode::Fork(OPEN, OPEN));
            let entry = match op {
                Op::Symbol(sym) => self.push(NfaNode::Read(sym, exit)),
                Op::Sequence(_) => taken.iter().rfold(exit, |next, part| self.link(*part, next)),
                Op::Choice(_) => {
                    let entries: Vec<u32> =
                        taken.iter().map(|part| self.link(*part, exit)).collect();
                    self.fork(&entries)
                }
                Op::Repeat { min, max } => {
                    let copies = max.unwrap_or(min.max(1)) as usize;
                    let needed = copies.saturating_sub(1).saturating_mul(size + 1);
                    limits
                        .check(Limit::Expansion, needed.saturating_add(spent + self.nodes.len()))?;
                    let is_lazy = lazy.binary_search(&index).is_ok();
                    self.repeat(taken[0], size, (min, max), is_lazy, exit)
                }
            };
            operands.push(Fragment { first, entry, exit });
        }
        let accept = self.push(NfaNode::Accept(narrow(number)));
        Ok(self.link(operands[0], accept))
    }

    /// The end of the body that was just added.
    pub(crate) fn last_accept(&self) -> u32 {
        debug_assert!(matches!(self.nodes.last(), Some(NfaNode::Accept(_))));
        narrow(self.nodes.len() - 1)
    }

    /// A new node that goes on to any of these. The first successors lead to the earliest.
    pub(crate) fn fork(&mut self, entries: &[u32]) -> u32 {
        let dead = self.push(NfaNode::Fork(OPEN, OPEN));
        entries.iter().rfold(dead, |others, &entry| self.push(NfaNode::Fork(entry, others)))
    }

    /// Makes a node do nothing but go on to `next`.
    pub(crate) fn lead(&mut self, node: u32, next: u32) {
        self.nodes[node as usize] = NfaNode::Fork(next, OPEN);
    }

    /// Chains copies of a part from the last to the first, which is the part itself.
    fn repeat(
        &mut self,
        part: Fragment,
        size: usize,
        (min, max): (u32, Option<u32>),
        is_lazy: bool,
        exit: u32,
    ) -> u32 {
        let round_or_exit =
            |round| if is_lazy { NfaNode::Fork(exit, round) } else { NfaNode::Fork(round, exit) };
        let copies = max.unwrap_or(min.max(1));
        let mut next = exit;
        for number in (0..copies).rev() {
            let copy = if number == 0 { part } else { self.copy(part, size) };
            if max.is_none() && number + 1 == copies {
                next = self.push(round_or_exit(copy.entry));
                let round = copy.first..copy.first + narrow(size);
                self.loops.push(Loop { round, head: next, number: self.loops_in_body });
                self.loops_in_body += 1;
            }
            next = self.link(copy, next);
            if number >= min {
                next = self.push(round_or_exit(next));
            }
        }
        next
    }

    fn copy(&mut self, part: Fragment, size: usize) -> Fragment {
        let shift = narrow(self.nodes.len()) - part.first;
        let moved = |node: u32| if node == OPEN { OPEN } else { node + shift };
        for index in part.first as usize..part.first as usize + size {
            self.nodes.push(match self.nodes[index] {
                NfaNode::Read(sym, next) => NfaNode::Read(sym, moved(next)),
                NfaNode::Fork(one, other) => NfaNode::Fork(moved(one), moved(other)),
                accept @ NfaNode::Accept(_) => accept,
            });
        }
        let before = |node: u32| self.loops.partition_point(|it| it.head < node);
        for index in before(part.first)..before(part.first + narrow(size)) {
            let Loop { ref round, head, number } = self.loops[index];
            self.loops.push(Loop {
                round: moved(round.start)..moved(round.end),
                head: moved(head),
                number,
            });
        }
        Fragment { first: moved(part.first), entry: moved(part.entry), exit: moved(part.exit) }
    }

    /// Leads a fragment on to `next`, and returns its entry.
    fn link(&mut self, part: Fragment, next: u32) -> u32 {
        self.lead(part.exit, next);
        part.entry
    }

    fn push(&mut self, node: NfaNode) -> u32 {
        self.nodes.push(node);
        narrow(self.nodes.len() - 1)
    }

    /// Where a run of forks with one successor leads. The run is cut short, or each state of a
    /// deeply nested body would walk out through all its levels again.
    fn skip_passages(&mut self, first: u32) -> u32 {
        let next = |nfa: &Nfa, node: u32| match nfa.nodes.get(node as usize) {
            Some(&NfaNode::Fork(next, OPEN)) => Some(next),
            _ => None,
        };
        let end =
            std::iter::successors(Some(first), |&node| next(self, node)).last().unwrap_or(first);
        let mut node = first;
        while let Some(after) = next(self, node) {
            self.nodes[node as usize] = NfaNode::Fork(end, OPEN);
            node = after;
        }
        end
    }

    /// Nodes with the same closure as `from`, found without taking it: sorted, and past passages.
    pub(crate) fn kernel(&mut self, from: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut kernel: Vec<u32> = from.map(|node| self.skip_passages(node)).collect();
        kernel.sort_unstable();
        kernel.dedup();
        kernel
    }

    /// The reading and accepting nodes that `from` reach without reading, sorted.
    pub(crate) fn closure(&mut self, mut from: Vec<u32>) -> Box<[u32]> {
        self.visited.resize(self.nodes.len(), 0);
        self.closures += 1;
        let mut found = Vec::new();
        while let Some(node) = from.pop() {
            let node = self.skip_passages(node);
            if node == OPEN || self.visited[node as usize] == self.closures {
                continue;
            }
            self.visited[node as usize] = self.closures;
            self.work += 1;
            match self.nodes[node as usize] {
                NfaNode::Fork(one, other) => from.extend([one, other]),
                _ => found.push(node),
            }
        }
        found.sort_unstable();
        found.into()
    }
}
