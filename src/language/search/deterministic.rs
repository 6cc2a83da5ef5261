//! A quick proof that there is nothing to find: a sentence that an LALR(1) parser can read without
//! a choice has one tree. An *item* is a state with the letters that may follow its nonterminal.

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::alphabet::Alphabet;
use crate::chart::Label;
use crate::language::pairs::{Pair, Role};
use crate::language::table::Layout;
use crate::limits::{Limit, Limits};
use crate::util::graph::components;
use crate::util::index::Lists;
use crate::util::interner::Interner;

/// The proof is given up once it has made or merged sets of so many bytes.
const MOST_WORK: u64 = 256 << 20;

type Items = IndexMap<Label, FixedBitSet, FxBuildHasher>;

/// Whether the grammar is found to be LALR(1), within a bounded amount of work.
pub(super) fn is_deterministic(layout: &Layout, alphabet: &Alphabet, limits: &Limits) -> bool {
    let Some(&Pair { tail: end, .. }) = layout.pairs.of(layout.pairs.start).first() else {
        return true;
    };
    let mut proof = Proof {
        layout,
        root: [Pair { head: layout.pairs.start, tail: end }],
        // The last letter is the end of the sentence.
        nothing: FixedBitSet::with_capacity(alphabet.texts.len() + 1),
        firsts: Vec::new(),
        work_left: MOST_WORK.min(limits.get(Limit::Memory)) as usize,
    };
    proof.find_firsts(alphabet).and_then(|()| proof.visit_states()).is_some()
}

/// Its methods answer `None` at a conflict, or when the work has run out.
struct Proof<'a> {
    layout: &'a Layout,
    /// The pairs of the first item, which has the start symbol's label.
    root: [Pair; 1],
    nothing: FixedBitSet,
    /// By label: the letters that its words begin with.
    firsts: Vec<FixedBitSet>,
    work_left: usize,
}

impl Proof<'_> {
    fn spend(&mut self, sets: usize) -> Option<()> {
        let bytes = size_of::<FixedBitSet>() + size_of_val(self.nothing.as_slice());
        self.work_left = self.work_left.checked_sub(sets.checked_mul(bytes)?)?;
        Some(())
    }

    fn pairs(&self, item: Label) -> &[Pair] {
        if item == self.layout.pairs.start { &self.root } else { self.layout.pairs.of(item) }
    }

    fn is_nullable(&self, label: Label) -> bool {
        self.layout.bounds.shortest[label].length == 0
    }

    fn find_firsts(&mut self, alphabet: &Alphabet) -> Option<()> {
        let (pairs, mut graph) = (&self.layout.pairs, Lists::default());
        for label in pairs.labels() {
            let corners = |s: &Pair| [Some(s.head.0), self.is_nullable(s.head).then_some(s.tail.0)];
            graph.push(pairs.of(label).iter().flat_map(corners).flatten());
        }
        self.spend(graph.len() + graph.values().len())?;
        self.firsts = vec![self.nothing.clone(); pairs.len()];
        for members in components(&graph).members() {
            let mut first = self.nothing.clone();
            for &member in members {
                if let Role::Terminal(terminal) = pairs.roles[Label(member)] {
                    first.extend(alphabet.first_letters(terminal)?.iter().map(|&l| l as usize));
                }
                graph.get(member as usize).iter().for_each(|&c| first |= &self.firsts[Label(c)]);
            }
            members.iter().for_each(|&member| self.firsts[Label(member)].clone_from(&first));
        }
        Some(())
    }

    /// Visits each state of the parser, and again whenever its look-ahead has grown.
    fn visit_states(&mut self) -> Option<()> {
        let mut at_end = self.nothing.clone();
        at_end.insert(at_end.len() - 1);
        let mut kernels = Interner::default();
        kernels.intern(&[self.layout.pairs.start]);
        let mut lookaheads = vec![vec![at_end]];
        let mut todo = IndexSet::<u32, FxBuildHasher>::from_iter([0]);
        while let Some(state) = todo.pop() {
            let kernel = kernels.get(state).iter().copied().zip(lookaheads[state as usize].clone());
            let items = self.closure(kernel.collect())?;
            let moves = self.moves(&items)?;
            for run in moves.chunk_by(|a, b| a.0.head == b.0.head) {
                let targets: Vec<Label> = run.iter().map(|(pair, _)| pair.tail).collect();
                let (next, mut has_grown) = kernels.intern(&targets);
                if has_grown {
                    lookaheads.push(vec![self.nothing.clone(); targets.len()]);
                }
                for (known, &(_, item)) in lookaheads[next as usize].iter_mut().zip(run) {
                    has_grown |= grow(known, &items[item]);
                }
                todo.extend(has_grown.then_some(next));
            }
        }
        Some(())
    }

    /// Adds the start of each nonterminal that some item can read next.
    fn closure(&mut self, mut items: Items) -> Option<Items> {
        let mut todo: Vec<usize> = (0..items.len()).collect();
        while let Some(at) = todo.pop() {
            let item = *items.get_index(at)?.0;
            self.spend(1 + self.pairs(item).len())?;
            for pair in self.pairs(item) {
                let Some(start) = self.layout.pairs.of(pair.head).first() else { continue };
                let mut follow = self.firsts[pair.tail].clone();
                if self.is_nullable(pair.tail) {
                    follow |= &items[at];
                }
                let entry = items.entry(start.head);
                let place = entry.index();
                if grow(entry.or_insert_with(|| self.nothing.clone()), &follow) {
                    todo.push(place);
                }
            }
        }
        Some(items)
    }

    /// The items' pairs, sorted, each with its item's place. The next letter must tell each rule
    /// that ends here and each terminal from the others.
    fn moves(&self, items: &Items) -> Option<Vec<(Pair, usize)>> {
        let pairs = &self.layout.pairs;
        let of_item = |(at, &item)| self.pairs(item).iter().map(move |&pair| (pair, at));
        let mut moves: Vec<_> = items.keys().enumerate().flat_map(of_item).collect();
        moves.sort_unstable();
        // Where two items come to one state, it is no longer known where the rule began.
        if moves.windows(2).any(|two| two[0].0 == two[1].0) {
            return None;
        }
        let heads = moves.chunk_by(|a, b| a.0.head == b.0.head).map(|run| run[0].0.head);
        let terminals = heads.filter(|&head| matches!(pairs.roles[head], Role::Terminal(_)));
        let ends = items.iter().filter(|(item, _)| pairs.ends(**item)).map(|(_, follow)| follow);
        let mut taken = self.nothing.clone();
        for letters in terminals.map(|terminal| &self.firsts[terminal]).chain(ends) {
            if !taken.is_disjoint(letters) {
                return None;
            }
            taken |= letters;
        }
        Some(moves)
    }
}

/// Adds letters to a set, and says whether any was new.
fn grow(set: &mut FixedBitSet, letters: &FixedBitSet) -> bool {
    let is_new = !letters.is_subset(set);
    *set |= letters;
    is_new
}
