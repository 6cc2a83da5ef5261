//! Lark grammars.
//!
//! The [`syntax`] of a file gives statements, and a [`module`] applies its imports to them. Its
//! [`terminals`] become patterns of [`python`], and its [`rules`] get marks for Lark's shape of tree.

mod library;
mod literal;
mod module;
mod python;
mod rules;
mod syntax;
mod terminals;

use std::sync::Arc;

use crate::grammar::lexicon::{Lexicon, Tool};
use crate::grammar::symbol::{Kind, Sym};
use crate::grammar::{GrammarError, Place};
use crate::notation::tools::files::Files;
use crate::notation::tools::rules::Rules;
use module::Module;
use terminals::Terminals;

/// Returns the start symbol.
pub(crate) fn read(
    text: &str,
    files: &mut Files<'_>,
    rules: &mut Rules<'_>,
) -> Result<Option<Sym>, GrammarError> {
    let first = Place::new(1, 1);
    let Module { definitions, ignored } = Module::read(files, text, first, "")?;
    let mut terminals = Terminals::new(&definitions, rules.limits)?;
    let mut plain = Vec::from_iter(
        definitions.iter().filter(|it| !it.1.is_terminal && it.1.parameters.is_empty()),
    );
    // Without a rule `start`, the file's own first rule is the start.
    plain.sort_by_key(|it| it.1.place.moved_to(1, 1) != first);
    rules::add(plain.iter().map(|it| it.0.as_str()), &definitions, &mut terminals, rules)?;
    ignored.iter().try_for_each(|alternatives| terminals.ignore(alternatives))?;
    rules.draft.lexing.lexicon =
        Some(Arc::new(Lexicon { tool: Tool::Lark, rules: terminals.rules, modes: 1 }));
    Ok(rules.draft.find("start", |kind| *kind == Kind::Nonterminal))
}
