//! Answering one sentence: where its result and its messages go.

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use cyk_forest::{Error, Forest, ParseError, Parser, Rejection, Split, Tokens};
use encoding_rs::Encoding;
use serde_json::{Value, json};

use super::Refusal;
use super::encoding::{decode, guess_hint};
use super::narrowing::Narrowing;
use crate::output::messages::report::{self};
use crate::output::sinks::json;
use crate::output::words::shell_word;
use crate::output::{Failure, Quote, Report, Result, Stats, Status, line_at, timed};

/// What messages call a sentence that was given as an argument.
pub const TEXT_NAME: &str = "<text>";

/// What a command does with one sentence.
pub type Job<'j> = dyn Fn(&mut Turn<'_>, &Tokens) -> Result<Status, Failure> + Sync + 'j;

/// What all sentences of a run share.
#[derive(Clone, Copy)]
pub struct Run<'r> {
    pub parser: &'r Parser,
    pub job: &'r Job<'r>,
    pub narrowing: &'r Narrowing<'r>,
    /// The input's name in messages.
    pub name: &'r str,
    pub json: bool,
    pub is_quiet: bool,
    pub encoding: Option<&'static Encoding>,
    /// Whether the grammar's encoding is a guess that bears on its terminals.
    pub has_guessed_terminals: bool,
}

/// One sentence's turn: where its results and messages go.
pub struct Turn<'t> {
    pub parser: &'t Parser,
    pub narrowing: &'t Narrowing<'t>,
    pub name: &'t str,
    pub json: bool,
    pub is_quiet: bool,
    /// With `--lines`, the number of lines before this one.
    pub line: Option<usize>,
    pub out: &'t mut dyn Write,
    /// For standard error.
    pub notes: &'t mut String,
    pub stats: &'t mut Stats,
    /// The file whose encoding is a guess, in words.
    guessed: Option<&'static str>,
}

/// What the sentences of a run, or some of them, add up to.
#[derive(Debug, Default)]
pub struct Tally {
    pub status: Status,
    pub notes: String,
    pub stats: Stats,
}

impl Run<'_> {
    /// Whether files are parsed as they are, and not as text in some encoding.
    pub fn takes_bytes(self) -> bool {
        self.parser.grammar().default_split() == Split::Bytes
    }

    /// Splits the content of a file, and says whether its encoding is a guess.
    pub fn tokenize(self, bytes: &[u8]) -> (Result<Tokens, Error>, bool) {
        if self.takes_bytes() {
            return (self.parser.tokenize(bytes), false);
        }
        let decoded = decode(bytes, self.encoding);
        (self.parser.tokenize(decoded.text), decoded.is_guess)
    }

    /// The same for a file of any size, whose bytes become the tokens' text if they are UTF-8.
    pub fn tokenize_owned(self, bytes: Vec<u8>) -> (Result<Tokens, Error>, bool) {
        let needs_decoding = self.encoding.is_some() || Encoding::for_bom(&bytes).is_some();
        if self.takes_bytes() || needs_decoding {
            return self.tokenize(&bytes);
        }
        match String::from_utf8(bytes) {
            Ok(text) => (self.parser.tokenize(text), false),
            Err(error) => self.tokenize(error.as_bytes()),
        }
    }

    /// Answers one sentence. With `--lines`, a failure that is the sentence's own becomes its result.
    pub fn answer(
        self,
        tokenize: impl FnOnce() -> (Result<Tokens, Error>, bool),
        line: Option<usize>,
        out: &mut dyn Write,
        tally: &mut Tally,
    ) -> Result<()> {
        let Run { parser, job, narrowing, name, json, is_quiet, .. } = self;
        let (tokens, is_guess) = timed(&mut tally.stats.split, tokenize);
        let (began, parsed_before) = (Instant::now(), tally.stats.parse);
        let mut turn = Turn {
            parser,
            narrowing,
            name,
            json,
            is_quiet,
            line,
            out,
            notes: &mut tally.notes,
            stats: &mut tally.stats,
            guessed: is_guess
                .then_some("the text")
                .or(self.has_guessed_terminals.then_some("the grammar")),
        };
        let (status, tokens) = match tokens {
            Ok(tokens) => (job(&mut turn, &tokens), Some(tokens)),
            Err(error) => (Err(error.into()), None),
        };
        let status = match status {
            Err(failure @ Failure::Other { .. }) if line.is_some() => turn.fail(&failure),
            other => other,
        };
        tally.stats.answer += began.elapsed().saturating_sub(tally.stats.parse - parsed_before);
        timed(&mut tally.stats.split, || drop(tokens));
        tally.status = tally.status.max(status?);
        Ok(())
    }
}

impl Turn<'_> {
    /// Fills a chart, on the clock for parsing.
    pub fn fill<T, E>(
        &mut self,
        fill: impl FnOnce(&Parser) -> Result<T, E>,
        bytes: impl FnOnce(&T) -> usize,
    ) -> Result<T, E> {
        let filled = timed(&mut self.stats.parse, || fill(self.parser))?;
        self.stats.note_chart(bytes(&filled));
        Ok(filled)
    }

    pub fn parse(&mut self, tokens: &Tokens) -> Result<Result<Forest, Refusal>> {
        match self.fill(|parser| parser.parse(tokens), Forest::chart_bytes) {
            Ok(forest) => Ok(self.narrowing.apply(forest)?),
            Err(ParseError::Rejected(rejection)) => Ok(Err(Refusal::Rejected(rejection))),
            Err(ParseError::Failed(error)) => Err(error.into()),
            Err(other) => Err(Failure::new(other.to_string())),
        }
    }

    /// Reports a rejection. `fields` are what the command's JSON has besides the error. `plain` is
    /// its result on standard output; without one, `--lines` still gets a line.
    pub fn reject(
        &mut self,
        refusal: &Refusal,
        fields: Value,
        plain: Option<&str>,
    ) -> Result<Status> {
        let lines_before = self.line.unwrap_or(0);
        if self.json {
            let mut object = json!({ "accepted": false });
            if let (Some(object), Value::Object(fields)) = (object.as_object_mut(), fields) {
                object.extend(fields);
            }
            object["error"] = match refusal {
                Refusal::Rejected(rejection) => json::rejection(rejection, lines_before),
                Refusal::RuledOut { message, position, place } => {
                    json::refusal(message, *position, *place, lines_before)
                }
            };
            json::write_line(self.out, &object)?;
            return Ok(Status::No);
        }
        if let Some(plain) = plain.or(self.line.map(|_| "rejected")) {
            writeln!(self.out, "{plain}")?;
        }
        match refusal {
            Refusal::Rejected(rejection) => self.explain(rejection),
            Refusal::RuledOut { message, .. } => self.note("rejected", message),
        }
        Ok(Status::No)
    }

    fn explain(&mut self, rejection: &Rejection) {
        let (message, place) = (format!("{rejection:#}"), rejection.place());
        let guess = self.encoding_hint(rejection);
        if let Some(lines_before) = self.line {
            let message =
                guess.iter().fold(message, |message, guess| format!("{message} ({guess})"));
            let origin = format!("{}:{}:{}", self.name, lines_before + 1, place.column());
            *self.notes += &report::brief(&origin, "rejected", &message);
        } else {
            let length = rejection.found().map_or(0, |found| found.chars().count());
            let quote =
                Quote::new(self.name, place, line_at(rejection.tokens().text(), place), length);
            let mut hints = Vec::from_iter(rejection.hint());
            match rejection.better_split() {
                Some(split) => hints.push(format!("try --split {split}")),
                None => hints.extend(
                    rejection
                        .better_start()
                        .map(|start| format!("try --start {}", shell_word(start.name()))),
                ),
            }
            hints.extend(guess);
            if let Some(Error::Limit(_)) = rejection.failure() {
                hints.push("raise the limit with --max-memory".into());
            }
            if self.name == TEXT_NAME && Path::new(rejection.tokens().text()).is_file() {
                hints.push(
                    "this is a file's name; to parse the file, use --input or --lines".into(),
                );
            }
            *self.notes += &Report::rejection(&message).quote(Some(&quote)).hints(&hints).render();
        }
    }

    /// Whether a guess at an encoding may be why a sentence has no forest.
    pub fn may_be_misdecoded(&self, refusal: &Refusal) -> bool {
        matches!(refusal, Refusal::Rejected(rejection) if self.encoding_hint(rejection).is_some())
    }

    fn encoding_hint(&self, rejection: &Rejection) -> Option<String> {
        self.guessed.filter(|_| !rejection.tokens().text().is_ascii()).map(guess_hint)
    }

    /// Says something about this sentence on standard error.
    pub fn note(&mut self, level: &str, message: &str) {
        if self.is_quiet && level == "note" {
            return;
        }
        let origin =
            self.line.map(|line| format!("{}:{}", self.name, line + 1)).unwrap_or_default();
        *self.notes += &report::brief(&origin, level, message);
    }

    fn fail(&mut self, failure: &Failure) -> Result<Status> {
        self.note("error", &failure.summary());
        if self.json {
            json::write_line(
                self.out,
                &json!({ "accepted": null, "error": { "message": failure.summary() } }),
            )?;
        } else {
            writeln!(self.out, "error")?;
        }
        Ok(Status::Error)
    }
}
