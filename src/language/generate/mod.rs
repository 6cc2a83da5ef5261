//! The grammar's own forest of all derivations, cut by length.

mod count;
mod cover;
mod distinct;
mod sample;
mod sentences;
mod slice;
mod weighted;

use std::fmt;
use std::sync::Arc;

pub use sentences::Sentences;
pub use slice::Slice;

use super::bounds::smallest;
use super::examples::Examples;
use super::outline::Outline;
use super::table::Layout;
use crate::grammar::Symbol;
use crate::{Error, Limit, Limits, Parser};

/// Makes sentences and trees from a parser's grammar, under the parser's limits. A length counts
/// terminals, in the exact split too. It is `Send + Sync` and cheap to clone.
///
/// ```
/// # use cyk_forest::Parser;
/// let generator = Parser::new(&"S -> 'a' S 'b' | 'c'".parse()?)?.generator()?;
/// let mut texts = Vec::new();
/// for length in generator.shortest_lengths(3)? {
///     for tokens in generator.of_length(length)?.sentences() {
///         texts.push(tokens?.text().to_owned());
///     }
/// }
/// assert_eq!(texts, ["c", "a c b", "a a c b b"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Generator {
    parser: Parser,
    layout: Arc<Layout>,
    examples: Arc<Examples>,
}

impl Parser {
    /// A generator of this parser's sentences, in time near linear in the grammar.
    ///
    /// # Errors
    /// If its patterns expand past the limit.
    pub fn generator(&self) -> Result<Generator, Error> {
        let outline = Outline::new(&self.engine.tables);
        let examples = Examples::new(self, &outline.terminals())?;
        let layout = Arc::new(Layout::new(outline, |it| examples.lengths(it), &self.limits)?);
        Ok(Generator { parser: self.clone(), layout, examples: Arc::new(examples) })
    }
}

impl Generator {
    /// The `most` shortest lengths that have a sentence, rising; none if the language is empty.
    /// Lengths past the limit on a tree's nodes are left out. It costs the grammar's size times
    /// the square of `most`, however long the sentences are.
    ///
    /// # Errors
    /// At the memory limit, or if even the shortest sentence is past the limit on a tree's nodes.
    pub fn shortest_lengths(&self, most: usize) -> Result<Vec<usize>, Error> {
        let outline = &self.layout.outline;
        let limits = self.limits();
        let measures = outline.measures(|terminal| self.examples.lengths(terminal));
        let found = smallest(&outline.network, most, &measures, limits)?;
        let lengths = found[outline.start].iter().map(|tree| tree.length);
        limits.check(Limit::TreeNodes, lengths.clone().next().unwrap_or(0))?;
        Ok(lengths.filter(|&length| limits.check(Limit::TreeNodes, length).is_ok()).collect())
    }

    /// The terminals for which it found no text that the parser's split reads as them, such as
    /// `'New York'` in the split by words. No sentence that it makes or counts has one.
    ///
    /// ```
    /// # use cyk_forest::{Parser, Split};
    /// let parser = Parser::builder(&"S -> 'a' | 'bc'".parse()?).split(Split::Chars).build()?;
    /// let generator = parser.generator()?;
    /// assert_eq!(generator.left_out().map(|t| t.name()).collect::<Vec<_>>(), ["bc"]);
    /// assert_eq!(generator.of_length(1)?.count()?, 1u32);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn left_out(&self) -> impl ExactSizeIterator<Item = Symbol<'_>> + Clone {
        self.examples.left_out.iter().map(|&terminal| self.parser.grammar().symbol(terminal))
    }

    /// The same generator under other limits, in constant time.
    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Generator {
        Generator { parser: self.parser.with_limits(limits), ..self.clone() }
    }

    fn limits(&self) -> &Limits {
        &self.parser.limits
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("parser", &self.parser).finish_non_exhaustive()
    }
}
