//! What a grammar says about its tokens. The [lexer](crate::lexer) carries it out.

pub(crate) mod backtracking;
pub(crate) mod indentation;
pub(crate) mod lexicon;
pub(crate) mod lexing;
pub(crate) mod ordering;
pub(crate) mod pattern;
pub(crate) mod regex;
pub(crate) mod split;
