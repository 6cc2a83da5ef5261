//! Listing the effects of all words of the inner grammar, the shortest words first.
//!
//! A word is kept only if it is harder for the outer grammar than each one before it at the same
//! place: if it lacks some move that the other makes. Whatever goes wrong with a word that is
//! dropped also goes wrong with one that is kept.
//!
//! Those can still be very many. A [coarse](Grain::Coarse) listing keeps one effect for each body: the
//! moves that all its words make. That finds which nonterminals correspond, as a person would guess.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::body::Label;
use super::effect::{Move, Outer};
use super::effort::{Effort, Halt};
use super::flatten::Machine;
use super::plan::{Grain, Plan};
use crate::util::{Interner, narrow};

const MOST_SUSPECTS: usize = 8;
/// The letters of a longer word are not written out.
const LONGEST_SUSPECT: usize = 1 << 16;
/// What it costs to queue a pair of words, in steps.
const STEPS_PER_PAIR: usize = 8;

/// A word that is kept.
#[derive(Clone, Copy, Debug)]
struct Word {
    length: usize,
    /// Its number among the effects.
    effect: u32,
    parts: Parts,
}

#[derive(Clone, Copy, Debug)]
enum Parts {
    None,
    Letter(u32),
    Words(u32, u32),
}

/// A body, and a point in it.
type Place = (u32, u32);

/// A word that leads to some point, and one for an edge from there to `place`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    length: usize,
    prefix: u32,
    next: u32,
    place: Place,
}

struct Listing<'a, 'l> {
    inner: &'a Machine,
    outer: Outer,
    grain: Grain,
    effort: &'a mut Effort<'l>,
    words: Vec<Word>,
    effects: Interner<Move>,
    /// By two effects: that of one after the other.
    products: FxHashMap<[u32; 2], u32>,
    /// The words that lead from the start of a body to a place.
    prefixes: FxHashMap<Place, Vec<u32>>,
    /// The whole words of each letter and body.
    wholes: FxHashMap<Label, Vec<u32>>,
    /// The edges with each label, as their sources and targets.
    edges: FxHashMap<Label, Vec<(Place, u32)>>,
    queue: BinaryHeap<Reverse<Pair>>,
}

/// The empty word at the start of any body but the first. It leaves each effect as it is.
const NEUTRAL: u32 = 0;

/// Says whether it is proved. The list keeps its suspects if the work is halted.
pub(super) fn search(
    inner: &Machine,
    outer: &Machine,
    plan: &Plan,
    suspects: &mut Vec<Vec<u32>>,
    effort: &mut Effort<'_>,
) -> Result<bool, Halt> {
    let mut listing = Listing::new(inner, Outer::new(outer, plan.depth), plan.grain, effort)?;
    let mut is_proved = true;
    while let Some(Reverse(pair)) = listing.queue.pop() {
        let Some(word) = listing.join(pair)? else { continue };
        let (body, point) = pair.place;
        if !inner.bodies[body as usize].accepts[point as usize] {
            continue;
        }
        let Word { length, effect, .. } = listing.words[word as usize];
        if body > 0 {
            listing.add_whole(body, word)?;
        } else if !listing.outer.is_sentence(listing.effects.get(effect)) {
            is_proved = false;
            if plan.grain == Grain::Coarse {
                break;
            }
            suspects.extend((length <= LONGEST_SUSPECT).then(|| listing.letters(word)));
            if suspects.len() == MOST_SUSPECTS {
                break;
            }
        }
    }
    Ok(is_proved)
}

impl<'a, 'l> Listing<'a, 'l> {
    fn new(
        inner: &'a Machine,
        outer: Outer,
        grain: Grain,
        effort: &'a mut Effort<'l>,
    ) -> Result<Self, Halt> {
        let (words, effects, products, prefixes, wholes, edges, queue) = Default::default();
        let mut listing = Listing {
            inner,
            outer,
            grain,
            effort,
            words,
            effects,
            products,
            prefixes,
            wholes,
            edges,
            queue,
        };
        listing.keep(0, &[], Parts::None);
        let at_start = listing.keep(0, &listing.outer.start(), Parts::None);
        for (number, body) in (0..).zip(&inner.bodies) {
            for (from, label, to) in body.all_edges() {
                listing.edges.entry(label).or_default().push(((number, from), to));
                if let Label::Letter(letter) = label
                    && !listing.wholes.contains_key(&label)
                {
                    let effect = listing.outer.of_letter(letter, listing.effort)?;
                    let word = listing.keep(1, &effect, Parts::Letter(letter));
                    listing.wholes.insert(label, vec![word]);
                }
            }
        }
        for (number, _) in (0..).zip(&inner.bodies).filter(|(_, body)| !body.edges.is_empty()) {
            listing.add_prefix((number, 0), if number == 0 { at_start } else { NEUTRAL })?;
        }
        Ok(listing)
    }

    fn keep(&mut self, length: usize, effect: &[Move], parts: Parts) -> u32 {
        self.words.push(Word { length, effect: self.effects.intern(effect).0, parts });
        narrow(self.words.len() - 1)
    }

    /// The word that a pair makes, if it is worth keeping.
    fn join(&mut self, Pair { length, prefix, next, place }: Pair) -> Result<Option<u32>, Halt> {
        let both = [prefix, next].map(|word| self.words[word as usize].effect);
        let effect = match self.products.get(&both) {
            _ if prefix == NEUTRAL => both[1],
            Some(&known) => known,
            None => {
                let [first, second] = both.map(|effect| self.effects.get(effect));
                let made = self.outer.then(first, second, self.effort)?;
                *self.products.entry(both).or_insert(self.effects.intern(&made).0)
            }
        };
        let earlier = self.prefixes.get(&place).map_or(&[][..], Vec::as_slice);
        let (is_easier, steps) = self.is_no_harder(effect, earlier);
        self.effort.spend(steps)?;
        if is_easier {
            return Ok(None);
        }
        self.words.push(Word { length, effect, parts: Parts::Words(prefix, next) });
        let word = narrow(self.words.len() - 1);
        self.add_prefix(place, word)?;
        Ok(Some(word))
    }

    /// Whether an effect has all the moves of one of some words, and the steps that it took to tell.
    fn is_no_harder(&self, effect: u32, earlier: &[u32]) -> (bool, usize) {
        let moves = self.effects.get(effect);
        let mut steps = 1;
        let is_easier = earlier.iter().rev().any(|&word| {
            let other = self.words[word as usize].effect;
            let needed = self.effects.get(other);
            steps += 1 + needed.len() / 16;
            other == effect
                || needed.len() < moves.len()
                    && needed.iter().all(|it| moves.binary_search(it).is_ok())
        });
        (is_easier, steps)
    }

    fn add_prefix(&mut self, place: Place, prefix: u32) -> Result<(), Halt> {
        self.prefixes.entry(place).or_default().push(prefix);
        let (body, point) = place;
        for &(label, target) in &self.inner.bodies[body as usize].edges[point as usize] {
            let wholes = self.wholes.get(&label).map_or(&[][..], Vec::as_slice);
            self.effort.spend(1 + STEPS_PER_PAIR * wholes.len())?;
            self.queue
                .extend(wholes.iter().map(|&next| pair(&self.words, prefix, next, (body, target))));
        }
        Ok(())
    }

    fn add_whole(&mut self, body: u32, word: u32) -> Result<(), Halt> {
        let label = Label::Call(body);
        let Word { length, effect, parts } = self.words[word as usize];
        let mut closed = self.outer.closed(self.effects.get(effect));
        let effect = self.effects.intern(&closed).0;
        let earlier = self.wholes.get(&label).map_or(&[][..], Vec::as_slice);
        let (is_easier, steps) = self.is_no_harder(effect, earlier);
        self.effort.spend(steps + closed.len())?;
        if is_easier {
            return Ok(());
        }
        if self.grain == Grain::Coarse
            && let Some(before) = self.wholes.entry(label).or_default().pop()
        {
            let common = self.effects.get(self.words[before as usize].effect);
            closed.retain(|it| common.binary_search(it).is_ok());
        }
        let next = self.keep(length, &closed, parts);
        self.wholes.entry(label).or_default().push(next);
        for &(source, target) in self.edges.get(&label).into_iter().flatten() {
            let prefixes = self.prefixes.get(&source).map_or(&[][..], Vec::as_slice);
            self.effort.spend(1 + STEPS_PER_PAIR * prefixes.len())?;
            let place = (source.0, target);
            self.queue
                .extend(prefixes.iter().map(|&prefix| pair(&self.words, prefix, next, place)));
        }
        Ok(())
    }

    fn letters(&self, word: u32) -> Vec<u32> {
        let mut letters = Vec::new();
        let mut todo = vec![word];
        while let Some(word) = todo.pop() {
            match self.words[word as usize].parts {
                Parts::None => {}
                Parts::Letter(letter) => letters.push(letter),
                Parts::Words(first, second) => todo.extend([second, first]),
            }
        }
        letters
    }
}

fn pair(words: &[Word], prefix: u32, next: u32, place: Place) -> Reverse<Pair> {
    let length = words[prefix as usize].length.saturating_add(words[next as usize].length);
    Reverse(Pair { length, prefix, next, place })
}
