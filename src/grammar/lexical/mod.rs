//! What a grammar says about its tokens. The [lexer](crate::lexer) carries it out.

pub(crate) mod backtracking;
pub(crate) mod lexicon;
pub(crate) mod lexing;
pub(crate) mod pattern;
pub(crate) mod regex;
pub(crate) mod split;
