//! Samples without repeats.
//!
//! A draw that repeats a sentence is thrown away. That alone would not end once all sentences have
//! come, and would take too long once all the likely ones have. So after many repeats in a row, the next
//! sentence is the first new one of a listing. When that listing ends, so do the samples.

use std::iter::{from_fn, successors};
use std::sync::Arc;

use rand::Rng;
use rustc_hash::FxHashSet;

use super::{Generator, Slice};
use crate::language::outline::{Outline, Role};
use crate::language::table::Layout;
use crate::{Error, Limits, Result, Tokens, Tree};

/// So many repeats in a row show that what is left is unlikely to be drawn.
const MOST_REPEATS: usize = 100;

/// A sentence, after what tells it from others: the examples of its terminals.
type Keyed = (String, Tokens);

impl Slice {
    /// The sentences of [samples](Self::sample), each once. It ends when all have come, or after an
    /// error. As in the [listing](Self::sentences), a sentence is a sequence of terminals, so other
    /// text for a pattern does not make a new one.
    ///
    /// Each costs at most 100 draws. If those are all repeats, it is taken from the listing. All that
    /// have come are remembered, within the memory limit.
    ///
    /// ```
    /// # use cyk_forest::{Parser, rand::{SeedableRng, rngs::ChaCha8Rng}};
    /// let slice = Parser::new(&"S -> S S | 'a' | 'b'".parse()?)?.generator()?.of_length(3)?;
    /// assert_eq!(slice.distinct_samples(ChaCha8Rng::seed_from_u64(1)).count(), 8);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn distinct_samples<R: Rng>(
        &self,
        mut rng: R,
    ) -> impl Iterator<Item = Result<Tokens, Error>> + use<R> {
        let slice = self.clone();
        let trees = from_fn(move || slice.sample(&mut rng).transpose());
        self.generator.clone().without_repeats(trees, self.listing())
    }

    /// The same for [`samples_by_weight`](Self::samples_by_weight). No sentence comes whose weight is zero.
    ///
    /// ```
    /// # use cyk_forest::{Parser, rand::{SeedableRng, rngs::ChaCha8Rng}};
    /// let generator = Parser::new(&"S -> 'a' [1] | 'b' [1e-9] | 'c' [0]".parse()?)?.generator()?;
    /// let rng = ChaCha8Rng::seed_from_u64(1);
    /// assert_eq!(generator.of_length(1)?.distinct_samples_by_weight(rng)?.count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the weight of the trees [diverges](Error::Diverges), or at a limit.
    pub fn distinct_samples_by_weight<R: Rng>(
        &self,
        rng: R,
    ) -> Result<impl Iterator<Item = Result<Tokens, Error>> + use<R>, Error> {
        let listing = self.generator.without_weightless()?.slice(self.lengths.clone())?.listing();
        Ok(self.generator.clone().without_repeats(self.samples_by_weight(rng)?, listing))
    }

    fn listing(&self) -> impl Iterator<Item = Result<Keyed>> + use<> {
        let mut sentences = self.sentences();
        from_fn(move || Some(sentences.next()?.map(|tokens| (key(sentences.examples()), tokens))))
    }
}

impl Generator {
    /// The same as [`Slice::distinct_samples_by_weight`], among the sentences of any length.
    ///
    /// ```
    /// # use cyk_forest::{Parser, rand::{SeedableRng, rngs::ChaCha8Rng}};
    /// let generator = Parser::new(&"S -> 'a' [0.5] | 'a' 'a' [0.5]".parse()?)?.generator()?;
    /// assert_eq!(generator.distinct_samples_by_weight(ChaCha8Rng::seed_from_u64(1))?.count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the weight of all trees [diverges](Error::Diverges), or at a limit.
    pub fn distinct_samples_by_weight<R: Rng>(
        &self,
        rng: R,
    ) -> Result<impl Iterator<Item = Result<Tokens, Error>> + use<R>, Error> {
        let weighty = self.without_weightless()?;
        let longest = weighty.layout.bounds.longest[weighty.layout.outline.start];
        // Doubling the lengths gets over a wide gap between them in few steps.
        let after =
            move |&last: &usize| (last < longest).then(|| last + 1..=last.saturating_add(last + 1));
        let ranges = successors(Some(0..=0), move |range| after(range.end()));
        let listing = ranges.flat_map(move |lengths| {
            let slice = weighty.slice(lengths);
            let sentences = slice.as_ref().ok().map(Slice::listing);
            sentences.into_iter().flatten().chain(slice.err().map(Err))
        });
        Ok(self.clone().without_repeats(self.samples_by_weight(rng)?, listing))
    }

    /// The same generator without the rules whose weight is zero.
    fn without_weightless(&self) -> Result<Generator> {
        let mut outline = Outline::new(&self.parser.engine.tables);
        for (accepts, role) in outline.network.accepts.iter_mut().zip(&outline.roles) {
            *accepts &= !matches!(role, Role::State(Some(accept)) if accept.weight == Some(0.0));
        }
        let layout = Arc::new(Layout::new(outline, |it| self.examples.lengths(it), self.limits())?);
        Ok(Generator { layout, ..self.clone() })
    }

    fn without_repeats(
        self,
        trees: impl Iterator<Item = Result<Tree>>,
        mut listing: impl Iterator<Item = Result<Keyed>>,
    ) -> impl Iterator<Item = Result<Tokens>> {
        let mut seen = Seen { keys: FxHashSet::default(), limits: self.limits().clone() };
        let mut draws = trees.map(move |tree| Ok(self.keyed(&tree?)));
        let mut has_failed = false;
        let next = move || {
            if has_failed {
                return None;
            }
            let found = seen.first_new(draws.by_ref().take(MOST_REPEATS).chain(&mut listing));
            has_failed = found.is_err();
            found.transpose()
        };
        from_fn(next).fuse()
    }

    fn keyed(&self, tree: &Tree) -> Keyed {
        // A leaf that is a nonterminal has no example, and only one text.
        let texts = tree.leaves().map(|it| self.examples.text(it.symbol().id).unwrap_or(it.text()));
        (key(texts), tree.tokens().clone())
    }
}

fn key<'t>(texts: impl Iterator<Item = &'t str>) -> String {
    texts.flat_map(|text| [text, "\0"]).collect()
}

struct Seen {
    keys: FxHashSet<String>,
    limits: Limits,
}

impl Seen {
    fn first_new(
        &mut self,
        candidates: impl Iterator<Item = Result<Keyed>>,
    ) -> Result<Option<Tokens>> {
        for candidate in candidates {
            let (key, tokens) = candidate?;
            // A table that grows has twice the room that it uses.
            let bytes = 2 * size_of::<String>() + key.capacity();
            if self.keys.insert(key) {
                self.limits.take(bytes)?;
                return Ok(Some(tokens));
            }
        }
        Ok(None)
    }
}
