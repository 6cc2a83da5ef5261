//! From what is in a grammar's editor to a parser.

use std::sync::Arc;

use cyk_forest::grammar::Rule;
use cyk_forest::notation::Reader;
use cyk_forest::{Notation, Parser, Split};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::bounds;
use crate::fault::Fault;
use crate::imported::Imported;

const MOST_WARNINGS: usize = 50;
const MOST_STARTS: usize = 1000;

/// An empty setting is left to the library.
#[derive(Deserialize, PartialEq)]
pub struct Source {
    grammar: String,
    imported: String,
    notation: String,
    split: String,
    start: String,
}

impl Source {
    pub fn load(self) -> Result<Loaded, Fault> {
        let file = Arc::new(Imported::new(&self.imported));
        let compiled = self.compile(Arc::clone(&file));
        match compiled {
            Ok((parser, notation)) => {
                Ok(Loaded { source: self, parser, notation, imported: file.name() })
            }
            Err(mut fault) => {
                fault.imported = file.name();
                Err(fault)
            }
        }
    }

    fn compile(&self, file: Arc<Imported>) -> Result<(Parser, Notation), Fault> {
        let mut reader = Reader::new().limits(bounds::limits()).loader(move |name| file.load(name));
        if !self.notation.is_empty() {
            reader = reader.notation(self.notation.parse().map_err(Fault::new)?);
        }
        if !self.split.is_empty() {
            reader = reader.split(self.split.parse::<Split>().map_err(Fault::new)?);
        }
        let placed = |error| Fault::in_grammar(error, &self.grammar);
        let (mut grammar, notation, _) = reader.read_with_reason(&self.grammar).map_err(placed)?;
        if !self.start.is_empty() {
            grammar = grammar.with_start(&self.start).map_err(placed)?;
        }
        let parser = Parser::builder(&grammar).limits(bounds::limits()).build().map_err(placed)?;
        Ok((parser, notation))
    }
}

pub struct Loaded {
    source: Source,
    pub parser: Parser,
    pub notation: Notation,
    /// The name of the file that the grammar imports.
    imported: Option<String>,
}

impl Loaded {
    /// How the grammar was read, and what is doubtful in it.
    pub fn summary(&self) -> Value {
        let grammar = self.parser.grammar();
        let warnings = [grammar.warnings(), &self.parser.warnings()].concat();
        let listed = warnings
            .iter()
            .take(MOST_WARNINGS)
            .map(|it| Fault::of_warning(it, &self.source.grammar));
        let starts = grammar.nonterminals().take(MOST_STARTS).map(|it| it.name());
        json!({
            "notation": self.notation.name(),
            "imported": self.imported,
            "rules": grammar.rules().len(),
            "start": grammar.start().name(),
            "nonterminals": Vec::from_iter(starts),
            "warnings": Vec::from_iter(listed),
            "moreWarnings": warnings.len().saturating_sub(MOST_WARNINGS),
        })
    }

    pub fn rule_json(&self, rule: Rule<'_>) -> Value {
        let line = rule.place().map(|place| place.line());
        json!({ "text": rule.written_in(self.notation), "file": rule.file(), "line": line })
    }
}

#[derive(Default)]
pub struct Loader {
    last: Option<Loaded>,
}

impl Loader {
    pub fn load(&mut self, source: Source) -> Result<&Loaded, Fault> {
        let kept = self.last.take().filter(|last| last.source == source);
        let loaded = kept.map_or_else(|| source.load(), Ok)?;
        Ok(self.last.insert(loaded))
    }
}
