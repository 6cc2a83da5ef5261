//! Lark grammars.
//!
//! The [`syntax`] of a file gives statements, and a [`module`] applies its imports to them. Its
//! [`terminals`] become patterns of [`python`] and get Lark's [`names`], and its [`rules`] get marks
//! for Lark's shape of tree.

mod library;
mod literal;
mod module;
mod names;
mod options;
mod python;
mod rules;
mod syntax;
mod terminals;

use std::sync::Arc;

use crate::grammar::{Kind, Place, Preference, Result, Sym};
use crate::notation::assemble::{Files, Rules};
use module::Module;
pub use options::LarkOptions;
use terminals::Terminals;

/// Returns the start symbol.
pub(crate) fn read(
    text: &str,
    options: &LarkOptions,
    files: &mut Files<'_>,
    rules: &mut Rules<'_>,
) -> Result<Option<Sym>> {
    let first = Place::new(1, 1);
    let Module { mut definitions, ignored } = Module::read(files, options, text, first, "")?;
    definitions.values_mut().for_each(|it| it.keeps_tokens |= options.keeps_all_tokens);
    let mut terminals =
        Terminals::new(&definitions, &ignored, &options.pattern_flags, rules.limits)?;
    let mut plain = Vec::from_iter(definitions.iter().filter(|it| it.1.is_plain_rule()));
    // Without a rule `start`, the file's own first rule is the start.
    plain.sort_by_key(|it| it.1.place.moved_to(1, 1) != first);
    rules::add(plain.iter().map(|it| it.0.as_str()), &definitions, &mut terminals, rules)?;
    let start = rules.draft.find("start", |kind| *kind == Kind::Nonterminal);
    terminals.check_refused(start, &mut rules.draft)?;
    rules.draft.lexing.lexicon = Some(Arc::new(terminals.into_lexicon()?));
    rules.draft.preference = Some(Preference::Priorities);
    rules.draft.names_by_template = true;
    Ok(start)
}
