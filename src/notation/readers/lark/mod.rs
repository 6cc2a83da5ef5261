//! Lark grammars.
//!
//! The [`syntax`] of a file gives statements, and a [`module`] applies its imports to them. Its
//! [`terminals`] become patterns of [`python`] and get Lark's [`names`], and its [`rules`] get marks
//! for Lark's shape of tree. For LALR they are made plain, by Lark's own [`expansion`].

mod expansion;
mod instances;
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

use crate::grammar::{Kind, Ordering, Place, Preference, Result, Sym};
use crate::notation::assemble::{Files, Rules};
use instances::Instances;
use module::Module;
pub use options::{LarkLexer, LarkOptions, StandIn};
use syntax::Definition;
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
    for definition in definitions.values_mut() {
        definition.keeps_tokens |= options.keeps_all_tokens;
        let factor = options.stand_in.priority_factor.unwrap_or(1);
        definition.priority = definition.priority.saturating_mul(factor);
    }
    let mut terminals = Terminals::new(&definitions, &ignored, options, rules.limits)?;
    let mut plain = Vec::from_iter(definitions.iter().filter(|it| it.1.is_plain_rule()));
    // Without a rule `start`, the file's own first rule is the start.
    let is_imported = |it: &(&String, &Definition)| it.1.place.moved_to(1, 1) != first;
    let own_first = plain.iter().find(|it| !is_imported(it)).map(|it| it.0.as_str());
    if !options.is_lalr {
        plain.sort_by_key(is_imported);
    }
    let names = plain.iter().map(|it| it.0.as_str());
    let instances = Instances::new(names, &definitions, &mut terminals, rules);
    match options.is_lalr {
        true => expansion::add(instances)?,
        false => instances.add_as_written()?,
    }
    let draft = &mut rules.draft;
    let find = |name: &str| draft.find(name, |kind| *kind == Kind::Nonterminal);
    let start = find(options.stand_in.starts.first().map_or("start", String::as_str));
    let own_first = own_first.and_then(find);
    terminals.check_refused(start, draft)?;

    let indentation = options.indentation();
    let mut always_tried = options.stand_in.always_accepted.clone();
    if let Some(indentation) = &indentation {
        terminals.add_for_indenter(indentation, draft)?;
        always_tried.push(indentation.newline.to_string());
    }
    terminals.add_if_defined(&always_tried, draft)?;
    let ordering = Ordering {
        is_contextual: options.is_lalr && options.lexer != LarkLexer::Basic,
        starts: options.stand_in.starts.iter().map(|name| name.as_str().into()).collect(),
        always_tried: always_tried.into_iter().map(Box::from).collect(),
        terminals: Vec::new(),
    };
    draft.lexing.lexicon = Some(Arc::new(terminals.into_lexicon(ordering)?));
    draft.lexing.indentation = indentation;
    draft.resolves_as_lark = options.is_lalr;
    draft.preference = (!options.is_lalr).then_some(Preference::Priorities);
    draft.names_by_template = true;
    Ok(start.or(own_first))
}
