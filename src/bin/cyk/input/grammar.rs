//! From the command line to a grammar and a parser.

use std::path::Path;

use cyk_forest::grammar::{GrammarErrorKind, Warning, WarningKind};
use cyk_forest::notation::Reader;
use cyk_forest::{Grammar, GrammarError, Limits, Notation, Parser, ParserBuilder, decode};

use super::source::read_all;
use crate::arguments::GrammarArgs;
use crate::output::failure::Failure;
use crate::output::report::{self, Quote, line_at};
use crate::output::stats::{Stats, timed};

const ARROWS: [&str; 8] = ["->", "=>", " = ", "::=", ":=", "→", "⟶", "⇒"];
const MOST_WARNINGS: usize = 30;

/// A grammar's text and the name to call it by.
#[derive(Debug)]
pub struct GrammarText {
    pub name: String,
    text: String,
}

impl GrammarText {
    fn read(argument: &Path, limits: &Limits) -> Result<GrammarText, Failure> {
        let name = argument.to_string_lossy().into_owned();
        if ARROWS.iter().any(|arrow| name.contains(arrow)) && !argument.exists() {
            return Ok(GrammarText { name: "<grammar>".to_owned(), text: name });
        }
        let file =
            std::fs::File::open(argument).map_err(|e| Failure::of_file("read", argument, &e))?;
        Ok(GrammarText { text: decode(&read_all(file, argument, limits)?).into_owned(), name })
    }

    pub fn failure(&self, error: &GrammarError) -> Failure {
        let failure = match error.kind() {
            GrammarErrorKind::Limit(limit) => limit.into(),
            GrammarErrorKind::Cancelled => Failure::TimedOut,
            _ if error.place().is_some() => Failure::new(error.message()),
            _ => Failure::new(format!("{}: {}", self.name, error.message())),
        };
        let failure = error.hints().fold(failure, Failure::with_hint);
        match error.place() {
            Some(place) => {
                failure.with_quote(Quote::new(&self.name, place, line_at(&self.text, place), 1))
            }
            None => failure,
        }
    }

    pub fn warn(&self, warnings: &[Warning]) {
        for warning in warnings.iter().take(MOST_WARNINGS) {
            let place = warning.place().map(|place| format!(":{place}")).unwrap_or_default();
            let cure =
                if warning.kind() == WarningKind::Reading { " (see `--notation`)" } else { "" };
            report::print(&report::brief(
                &format!("{}{place}", self.name),
                "warning",
                &format!("{}{cure}", warning.message()),
            ));
        }
        if let Some(more @ 1..) = warnings.len().checked_sub(MOST_WARNINGS) {
            report::print(&report::brief(&self.name, "warning", &format!("and {more} more")));
        }
    }
}

#[derive(Debug)]
pub struct Loaded {
    pub source: GrammarText,
    pub grammar: Grammar,
    pub limits: Limits,
    reader: Reader,
    is_quiet: bool,
}

impl Loaded {
    pub fn new(args: &GrammarArgs, limits: Limits, stats: &mut Stats) -> Result<Loaded, Failure> {
        timed(&mut stats.read, || {
            let source = GrammarText::read(&args.grammar, &limits)?;
            let reader = reader(args, &limits);
            let grammar = reader.read(&source.text).map_err(|error| match error.kind() {
                GrammarErrorKind::Limit(_) => source.failure(&error),
                _ if args.notation.is_some() => source.failure(&error),
                _ => source.failure(&error).with_hint("name another with --notation"),
            })?;
            let grammar = adjust(grammar, args).map_err(|error| source.failure(&error))?;
            if !args.quiet {
                source.warn(grammar.warnings());
            }
            Ok(Loaded { source, grammar, reader, limits, is_quiet: args.quiet })
        })
    }

    pub fn notation(&self) -> Notation {
        self.reader.detect(&self.source.text)
    }

    pub fn parser(
        &self,
        stats: &mut Stats,
        configure: impl FnOnce(ParserBuilder) -> ParserBuilder,
    ) -> Result<Parser, Failure> {
        let builder = configure(Parser::builder(&self.grammar).limits(self.limits.clone()));
        let parser =
            timed(&mut stats.prepare, || builder.build()).map_err(|error| match error.kind() {
                GrammarErrorKind::UnknownTerminal => self
                    .source
                    .failure(&error)
                    .with_hint("to let them stand for any terminal, put --unknown after the text"),
                _ => self.source.failure(&error),
            })?;
        if !self.is_quiet {
            self.source.warn(&timed(&mut stats.prepare, || parser.warnings()));
        }
        Ok(parser)
    }
}

fn reader(args: &GrammarArgs, limits: &Limits) -> Reader {
    let extension = args.grammar.extension().filter(|_| args.grammar.exists()).unwrap_or_default();
    let mut reader = Reader::new().limits(limits.clone()).extension(&extension.to_string_lossy());
    reader = reader.error_token(args.error_token);
    if let Some(notation) = args.notation {
        reader = reader.notation(notation);
    }
    if let Some(split) = args.split {
        reader = reader.split(split.into());
    }
    reader
}

fn adjust(mut grammar: Grammar, args: &GrammarArgs) -> Result<Grammar, GrammarError> {
    if let Some(start) = &args.start {
        grammar = grammar.with_start(start)?;
    }
    if args.ignore_case {
        grammar = grammar.ignoring_case();
    }
    if args.reserved {
        grammar = grammar.with_reserved_literals();
    }
    Ok(if args.no_precedence { grammar.without_precedence() } else { grammar })
}
