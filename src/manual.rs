//! The manual. This module holds no code.
//!
//! Start with the [tutorial].
//!
//! The guides each take up one task: [hunting ambiguity](ambiguity), parsing and repairing [text],
//! [choosing and weighing trees](choosing), [seeing a forest](explore), [testing a grammar](maintaining),
//! following [CYK and normal forms](cyk), running [ANTLR and Lark grammars](antlr_lark), and using the
//! library from [Rust](library) or from [Python](python).
//!
//! The reference has the [command] with its limits, the syntax of [grammars], the figures on
//! [performance], and the [design].

/// Shows pages of `docs/` as modules, which also runs their Rust examples as doc tests.
macro_rules! pages {
    ($($page:ident),*) => {$(
        #[doc = include_str!(concat!(env!("OUT_DIR"), "/", stringify!($page), ".md"))]
        pub mod $page {}
    )*};
}

pages!(tutorial);
pages!(ambiguity, text, choosing, explore, maintaining, cyk, antlr_lark, library, python);
pages!(command, grammars, performance, design);

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
