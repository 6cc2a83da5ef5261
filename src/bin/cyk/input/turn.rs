//! Answering one sentence: where its result and its messages go.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use cyk_forest::repair::Repairer;
use cyk_forest::{
    Error, Forest, Limits, ParseError, Parser, Rejection, Repair, Split, Tokens, Verdict,
};
use encoding_rs::Encoding;
use serde_json::{Value, json};

use super::Refusal;
use super::encoding::guess_hint;
use super::narrowing::Narrowing;
use super::sentence::{Held, Intake, Sentence, Streamed, with_held};
use crate::output::messages::report::{self};
use crate::output::sinks::json;
use crate::output::words::shell_word;
use crate::output::{Failure, Quote, Report, Result, Stats, Status, counted, edits, timed};

/// What messages call a sentence that was given as an argument.
pub const TEXT_NAME: &str = "<text>";

/// What a command does with one sentence.
pub type Job<'j> = dyn Fn(&mut Turn<'_>) -> Result<Status, Failure> + Sync + 'j;

/// How the output of many sentences is put together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Each has a result, if only the word `rejected` or `error`, and that of a file has its name.
    Results,
    /// Each has any number of rows, which say for themselves whose they are.
    Table,
}

/// What all sentences of a run share.
#[derive(Clone, Copy)]
pub struct Run<'r> {
    pub parser: &'r Parser,
    pub layout: Layout,
    pub limits: &'r Limits,
    pub job: &'r Job<'r>,
    pub narrowing: &'r Narrowing<'r>,
    pub repairer: &'r Repairer,
    /// Whether a rejected sentence is repaired before it is parsed.
    pub mends: bool,
    /// The input's name in messages.
    pub name: &'r str,
    /// Whether there may be several sentences, so that each needs a result.
    pub has_many: bool,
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
    pub has_many: bool,
    layout: Layout,
    pub out: &'t mut dyn Write,
    /// For standard error.
    pub notes: &'t mut String,
    pub stats: &'t mut Stats,
    /// It is taken when it is read.
    sentence: Option<Sentence<'t>>,
    intake: Intake<'t>,
    repairer: &'t Repairer,
    pub mends: bool,
    /// If the sentence has needed one before it was parsed.
    repair: Option<Repair>,
    has_guessed_terminals: bool,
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

    /// Answers one sentence. Among many, a failure that is the sentence's own becomes its result.
    pub fn answer(
        self,
        sentence: Result<Sentence<'_>>,
        line: Option<usize>,
        out: &mut dyn Write,
        tally: &mut Tally,
    ) -> Result<()> {
        let Run { parser, job, narrowing, name, json, is_quiet, has_many, .. } = self;
        let began = Instant::now();
        let timed_before = tally.stats.split + tally.stats.parse;
        let mut turn = Turn {
            parser,
            narrowing,
            name,
            json,
            is_quiet,
            line,
            has_many,
            layout: self.layout,
            out,
            notes: &mut tally.notes,
            stats: &mut tally.stats,
            sentence: None,
            intake: Intake::new(parser, self.encoding, self.limits),
            repairer: self.repairer,
            mends: self.mends,
            repair: None,
            has_guessed_terminals: self.has_guessed_terminals,
        };
        let answered = sentence.and_then(|sentence| {
            turn.sentence = Some(sentence);
            job(&mut turn)
        });
        let status = match answered {
            Err(failure @ Failure::Other { .. }) if has_many => turn.fail(&failure),
            other => other,
        };
        let status = status.map(|status| status.max(Status::of(turn.repair.is_none())));
        let timed_since = tally.stats.split + tally.stats.parse - timed_before;
        tally.stats.answer += began.elapsed().saturating_sub(timed_since);
        tally.status = tally.status.max(status?);
        Ok(())
    }
}

impl<'t> Turn<'t> {
    /// Reads the sentence, on the clock for splitting.
    fn read<T>(&mut self, read: impl FnOnce(&Intake<'t>, Sentence<'t>) -> Result<T>) -> Result<T> {
        let sentence = self.sentence.take().expect("a job reads its sentence once");
        timed(&mut self.stats.split, || read(&self.intake, sentence))
    }

    /// The plain split of the sentence.
    pub fn tokens(&mut self) -> Result<Tokens> {
        if self.mends {
            return Err(Failure::new(
                "--repair needs a command that shows the parses of a whole sentence",
            ));
        }
        let parser = self.parser;
        self.read(|intake, sentence| {
            Ok(with_held!(intake.hold(sentence)?, |it| parser.tokenize(it))?)
        })
    }

    pub fn recognize(&mut self) -> Result<Verdict> {
        let sentence = self.read(Intake::stream)?;
        let recognize = |parser: &Parser| match sentence {
            Streamed::Short(held) => Ok(with_held!(held, |it| parser.recognize(it))?),
            Streamed::Long(file, path) => {
                parser.recognize_reader(file).map_err(|error| match error {
                    Error::Read { kind, message, .. } => {
                        Failure::of_file("read", path, &io::Error::new(kind, message))
                    }
                    other => other.into(),
                })
            }
        };
        self.fill(recognize, Verdict::chart_bytes)
    }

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

    /// The likeliest repair, or `all` that are cheapest.
    pub fn repairs(&mut self, all: bool) -> Result<Vec<Repair>> {
        let held = self.read(Intake::hold)?;
        let repairer = self.repairer;
        let repair = || match all {
            true => with_held!(held, |it| repairer.all(it)),
            false => with_held!(held, |it| repairer.repair(it)).map(|repair| vec![repair]),
        };
        Ok(timed(&mut self.stats.parse, repair)?)
    }

    /// Repairs the sentence, and reports its errors.
    pub fn mend(&mut self) -> Result<Repair> {
        let repair = self.repairs(false)?.swap_remove(0);
        if !self.json {
            self.report_edits(&repair);
        }
        self.repair = (!repair.edits().is_empty()).then(|| repair.clone());
        Ok(repair)
    }

    pub fn report_edits(&mut self, repair: &Repair) {
        *self.notes += &match self.line {
            Some(lines_before) => edits::briefly(repair, self.name, lines_before),
            None => edits::in_full(repair, self.name),
        };
        if !repair.is_least() && self.line.is_none() {
            let edits = counted(repair.edits().len(), "edit");
            self.note(
                "note",
                &format!("{edits} in all; a higher --effort may find a cheaper repair"),
            );
        }
    }

    pub fn is_mended(&self) -> bool {
        self.repair.is_some()
    }

    /// The first fields of the JSON for a sentence that has a forest, as it is or once it is repaired.
    pub fn verdict(&self) -> Value {
        let mut object = json!({ "accepted": self.repair.is_none() });
        if let Some(repair) = &self.repair {
            json::extend(&mut object, edits::summary(repair, self.line.unwrap_or(0)));
        }
        object
    }

    /// Writes those fields, and leaves the object open.
    pub fn begin_json(&mut self) -> io::Result<()> {
        match self.repair {
            Some(_) => {
                let verdict = self.verdict();
                json::begin(self.out, &verdict)
            }
            None => write!(self.out, r#"{{"accepted":true"#),
        }
    }

    pub fn parse(&mut self) -> Result<Result<Forest, Refusal>> {
        if self.mends {
            let repair = self.mend()?;
            let forest = self.fill(|_| repair.forest(), Forest::chart_bytes)?;
            return Ok(self.narrowing.apply(forest)?);
        }
        let held = self.read(Intake::hold)?;
        match self.fill(|parser| with_held!(held, |it| parser.parse(it)), Forest::chart_bytes) {
            Ok(forest) => Ok(self.narrowing.apply(forest)?),
            Err(ParseError::Rejected(rejection)) => Ok(Err(Refusal::Rejected(rejection))),
            Err(ParseError::Failed(error)) => Err(error.into()),
            Err(other) => Err(Failure::new(other.to_string())),
        }
    }

    /// Reports a rejection. `fields` are what the command's JSON has besides the error. `plain` is
    /// its result on standard output; without one, each of many sentences still gets a line.
    pub fn reject(
        &mut self,
        refusal: &Refusal,
        fields: Value,
        plain: Option<&str>,
    ) -> Result<Status> {
        let lines_before = self.line.unwrap_or(0);
        if self.json {
            let mut object = json!({ "accepted": false });
            json::extend(&mut object, fields);
            object["error"] = match refusal {
                Refusal::Rejected(rejection) => json::rejection(rejection, lines_before),
                Refusal::RuledOut { message, position, place } => {
                    json::refusal(message, *position, *place, lines_before)
                }
            };
            json::write_line(self.out, &object)?;
            return Ok(Status::No);
        }
        if let Some(plain) = plain.or(self.needs_line().then_some("rejected")) {
            writeln!(self.out, "{plain}")?;
        }
        match refusal {
            Refusal::Rejected(rejection) => self.explain(rejection),
            Refusal::RuledOut { message, .. } => self.note("rejected", message),
        }
        Ok(Status::No)
    }

    fn needs_line(&self) -> bool {
        self.has_many && self.layout == Layout::Results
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
            // The tokens of a long stream begin in the middle of its text.
            let tokens = rejection.tokens();
            let first = (rejection.forgotten() > 0).then(|| tokens.place(0));
            let quote = Quote::of_excerpt(self.name, place, tokens.text(), first, length);
            let fix = || Some(format!("one edit mends it, at {}", rejection.fix()?));
            let mut hints = Vec::from_iter(rejection.hint().or_else(fix));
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
        let of_text = self.intake.has_guessed().then_some("the text");
        let guessed = of_text.or(self.has_guessed_terminals.then_some("the grammar"));
        guessed.filter(|_| !rejection.tokens().text().is_ascii()).map(guess_hint)
    }

    /// Says something about this sentence on standard error.
    pub fn note(&mut self, level: &str, message: &str) {
        if self.is_quiet && level == "note" {
            return;
        }
        let origin = match self.line {
            Some(line) => format!("{}:{}", self.name, line + 1),
            None if self.has_many => self.name.to_owned(),
            None => String::new(),
        };
        *self.notes += &report::brief(&origin, level, message);
    }

    fn fail(&mut self, failure: &Failure) -> Result<Status> {
        self.note("error", &failure.summary());
        if self.json {
            json::write_line(
                self.out,
                &json!({ "accepted": null, "error": { "message": failure.summary() } }),
            )?;
        } else if self.needs_line() {
            writeln!(self.out, "error")?;
        }
        Ok(Status::Error)
    }
}
