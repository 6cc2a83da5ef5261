//! Sets of numbers, each stored once, so that a set is copied and compared as one number.

use crate::Limits;
use crate::grammar::Result;
use crate::util::{Interner, Lists, components};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SetId(u32);

impl SetId {
    pub(crate) const NONE: SetId = SetId(0);

    pub(crate) fn is_empty(self) -> bool {
        self == SetId::NONE
    }
}

/// Up to 64 neighbouring members: their number divided by 64, and a bit for each.
type Word = (u32, u64);

/// A set is the sorted list of its words that are not zero. So a small set is small, even in a
/// grammar with many thousands of terminals.
#[derive(Clone, Debug)]
pub(crate) struct Sets {
    all: Interner<Word>,
    words: Vec<Word>,
    /// The words stored or read since the last [`pay`](Self::pay).
    unpaid: (usize, usize),
}

impl Sets {
    pub(crate) fn new() -> Sets {
        let mut all = Interner::default();
        all.intern(&[]);
        Sets { all, words: Vec::new(), unpaid: (0, 0) }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.all.bytes()
    }

    /// Charges the limits for the work since the last call.
    pub(crate) fn pay(&mut self, limits: &mut Limits) -> Result<()> {
        let (stored, read) = std::mem::take(&mut self.unpaid);
        limits.spend(stored)?;
        Ok(limits.spend_time(read)?)
    }

    pub(crate) fn of(&mut self, members: impl IntoIterator<Item = u32>) -> SetId {
        self.words.extend(members.into_iter().map(|member| (member / 64, 1 << (member % 64))));
        self.sort_and_store()
    }

    pub(crate) fn union(&mut self, sets: impl IntoIterator<Item = SetId>) -> SetId {
        sets.into_iter().for_each(|set| self.words.extend(self.all.get(set.0)));
        self.sort_and_store()
    }

    /// The members of both.
    pub(crate) fn meet(&mut self, one: SetId, other: SetId) -> SetId {
        if one == other { one } else { self.filter(one, other, |own, others| own & others) }
    }

    pub(crate) fn minus(&mut self, one: SetId, other: SetId) -> SetId {
        self.filter(one, other, |own, others| own & !others)
    }

    pub(crate) fn contains(&self, set: SetId, member: u32) -> bool {
        self.bits(set, member / 64) >> (member % 64) & 1 == 1
    }

    pub(crate) fn is_subset(&self, one: SetId, other: SetId) -> bool {
        self.all.get(one.0).iter().all(|&(at, bits)| bits & !self.bits(other, at) == 0)
    }

    pub(crate) fn only_member(&self, set: SetId) -> Option<u32> {
        let &[(at, bits)] = self.all.get(set.0) else { return None };
        bits.is_power_of_two().then(|| at * 64 + bits.trailing_zeros())
    }

    /// The members, rising.
    pub(crate) fn members(&self, set: SetId) -> impl Iterator<Item = u32> {
        self.all.get(set.0).iter().flat_map(|&(at, bits)| {
            let without_lowest = |&bits: &u64| Some(bits & (bits - 1)).filter(|&rest| rest != 0);
            std::iter::successors(Some(bits), without_lowest)
                .map(move |rest| at * 64 + rest.trailing_zeros())
        })
    }

    /// By vertex of a graph: the union of the `own` sets of all vertices that it reaches, itself
    /// included. `own` pairs a vertex with a set, and may name a vertex many times.
    pub(crate) fn gather(
        &mut self,
        graph: &Lists<u32>,
        own: &[(u32, SetId)],
        limits: &mut Limits,
    ) -> Result<Vec<SetId>> {
        let own = Lists::grouped(graph.len(), own);
        let mut gathered = vec![SetId::NONE; graph.len()];
        let mut parts: Vec<SetId> = Vec::new();
        for members in components(graph).members() {
            for &member in members {
                parts.extend(own.get(member as usize));
                parts.extend(graph.get(member as usize).iter().map(|&v| gathered[v as usize]));
            }
            parts.sort_unstable();
            parts.dedup();
            let union = self.union(parts.drain(..));
            members.iter().for_each(|&member| gathered[member as usize] = union);
            self.pay(limits)?;
        }
        Ok(gathered)
    }

    fn bits(&self, set: SetId, at: u32) -> u64 {
        let words = self.all.get(set.0);
        words.binary_search_by_key(&at, |word| word.0).map_or(0, |found| words[found].1)
    }

    fn filter(&mut self, one: SetId, other: SetId, keep: impl Fn(u64, u64) -> u64) -> SetId {
        let words = self.all.get(one.0);
        self.unpaid.1 += words.len();
        for &(at, bits) in words {
            let kept = keep(bits, self.bits(other, at));
            self.words.extend((kept != 0).then_some((at, kept)));
        }
        if self.words == words {
            self.words.clear();
            return one;
        }
        self.store()
    }

    fn sort_and_store(&mut self) -> SetId {
        self.unpaid.1 += self.words.len();
        self.words.sort_unstable_by_key(|word| word.0);
        self.words.dedup_by(|next, kept| {
            kept.1 |= if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        self.store()
    }

    fn store(&mut self) -> SetId {
        if self.words.is_empty() {
            return SetId::NONE;
        }
        let (number, is_new) = self.all.intern(&self.words);
        self.unpaid.0 += if is_new { self.words.len() } else { 0 };
        self.words.clear();
        SetId(number)
    }
}
