//! The manual. This module holds no code.
//!
//! Start with the [tutorial].
//!
//! The guides each take up one task: parsing [text], [repairing it](repair), giving trees names and [shape],
//! [hunting ambiguity](ambiguity), declaring
//! [precedence], [choosing among trees](choosing), using [weights] and treebanks, drawing [pictures],
//! [exploring a forest](explore) in a browser, [using the library](library) from Rust or from [Python](python),
//! [parsing a corpus](corpus), [generating sentences](generate), [maintaining] a grammar,
//! [analysing and converting grammars](transforms), and following [CYK by example](cyk). Two are for
//! people who come with a grammar for [ANTLR](antlr) or for [Lark](lark).
//!
//! The reference has the syntax of [grammars], the [command], the [limits], the figures on
//! [performance], and the [design].

/// Shows pages of `docs/` as modules, which also runs their Rust examples as doc tests.
macro_rules! pages {
    ($($page:ident),*) => {$(
        #[doc = include_str!(concat!(env!("OUT_DIR"), "/", stringify!($page), ".md"))]
        pub mod $page {}
    )*};
}

pages!(tutorial);
pages!(text, repair, shape, ambiguity, precedence, choosing, weights, pictures, explore);
pages!(library, python, corpus, generate, maintaining, transforms, cyk, antlr, lark);
pages!(grammars, command, limits, performance, design);

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
