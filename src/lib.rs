//! Parse with any context-free grammar and keep every parse.
//!
//! A [`Parser`] fills a CYK chart with back-pointers, and gives it to you as a packed [`Forest`]
//! whose trees can be counted, listed, ranked, sampled and drawn. The grammar is taken as written:
//! empty rules, unit rules, cycles and left recursion are all fine, and no helper symbol shows.
//!
//! ```
//! use cyk_forest::Parser;
//!
//! let parser = Parser::new(&"E -> E '+' E | 'n'".parse()?)?;
//! let forest = parser.parse("n + n + n")?;
//! assert_eq!(forest.count()?, 2u32);
//! for tree in forest.trees() {
//!     println!("{}", tree?); // (E (E (E n) + (E n)) + (E n)), and the other
//! }
//! println!("{}", forest.dot()?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The [manual] has a [tutorial](manual::tutorial), guides, and the
//! [syntax of grammars](manual::grammars).
//!
//! # Where things are
//!
//! Each stage is an immutable value that can be shared between threads:
//! text → [`Grammar`] → [`Parser`] → [`Chart`] → [`Forest`] → [`Tree`].
//!
//! | to | use |
//! |---|---|
//! | read NLTK's notation, BNF, EBNF, ABNF, GBNF, yacc, ANTLR or Lark | [`str::parse`], [`notation::Reader`], [`decode`] |
//! | write a grammar in code | [`Grammar::builder`] |
//! | parse text, or your own lexer's tokens | [`Parser::parse`], [`Sentence`], [`Lattice`] |
//! | parse piece by piece, and ask what may follow | [`Parser::begin`] |
//! | only accept or reject | [`Parser::recognize`] |
//! | mend a rejected text, and get its forest | [`Parser::repair`] |
//! | count and list trees | [`Forest::count`], [`Forest::trees`] |
//! | choose among them | [`Forest::nth`], [`Forest::sample`], [`Forest::best`] |
//! | keep, reject or score them by your own rules | [`Forest::filter`], [`Forest::require`] |
//! | learn a grammar from trees, or its weights from text | [`treebank::Treebank`], [`Parser::train`] |
//! | see how surprising each token is | [`Parser::surprisal`] |
//! | get your own syntax tree | [`Tree::shaped`], [`tree::TreeNode::child`] |
//! | evaluate one tree, or all at once | [`Tree::fold`], [`Forest::fold`] |
//! | see why a sentence is ambiguous | [`Forest::explain`] |
//! | find an ambiguous sentence | [`Parser::search_ambiguity`] |
//! | compare two grammars, or measure coverage | [`Parser::compare`], [`forest::Coverage`] |
//! | make sentences | [`Parser::generator`] |
//! | read the CYK table | [`Parser::table`] |
//! | analyse a grammar, or bring it to a normal form | [`Grammar::analyze`], [`Grammar::convert`] |
//! | draw | [`Forest::picture`], [`Tree::dot`], [`Tree::drawing`], [`Chart::triangle`] |
//!
//! # Errors and limits
//!
//! A grammar that cannot be used is a [`GrammarError`], with its line and column. A sentence that is
//! not in the language is a [`Rejection`], which says what was expected. A question that has no
//! answer, such as the last of infinitely many trees, is an [`Error`].
//!
//! A short grammar can ask for a tree or a count of any size, so all work runs under [`Limits`],
//! and can be stopped by a [`Cancel`] switch. No walk of a grammar, forest or tree recurses; only
//! patterns and Lark's groups are read and compiled that way, to a fixed depth. The library
//! never prints, and panics only where a method's documentation says so.
//!
//! # Features
//!
//! | feature | default | adds |
//! |---|---|---|
//! | `antlr` | yes | the reader of ANTLR 4 grammars |
//! | `lark` | yes | the reader of Lark grammars |
//! | `cli` | yes | the `cyk` command; a library user sets `default-features = false`, and lists the readers that it needs |
//! | `explore` | with `cli` | `render::Page`, a forest as a web page |
//! | `serde` | with `cli` | `Serialize` for [`Tree`], [`tree::TreeNode`], [`Forest`] and [`Count`] |
//!
//! [`BigUint`] and [`rand`] are re-exported, so you need not depend on the same versions.

#![forbid(unsafe_code)]
// Much of the model of lexers is made by one of these two readers alone.
#![cfg_attr(
    not(all(feature = "antlr", feature = "lark")),
    allow(dead_code, unused_imports, unused_mut)
)]

mod error;
mod input;
mod lexer;
mod limits;
mod parser;
mod util;

pub mod chart;
pub mod forest;
pub mod grammar;
pub mod language;
#[cfg(any(doc, doctest))]
pub mod manual;
pub mod notation;
pub mod render;
pub mod repair;
#[cfg(feature = "lark")]
#[doc(hidden)]
pub mod stand_in;
pub mod tree;
pub mod treebank;
pub mod weights;

pub use chart::Chart;
pub use error::Error;
pub(crate) use error::Result;
pub use forest::{Count, Forest};
pub use grammar::{Grammar, GrammarError, Split};
pub use input::{Lattice, Sentence, Tokens};
pub use limits::{Cancel, Limit, LimitError, Limits, Meter, Stage};
pub use notation::Notation;
pub use num_bigint::BigUint;
pub use parser::{Expected, Mark, ParseError, Parser, ParserBuilder, Progress, Rejection, Verdict};
pub use rand;
pub use repair::Repair;
pub use tree::Tree;
pub use util::text::decode::decode;
pub use util::text::name::UnknownName;
