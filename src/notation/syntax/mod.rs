//! The pieces of text that the notations share.

pub(super) mod class;
pub(super) mod clean;
pub(super) mod doubt;
pub(super) mod escape;
pub(super) mod preamble;
pub(super) mod scan;
pub(super) mod weights;

pub(crate) use class::Member;
pub(crate) use clean::clean;
pub(crate) use doubt::{
    BAR, BEGINS_COMMENT, COMMENT, Doubts, ENDS_RULE, IS_BAR, IS_EMPTY, IS_EMPTY_NAME, IS_REPEAT,
    LINES_UP, Meaning, Question, TERMINAL, UNDEFINED,
};
pub(crate) use escape::Escapes;
pub(crate) use preamble::{Preamble, has_arrow, word_before_arrow};
pub(crate) use scan::{
    ARROWS, BARS, Cursor, DEFINERS, ELLIPSES, EMPTY_SIGNS, MINUSES, between_slashes, deeper,
    is_epsilon, is_prime, is_quote, is_space, joined_word, label, names_empty_word, only_char,
    syntax, unclosed,
};
pub(crate) use weights::Weights;
