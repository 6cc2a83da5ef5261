//! Numbers for the symbols and rules of a page.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::json::{list, object, or_null, string};
use crate::Notation;
use crate::grammar::{Grammar, Kind, RuleId, Sym};
use crate::render::excerpt;

const LONGEST_RULE: usize = 400;

/// The symbols and rules that the page mentions, which it knows by their places here.
/// Early bookmarks have the numbers of symbols, so those of the forest must keep their order.
#[derive(Default)]
pub(super) struct Names {
    symbols: IndexSet<Sym, FxBuildHasher>,
    rules: IndexSet<RuleId, FxBuildHasher>,
}

impl Names {
    pub(super) fn symbol(&mut self, symbol: Sym) -> usize {
        self.symbols.insert_full(symbol).0
    }

    pub(super) fn rule(&mut self, rule: RuleId) -> usize {
        self.rules.insert_full(rule).0
    }

    pub(super) fn node(&mut self, symbol: Sym, span: Range<usize>) -> String {
        list([self.symbol(symbol), span.start, span.end])
    }

    pub(super) fn symbols_json(&self, grammar: &Grammar) -> String {
        list(self.symbols.iter().map(|&id| grammar.symbol(id)).map(|symbol| {
            let (name, label) = (string(symbol.name()), string(&symbol.to_string()));
            let is_placeholder =
                matches!(grammar.symbol_data(symbol.id).kind, Kind::Placeholder(_));
            object(&[
                ("name", &name),
                ("label", &label),
                ("isTerminal", &symbol.is_terminal()),
                ("isPlaceholder", &is_placeholder),
            ])
        }))
    }

    pub(super) fn rules_json(&self, grammar: &Grammar, notation: Notation) -> String {
        list(self.rules.iter().map(|&id| grammar.rule(id)).map(|rule| {
            object(&[
                ("text", &string(&excerpt(&rule.written_in(notation), LONGEST_RULE))),
                ("file", &or_null(rule.file().map(string))),
                ("line", &or_null(rule.place().map(|place| place.line()))),
            ])
        }))
    }
}
