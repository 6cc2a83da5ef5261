//! Turning text or words into tokens.
//!
//! All terminals of a grammar are one automaton, which [`scan`] runs to find everything that matches
//! at a place. A way of splitting text is then only a [`policy`] for choosing among those matches.
//! [`plain`] applies it to a whole text, and the parser can steer it. Indentation adds the tokens of
//! [`layout`].

mod compiled;
mod dead;
mod layout;
mod plain;
mod policy;
mod scan;
mod shadowed;
mod unclosed;

pub(crate) use compiled::{LentScanner, Lexer, UnknownWords};
pub(crate) use layout::margins::{Duty, Layout, Line, Margins};
pub(crate) use plain::{Given, as_utf8, check_length};
pub(crate) use policy::contenders::Standing;
pub(crate) use policy::habit::Taker;
pub(crate) use policy::lark::Match;
pub(crate) use policy::{Choice, Guide, Plain, unknown_end};
pub(crate) use scan::dfa::DfaState;
pub(crate) use scan::scanner::{Competitors, Modes, Scanner};
pub(crate) use scan::vocabulary::{Purpose, has_lazy_repeat, terminal_hir};
