//! Parting characters into *letters*: sets of characters that none of some classes tells apart.
//! The classes `[a-z]` and `[aeiou]` make two letters, the vowels and the consonants.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::Limits;
use crate::limits::Stop;
use crate::util::{Lists, RangeList, narrow};

#[derive(Debug)]
pub(crate) struct Letters {
    /// By letter: its characters.
    pub(crate) ranges: Vec<RangeList>,
    /// By class: its letters, rising.
    pub(crate) of_class: Lists<u32>,
}

impl Letters {
    /// The letters are numbered in the order of their `rank`.
    pub(crate) fn new<'c, Rank: Ord>(
        classes: impl ExactSizeIterator<Item = &'c [(char, char)]> + Clone,
        rank: impl Fn(&[(char, char)]) -> Rank,
        limits: &Limits,
    ) -> Result<Letters, Stop> {
        let after = |c: char| (c..=char::MAX).nth(1);
        let ends = classes.clone().flatten().flat_map(|&(low, high)| [Some(low), after(high)]);
        let mut starts: Vec<char> = ends.flatten().collect();
        starts.sort_unstable();
        starts.dedup();
        // By the stretch from each start to the next: the classes that hold it.
        let mut holders = Vec::new();
        for (ranges, class) in classes.clone().zip(0..) {
            for &(low, high) in ranges {
                let within =
                    starts.partition_point(|&c| c < low)..starts.partition_point(|&c| c <= high);
                limits.check_memory(size_of::<(u32, u32)>() * (holders.len() + within.len()))?;
                holders.extend(within.map(|stretch| (narrow(stretch), class)));
            }
        }
        let holders: Lists<u32> = Lists::grouped(starts.len(), &holders);

        let mut letters = IndexMap::<&[u32], RangeList, FxBuildHasher>::default();
        for (stretch, &low) in starts.iter().enumerate() {
            let high = starts.get(stretch + 1).and_then(|&next| (low..next).next_back());
            letters.entry(holders.get(stretch)).or_default().push((low, high.unwrap_or(char::MAX)));
        }
        letters.retain(|classes, _| !classes.is_empty());
        letters.sort_by_cached_key(|_, ranges| rank(ranges));
        let numbered = letters.keys().zip(0..);
        let members =
            numbered.flat_map(|(own, letter)| own.iter().map(move |&class| (class, letter)));
        let of_class = Lists::grouped(classes.len(), &Vec::from_iter(members));
        Ok(Letters { ranges: letters.into_values().collect(), of_class })
    }
}
