//! Why a question about a sentence has no answer.

use std::io;
use std::ops::Range;

use num_bigint::BigUint;

use crate::grammar::Place;
use crate::limits::{LimitError, Stop};
use crate::util::visible;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a parse, or a question asked of its forest, has no answer. A sentence that is merely not
/// in the language is a [`Rejection`](crate::Rejection), and a broken grammar a
/// [`GrammarError`](crate::GrammarError).
///
/// ```
/// # use cyk_forest::{BigUint, Error, Parser};
/// let forest = Parser::new(&"S -> S | 'a'".parse()?)?.parse("a")?;
/// assert!(matches!(forest.nth(&BigUint::ZERO), Err(Error::Infinite)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The work would go past a limit.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The [`Cancel`](crate::Cancel) switch was triggered.
    #[error("the work was cancelled")]
    Cancelled,
    /// The time that a search was given has passed.
    #[error("the time ran out")]
    TimedOut,
    /// Terminal ids or tokens of another grammar were given to a parser.
    #[error("these tokens belong to another grammar")]
    ForeignTokens,
    /// Bytes were given to a parser that does not [split into bytes](crate::Split::Bytes), and they
    /// are not text. [`decode`](crate::decode) reads other encodings.
    #[error("the input is not UTF-8 from byte {offset} on")]
    #[non_exhaustive]
    NotUtf8 {
        /// The number of bytes before the first that is wrong.
        offset: usize,
    },
    /// The reader that was given to [`recognize_reader`](crate::Parser::recognize_reader) failed.
    #[error("cannot read the input: {}", visible(.message))]
    #[non_exhaustive]
    Read {
        /// The kind of its error.
        kind: io::ErrorKind,
        /// The text of its error.
        message: String,
    },
    /// A [`Progress`](crate::Progress) was asked to go back to a mark that it does not have.
    #[error("this mark is from another parse, or from input that has been taken back")]
    StaleMark,
    /// The question needs a finite number of trees.
    #[error("there are infinitely many trees, because a node can be its own descendant")]
    Infinite,
    /// A tree was asked for by an index that is not below the count.
    #[error("there is no tree {index}: the count is {count}, and indices start at 0")]
    #[non_exhaustive]
    NoSuchTree {
        /// The index asked for.
        index: BigUint,
        /// The number of trees.
        count: BigUint,
    },
    /// Each time round some cycle a tree gains weight, so none is the best.
    #[error("no tree is the best: each time round the cycle through `{}` gains weight", visible(.symbol))]
    #[non_exhaustive]
    GainingCycle {
        /// A nonterminal on that cycle.
        symbol: String,
    },
    /// The weights of infinitely many trees have no finite sum.
    #[error("the total weight diverges")]
    Diverges,
    /// In [training](crate::Parser::train), a sentence has only trees of the weight zero.
    #[error("every tree has the weight zero")]
    NoWeight,
    /// In a [fold](crate::Forest::fold), the values on some cycle kept changing.
    #[error("the values on the cycle through `{}` do not settle", visible(.symbol))]
    #[non_exhaustive]
    Unsettled {
        /// A nonterminal on that cycle.
        symbol: String,
    },
    /// A [filter](crate::Forest::filter) or a [`Lattice`](crate::Lattice) gave a weight that is
    /// negative, infinite or not a number.
    #[error("the weight for `{}` over {span:?} must be a finite number, zero or more", visible(.symbol))]
    #[non_exhaustive]
    BadWeight {
        /// The symbol that it was given to.
        symbol: String,
        /// That symbol's tokens.
        span: Range<usize>,
    },
    /// A token of a [`Lattice`](crate::Lattice) is not a piece of its text that comes after the
    /// token before it.
    #[error(
        "token {position} has the bytes {bytes:?}, which are not whole characters of the text after the token before it"
    )]
    #[non_exhaustive]
    BadToken {
        /// The number of tokens before it.
        position: usize,
        /// The bytes that it was given.
        bytes: Range<usize>,
    },
    /// An edge of a [`Lattice`](crate::Lattice) covers no token, or reaches past the last.
    #[error("an edge over {span:?} must cover at least one token, and none that the lattice lacks")]
    #[non_exhaustive]
    BadEdge {
        /// The span that it was given.
        span: Range<usize>,
    },
    /// A text cannot be [repaired](crate::Parser::repair), because the language is empty.
    #[error("the grammar has no sentence, so no text can be repaired")]
    NoSentence,
    /// No repair was found whose text the lexer reads as it was meant, not even a shortest sentence.
    /// Some terminals may never match, or run into each other.
    #[error(
        "no repair was found: the lexer reads no sentence of the grammar back as it was written"
    )]
    NoRepair,
    /// Bytes are not those of a [stored tree](crate::Tree::to_bytes) or sentence of this grammar.
    #[error("these bytes are damaged, or were stored for another grammar")]
    BadBytes,
    /// A terminal took too many steps at one place of the text: a pattern of Lark went back too
    /// often, or a recursive lexer rule of ANTLR had too many ways to go on.
    #[error("matching `{}` at {place} of the text takes too many steps; let it match in fewer ways", visible(.terminal))]
    #[non_exhaustive]
    CostlyMatch {
        /// Its name.
        terminal: String,
        /// Where in the text it begins.
        place: Place,
    },
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        match stop {
            Stop::Limit(error) => Error::Limit(error),
            Stop::Cancelled => Error::Cancelled,
            Stop::TimedOut => Error::TimedOut,
        }
    }
}
