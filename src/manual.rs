//! Runs the Rust examples of the README and the manual as doc tests.

#[doc = include_str!("../README.md")]
mod readme {}

#[doc = include_str!("../docs/choosing.md")]
mod choosing {}

#[doc = include_str!("../docs/cyk.md")]
mod cyk {}

#[doc = include_str!("../docs/generate.md")]
mod generate {}

#[doc = include_str!("../docs/grammars.md")]
mod grammars {}

#[doc = include_str!("../docs/library.md")]
mod library {}

#[doc = include_str!("../docs/limits.md")]
mod limits {}

#[doc = include_str!("../docs/precedence.md")]
mod precedence {}

#[doc = include_str!("../docs/transforms.md")]
mod transforms {}
