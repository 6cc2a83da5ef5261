//! From the command line to a grammar and a parser.

use cyk_forest::grammar::{GrammarErrorKind, Warning};
use cyk_forest::notation::Reader;
use cyk_forest::{Grammar, GrammarError, Limits, Notation, Parser, ParserBuilder};

use super::encoding::{Decoded, decode, guess_hint, looks_garbled};
use super::source::read_all;
use crate::arguments::GrammarArgs;
use crate::output::failure::Failure;
use crate::output::report::{self, Quote, Report, line_at};
use crate::output::stats::{Stats, timed};

const ARROWS: [&str; 8] = ["->", "=>", " = ", "::=", ":=", "→", "⟶", "⇒"];
const MOST_WARNINGS: usize = 30;

/// A grammar's text and the name to call it by.
#[derive(Debug)]
pub struct GrammarText {
    pub name: String,
    text: String,
    /// Whether its encoding is a guess.
    is_guess: bool,
}

impl GrammarText {
    fn read(args: &GrammarArgs, limits: &Limits) -> Result<GrammarText, Failure> {
        let argument = &args.grammar;
        let name = argument.to_string_lossy().into_owned();
        if ARROWS.iter().any(|arrow| name.contains(arrow)) && !argument.exists() {
            return Ok(GrammarText { name: "<grammar>".to_owned(), text: name, is_guess: false });
        }
        let file =
            std::fs::File::open(argument).map_err(|e| Failure::of_file("read", argument, &e))?;
        let bytes = read_all(file, argument, limits)?;
        let Decoded { text, is_guess } = decode(&bytes, args.encoding);
        Ok(GrammarText { name, text: text.into_owned(), is_guess })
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
            let (message, place) = (warning.message(), warning.place());
            let Some((hint, place)) = warning.hint().zip(place) else {
                let place = place.map(|place| format!(":{place}")).unwrap_or_default();
                self.warn_briefly(&place, message);
                continue;
            };
            let quote = Quote::new(&self.name, place, line_at(&self.text, place), 1);
            report::print(
                &Report::warning(message).quote(Some(&quote)).hints(&[hint.to_owned()]).render(),
            );
        }
        if let Some(more @ 1..) = warnings.len().checked_sub(MOST_WARNINGS) {
            self.warn_briefly("", &format!("and {more} more"));
        }
    }

    fn warn_briefly(&self, place: &str, message: &str) {
        report::print(&report::brief("", "warning", &format!("{}{place}: {message}", self.name)));
    }
}

#[derive(Debug)]
pub struct Loaded {
    pub source: GrammarText,
    pub grammar: Grammar,
    pub limits: Limits,
    pub notation: Notation,
    /// Why the grammar was taken to be in that notation.
    pub reason: &'static str,
    is_quiet: bool,
}

impl Loaded {
    pub fn new(args: &GrammarArgs, limits: Limits, stats: &mut Stats) -> Result<Loaded, Failure> {
        timed(&mut stats.read, || {
            let source = GrammarText::read(args, &limits)?;
            let read = reader(args, &limits).read_with_reason(&source.text);
            let (grammar, notation, reason) = read.map_err(|error| match error.kind() {
                GrammarErrorKind::Limit(_) => source.failure(&error),
                GrammarErrorKind::Binary => {
                    source.failure(&error).with_hint("or try --encoding utf-16le")
                }
                _ if source.is_guess => source.failure(&error).with_hint(guess_hint("the grammar")),
                _ if args.notation.is_some() => source.failure(&error),
                _ => source.failure(&error).with_hint("name another with --notation"),
            })?;
            let grammar = adjust(grammar, args).map_err(|error| source.failure(&error))?;
            let loaded = Loaded { source, grammar, limits, notation, reason, is_quiet: args.quiet };
            if !args.quiet {
                if loaded.has_guessed_terminals() && looks_garbled(&loaded.source.text) {
                    loaded.source.warn_briefly("", &guess_hint("the grammar"));
                }
                loaded.source.warn(loaded.grammar.warnings());
            }
            Ok(loaded)
        })
    }

    pub fn has_guessed_terminals(&self) -> bool {
        self.source.is_guess
            && self
                .grammar
                .terminals()
                .any(|terminal| !terminal.name().is_ascii() || terminal.name().contains(r"\x{"))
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
