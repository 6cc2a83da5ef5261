//! From the command line to a grammar and a parser.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use cyk_forest::grammar::{GrammarErrorKind, Place, Warning};
use cyk_forest::notation::Reader;
use cyk_forest::{Grammar, GrammarError, Limits, Notation, Parser, ParserBuilder};

use super::encoding::{Decoded, decode, guess_hint, looks_garbled};
use super::source::read_all;
use crate::arguments::GrammarArgs;
use crate::output::messages::report::{self};
use crate::output::{Failure, Quote, Report, Result, Stats, counted, timed};

const DEFINERS: [&str; 9] = [": ", "->", "=>", " = ", "::=", ":=", "→", "⟶", "⇒"];
const MOST_WARNINGS: usize = 30;

/// A grammar's text and the name to call it by.
#[derive(Debug)]
pub struct GrammarText {
    pub name: String,
    text: String,
    /// Whether its encoding is a guess.
    is_guess: bool,
    /// Where the files are that it imports.
    folder: PathBuf,
    /// The texts of those, by the names that the grammar has for them.
    imports: Arc<Mutex<BTreeMap<String, String>>>,
}

impl GrammarText {
    fn read(args: &GrammarArgs, limits: &Limits) -> Result<GrammarText> {
        let argument = &args.grammar;
        let name = argument.to_string_lossy().into_owned();
        if DEFINERS.iter().any(|arrow| name.contains(arrow)) && !argument.exists() {
            let (is_guess, folder, imports) = Default::default();
            return Ok(GrammarText {
                name: "<grammar>".to_owned(),
                text: name,
                is_guess,
                folder,
                imports,
            });
        }
        let file =
            std::fs::File::open(argument).map_err(|e| Failure::of_file("read", argument, &e))?;
        let bytes = read_all(file, argument, limits)?;
        let Decoded { text, is_guess } = decode(&bytes, args.encoding);
        let folder = argument.parent().map(Path::to_owned).unwrap_or_default();
        Ok(GrammarText { name, text: text.into_owned(), is_guess, folder, imports: Arc::default() })
    }

    fn reader(&self, args: &GrammarArgs, limits: &Limits) -> Reader {
        let extension =
            args.grammar.extension().filter(|_| args.grammar.exists()).unwrap_or_default();
        let mut reader =
            Reader::new().limits(limits.clone()).extension(&extension.to_string_lossy());
        reader = reader.error_token(args.error_token);
        #[cfg(feature = "lark")]
        if args.lark.are_given() {
            reader = reader.lark(args.lark.options());
        }
        if let Some(notation) = args.notation {
            reader = reader.notation(notation);
        }
        if let Some(split) = args.split {
            reader = reader.split(split.into());
        }
        let (folder, imports, limits, encoding) =
            (self.folder.clone(), Arc::clone(&self.imports), limits.clone(), args.encoding);
        reader.loader(move |name| {
            let path = folder.join(name);
            let bytes = read_all(std::fs::File::open(&path)?, &path, &limits);
            let bytes = bytes.map_err(|failure| io::Error::other(failure.summary()))?;
            let text = decode(&bytes, encoding).text.into_owned();
            imports
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(name.to_owned(), text.clone());
            Ok(text)
        })
    }

    /// What to call an imported file, or else the grammar's own.
    pub fn name_of(&self, file: Option<&str>) -> String {
        file.map_or_else(|| self.name.clone(), |file| self.folder.join(file).display().to_string())
    }

    fn quote(&self, file: Option<&str>, place: Place) -> Quote {
        let imports = self.imports.lock().unwrap_or_else(PoisonError::into_inner);
        let text = file.and_then(|file| imports.get(file)).unwrap_or(&self.text);
        Quote::new(&self.name_of(file), place, text, 1)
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
            Some(place) => failure.with_quote(self.quote(error.file(), place)),
            None => failure,
        }
    }

    pub fn warn(&self, warnings: &[Warning]) {
        for warning in warnings.iter().take(MOST_WARNINGS) {
            let (message, place) = (warning.message(), warning.place());
            let Some((hint, place)) = warning.hint().zip(place) else {
                let place = place.map(|place| format!(":{place}")).unwrap_or_default();
                warn_briefly(&(self.name_of(warning.file()) + &place), message);
                continue;
            };
            let quote = self.quote(warning.file(), place);
            report::print(
                &Report::warning(message).quote(Some(&quote)).hints(&[hint.to_owned()]).render(),
            );
        }
        if let Some(more @ 1..) = warnings.len().checked_sub(MOST_WARNINGS) {
            warn_briefly(&self.name, &format!("and {more} more"));
        }
    }
}

fn warn_briefly(origin: &str, message: &str) {
    report::print(&report::brief("", "warning", &format!("{origin}: {message}")));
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
    is_strict: bool,
}

impl Loaded {
    pub fn new(args: &GrammarArgs, limits: Limits, stats: &mut Stats) -> Result<Loaded> {
        timed(&mut stats.read, || {
            let source = GrammarText::read(args, &limits)?;
            let read = source.reader(args, &limits).read_with_reason(&source.text);
            let (grammar, notation, reason) = read.map_err(|error| match error.kind() {
                GrammarErrorKind::Limit(_) | GrammarErrorKind::Import => source.failure(&error),
                GrammarErrorKind::Binary => {
                    source.failure(&error).with_hint("or try --encoding utf-16le")
                }
                _ if source.is_guess => source.failure(&error).with_hint(guess_hint("the grammar")),
                _ if args.lark.are_given()
                    && error.kind() == GrammarErrorKind::Syntax
                    && !source.name.ends_with(".lark") =>
                {
                    source
                        .failure(&error)
                        .with_hint("--lark, --lark-lexer and --indent are for Lark grammars")
                }
                _ if args.notation.is_some() || args.lark.are_given() => source.failure(&error),
                _ => source.failure(&error).with_hint("name another with --notation"),
            })?;
            let grammar = adjust(grammar, args).map_err(|error| source.failure(&error))?;
            let (is_quiet, is_strict) = (args.quiet, args.strict);
            let loaded = Loaded { source, grammar, limits, notation, reason, is_quiet, is_strict };
            let is_garbled = loaded.has_guessed_terminals() && looks_garbled(&loaded.source.text);
            if loaded.wants_warnings() {
                if is_garbled {
                    warn_briefly(&loaded.source.name, &guess_hint("the grammar"));
                }
                loaded.source.warn(loaded.grammar.warnings());
            }
            loaded.allow_warnings(loaded.grammar.warnings().len() + usize::from(is_garbled))?;
            Ok(loaded)
        })
    }

    fn wants_warnings(&self) -> bool {
        self.is_strict || !self.is_quiet
    }

    fn allow_warnings(&self, count: usize) -> Result<()> {
        if self.is_strict && count > 0 {
            let warnings = counted(count, "warning");
            return Err(Failure::new(format!(
                "{} has {warnings}, which --strict forbids",
                self.source.name
            )));
        }
        Ok(())
    }

    pub fn has_guessed_terminals(&self) -> bool {
        self.source.is_guess
            && self
                .grammar
                .terminals()
                .any(|terminal| !terminal.name().is_ascii() || terminal.name().contains(r"\x{"))
    }

    /// For a command that works with tokens and not with text.
    pub fn note_assumption(&self, parser: &Parser) {
        if let Some(assumption) = parser.assumption().filter(|_| !self.is_quiet) {
            report::note(&assumption);
        }
    }

    /// For a command that needs the total weight of all sentences.
    pub fn divergence(&self) -> Failure {
        let hint = match self.grammar.is_weighted() {
            true => "each recursion and repeat must lose weight; see `cyk analyze`",
            false => "without weights, each tree weighs 1; `cyk train` gives the grammar some",
        };
        let message = format!("{}: the total weight of all sentences diverges", self.source.name);
        Failure::new(message).with_hint(hint)
    }

    /// For a sample in which every tree is as likely as any other.
    pub fn note_ignored_weights(&self) {
        if !self.is_quiet && self.grammar.is_weighted() {
            report::note("--sample ignores the grammar's weights, unless you add --weighted");
        }
    }

    pub fn parser(
        &self,
        stats: &mut Stats,
        configure: impl FnOnce(ParserBuilder) -> ParserBuilder,
    ) -> Result<Parser> {
        let builder = configure(Parser::builder(&self.grammar).limits(self.limits.clone()));
        let parser =
            timed(&mut stats.prepare, || builder.build()).map_err(|error| match error.kind() {
                GrammarErrorKind::UnknownTerminal => self
                    .source
                    .failure(&error)
                    .with_hint("to let them stand for any terminal, put --unknown after the text"),
                _ => self.source.failure(&error),
            })?;
        if self.wants_warnings() {
            let warnings = timed(&mut stats.prepare, || parser.warnings());
            self.source.warn(&warnings);
            self.allow_warnings(warnings.len())?;
        }
        Ok(parser)
    }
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
